"""The markup of xlsx.

openpyxl reads the styles, the number formats and the rich text. The sheets themselves are searched
with regular expressions: only a few of their cells are of interest, and openpyxl takes over ten
times as long to visit them all.
"""

import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ferryfit.ingest.files.markup import (
    FAILED,
    NEVER_CALCULATED,
    NO_VALUE,
    CellStyle,
    Markup,
    TextRun,
    attributes,
)
from ferryfit.ingest.files.number_formats import BUILT_IN, wording
from ferryfit.ingest.files.sheet import Place

_CELL = rb'<(?:\w+:)?c\b(?=[^>]*?\br="([A-Z]+)(\d+)")'
_CONTENT = rb"(.*?)</(?:\w+:)?c>"
# A pattern that begins with fixed text is found much sooner.
_FILLED_CELL = re.compile(rb'r="(?<=\sr=")([A-Z]++)(\d++)"[^>]*+(?<!/)>(?!</)')
_FORMULA_OR_ERROR = re.compile(
    _CELL + rb'(?:[^>]*\bt="e"[^>]*(?<!/)>|[^>]*>\s*(?=<(?:\w+:)?f\b))' + _CONTENT, re.S
)
_PLACED_CELL = re.compile(_CELL)
_TEXT_CELL = re.compile(_CELL + rb'[^>]*\bt="(s|inlineStr)"[^>]*(?<!/)>' + _CONTENT, re.S)
_CELL_WITHOUT_PLACE = re.compile(rb'<(?:\w++:)?+c(?! r=")(?=[\s>/])(?![^>]*\br=")')
_ROW_OR_CELL = re.compile(rb"<((?:\w+:)?)(row|c)(?=[\s>/])([^>]*)>")
_PLACE = re.compile(rb"""\br=["']([A-Z]*)(\d+)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*(?<!/)>([^<]+)")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_STRIKE = re.compile(rb'<(?:\w+:)?strike\b(?![^>]*"(?:0|false)")')
_SINGLE_QUOTED = re.compile(rb"""( \w+)='([^'"<>]*)'(?=[\s/>])""")
_DECLARATION_BYTES = 60
_PREFIX = re.compile(rb"(</?)\w+:")
_ELEMENTS_USED = {
    *("numFmts", "numFmt", "fonts", "font", "cellXfs", "xf"),
    *("r", "rPr", "t", "strike", "vertAlign"),
}
_ATTRIBUTES_USED = ("numFmtId", "formatCode", "fontId", "val")


def read(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """The markup of each sheet of an xlsx file, by sheet name."""
    targets = sheet_targets(archive, "xl/_rels/workbook.xml.rels")
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do it.
    asks = (entry.get("fullCalcOnLoad") for entry in book.iterfind("{*}calcPr"))
    is_uncalculated = any(flag in ("1", "true") for flag in asks)
    styles = _cell_styles(member(archive, "xl/styles.xml"))
    strings = _marked_strings(member(archive, "xl/sharedStrings.xml"))
    sheets = {}
    for entry in map(attributes, book.iterfind(".//{*}sheet")):
        xml, markup = member(archive, targets.get(entry.get("id"), "")), Markup()
        if xml.find(b"='", _DECLARATION_BYTES) > 0:
            xml = _SINGLE_QUOTED.sub(rb'\1="\2"', xml)
        has_places = not _CELL_WITHOUT_PLACE.search(xml)
        if not has_places:
            xml = _with_places(xml)
        _find_extent(xml, markup)
        _find_failures(xml, markup, is_uncalculated)
        if not has_places:
            markup.doubts, markup.faults = markup.doubts | markup.faults, {}
        _find_styles(xml, markup, styles, strings)
        sheets[entry["name"]] = markup
    return sheets


def sheet_targets(archive: zipfile.ZipFile, links: str) -> dict[str | None, str]:
    """The name of each part that the relationships file `links` lists, by its identifier."""
    return {
        link.get("Id"): posixpath.join("xl", link.get("Target", "").replace("\\", "/")).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
    }


def member(archive: zipfile.ZipFile, name: str) -> bytes:
    """A part of the package, whatever the case of its name; empty if there is none."""
    found = (each for each in archive.namelist() if each.lower() == name.lower())
    return next(map(archive.read, found), b"")


def _with_places(xml: bytes) -> bytes:
    """The sheet with the optional `r` attribute on each row and cell."""
    row, column = 0, -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _PLACE.search(tag[3])
        if tag[2] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            place = b"%d" % row
        else:
            column = _column_index(given[1]) if given else column + 1
            place = _column_letters(column) + b"%d" % row
        return b'<%s%s r="%s"%s>' % (tag[1], tag[2], place, _PLACE.sub(b"", tag[3]))

    return _ROW_OR_CELL.sub(placed, xml)


def _find_extent(xml: bytes, markup: Markup) -> None:
    if b"hidden=" in xml:
        markup.hidden_rows = [int(row) for row in _HIDDEN_ROW.findall(xml)]
    letters, rows = set(), set()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        rows.add(cell[2])
    markup.rows = max(map(int, rows), default=0)
    markup.columns = max(map(_column_index, letters), default=-1) + 1


def _find_failures(xml: bytes, markup: Markup, is_uncalculated: bool) -> None:
    if not any(sign in xml for sign in (b't="e"', b"<f", b":f")):
        return
    for cell in _FORMULA_OR_ERROR.finditer(xml):
        value = _VALUE.search(cell[3])
        if b't="e"' in cell.group():
            markup.faults[_place(cell)] = FAILED.format(value[1].decode() if value else "")
        elif not value and b't="str"' not in cell.group():
            markup.faults[_place(cell)] = NO_VALUE
        elif is_uncalculated and value and value[1] in (b"0", b"0.0"):
            markup.doubts[_place(cell)] = NEVER_CALCULATED


def _find_styles(
    xml: bytes, markup: Markup, styles: dict[bytes, CellStyle], strings: dict[bytes, list[TextRun]]
) -> None:
    if styles:
        # Starting from the style, which few cells have, is quicker than from the cell.
        for style in re.finditer(rb' s="(%s)"' % b"|".join(styles), xml):
            if cell := _PLACED_CELL.match(xml, xml.rfind(b"<", 0, style.start())):
                markup.looks[_place(cell)] = styles[style[1]]
    if not strings and not _is_marked(xml):
        return
    for cell in _TEXT_CELL.finditer(xml):
        if cell[3] == b"s":
            value = _VALUE.search(cell[4])
            runs = strings.get(value[1].strip()) if value else None
        else:
            runs = _inline_runs(cell[4])
        if runs:
            markup.add_runs(_place(cell), runs)


def _cell_styles(xml: bytes) -> dict[bytes, CellStyle]:
    """The styles that add something to a value, by their number."""
    if not xml:
        return {}
    from openpyxl.styles.stylesheet import Stylesheet

    sheet = Stylesheet.from_tree(_pruned(ElementTree.fromstring(xml)))
    codes = BUILT_IN | sheet.custom_formats
    struck = {number for number, font in enumerate(sheet.fonts) if font.strike}
    styles = (
        CellStyle(wording(codes.get(style.numFmtId, "")), style.fontId in struck)
        for style in sheet.cellXfs.xf
    )
    return {b"%d" % number: style for number, style in enumerate(styles) if any(style)}


def _pruned(element: Element) -> Element:
    """The element without what is not read here.

    openpyxl refuses colours, fills and attributes that other programs write and Excel accepts.
    """
    element.attrib = {k: v for k, v in element.attrib.items() if v and k in _ATTRIBUTES_USED}
    element[:] = [_pruned(e) for e in element if e.tag.rpartition("}")[2] in _ELEMENTS_USED]
    return element


def _is_marked(xml: bytes) -> bool:
    return b"superscript" in xml or (b"strike" in xml and bool(_STRIKE.search(xml)))


def _marked_strings(xml: bytes) -> dict[bytes, list[TextRun]]:
    """The shared strings that have a raised or struck part, by their number."""
    strings = ElementTree.fromstring(xml).iterfind("{*}si") if _is_marked(xml) else ()
    return {b"%d" % n: runs for n, string in enumerate(strings) if (runs := _marked_runs(string))}


def _marked_runs(string: Element) -> list[TextRun]:
    """The parts of a string, if one of them is raised or struck."""
    if string.find("{*}r") is None:
        return []
    from openpyxl.cell.text import InlineFont, Text

    text = Text.from_tree(_pruned(string))
    runs = [TextRun(text.plain or "")]
    for run in text.formatted:
        font = run.font or InlineFont()
        runs.append(TextRun(run.text or "", font.vertAlign == "superscript", bool(font.strike)))
    return runs if any(run.is_raised or run.is_struck for run in runs) else []


def _inline_runs(content: bytes) -> list[TextRun]:
    if not _is_marked(content):
        return []
    cell = ElementTree.fromstring(b"<c>%s</c>" % _PREFIX.sub(rb"\1", content))
    return [run for string in cell.iterfind("is") for run in _marked_runs(string)]


def _place(cell: re.Match[bytes]) -> Place:
    return int(cell[2]), _column_index(cell[1])


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + letter - 64
    return index - 1


def _column_letters(index: int) -> bytes:
    return (_column_letters(index // 26 - 1) if index > 25 else b"") + bytes([65 + index % 26])
