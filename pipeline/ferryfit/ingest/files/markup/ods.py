"""The markup of ods."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ferryfit.ingest.files.markup import FAILED, NO_VALUE, CellStyle, Markup, TextRun, attributes
from ferryfit.ingest.files.number_formats import Wording, worded
from ferryfit.ingest.files.size_limits import MAX_COLUMNS, MAX_ROWS

_NUMBER_STYLES = ("number-style", "percentage-style", "currency-style")
_STRIKING = ("text-line-through-style", "text-line-through-type")
_RAISED = re.compile(r"\s*(?:super|\+?0*\.?0*[1-9])")


def read(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """The markup of each sheet of an ods file, by sheet name."""
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for element in ElementTree.fromstring(archive.read("styles.xml")).iterfind("{*}styles/*"):
            styles.add(element)
    sheets, sheet = {}, _Sheet(styles)
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag.endswith("}table-row"):
                sheet.add_row(element)
                element.clear()
            elif element.tag.endswith("}table-column"):
                sheet.add_column(element)
            elif element.tag.endswith("}table"):
                sheets[attributes(element).get("name", "")] = sheet.markup
                sheet = _Sheet(styles)
            elif element.tag.endswith("style"):
                styles.add(element)
    return sheets


class _Styles:
    """The styles that add something to a value. The file defines each before it refers to it."""

    def __init__(self) -> None:
        self.wordings: dict[str | None, Wording | None] = {}
        self.cell_styles: dict[str | None, CellStyle] = {}
        self.raised: set[str | None] = set()

    def add(self, element: Element) -> None:
        """Record a number format or a cell style. Any other element is ignored."""
        kind = element.tag.rpartition("}")[2]
        if kind in _NUMBER_STYLES:
            self._add_number_format(element, 100.0 if kind == "percentage-style" else 1.0)
        elif kind == "style":
            self._add_cell_style(element)

    def _add_number_format(self, element: Element, scale: float) -> None:
        name = attributes(element).get("name")
        for number in element.iterfind("{*}number"):
            scale /= float(attributes(number).get("display-factor", 1)) or 1
        self.wordings[name] = worded("".join(element.itertext()), scale)
        # A format with a form for each sign names the positive one first.
        for form in element.findall("{*}map")[:1]:
            self.wordings[name] = self.wordings.get(attributes(form).get("apply-style-name"))

    def _add_cell_style(self, element: Element) -> None:
        given, font = attributes(element), {}
        for properties in element.iterfind("{*}text-properties"):
            font.update(attributes(properties))
        parent = self.cell_styles.get(given.get("parent-style-name"), CellStyle())
        lines = [value for key, value in font.items() if key in _STRIKING]
        is_struck = "none" not in lines if lines else parent.struck
        style = CellStyle(
            self.wordings.get(given.get("data-style-name"), parent.wording), is_struck
        )
        if any(style):
            self.cell_styles[given.get("name")] = style
        if _RAISED.match(font.get("text-position", "")):
            self.raised.add(given.get("name"))

    def runs(self, cell: Element) -> Iterator[TextRun]:
        """The parts of a cell's text, each with its font."""
        for paragraph in cell.iterfind("{*}p"):
            yield TextRun(paragraph.text or "")
            for part in paragraph:
                name = attributes(part).get("style-name")
                is_struck = self.cell_styles.get(name, CellStyle()).struck
                yield TextRun("".join(part.itertext()) or " ", name in self.raised, is_struck)
                yield TextRun(part.tail or "")
            yield TextRun(" ")


class _Sheet:
    """Collects the markup of one sheet as its columns and rows are parsed."""

    def __init__(self, styles: _Styles) -> None:
        self.styles, self.markup, self.row = styles, Markup(), 0
        self.column_styles: list[str | None] = []

    def add_column(self, element: Element) -> None:
        """Record the default cell style of a column, or of several repeated ones."""
        given = attributes(element)
        width = min(int(given.get("number-columns-repeated", 1)), MAX_COLUMNS)
        self.column_styles += [given.get("default-cell-style-name")] * width

    def add_row(self, element: Element) -> None:
        """Record the markup of a row, or of several repeated ones."""
        markup, row, column = self.markup, self.row, 0
        properties = attributes(element)
        height = int(properties.get("number-rows-repeated", 1))
        if properties.get("visibility", "visible") != "visible":
            markup.hidden_rows.append(row + 1)
        for cell in element:
            given = attributes(cell)
            width = int(given.get("number-columns-repeated", 1))
            if "value-type" in given or "formula" in given:
                markup.rows, markup.columns = row + height, max(markup.columns, column + width)
                if self.styles.cell_styles or self.styles.raised:
                    self._add_styles(cell, given.get("style-name"), column, width, height)
            down = int(given.get("number-rows-spanned", 1)) - 1
            across = int(given.get("number-columns-spanned", 1)) - 1
            if down or across:
                markup.merged.append(((row, column), (row + down, column + across)))
            if given.get("value-type") == "error":
                markup.faults[row + 1, column] = FAILED.format("".join(cell.itertext()))
            elif "formula" in given and "value-type" not in given and len(cell) == 0:
                markup.faults[row + 1, column] = NO_VALUE
            column += width
        self.row += height

    def _add_styles(
        self, cell: Element, style: str | None, left: int, width: int, height: int
    ) -> None:
        if width * height > MAX_ROWS:
            return
        has_spans = cell.find("{*}p/{*}span") is not None
        runs = list(self.styles.runs(cell)) if has_spans else []
        for column in range(left, left + width):
            name = style or next(iter(self.column_styles[column : column + 1]), None)
            for row in range(self.row + 1, self.row + height + 1):
                if name in self.styles.cell_styles:
                    self.markup.looks[row, column] = self.styles.cell_styles[name]
                if any(run.is_raised or run.is_struck for run in runs):
                    self.markup.add_runs((row, column), runs)
