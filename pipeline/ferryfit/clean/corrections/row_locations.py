"""Where a row stands in its file, also when its cells come from several rows."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import NamedTuple

from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.findings import Finding, Level


class Place(NamedTuple):
    """One row of a batch, by its position from 0. As text it names the file and row."""

    batch: Batch
    position: int

    def __str__(self) -> str:
        return only(self.batch, [self.position]).places()[0]

    @property
    def stem(self) -> str:
        """The file's name without its ending, which saving it in another format would change."""
        return PurePath(self.batch.file).stem

    def cell(self, name: str) -> str:
        """The text of this row's cell in the field `name`."""
        return self.batch.cell(self.position, name)

    def row(self) -> dict[str, str]:
        """The row's cells, by field."""
        return self.batch.row(self.position)

    def finding(self, level: Level, name: str | None, message: str) -> Finding:
        """A finding about this row, or about its cell in the field `name`."""
        return self.batch.finding(level, self.position, name, message)


class MergedRow(NamedTuple):
    """One row with the cells that later rows give it."""

    base: Place
    cells: dict[str, str]
    given_by: dict[str, Place]
    """For each cell that is not the base's."""
    latest: Place

    @property
    def amended(self) -> dict[str, Place]:
        """The amendment behind each amended cell, by field."""
        return {name: place for name, place in self.given_by.items() if place.cell("amends")}


@dataclass
class MergedBatch(Batch):
    """Merged rows whose bases are in one sheet. A finding names the row to edit."""

    merged: list[MergedRow] = field(default_factory=list)

    @classmethod
    def of(cls, rows: list[MergedRow]) -> "MergedBatch":
        """Make a batch of merged rows whose base rows are in one sheet."""
        bases = only(rows[0].base.batch, [row.base.position for row in rows])
        names = dict.fromkeys([*bases.cells, *(name for row in rows for name in row.cells)])
        bases.cells = {name: [row.cells.get(name, "") for row in rows] for name in names}
        return cls(**vars(bases), merged=rows)

    def finding(self, level: Level, index: int, name: str | None, message: str) -> Finding:
        """A finding at the row that gave the cell, or else at the latest of the merged rows."""
        row = self.merged[index]
        if name in row.given_by:
            return row.given_by[name].finding(level, name, message)
        if name and row.base.cell(name):
            message += f" This cell is in {row.base}."
        value = self.cell(index, name) if name else ""
        return replace(row.latest.finding(level, name, message), value=value or None)


def only(batch: Batch, positions: list[int]) -> Batch:
    """A copy of the batch that has just these rows."""
    return replace(
        batch,
        cells={name: [column[i] for i in positions] for name, column in batch.cells.items()},
        row_numbers=[batch.row_numbers[i] for i in positions],
    )


def is_yes(cell: str | None) -> bool:
    """Whether a cell holds anything but nothing, `no`, `false` or `0`."""
    return (cell or "no").lower() not in ("no", "false", "0")


def same_value(first: str, second: str, entry: Field) -> bool:
    """Whether two cells mean the same, as 9.5 and 9.50 do, or Austal and AUSTAL."""
    if first == second:
        return True
    return key_text(first, entry).casefold() == key_text(second, entry).casefold()
