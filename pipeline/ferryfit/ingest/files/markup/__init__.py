"""What a workbook's values do not show: extent, hidden rows, formats, marks and failed formulas.

Each format has a module here that reads these.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from ferryfit.ingest.files.number_formats import Wording
from ferryfit.ingest.files.sheet import Place, Span
from ferryfit.ingest.values.typography import raised

NO_VALUE = (
    "holds a formula with no stored value. Open the file in a spreadsheet, let it calculate "
    "and save it, or type the value."
)
NEVER_CALCULATED = (
    "holds a formula that was never calculated, so its 0 is no result. Open the file in a "
    "spreadsheet, recalculate and save it, or type the value."
)
FAILED = "holds the spreadsheet error {}. Mend the formula, or empty the cell."


class CellStyle(NamedTuple):
    """What a cell's style adds to its value."""

    wording: Wording | None = None
    struck: bool = False


class TextRun(NamedTuple):
    """A part of a cell's text with a font of its own."""

    text: str
    is_raised: bool = False
    is_struck: bool = False


@dataclass
class Markup:
    rows: int = 0
    columns: int = 0
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    faults: dict[Place, str] = field(default_factory=dict)
    blank_formula_rows: list[int] = field(default_factory=list)
    doubts: dict[Place, str] = field(default_factory=dict)
    looks: dict[Place, CellStyle] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    """Text as it is seen, where that differs from its bare characters."""

    def add_runs(self, place: Place, runs: Iterable[TextRun]) -> None:
        """A superscript stays one, and a struck part gives way to the rest."""
        parts = list(runs)
        kept = [run for run in parts if not run.is_struck]
        if not "".join(run.text for run in kept).strip():
            self.looks[place], kept = CellStyle(struck=True), parts
        self.texts[place] = "".join(raised(r.text) if r.is_raised else r.text for r in kept)


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
