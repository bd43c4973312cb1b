"""xlsx, xls and ods. calamine reads the values; `workbook_markup` finds what values hide."""

import io
import zipfile
import zlib
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ferryfit.ingest.findings import unreadable
from ferryfit.ingest.limits import MAX_UNPACKED_MB, check_bytes, check_extent
from ferryfit.ingest.sheet import Sheet, cell_text
from ferryfit.ingest.workbook_markup import Markup, Span, read_markup, read_xls_markup
from ferryfit.text import listed

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    KeyError,
    ValueError,
    RuntimeError,
    OSError,
    EOFError,
)


def read_workbook(content: bytes, file: str) -> list[Sheet]:
    try:
        markup = (
            _checked_markup(content, file)
            if content.startswith(b"PK")
            else read_xls_markup(content)
        )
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
            f"cannot be read as a workbook ({error}). "
            "Open it in a spreadsheet and save it again, without a password.",
        ) from None


def _checked_markup(content: bytes, file: str) -> dict[str, Markup]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_bytes(file, unpacked, MAX_UNPACKED_MB, "unpacks to")
        markup = read_markup(archive)
    # calamine allocates the whole rectangle, so one stray cell far away must be caught first.
    for sheet in markup.values():
        check_extent(file, sheet.rows, sheet.columns)
    return markup


def _read_sheet(book: CalamineWorkbook, entry: Any, file: str, markup: Markup) -> Sheet:
    source = book.get_sheet_by_name(entry.name)
    rows = [[cell_text(cell) for cell in row] for row in source.to_python(skip_empty_area=False)]
    sheet = Sheet(file, entry.name, rows, list(range(1, len(rows) + 1)), faults=markup.faults)
    _fill_merged(sheet, markup.merged or source.merged_cell_ranges or ())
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


def _fill_merged(sheet: Sheet, spans: Iterable[Span]) -> None:
    """A cell merged downward holds for all its rows; one merged across, for its first column."""
    for (top, left), (bottom, right) in spans:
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
