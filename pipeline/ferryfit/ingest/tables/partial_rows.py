"""Find rows that describe only a part of a ship, such as its second engine, and not a new ship."""

from collections.abc import Sequence
from operator import itemgetter

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.files.sheet import NO_TEXT, Sheet, is_empty_mark
from ferryfit.ingest.findings import Finding, Level, TransposedFinding
from ferryfit.ingest.tables.detect import Layout

_NAME_FIELDS = ("code", "name", "model")
_DITTO_MARKS = {
    '"',
    "''",
    "“",
    "”",
    "„",
    "〃",
    '-"-',
    ",,",
    "do.",
    "ditto",
    "dito",
    "idem",
    "cont.",
    "Cont.",
    "(cont.)",
    "contd.",
    "cont'd",
    "continued",
    "(continued)",
}
_OF_A_WHOLE_SHIP = {"code", "loa_m", "lwl_m", "lpp_m", "beam_m", "passengers", "service_speed_kn"}
_NO_NAMES = {"", " ", *NO_TEXT, *_DITTO_MARKS}


def continuation_rows(batch: Batch, sheet: Sheet, layout: Layout) -> list[Finding]:
    """A finding for each row that has no name, and far fewer cells than the row above it.

    Unread columns count too. Where the row above has no name either, the first column takes the
    place of the name.
    """
    headers = {batch.headers[name] for name in _NAME_FIELDS if name in batch.headers}
    columns = [index for index, header in enumerate(layout.headers) if header in headers]
    rows = _as_typed(sheet, layout) if columns and sheet.merged else layout.rows
    if any(_NO_NAMES.isdisjoint(map(itemgetter(column), rows)) for column in columns):
        return []
    findings, above = [], 0
    line_name = (TransposedFinding if batch.turned else Finding).line_name
    for index, row in enumerate(rows):
        if _continues(row, rows[above], columns):
            message = (
                "has few values and no name of its own, so it seems to continue "
                f"{line_name(batch.row_numbers[above])}. "
                "Move its values there (two engines as 2 x 1160), or give it a name."
            )
            findings.append(batch.finding(_level(batch), index, None, message))
        else:
            above = index
    return findings


def _continues(row: list[str], above: list[str], name_columns: list[int]) -> bool:
    if _filled([row[column] for column in name_columns]):
        return False
    names_above = _filled([above[column] for column in name_columns])
    if not names_above and _filled(row[:1]) >= _filled(above[:1]):
        return False
    # A code and a name count as one cell, so that a complete ship may do without both.
    return _filled(row) < 2 / 3 * (_filled(above) - max(names_above - 1, 0))


def _as_typed(sheet: Sheet, layout: Layout) -> list[list[str]]:
    """The rows without the values that they take from a merged cell above."""
    copied = {
        (row + 1, left - layout.first_column)
        for (top, left), (bottom, _) in sheet.merged
        for row in range(top + 1, min(bottom + 1, len(sheet.rows)))
    }
    return [
        ["" if (number, column) in copied else cell for column, cell in enumerate(row)]
        for number, row in zip(layout.row_numbers, layout.rows, strict=True)
    ]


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
    return _named_parts(named) + [
        Finding(_level(batch), message, batch.file, batch.sheet)
        for batch in batches
        if len(batch)
        and all(batch.sheet != other.sheet for other in named)
        and 2 * len(batch.headers) <= len(fullest.headers)
    ]


def _named_parts(named: Sequence[Batch]) -> list[Finding]:
    """A finding for each sheet of other names than the ships', with no size, load or speed."""
    ships = [batch for batch in named if _OF_A_WHOLE_SHIP & batch.headers.keys()]
    if not ships or ships[0].table.name != "vessels":
        return []
    names = {name for batch in ships for name in batch.column("name")}
    message = (
        "has no length, load or speed, so its rows seem to be parts, such as engines, and not "
        f'ships. Give --sheet "{ships[0].sheet}" to read only that sheet.'
    )
    return [
        Finding(_level(batch), message, batch.file, batch.sheet)
        for batch in named
        if len(batch)
        and all(batch.sheet != other.sheet for other in ships)
        and names.isdisjoint(batch.column("name"))
    ]


def _level(batch: Batch) -> Level:
    # A workspace must go on opening, and options may supply what a brief leaves out.
    return "warning" if batch.stored or not batch.table.key else "error"


def _filled(cells: Sequence[str]) -> int:
    texts = (cell.strip() for cell in cells)
    return sum(not is_empty_mark(text) and text not in _DITTO_MARKS for text in texts)
