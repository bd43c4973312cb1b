"""The markup of xlsb, from the records that Microsoft's [MS-XLSB] specification defines."""

import struct
import zipfile
from collections.abc import Iterator

from ferryfit.ingest.files.markup import FAILED, CellStyle, Markup, TextRun, marked_runs
from ferryfit.ingest.files.markup.xlsx import member, sheet_targets
from ferryfit.ingest.files.number_formats import BUILT_IN, wording

_ROW, _STRING_CELL, _STRING, _FONT, _FORMAT, _STYLE = 0, 7, 19, 43, 44, 47
_SHEET, _MERGE, _CELL_STYLES = 156, 176, 617
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_HIDDEN_BIT, _STRUCK_BIT, _SUPERSCRIPT = 0x10, 0x08, 1
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def read(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """The markup of each sheet of an xlsb file, by sheet name."""
    targets = sheet_targets(archive, "xl/_rels/workbook.bin.rels")
    styles, fonts = _styles(member(archive, "xl/styles.bin"))
    strings = _marked_strings(member(archive, "xl/sharedStrings.bin"), fonts)
    sheets = {}
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, end = _text(record, 8)
            if link in targets:
                sheet = member(archive, targets[link])
                sheets[_text(record, end)[0]] = _sheet(sheet, styles, strings)
    return sheets


def _sheet(content: bytes, styles: list[CellStyle], strings: dict[int, list[TextRun]]) -> Markup:
    markup, row = Markup(), 0
    for kind, record in _records(content):
        if kind == _ROW:
            row = struct.unpack_from("<I", record)[0] + 1
            if record[11] & _HIDDEN_BIT:
                markup.hidden_rows.append(row)
        elif kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<IH", record)
            markup.rows, markup.columns = max(markup.rows, row), max(markup.columns, column + 1)
            if style < len(styles) and any(styles[style]):
                markup.looks[row, column] = styles[style]
            if kind in _ERROR_CELLS:
                markup.faults[row, column] = FAILED.format(_ERRORS.get(record[8], "#N/A"))
            elif kind == _STRING_CELL and (
                runs := strings.get(struct.unpack_from("<I", record, 8)[0])
            ):
                markup.add_runs((row, column), runs)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            markup.merged.append(((top, left), (bottom, right)))
    return markup


def _styles(content: bytes) -> tuple[list[CellStyle], list[TextRun]]:
    """The cell styles, and each font as a run with no text."""
    codes, fonts, styles, in_cell_styles = dict(BUILT_IN), [], [], False
    for kind, record in _records(content):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind == _FONT:
            _, flags, _, position = struct.unpack_from("<4H", record)
            fonts.append(TextRun("", position == _SUPERSCRIPT, bool(flags & _STRUCK_BIT)))
        elif kind == _CELL_STYLES:
            in_cell_styles = True
        elif kind == _STYLE and in_cell_styles:
            _, code, font = struct.unpack_from("<3H", record)
            styles.append(CellStyle(wording(codes.get(code, "")), _font(fonts, font).is_struck))
    return styles, fonts


def _marked_strings(content: bytes, fonts: list[TextRun]) -> dict[int, list[TextRun]]:
    strings = {}
    for number, record in enumerate(r for kind, r in _records(content) if kind == _STRING):
        has_runs = record[0] & 1
        if not has_runs:
            continue
        text, end = _text(record, 1)
        count = struct.unpack_from("<I", record, end)[0]
        changes = struct.iter_unpack("<2H", record[end + 4 : end + 4 + 4 * count])
        if runs := marked_runs(text, [(start, _font(fonts, font)) for start, font in changes]):
            strings[number] = runs
    return strings


def _font(fonts: list[TextRun], number: int) -> TextRun:
    return fonts[number] if number < len(fonts) else TextRun("")


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(content):
        kind, position = _number(content, position)
        size, position = _number(content, position)
        yield kind, content[position : position + size]
        position += size


def _number(content: bytes, position: int) -> tuple[int, int]:
    """A variable-length integer and the position after it. Each byte holds seven bits of it."""
    value = 0
    for shift in (0, 7, 14, 21):
        byte = content[position]
        value, position = value | (byte & 0x7F) << shift, position + 1
        if byte < 0x80:
            break
    return value, position


def _text(record: bytes, position: int) -> tuple[str, int]:
    start = position + 4
    end = start + 2 * struct.unpack_from("<I", record, position)[0]
    return record[start:end].decode("utf-16-le", errors="replace"), end
