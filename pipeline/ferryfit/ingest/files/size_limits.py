"""Sizes beyond which a file is refused before it can exhaust the machine."""

from ferryfit.ingest.findings import unreadable

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
MAX_FILE_MB = 200
MAX_UNPACKED_MB = 500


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


def _check(file: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise unreadable(
            file,
            f"has {count:,} {noun}, over the limit of {limit:,}. "
            "Split the file, or delete stray cells far from the table.",
        )
