"""What a current fit must show before it replaces a published equation."""

from ferryfit.fit.declarations import ModelSpec
from ferryfit.fit.observations import Observations
from ferryfit.fit.published import copies
from ferryfit.fit.regression import Regression
from ferryfit.fit.result import Result, place_name
from ferryfit.fit.terms import term_text
from ferryfit.text import counted


def too_few(spec: ModelSpec, rows: Observations) -> str | None:
    if rows.design_count < spec.min_designs:
        found = counted(rows.design_count, "independent design")
        return f"it has {found}, and must have {spec.min_designs}"
    return None


def wrong_sign(spec: ModelSpec, fit: Regression) -> str | None:
    equation = fit.equation
    for sign, value, term in zip(
        spec.gates.signs, equation.coefficients, equation.terms, strict=False
    ):
        if (sign == "+" and value <= 0) or (sign == "-" and value >= 0):
            return f"the fit gives {term_text(term)} the wrong sign ({value:.3g})"
    return None


def failed_gates(result: Result) -> list[str]:
    """Designs, rank and signs are judged group by group; the held-out error over all of them."""
    spec, gates = result.spec, result.spec.gates
    if not len(result.rows):
        excluded = list(result.selection.excluded.values())
        if excluded:
            return [f"all {len(excluded)} of its rows are excluded (the first: {excluded[0]})"]
        return ["there are no observations"]
    failed = []
    if count := copies(result.published, result.rows):
        failed.append(
            f"circular: {count} of {len(result.rows)} rows are the published equation's own output"
        )
    if not set(result.fits) - set(result.failed_groups):
        place, why = next(iter(result.failed_groups.items()))
        return [*failed, f"no group passes (at {place_name(spec, place)}, {why})" if place else why]
    q2, _, median_error = result.pooled("held_out")
    if q2 is None or median_error is None:
        return [
            *failed,
            "it cannot be cross-validated: one design alone fixes a term, or the response never "
            "varies",
        ]
    if median_error > gates.max_error:
        failed.append(
            f"its median held-out error is {median_error:.0%}, over the {gates.max_error:.0%} "
            "allowed"
        )
    if q2 < gates.min_q2:
        failed.append(f"its held-out R² is {q2:.2f}, under the {gates.min_q2:.2f} required")
    return failed
