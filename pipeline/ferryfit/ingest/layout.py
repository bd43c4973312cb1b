"""Find the table on a sheet, among titles, a units row, blank rows, totals and notes."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from ferryfit.ingest.headers import unit_in
from ferryfit.ingest.sheet import Sheet, tidy

HEADER_SEARCH_ROWS = 100

_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|mean|average):?", re.I)
_FIGURE = re.compile(r"[-+~]?\.?\d")


class Layout(NamedTuple):
    header_row: int
    headers: list[str]
    units: list[str]
    rows: list[list[str]]
    row_numbers: list[int]


def find_header(rows: Iterable[list[str]], is_header: Callable[[str], bool]) -> tuple[int, int]:
    """The number of known names in the row that has most of them, and that row's index."""
    best = (0, 0)
    for index, row in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        cells = {tidy(cell).strip('" ') for cell in row} - {""}
        known = sum(map(is_header, cells))
        best = max(best, (known, index), key=lambda found: found[0])
        if known == len(cells) > 1 and len(row) == known:
            break
    return best


def find_layout(sheet: Sheet, is_header: Callable[[str], bool]) -> Layout | None:
    """None if no row has a known name."""
    known, start = find_header(sheet.rows, is_header)
    if not known:
        return None
    headers, width = [tidy(cell) for cell in sheet.rows[start]], len(sheet.rows[start])
    faulty = {number for number, _ in sheet.faults}
    body = [
        (number, row)
        for number, row in zip(sheet.row_numbers[start + 1 :], sheet.rows[start + 1 :], strict=True)
        if ("".join(row).strip() or number in faulty) and row != sheet.rows[start]
    ]
    units = _units(body[0][1], headers) if body else None
    layout = Layout(sheet.row_numbers[start], headers, units or [""] * width, [], [])
    body = body[1:] if units else body
    notes = _trailing_notes(body, sum(map(bool, headers)))
    for number, row in body:
        if number not in faulty and (number in notes or _is_remark(row, width)):
            text = tidy(" ".join(row))
            sheet.report("note", f'"{text[:60]}" was taken for a remark, not a row.', number)
        elif len(row) > width and "".join(row[width:]).strip():
            sheet.report(
                "error",
                f'has {len(row)} cells under {width} headers, ending in "{tidy(row[-1])}". '
                f'Put quotation marks round any value that has "{sheet.delimiter}" in it.',
                number,
            )
        else:
            layout.rows.append(row if len(row) == width else (row + [""] * width)[:width])
            layout.row_numbers.append(number)
    return layout


def _units(row: list[str], headers: list[str]) -> list[str] | None:
    """The row's units, if it is a units row: no figures, and more units than other words."""
    cells = [tidy(cell) for cell in (row + [""] * len(headers))[: len(headers)]]
    # A header merged over both rows repeats in this one.
    cells = ["" if cell == header else cell for cell, header in zip(cells, headers, strict=True)]
    units = [unit_in(cell) for cell in cells]
    others = [cell for cell, unit in zip(cells, units, strict=True) if unit is None]
    bracketed = all(cell[0] in "([" for cell in others)
    if any(map(_FIGURE.match, others)) or not (bracketed or sum(map(bool, units)) >= len(others)):
        return None
    return [cell.strip("()[] ") if u is None else u for cell, u in zip(cells, units, strict=True)]


def _is_remark(row: list[str], width: int) -> bool:
    """A total, or a line of words with nothing beside it."""
    first = row[0].strip()
    if _SUMMARY.fullmatch(first):
        return True
    alone = width > 2 and " " in first and not "".join(row[1:]).strip()
    return alone or first.startswith("# ")


def _trailing_notes(body: list[tuple[int, list[str]]], width: int) -> set[int]:
    """Last rows that are mostly empty and open with words, like `Source: the yard, 2024`."""
    notes = set()
    for number, row in reversed(body[1:]):
        filled = [cell.strip() for cell in row if cell.strip()]
        is_label = bool(filled) and (":" in filled[0] or filled[0].count(" ") > 3)
        sparse = len(filled) <= max(width // 2, 1) or len(row) != len(body[0][1])
        if not filled or _FIGURE.match(filled[0]) or not sparse:
            break
        if not is_label and any(map(_FIGURE.match, filled)):
            break
        notes.add(number)
    return notes
