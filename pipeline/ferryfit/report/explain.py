"""Where a vessel's values come from and which fits it enters; or which rows a model rests on."""

from typing import Any

import pandas as pd

from ferryfit.errors import UsageError
from ferryfit.fit.inputs.fast_ferry_filter import too_slow
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.ingest.dictionary import PROVENANCE, TABLES
from ferryfit.report.terminal.tables import bullets, number, paragraphs, table
from ferryfit.text import counted, suggestion


def explain(run: Refit, subject: str) -> dict[str, Any]:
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
    if "model" in found:
        rows = [
            [v if isinstance(v, str) else number(v, 6) for v in row.values()]
            for row in found["rows"]
        ]
        return paragraphs(
            f"{found['model']}: {counted(len(rows), 'row')}, {found['status']}. {found['reason']}",
            table(list(found["rows"][0]), rows) if rows else "",
            bullets("Excluded", (f"{code}: {why}" for code, why in found["excluded"].items())),
            f"{found['incomplete_rows']:,} more lack a value that it needs."
            * bool(found["incomplete_rows"]),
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
    code, origins = vessel["code"], run.data.tables["origins"]
    own = origins[(origins["table"] == "vessels") & (origins["key"] == code)]
    records = {record["field"]: record for record in own.to_dict("records")}
    batches = run.data.merged["vessels"].batches
    # Of several rows with the code, one that replaces the others counts, and then the last.
    batch, index = max(
        reversed(
            [(b, i) for b in batches for i, each in enumerate(b.column("code")) if each == code]
        ),
        key=lambda place: bool(place[0].cell(place[1], "replaces")),
    )
    values = {}
    for name in TABLES["vessels"].fields:
        if name not in PROVENANCE and name != "code" and not pd.isna(vessel[name]):
            printed = batch.cell(index, name)
            record = records.get(name, {"origin": "printed" if printed else "derived"})
            plain = record["origin"] == "printed" and (
                printed == vessel[name] or printed.replace(".", "").isdigit()
            )
            values[name] = {
                "value": vessel[name] if isinstance(vessel[name], str) else float(vessel[name]),
                "origin": record["origin"],
                "printed": None if plain else printed or None,
                "evidence": record.get("evidence"),
                "doubt": run.data.doubts.get(code, {}).get(name),
            }
    provenance = {name: vessel[name] for name in PROVENANCE if vessel.get(name)}
    provenance["file"] = f"{batch.file}, row {batch.row_numbers[index]}"
    return {
        "code": code,
        "provenance": provenance,
        "values": values,
        "enters": [name for name, result in run.results.items() if code in set(result.rows.labels)],
        "too_slow": too_slow(run.data.trusted["vessels"], run.declared).get(code),
        "excluded_from": {
            n: r.selection.excluded[code]
            for n, r in run.results.items()
            if code in r.selection.excluded
        },
    }
