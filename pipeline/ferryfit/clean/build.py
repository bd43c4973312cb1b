"""Raw batches in, clean tables out, with every finding and the origin of every value."""

from dataclasses import asdict, dataclass, field, fields

import numpy as np
import pandas as pd

from ferryfit.clean._ship_references import REFERENCES, with_own_ships
from ferryfit.clean.checks.duplicates import same_ships
from ferryfit.clean.corrections.ledger import Applied, Correction, apply_ledger, parse_ledger
from ferryfit.clean.corrections.merge_rows import Merged, merge
from ferryfit.clean.corrections.stale_ratios import drop_stale_ratios
from ferryfit.clean.derived.columns import Tables, derive
from ferryfit.clean.derived.families import families
from ferryfit.clean.derived.prices import unconverted
from ferryfit.clean.table_frame import TableFrame, frame_of, gather, with_codes
from ferryfit.clean.tank_runs import run_findings, with_run_keys
from ferryfit.clean.trials import (
    ShipIndex,
    faulty_files,
    left_out,
    with_points_of_ships,
    with_trial_keys,
)
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import TABLES, Table
from ferryfit.ingest.findings import Finding, errors_in
from ferryfit.ingest.raw import RawData, table_of
from ferryfit.workspace import bundled

# Other tables look values up in these, so they are cleaned first.
_LOOKED_UP = ("us_cpi", "exchange_rates", "npl_models", "ferry_series_hulls")
_ORIGIN_COLUMNS = ("table", "key", "field", "origin", "printed", "evidence")
_BOOKKEEPING = ["key", "shipped", "superseded", "replaces", "amends", "added_for"]

DoubtfulCells = dict[tuple[int, str], str]
"""Why a value is kept out of the fits, by row position and field."""


@dataclass
class CleanData:
    """The clean tables, with the findings and corrections that arose in making them."""

    raw: RawData
    tables: dict[str, pd.DataFrame]
    """Every value, with `origins` and `corrections`: what `data_clean/` holds."""
    trusted: dict[str, pd.DataFrame]
    """Without the doubtful values: what the current fits see."""
    shipped: dict[str, pd.DataFrame]
    """The same, but only the publications' own rows: what the reproductions see."""
    doubts: dict[str, dict[str, str]]
    """Why a value is doubtful, by row key and field."""
    corrections: list[Correction]
    findings: list[Finding]
    merged: dict[str, Merged] = field(default_factory=dict)
    """Each table's rows as text, amended but not yet corrected by the ledger."""


def build(raw: RawData) -> CleanData:
    """Make the clean tables: merge amendments, apply the ledger, derive values and validate.

    Parameters
    ----------
    raw
        The raw tables and the ledger, as read from `data_raw/`.

    Returns
    -------
    The tables, in the units that their column names give. Invalid data raise no exception: look for
    errors in `findings` before fitting. Nothing is written to disk.
    """
    ledger, findings = parse_ledger(raw.ledger)
    data = CleanData(raw, {}, {}, {}, {}, list(ledger.values()), [*raw.findings, *findings])
    origins = []
    for name in dict.fromkeys((*_LOOKED_UP, *TABLES)):
        own = {number: entry for number, entry in ledger.items() if entry.table == name}
        origins.append(_clean_table(TABLES[name], raw.batches[name], own, data))
        if faulty := _own_faulty_files(TABLES[name], data):
            origins[-1] = _without_files(faulty, TABLES[name], own, data)
    for tables in (data.tables, data.trusted):
        tables["trials"] = with_points_of_ships(tables["trials"], data.trusted["vessels"])
    data.tables = {name: data.tables[name] for name in TABLES}
    data.tables["origins"] = frame_of(
        {name: np.concatenate([part[name] for part in origins]) for name in _ORIGIN_COLUMNS}
    )
    data.tables["corrections"] = pd.DataFrame(
        map(asdict, data.corrections), columns=[f.name for f in fields(Correction)], dtype=object
    )
    data.findings.sort(key=lambda finding: (finding.file, finding.sheet or "", finding.row or 0))
    return data


def _clean_table(
    table: Table, batches: list[Batch], ledger: dict[int, Correction], data: CleanData
) -> dict[str, np.ndarray]:
    """Add the table to `data`, and return the origins of its values."""
    # Whoever only receives clean tables need not wait for pandera to load.
    from ferryfit.clean.checks.validation import ValidationResult, validate
    from ferryfit.clean.checks.weight_reports import check_weight_reports

    merged = data.merged[table.name] = merge(_with_whole_keys(table, batches, data))
    batches, applied, stale = apply_ledger(merged.batches, ledger)
    frame = gather(table, batches, data.raw)
    findings = list(frame.unreadable)
    doubtful_cells = {(row, c.column): c.evidence for row, c in applied if c.kind == "doubt"}
    recovered = []
    if table.name == "vessels":
        findings += _assign_families(frame)
        recovered = drop_stale_ratios(frame, doubtful_cells, data.trusted)

    findings += [
        frame.finding(
            "note",
            row,
            name,
            f"the ledger marks it as doubtful, which keeps it out of the fits: {why}.",
        )
        for (row, name), why in doubtful_cells.items()
    ]
    rows = derive(table.name, frame.printed, data.trusted)
    trusted = _without_doubtful(doubtful_cells, frame, data.trusted) if doubtful_cells else rows
    validation = validate(frame, trusted, data.trusted) if len(rows) else ValidationResult()
    if table.name == "vessels":
        check_weight_reports(frame, trusted, validation)
    if validation.doubts:
        doubtful_cells |= validation.doubts
        trusted = _without_doubtful(doubtful_cells, frame, data.trusted)
    findings += validation.findings
    if "price_million" in rows:
        findings += [
            frame.finding("note", row, name, why)
            for row, name, why in unconverted(rows, data.trusted)
        ]
    if table.name == "tank_runs":
        findings += run_findings(frame)
    if table.name == "vessels" and not errors_in(findings):
        findings += same_ships(frame, rows)
    data.findings += [*merged.findings, *stale, *frame.still_true(findings)]

    _store(frame, rows, trusted, doubtful_cells, data)
    return _origins(frame, rows, applied, recovered)


def _with_whole_keys(table: Table, batches: list[Batch], data: CleanData) -> list[Batch]:
    """The batches with the parts of their keys filled in that a file may leave out."""
    if table.name in REFERENCES:
        batches, lost = with_own_ships(batches, data.raw.batches["vessels"])
        data.findings += lost
    if table.name == "vessels":
        batches = [with_codes(batch) for batch in batches]
    if table.name == "tank_runs":
        batches = [with_run_keys(batch) for batch in batches]
    if table.name == "trials" and batches:
        batches, unknown = with_trial_keys(batches, ShipIndex(data.tables["vessels"]))
        data.findings += unknown
    return batches


def _own_faulty_files(table: Table, data: CleanData) -> set[str]:
    """Those of the table's `faulty_files` that did not come with ferryfit."""
    return {
        file
        for file in faulty_files(data.findings)
        if table_of(file) is table
        and not (data.raw.credit_for(file) and (bundled().root / file).is_file())
    }


def _without_files(
    faulty: set[str], table: Table, ledger: dict[int, Correction], data: CleanData
) -> dict[str, np.ndarray]:
    """Clean the table again without these files. Each gets one warning, of its first error."""
    first = {error.file: error for error in reversed(errors_in(data.findings))}
    data.findings = [finding for finding in data.findings if finding.file not in faulty]
    data.findings += [left_out(first[file]) for file in faulty]
    sound = [batch for batch in data.raw.batches[table.name] if batch.file not in faulty]
    origins = _clean_table(table, sound, ledger, data)
    data.findings = list(dict.fromkeys(data.findings))
    return origins


def _assign_families(frame: TableFrame) -> list[Finding]:
    """Fill the vessels' family column, and return the findings about it."""
    names, findings = [], []
    for batch in frame.batches:
        batch_names, batch_findings = families(batch)
        names += batch_names
        findings += batch_findings
    frame.printed["family"] = pd.Series(names, dtype=object)
    return findings


def _without_doubtful(
    doubtful_cells: DoubtfulCells, frame: TableFrame, tables: Tables
) -> pd.DataFrame:
    """The rows with neither the doubtful values nor anything that was derived from them."""

    def blanked(rows: pd.DataFrame) -> pd.DataFrame:
        columns = {name: values.to_numpy(copy=True) for name, values in rows.items()}
        for row, name in doubtful_cells:
            if name not in ("family", *frame.table.key):
                columns[name][row] = None
        return frame_of(columns)

    return blanked(derive(frame.table.name, blanked(frame.printed), tables))


def _store(
    frame: TableFrame,
    rows: pd.DataFrame,
    trusted: pd.DataFrame,
    doubtful_cells: DoubtfulCells,
    data: CleanData,
) -> None:
    name, keys = frame.table.name, rows["key"].to_numpy()
    current, shipped = ~rows["superseded"].to_numpy(), rows["shipped"].to_numpy()
    doubtful = np.full(len(rows), None, object)
    reasons = {row: reason for (row, _), reason in doubtful_cells.items()}
    if doubtful_cells:
        lost = rows.notna().to_numpy() & trusted.isna().to_numpy()
        for row in np.flatnonzero(lost.any(axis=1) & current).tolist():
            names = list(rows.columns[lost[row]])
            doubtful[row] = " ".join(names)
            why = {name: doubtful_cells.get((row, name), reasons[row]) for name in names}
            data.doubts.setdefault(keys[row], {}).update(why)

    def part(values: pd.DataFrame, wanted: np.ndarray) -> pd.DataFrame:
        kept = values.drop(columns=_BOOKKEEPING)
        kept["doubtful"] = pd.Series(doubtful, dtype=object)
        return kept if wanted.all() else kept[wanted].reset_index(drop=True)

    data.tables[name] = part(rows, current)
    data.trusted[name] = part(trusted, current) if doubtful_cells else data.tables[name]
    same = np.array_equal(current, shipped)
    data.shipped[name] = data.trusted[name] if same else part(trusted, shipped)


def _origins(
    frame: TableFrame, rows: pd.DataFrame, applied: list[Applied], recovered: list[tuple[int, str]]
) -> dict[str, np.ndarray]:
    """One record for each value that is not simply as printed."""
    names = [name for name in frame.table.fields if name != "design"]
    derived = np.zeros((len(rows), len(names)), bool)
    if rows is not frame.printed:
        derived |= rows[names].notna().to_numpy() & frame.printed[names].isna().to_numpy()
    for row, name in recovered:
        derived[row, names.index(name)] = True
    row_of, field_of = np.nonzero(derived)
    others: list[tuple[int, str, str, str, str | None]] = [
        (row, name, "chosen", frame.cell(row, name), None) for row, name in frame.chosen
    ]
    others += [
        (row, name, "replaced", place.cell(name), f"{place.cell('source')} ({place})".strip())
        for row in frame.bases
        for name, place in frame.amended(row).items()
    ]
    # A ratio that an amendment made untrue is derived anew, whatever the ledger made of it.
    others += [
        (row, c.column, "corrected", c.expected, c.evidence)
        for row, c in applied
        if c.kind != "doubt" and not (row in frame.bases and _is_dropped(frame, row, c.column))
    ]
    records = np.full((len(row_of) + len(others), 5), None, object)
    records[: len(row_of), 0] = row_of
    records[: len(row_of), 1] = np.array(names, object)[field_of]
    records[: len(row_of), 2] = "derived"
    records[len(row_of) :] = np.array(others, object).reshape(-1, 5)
    index = records[:, 0].astype(int)
    order = np.argsort(index, kind="stable")
    order = order[~rows["superseded"].to_numpy()[index[order]]]
    table = np.full(len(order), frame.table.name, object)
    columns = (table, rows["key"].to_numpy()[index[order]], *records[order, 1:].T)
    return dict(zip(_ORIGIN_COLUMNS, columns, strict=True))


def _is_dropped(frame: TableFrame, row: int, name: str) -> bool:
    return bool(frame.cell(row, name)) and pd.isna(frame.printed.at[row, name])
