"""One table's batches gathered into a frame, with the way back from a row to its printed cell."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import PurePath

import numpy as np
import pandas as pd

from ferryfit.ingest.batch import Batch, typed
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import Finding, Level
from ferryfit.ingest.raw import RawData


@dataclass
class Draft:
    table: Table
    batches: list[Batch]
    starts: list[int]
    printed: pd.DataFrame
    """Every field, and `key`, `shipped` and `superseded`."""
    chosen: list[tuple[int, str]]
    unreadable: list[Finding]

    def place(self, row: int) -> tuple[Batch, int]:
        which = bisect_right(self.starts, row) - 1
        return self.batches[which], int(row) - self.starts[which]

    def cell(self, row: int, name: str) -> str:
        batch, index = self.place(row)
        return batch.cell(index, name)

    def finding(self, level: Level, row: int, name: str | None, message: str) -> Finding:
        batch, index = self.place(row)
        return batch.finding(level, index, name, message)

    def where(self, row: int) -> str:
        batch, index = self.place(row)
        sheet = f', sheet "{batch.sheet}"' if batch.sheet else ""
        return f"{batch.file}{sheet}, row {batch.row_numbers[index]}"


def with_codes(batch: Batch) -> Batch:
    """A hand-kept file need not have codes: a name, or else the row's place, serves as one."""
    stem = "-".join(filter(None, (PurePath(batch.file).stem, batch.sheet)))
    cells = zip(batch.column("code"), batch.column("name"), batch.row_numbers, strict=True)
    codes = [code or name or f"{stem}-{number}" for code, name, number in cells]
    return replace(batch, cells=batch.cells | {"code": codes})


def gather(table: Table, batches: list[Batch], raw: RawData) -> Draft:
    *starts, size = accumulate(map(len, batches), initial=0)
    columns = {
        name: np.full(size, None, object) if field.is_text else np.full(size, np.nan)
        for name, field in table.fields.items()
    }
    keys, chosen, unreadable = [], [], []
    shipped = np.zeros(size, bool)
    for start, batch in zip(starts, batches, strict=True):
        values, rows = typed(batch), slice(start, start + len(batch))
        chosen += [(start + index, name) for index, name in values.chosen]
        unreadable += values.failures
        for name, column in values.columns.items():
            columns[name][rows] = column
        credit = raw.credit_for(batch.file)
        # A row typed in among transcribed ones has no scan line, and is not the publication's.
        cited = batch.cells.get("scan_line", ["yes"] * len(batch))
        credits = [credit if line else None for line in cited]
        columns["source"][rows] = [
            given or (credit.source if credit else batch.file)
            for given, credit in zip(columns["source"][rows], credits, strict=True)
        ]
        columns["evidence"][rows] = [
            (given or (credit.evidence if credit else table.evidence)).lower()
            for given, credit in zip(columns["evidence"][rows], credits, strict=True)
        ]
        shipped[rows] = [credit is not None for credit in credits]
        keys += batch.keys()
    flags = [(flag or "no").lower() not in ("no", "false", "0") for flag in columns["replaces"]]
    winner = {key: row for row, key in enumerate(keys) if flags[row]}
    columns |= {
        "key": np.array([key or None for key in keys], object),
        "shipped": shipped,
        "superseded": np.array([winner.get(key, row) != row for row, key in enumerate(keys)], bool),
    }
    return Draft(table, batches, starts, frame_of(columns), chosen, unreadable)


def frame_of(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """Text stays of dtype object, which every supported pandas treats alike."""
    return pd.DataFrame(
        {
            n: pd.Series(v, dtype=object, copy=False) if v.dtype == object else v
            for n, v in columns.items()
        }
    )
