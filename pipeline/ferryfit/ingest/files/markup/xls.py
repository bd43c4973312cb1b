"""The markup of xls, which xlrd reads."""

import io
from typing import Any

from ferryfit.ingest.files.markup import FAILED, CellStyle, Markup, TextRun, marked_runs
from ferryfit.ingest.files.number_formats import wording

_SUPERSCRIPT = 1


def read(content: bytes) -> dict[str, Markup]:
    """The markup of each sheet of an xls file, by sheet name."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:
        # xlrd meets a damaged file with whatever exception its parser runs into.
        raise ValueError(str(error) or "it is damaged") from None
    styles = {number: _cell_style(book, style) for number, style in enumerate(book.xf_list)}
    styles = {number: style for number, style in styles.items() if any(style)}
    return {sheet.name: _sheet(book, sheet, styles) for sheet in book.sheets()}


def _sheet(book: Any, sheet: Any, styles: dict[int, CellStyle]) -> Markup:
    import xlrd

    hidden = sorted(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
    markup = Markup(sheet.nrows, sheet.ncols, hidden)
    for row, cells in enumerate(sheet.get_rows(), 1):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                error_text = xlrd.error_text_from_code.get(cell.value, "")
                markup.faults[row, column] = FAILED.format(error_text)
            if cell.xf_index in styles:
                markup.looks[row, column] = styles[cell.xf_index]
        # The format stores a formula that was never calculated as one that gave empty text.
        if any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in cells):
            markup.blank_formula_rows.append(row)
    for (row, column), changes in sheet.rich_text_runlist_map.items():
        fonts = [(start, _font(book, number)) for start, number in changes]
        if runs := marked_runs(str(sheet.cell_value(row, column)), fonts):
            markup.add_runs((row + 1, column), runs)
    return markup


def _cell_style(book: Any, style: Any) -> CellStyle:
    code = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
    return CellStyle(wording(code), _font(book, style.font_index).is_struck)


def _font(book: Any, number: int) -> TextRun:
    if number >= len(book.font_list):
        return TextRun("")
    font = book.font_list[number]
    return TextRun("", font.escapement == _SUPERSCRIPT, bool(font.struck_out))
