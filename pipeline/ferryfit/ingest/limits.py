"""Sizes beyond which a file is refused before it can exhaust the machine."""

from ferryfit.ingest.findings import unreadable

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
MAX_FILE_MB = 200
MAX_UNPACKED_MB = 500


def check_bytes(file: str, size: int, limit_mb: int, what: str) -> None:
    if size > limit_mb * 1e6:
        raise unreadable(
            file, f"{what} {size / 1e6:,.0f} MB, over the limit of {limit_mb} MB. Split the file."
        )


def check_extent(file: str, rows: int, columns: int = 1) -> None:
    """`rows` counts a header too."""
    for count, limit, noun in (
        (rows - 1, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise unreadable(
                file,
                f"has {count:,} {noun}, over the limit of {limit:,}. "
                "Split the file, or delete stray cells far from the table.",
            )
