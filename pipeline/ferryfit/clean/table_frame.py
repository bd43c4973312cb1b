"""One table's batches gathered into a frame, with the way back from a row to its printed cell."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import PurePath

import numpy as np
import pandas as pd

from ferryfit.clean.corrections.row_locations import MergedBatch, Place, is_yes
from ferryfit.ingest.batch import Batch, typed
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import Finding, Level
from ferryfit.ingest.raw import RawData


@dataclass
class TableFrame:
    table: Table
    batches: list[Batch]
    starts: list[int]
    printed: pd.DataFrame
    """Every field, and `key`, `shipped` and `superseded`."""
    chosen: list[tuple[int, str]]
    unreadable: list[Finding]
    bases: dict[int, int] = field(default_factory=dict)
    """For each merged row, the row that it was made from."""

    def place(self, row: int) -> Place:
        which = bisect_right(self.starts, row) - 1
        return Place(self.batches[which], int(row) - self.starts[which])

    def cell(self, row: int, name: str) -> str:
        return self.place(row).cell(name)

    def finding(self, level: Level, row: int, name: str | None, message: str) -> Finding:
        return self.place(row).finding(level, name, message)

    def where(self, row: int) -> str:
        """The row that `finding` would name."""
        batch, index = place = self.place(row)
        return str(batch.merged[index].latest if isinstance(batch, MergedBatch) else place)

    def amended(self, row: int) -> dict[str, Place]:
        """The row's amended cells, each with its amendment."""
        batch, index = self.place(row)
        return batch.merged[index].amended if isinstance(batch, MergedBatch) else {}

    def still_true(self, findings: list[Finding]) -> list[Finding]:
        """Without those of superseded rows, but for errors in what the reproductions read."""
        shipped = self.printed["shipped"].to_numpy()
        superseded = {}
        for row in np.flatnonzero(self.printed["superseded"].to_numpy()).tolist():
            batch, index = self.place(row)
            superseded[batch.file, batch.sheet, batch.row_numbers[index]] = shipped[row]

        def is_true(finding: Finding) -> bool:
            place = (finding.file, finding.sheet, finding.row or 0)
            return place not in superseded or (superseded[place] and finding.level == "error")

        return list(filter(is_true, findings))


def with_codes(batch: Batch) -> Batch:
    """A hand-kept file need not have codes: a name, or else the row's place, serves as one."""
    stem = "-".join(filter(None, (PurePath(batch.file).stem, batch.sheet)))
    cells = zip(batch.column("code"), batch.column("name"), batch.row_numbers, strict=True)
    codes = [code or name or f"{stem}-{number}" for code, name, number in cells]
    return replace(batch, cells=batch.cells | {"code": codes})


def gather(table: Table, batches: list[Batch], raw: RawData) -> TableFrame:
    *starts, size = accumulate(map(len, batches), initial=0)
    columns = {
        name: np.full(size, None, object) if entry.is_text else np.full(size, np.nan)
        for name, entry in table.fields.items()
    }
    keys, chosen, unreadable = [], [], []
    shipped, merged = np.zeros(size, bool), np.zeros(size, bool)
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
        merged[rows] = isinstance(batch, MergedBatch)
        keys += batch.keys()
    replacing = [row for row, flag in enumerate(columns["replaces"]) if flag and is_yes(flag)]
    winner = {keys[row]: row for row in replacing}
    superseded = np.array([winner.get(key, row) != row for row, key in enumerate(keys)], bool)
    base_of = {keys[row]: row for row in np.flatnonzero(superseded).tolist()}
    base_of |= {keys[row]: row for row in replacing if not merged[row]}
    bases = {row: base_of.get(keys[row], row) for row in np.flatnonzero(merged).tolist()}
    columns |= {
        "key": np.array([key or None for key in keys], object),
        "shipped": shipped & ~merged,
        "superseded": superseded,
    }
    return TableFrame(table, batches, starts, frame_of(columns), chosen, unreadable, bases)


def frame_of(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """Text stays of dtype object, which every supported pandas treats alike."""
    # With one index for all, pandas has nothing to align.
    index = pd.RangeIndex(len(next(iter(columns.values()), ())))
    return pd.DataFrame(
        {
            name: pd.Series(values, index, object, copy=False) if values.dtype == object else values
            for name, values in columns.items()
        },
        index,
    )


def columns_of(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    return {name: values.to_numpy() for name, values in frame.items()}
