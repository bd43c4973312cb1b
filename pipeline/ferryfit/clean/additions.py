"""Work out what a user's rows would add to a table, and the raw file that would hold them.

Each addition is a new file, so nothing that is stored is ever rewritten, and deleting the file
takes the addition back.
"""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import pandas as pd

from ferryfit.clean._ship_references import REFERENCES, note_ships
from ferryfit.clean.build import CleanData, build
from ferryfit.clean.checks.duplicates import find_duplicates
from ferryfit.clean.corrections.merge_rows import addition_number
from ferryfit.clean.corrections.row_locations import Place, only
from ferryfit.clean.derived.families import families
from ferryfit.clean.existing_rows import (
    _CODE_CHARACTERS,
    _CODE_LETTERS,
    CellChange,
    StoredRows,
    assign_codes,
)
from ferryfit.clean.tank_runs import with_run_keys
from ferryfit.clean.trials import ShipIndex, with_trial_keys
from ferryfit.engine.hydrodynamics.tank_series import series_key
from ferryfit.ingest.batch import Batch, typed
from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.findings import Finding, errors_in
from ferryfit.ingest.mapping.other_tables import _lacking, how_to_store, table_for_whole
from ferryfit.ingest.mapping.user_options import option
from ferryfit.ingest.reader import Contents
from ferryfit.text import listed, to_csv

_MADE_UP = re.compile(rf"\b(?:[PV][A-Z]|new)-[{_CODE_LETTERS}][{_CODE_CHARACTERS}]{{4}}\b")


@dataclass
class Addition:
    """What adding rows would do: the keys added, replaced and unchanged, and the findings."""

    table: Table
    after: CleanData
    findings: list[Finding]
    batches: list[Batch] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    replaced: dict[str, list[CellChange]] = field(default_factory=dict)
    unchanged: list[str] = field(default_factory=list)

    def file_name(self, stem: str) -> str:
        """The path to store it at. It ends in a hash, so a colleague's other rows get another."""
        stored = self.after.raw.batches[self.table.name]
        files = [batch.file for batch in stored if batch.file.startswith("data_raw/")]
        number = max(map(addition_number, files), default=0) + 1
        digest = hashlib.sha256(self.csv_text().encode()).hexdigest()[:6]
        plain = re.sub(r"[^a-z0-9]+", "_", stem.lower()).strip("_")[:40] or "rows"
        return f"data_raw/{self.table.name}/added_{number:04d}_{plain}_{digest}.csv"

    def labels(self) -> list[str]:
        """The new rows' keys, with their names where they have one."""
        names = {
            k: n for b in self.batches for k, n in zip(b.keys(), b.column("name"), strict=True)
        }
        return [f"{key} ({names[key]})" if names.get(key) else key for key in self.added]

    def _with_names(self, findings: list[Finding]) -> list[Finding]:
        """The findings with each ship's name in place of a code that ferryfit made up."""
        vessels = self.after.tables["vessels"]
        rows = [*zip(vessels["code"], vessels["name"], strict=True)]
        rows += [
            (b.cell(i, "code"), b.cell(i, "name")) for b in self.batches for i in range(len(b))
        ]
        names = dict(rows)

        def named(key: str) -> str:
            return _MADE_UP.sub(lambda code: names.get(code[0]) or code[0], key)

        return [replace(each, key=named(each.key)) if each.key else each for each in findings]

    def csv_text(self) -> str:
        """The content of the raw file that would store the new rows and amendments."""
        rows = [batch.row(index) for batch in self.batches for index in range(len(batch))]
        used = {name for row in rows for name in row}
        names = [name for name in self.table.fields if name in used]
        return to_csv(names, ([row.get(name, "") for name in names] for row in rows))


def plan_addition(
    before: CleanData, incoming: Contents, table: Table, source: str, replacing: bool
) -> Addition:
    """Sort incoming rows into new, replaced and unchanged, and validate them. Nothing is written.

    Parameters
    ----------
    before
        The clean data as they are.
    incoming
        The rows that were read from the user's file.
    table
        The table to add them to.
    source
        The source to credit for rows that name none.
    replacing
        Whether a row may change a stored one. If not, a difference is an error.

    Returns
    -------
    The plan, with its findings and the clean data as they would be afterwards.
    """
    addition, stored = Addition(table, before, list(incoming.findings)), StoredRows(before, table)
    if not any(incoming.batches):
        message = "has no rows under its header. Fill some in."
        addition.findings.append(Finding("error", message, incoming.batches[0].file))
    batches = [only(batch, list(range(len(batch)))) for batch in incoming.batches]
    if lacking := [error for batch in batches for error in _lacking_columns(batch, replacing)]:
        addition.findings += lacking
        batches = []
    elif table.name == "vessels":
        addition.findings += _identify(batches, stored)
    elif table.name == "tank_runs":
        batches = [with_run_keys(batch) for batch in batches]
        _spell_series_as_stored(batches, before.tables["tank_runs"]["series"])
    elif table.name == "trials":
        batches, unknown = with_trial_keys(batches, ShipIndex(before.tables["vessels"]))
        addition.findings += unknown
        for batch in batches:
            _add_draught_to_clearance(batch, before.trusted["vessels"])
    seen: set[str] = set()
    for batch in batches:
        batch.cells.pop("replaces", None)
        batch.cells.pop("amends", None)
        batch.cells.pop("added_for", None)
        keep = []
        for index, key in enumerate(batch.keys()):
            old_key = stored.find(key)
            if old_key is None:
                addition.added.append(key)
                keep.append(index)
                continue
            differences = stored.differences(old_key, batch.row(index))
            if old_key in seen or (differences and not replacing):
                clash = _clash(batch, index, old_key, differences, old_key in seen)
                addition.findings.append(clash)
                continue
            seen.add(old_key)
            if differences:
                addition.replaced[old_key] = differences
                _overwrite(batch, index, stored.amendment(old_key, batch.row(index), differences))
                keep.append(index)
            else:
                addition.unchanged.append(old_key)
        batch.cells["source"] = [given or source for given in batch.column("source")]
        addition.batches.append(only(batch, keep))
    if addition.added or addition.replaced:
        _validate(addition, before)
    for batch in addition.batches if table.name in REFERENCES else ():
        note_ships(batch, before.raw.batches["vessels"])
    _point_to_other_table(addition, incoming.batches)
    addition.findings = addition._with_names(addition.findings)
    return addition


def _point_to_other_table(addition: Addition, batches: list[Batch]) -> None:
    """Name the table that suits rows which are refused, or which would become nameless ships."""
    for batch in batches:
        errors = [f for f in errors_in(addition.findings) if f.sheet == batch.sheet]
        is_nameless = batch.table.name == "vessels" and not {"code", "name"} & batch.headers.keys()
        home = table_for_whole(batch) if errors or is_nameless else None
        if home is None or not (errors or home.table.name == "trials"):
            continue
        message = (
            f"these rows seem to belong in the table {home.table.name} ({home.table.meaning}), "
            f"not in {batch.table.name}. {how_to_store(home, batch.file, batch.sheet)}"
        )
        others = [b.sheet for b in batches if b.sheet and b.sheet != batch.sheet]
        if others:
            message += f" First add the other rows alone, with {option('sheet', others[0])}."
        if not errors:
            message += " If they are ships, give them a column of names."
        # One error shows why the rows do not suit this table. The rest would bury the advice.
        shown = [] if others else errors[:1]
        needless = {f for f in addition.findings if f.sheet == batch.sheet and f not in shown}
        kept = [finding for finding in addition.findings if finding not in needless]
        addition.findings = [Finding("error", message, batch.file, batch.sheet), *kept]


def _lacking_columns(batch: Batch, replacing: bool) -> list[Finding]:
    """One error for all that every row needs, and that the file has no column for."""
    needed = _lacking(batch.table, set(batch.cells))
    if batch.table.name == "vessels":
        is_only_weights = "hull_mass_t" in batch.cells or "lightship_t" in batch.cells
        is_known = batch.cells.keys() & {"code", "name", "loa_m", "lwl_m", "lpp_m"}
        needed = ["name"] if is_only_weights and not is_known else []
    elif replacing:
        needed = [name for name in needed if name in batch.table.key]
    if not needed or not len(batch):
        return []
    fields = batch.table.fields
    wanted = listed((f"{name} ({_in_words(fields[name])})" for name in needed), 20)
    options = " ".join(option("set", f"{name}=...") for name in needed)
    message = (
        f"does not give {wanted}. Add a column, or for a value that all rows share give {options}."
    )
    return [Finding("error", message, batch.file, batch.sheet)]


def _in_words(entry: Field) -> str:
    return entry.meaning[:1].lower() + entry.meaning[1:]


def _add_draught_to_clearance(batch: Batch, vessels: pd.DataFrame) -> None:
    """An echo sounder gives the depth under the keel. A ship of unknown draught adds nothing."""
    clearances = typed(batch).columns.get("keel_clearance_m", ())
    draughts = dict(zip(vessels["code"], vessels["draught_m"].fillna(0), strict=True))
    for index, clearance in enumerate(clearances):
        if clearance > 0 and not batch.cell(index, "water_depth_m"):
            depth = clearance + draughts.get(batch.cell(index, "vessel"), 0)
            batch.set_cell(index, "water_depth_m", f"{depth:.10g}")


def _spell_series_as_stored(batches: list[Batch], stored: Iterable[str]) -> None:
    spellings = {series_key(name): name for name in dict.fromkeys(stored)}
    for batch in batches:
        names = batch.column("series")
        batch.cells["series"] = [spellings.setdefault(series_key(name), name) for name in names]


def _overwrite(batch: Batch, index: int, cells: dict[str, str]) -> None:
    for name in {*batch.cells, *cells}:
        batch.set_cell(index, name, cells.get(name, ""))


def _validate(addition: Addition, before: CleanData) -> None:
    name = addition.table.name
    batches = before.raw.batches | {name: before.raw.batches[name] + addition.batches}
    raw = replace(before.raw, batches=batches)
    addition.after = build(raw)
    duplicates = {}
    if name == "vessels" and not errors_in(addition.findings + addition.after.findings):
        duplicates = _join_designs(addition)
    if duplicates:
        addition.after = build(raw)
    known = set(before.findings)
    for finding in addition.after.findings:
        if finding not in known and not (finding.key in duplicates and finding.column == "design"):
            addition.findings.append(finding)
    addition.findings += duplicates.values()


def _join_designs(addition: Addition) -> dict[str, Finding]:
    """Give each new vessel that looks like an earlier one its design. Returns warnings by code."""
    vessels, added = addition.after.tables["vessels"], set(addition.added)
    new_last = vessels.iloc[vessels["code"].isin(added).to_numpy().argsort(kind="stable")]
    duplicates, warnings = find_duplicates(new_last, added), {}
    for batch in addition.batches:
        for index, code in enumerate(batch.column("code")):
            if code in duplicates and not batch.cell(index, "design"):
                earlier, design = duplicates[code]
                batch.set_cell(index, "design", design)
                message = (
                    f"looks like {earlier} under a new name: its size and capacity are the same. "
                    "The two count as one design. If it is the same ship, remove the row; if it is "
                    "unrelated, give it a design of its own."
                )
                warnings[code] = batch.finding("warning", index, None, message)
    return warnings


def _identify(batches: list[Batch], stored: StoredRows) -> list[Finding]:
    """Write down each vessel's code and family: the stored file has no sheets to tell by."""
    inferred = []
    for batch in batches:
        found, findings = families(batch)
        faulty = {finding.row for finding in errors_in(findings)}
        for index, family in enumerate(found):
            if batch.row_numbers[index] not in faulty:
                if not batch.cell(index, "family"):
                    inferred.append(Place(batch, index))
                batch.set_cell(index, "family", family)
    findings = assign_codes(batches, stored)
    for place in inferred:
        if key := stored.find(place.cell("code")):
            # A row that leaves out a stored ship's cars or hull form says nothing of them.
            old, new = stored.clean_value(key, "family"), place.cell("family")
            load = new[0] if place.cell("cars") else old[0]
            hull = new[1:] if place.cell("hull_form") else old[1:]
            place.batch.set_cell(place.position, "family", load + hull)
    return findings


def _clash(
    batch: Batch, index: int, key: str, differences: list[CellChange], again: bool
) -> Finding:
    is_run = "repeat" in batch.table.key
    other_way = (
        "give this run another number in a column `repeat`, or with --set repeat=2"
        if is_run
        else "give this row a code of its own"
    )
    message = (
        f"{key} is repeated in this file. Rename or remove one."
        if again
        else f"{key} is stored already, with other values: {listed(differences, 4)}. "
        f"Give --replace to update it, or {other_way}."
    )
    return batch.finding("error", index, batch.table.key[0], message)
