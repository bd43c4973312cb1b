"""The ledger: raw files stay as printed, and `corrections.csv` says what to read instead."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ferryfit.clean.corrections import excel_damage
from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import TABLES, Field
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.raw import LEDGER
from ferryfit.text import suggestion

KINDS = {
    "scan": "misread in the scan",
    "misprint": "wrong in the publication",
    "choice": "one of several printed values",
    "design": "shares its design with another row",
    "doubt": "kept out of the fits",
}


@dataclass(frozen=True)
class Correction:
    """One entry of the ledger: a cell, its expected text, the value to read, and why."""

    table: str
    key: str
    column: str
    expected: str
    value: str
    kind: str
    evidence: str


class Applied(NamedTuple):
    """A correction, and the row to which it was applied."""

    row: int
    """Counted through all the table's batches."""
    correction: Correction


class _Place(NamedTuple):
    batch: Batch
    position: int
    row: int
    key: str


def parse_ledger(records: dict[int, dict[str, str]]) -> tuple[dict[int, Correction], list[Finding]]:
    """The entries that make sense, by row number, and a finding for each that does not."""
    corrections, findings = {}, []
    for number, record in records.items():
        entry = Correction(**record | {"kind": record["kind"] or "scan"})
        if fault := _fault(entry):
            column, message = fault
            findings.append(
                Finding("error", message, LEDGER, None, number, entry.key, column, record[column])
            )
        elif TABLES[entry.table].fields[entry.column].is_text:
            corrections[number] = entry
        else:
            corrections[number] = replace(entry, value=excel_damage.restored(entry.value))
    if len(records) > 1 and not any(record["kind"] for record in records.values()):
        message = (
            "is missing or empty, so every entry is taken for a misreading of the scan. An entry "
            "that was meant to mark a value as doubtful will erase the value instead. Fill in the "
            f"column with one of {', '.join(KINDS)}."
        )
        findings.append(Finding("warning", message, LEDGER, column="kind"))
    return corrections, findings


def apply_ledger(
    batches: list[Batch], corrections: dict[int, Correction]
) -> tuple[list[Batch], list[Applied], list[Finding]]:
    """Corrected copies of one table's batches. An entry that no longer fits is an error."""
    if not corrections:
        return batches, [], []
    copies = [replace(b, cells={n: list(c) for n, c in b.cells.items()}) for b in batches]
    places = _places(copies, {entry.key for entry in corrections.values()})
    has_lost_points = any(
        excel_damage.lost_its_point(entry.expected, place.batch.cell(place.position, entry.column))
        for entry in corrections.values()
        for place in places[entry.key]
    )
    applied, findings = [], []
    for number, entry in corrections.items():
        field = TABLES[entry.table].fields[entry.column]
        found = [place.batch.cell(place.position, entry.column) for place in places[entry.key]]
        fits = [_is_expected(entry.expected, cell, field) for cell in found]
        for place, cell, is_expected in zip(places[entry.key], found, fits, strict=True):
            if not is_expected:
                continue
            meant = _as_meant(entry, place.key, cell, has_lost_points)
            applied.append(Applied(place.row, meant))
            if entry.kind != "doubt":
                place.batch.set_cell(place.position, entry.column, meant.value)
        if not any(fits):
            findings.append(_stale(number, entry, found))
    if has_lost_points:
        message = (
            "a spreadsheet took its decimal points for marks of thousands, as in 5675 for 5.675. "
            f"They were put back for {copies[0].table.name}, to match the printed values."
        )
        findings.append(Finding("note", message, LEDGER))
    return copies, applied, findings


def _as_meant(entry: Correction, key: str, cell: str, has_lost_points: bool) -> Correction:
    """The entry as it was before a spreadsheet rewrote its key, expected text or value."""
    field = TABLES[entry.table].fields[entry.column]
    meant = replace(entry, key=key)
    if key_text(cell, field) != key_text(entry.expected, field):
        meant = replace(meant, expected=cell)
    if has_lost_points:
        meant = replace(meant, value=excel_damage.with_lost_point(entry.value, cell, field))
    return meant


def _places(batches: list[Batch], wanted: set[str]) -> dict[str, list[_Place]]:
    """The rows that each key names: exactly, or else as a spreadsheet would rewrite theirs."""
    keyed = [(batch, index, key) for batch in batches for index, key in enumerate(batch.keys())]
    places: dict[str, list[_Place]] = {key: [] for key in wanted}
    for row, (batch, index, key) in enumerate(keyed):
        if key in places:
            places[key].append(_Place(batch, index, row, key))
    lost = {excel_damage.plain_key(key): key for key, found in places.items() if not found}
    if not lost:
        return places
    for row, (batch, index, key) in enumerate(keyed):
        if excel_damage.plain_key(key) in lost:
            places[lost[excel_damage.plain_key(key)]].append(_Place(batch, index, row, key))
    return places


def _is_expected(expected: str, cell: str, field: Field) -> bool:
    if key_text(cell, field) == key_text(expected, field):
        return True
    return excel_damage.is_resaved(expected, cell) or excel_damage.lost_its_point(expected, cell)


def _stale(number: int, entry: Correction, found: list[str]) -> Finding:
    now = f'"{found[0]}" is there now' if found else f"{entry.table} has no such row"
    message = (
        f'stale correction: it expects "{entry.expected}" in {entry.column}, but {now}. '
        "Update or delete the entry."
    )
    return Finding("error", message, LEDGER, None, number, entry.key, "expected", entry.expected)


def _fault(entry: Correction) -> tuple[str, str] | None:
    if entry.table not in TABLES:
        return "table", f'"{entry.table}" is not a table. {suggestion(entry.table, TABLES)}'
    fields = TABLES[entry.table].fields
    if entry.column not in fields:
        return (
            "column",
            f'"{entry.column}" is not a column of that table. {suggestion(entry.column, fields)}',
        )
    if entry.kind not in KINDS:
        return (
            "kind",
            f'"{entry.kind}" is not a kind of correction. {suggestion(entry.kind, KINDS)}',
        )
    if not entry.evidence:
        return "evidence", "is empty. Say what shows that the correction is right."
    return None
