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
from ferryfit.ingest.raw import Credit, RawData


@dataclass
class TableFrame:
    """A table's rows in one DataFrame, each of which can be traced to its file."""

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
        """The batch and position that a row of the frame came from."""
        which = bisect_right(self.starts, row) - 1
        return Place(self.batches[which], int(row) - self.starts[which])

    def cell(self, row: int, name: str) -> str:
        """The text of a row's cell in the field `name`."""
        return self.place(row).cell(name)

    def finding(self, level: Level, row: int, name: str | None, message: str) -> Finding:
        """A finding about a row or one of its cells, located in its file."""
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
        """Drop the findings of superseded rows, except errors in the publications' own rows."""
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
    """Join a table's batches into one typed frame, with each row's source and evidence."""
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
        credits = _credits(batch, raw)
        _fill_provenance(columns, start, batch, credits, table.evidence)
        shipped[rows] = [credit is not None for credit in credits]
        merged[rows] = isinstance(batch, MergedBatch)
        keys += batch.keys()
    superseded, bases = _replacements(keys, columns["replaces"], merged)
    columns |= {
        "key": np.array([key or None for key in keys], object),
        "shipped": shipped & ~merged,
        "superseded": superseded,
    }
    return TableFrame(table, batches, starts, frame_of(columns), chosen, unreadable, bases)


def _credits(batch: Batch, raw: RawData) -> list[Credit | None]:
    """The publication that each row is credited to; None for a row of the user's."""
    credit = raw.credit_for(batch.file)
    # A row typed in among transcribed ones has no scan line, and is not the publication's.
    scan_lines = batch.cells.get("scan_line", ["yes"] * len(batch))
    return [credit if line else None for line in scan_lines]


def _fill_provenance(
    columns: dict[str, np.ndarray],
    start: int,
    batch: Batch,
    credits: list[Credit | None],
    default_evidence: str,
) -> None:
    """Give a source and an evidence grade to each of the batch's rows that states none."""
    sources, grades = columns["source"], columns["evidence"]
    for row, credit in enumerate(credits, start):
        sources[row] = sources[row] or (credit.source if credit else batch.file)
        grades[row] = (grades[row] or (credit.evidence if credit else default_evidence)).lower()


def _replacements(
    keys: list[str], replaces: np.ndarray, merged: np.ndarray
) -> tuple[np.ndarray, dict[int, int]]:
    """Flags for the rows that another replaces, and the row that each merged row was made from."""
    replacing = [row for row, flag in enumerate(replaces) if flag and is_yes(flag)]
    winner = {keys[row]: row for row in replacing}
    superseded = np.array([winner.get(key, row) != row for row, key in enumerate(keys)], bool)
    base_of = {keys[row]: row for row in np.flatnonzero(superseded).tolist()}
    base_of |= {keys[row]: row for row in replacing if not merged[row]}
    bases = {row: base_of.get(keys[row], row) for row in np.flatnonzero(merged).tolist()}
    return superseded, bases


def frame_of(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """A DataFrame of these arrays. Text keeps dtype object, which all pandas versions share."""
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
    """A DataFrame's columns as arrays, by name."""
    return {name: values.to_numpy() for name, values in frame.items()}
