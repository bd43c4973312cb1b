"""Tell the data rows under a header from remarks, total rows and rows that are struck out."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeAlias

from ferryfit.ingest.dictionary import PROVENANCE, Field
from ferryfit.ingest.files.sheet import Sheet, starts_with_figure, tidy
from ferryfit.ingest.tables.total_rows import TotalRow, find_total_rows
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.families import family_named, hull_form_named
from ferryfit.text import listed

Line: TypeAlias = tuple[int, list[str]]
"""A row's number and its cells."""

_READ_REGARDLESS = "looks like a total or an average, but was read. If it is one, delete it."
_BARE_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|mean|average):?", re.I)
_NOTE_LABEL = re.compile(
    r"(?:(?:data )?sources?|notes?|n\.?b\.?|remarks?|legend|key|quelle)\s*(?:\d?[:.]|$)"
    r"|(?:generated|exported|printed|prepared|compiled|checked|(?:last )?updated|as of|page)\b"
    r"|[*†‡©¹²³⁴]|\(?\d\) |\[\d\]|.*:$",
    re.I,
)


def rows_of_values(
    sheet: Sheet, body: list[Line], headers: list[str], fields: Sequence[Field | None], left: int
) -> tuple[list[Line], list[Line]]:
    """Sort the lines under a header into data rows and remarks, and leave out total rows.

    `left` is the index of the table's first column on the sheet. Each data row is returned with
    one cell for every header. Lines that are neither are reported to the sheet.
    """
    lines, remarks = _without_remarks(sheet, body, headers, fields)
    named_width = max((i + 1 for i, header in enumerate(headers) if header), default=0)
    lines, short = _of_equal_width(sheet, lines, len(headers), named_width)
    if len(short) == len(lines) and _only_notes_are_cut(set(short.values()), fields):
        short = {}
    lines = _without_struck(sheet, lines, headers, left)
    left_out = _report_total_rows(sheet, lines, fields)
    _report_short(sheet, {n: short[n] for n in short if n not in left_out}, named_width)
    return [line for line in lines if line[0] not in left_out] if left_out else lines, remarks


def _without_remarks(
    sheet: Sheet, body: list[Line], headers: list[str], fields: Sequence[Field | None]
) -> tuple[list[Line], list[Line]]:
    numeric = [i for i, field in enumerate(fields) if field and not field.is_text]
    fullest = max(numeric, key=lambda i: _figures_in(body[:20], i), default=0)
    faulty = {number for number, _ in sheet.faults}
    old_notes = _notes_in_1_0_0(body, fields, sum(map(bool, headers))) if sheet.stored else ()
    lines: list[Line] = []
    remarks: list[Line] = []
    for position, line in enumerate(body):
        number, row = line
        # This quick test settles nearly every row of a large table.
        is_plain = len(row) == len(fields) and row[fullest][:1].isdigit() and row[0][:1].isalnum()
        is_remark = number in old_notes or (
            not is_plain and _is_remark(sheet, body, position, fields)
        )
        (remarks if is_remark and number not in faulty else lines).append(line)
    return lines, remarks


def _of_equal_width(
    sheet: Sheet, lines: list[Line], width: int, named_width: int
) -> tuple[list[Line], dict[int, int]]:
    """The rows padded to `width`, and by row number the length of each that was too short."""
    padded, short = [], {}
    for line in lines:
        number, row = line
        if len(row) == width:
            padded.append(line)
        elif "".join(row[width:]).strip():
            message = (
                f'has {len(row)} cells under {width} headers, ending in "{tidy(row[-1])}". '
                f'Put quotation marks round any value that has "{sheet.delimiter}" in it.'
            )
            sheet.report("error", message, number)
        else:
            if len(row) < named_width:
                short[number] = len(row)
            padded.append((number, (row + [""] * width)[:width]))
    return padded, short


def _report_total_rows(sheet: Sheet, lines: list[Line], fields: Sequence[Field | None]) -> set[int]:
    """Report the total rows, and return the numbers of those to leave out."""
    totals = find_total_rows([row for _, row in lines], fields, sheet.stored)
    if not sheet.may_have_totals:
        kept = TotalRow("warning", _READ_REGARDLESS, is_left_out=False)
        totals = {index: kept for index, total in totals.items() if total.is_left_out}
    for index, total in totals.items():
        sheet.report(total.level, total.message, lines[index][0])
    return {lines[index][0] for index, total in totals.items() if total.is_left_out}


def _notes_in_1_0_0(body: list[Line], fields: Sequence[Field | None], named: int) -> set[int]:
    """The numbers of the lines that release 1.0.0 skipped as totals or notes, except clear ships.

    A workspace may have such lines with anything in them, and must go on opening.
    """
    numbers = set()
    for number, row in body:
        first = row[0].strip()
        is_alone = len(fields) > 2 and " " in first and not "".join(row[1:]).strip()
        if is_alone or _BARE_TOTAL.fullmatch(first):
            numbers.add(number)
    for number, row in reversed(body[1:]):
        filled = [cell.strip() for cell in row if cell.strip()]
        is_sparse = len(filled) <= max(named // 2, 1) or len(row) != len(body[0][1])
        if not filled or starts_with_figure(filled[0]) or not is_sparse:
            break
        is_label = ":" in filled[0] or filled[0].count(" ") > 3
        if not is_label and any(map(starts_with_figure, filled)):
            break
        if not _is_surely_a_row(row, fields):
            numbers.add(number)
    return numbers


def _is_surely_a_row(row: list[str], fields: Sequence[Field | None]) -> bool:
    cells = [(field, tidy(cell)) for field, cell in zip(fields, row, strict=False) if field]
    values = [(field, cell) for field, cell in cells if _is_value(field, cell)]
    possible = (field.is_text or field.allows(rough_figure(cell)) for field, cell in values)
    return len(row) == len(fields) and len(values) > 1 and all(possible)


def _only_notes_are_cut(lengths: set[int], fields: Sequence[Field | None]) -> bool:
    """Whether every row ends at one place, before the columns for its source and notes."""
    cut = fields[min(lengths, default=0) :]
    return len(lengths) == 1 and all(field and field.name in PROVENANCE for field in cut)


def _figures_in(lines: list[Line], column: int) -> int:
    return sum(column < len(row) and row[column][:1].isdigit() for _, row in lines)


def _is_remark(
    sheet: Sheet, body: list[Line], position: int, fields: Sequence[Field | None]
) -> bool:
    """Whether the line at `position` is a comment, a title or a footnote."""
    row = body[position][1]
    cells = [(field, tidy(cell or "")) for field, cell in zip_longest(fields, row)]
    filled = [(field, cell) for field, cell in cells if cell]
    if not filled or row[0].lstrip().startswith("# "):
        return True
    first = filled[0][1]
    values = sum(_is_value(field, cell) for field, cell in filled)
    if len(filled) == 1:
        if filled[0][0] and filled[0][0].name == "parent" and not _NOTE_LABEL.match(first):
            # A parent ship alone is a whole brief.
            return False
        return _is_lone_remark(first, values > 0, len(fields), sheet.stored)
    is_labelled = bool(_NOTE_LABEL.match(first))
    if values:
        # "Updated:, 2019" has a figure that happens to stand under a header.
        return is_labelled and values == 1 and (len(row) != len(fields) or ":" in first)
    if all(field is None or field.is_text for field in fields):
        return False
    return is_labelled or _is_footnote(body, position, fields)


def _is_lone_remark(text: str, is_value: bool, width: int, stored: bool) -> bool:
    """Whether the only cell of a line is a remark."""
    is_sentence = text.count(" ") > 3
    if is_value:
        return is_sentence
    if is_sentence or _NOTE_LABEL.match(text):
        return True
    # A single word may be a code, or the title of the rows that follow.
    may_be_code = " " not in text and (stored or any(map(str.isdigit, text)))
    return width > 2 and not may_be_code


def _is_footnote(body: list[Line], position: int, fields: Sequence[Field | None]) -> bool:
    """Whether a line follows the last values, and is set apart or has a width of its own."""
    if position == 0 or len(body) - position > 10:
        return False
    later = (pair for _, row in body[position:] for pair in zip(fields, row, strict=False))
    if any(_is_value(field, tidy(cell)) for field, cell in later):
        return False
    number, row = body[position]
    return number - body[position - 1][0] > 1 or len(row) != len(fields)


def _is_value(field: Field | None, cell: str) -> bool:
    """Whether a cell holds what its column is for: a figure, a code or a kind of ship."""
    if field is None or not cell:
        return False
    if field.name == "code":
        return " " not in cell and any(map(str.isdigit, cell))
    if field.is_text:
        is_kind = field.name in ("family", "hull_form")
        return is_kind and bool(family_named(cell) or hull_form_named(cell))
    is_prose = len(re.findall(r"[^\W\d]{3,}", cell)) > 2
    return bool(starts_with_figure(cell)) and not is_prose


def _without_struck(sheet: Sheet, lines: list[Line], headers: list[str], left: int) -> list[Line]:
    if not sheet.struck:
        return lines
    marked, kept = {number for number, _ in sheet.struck}, []
    for number, row in lines:
        filled = [i for i, cell in enumerate(row) if cell] if number in marked else []
        struck = [i for i in filled if (number, left + i) in sheet.struck]
        is_mostly_struck = 2 * len(struck) > len(filled)
        if is_mostly_struck and not sheet.stored:
            name = next((row[i] for i in filled if not row[i][:1].isdigit()), row[filled[0]])
            message = (
                f'"{tidy(name)}" is struck through, and was not read. '
                "To keep it, remove the strikethrough."
            )
            sheet.report("warning", message, number)
            continue
        if struck:
            cells = listed(f'{headers[i]} "{tidy(row[i])}"' for i in struck)
            message = (
                f"has cells that are struck through, but were read: {cells}. Delete them if wrong."
            )
            sheet.report("warning", message, number)
        kept.append((number, row))
    return kept


def _report_short(sheet: Sheet, lengths: dict[int, int], width: int) -> None:
    """Report the rows with too few cells. `lengths` gives their cells by row number."""
    # A line break inside a cell leaves one part of that cell on each line.
    halves = [n for n in lengths if n + 1 in lengths and lengths[n] + lengths[n + 1] == width + 1]
    if len(set(lengths.values())) == 1 and len(lengths) > 2:
        halves = []  # The rows all end at one column.
    for number in halves:
        message = (
            f"this row and the next together have the {width} cells of one row, which a line "
            "break seems to have split. Join them, or give every column a cell, even an empty one."
        )
        sheet.report(sheet.doubt, message, number)
    numbers = [n for n in lengths if n not in halves and n - 1 not in halves]
    if not numbers:
        return
    others = f" So do rows {listed(numbers[1:])}." if numbers[1:] else ""
    message = (
        f"has fewer cells than the {width} headers, so the last columns were taken to be empty."
        f"{others} If a cell is missing earlier, the values after it are in the wrong columns: "
        "give every column a cell, even an empty one."
    )
    # Where spaces separate the cells, an empty one cannot be seen at all.
    sheet.report(sheet.doubt if sheet.delimiter == " " else "warning", message, numbers[0])
