"""Make the table of regressions from a refit's results."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Inputs
from ferryfit.fit.diagnostics._publications import PUBLICATIONS, RegressionRow
from ferryfit.fit.diagnostics.findings import is_an_average, trust
from ferryfit.fit.result import Result
from ferryfit.fit.terms import equation_text, symbols_for
from ferryfit.ingest.dictionary import describe
from ferryfit.text import in_sentence


def regression_rows(results: Mapping[str, Result]) -> list[RegressionRow]:
    """A row for every model: the published regressions in their order, and then the others."""
    rows = {}
    for topic in PUBLICATIONS["topics"]:
        heading, apart = f"{topic['title']}, from {topic['source']}", topic.get("apart", False)
        for name, entry in topic["rows"].items():
            if name in results and topic["source"] in _citation(results[name]):
                rows[name] = _row(results[name], heading, apart, entry | {"topic": topic["title"]})
    others = [
        _row(result, _kind(result), True, {"topic": _kind(result)})
        for name, result in sorted(results.items())
        if name not in rows
    ]
    others.sort(key=lambda row: row["topic"])
    return sorted([*others, *rows.values()], key=lambda row: row["apart"])


def _citation(result: Result) -> str:
    return result.spec.published.citation if result.spec.published else result.spec.citation


def _is_assumed(result: Result) -> bool:
    return bool(result.spec.published and result.spec.published.assumed)


def _kind(result: Result) -> str:
    if _is_assumed(result):
        return "Assumptions"
    if result.spec.calibrates or result.spec.from_trials:
        return "Calibration factors"
    return "Defaults" if is_an_average(result) else "Further equations"


def _row(result: Result, topic: str, apart: bool, entry: dict[str, Any]) -> RegressionRow:
    spec, is_refit = result.spec, result.status == "refit"
    stated = [spec.published.r2, *(g.r2 for g in spec.published.groups)] if spec.published else []
    quality = result.released.record["quality"] if result.released and is_refit else {}
    symbols = symbols_for([spec.response, *spec.inputs])
    words = [entry["topic"], entry.get("words", ""), spec.title, symbols[spec.response]]
    return {
        "id": result.name,
        "topic": topic,
        "apart": apart,
        "number": entry.get("number", ""),
        "predicts": entry.get("predicts", spec.title),
        "symbol": entry.get("symbol", symbols[spec.response]),
        "variables": {symbols[name]: _meaning(name) for name in spec.inputs},
        "status": result.status,
        "assumed": _is_assumed(result),
        "trust": trust(result),
        "published": right_side(result.published, inputs_to_round_at(result)),
        "published_r2": [r2 for r2 in stated if r2],
        "published_r2_on_current_rows": result.published_score().r2,
        "refit": right_side(result.released, result.rows.inputs) if is_refit else None,
        "r2": quality.get("r2"),
        "q2": quality.get("q2"),
        "change": _change(result) if is_refit else None,
        "designs": result.rows.design_count,
        "lacks": "" if is_refit else _lacks(result),
        "words": " ".join(filter(None, words)),
    }


def inputs_to_round_at(result: Result) -> Inputs | None:
    """None for a published equation, which keeps its printed digits. An assumed one is rounded."""
    return dict.fromkeys(result.spec.inputs, np.ones(1)) if _is_assumed(result) else None


def _meaning(name: str) -> str:
    field = describe(name)
    words = PUBLICATIONS["meanings"].get(name) or in_sentence(field.meaning)
    return f"{words} ({field.unit})" if field.unit else words


def right_side(model: Model | None, inputs: Inputs | None) -> str | None:
    """A model's equation as text, with the digits that `inputs` need. Groups are only counted."""
    if model is None:
        return None
    symbols = symbols_for(model.inputs)
    if not model.axes:
        return equation_text(model.equations[0], inputs, symbols)
    axes = [symbols.pop(axis["name"]) for axis in model.axes]
    kind = "power laws" if model.record["form"] == "power" else "polynomials"
    variables = " and ".join(symbols.values())
    return f"{len(model.equations)} {kind} in {variables}, by {' and '.join(axes)}"


def _change(result: Result) -> float | None:
    if result.published is None or result.released is None:
        return None
    new, old = (each.evaluate(result.rows.inputs) for each in (result.released, result.published))
    with np.errstate(all="ignore"):
        change = float(np.median(np.abs(new / old - 1)))
    return change if np.isfinite(change) else None


def _lacks(result: Result) -> str:
    if result.obstacle not in ("rows", "circular"):
        return f"A refit is not good enough: {result.failed_gates[0]}."
    has, needed = result.rows.design_count, result.spec.fewest_designs
    count = f" It has {has} of the {needed} designs that a refit needs." if 0 < has < needed else ""
    return f"It needs {result.spec.needs}.{count}"
