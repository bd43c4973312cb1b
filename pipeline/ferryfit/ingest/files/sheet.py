"""A sheet as a grid of text, whatever file it came from."""

import datetime
import numbers
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from ferryfit.ingest.findings import Finding, Level, TransposedFinding, unreadable
from ferryfit.ingest.values.decimals import Stored
from ferryfit.text import unguarded

NO_TEXT = {"-", "--", "–", "—", "n/a", "#n/a", "?"}
starts_with_figure = re.compile(r"\s*[-+~]?\.?\d").match

_NO_NUMBER = NO_TEXT | {"na", "n.a.", "nan", "null", "none", "unknown", "tbd", "tba", "tbc", "."}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u2060\ufeff\u200e\u200f\u202a-\u202e\xad]")
_SPACE = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_CONFLICT_MARKER = re.compile(r'\s*"?(<{7,9}(?!<)|>{7,9}(?!>))')

Place: TypeAlias = tuple[int, int]
"""A row's number, from 1, and a column's index, from 0."""
Span: TypeAlias = tuple[tuple[int, int], tuple[int, int]]
"""The first and last cell of a merge, each as indices of row and column."""


@dataclass
class Sheet:
    """The cells of one sheet as text, with the number that each row has in the file."""

    file: str
    name: str | None
    rows: list[list[str]]
    row_numbers: list[int]
    delimiter: str | None = None
    findings: list[Finding] = field(default_factory=list)
    faults: dict[Place, str] = field(default_factory=dict)
    """A message for each cell that cannot be read, such as a failed formula."""
    doubts: dict[Place, str] = field(default_factory=dict)
    """A message for each cell whose value may be wrong."""
    struck: set[Place] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)
    stored: bool = False
    """The file is part of a workspace, which must open: what is only doubtful is a warning."""
    turned: bool = False
    """The sheet was transposed, so its rows are the file's columns."""
    may_have_totals: bool = True
    """False where every row must be read, even one that looks like a total."""
    stray_quotes: list[int] = field(default_factory=list)
    """The numbers of the rows in which a quotation mark seems to have joined cells or rows."""

    @property
    def doubt(self) -> Level:
        """The level of a doubt: an error in a new file, but a warning in a workspace's own."""
        return "warning" if self.stored else "error"

    def report(
        self, level: Level, message: str, row: int | None = None, column: str | None = None
    ) -> None:
        """Add a finding about this sheet, or about a row or column of it."""
        kind = TransposedFinding if self.turned else Finding
        self.findings.append(kind(level, message, self.file, self.name, row, column=column))


def may_have_conflict(text: str) -> bool:
    """A quick test of whether any line of the text could mark a merge conflict."""
    return "<<<<<<<" in text or ">>>>>>>" in text


def refuse_merge_conflict(file: str, lines: Iterable[str], numbers: Iterable[int]) -> None:
    """Raise `DataError` at the first of the lines that marks a merge conflict."""
    for text, number in zip(lines, numbers, strict=False):
        if marker := _CONFLICT_MARKER.match(text):
            message = (
                f'"{marker[1]}" marks an unresolved merge conflict. Keep the lines that you want, '
                "and delete the lines that begin with <<<<<<<, ======= and >>>>>>>."
            )
            raise unreadable(file, message, number)


def is_empty_mark(text: str) -> bool:
    """Whether the text says that there is no number."""
    return not text or text.lower() in _NO_NUMBER


def _distinct_cells(cells: Iterable[str]) -> list[str]:
    """A column's cells in order and tidied, without repeats and without the empty ones."""
    return [cell for cell in map(tidy, dict.fromkeys(cells)) if not is_empty_mark(cell)]


def tidy(cell: str) -> str:
    """One line of visible text: no control codes for a terminal, no stray spaces for a key."""
    if not (cell.isascii() and cell.isprintable()):
        cell = _SPACE.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)))
    return unguarded(cell.strip())


def cell_text(value: object) -> str:
    """A value from a workbook or a program, as a cell."""
    if type(value) is str:
        return value
    if type(value) is float:
        return Stored(repr(value).removesuffix(".0")) if value == value else ""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, numbers.Real | Decimal):
        # str() gives numpy's single precision its short form: 41.35, not 41.349998.
        return Stored(str(value).removesuffix(".0")) if value == value else ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value)
