"""Which stored rows the release rests on, and why each of the others is only stored."""

from collections import ChainMap, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ferryfit.clean.db.database import names_in
from ferryfit.fit._reasons import Reason
from ferryfit.fit.inputs.fast_ferry_filter import fast_ferries, too_slow
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.fit.terms import in_words
from ferryfit.ingest.dictionary import TABLES
from ferryfit.report.model_records import TableUse, UnusedRows
from ferryfit.report.summaries.measure_next import CALIBRATION_FIELDS

MOST_NAMED = 12
"""The audit names this many of the rows that share a reason."""
NO_VALUE = "it has no value for"
"""How the reason begins for a row that lacks a value."""

# These convert prices to 1999 dollars, before any model sees them.
_PRICE_TABLES = ("us_cpi", "exchange_rates")


class ModelRows(NamedTuple):
    """The rows that one model is offered, by their labels. A stored row's label is its key."""

    used: set[str]
    """Those that the released equation was fitted to."""
    unused: dict[str, str]
    """The reason for each of the others."""


class RowUse(NamedTuple):
    """What becomes of every stored row."""

    models: dict[str, ModelRows]
    """By the model's id."""
    stored_only: dict[str, dict[str, str]]
    """For each table: the reason for each row that nothing in the release rests on, by its key."""
    tables: dict[str, TableUse]
    """The same in short, for the audit."""


def row_use(run: Refit) -> RowUse:
    """Account for every stored row of a refit.

    Parameters
    ----------
    run
        The refit, with its calibration factors if it has any.

    Returns
    -------
    The used and unused rows of each model, and the rows of each table that no model uses.
    """
    keys = {name: row_keys(name, rows) for name, rows in run.data.trusted.items() if name in TABLES}
    slow = too_slow(run.data.trusted["vessels"], run.declared)
    fast = fast_ferries(run.data.trusted["vessels"], run.declared)
    models = {name: rows_of(result) for name, result in run.results.items()}
    readers = defaultdict(list)
    for name, result in run.results.items():
        for table in _tables_read(result):
            readers[table].append(name)
        if result.spec.calibrates:
            _add_other_ships(models[name], result, fast)
    stored_only, looked_up = {}, _looked_up(run)
    for table, own in keys.items():
        reading = {name: models[name] for name in readers[table]}
        found = {} if table in looked_up else _stored_only(table, own, reading, run)
        if table == "vessels":
            found = _without_ships_in_ratios(found, run)
            found |= {code: f"it is too slow: {why}" for code, why in slow.items()}
        stored_only[table] = found
    tables: dict[str, TableUse] = {
        table: {"rows": len(keys[table]), "unused_rows": len(found), "reasons": by_reason(found)}
        for table, found in stored_only.items()
        if found
    }
    return RowUse(models, stored_only, tables)


def rows_of(result: Result) -> ModelRows:
    """Sort the rows that a model's own query gives into the used and the unused."""
    if result.spec.sample:
        # A surrogate's points are computed, and not stored.
        return ModelRows(set(), {})
    unused: dict[str, str] = {}
    for name, labels in reversed(result.gaps.items()):
        unused |= dict.fromkeys(labels, _lacking(name))
    excluded = result.selection.excluded
    if result.runs is None:
        offered = result.rows.labels.tolist()
    else:
        # SQL writes a Froude number of 1 as 1.0, and a key does not.
        offered = [label.removesuffix(".0") for label in result.runs if label not in excluded]
        excluded = {label.removesuffix(".0"): why for label, why in excluded.items()}
    return _with_status(result, offered, unused | excluded)


def _lacking(*columns: str) -> Reason:
    return Reason(f"{NO_VALUE} {' or '.join(map(in_words, columns))}", lacks=columns)


def _with_status(result: Result, offered: list[str], unused: dict[str, str]) -> ModelRows:
    """The rows that were offered to a fit are used only if that fit is released."""
    if result.status != "refit":
        gate = result.failed_gates[0]
        why: str = Reason(f"the model is not refitted, because {gate}", gate=gate)
        return ModelRows(set(), dict.fromkeys(offered, why) | unused)
    failed: dict[str, str] = {}
    if result.failed_groups and result.runs is None:
        for place, rows in result.rows.by_group(result.spec.axes).items():
            if place in result.failed_groups:
                why = f"its group is not refitted, because {result.failed_groups[place]}"
                failed |= dict.fromkeys(result.rows.labels[rows], why)
    used = set(offered) - set(failed)
    return ModelRows(used, {k: why for k, why in (unused | failed).items() if k not in used})


def trial_points(run: Refit, codes: Collection[str]) -> list[str]:
    """The keys of these ships' points in the table of sea trials."""
    trials = run.data.trusted["trials"]
    return row_keys("trials", trials[trials["vessel"].isin(codes)])


def by_reason(unused: Mapping[str, str]) -> list[UnusedRows]:
    """Group unused rows by their reason, the commonest first."""
    groups = defaultdict(list)
    for label, why in unused.items():
        groups[why].append(label)
    return [
        {"reason": why, "count": len(labels), "rows": labels[:MOST_NAMED]}
        for why, labels in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]


def row_keys(table: str, rows: pd.DataFrame) -> list[str]:
    """Each row's key, as `add` and the ledger write it."""
    parts = []
    for name in TABLES[table].key:
        values = rows[name].tolist()
        texts = {v: f"{v:.10g}" if isinstance(v, float) else v or "" for v in set(values)}
        parts.append([texts[value] for value in values])
    return [" ".join(part).strip() for part in zip(*parts, strict=True)]


def _tables_read(result: Result) -> set[str]:
    spec = result.spec
    names = names_in(spec.rows or "")
    names |= {"vessels"} if spec.weight_reports else set()
    names |= {"tank_runs"} if spec.on_grid else set()
    names |= {"trials"} if spec.from_trials else set()
    return names & set(TABLES)


def _looked_up(run: Refit) -> set[str]:
    """The tables that serve as a whole: price indices, published coefficients and tested ranges."""
    names = set(_PRICE_TABLES)
    for spec in run.declared.models.values():
        names |= names_in(f"{spec.region or ''} {(spec.published and spec.published.table) or ''}")
        names |= {spec.sample.formula} if spec.sample else set()
    return names


def _add_other_ships(rows: ModelRows, factor: Result, ships: pd.DataFrame) -> None:
    """A factor's rows are designs of real ships, so its result does not list those without one."""
    reasons = np.full(len(ships), "the engine makes no design to compare with it", object)
    brief = ("service_speed_kn", "max_speed_kn"), ("passengers",)
    for names in (*brief, CALIBRATION_FIELDS[str(factor.spec.calibrates)]):
        is_lacking = np.isnan([ships[name].to_numpy(float) for name in names]).all(axis=0)
        reasons[is_lacking] = np.array([_lacking(*names)], object)
    for code, why in zip(ships["code"].tolist(), reasons.tolist(), strict=True):
        if code not in rows.used:
            rows.unused.setdefault(code, why)


def _stored_only(
    table: str, keys: list[str], readers: dict[str, ModelRows], run: Refit
) -> dict[str, str]:
    """The rows of a table that none of its readers uses.

    A row that every query drops is also added to the unused rows of the table's readers.
    """
    if not readers:
        return dict.fromkeys(keys, "no model reads this table")
    stored = set(keys)
    traced = {n: r for n, r in readers.items() if not stored.isdisjoint([*r.used, *r.unused])}
    # A query that only joins this table, or labels its rows in its own way, hides which it uses.
    is_hidden = (rows.used for name, rows in readers.items() if name not in traced)
    if table not in ("vessels", "tank_runs", "trials") and any(is_hidden):
        return {}
    used = set().union(*(rows.used for rows in traced.values()))
    unused = [key for key in keys if key not in used]
    if table == "vessels":
        why = "it lacks a value that each model needs, or is of a kind that none is for"
        return dict.fromkeys(unused, why)
    reasons = ChainMap(*(rows.unused for rows in traced.values()))
    dropped = {key: _why_dropped(readers, run) for key in unused if key not in reasons}
    for name in traced or readers:
        readers[name].unused.update(dropped)
    return {key: dropped.get(key) or reasons[key] for key in unused}


def _why_dropped(readers: Iterable[str], run: Refit) -> str:
    files = {run.declared.files.get(name) for name in readers} - {None}
    return f"no query in {files.pop() if len(files) == 1 else 'fits/models/'} selects it"


def _without_ships_in_ratios(found: dict[str, str], run: Refit) -> dict[str, str]:
    """A ship whose design enters one of the default ratios is used."""
    refitted = [r for r in run.ratios.values() if len(r.values) >= r.spec.min_designs]
    designs = {design for ratio in refitted for design in ratio.designs.tolist()}
    vessels = run.data.trusted["vessels"]
    design_of = dict(zip(vessels["code"].tolist(), vessels["design"].tolist(), strict=True))
    return {code: why for code, why in found.items() if design_of[code] not in designs}
