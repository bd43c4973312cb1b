"""The ledger: raw files stay as printed, and `corrections.csv` says what to read instead."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import TABLES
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
    table: str
    key: str
    column: str
    expected: str
    value: str
    kind: str
    evidence: str


class Applied(NamedTuple):
    row: int
    """Counted through all the table's batches."""
    correction: Correction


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
        else:
            corrections[number] = entry
    return corrections, findings


def apply_ledger(
    batches: list[Batch], corrections: dict[int, Correction]
) -> tuple[list[Batch], list[Applied], list[Finding]]:
    """Corrected copies of one table's batches. An entry that no longer fits is an error."""
    if not corrections:
        return batches, [], []
    copies = [replace(b, cells={n: list(c) for n, c in b.cells.items()}) for b in batches]
    places: dict[str, list[tuple[Batch, int, int]]] = {e.key: [] for e in corrections.values()}
    start = 0
    for batch in copies:
        keys = batch.keys()
        for index, key in enumerate(keys):
            if key in places:
                places[key].append((batch, index, start + index))
        start += len(batch)
    applied, findings = [], []
    for number, entry in corrections.items():
        field = TABLES[entry.table].fields[entry.column]
        found = [batch.cell(index, entry.column) for batch, index, _ in places[entry.key]]
        fits = [key_text(cell, field) == key_text(entry.expected, field) for cell in found]
        for (batch, index, row), is_expected in zip(places[entry.key], fits, strict=True):
            if is_expected:
                applied.append(Applied(row, entry))
                if entry.kind != "doubt":
                    batch.set_cell(index, entry.column, entry.value)
        if not any(fits):
            now = f'"{found[0]}" is there now' if found else f"{entry.table} has no such row"
            message = (
                f'stale correction: it expects "{entry.expected}" in {entry.column}, but {now}. '
                "Update or delete the entry."
            )
            findings.append(
                Finding(
                    "error", message, LEDGER, None, number, entry.key, "expected", entry.expected
                )
            )
    return copies, applied, findings


def _fault(entry: Correction) -> tuple[str, str] | None:
    if entry.table not in TABLES:
        return "table", f'"{entry.table}" is no table. {suggestion(entry.table, TABLES)}'
    fields = TABLES[entry.table].fields
    if entry.column not in fields:
        return "column", f'"{entry.column}" is no column. {suggestion(entry.column, fields)}'
    if entry.kind not in KINDS:
        return "kind", f'"{entry.kind}" is no kind of correction. {suggestion(entry.kind, KINDS)}'
    if not entry.evidence:
        return "evidence", "is empty. Say what shows that the correction is right."
    return None
