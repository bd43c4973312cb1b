"""The rows of one sheet under their field names: as text, and as typed values."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.findings import Finding, Level, TransposedFinding
from ferryfit.ingest.values.parse_cell import CellError, DoubtfulCellError, read_number


@dataclass
class Batch:
    """The rows of one table in a file, as text, by field name.

    Cells are as printed, except that they have decimal points, and the unit of their header if
    it is not the field's.
    """

    table: Table
    file: str
    sheet: str | None = None
    row_numbers: list[int] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    cells: dict[str, list[str]] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    """The headers that name no field."""
    stored: bool = False
    """The file is part of a workspace, which must open: what is only doubtful is a warning."""
    turned: bool = False
    """The sheet has a ship to a column, so `row_numbers` count columns."""
    vehicle_signs: dict[int, str] = field(default_factory=dict)
    """By row number, the header of an unread column that seems to count vehicles."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each column of the user's own numbers, if the file states one."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def column(self, name: str) -> list[str]:
        """The cells of a field; all empty if the file has no such column."""
        return self.cells.get(name) or [""] * len(self)

    def cell(self, index: int, name: str) -> str:
        """The cell of a field in the row at this index, or an empty text."""
        return self.cells[name][index] if name in self.cells else ""

    def set_cell(self, index: int, name: str, text: str) -> None:
        """Set one cell, adding its column if need be."""
        self.cells.setdefault(name, self.column(name))[index] = text

    def row(self, index: int) -> dict[str, str]:
        """The filled cells of the row at this index, by field name."""
        return {name: cells[index] for name, cells in self.cells.items() if cells[index]}

    def keys(self) -> list[str]:
        """Each row's key, written as the ledger writes it."""
        parts = []
        for name in self.table.key:
            cells, entry = self.column(name), self.table.fields[name]
            # A table of tank runs repeats a few speeds in thousands of rows.
            texts = {cell: key_text(cell, entry) for cell in set(cells)}
            parts.append([texts[cell] for cell in cells])
        return [" ".join(part).strip() for part in zip(*parts, strict=True)]

    def places(self) -> list[str]:
        """Where each row stands, as a message names it."""
        start = f'{self.file}, sheet "{self.sheet}"' if self.sheet else self.file
        line_name = (TransposedFinding if self.turned else Finding).line_name
        return [f"{start}, {line_name(number)}" for number in self.row_numbers]

    def level_of_fault(self, name: str) -> Level:
        """A fault is an error, except in a column that an older ferryfit left unread here."""
        was_accepted = self.stored or not self.table.key
        return "warning" if was_accepted and name in self.table.later else "error"

    def finding(self, level: Level, index: int, name: str | None, message: str) -> Finding:
        """A finding about the row at this index and, if one is named, a field in it."""
        key = " ".join(self.cell(index, part) for part in self.table.key).strip()
        return (TransposedFinding if self.turned else Finding)(
            level,
            message,
            self.file,
            self.sheet,
            self.row_numbers[index],
            key or self.cell(index, "name") or None,
            self.headers.get(name, name) if name else None,
            self.cell(index, name) or None if name else None,
        )


class Typed(NamedTuple):
    """A batch's values by field name, with NaN for a missing number and None for a missing text.

    `chosen` has the row index and field of each value that is one end of a range. `failures` has a
    finding for each cell that could not be read.
    """

    columns: dict[str, list[Any]]
    chosen: list[tuple[int, str]]
    failures: list[Finding]


def key_text(cell: str, field: Field) -> str:
    """A cell as part of a row's key, so that 0.60 and 0.6 name the same row."""
    try:
        return cell if field.is_text else f"{read_number(cell, field).value:.10g}"
    except DoubtfulCellError as error:
        return f"{error.reading.value:.10g}"
    except CellError:
        return cell


def typed(batch: Batch) -> Typed:
    """Read every cell of a batch. One that fails is left missing and gets a finding."""
    result = Typed({}, [], [])
    for name, cells in batch.cells.items():
        field = batch.table.fields[name]
        if field.is_text:
            result.columns[name] = [cell or None for cell in cells]
            continue
        values, chosen = {"": math.nan}, set()
        failed: dict[str, tuple[Level, str]] = {}
        for cell in set(cells) - {""}:
            try:
                values[cell], is_chosen = read_number(cell, field)
            except CellError as error:
                if batch.stored and isinstance(error, DoubtfulCellError):
                    values[cell], is_chosen = error.reading
                    failed[cell] = "warning", f"{error} It was read as {values[cell]:g}."
                else:
                    values[cell], is_chosen = math.nan, False
                    failed[cell] = batch.level_of_fault(name), str(error)
            if is_chosen:
                chosen.add(cell)
        result.columns[name] = [values[cell] for cell in cells]
        if not chosen and not failed:
            continue
        for index, cell in enumerate(cells):
            if cell in chosen:
                result.chosen.append((index, name))
            if cell in failed:
                level, message = failed[cell]
                result.failures.append(batch.finding(level, index, name, message))
    return result
