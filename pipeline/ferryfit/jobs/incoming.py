"""A user's rows, from a file or a DataFrame. Both go through the one reader."""

from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.reader import Contents, ReadOptions, read_rows, read_table

if TYPE_CHECKING:
    import pandas as pd

Rows: TypeAlias = "Path | pd.DataFrame"

_FRAME = "DataFrame"


def name_of(rows: Rows) -> str:
    """What messages call the rows: the name of their file, or "DataFrame"."""
    return rows.name if isinstance(rows, Path) else _FRAME


def read(rows: Rows, table: Table, options: ReadOptions) -> Contents:
    """Read rows for `table`. A named index counts as a column, and a header's levels as one."""
    if isinstance(rows, Path):
        return read_table(rows, table, options)
    named = [name for name in rows.index.names if name is not None and name not in rows.columns]
    frame = rows.reset_index(named) if named else rows
    header = [_header_text(column) for column in frame.columns]
    # itertuples would widen single precision, and turn 41.35 into 41.349998.
    columns = [values.array for _, values in frame.items()]
    return read_rows(_FRAME, header, zip(*columns, strict=True), table, options)


def _header_text(column: object) -> str:
    levels = column if isinstance(column, tuple) else (column,)
    return " ".join(map(str, levels)).strip()
