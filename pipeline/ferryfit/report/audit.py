"""The audit as plain data. The terminal, `--json` and the report all show this one object."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.calibrate import calibrate
from ferryfit.clean.derived.families import HULL_FORMS
from ferryfit.coefficients.equation import Equation, Inputs
from ferryfit.fit.diagnostics.findings import TRUST_LEVELS, trust
from ferryfit.fit.diagnostics.paired_comparison import PairedComparison
from ferryfit.fit.diagnostics.reproduction import verdict_for
from ferryfit.fit.refit import Refit
from ferryfit.fit.regression import Regression, score
from ferryfit.fit.result import Place, Result, place_name
from ferryfit.fit.terms import equation_text, symbols_for, term_text
from ferryfit.release.backtest_gate import backtest
from ferryfit.release.design_changes import design_changes
from ferryfit.report.summaries.attention import attention
from ferryfit.report.summaries.measure_next import priorities
from ferryfit.report.summaries.since_latest import since_latest
from ferryfit.report.summaries.topics import topic

MOST_LISTED = 200
COVERAGE = (
    "loa_m", "lwl_m", "beam_m", "draught_m", "passengers", "cars", "service_speed_kn",
    "installed_power_kw", "passenger_area_m2", "vehicle_area_m2", "price_1999_musd",
)  # fmt: skip


def audit(run: Refit) -> dict[str, Any]:
    """Models come worst first."""
    run = calibrate(run)
    candidate, data = run.candidate(), run.data
    ranked, sensitivities = priorities(run, candidate)
    tested = backtest(run)
    models = {
        name: model_audit(result) | {"sensitivity": sensitivities.get(name)}
        for name, result in run.results.items()
    }
    return {
        "inputs_sha256": run.fingerprint,
        "models": dict(sorted(models.items(), key=lambda item: _rank(item[1]))),
        "ratios": {
            name: ratio.record() | {"published": list(ratio.printed), "finding": ratio.remark}
            for name, ratio in run.ratios.items()
        },
        "designs": design_changes(run.published(), candidate),
        "since_latest": since_latest(run, candidate),
        "measure_next": ranked,
        "attention": list(attention(run, sensitivities, tested)),
        "backtest": tested,
        "coverage": _coverage(data.trusted["vessels"]),
        "tables": {name: len(data.tables[name]) for name in data.trusted},
        "warnings": [str(f) for f in data.findings if f.level == "warning"][:MOST_LISTED],
        "corrections": [asdict(correction) for correction in data.corrections],
        "misprints": _misprints(run),
        "sources": {
            name: {key: str(entry.get(key, "")) for key in ("cite", "title", "remark")}
            for name, entry in data.raw.sources.items()
        },
    }


def model_audit(result: Result) -> dict[str, Any]:
    """The top-level figures describe the released equation; a failed fit is under `attempt`."""
    spec, released, rows = result.spec, result.released, result.rows
    on_rows = result.published_score()
    entry: dict[str, Any] = {
        "title": spec.title,
        "topic": topic(spec),
        "status": result.status,
        "estimator": result.estimator,
        "estimators": list(spec.estimators),
        "reason": result.reason,
        "obstacle": result.obstacle,
        "trust": trust(result),
        "evidence": released.record["evidence"] if released else "none",
        "citation": released.record["citation"] if released else spec.citation,
        "response": spec.response,
        "form": spec.form,
        "rows": len(rows),
        "designs": rows.design_count,
        "designs_needed": min(map(spec.min_designs_for, spec.estimators), default=spec.min_designs),
        "range": dict(released.range) if released else {},
    }
    if spec.axes:
        entry |= _pooled(result)
        places = sorted(
            {*result.fits, *(tuple(at.values()) for at in (released.places if released else ()))}
        )
        entry["groups"] = {place_name(spec, place): _group(result, place) for place in places}
    else:
        entry |= _equation_audit(result, ())
    if spec.published:
        scored = {
            "r2_on_current_rows": on_rows.r2,
            "mean_error": on_rows.mean_error,
            "median_error": on_rows.median_error,
        }
        entry["published"] |= {"citation": spec.published.citation, **scored}
        against = result.against_published()
        entry["published"]["against_refit"] = _comparison(against) if against else None
    entry["reproduction"] |= {
        "verdict": result.reproduction.verdict,
        "excluded": dict(list(result.reproduction.selection.excluded.items())[:MOST_LISTED]),
    }
    return entry | {
        "findings": [remark.text for remark in sorted(result.remarks, key=_by_weight)],
        "excluded": dict(list(result.selection.excluded.items())[:MOST_LISTED]),
        "incomplete_rows": result.selection.incomplete,
    }


def regression_audit(fit: Regression, symbols: dict[str, str] | None = None) -> dict[str, Any]:
    held_out = score(fit.rows.response, fit.held_out)
    factor = fit.estimate.factor
    return {
        "estimator": fit.estimator,
        "rivals": {name: _comparison(each) for name, each in fit.against_rivals().items()},
        "factor": factor._asdict() if factor else None,
        "rows": len(fit.rows),
        **_equation(fit.equation, fit.rows.inputs, symbols),
        "std_errors": fit.estimate.std_errors,
        "intervals": fit.estimate.intervals,
        "r2": score(fit.rows.response, fit.fitted).r2,
        **fit.other_r2(),
        "q2": held_out.r2,
        "mean_error": held_out.mean_error,
        "median_error": held_out.median_error,
        "influence": _influence(fit),
    }


def _comparison(comparison: PairedComparison) -> dict[str, Any] | None:
    """None if either side could not predict every design."""
    if not math.isfinite(comparison.gain):
        return None
    return {
        "designs": comparison.designs,
        "error": comparison.error,
        "rival_error": comparison.rival_error,
        "gain": comparison.gain,
        "gain_interval": list(comparison.interval),
    }


def _equation_audit(result: Result, place: Place) -> dict[str, Any]:
    symbols, printed = symbols_for(result.spec.inputs), result.printed.get(place)
    fit = result.fits.get(place)
    fitted = regression_audit(fit, symbols) if fit else None
    if fitted and result.status == "refit" and place not in result.failed_groups:
        entry = fitted
    else:
        on_rows = result.published_score() if not place else score(np.empty(0), np.empty(0))
        entry = _equation(printed, None, symbols) | on_rows._asdict()
        entry |= {"estimator": None, "q2": None, "attempt": fitted}
    published, stated = result.spec.published, None
    if published:
        stated = next((g.r2 for g in published.groups if tuple(g.at) == place), published.r2)
    again, gap = result.reproduction.fits.get(place), result.reproduction.gaps.get(place)
    return entry | {
        "published": _equation(printed, None, symbols) | {"r2": stated},
        "reproduction": {
            "rows": len(again.rows) if again else 0,
            **_equation(
                again.equation if again else None, again.rows.inputs if again else None, symbols
            ),
            "r2": score(again.rows.response, again.fitted).r2 if again else None,
            **(again.other_r2() if again else {}),
            "gap": gap,
            "verdict": "no-data" if gap is None else verdict_for(gap),
        },
    }


def _group(result: Result, place: Place) -> dict[str, Any]:
    fit, failure = result.fits.get(place), result.failed_groups.get(place)
    refitted = result.status == "refit" and fit is not None and failure is None
    about: dict[str, Any] = {
        "at": dict(zip(result.spec.axes, place, strict=True)),
        "status": "refit" if refitted else "carried" if place in result.printed else "withheld",
        "reason": failure or (result.reason if fit else "There are no observations."),
        "rows": len(fit.rows) if fit else 0,
        "findings": [],
    }
    return about | _equation_audit(result, place)


def _pooled(result: Result) -> dict[str, Any]:
    """A grouped model's figures over all its groups."""
    quality = result.released.record["quality"] if result.released else {}
    count = len(result.released.equations) if result.released else 0
    kind = "power laws" if result.spec.form == "power" else "polynomials"
    fits = result.reproduction.fits.values()
    pooled = [
        np.concatenate([np.empty(0), *parts])
        for parts in ([f.rows.response for f in fits], [f.fitted for f in fits])
    ]
    return {
        "equation": f"{count} {kind} by {' and '.join(symbols_for(result.spec.axes).values())}",
        "coefficients": None,
        **{key: quality.get(key) for key in ("r2", "q2", "mean_error", "median_error")},
        "published": {
            "equation": f"{len(result.printed)} {kind}",
            "coefficients": None,
            "r2": None,
        },
        "reproduction": {
            "rows": len(pooled[0]),
            "equation": f"{len(fits)} {kind}",
            "coefficients": None,
            "r2": score(pooled[0], pooled[1]).r2,
            "gap": max(result.reproduction.gaps.values(), default=None),
        },
    }


def _equation(
    equation: Equation | None, inputs: Inputs | None, symbols: dict[str, str] | None
) -> dict[str, Any]:
    if equation is None:
        return dict.fromkeys(("equation", "terms", "coefficients"))
    return {
        "equation": equation_text(equation, inputs, symbols),
        "terms": [term_text(term) for term in equation.terms],
        "coefficients": list(equation.coefficients),
    }


def _influence(fit: Regression) -> list[dict[str, Any]]:
    """Row by row, the most influential first."""
    estimate = fit.estimate
    order = np.argsort(-np.nan_to_num(estimate.cooks_distance, nan=np.inf), kind="stable")[
        :MOST_LISTED
    ]
    columns = {
        "observed": fit.rows.response,
        "fitted": fit.fitted,
        "held_out": fit.held_out,
        "leverage": estimate.leverage,
        "cooks_distance": estimate.cooks_distance,
    }
    if estimate.robust_weights is not None:
        columns["robust_weight"] = estimate.robust_weights
    numbers = np.column_stack(list(columns.values()))[order].tolist()
    return [
        {"code": code}
        | {name: x if math.isfinite(x) else None for name, x in zip(columns, row, strict=True)}
        for code, row in zip(fit.rows.labels[order], numbers, strict=True)
    ]


def _by_weight(remark: Any) -> int:
    return ("fault", "caution", "note").index(remark.weight)


def _rank(entry: dict[str, Any]) -> tuple[int, float]:
    return TRUST_LEVELS.index(entry["trust"]), -(entry["median_error"] or 0)


def _coverage(vessels: pd.DataFrame) -> dict[str, dict[str, int]]:
    """How many vessels of each family have each value."""
    known, families = vessels[list(COVERAGE)].notna().to_numpy(), vessels["family"].to_numpy()
    return {
        family: {"vessels": int(own.sum())}
        | dict(zip(COVERAGE, known[own].sum(axis=0).tolist(), strict=True))
        for family in HULL_FORMS
        if (own := families == family).any()
    }


def _misprints(run: Refit) -> list[dict[str, str]]:
    """Those listed in `misprints.csv`, and those that the ledger corrects in a table."""
    raw = run.data.raw
    found = list(raw.misprints)
    for entry in run.data.corrections:
        if entry.kind == "misprint":
            credits = [raw.credit_for(batch.file) for batch in raw.batches[entry.table]]
            source = next((credit.source for credit in credits if credit), "")
            place = f"{entry.table}, {entry.key}, {entry.column}"
            found.append(
                {
                    "source": source,
                    "place": place,
                    "printed": entry.expected,
                    "reading": entry.value,
                    "evidence": entry.evidence,
                }
            )
    cites = {name: entry["cite"] for name, entry in raw.sources.items()}
    found.sort(key=lambda misprint: misprint["source"])
    return [
        misprint | {"source": cites.get(misprint["source"], misprint["source"])}
        for misprint in found
    ]
