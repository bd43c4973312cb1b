"""Findings in plain words. Each check is general: none knows which model it is looking at."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from ferryfit.clean.db.database import names_in
from ferryfit.coefficients import Model
from ferryfit.fit.diagnostics.reproduction import copies
from ferryfit.fit.diagnostics.shape_checks import shape_remarks
from ferryfit.fit.regression import Regression
from ferryfit.fit.result import Remark, Result, place_name
from ferryfit.fit.terms import term_text
from ferryfit.physics import Array
from ferryfit.text import counted, listed

TRUST_LEVELS = ("poor", "unchecked", "caution", "sound")
"""Worst first."""
FEW_DESIGNS = 10
"""With fewer designs than this, a fit and its standard errors draw a remark."""

_DECISIVE_LEVERAGE = 0.8
_FEWEST_TO_FAULT = 3
_LOW_WEIGHT = 0.5
_ONE_SIDED = 0.75


def trust(result: Result) -> str:
    """Rate a model as one of `TRUST_LEVELS`, from its remarks and how well it is tested."""
    weights = {remark.weight for remark in result.remarks}
    if "fault" in weights:
        return "poor"
    if result.status != "refit":
        tests = result.rows.designs[result.new_to_publication(result.rows.designs)]
        return (
            "caution" if result.published and len(set(tests)) >= _FEWEST_TO_FAULT else "unchecked"
        )
    return "caution" if "caution" in weights else "sound"


def remarks_on(result: Result) -> Iterator[Remark]:
    """Yield every fault, caution and note about a fitted model, for the audit."""
    yield from _circularity(result)
    if result.released:
        yield from shape_remarks(result.spec, result.released)
    if result.status == "refit":
        if not result.spec.axes and not result.spec.sample:
            noun = "ship" if "vessels" in names_in(result.spec.rows or "") else "row"
            yield from fit_remarks(result.fits[()], noun, is_an_average(result))
        yield from _waiver_remarks(result)
        yield from _mean_remarks(result)
        yield from _evidence_remarks(result)
        yield from _cautions(result)
        for place, why in result.failed_groups.items():
            yield Remark("caution", f"There is no fit at {place_name(result.spec, place)}: {why}.")
    yield from _against_publication(result)


def _waiver_remarks(result: Result) -> Iterator[Remark]:
    if result.waived_gates and (against := result.against_published()):
        yield Remark(
            "caution",
            f"The refit misses a limit on accuracy: {'; '.join(result.waived_gates)}. It is "
            f"released because the published equation is clearly worse on {against.designs} "
            f"designs that neither has seen, with a mean error of {against.rival_error:.0%} "
            f"against {against.error:.0%}.",
        )


def _mean_remarks(result: Result) -> Iterator[Remark]:
    """A caution unless the fit beats the mean of its rows, by R² and with 95% confidence."""
    against, q2 = result.against_mean, result.pooled("held_out").r2
    if against is None or q2 is None:
        yield Remark("caution", "It has too few designs to be tested on one that it has not seen.")
        return
    # With few designs any 95% limits are wide, and the model has a caution for that already.
    is_confident = against.interval[0] > 0 or against.designs < FEW_DESIGNS
    if not (q2 > 0 and against.is_clear and is_confident):
        yield Remark(
            "caution",
            "It does not clearly predict a new design better than the plain average of the others "
            f"does. Its cross-validated error is {against.error:.1%} and the average's is "
            f"{against.rival_error:.1%}, both in logarithms, and its R² is {q2:z.2f}.",
        )


def is_an_average(result: Result) -> bool:
    """A factor or a default is a mean over owners' choices, not a prediction of one ship."""
    return bool(result.spec.calibrates) or result.name.startswith("default_")


def fit_remarks(fit: Regression, noun: str, is_average: bool = False) -> Iterator[Remark]:
    """Yield remarks on one regression's influential rows, outliers and insignificant terms.

    `noun` is what a row is called. With `is_average`, insignificant terms are not reported.
    """
    estimate, labels = fit.estimate, fit.rows.labels
    decisive = (estimate.leverage > _DECISIVE_LEVERAGE) | (estimate.cooks_distance > 1)
    for row in np.flatnonzero(decisive)[:3]:
        verb = "decides" if estimate.leverage[row] > _DECISIVE_LEVERAGE else "pulls hard on"
        yield Remark(
            "caution",
            f"One {noun}, {labels[row]}, {verb} this curve (leverage {estimate.leverage[row]:.2f}, "
            f"Cook's distance {estimate.cooks_distance[row]:.2g}).",
        )
    for row in outliers(fit)[:5]:
        expected = fit.held_out[row] if np.isfinite(fit.held_out[row]) else fit.fitted[row]
        sizes = f"{fit.rows.response[row]:.4g} where the others predict {expected:.4g}"
        yield Remark("note", f"{labels[row]} is an outlier: {sizes}.")
    if estimate.robust_weights is not None:
        yield from _robust_fit_remarks(fit, estimate.robust_weights)
    if len(fit.rows) > fit.rows.design_count < FEW_DESIGNS:
        yield _few_clusters_remark(fit)
    if factor := estimate.factor:
        limits = f"{factor.value:.3g} (95% limits {factor.low:.3g} to {factor.high:.3g})"
        yield Remark(
            "note", f"The published equation keeps its shape, and is multiplied by {limits}."
        )
    if factor or is_average:
        return
    pairs = zip(fit.equation.terms, estimate.intervals, strict=True)
    if insignificant := [term_text(term) for term, (low, high) in pairs if term and low < 0 < high]:
        yield Remark(
            "caution", f"The data cannot tell the effect of {listed(insignificant)} from zero."
        )


def _few_clusters_remark(fit: Regression) -> Remark:
    designs = fit.rows.design_count
    text = f"The standard errors count sisters once, and so rest on {counted(designs, 'design')}. "
    if designs > (1 if fit.estimate.factor else len(fit.equation.terms)):
        return Remark("note", text + "With so few, they tend to be too small.")
    return Remark("caution", text + "That is too few to estimate them, so they are only a guide.")


def _robust_fit_remarks(fit: Regression, weights: Array) -> Iterator[Remark]:
    lightest = np.argsort(weights, kind="stable")[: np.sum(weights < _LOW_WEIGHT)]
    if lightest.size:
        named = listed((f"{fit.rows.labels[row]} ({weights[row]:.2f})" for row in lightest), 5)
        yield Remark("note", f"The robust fit gives less than half the usual weight to {named}.")
    if len(fit.rows) <= 2 * len(fit.equation.terms):
        yield Remark(
            "caution",
            "With so few rows, a robust fit can pass exactly through half of them. Its standard "
            "errors are then too small.",
        )


def outliers(fit: Regression) -> np.ndarray:
    """The indices of the outlying rows, worst first; none below four degrees of freedom.

    A row is an outlier if its studentized residual exceeds both 3 and the Bonferroni 5% limit.
    """
    if len(fit.rows) - len(fit.equation.terms) < 4:
        return np.empty(0, int)
    limit = max(3.0, NormalDist().inv_cdf(1 - 0.025 / len(fit.rows)))
    sizes = np.nan_to_num(np.abs(fit.estimate.studentized))
    found = np.flatnonzero(sizes > limit)
    return found[np.argsort(-sizes[found], kind="stable")]


def _circularity(result: Result) -> Iterator[Remark]:
    own = result.reproduction.selection.rows
    for rows, whose in ((own, "The publication's"), (result.rows, "The current")):
        if count := copies(result.published, rows):
            text = (
                f"{whose} evidence is circular: {count} of {len(rows)} values are the equation's "
                "own output."
            )
            yield Remark("note" if result.status == "refit" else "fault", text)
    if result.reproduction.verdict == "circular" and not copies(result.published, own):
        text = "The publication's evidence is circular: all its rows are computed from formulas."
        yield Remark("note" if result.status == "refit" else "fault", text)


def _evidence_remarks(result: Result) -> Iterator[Remark]:
    r2, held_out = result.pooled("fitted").r2, result.pooled("held_out")
    designs = result.rows.design_count
    if result.spec.sample:
        yield Remark(
            "caution",
            "It is fitted to the results of a published formula, and not to observations.",
        )
    elif set(result.rows.evidence) == {"designed"}:
        yield Remark("caution", "It is fitted only to designed hulls, and to no built ship.")
    if designs < FEW_DESIGNS:
        yield Remark("caution", f"It rests on only {counted(designs, 'independent design')}.")
    if r2 is not None and held_out.r2 is not None:
        is_overfitted = r2 - held_out.r2 > 0.15
        if is_overfitted or (held_out.r2 < 0.7 and not is_an_average(result)):
            text = f"Its R² is {r2:z.2f} on its own rows, but {held_out.r2:z.2f} cross-validated."
            yield Remark("caution", text)
    error = held_out.median_error or 0
    if error > 0.15 and is_an_average(result):
        yield Remark(
            "note", f"It is only an average: half of the ships differ from it by over {error:.0%}."
        )
    elif error > 0.15:
        yield Remark(
            "caution", f"Half of its cross-validated predictions are over {error:.0%} off."
        )


def _cautions(result: Result) -> Iterator[Remark]:
    cautions = result.rows.cautions
    if cautions is None:
        return
    for text in filter(None, dict.fromkeys(cautions)):
        labels = result.rows.labels[cautions == text]
        yield Remark("caution", f"For {listed(labels, 3)}, {text}.")


def _test_of_carried(result: Result, published: Model, error: float) -> Remark:
    """Rows too few for a refit still test the published equation."""
    rows = result.rows
    too_high = int(np.sum(published.evaluate(rows.inputs) > rows.response))
    kind = "assumed" if result.spec.published and result.spec.published.assumed else "published"
    text = f"The {kind} equation is {error:.0%} off (median) on {counted(len(rows), 'row')}"
    for side, count in (("high", too_high), ("low", len(rows) - too_high)):
        if count >= _ONE_SIDED * len(rows):
            text += f", too {side}" + (f" on {count:,} of them" if count < len(rows) else "")
    held_out = result.pooled("held_out").median_error
    # A fit with too few designs or a wrong sign is no rival, whatever its error.
    if held_out is not None and result.sound_fits:
        text += f". A refit is {held_out:.0%} off when it is cross-validated"
    is_fault = error > result.spec.gates.max_error and len(rows) >= _FEWEST_TO_FAULT
    return Remark("fault" if is_fault else "note", f"{text}.")


def _against_publication(result: Result) -> Iterator[Remark]:
    reproduction, published = result.reproduction, result.published_score().median_error
    held_out = result.pooled("held_out").median_error
    if result.published and published is not None and result.status != "refit":
        yield _test_of_carried(result, result.published, published)
    elif published is not None and held_out is not None and held_out - published > 0.025:
        yield Remark(
            "caution",
            f"The published equation is closer to most rows. Its median error is {published:.0%}, "
            f"and the refit's is {held_out:.0%} when cross-validated. But the published equation "
            "may have been fitted to some of these rows.",
        )
    if reproduction.verdict == "differs":
        gap = max(reproduction.gaps.values())
        yield Remark(
            "note",
            "The published equation cannot be reproduced. Fitted again to the publication's own "
            f"rows, it differs from the printed one by up to {gap:.0%}.",
        )
    for label, why in (result.spec.published.exclude if result.spec.published else {}).items():
        yield Remark(
            "note", f"The published equation can be reproduced only by leaving out {label}: {why}."
        )
