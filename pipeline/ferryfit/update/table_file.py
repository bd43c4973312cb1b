"""A table's file, read as a refit reads it and edited in the form in which the user saved it."""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from ferryfit.clean.corrections.row_locations import is_yes
from ferryfit.clean.tank_runs import with_run_keys
from ferryfit.errors import FerryfitError
from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.files.delimited import read_delimited
from ferryfit.ingest.files.sheet import Sheet, tidy
from ferryfit.ingest.findings import DataError, raise_on_error
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.text import guarded

Cells = dict[str, str]
"""By field, without the empty ones."""

_TEXT_ENDINGS = (".csv", ".tsv", ".txt")
_NUMBER = re.compile(r"-?\d*[.,]?\d+(?:[eE][-+]?\d+)?")


@dataclass(eq=False)
class Row:
    """One row of a table's file, whose cells may be edited."""

    file: "TableFile"
    key: str
    cells: Cells
    number: int | None = None
    """Its line in the file; None for a new row."""

    @property
    def is_amendment(self) -> bool:
        """Whether it holds only the cells that it changes in another row."""
        return "amends" in self.cells

    @property
    def is_copy(self) -> bool:
        """Whether it replaces another row whole, as 1.0.0 stored a replacement."""
        return is_yes(self.cells.get("replaces"))


class TableFile:
    """Change `rows` and their cells, then `save`. Other columns, titles and remarks stay."""

    def __init__(self, path: Path, name: str, table: Table) -> None:
        self.path, self.name, self.table = path, name, table
        batches = self._read()
        self.rows = [
            Row(self, key, batch.row(index), batch.row_numbers[index])
            for batch in batches
            for index, key in enumerate(_keys(batch))
        ]
        self._as_read = {row.number: dict(row.cells) for row in self.rows}
        self._headers = batches[0].headers
        self._content = path.read_bytes()
        self._sheet: Sheet | None = None
        if path.suffix.lower() in _TEXT_ENDINGS and batches[0].sheet is None:
            headers = set(self._headers.values())
            self._sheet = read_delimited(self._content, name, lambda text: text in headers)

    @property
    def is_editable(self) -> bool:
        """Whether the file can be rewritten. A workbook would lose its formulas and formats."""
        return self._header_line() is not None

    def has_rows(self, rows: list[Row]) -> bool:
        """Whether it has just these rows, cell for cell, in any order."""
        ours, theirs = ([sorted(row.cells.items()) for row in each] for each in (self.rows, rows))
        return sorted(ours) == sorted(theirs)

    def save(self) -> None:
        """Write what was edited, and make sure that the file then reads as it should."""
        header_line = self._header_line()
        is_as_read = [*self._as_read.items()] == [(row.number, row.cells) for row in self.rows]
        if self._sheet is None or header_line is None or is_as_read:
            return
        # Plain numbers would be misread in a column that the user keeps in other units.
        for with_units in (False, True):
            self.path.write_bytes(self._edited(self._sheet, header_line, with_units))
            if self._reads_back():
                return
        raise FerryfitError(
            f"{self.name} is laid out in a way that cannot take the bundled rows. Save it as "
            "plain CSV with one header row, and update again. Nothing was written."
        )

    def _read(self) -> list[Batch]:
        batches, findings = read_table(
            self.path, self.table, ReadOptions(stored=True), label=self.name
        )
        raise_on_error(findings)
        return batches

    def _reads_back(self) -> bool:
        try:
            found = [batch.row(index) for batch in self._read() for index in range(len(batch))]
        except DataError:
            return False
        return len(found) == len(self.rows) and not any(
            differing(cells, row.cells, self.table)
            for cells, row in zip(found, self.rows, strict=True)
        )

    def _header_line(self) -> int | None:
        if self._sheet is None:
            return None
        for number, cells in zip(self._sheet.row_numbers, self._sheet.rows, strict=True):
            if {*self._headers.values()} <= {*map(tidy, cells)}:
                return number
        return None

    def _edited(self, sheet: Sheet, header_line: int, with_units: bool) -> bytes:
        lines = {n: list(cells) for n, cells in zip(sheet.row_numbers, sheet.rows, strict=True)}
        header = lines[header_line]
        texts = [tidy(cell) for cell in header]
        columns = {name: texts.index(text) for name, text in self._headers.items()}
        decimal = self._decimal_mark(lines, columns, sheet.delimiter)
        for name in dict.fromkeys(name for row in self.rows for name in row.cells):
            if name not in columns:
                columns[name] = len(header)
                header.append(name)

        added = []
        for row in self.rows:
            line = [] if row.number is None else lines[row.number]
            line += [""] * (len(header) - len(line))
            self._write_changed_cells(row, line, columns, decimal, with_units)
            if row.number is None:
                added.append(line)
        return self._encoded(self._arranged(lines, added), sheet.delimiter or ",")

    def _write_changed_cells(
        self, row: Row, line: list[str], columns: dict[str, int], decimal: str, with_units: bool
    ) -> None:
        before = self._as_read.get(row.number, {})
        for name, column in columns.items():
            text = row.cells.get(name, "")
            if text != before.get(name, ""):
                line[column] = _spelled(text, self.table.fields[name], decimal, with_units)

    def _arranged(self, lines: dict[int, list[str]], added: list[list[str]]) -> list[list[str]]:
        """The file's lines without the removed rows, and with the new ones after the last row."""
        kept = {row.number for row in self.rows}
        last = max((n for n in self._as_read if n is not None), default=max(lines))
        grid = []
        for number, line in lines.items():
            if number in kept or number not in self._as_read:
                grid.append(line)
            if number == last:
                grid += added
        return grid

    def _decimal_mark(
        self, lines: dict[int, list[str]], columns: dict[str, int], delimiter: str | None
    ) -> str:
        """The mark of the file's own numbers, else the one that goes with its delimiter."""
        numeric = [
            column for name, column in columns.items() if not self.table.fields[name].is_text
        ]
        for number, line in lines.items():
            if number in self._as_read:
                figures = " ".join(line[column] for column in numeric if column < len(line))
                # Three digits after the mark could be thousands.
                if found := re.search(r"\d([.,])(?!\d{3}\b)\d", figures):
                    return found[1]
        return "," if delimiter == ";" else "."

    def _encoded(self, grid: list[list[str]], delimiter: str) -> bytes:
        buffer = io.StringIO()
        line_end = "\r\n" if b"\r" in self._content else "\n"
        csv.writer(buffer, delimiter=delimiter, lineterminator=line_end).writerows(grid)
        is_plain_utf8 = self._content.decode(errors="ignore").encode() == self._content
        # A file from Excel goes back to Excel, which needs the mark to recognise UTF-8.
        marked = self._content.startswith(codecs.BOM_UTF8) or not is_plain_utf8
        return buffer.getvalue().encode("utf-8-sig" if marked else "utf-8")


def _keys(batch: Batch) -> list[str]:
    """A tank run may leave parts of its key to be filled in, as a refit fills them."""
    return (with_run_keys(batch) if batch.table.name == "tank_runs" else batch).keys()


def differing(first: Cells, second: Cells, table: Table) -> list[str]:
    """The fields in which two rows differ by more than spelling."""
    return [
        name
        for name in {**first, **second}
        if not is_same_cell(first.get(name, ""), second.get(name, ""), table.fields[name])
    ]


def is_same_cell(first: str, second: str, field: Field) -> bool:
    """Whether two cells are equal but for spelling, as 6.50, 6.5 and 6,5 are."""
    if first == second:
        return True
    if _NUMBER.fullmatch(first) and _NUMBER.fullmatch(second):
        return float(first.replace(",", ".")) == float(second.replace(",", "."))
    return key_text(first, field) == key_text(second, field)


def _spelled(text: str, field: Field, decimal: str, with_unit: bool) -> str:
    if field.is_text:
        return guarded(text)
    if with_unit and field.unit and _NUMBER.fullmatch(text):
        text = f"{text} {field.unit}"
    return re.sub(r"\.(?=\d)", decimal, text)
