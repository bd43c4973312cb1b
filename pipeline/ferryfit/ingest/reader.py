"""The one reader: any table that a user gives, or edits in `data_raw/`, comes in here.

A file becomes sheets of text (`files`), and the tables on them are found (`tables`). Their columns
are matched to fields (`mapping`) and their cells are read (`values`). The result is a batch of rows
for each table.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.files.delimited import STRAY_QUOTE
from ferryfit.ingest.files.detect import read_sheets
from ferryfit.ingest.files.sheet import (
    Sheet,
    cell_text,
    may_have_conflict,
    refuse_merge_conflict,
    tidy,
)
from ferryfit.ingest.files.size_limits import check_extent
from ferryfit.ingest.findings import DataError, Finding, unreadable
from ferryfit.ingest.mapping.by_name import match_header
from ferryfit.ingest.mapping.user_options import Naming
from ferryfit.ingest.tables.detect import find_tables
from ferryfit.ingest.tables.partial_rows import lists_of_parts
from ferryfit.ingest.tables.to_batch import Batcher
from ferryfit.text import listed, suggestion

GUIDE_SHEET = "How to fill in"


class ReadOptions(NamedTuple):
    """The user's answers to what a file leaves open, as given on the command line."""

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
    """The batches of rows that a file holds, and the findings from reading it."""

    batches: list[Batch]
    findings: list[Finding]


def read_table(
    path: Path, table: Table, options: ReadOptions | None = None, label: str | None = None
) -> Contents:
    """Read a table from a CSV, JSON, HTML or workbook file.

    Parameters
    ----------
    path
        The file. Its format is recognised from its content, not its ending.
    table
        The fields to look for, such as `TABLES["vessels"]` from the field dictionary.
    options
        The decimal mark, encoding, sheet and column names, where the file leaves them open.
    label
        The file's name in findings. The default is the path.

    Returns
    -------
    One batch for each place where the file holds the table, and the findings. Errors in single
    rows or cells are among the findings, and are not raised.

    Raises
    ------
    DataError
        If the file cannot be read, or holds no such table.
    """
    options, file = options or ReadOptions(), label or str(path)
    naming = _naming(table, options)
    try:
        sheets = read_sheets(path, file, naming.is_header, options.encoding)
        return _read(_chosen(sheets, file, options.sheet), file, naming, options)
    except MemoryError:
        raise unreadable(file, "is too large for this computer's memory. Split it.") from None


def read_rows(
    label: str,
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    table: Table,
    options: ReadOptions | None = None,
) -> Contents:
    """Read a table that is already in memory, by the same rules as a file.

    Parameters
    ----------
    label
        The table's name in findings.
    header
        The column names, which count as row 1.
    rows
        Cells are numbers, text or dates. None and NaN are empty, as are pandas' NA and NaT.
    table, options
        As for `read_table`.

    Returns
    -------
    The batches and findings, as from `read_table`.
    """
    options = options or ReadOptions()
    grid = [[str(name) for name in header], *([cell_text(cell) for cell in row] for row in rows)]
    check_extent(label, len(grid), len(header))
    sheet = Sheet(label, None, grid, list(range(1, len(grid) + 1)))
    return _read([sheet], label, _naming(table, options), options)


def _naming(table: Table, options: ReadOptions) -> Naming:
    # What a workspace holds must not change when ferryfit learns another word.
    return Naming(table, options.maps, options.sets, by_words=not options.stored)


def _chosen(sheets: list[Sheet], file: str, wanted: str | None) -> list[Sheet]:
    named = {sheet.name: sheet for sheet in sheets if sheet.name}
    if wanted is None or not named:
        return [sheet for sheet in sheets if sheet.name != GUIDE_SHEET]
    if wanted not in named:
        raise unreadable(file, f'has no sheet "{wanted}". {suggestion(wanted, named)}')
    return [named[wanted]]


def _read(sheets: list[Sheet], file: str, naming: Naming, options: ReadOptions) -> Contents:
    batcher, batches = Batcher(naming, options.decimal), []
    # One known word on a cover sheet does not make it the table.
    least = min(len(sheets), len(naming.table.fields), 2)
    may_transpose = len(sheets) == 1 or not options.stored
    for sheet in sheets:
        sheet.stored = options.stored
        # A brief called Mean may well be the mean of the two before it.
        sheet.may_have_totals = naming.table.name != "briefs"
        _check_lines(sheet)
        tables = find_tables(sheet, naming.field, least, may_transpose)
        batches += [batcher.batch(tables.sheet, each, tables.remarks) for each in tables.layouts]
        if not tables.layouts and any(map(any, sheet.rows)):
            sheet.report("note", "has no row of known column names, and was not read.")
    if not batches:
        raise _no_table(sheets, file, naming.table, options.stored)
    findings = [finding for sheet in sheets for finding in sheet.findings]
    if options.stored or not naming.table.key:
        findings = [_lenient(finding, naming) for finding in findings]
    if naming.table.meaning:
        findings += lists_of_parts(batches)
    headers = [text for batch in batches for text in (*batch.unread, *batch.headers.values())]
    for entry in naming.maps.values():
        if entry not in naming.used:
            cure = suggestion(entry.theirs, headers)
            raise unreadable(file, f'has no column "{entry.theirs}" for --map. {cure}')
    return Contents(batches, findings)


def _lenient(finding: Finding, naming: Naming) -> Finding:
    """An error in a column that an older ferryfit left unread becomes a warning."""
    column, table = finding.column, naming.table
    if finding.level != "error" or not column or naming.mapped(column):
        return finding
    header = match_header(column, table, naming.by_words)
    is_later = header and not match_header(column, table.earlier, naming.by_words)
    return replace(finding, level="warning") if is_later else finding


def _check_lines(sheet: Sheet) -> None:
    """Refuse a sheet whose rows are not those that its author wrote."""
    # A file with a conflict may since have passed through a spreadsheet or a DataFrame.
    first_cells = [row[0] if row else "" for row in sheet.rows]
    if may_have_conflict("".join(first_cells)):
        refuse_merge_conflict(sheet.file, first_cells, sheet.row_numbers)
    for number in dict.fromkeys(sheet.stray_quotes):
        if not sheet.stored:
            raise unreadable(sheet.file, STRAY_QUOTE, number)
        sheet.report("warning", STRAY_QUOTE, number)


def _no_table(sheets: list[Sheet], file: str, table: Table, stored: bool) -> DataError:
    first = next((row for sheet in sheets for row in sheet.rows if any(row)), None)
    found = f'begins with "{tidy(listed(first))[:120]}"' if first else "is empty"
    needs = f"It needs a header row with names such as {listed(table.usual, 12)}."
    if first and table.meaning and not stored:
        needs += ' Other names can be given with --map "THEIRS=ours".'
    return unreadable(file, f"{found}. {needs}")
