"""Work out what a user's rows would add to a table, and the raw file that would hold them.

Each addition is a new file, so nothing that is stored is ever rewritten, and deleting the file
takes the addition back.
"""

import re
from dataclasses import dataclass, field, replace

from ferryfit.clean.build import CleanData, build
from ferryfit.clean.families import families
from ferryfit.clean.stored import Difference, StoredRows, assign_codes
from ferryfit.clean.twins import find_twins
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import Finding, errors_in
from ferryfit.ingest.reader import Contents
from ferryfit.text import listed, to_csv


@dataclass
class Addition:
    table: Table
    after: CleanData
    findings: list[Finding]
    batches: list[Batch] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    replaced: dict[str, list[Difference]] = field(default_factory=dict)
    unchanged: list[str] = field(default_factory=list)

    def file_name(self, stem: str) -> str:
        """Numbered, because of two rows that replace the same one the later counts."""
        files = " ".join(batch.file for batch in self.after.raw.batches[self.table.name])
        number = max(map(int, re.findall(r"/added_(\d+)_", files)), default=0) + 1
        plain = re.sub(r"[^a-z0-9]+", "_", stem.lower()).strip("_")[:40] or "rows"
        return f"data_raw/{self.table.name}/added_{number:04d}_{plain}.csv"

    def labels(self) -> list[str]:
        """The new rows' keys, with their names where they have one."""
        names = {
            k: n for b in self.batches for k, n in zip(b.keys(), b.column("name"), strict=True)
        }
        return [f"{key} ({names[key]})" if names.get(key) else key for key in self.added]

    def csv_text(self) -> str:
        rows = [batch.row(index) for batch in self.batches for index in range(len(batch))]
        used = {name for row in rows for name in row}
        names = [name for name in self.table.fields if name in used]
        return to_csv(names, ([row.get(name, "") for name in names] for row in rows))


def plan_addition(
    before: CleanData, incoming: Contents, table: Table, source: str, replacing: bool
) -> Addition:
    """Sort the rows into new, replaced and unchanged, and validate them among the stored ones."""
    addition, stored = Addition(table, before, list(incoming.findings)), StoredRows(before, table)
    if not any(incoming.batches):
        message = "has no rows under its header. Fill some in."
        addition.findings.append(Finding("error", message, incoming.batches[0].file))
    if table.name == "vessels":
        for batch in incoming.batches:
            _take_family_from_sheet(batch)
        assign_codes(incoming.batches, stored)
    seen: set[str] = set()
    for batch in incoming.batches:
        keep = []
        keys = batch.keys()
        for index, key in enumerate(keys):
            old_key = stored.spelling.get(key.casefold())
            differences = stored.differences(old_key, batch.row(index)) if old_key else []
            if old_key is None:
                addition.added.append(key)
            elif old_key in seen or (differences and not replacing):
                addition.findings.append(
                    _clash(batch, index, old_key, differences, old_key in seen)
                )
                continue
            elif differences:
                addition.replaced[old_key] = differences
                for name, text in stored.updated(old_key, batch.row(index), differences).items():
                    batch.set_cell(index, name, text)
            else:
                addition.unchanged.append(old_key)
            seen.add(old_key or "")
            if old_key is None or differences:
                batch.set_cell(index, "source", batch.cell(index, "source") or source)
                batch.set_cell(index, "replaces", "yes" if old_key else "")
                keep.append(index)
        cells = {name: [column[index] for index in keep] for name, column in batch.cells.items()}
        numbers = [batch.row_numbers[index] for index in keep]
        addition.batches.append(replace(batch, cells=cells, row_numbers=numbers))
    if addition.added or addition.replaced:
        _validate(addition, before)
    return addition


def _validate(addition: Addition, before: CleanData) -> None:
    name = addition.table.name
    batches = before.raw.batches | {name: before.raw.batches[name] + addition.batches}
    raw = replace(before.raw, batches=batches)
    addition.after = build(raw)
    known = set(before.findings)
    addition.findings += [finding for finding in addition.after.findings if finding not in known]
    if name != "vessels" or errors_in(addition.findings):
        return
    twins = find_twins(addition.after.tables[name], set(addition.added))
    for batch in addition.batches:
        for index, code in enumerate(batch.column("code")):
            if code in twins and not batch.cell(index, "design"):
                twin, design = twins[code]
                batch.set_cell(index, "design", design)
                message = (
                    f"looks like {twin} under a new name: its size and capacity are the same. The "
                    "two count as one design. If it is the same ship, remove the row; if it is "
                    "unrelated, give it a design of its own."
                )
                addition.findings.append(batch.finding("warning", index, None, message))
    if twins:
        addition.after = build(raw)


def _take_family_from_sheet(batch: Batch) -> None:
    """The stored file has no sheets, so a family that only a sheet's name gave is written down."""
    found, findings = families(batch)
    faulty = {finding.row for finding in errors_in(findings)}
    for index, family in enumerate(found):
        if batch.row_numbers[index] not in faulty:
            batch.set_cell(index, "family", family)


def _clash(
    batch: Batch, index: int, key: str, differences: list[Difference], again: bool
) -> Finding:
    message = (
        f"{key} is repeated in this file. Rename or remove one."
        if again
        else f"{key} is stored already, with other values: {listed(differences, 4)}. "
        "Give --replace to update it, or give this row a code of its own."
    )
    return batch.finding("error", index, batch.table.key[0], message)
