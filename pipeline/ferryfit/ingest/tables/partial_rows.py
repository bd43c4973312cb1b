"""Find rows that describe only a part of a ship, such as its second engine, and not a new ship."""

from collections.abc import Sequence

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.files.sheet import is_empty_mark
from ferryfit.ingest.findings import Finding, Level, TransposedFinding

_NAME_FIELDS = ("code", "name", "model")
_DITTO_MARKS = {'"', "''", "“", "”", "„", "〃", '-"-', ",,", "do.", "ditto", "dito", "idem"}


def continuation_rows(batch: Batch, rows: Sequence[list[str]]) -> list[Finding]:
    """A finding for each row that has no name, and far fewer cells than the row above it.

    `rows` are the batch's rows as they stand on the sheet, unread columns included. Where the row
    above has no name either, the first column takes the place of the name.
    """
    columns = [batch.cells[name] for name in _NAME_FIELDS if name in batch.cells]
    if any(all(column) and _DITTO_MARKS.isdisjoint(column) for column in columns):
        return []
    findings, above = [], 0
    line_name = (TransposedFinding if batch.turned else Finding).line_name
    for index, row in enumerate(rows):
        names, names_above = (_filled([column[i] for column in columns]) for i in (index, above))
        lacks_start = not names and (names_above or _filled(row[:1]) < _filled(rows[above][:1]))
        # A code and a name count as one cell, so that a complete ship may do without both.
        if lacks_start and 3 * _filled(row) < 2 * (_filled(rows[above]) - max(names_above - 1, 0)):
            message = (
                "has no name and few values, so it seems to continue "
                f"{line_name(batch.row_numbers[above])}. "
                "Move its values there (two engines as 2 x 1160), or give it a name of its own."
            )
            findings.append(batch.finding(_level(batch), index, None, message))
        else:
            above = index
    return findings


def lists_of_parts(batches: Sequence[Batch]) -> list[Finding]:
    """A finding for each sheet with no names and few fields, beside a sheet of named ships."""
    named = [batch for batch in batches if any(name in batch.cells for name in _NAME_FIELDS)]
    fullest = max(named, key=lambda batch: len(batch.headers), default=None)
    if fullest is None:
        return []
    message = (
        "has no names and few known columns, so its rows seem to be parts, such as engines. "
        f'Give --sheet "{fullest.sheet}" to read only that sheet, or add a column of names.'
    )
    return [
        Finding(_level(batch), message, batch.file, batch.sheet)
        for batch in batches
        if len(batch)
        and all(batch.sheet != other.sheet for other in named)
        and 2 * len(batch.headers) <= len(fullest.headers)
    ]


def _level(batch: Batch) -> Level:
    # A workspace must go on opening, and options may supply what a brief leaves out.
    return "warning" if batch.stored or not batch.table.key else "error"


def _filled(cells: Sequence[str]) -> int:
    texts = (cell.strip() for cell in cells)
    return sum(not is_empty_mark(text) and text not in _DITTO_MARKS for text in texts)
