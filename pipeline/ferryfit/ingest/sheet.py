"""A sheet as a grid of text, whatever file it came from."""

import datetime
import numbers
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal

from ferryfit.ingest.decimals import Stored
from ferryfit.ingest.findings import Finding, Level
from ferryfit.text import unguarded

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u2060\ufeff\u200e\u200f\u202a-\u202e\xad]")
_SPACE = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


@dataclass
class Sheet:
    file: str
    name: str | None
    rows: list[list[str]]
    row_numbers: list[int]
    delimiter: str | None = None
    findings: list[Finding] = field(default_factory=list)
    # Cells that hold something other than their text, by row number and column index.
    faults: dict[tuple[int, int], str] = field(default_factory=dict)

    def report(
        self, level: Level, message: str, row: int | None = None, column: str | None = None
    ) -> None:
        self.findings.append(Finding(level, message, self.file, self.name, row, column=column))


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
