"""What a workbook's values do not show: its extent, hidden rows, merges and failed formulas."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree import ElementTree

Span: TypeAlias = tuple[tuple[int, int], tuple[int, int]]

_NO_VALUE = (
    "holds a formula with no stored value. Open the file in a spreadsheet, let it calculate "
    "and save it, or type the value."
)
_FAILED = "holds the spreadsheet error {}. Mend the formula, or empty the cell."

# Patterns, not a parser: a large sheet has millions of cells, and only a few are of interest.
_CELL = rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"'
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_FORMULA_OR_ERROR = re.compile(
    _CELL + rb'(?:[^>]*\bt="e"[^>]*(?<!/)>|[^>]*>\s*(?=<(?:\w+:)?f\b))(.*?)</(?:\w+:)?c>', re.S
)
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*(?<!/)>([^<]+)")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')


@dataclass
class Markup:
    rows: int = 0
    columns: int = 0
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    blank_formula_rows: list[int] = field(default_factory=list)


def read_markup(archive: zipfile.ZipFile) -> dict[str, Markup]:
    if "content.xml" in archive.namelist():
        return _open_document(archive)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")) for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        entry["name"]: _excel_sheet(archive.read(targets[entry["id"]].lstrip("/")))
        for entry in map(_attributes, sheets)
    }


def read_xls_markup(content: bytes) -> dict[str, Markup]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO()
        )
    except Exception as error:
        # xlrd meets a damaged file with whatever exception its parser runs into.
        raise ValueError(str(error) or "it is damaged") from None
    sheets = {}
    for sheet in book.sheets():
        hidden = sorted(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
        markup = sheets[sheet.name] = Markup(sheet.nrows, sheet.ncols, hidden)
        for row, cells in enumerate(sheet.get_rows(), 1):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    markup.faults[row, column] = _FAILED.format(
                        xlrd.error_text_from_code.get(cell.value, "")
                    )
            # The format stores a formula that was never calculated as one that gave empty text.
            if any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in cells):
                markup.blank_formula_rows.append(row)
    return sheets


def _excel_sheet(xml: bytes) -> Markup:
    markup, letters = Markup(hidden_rows=[int(row) for row in _HIDDEN_ROW.findall(xml)]), set()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        markup.rows = max(markup.rows, int(cell[2]))
    markup.columns = max(map(_column_index, letters), default=-1) + 1
    for cell in _FORMULA_OR_ERROR.finditer(xml):
        place, value = (int(cell[2]), _column_index(cell[1])), _VALUE.search(cell[3])
        if b't="e"' in cell.group():
            markup.faults[place] = _FAILED.format(value[1].decode() if value else "")
        elif not value and b't="str"' not in cell.group():
            markup.faults[place] = _NO_VALUE
    return markup


def _open_document(archive: zipfile.ZipFile) -> dict[str, Markup]:
    sheets, markup, row = {}, Markup(), 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag.endswith("}table-row"):
                row += _open_document_row(element, row, markup)
                element.clear()
            elif element.tag.endswith("}table"):
                sheets[_attributes(element)["name"]] = markup
                markup, row = Markup(), 0
    return sheets


def _open_document_row(element: ElementTree.Element, row: int, markup: Markup) -> int:
    """Note one row element in `markup`, and return how many rows it stands for."""
    properties, column = _attributes(element), 0
    height = int(properties.get("number-rows-repeated", 1))
    if properties.get("visibility", "visible") != "visible":
        markup.hidden_rows.append(row + 1)
    for cell in element:
        given = _attributes(cell)
        width = int(given.get("number-columns-repeated", 1))
        if "value-type" in given or "formula" in given:
            markup.rows, markup.columns = row + height, max(markup.columns, column + width)
        down, across = (
            int(given.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns")
        )
        if down or across:
            markup.merged.append(((row, column), (row + down, column + across)))
        if given.get("value-type") == "error":
            markup.faults[row + 1, column] = _FAILED.format("".join(cell.itertext()))
        elif "formula" in given and "value-type" not in given and len(cell) == 0:
            markup.faults[row + 1, column] = _NO_VALUE
        column += width
    return height


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
