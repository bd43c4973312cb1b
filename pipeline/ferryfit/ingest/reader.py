"""The one reader: any file that a user gives, or edits in `data_raw/`, comes in here."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ferryfit.ingest import decimals
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.cells import has_unit
from ferryfit.ingest.delimited import read_delimited
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import Finding, unreadable
from ferryfit.ingest.headers import Header, match_header, nearest_field
from ferryfit.ingest.layout import Layout, find_layout
from ferryfit.ingest.limits import MAX_FILE_MB, check_bytes
from ferryfit.ingest.sheet import Sheet, cell_text, tidy
from ferryfit.ingest.units import conversion, unit_named, units_like
from ferryfit.text import listed, suggestion

GUIDE_SHEET = "How to fill in"

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_TEXT = {"-", "--", "–", "—", "n/a", "#n/a", "?"}
_NO_NUMBER = _NO_TEXT | {"na", "n.a.", "nan", "null", "none", "unknown", "tbd", "tba", "."}
_SIMPLE = re.compile(r"-?(?:\d+|\d*\.(?!\d{3}$)\d+)")


class ReadOptions(NamedTuple):
    """What settles a file that is ambiguous by itself."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    maps: Sequence[str] = ()
    """Each is `THEIRS=ours` or `THEIRS=ours:unit`."""
    sets: Sequence[str] = ()
    """Each is `ours=value`, for every row that leaves the field empty."""
    stored: bool = False
    """The file is part of a workspace, which must open: what is only doubtful is a warning."""


class Contents(NamedTuple):
    batches: list[Batch]
    findings: list[Finding]


def read_table(
    path: Path, table: Table, options: ReadOptions | None = None, label: str | None = None
) -> Contents:
    """One batch for each sheet that holds the table. Raises `DataError` if none does."""
    options, file = options or ReadOptions(), label or str(path)
    return _read(_read_sheets(path, file, _header_test(table), options), file, table, options)


def read_rows(
    label: str,
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    table: Table,
    options: ReadOptions | None = None,
) -> Contents:
    """A table that is already in memory, read like a file named `label` whose row 1 is `header`.

    Cells are numbers, text or dates. None and NaN are empty, as are pandas' NA and NaT.
    """
    grid = [[str(name) for name in header], *([cell_text(cell) for cell in row] for row in rows)]
    sheet = Sheet(label, None, grid, list(range(1, len(grid) + 1)))
    return _read([sheet], label, table, options or ReadOptions())


def _header_test(table: Table) -> Callable[[str], bool]:
    @cache
    def is_header(text: str) -> bool:
        if text in table.fields:
            return True
        is_name = 0 < len(text) < 100 and not text.lstrip("-.")[:1].isdigit()
        return is_name and match_header(text, table) is not None

    return is_header


def _read(sheets: list[Sheet], file: str, table: Table, options: ReadOptions) -> Contents:
    is_header, batches = _header_test(table), []
    for sheet in sheets:
        layout = find_layout(sheet, is_header)
        # One known word on a cover sheet does not make it the table.
        enough = min(len(sheets), len(table.fields), 2)
        if layout and sum(map(is_header, layout.headers)) >= enough:
            batches.append(_batch(sheet, layout, table, options.decimal))
        elif any(map(any, sheet.rows)):
            sheet.report("note", "has no row of known column names, and was not read.")
    if not batches:
        first = next((row for sheet in sheets for row in sheet.rows if any(row)), None)
        found = f'begins with "{tidy(listed(first))[:120]}"' if first else "is empty"
        raise unreadable(
            file, f"{found}. It needs a header row with names such as {listed(table.usual, 12)}."
        )
    return Contents(batches, [finding for sheet in sheets for finding in sheet.findings])


def _read_sheets(
    path: Path, file: str, is_header: Callable[[str], bool], options: ReadOptions
) -> list[Sheet]:
    try:
        check_bytes(file, path.stat().st_size, MAX_FILE_MB, "is")
        with path.open("rb") as stream:
            # A pipe has no size to check in advance.
            content = stream.read(MAX_FILE_MB * 10**6 + 1)
    except OSError as error:
        raise unreadable(file, f"cannot be read: {error.strerror}. Check the path.") from None
    check_bytes(file, len(content), MAX_FILE_MB, "is over")
    if not content.startswith(_WORKBOOK_SIGNATURES):
        return [read_delimited(content, file, is_header, options.encoding)]

    from ferryfit.ingest.workbooks import read_workbook

    sheets = {sheet.name or "": sheet for sheet in read_workbook(content, file)}
    if options.sheet is None:
        return [sheet for name, sheet in sheets.items() if name != GUIDE_SHEET]
    if options.sheet not in sheets:
        cure = suggestion(options.sheet, sheets)
        raise unreadable(file, f'has no sheet "{options.sheet}". {cure}')
    return [sheets[options.sheet]]


def _batch(sheet: Sheet, layout: Layout, table: Table, decimal: str | None) -> Batch:
    columns = list(zip(*layout.rows, strict=True)) or [() for _ in layout.headers]
    headers = _match_columns(sheet, layout, columns, table)
    batch = Batch(table, sheet.file, sheet.name, layout.row_numbers)
    batch.unread = [text for i, text in enumerate(layout.headers) if text and i not in headers]
    marks = {
        index: decimals.marks_used(cells)
        for index, cells in enumerate(columns)
        if index not in headers or not headers[index].field.is_text
    }
    problems: dict[str, dict[str, str]] = {}
    for index, header in headers.items():
        name, cells = header.field.name, columns[index]
        batch.headers[name] = layout.headers[index]
        if header.field.is_text:
            texts = {cell: tidy(cell) for cell in set(cells)}
            batch.cells[name] = ["" if texts[c].lower() in _NO_TEXT else texts[c] for c in cells]
        else:
            proven = marks[index] or set().union(*marks.values())
            batch.cells[name], problems[name] = _numbers(cells, header, decimal, proven, sheet)
    for name, by_cell in problems.items():
        for position, cell in enumerate(batch.cells[name] if by_cell else ()):
            if cell in by_cell:
                sheet.findings.append(batch.finding("error", position, name, by_cell[cell]))
                batch.cells[name][position] = ""
    positions = {number: position for position, number in enumerate(layout.row_numbers)}
    for (number, index), fault in sheet.faults.items():
        if number in positions and index in headers:
            name = headers[index].field.name
            sheet.findings.append(batch.finding("error", positions[number], name, fault))
    return batch


def _match_columns(
    sheet: Sheet, layout: Layout, columns: list[tuple[str, ...]], table: Table
) -> dict[int, Header]:
    headers: dict[int, Header] = {}
    symbols = [text.partition("(")[0].strip() for text in layout.headers]
    for index, (text, cells) in enumerate(zip(layout.headers, columns, strict=True)):
        # The thesis tells the demihull's beam from the ship's by case alone.
        demihull = symbols[index] == "b" and "B" in symbols and "demihull_beam_m" in table.fields
        header = match_header("BH" + text[1:] if demihull else text, table)
        if header and text != header.field.name and header.field.name in layout.headers:
            header = None
        if header is None:
            if table.meaning and (text or "".join(cells).strip()):
                known = f'The nearest known name is "{nearest_field(text, table)}".'
                message = f"unknown, so not read. {known}" if text else "has no header; not read."
                sheet.report("warning", message, layout.header_row, text or f"#{index + 1}")
            continue
        field, unit = header.field, header.unit or layout.units[index]
        twin = next((i for i, other in headers.items() if other.field is field), None)
        if twin is not None:
            message = f'means {field.name}, as "{layout.headers[twin]}" does. Rename or remove one.'
            sheet.report("error", message, layout.header_row, text)
        elif field.unit and unit and conversion(unit, field.unit) is None:
            message = f'"{unit}" is no unit of {field.name}. Use one of {units_like(field.unit)}.'
            sheet.report("error", message, layout.header_row, text)
        elif field.name == "price_million" and unit and not unit.lower().startswith("m"):
            message = f'prices are in millions, not "{unit}". Use price_million and price_currency.'
            sheet.report("error", message, layout.header_row, text)
        else:
            named = unit_named(unit) if field.unit else None
            foreign = named.symbol if named and named.symbol != field.unit else ""
            headers[index] = Header(field, foreign)
    return headers


def _numbers(
    cells: tuple[str, ...], header: Header, decimal: str | None, proven: set[str], sheet: Sheet
) -> tuple[list[str], dict[str, str]]:
    """The column in standard writing, and the message for each cell that is ambiguous."""
    mark = decimal or (next(iter(proven)) if len(proven) == 1 else None)
    problems = {}

    def rewritten(cell: str) -> str:
        text = tidy(cell)
        if not text or text.lower() in _NO_NUMBER:
            return ""
        if not _SIMPLE.fullmatch(text):
            # Where commas delimit, or nothing suggests decimal commas, 1.250 is read as it looks.
            presumed = "." if not proven and "," not in text and sheet.delimiter != ";" else None
            try:
                text = decimals.with_point(text, mark or presumed, header.field.kind == "count")
            except decimals.AmbiguousNumberError as error:
                problems[text] = str(error)
                return text
        return with_unit(text)

    def with_unit(text: str) -> str:
        return f"{text} {header.unit}" if header.unit and not has_unit(text) else text

    typed = {cell: rewritten(cell) for cell in {c for c in cells if type(c) is str}}
    return [typed[cell] if type(cell) is str else with_unit(str(cell)) for cell in cells], problems
