"""The markup of a workbook: all that its cells' values do not show.

That is the extent of each sheet, hidden rows, number formats, superscripts, struck text and failed
formulas. Each file format has a module here that reads them.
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
FAILED = "holds the spreadsheet error {}. Correct the formula, or empty the cell."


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
    """The markup of one sheet. `rows` and `columns` reach to its furthest filled cell."""

    rows: int = 0
    columns: int = 0
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    faults: dict[Place, str] = field(default_factory=dict)
    blank_formula_rows: list[int] = field(default_factory=list)
    doubts: dict[Place, str] = field(default_factory=dict)
    looks: dict[Place, CellStyle] = field(default_factory=dict)
    """The style of each cell whose style adds something to its value."""
    texts: dict[Place, str] = field(default_factory=dict)
    """Text as it is seen, where that differs from its bare characters."""

    def add_runs(self, place: Place, runs: Iterable[TextRun]) -> None:
        """Record a cell's rich text. Superscripts are kept, and struck parts are dropped."""
        parts = list(runs)
        kept = [run for run in parts if not run.is_struck]
        if not "".join(run.text for run in kept).strip():
            self.looks[place], kept = CellStyle(struck=True), parts
        self.texts[place] = "".join(raised(r.text) if r.is_raised else r.text for r in kept)


def marked_runs(text: str, fonts: list[tuple[int, TextRun]]) -> list[TextRun]:
    """Split text where each font starts. The result is empty unless a part is raised or struck."""
    edges = [*(start for start, _ in fonts), len(text)]
    runs = [TextRun(text[: min(edges)])]
    for (start, font), stop in zip(fonts, edges[1:], strict=True):
        runs.append(font._replace(text=text[start:stop]))
    return runs if any(run.is_raised or run.is_struck for run in runs) else []


def attributes(element: ElementTree.Element) -> dict[str, str]:
    """The attributes of an XML element, without their namespaces. An empty one is left out."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items() if value}
