"""The markup of xls, which xlrd reads."""

import io
from typing import Any

from ferryfit.ingest.files.markup import FAILED, CellStyle, Markup, TextRun
from ferryfit.ingest.files.number_formats import wording

_SUPERSCRIPT = 1


def read(content: bytes) -> dict[str, Markup]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO()
        )
    except Exception as error:
        # xlrd meets a damaged file with whatever exception its parser runs into.
        raise ValueError(str(error) or "it is damaged") from None
    looks = {number: _look(book, style) for number, style in enumerate(book.xf_list)}
    looks = {number: look for number, look in looks.items() if any(look)}
    sheets = {}
    for sheet in book.sheets():
        hidden = sorted(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
        markup = sheets[sheet.name] = Markup(sheet.nrows, sheet.ncols, hidden)
        for row, cells in enumerate(sheet.get_rows(), 1):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    error_text = xlrd.error_text_from_code.get(cell.value, "")
                    markup.faults[row, column] = FAILED.format(error_text)
                if cell.xf_index in looks:
                    markup.looks[row, column] = looks[cell.xf_index]
            # The format stores a formula that was never calculated as one that gave empty text.
            if any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in cells):
                markup.blank_formula_rows.append(row)
        for (row, column), changes in sheet.rich_text_runlist_map.items():
            runs = _runs(book, str(sheet.cell_value(row, column)), changes)
            if any(run.is_raised or run.is_struck for run in runs):
                markup.add_runs((row + 1, column), runs)
    return sheets


def _look(book: Any, style: Any) -> CellStyle:
    code = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
    return CellStyle(wording(code), _run(book, style.font_index, "").is_struck)


def _runs(book: Any, text: str, changes: list[tuple[int, int]]) -> list[TextRun]:
    starts = [start for start, _ in changes]
    runs = [TextRun(text[: min(starts, default=len(text))])]
    for (start, font), stop in zip(changes, [*starts[1:], len(text)], strict=False):
        runs.append(_run(book, font, text[start:stop]))
    return runs


def _run(book: Any, number: int, text: str) -> TextRun:
    if number >= len(book.font_list):
        return TextRun(text)
    font = book.font_list[number]
    return TextRun(text, font.escapement == _SUPERSCRIPT, bool(font.struck_out))
