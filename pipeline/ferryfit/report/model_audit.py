"""The audit of one model: its released equation, the published one, and their quality."""

import math
from typing import cast

import numpy as np

from ferryfit.coefficients.equation import Equation, Inputs
from ferryfit.engine.hydrodynamics.tank_series import SeriesRecord
from ferryfit.fit.diagnostics._regression_rows import inputs_to_round_at
from ferryfit.fit.diagnostics.findings import trust
from ferryfit.fit.diagnostics.paired_comparison import PairedComparison
from ferryfit.fit.diagnostics.reproduction import verdict_for
from ferryfit.fit.regression import Regression, Score, score
from ferryfit.fit.result import Place, Result, place_name
from ferryfit.fit.tank.records import SeriesFit
from ferryfit.fit.tank.rescaling import RescaledResult
from ferryfit.fit.terms import equation_text, symbols_for, term_text
from ferryfit.report.model_records import (
    Comparison,
    EquationAudit,
    EquationRecord,
    FitAudit,
    GroupAudit,
    ModelAudit,
    OtherR2,
    PublishedAudit,
    ReproductionAudit,
    RowInfluence,
    ScaleFactor,
    SeriesAudit,
    SeriesPrediction,
)
from ferryfit.report.summaries.row_use import ModelRows, by_reason, rows_of
from ferryfit.report.summaries.topics import topic

MOST_LISTED = 200
"""No list in the audit is longer, however large the fleet."""
_GRAVEST_FIRST = ("fault", "caution", "note")


def model_audit(result: Result, rows: ModelRows | None = None) -> ModelAudit:
    """Describe one fitted model as plain data.

    Parameters
    ----------
    result
        One of a refit's `results`.
    rows
        The model's entry in `row_use`. Without it, only the rows of its own query are counted.

    Returns
    -------
    The model's entry in the audit. Its top-level figures describe the released equation. A fit
    that failed its gates is under `attempt`.
    """
    spec, released = result.spec, result.released
    figures = _pooled(result) if spec.axes else _equation_audit(result, (), len(result.rows))
    if spec.published:
        on_rows, against = result.published_score(), result.against_published()
        figures["published"] |= {
            "citation": spec.published.citation,
            "assumed": spec.published.assumed,
            "r2_on_current_rows": on_rows.r2,
            "mean_error": on_rows.mean_error,
            "median_error": on_rows.median_error,
            "against_refit": _comparison(against) if against else None,
        }
    figures["reproduction"]["verdict"] = result.reproduction.verdict
    figures["reproduction"]["excluded"] = _first_rows(result.reproduction.selection.excluded)
    remarks = sorted(result.remarks, key=lambda remark: _GRAVEST_FIRST.index(remark.weight))
    unused = (rows or rows_of(result)).unused
    against_mean = result.against_mean if result.status == "refit" else None
    audit: ModelAudit = {
        "title": spec.title,
        "topic": topic(spec),
        "status": result.status,
        "estimator": figures["estimator"],
        "estimators": list(spec.estimators),
        "reason": result.reason,
        "obstacle": result.obstacle,
        "trust": trust(result),
        "evidence": released.record["evidence"] if released else "none",
        "citation": released.record["citation"] if released else spec.citation,
        "response": spec.response,
        "form": spec.form,
        "rows": figures["rows"],
        "designs": result.rows.design_count,
        "designs_needed": spec.fewest_designs,
        "range": dict(released.range) if released else {},
        # mypy cannot rule out that an unpacked record has further keys.
        **figures,  # type: ignore[typeddict-item]
        "findings": [remark.text for remark in remarks],
        "excluded": _first_rows(result.selection.excluded),
        "incomplete_rows": result.selection.incomplete,
        "unused_rows": len(unused),
        "unused_reasons": by_reason(unused)[:MOST_LISTED],
        "against_mean": _comparison(against_mean) if against_mean else None,
    }
    if result.series and released:
        audit["series"] = _series_audit(result.series, released.record["series"])
    return audit


def _series_audit(series: SeriesFit, about: SeriesRecord) -> SeriesAudit:
    return {
        "name": about["name"],
        "model_length_m": series.model_length_m,
        "covers": about["covers"],
        "families": about.get("families", []),
        "predicts": {
            name: cast(SeriesPrediction, each._asdict()) for name, each in series.predicts.items()
        },
    }


def regression_audit(fit: Regression, symbols: dict[str, str] | None = None) -> FitAudit:
    """Describe one regression as plain data.

    Parameters
    ----------
    fit
        The regression, with its cross-validated predictions.
    symbols
        The symbol to print for each input, by its name.

    Returns
    -------
    The equation, its standard errors, its quality and its most influential rows.
    """
    held_out = score(fit.rows.response, fit.held_out)
    factor = fit.estimate.factor
    return {
        "estimator": fit.estimator,
        "rivals": {name: _comparison(each) for name, each in fit.against_rivals().items()},
        "factor": cast(ScaleFactor, factor._asdict()) if factor else None,
        "rows": len(fit.rows),
        **_equation(fit.equation, fit.rows.inputs, symbols),
        "std_errors": fit.estimate.std_errors,
        "intervals": fit.estimate.intervals,
        "r2": score(fit.rows.response, fit.fitted).r2,
        **cast(OtherR2, fit.other_r2()),
        "q2": held_out.r2,
        "mean_error": held_out.mean_error,
        "median_error": held_out.median_error,
        "influence": _influence(fit),
    }


def _first_rows(reasons: dict[str, str]) -> dict[str, str]:
    return dict(list(reasons.items())[:MOST_LISTED])


def _comparison(comparison: PairedComparison) -> Comparison | None:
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


def _is_refitted(result: Result, place: Place) -> bool:
    return result.status == "refit" and place in result.fits and place not in result.failed_groups


def _equation_audit(result: Result, place: Place, rows: int) -> EquationAudit:
    """Audit the equation of one group. A model without groups has the empty `place`."""
    symbols = symbols_for(result.spec.inputs)
    printed = _equation(result.printed.get(place), inputs_to_round_at(result), symbols)
    published = cast(PublishedAudit, {**printed, "r2": _stated_r2(result, place)})
    fit = result.fits.get(place)
    fitted = regression_audit(fit, symbols) if fit else None
    reproduction = _reproduction(result, place, symbols)
    if fitted and _is_refitted(result, place):
        return cast(EquationAudit, {**fitted, "published": published, "reproduction": reproduction})
    # The published equation is scored for a whole model, and not group by group.
    on_rows = Score() if place else result.published_score()
    return {
        "equation": printed["equation"],
        "terms": printed["terms"],
        "coefficients": printed["coefficients"],
        "rows": rows,
        "r2": on_rows.r2,
        "mean_error": on_rows.mean_error,
        "median_error": on_rows.median_error,
        "estimator": None,
        "q2": None,
        "attempt": fitted,
        "published": published,
        "reproduction": reproduction,
    }


def _stated_r2(result: Result, place: Place) -> float | None:
    """The R² that the publication gives for the group, or else for the whole model."""
    published = result.spec.published
    if not published:
        return None
    return next((group.r2 for group in published.groups if tuple(group.at) == place), published.r2)


def _reproduction(result: Result, place: Place, symbols: dict[str, str]) -> ReproductionAudit:
    fit, gap = result.reproduction.fits.get(place), result.reproduction.gaps.get(place)
    if fit is None:
        figures = {"rows": 0, **_equation(None, None, symbols), "r2": None}
    else:
        figures = {
            "rows": len(fit.rows),
            **_equation(fit.equation, fit.rows.inputs, symbols),
            "r2": score(fit.rows.response, fit.fitted).r2,
            **fit.other_r2(),
        }
    verdict = "no-data" if gap is None else verdict_for(gap)
    return cast(ReproductionAudit, {**figures, "gap": gap, "verdict": verdict})


def _groups(result: Result) -> dict[str, GroupAudit]:
    """Audit every group that was fitted or is released."""
    places = set(result.fits)
    if result.released:
        places |= {tuple(at.values()) for at in result.released.places}
    group = _rescaled_group if isinstance(result, RescaledResult) else _group
    return {place_name(result.spec, place): group(result, place) for place in sorted(places)}


def _rescaled_group(result: Result, place: Place) -> GroupAudit:
    """One law of a rescaled tank series, which has no regression behind it."""
    assert result.released
    at = dict(zip(result.spec.axes, place, strict=True))
    law = result.released.equations[result.released.places.index(at)]
    rows = int(np.sum(result.rows.inputs["froude_number"] == at["froude_number"]))
    own = {"status": "refit", "reason": result.reason, "rows": rows, "estimator": "rescaled"}
    equation = _equation(law, result.rows.inputs, symbols_for(result.spec.inputs))
    return cast(GroupAudit, {**_group(result, place), **own, **equation})


def _group(result: Result, place: Place) -> GroupAudit:
    fit = result.fits.get(place)
    if _is_refitted(result, place):
        status = "refit"
    else:
        status = "carried" if place in result.printed else "withheld"
    reason = result.reason if fit else "Not refitted: there are no observations."
    rows = len(fit.rows) if fit else 0
    return {
        "at": dict(zip(result.spec.axes, place, strict=True)),
        "status": status,
        "reason": result.failed_groups.get(place) or reason,
        "rows": rows,
        "findings": [],
        **_equation_audit(result, place, rows),
    }


def _pooled(result: Result) -> EquationAudit:
    """A grouped model's figures over all its groups, and then each group's own."""
    quality = result.released.record["quality"] if result.released else {}
    count = len(result.released.equations) if result.released else 0
    kind = "power laws" if result.spec.form == "power" else "polynomials"
    reproduced = result.reproduction.fits.values()
    observed = np.concatenate([np.empty(0), *(fit.rows.response for fit in reproduced)])
    fitted = np.concatenate([np.empty(0), *(fit.fitted for fit in reproduced)])
    return {
        "estimator": result.estimator,
        "rows": len(result.rows),
        "equation": f"{count} {kind} by {' and '.join(symbols_for(result.spec.axes).values())}",
        "coefficients": None,
        "r2": quality.get("r2"),
        "q2": quality.get("q2"),
        "mean_error": quality.get("mean_error"),
        "median_error": quality.get("median_error"),
        "published": {
            "equation": f"{len(result.printed)} {kind}" if result.printed else None,
            "coefficients": None,
            "r2": None,
        },
        "reproduction": {
            "rows": len(observed),
            "equation": f"{len(reproduced)} {kind}",
            "coefficients": None,
            "r2": score(observed, fitted).r2,
            "gap": max(result.reproduction.gaps.values(), default=None),
            "verdict": result.reproduction.verdict,
        },
        "groups": _groups(result),
    }


def _equation(
    equation: Equation | None, inputs: Inputs | None, symbols: dict[str, str] | None
) -> EquationRecord:
    if equation is None:
        return {"equation": None, "terms": None, "coefficients": None}
    return {
        "equation": equation_text(equation, inputs, symbols),
        "terms": [term_text(term) for term in equation.terms],
        "coefficients": list(equation.coefficients),
    }


def _influence(fit: Regression) -> list[RowInfluence]:
    """The rows in order of Cook's distance. A row whose distance is undefined comes first."""
    estimate = fit.estimate
    distances = np.nan_to_num(estimate.cooks_distance, nan=np.inf)
    order = np.argsort(-distances, kind="stable")[:MOST_LISTED]
    columns = {
        "observed": fit.rows.response,
        "fitted": fit.fitted,
        "held_out": fit.held_out,
        "leverage": estimate.leverage,
        "cooks_distance": estimate.cooks_distance,
    }
    if estimate.robust_weights is not None:
        columns["robust_weight"] = estimate.robust_weights
    figures = np.array(list(columns.values()), float).T[order]
    # JSON has no NaN or infinity, so those become None.
    cells = np.where(np.isfinite(figures), figures.astype(object), np.array(None)).tolist()
    return [
        cast(RowInfluence, {"code": code, **dict(zip(columns, row, strict=True))})
        for code, row in zip(fit.rows.labels[order].tolist(), cells, strict=True)
    ]
