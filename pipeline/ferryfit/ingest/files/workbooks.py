"""Read xlsx, xlsb, xls and ods. calamine reads the values, and `markup` all the rest."""

import io
import struct
import zipfile
import zlib
from functools import lru_cache
from typing import Any, NoReturn
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ferryfit.ingest.files.markup import Markup, ods, xls, xlsb, xlsx
from ferryfit.ingest.files.number_formats import shown
from ferryfit.ingest.files.sheet import Sheet, cell_text
from ferryfit.ingest.files.size_limits import (
    MAX_UNPACKED_MB,
    check_bytes,
    check_cells,
    check_extent,
    check_spread,
)
from ferryfit.ingest.files.workbook_parts import with_usual_names
from ferryfit.ingest.findings import unreadable
from ferryfit.text import listed

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    LookupError,
    struct.error,
    TypeError,
    ValueError,
    RuntimeError,
    OSError,
    EOFError,
)
_COPY = "Copy the table into a spreadsheet."
# By the name of a part that only such a file has.
_NO_WORKBOOKS = {
    "word/document.xml": ("a Word document", _COPY),
    "WordDocument": ("a Word document", _COPY),
    "ppt/presentation.xml": ("a PowerPoint presentation", _COPY),
    "Index/Document.iwa": ("an Apple Numbers or Pages file", "Export it to Excel or CSV."),
    "EncryptedPackage": ("a workbook with a password", "Save a copy without the password."),
}


def read_workbook(content: bytes, file: str) -> list[Sheet]:
    """The worksheets in the bytes of a workbook. `file` names it in findings and errors."""
    try:
        if content.startswith(b"PK"):
            content, markup = _checked_package(content, file)
        else:
            markup = _checked_xls(content, file)
            _check_extents(file, markup, len(content))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _read_sheet(book, entry, file, markup.get(entry.name, Markup()))
            for entry in book.sheets_metadata
            if entry.typ == SheetTypeEnum.WorkSheet
        ]
    except BaseException as error:
        # On some damaged files calamine panics, which Python sees as no ordinary exception.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise unreadable(
            file,
            f"cannot be read as a workbook ({error}). Open it in a spreadsheet and save it again.",
        ) from None


def read_markup(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """The markup of each sheet of an ods, xlsb or xlsx file, by sheet name."""
    if "content.xml" in archive.namelist():
        return ods.read(archive)
    return xlsb.read(archive) if "xl/workbook.bin" in archive.namelist() else xlsx.read(archive)


def _checked_package(content: bytes, file: str) -> tuple[bytes, dict[str, Markup]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_bytes(file, unpacked, MAX_UNPACKED_MB, "unpacks to")
        _refuse_other_packages(archive, file)
        content = with_usual_names(archive) or content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not {"content.xml", "xl/workbook.xml", "xl/workbook.bin"} & set(archive.namelist()):
            _refuse(file, "a zip archive", "Unpack it, and give the table's own file.")
        markup = read_markup(archive)
    _check_extents(file, markup, unpacked)
    return content, markup


def _check_extents(file: str, markup: dict[str, Markup], size: int) -> None:
    # calamine allocates the whole rectangle, so one stray cell far away must be caught first.
    for sheet in markup.values():
        check_extent(file, sheet.rows, sheet.columns)
    check_cells(file, sum(sheet.rows * sheet.columns for sheet in markup.values()))
    check_spread(file, {name: (sheet.rows, sheet.columns) for name, sheet in markup.items()}, size)


def _checked_xls(content: bytes, file: str) -> dict[str, Markup]:
    try:
        return xls.read(content)
    except ValueError as error:
        if "encrypted" in str(error):
            _refuse(file, *_NO_WORKBOOKS["EncryptedPackage"])
        for part, (kind, cure) in _NO_WORKBOOKS.items():
            if part.encode("utf-16-le") in content:
                _refuse(file, kind, cure)
        raise


def _refuse_other_packages(archive: zipfile.ZipFile, file: str) -> None:
    names = {name.replace("\\", "/") for name in archive.namelist()}
    for part, (kind, cure) in _NO_WORKBOOKS.items():
        if part in names:
            _refuse(file, kind, cure)
    if "mimetype" in names and b"opendocument.text" in archive.read("mimetype"):
        _refuse(file, "an OpenDocument text", _COPY)


def _refuse(file: str, kind: str, cure: str) -> NoReturn:
    raise unreadable(file, f"is {kind}, which ferryfit does not read. {cure}") from None


def _read_sheet(book: CalamineWorkbook, entry: Any, file: str, markup: Markup) -> Sheet:
    source = book.get_sheet_by_name(entry.name)
    # A large sheet has the same values many times over.
    text_of = lru_cache(maxsize=100_000, typed=True)(cell_text)
    rows = [list(map(text_of, row)) for row in source.to_python(skip_empty_area=False)]
    sheet = Sheet(file, entry.name, rows, list(range(1, len(rows) + 1)), faults=markup.faults)
    sheet.doubts = markup.doubts
    sheet.merged = list(markup.merged or source.merged_cell_ranges or ())
    _apply_markup(sheet, markup)
    _fill_merged(sheet)
    if entry.visible != SheetVisibleEnum.Visible and rows:
        sheet.report("note", "the sheet is hidden, and was read like any other.")
    if hidden := [row for row in markup.hidden_rows if row <= len(rows) and any(rows[row - 1])]:
        sheet.report("note", f"hidden rows were read like any other: {listed(hidden)}.")
    if markup.blank_formula_rows:
        message = (
            "a formula has no stored value, or an empty one, in row "
            f"{listed(markup.blank_formula_rows)}, so its cell was read as empty. "
            "If it should have one, recalculate and save the file."
        )
        sheet.report("warning", message)
    return sheet


def _apply_markup(sheet: Sheet, markup: Markup) -> None:
    """Make the cells say what the user sees in them."""
    rows, width = sheet.rows, len(sheet.rows[0]) if sheet.rows else 0
    for (number, column), text in markup.texts.items():
        if number <= len(rows) and column < width:
            rows[number - 1][column] = text
    for (number, column), style in markup.looks.items():
        if number <= len(rows) and column < width:
            rows[number - 1][column] = shown(rows[number - 1][column], style.wording)
            if style.struck:
                sheet.struck.add((number, column))


def _fill_merged(sheet: Sheet) -> None:
    """A cell merged downward holds for all its rows; one merged across, for its first column."""
    for (top, left), (bottom, right) in sheet.merged:
        value = (
            sheet.rows[top][left] if top < len(sheet.rows) and left < len(sheet.rows[top]) else ""
        )
        for row in sheet.rows[top + 1 : bottom + 1] if value else ():
            row[left] = value
        if right > left and value[:1].isdigit():
            message = (
                f"{value} is merged across columns, and was read under the first of them only."
            )
            sheet.report("warning", message, top + 1)
