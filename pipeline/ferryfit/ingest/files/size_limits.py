"""Sizes beyond which a file is refused before it can exhaust the machine."""

from collections.abc import Mapping

from ferryfit.ingest.findings import DataError, Finding, TransposedFinding, unreadable

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
MAX_FILE_MB = 200
MAX_UNPACKED_MB = 500
MAX_JSON_VALUES = 10_000_000
MAX_SPARSE_CELLS = 5_000_000


def check_bytes(file: str, size: int, limit_mb: int, what: str) -> None:
    """Refuse `size` bytes if that is over `limit_mb`. `what` is the verb for the message."""
    if size > limit_mb * 1e6:
        raise unreadable(
            file, f"{what} {size / 1e6:,.0f} MB, over the limit of {limit_mb} MB. Split the file."
        )


def check_extent(file: str, rows: int, columns: int = 1) -> None:
    """Refuse a sheet with too many rows, columns or cells. `rows` includes the header."""
    _check(file, rows - 1, MAX_ROWS, "rows")
    _check(file, columns, MAX_COLUMNS, "columns")
    check_cells(file, rows * columns)


def check_cells(file: str, cells: int) -> None:
    """Refuse a file with too many cells."""
    _check(file, cells, MAX_CELLS, "cells")


def check_spread(file: str, extents: Mapping[str | None, tuple[int, int]], size: int) -> None:
    """Refuse sheets that are nearly all empty cells, each of which would take memory.

    `extents` gives the rows and columns of each sheet by its name. `size` is the file's unpacked
    size in bytes, of which every filled cell takes several.
    """
    cells = {name: rows * columns for name, (rows, columns) in extents.items()}
    if sum(cells.values()) > max(MAX_SPARSE_CELLS, size):
        name = max(cells, key=cells.__getitem__)
        rows, columns = extents[name]
        message = (
            f"reaches to row {rows:,} and {TransposedFinding.line_name(columns)}, but is nearly "
            "empty. Delete the stray cells far from the table. Ctrl+End goes to the furthest."
        )
        raise DataError([Finding("error", message, file, name)])


def _check(file: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise unreadable(
            file,
            f"has {count:,} {noun}, over the limit of {limit:,}. "
            "Split the file, or delete stray cells far from the table.",
        )
