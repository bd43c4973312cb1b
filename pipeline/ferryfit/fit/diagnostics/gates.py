"""What a current fit must show before it replaces a published equation."""

from ferryfit.coefficients.equation import Equation
from ferryfit.fit._reasons import Reason
from ferryfit.fit.diagnostics.reproduction import copies
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Estimator, ModelSpec
from ferryfit.fit.regression import Regression
from ferryfit.fit.result import Obstacle, Result, place_name
from ferryfit.fit.solvers.estimators import SIMPLEST_FIRST, quick_fit
from ferryfit.fit.solvers.least_squares import FitError
from ferryfit.fit.solvers.stepwise import selected
from ferryfit.fit.terms import term_text

LEAST_GAIN = "refit_least_gain_std_errors"
"""The constant by which a refit that beats the published equation may miss its limits."""


def too_few_designs(
    spec: ModelSpec, rows: Observations, estimator: Estimator = "least-squares"
) -> str | None:
    """Say why the rows hold too few independent designs for the estimator; None if enough."""
    least = spec.min_designs_for(estimator)
    if rows.design_count < least:
        there = "there is 1" if rows.design_count == 1 else f"there are {rows.design_count}"
        words = f"a refit needs {least} independent designs, and {there}"
        return Reason(words, designs=(rows.design_count, least))
    return None


def eligible_estimators(
    spec: ModelSpec, rows: Observations, printed: Equation | None
) -> tuple[list[Estimator], str | None]:
    """The declared estimators that these rows allow, and None.

    If none is allowed, the result is one estimator to try for the report, and why it fails.
    """
    listed = [each for each in SIMPLEST_FIRST if each in spec.estimators] or ["least-squares"]
    if printed is None and listed == ["rescaled"]:
        return ["least-squares"], "there is no published equation to rescale"
    # Designed hulls may give an equation its shape, but its level is set only by built ships.
    if printed is None or (spec.built_first and not rows.is_built.all()):
        listed = [each for each in listed if each != "rescaled"] or ["least-squares"]
    if "rescaled" in listed and not _is_wide_enough(spec, rows):
        listed = ["rescaled"]
    if len(listed) == 1:
        return listed, too_few_designs(spec, rows, listed[0])
    return _eligible_among_several(spec, rows, printed or spec.shape, listed)


def _is_wide_enough(spec: ModelSpec, rows: Observations) -> bool:
    span = spec.gates.least_span
    return span == 1 or all(high >= span * low for low, high in rows.extent().values())


def _eligible_among_several(
    spec: ModelSpec, rows: Observations, shape: Equation, listed: list[Estimator]
) -> tuple[list[Estimator], str | None]:
    obstacles = {each: _why_not(spec, rows, shape, each) for each in listed}
    if allowed := [each for each in listed if obstacles[each] is None]:
        return allowed, None
    if not too_few_designs(spec, rows, listed[0]):
        # The simplest estimator failed for another reason than too few designs, as when the
        # published equation cannot be rescaled. Try the next one, and give every reason.
        return listed[1:2], "; ".join(dict.fromkeys(str(obstacles[each]) for each in listed))
    return listed[:1], obstacles[listed[0]]


def _why_not(
    spec: ModelSpec, rows: Observations, shape: Equation, estimator: Estimator
) -> str | None:
    if failure := too_few_designs(spec, rows, estimator):
        return failure
    try:
        quick_fit(selected(shape, rows, spec.select), rows, estimator)
    except FitError as error:
        return error._fault
    return None


def wrong_sign(spec: ModelSpec, fit: Regression) -> str | None:
    """Describe the first coefficient that lacks its declared sign; None if all have it."""
    equation, signs, declared = fit.equation, spec.gates.signs, spec.shape.terms
    for value, term in zip(equation.coefficients, equation.terms, strict=True):
        sign = signs[declared.index(term)] if signs and term in declared else "any"
        if (sign == "+" and value <= 0) or (sign == "-" and value >= 0):
            return f"the fit gives {term_text(term)} the wrong sign ({value:.3g})"
    return None


def failed_gates(result: Result) -> list[str]:
    """The reason for each gate that the model fails; empty if it may be released.

    Designs, rank and signs are judged group by group, and the held-out error over all groups.
    """
    spec = result.spec
    if not len(result.rows):
        excluded = list(result.selection.excluded.values())
        if excluded:
            return [
                f"all {len(excluded)} of its rows are left out, the first because {excluded[0]}"
            ]
        return ["there are no observations"]
    failed = []
    if count := copies(result.published, result.rows):
        failed.append(
            f"the evidence is circular, since {count} of {len(result.rows)} rows are the published "
            "equation's own output"
        )
    if not result.sound_fits:
        place, why = next(iter(result.failed_groups.items()))
        return [*failed, f"no group passes (at {place_name(spec, place)}, {why})" if place else why]
    q2, _, median_error = result.pooled("held_out")
    if q2 is None or median_error is None:
        return [
            *failed,
            "it cannot be cross-validated: one design alone fixes a term, or the response never "
            "varies",
        ]
    failed += _missed_limits(result)
    against = result.against_published() if spec.estimators else None
    if against and against.gain < 0:
        failed.append(
            f"the published equation predicts better, with an error of {against.rival_error:.1%} "
            f"on {against.designs} designs that it was not fitted to, against the refit's "
            f"cross-validated {against.error:.1%}"
        )
    return failed


def _missed_limits(result: Result) -> list[str]:
    """The reason for each absolute limit on accuracy that the fit misses."""
    gates, (q2, _, median_error) = result.spec.gates, result.pooled("held_out")
    missed = []
    if median_error is not None and median_error > gates.max_error:
        missed.append(
            f"its median cross-validated error is {median_error:.0%}, and the limit is "
            f"{gates.max_error:.0%}"
        )
    if q2 is not None and q2 < gates.min_q2:
        missed.append(f"its cross-validated R² is {q2:.2f}, and must reach {gates.min_q2:.2f}")
    return missed


def waived_gates(result: Result) -> list[str]:
    """The failed gates that do not count, because the refit clearly beats the published equation.

    Only the limits on accuracy can be waived, and only if the fit fails no other gate.
    """
    if result.least_gain is None or not result.failed_gates or not result.sound_fits:
        return []
    if result.failed_gates != _missed_limits(result):
        return []
    if _spoils_other_rows(result):
        return []
    against = result.against_published(in_logs=True)
    return result.failed_gates if against and against.exceeds(result.least_gain) else []


def _spoils_other_rows(result: Result) -> bool:
    """Whether the refit predicts all its rows worse than their mean, and the published one better.

    The comparison on new designs cannot see this. Three small ships can pull an equation towards
    themselves, and far from the large ships that it was published for.
    """
    refit, published = result.pooled("held_out").r2, result.published_score().r2
    return refit is not None and published is not None and refit < 0 < published


def obstacle(result: Result) -> Obstacle | None:
    """The root cause of the failed gates, which decides the advice; None if none failed."""
    spec = result.spec
    if not result.failed_gates:
        return None
    if copies(result.published, result.rows):
        return "circular"
    if not result.sound_fits:
        enough = [
            fit
            for fit in result.fits.values()
            if not too_few_designs(spec, fit.rows, fit.estimator)
        ]
        return "sign" if any(wrong_sign(spec, fit) for fit in enough) else "rows"
    return _accuracy_obstacle(result)


def _accuracy_obstacle(result: Result) -> Obstacle:
    """Why a fit with enough designs and the right signs still fails its gates."""
    spec, gates = result.spec, result.spec.gates
    held_out, fitted = result.pooled("held_out"), result.pooled("fitted")
    if held_out.r2 is None or held_out.median_error is None:
        return "rows"
    if held_out.median_error <= gates.max_error and held_out.r2 >= gates.min_q2:
        return "published"
    if too_few_designs(spec, result.rows):
        # There were designs enough only for rescaling the published equation.
        return "rows"
    # More rows bring the held-out figures towards those on the fit's own rows, and no further.
    if (fitted.median_error or 0) > gates.max_error:
        return "scatter"
    return "spread" if (fitted.r2 or 0) < gates.min_q2 else "rows"
