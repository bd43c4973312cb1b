"""A published equation times one factor, for rows too few to fix all of its coefficients.

The factor is the mean of observed over published; in log space, the geometric mean.
"""

from dataclasses import replace

import numpy as np

from ferryfit.coefficients.equation import Equation, Scatter
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.physics import Array

# In linear space the scatter of format 1 is sigma * sqrt(1 + |g r_inverse|^2). That grows in
# proportion to the prediction if sigma is next to nothing: this share of the smallest row's.
_FLOOR = 1e-3


def ratio_problem(published: Equation, rows: Observations) -> tuple[Equation, Observations]:
    """The fit of the factor alone: a constant, to the ratios of observed over published."""
    expected = published.value(rows.inputs) + np.zeros(len(rows))
    for row in np.flatnonzero(~(expected > 0))[:1]:
        raise lsq.FitError(
            f"the published equation gives {expected[row]:.3g} for {rows.labels[row]}, which no "
            "factor mends",
            "Use another estimator.",
        )
    form, space = ("power", "log") if published.space == "log" else ("polynomial", "linear")
    return Equation(form, space, [{}], []), replace(rows, response=rows.response / expected)


def factors(published: Equation, rows: Observations, expected: Array, used: np.ndarray) -> Array:
    """The factor for each line of `expected`, from the rows that its line of `used` flags."""
    weights = used * rows.root_weights**2
    with np.errstate(all="ignore"):
        ratios = np.where(used, rows.response / expected, 1)
        if published.space == "log":
            return np.exp(np.average(np.log(ratios), axis=1, weights=weights))
        return np.asarray(np.average(ratios, axis=1, weights=weights))


def scaled(published: Equation, factor: float) -> Equation:
    """The published equation multiplied by `factor`."""
    coefficients = np.where(_is_scaled(published), factor, 1) * published.coefficients
    return published._replace(coefficients=coefficients.tolist(), scatter=None)


def estimate(published: Equation, rows: Observations) -> lsq.Estimate:
    """Fit one factor on the published equation, and return the rescaled equation.

    Each coefficient's confidence limits follow from the factor's. An exponent is taken as exact.
    """
    found = lsq.estimate(*ratio_problem(published, rows))
    factor = lsq.Factor(found.equation.coefficients[0], *found.intervals[0])
    equation = scaled(published, factor.value)
    # How each coefficient moves with the factor.
    slopes = np.where(_is_scaled(published), published.coefficients, 0)
    ends = [scaled(published, end).coefficients for end in (factor.low, factor.high)]
    return replace(
        found,
        equation=equation._replace(scatter=_scatter(published, rows, slopes, found.scatter)),
        std_errors=(np.abs(slopes) * found.std_errors[0]).tolist(),
        intervals=np.sort(np.transpose(ends)).tolist(),
        factor=factor,
    )


def _is_scaled(published: Equation) -> list[bool]:
    return [published.form == "polynomial" or not term for term in published.terms]


def _scatter(published: Equation, rows: Observations, slopes: Array, ratios: Scatter) -> Scatter:
    """The scatter of the ratios, restated for the whole equation."""
    [[share]] = ratios.r_inverse
    sigma, r_inverse = ratios.sigma, np.zeros((len(slopes), len(slopes)))
    if published.space == "linear":
        floor = _FLOOR * float(np.min(published.value(rows.inputs)))
        sigma, r_inverse[:, 0] = sigma * floor, slopes * np.hypot(1, share) / floor
    else:
        r_inverse[0, 0] = share
        if published.space == "ratio":
            sigma *= abs(published.coefficients[0])
    return Scatter(sigma, ratios.dof, r_inverse.tolist())
