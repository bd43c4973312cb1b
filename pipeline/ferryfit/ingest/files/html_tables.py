"""HTML tables and Excel 2003 XML, which many programs export under the ending .xls."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

from ferryfit.ingest.files.markup import FAILED, attributes
from ferryfit.ingest.files.number_formats import shown, wording
from ferryfit.ingest.files.sheet import Sheet
from ferryfit.ingest.files.size_limits import check_extent, check_spread
from ferryfit.ingest.findings import unreadable
from ferryfit.ingest.values.decimals import Stored
from ferryfit.ingest.values.typography import raised

_EXCEL_2003 = "urn:schemas-microsoft-com:office:spreadsheet"
_STRIKING = ("s", "strike", "del")
_UNSEEN = ("script", "style")
_BYTES_PER_CELL = 20


def read_tagged(text: str, file: str) -> list[Sheet]:
    """A sheet for each table of an HTML page, or each worksheet of an Excel 2003 XML file."""
    if _EXCEL_2003 in text[:5000] and re.search(r"<(?:\w+:)?Workbook\b", text[:5000]):
        return _excel_2003(text, file)
    if text.startswith("MIME"):
        kind = "a web archive"
    elif "opendocument" in text[:5000]:
        kind = "a flat OpenDocument file"
    else:
        parser = _HtmlTables(file)
        parser.feed(text)
        parser.close()
        if sheets := parser.sheets():
            return sheets
        kind = "HTML with no table" if re.search("<html", text, re.I) else "XML"
    cure = "Open it in a spreadsheet, and save it as xlsx or CSV."
    raise unreadable(file, f"is {kind}, which ferryfit does not read. {cure}")


class _Grid:
    """A sheet that is filled cell by cell, some of which span several rows or columns."""

    def __init__(self, file: str, name: str | None) -> None:
        self.sheet = Sheet(file, name, [], [])
        self.row, self.column, self._width = -1, 0, 0
        self._covered: set[tuple[int, int]] = set()

    def next_row(self, index: int | None = None) -> None:
        """Move to the start of the next row, or of the row at `index`."""
        self.row, self.column = self.row + 1 if index is None else index, 0

    def put(self, text: str, down: int, across: int, is_struck: bool) -> None:
        """Fill the next free cell, which also covers `down` more rows and `across` more columns."""
        while (self.row, self.column) in self._covered:
            self.column += 1
        top, left = max(self.row, 0), self.column
        self._width = max(self._width, left + across + 1)
        check_extent(self.sheet.file, top + down + 1, self._width)
        rows = self.sheet.rows
        rows += [[] for _ in range(top + down + 1 - len(rows))]
        for row in rows[top : top + down + 1]:
            row += [""] * (left + 1 - len(row))
            row[left] = text
        if down or across:
            self.sheet.merged.append(((top, left), (top + down, left + across)))
            below = range(top + 1, top + down + 1)
            self._covered.update((r, c) for r in below for c in range(left, left + across + 1))
        if is_struck:
            self.sheet.struck.add((top + 1, left))
        self.column += across + 1

    def finished(self) -> Sheet:
        """The sheet, with all its rows padded to one width."""
        filled = sum(len(row) - row.count("") for row in self.sheet.rows)
        extent = {self.sheet.name: (len(self.sheet.rows), self._width)}
        check_spread(self.sheet.file, extent, _BYTES_PER_CELL * filled)
        for row in self.sheet.rows:
            row += [""] * (self._width - len(row))
        self.sheet.row_numbers = list(range(1, len(self.sheet.rows) + 1))
        return self.sheet


class _HtmlTables(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        self.grids: list[_Grid] = []
        self.open_grids: list[_Grid] = []
        self.span: tuple[int, int] | None = None
        """Rows and columns that the open cell covers besides its own; None between cells."""
        self.within: set[str] = set()
        self.kept, self.struck = "", ""

    def sheets(self) -> list[Sheet]:
        """The tables that have been parsed."""
        self._end_cell()
        sheets = [grid.finished() for grid in self.grids if grid.sheet.rows]
        if len(sheets) == 1:
            sheets[0].name = None
        return sheets

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Begin a table, a row, a cell or a line within a cell."""
        if tag in ("table", "tr", "td", "th", "caption"):
            self._end_cell()
        if tag == "table":
            self.grids.append(_Grid(self.file, f"table {len(self.grids) + 1}"))
            self.open_grids.append(self.grids[-1])
        elif tag in ("tr", "caption") and self.open_grids:
            self.open_grids[-1].next_row()
        if tag in ("td", "th", "caption") and self.open_grids:
            given = {name: int(v) for name, v in attrs if v and re.fullmatch("[0-9]{1,4}", v)}
            self.span = max(given.get("rowspan", 1), 1) - 1, max(given.get("colspan", 1), 1) - 1
        elif tag in ("br", "p", "li", "div"):
            # Two figures on two lines must not run together as one in thousands.
            self.kept += "; " if self.kept.rstrip()[-1:].isdigit() else " "
        self.within.add(tag)

    def handle_endtag(self, tag: str) -> None:
        """End a cell or a table."""
        self.within.discard(tag)
        if tag in ("table", "tr", "td", "th", "caption"):
            self._end_cell()
        if tag == "table" and self.open_grids:
            self.open_grids.pop()

    def handle_data(self, data: str) -> None:
        """Add text to the open cell."""
        if self.span is None or self.within.intersection(_UNSEEN):
            return
        text = raised(data) if "sup" in self.within else data
        if self.within.intersection(_STRIKING):
            self.struck += text
        else:
            self.kept += text

    def _end_cell(self) -> None:
        kept, struck = (" ".join(text.split()).strip("; ") for text in (self.kept, self.struck))
        if self.span is not None:
            self.open_grids[-1].put(kept or struck, *self.span, bool(struck and not kept))
        self.span, self.kept, self.struck = None, "", ""


def _excel_2003(text: str, file: str) -> list[Sheet]:
    try:
        book = ElementTree.fromstring(text.lstrip())
        styles = {attributes(s).get("ID"): s for s in book.iterfind("{*}Styles/{*}Style")}
        return [_worksheet(sheet, styles, file) for sheet in book.iterfind("{*}Worksheet")]
    except (ElementTree.ParseError, ValueError, IndexError) as error:
        cure = "Open it in a spreadsheet, and save it as xlsx."
        raise unreadable(file, f"is Excel 2003 XML, but damaged ({error}). {cure}") from None


def _worksheet(
    element: ElementTree.Element, styles: dict[str | None, ElementTree.Element], file: str
) -> Sheet:
    grid = _Grid(file, attributes(element).get("Name"))
    for row in element.iterfind("{*}Table/{*}Row"):
        number = attributes(row).get("Index")
        grid.next_row(int(number) - 1 if number else None)
        for cell in row.iterfind("{*}Cell"):
            given = attributes(cell)
            if "Index" in given:
                grid.column = int(given["Index"]) - 1
            look = {
                k: v
                for part in styles.get(given.get("StyleID"), ())
                for k, v in attributes(part).items()
            }
            data = cell.find("{*}Data")
            kind = "" if data is None else attributes(data).get("Type")
            text = "" if data is None else _rich_text(data)
            if kind == "Number":
                code = look.get("Format", "").replace("Percent", "0%")
                text = shown(Stored(text.strip()), wording(code))
            down, across = int(given.get("MergeDown", 0)), int(given.get("MergeAcross", 0))
            grid.put(text, down, across, look.get("StrikeThrough") == "1")
            if kind == "Error":
                grid.sheet.faults[grid.row + 1, grid.column - across - 1] = FAILED.format(text)
    return grid.finished()


def _rich_text(element: ElementTree.Element) -> str:
    text = (element.text or "") + "".join(_rich_text(e) + (e.tail or "") for e in element)
    return raised(text) if element.tag.endswith("}Sup") else text
