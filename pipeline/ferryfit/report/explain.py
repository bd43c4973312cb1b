"""Where a vessel's values come from and which fits it enters; or which rows a model rests on."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ferryfit.errors import UsageError
from ferryfit.fit.inputs.fast_ferry_filter import too_slow
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import PROVENANCE, TABLES
from ferryfit.report.terminal.tables import bullets, number, paragraphs, table
from ferryfit.text import counted, suggestion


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
        return _model(run.results[subject])
    vessels = run.data.tables["vessels"]
    for column in ("code", "name"):
        for row, text in enumerate(vessels[column]):
            if text and text.casefold() == subject.casefold():
                return _vessel(run, vessels.iloc[row])
    known = [*run.results, *vessels["code"], *vessels["name"].dropna()]
    raise UsageError(f'"{subject}" is no vessel and no model. {suggestion(subject, known)}')


def explanation_text(found: dict[str, Any]) -> str:
    """The result of `explain` as text for the terminal."""
    if "model" in found:
        rows = [
            [v if isinstance(v, str) else number(v, 6) for v in row.values()]
            for row in found["rows"]
        ]
        incomplete = found["incomplete_rows"]
        return paragraphs(
            f"{found['model']}: {counted(len(rows), 'row')}, {found['status']}. {found['reason']}",
            table(list(found["rows"][0]), rows) if rows else "",
            bullets("Excluded", (f"{code}: {why}" for code, why in found["excluded"].items())),
            f"{incomplete:,} more lack a value that it needs." if incomplete else "",
        )
    values = [
        (
            name,
            number(v["value"], 6) if isinstance(v["value"], float) else v["value"],
            v["origin"],
            _remark(v),
        )
        for name, v in found["values"].items()
    ]
    return paragraphs(
        f"{found['code']}\n" + table(("", ""), found["provenance"].items(), "  "),
        table(("field", "value", "origin", ""), values),
        _enters(found),
        bullets(
            "Excluded from", (f"{name}: {why}" for name, why in found["excluded_from"].items())
        ),
    )


def _enters(found: dict[str, Any]) -> str:
    text = f"Enters: {', '.join(found['enters']) or 'no fit'}"
    if why := found.get("too_slow"):
        text += (
            f". It is too slow: {why}. Check its speed, or change the fast_ferry limits in "
            "fits/models/."
        )
    return text


def _remark(value: dict[str, Any]) -> str:
    parts = [f'printed "{value["printed"]}"' if value["printed"] else "", value["evidence"]]
    parts.append(f"doubtful: {value['doubt']}" if value["doubt"] else "")
    return "; ".join(part for part in parts if part)


def _model(result: Result) -> dict[str, Any]:
    rows = result.rows
    columns = {
        "code": rows.labels,
        "design": rows.designs,
        "evidence": rows.evidence,
        **rows.inputs,
    }
    columns[result.spec.response] = rows.response
    listed = zip(*(values.tolist() for values in columns.values()), strict=True)
    return {
        "model": result.name,
        "status": result.status,
        "reason": result.reason,
        "rows": [dict(zip(columns, row, strict=True)) for row in listed],
        "excluded": result.selection.excluded,
        "incomplete_rows": result.selection.incomplete,
    }


def _vessel(run: Refit, vessel: pd.Series) -> dict[str, Any]:
    code = vessel["code"]
    batch, index = _source_row(run.data.merged["vessels"].batches, code)
    provenance = {name: vessel[name] for name in PROVENANCE if vessel.get(name)}
    provenance["file"] = f"{batch.file}, row {batch.row_numbers[index]}"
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
    }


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
