"""Which of the lines under a header are rows of values. Each of the others is named."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeAlias

from ferryfit.ingest.dictionary import PROVENANCE, Field
from ferryfit.ingest.files.sheet import Sheet, starts_with_figure, tidy
from ferryfit.ingest.tables.total_rows import find_total_rows
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.families import family_named, hull_form_named
from ferryfit.text import listed

Line: TypeAlias = tuple[int, list[str]]
"""A row's number and its cells."""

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
    """The rows, each with a cell for every header, and the remarks. `left` is the first column."""
    width = len(headers)
    named_width = max((i + 1 for i, header in enumerate(headers) if header), default=0)
    numeric = [i for i, field in enumerate(fields) if field and not field.is_text]
    probe = max(numeric, key=lambda i: _figures_in(body[:20], i), default=0)
    faulty = {number for number, _ in sheet.faults}
    passed_over = _once_passed_over(body, fields, sum(map(bool, headers))) if sheet.stored else ()
    lines, remarks, short = [], [], {}
    for position, line in enumerate(body):
        number, row = line
        if number in passed_over and number not in faulty:
            remarks.append(line)
        elif len(row) == width and row[probe][:1].isdigit() and row[0][:1].isalnum():
            lines.append(line)
        elif number not in faulty and _is_remark(sheet, body, position, fields):
            remarks.append(line)
        elif "".join(row[width:]).strip():
            message = (
                f'has {len(row)} cells under {width} headers, ending in "{tidy(row[-1])}". '
                f'Put quotation marks round any value that has "{sheet.delimiter}" in it.'
            )
            sheet.report("error", message, number)
        else:
            if len(row) < named_width:
                short[number] = len(row)
            lines.append((number, (row + [""] * width)[:width]))
    if len(short) == len(lines) and _only_notes_are_cut(set(short.values()), fields):
        short = {}
    lines = _without_struck(sheet, lines, headers, left)
    summaries = find_total_rows([row for _, row in lines], fields, sheet.stored)
    for index, summary in summaries.items():
        sheet.report(summary.level, summary.message, lines[index][0])
    left_out = {lines[index][0] for index, summary in summaries.items() if summary.is_left_out}
    _report_short(sheet, [number for number in short if number not in left_out], named_width)
    return [line for line in lines if line[0] not in left_out] if left_out else lines, remarks


def _once_passed_over(body: list[Line], fields: Sequence[Field | None], named: int) -> set[int]:
    """The lines that release 1.0.0 took for totals or notes, less those that are ships.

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
    """A comment, or words with no value beside them that stand alone or apart, or say so."""
    number, row = body[position]
    if row[0].lstrip().startswith("# "):
        return True
    cells = [(field, tidy(cell or "")) for field, cell in zip_longest(fields, row)]
    filled = [(field, cell) for field, cell in cells if cell]
    if not filled:
        return True
    first, is_ragged = filled[0][1], len(row) != len(fields)
    is_labelled = bool(_NOTE_LABEL.match(first))
    values = [cell for field, cell in filled if _is_value(field, cell)]
    if len(filled) == 1:
        # One word may be a code, or the heading of the rows that follow.
        is_word = " " not in first and (sheet.stored or any(map(str.isdigit, first)))
        is_prose = is_labelled or first.count(" ") > 3
        if len(fields) <= 2 or values:
            return is_prose and not (values and first.count(" ") <= 3)
        return is_prose or not is_word
    if values:
        return is_labelled and len(values) == 1 and (is_ragged or ":" in first)
    if all(field is None or field.is_text for field in fields):
        return False
    is_last = len(body) - position <= 10 and not any(
        _is_value(field, tidy(cell))
        for _, later in body[position:]
        for field, cell in zip(fields, later, strict=False)
    )
    is_apart = position > 0 and number - body[position - 1][0] > 1
    return is_labelled or (is_last and position > 0 and (is_apart or is_ragged))


def _is_value(field: Field | None, cell: str) -> bool:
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
        if 2 * len(struck) > len(filled) and not sheet.stored:
            name = next((row[i] for i in filled if not row[i][:1].isdigit()), row[filled[0]])
            message = (
                f'"{tidy(name)}" is struck through, and was not read. To keep it, unstrike it.'
            )
            sheet.report("warning", message, number)
            continue
        if struck:
            cells = listed(f'{headers[i]} "{tidy(row[i])}"' for i in struck)
            message = f"struck through, but read: {cells}. Delete what no longer holds."
            sheet.report("warning", message, number)
        kept.append((number, row))
    return kept


def _report_short(sheet: Sheet, numbers: list[int], width: int) -> None:
    if not numbers:
        return
    others = f" So do rows {listed(numbers[1:])}." if numbers[1:] else ""
    message = (
        f"has fewer cells than the {width} headers, so the last columns were taken to be empty."
        f"{others} If a cell is missing earlier, the values after it are in the wrong columns: "
        "give every column a cell, even an empty one."
    )
    # Between spaces an empty cell cannot be seen at all.
    sheet.report(sheet.doubt if sheet.delimiter == " " else "warning", message, numbers[0])
