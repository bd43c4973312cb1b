"""Where a vessel's values come from and which fits it enters; or which rows a model rests on."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ferryfit.clean.corrections.row_locations import MergedBatch, MergedRow
from ferryfit.errors import UsageError
from ferryfit.fit.inputs.fast_ferry_filter import too_slow
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import PROVENANCE, TABLES
from ferryfit.report.summaries.row_use import ModelRows, by_reason, row_use, trial_points
from ferryfit.report.terminal.model_audit import unused_text
from ferryfit.report.terminal.page_width import filled, items, labelled, narrow_table
from ferryfit.report.terminal.tables import number, paragraphs
from ferryfit.text import counted, listed, suggestion

# What one screen has room for.
_FEW_ROWS, _FEW_REASONS = 25, 5


def explain(run: Refit, subject: str) -> dict[str, Any]:
    """Trace a vessel's values to their sources, or list the rows of a model.

    Parameters
    ----------
    run
        The refit.
    subject
        A model's name, or a vessel's code or name.

    Returns
    -------
    What `ferryfit explain --json` prints. A model's explanation has the key `model`.

    Raises
    ------
    UsageError
        If the subject is neither a vessel nor a model.
    """
    if subject in run.results:
        return _model(run.results[subject], row_use(run).models[subject])
    vessels = run.data.tables["vessels"]
    for column in ("code", "name"):
        for row, text in enumerate(vessels[column]):
            if text and text.casefold() == subject.casefold():
                return _vessel(run, vessels.iloc[row])
    known = [*run.results, *vessels["code"], *vessels["name"].dropna()]
    raise UsageError(f'"{subject}" is no vessel and no model. {suggestion(subject, known)}')


def explanation_text(found: dict[str, Any], everything: bool = False) -> str:
    """The result of `explain` as text that fits the terminal.

    Long lists are cut short, unless `everything` is true.
    """
    return _model_text(found, everything) if "model" in found else _vessel_text(found, everything)


def _model_text(found: dict[str, Any], everything: bool) -> str:
    rows = [[v if isinstance(v, str) else number(v, 6) for v in r.values()] for r in found["rows"]]
    shown = rows if everything else rows[:_FEW_ROWS]
    if found["status"] == "refit":
        heading = f"It is fitted to {counted(len(rows), 'row')}."
    else:
        heading = f"It has {counted(len(rows), 'row')} that could be fitted."
    if everything:
        unused = [f"{label}: {why}" for label, why in found["unused"].items()]
    else:
        unused = [unused_text(group) for group in by_reason(found["unused"])]
    is_cut = not everything and (len(shown) < len(rows) or len(unused) < found["unused_rows"])
    return paragraphs(
        filled(f"{found['title']} ({found['model']}). {found['reason']}"),
        f"{heading}\n{narrow_table(list(found['rows'][0]), shown, 0)}" if rows else "",
        items("Stored but not used", unused, None if everything else _FEW_REASONS),
        filled(f"`ferryfit explain {found['model']} --all` lists every row.") if is_cut else "",
    )


def _vessel_text(found: dict[str, Any], everything: bool) -> str:
    values = [
        (
            name,
            number(v["value"], 6) if isinstance(v["value"], float) else v["value"],
            v["origin"],
            _remark(v),
        )
        for name, v in found["values"].items()
    ]
    models_by_reason: dict[str, list[str]] = {}
    # A reason that was stated for this ship matters more than a value that it lacks.
    for name, why in (found["excluded_from"] | found["not_used_by"]).items():
        models_by_reason.setdefault(why, []).append(name)
    unused = [f"{listed(names, len(names))}: {why}" for why, names in models_by_reason.items()]
    is_cut = not everything and len(unused) > _FEW_REASONS
    return paragraphs(
        f"{found['code']}\n{labelled(found['provenance'].items())}",
        narrow_table(("field", "value", "origin", ""), values, 3),
        filled(_used_by(found), later="    "),
        items("Not used by", unused, None if everything else _FEW_REASONS),
        filled(f"`ferryfit explain {found['code']} --all` gives every reason.") if is_cut else "",
    )


def _used_by(found: dict[str, Any]) -> str:
    text = f"Used by: {', '.join(found['used_by']) or 'no fit'}."
    if why := found.get("too_slow"):
        text += (
            f" It is too slow: {why}. Check its speed, or change the fast_ferry limits in "
            "fits/models/."
        )
    return text


def _remark(value: dict[str, Any]) -> str:
    evidence = value["evidence"]
    if evidence and value["origin"] == "replaced":
        evidence = f"the new value is from {evidence}"
    parts = [f'printed "{value["printed"]}"' if value["printed"] else "", evidence]
    parts.append(f"doubtful: {value['doubt']}" if value["doubt"] else "")
    return "; ".join(part for part in parts if part)


def _model(result: Result, use: ModelRows) -> dict[str, Any]:
    rows = result.rows
    columns = {
        "code": rows.labels,
        "design": rows.designs,
        "evidence": rows.evidence,
        **rows.inputs,
    }
    columns[result.spec.response] = rows.response
    by_row = zip(*(values.tolist() for values in columns.values()), strict=True)
    return {
        "model": result.name,
        "status": result.status,
        "reason": result.reason,
        "rows": [dict(zip(columns, row, strict=True)) for row in by_row],
        "excluded": result.selection.excluded,
        "incomplete_rows": result.selection.incomplete,
        "title": result.spec.title,
        "unused_rows": len(use.unused),
        "unused": use.unused,
    }


def _vessel(run: Refit, vessel: pd.Series) -> dict[str, Any]:
    code = vessel["code"]
    batch, index = _source_row(run.data.merged["vessels"].batches, code)
    provenance = {name: vessel[name] for name in PROVENANCE if vessel.get(name)}
    if isinstance(batch, MergedBatch) and batch.merged[index].amended:
        # The clean row credits the latest change, but that is the source of its own cells only.
        provenance["source"] = _first_source(run, batch.merged[index])
    provenance["file"] = f"{batch.file}, row {batch.row_numbers[index]}"
    use, keys = row_use(run).models, [code, *trial_points(run, [code])]
    return {
        "code": code,
        "provenance": provenance,
        "values": _values(run, vessel, batch, index),
        "enters": [name for name, result in run.results.items() if code in set(result.rows.labels)],
        "too_slow": too_slow(run.data.trusted["vessels"], run.declared).get(code),
        "excluded_from": {
            name: result.selection.excluded[code]
            for name, result in run.results.items()
            if code in result.selection.excluded
        },
        "used_by": [name for name, rows in use.items() if not rows.used.isdisjoint(keys)],
        "not_used_by": {
            name: rows.unused[key]
            for name, rows in use.items()
            for key in reversed(keys)
            if key in rows.unused and rows.used.isdisjoint(keys)
        },
    }


def _first_source(run: Refit, row: MergedRow) -> str:
    """The source of a ship before any of its cells were replaced."""
    credit = run.data.raw.credit_for(row.base.batch.file)
    return row.base.cell("source") or (credit.source if credit else row.base.batch.file)


def _source_row(batches: Iterable[Batch], code: str) -> tuple[Batch, int]:
    """The row that counts for a code: the last that replaces others, or else the last of all."""
    rows = [
        (batch, index)
        for batch in batches
        for index, each in enumerate(batch.column("code"))
        if each == code
    ]
    replacing = [(batch, index) for batch, index in rows if batch.cell(index, "replaces")]
    return (replacing or rows)[-1]


def _values(run: Refit, vessel: pd.Series, batch: Batch, index: int) -> dict[str, dict[str, Any]]:
    """Each known value of the vessel, with where it comes from."""
    code, origins = vessel["code"], run.data.tables["origins"]
    own = origins[(origins["table"] == "vessels") & (origins["key"] == code)]
    records = {record["field"]: record for record in own.to_dict("records")}
    values = {}
    for name in TABLES["vessels"].fields:
        if name in PROVENANCE or name == "code" or pd.isna(vessel[name]):
            continue
        value, printed = vessel[name], batch.cell(index, name)
        if isinstance(batch, MergedBatch) and name in batch.merged[index].amended:
            printed = batch.merged[index].base.cell(name)
        record = records.get(name, {"origin": "printed" if printed else "derived"})
        values[name] = {
            "value": value if isinstance(value, str) else float(value),
            "origin": record["origin"],
            "printed": _printed_if_different(printed, value, record["origin"]),
            "evidence": record.get("evidence"),
            "doubt": run.data.doubts.get(code, {}).get(name),
        }
    return values


def _printed_if_different(printed: str, value: object, origin: str) -> str | None:
    """The cell as printed, or None if it is empty or only repeats the value."""
    is_plain = printed == value or printed.replace(".", "").isdigit()
    return None if origin == "printed" and is_plain else printed or None
