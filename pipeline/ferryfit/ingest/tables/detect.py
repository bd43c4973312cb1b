"""Find the tables on a sheet, among titles, blank rows, totals and notes."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import Sheet, is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping.by_name import unit_in
from ferryfit.ingest.tables.data_rows import Line, rows_of_values
from ferryfit.ingest.tables.header_rows import FieldOf, HeaderRows, read_header_rows, units_row
from ferryfit.ingest.tables.transposed import label_column, transposed
from ferryfit.ingest.values.units import unit_named

HEADER_SEARCH_ROWS = 100

_RULED_LINE = re.compile(r"[\s:+|]*(?:[-=_─═]{3,}[\s:+|]*)+")


class Layout(NamedTuple):
    """One table on a sheet: its headers and units by column, and its data rows."""

    header_row: int
    headers: list[str]
    units: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    group_units: Sequence[str] = ()
    first_column: int = 0


class Tables(NamedTuple):
    """The tables that were found on one sheet."""

    sheet: Sheet
    """The sheet as it was given, or transposed if it had a ship to a column."""
    layouts: list[Layout]
    remarks: list[str]
    """The titles and notes round the tables."""


def find_header(rows: Iterable[list[str]], is_header: Callable[[str], bool]) -> tuple[int, int]:
    """The number of known names in the row that has most of them, and that row's index."""
    best = (0, 0)
    for index, row in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        cells = {tidy(cell).strip('" ') for cell in row} - {""}
        known = sum(map(is_header, cells))
        if known > 1 and _are_units(cells):
            continue
        best = max(best, (known, index), key=lambda found: found[0])
        if known == len(cells) > 1 and len(row) == known:
            break
    return best


def find_layout(sheet: Sheet, is_header: Callable[[str], bool]) -> Layout | None:
    """The sheet's first table, or None if no row has a known name."""
    tables = find_tables(sheet, lambda text: Field(text) if is_header(text) else None)
    return next(iter(tables.layouts), None)


def find_tables(sheet: Sheet, field_of: FieldOf, least: int = 1, may_turn: bool = True) -> Tables:
    """Find every table on a sheet, whether they stand below or beside each other.

    Parameters
    ----------
    sheet
        The cells. Whatever is not read is reported to its findings.
    field_of
        Gives the field that a header names, or None.
    least
        The number of known names that a header row must have.
    may_turn
        Whether a sheet with a ship to a column may be transposed.
    """
    known, best = find_header(sheet.rows, lambda text: field_of(text) is not None)
    opening = sheet.rows[:HEADER_SEARCH_ROWS]
    is_plain = best == 0 and known > 2 and known == len(opening[0])
    labels = label_column(opening, field_of, known) if may_turn and not is_plain else None
    tables = Tables(sheet, [], [])
    if labels is not None:
        upright, lines = transposed(sheet, labels, field_of)
        tables = Tables(upright, [], [])
        for number, text in lines:
            _note_remark(sheet, number, text, tables.remarks)
        headers = [read_header_rows(upright, labels + 1, 0, field_of)]
    elif known >= least:
        headers = _headers(sheet, best, field_of)
    else:
        return tables
    sheet = tables.sheet
    for number, row in _lines(sheet, 1 if sheet.turned else 0, headers[0].first):
        _note_remark(sheet, number, _words(row), tables.remarks, _is_like_a_row(row))
    ends = [header.first for header in headers[1:]] + [len(sheet.rows)]
    for header, end in zip(headers, ends, strict=True):
        end = _end_of_table(sheet, header, end, field_of)
        body = _lines(sheet, header.last + 1, end)
        for left, right in pairwise(_column_edges(header, field_of)):
            tables.layouts.append(_layout(tables, header, body, left, right, field_of))
    return tables


def _are_units(cells: Collection[str]) -> bool:
    """Whether a row is one of units, though some, such as kn and kW, also name fields."""
    units = [cell for cell in cells if unit_in(cell) and cell not in ("L", "T")]
    marks = [cell for cell in cells if unit_in(cell) == ""]
    return len(units) >= max(len(cells) - len(marks) - 1, 2)


def _lines(sheet: Sheet, start: int, end: int) -> list[Line]:
    """The rows that hold anything but a ruled line."""
    faulty = {number for number, _ in sheet.faults}
    lines = zip(sheet.row_numbers[start:end], sheet.rows[start:end], strict=True)
    return [line for line in lines if _has_content(line[1]) or line[0] in faulty]


def _has_content(row: list[str]) -> bool:
    if row and row[0][:1].isalnum():
        return True
    text = "".join(row).strip()
    # Cells of a single dash are empty values, and not a ruled line.
    return bool(text) and ("-" in row or not _RULED_LINE.fullmatch(text))


def _headers(sheet: Sheet, best: int, field_of: FieldOf) -> list[HeaderRows]:
    """The header at row `best`, and that of every other table above or below it."""
    expected = sum(field_of(tidy(cell)) is not None for cell in sheet.rows[best])
    headers: list[HeaderRows] = []
    names = sheet.rows[best]
    for index, row in enumerate(sheet.rows):
        if row != names and any(map(starts_with_figure, row)):
            continue
        floor = headers[-1].last + 1 if headers else 0
        if index < floor or not (row == names or _is_header_row(row, expected, field_of)):
            continue
        header = read_header_rows(sheet, index, floor, field_of)
        # Names with no figures under them are a remark, or a group header of the best row.
        limit = best if header.last < best else len(sheet.rows)
        below = sheet.rows[header.last + 1 : min(header.last + 6, limit)]
        has_rows = any(starts_with_figure(cell) for cells in below for cell in cells)
        if has_rows or row == names or header.first <= best <= header.last:
            headers.append(header)
    return headers


def _is_header_row(row: list[str], expected: int, field_of: FieldOf) -> bool:
    cells = [cell for cell in map(tidy, row) if cell]
    if len(cells) < 2 or _are_units(cells):
        return False
    fields = {field for field in map(field_of, cells) if field}
    enough = len(fields) >= max(2, min(len(cells), expected) / 2)
    return enough and not all(field.is_text for field in fields)


def _end_of_table(sheet: Sheet, header: HeaderRows, end: int, field_of: FieldOf) -> int:
    """Where the table ends: at `end`, or at a header of unknown names after a gap or title."""
    numeric = [i for i, f in enumerate(map(field_of, header.names)) if f and not f.is_text]
    earlier = enumerate(sheet.rows[header.last + 2 : max(end - 2, 0)], header.last + 3)
    after_gaps = [index for index, row in earlier if len(row) - row.count("") < 2]
    for index in after_gaps:
        if any(map(str.isdigit, "".join(sheet.rows[index]))):
            continue
        row = [tidy(cell) for cell in sheet.rows[index]]
        words = [i for i in numeric if i < len(row) and not is_empty_mark(row[i])]
        if (
            words
            and sum(map(bool, row)) > 1
            and any(map(starts_with_figure, sheet.rows[index + 1]))
        ):
            message = (
                f'"{_words(row)[:60]}" begins another table, whose headers are '
                "not known. Move it to a sheet or file of its own, or name its columns with --map."
            )
            sheet.report(sheet.doubt, message, sheet.row_numbers[index])
            return index
    return end


def _column_edges(header: HeaderRows, field_of: FieldOf) -> list[int]:
    """The first column of each of the tables that stand side by side, and the end of the last."""
    fields = [field_of(name) for name in header.names]
    edges = [0]
    for column, field in enumerate(fields):
        seen = [each for each in fields[edges[-1] : column] if each]
        if field is None or len(seen) < 2 or field not in seen:
            continue
        repeats = len({each for each in fields[column:] if each in seen})
        after_gap = not header.names[column - 1]
        if repeats > 1 and field is seen[0] and (after_gap or field.is_text):
            edges.append(column)
    return [*edges, len(fields)]


def _layout(
    tables: Tables, header: HeaderRows, body: list[Line], left: int, right: int, field_of: FieldOf
) -> Layout:
    sheet, names, units = tables.sheet, header.names[left:right], header.units[left:right]
    if len(names) < len(header.names):
        parts = [(number, (row + [""] * right)[left:right]) for number, row in body]
        body = [line for line in parts if "".join(line[1]).strip()]
    # A data sheet often has its units after the values.
    last = units_row(body[-1][1], names) if len(body) > 1 and not sheet.stored else None
    fields = [field_of(name) for name in names]
    if last and _has_unit_for_a_number(last, fields):
        units, body = [old or new for old, new in zip(units, last, strict=True)], body[:-1]
    lines, remarks = rows_of_values(sheet, body, names, fields, left)
    for number, row in remarks:
        _note_remark(sheet, number, _words(row), tables.remarks)
    rows, numbers = [row for _, row in lines], [number for number, _ in lines]
    header_row = sheet.row_numbers[header.first] or sheet.row_numbers[header.last]
    return Layout(header_row, names, units, rows, numbers, header.group_units[left:right], left)


def _has_unit_for_a_number(units: list[str], fields: list[Field | None]) -> bool:
    pairs = zip(units, fields, strict=True)
    return any(field and unit_named(unit) and not field.is_text for unit, field in pairs)


def _words(row: list[str]) -> str:
    return ", ".join(filter(None, map(tidy, row)))


def _is_like_a_row(row: list[str]) -> bool:
    return sum(map(bool, map(starts_with_figure, row))) > 2


def _note_remark(
    sheet: Sheet, number: int, text: str, remarks: list[str], has_values: bool = False
) -> None:
    remarks.append(text)
    if has_values:
        message = f'"{text[:60]}" stands above the header, and was not read. Move it below.'
        sheet.report("warning", message, number)
    elif not text.lower().startswith("sep="):
        sheet.report("note", f'"{text[:60]}" was taken for a remark, not a row.', number)
