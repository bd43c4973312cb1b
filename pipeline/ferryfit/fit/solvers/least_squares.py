"""Least squares for both forms. Always by QR: the normal equations lose every digit on Filip."""

import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from statsmodels.regression.linear_model import OLS

from ferryfit.coefficients.equation import Equation, Scatter, monomial
from ferryfit.coefficients.student import critical_value
from ferryfit.errors import FerryfitError
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.terms import term_text
from ferryfit.physics import Array
from ferryfit.text import counted

# A column is collinear if less than this share of it lies outside the earlier ones. NIST's Filip,
# the hardest certified problem, has 5e-8.
_COLLINEAR = 1e-11
_LARGEST = 1e100


class FitError(FerryfitError):
    """These rows cannot determine this equation."""

    def __init__(self, fault: str = "", cure: str = "") -> None:
        super().__init__(f"{fault}. {cure}" if cure else fault)
        self._fault = fault


class CollinearError(FitError):
    """One term says nothing that those before it do not."""


class Factor(NamedTuple):
    """What a published equation was multiplied by, with its 95% confidence limits."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """A fitted equation, with its coefficients' standard errors and each row's influence."""

    equation: Equation
    std_errors: list[float]
    intervals: list[list[float]]
    """95% confidence limits of the coefficients."""
    leverage: Array
    studentized: Array
    """The externally studentized residuals."""
    cooks_distance: Array
    robust_weights: Array | None = None
    """Of a robust fit: the share of its weight that each row kept."""
    factor: Factor | None = None
    """The fitted factor, if the equation is a published one rescaled."""

    @property
    def scatter(self) -> Scatter:
        """The residual standard deviation, and what else a prediction interval needs."""
        assert self.equation.scatter is not None
        return self.equation.scatter


def estimate(shape: Equation, rows: Observations) -> Estimate:
    """Fit by least squares, weighted if the rows have weights.

    Parameters
    ----------
    shape
        The form and terms. Its coefficients are ignored.
    rows
        The observations.

    Returns
    -------
    The equation, with standard errors and 95% confidence limits that count sisters once, and
    each row's influence.

    Raises
    ------
    FitError
        If the rows are too few, lie outside the equation's domain, or make a term collinear.

    References
    ----------
    Cook (1977), for the measure of influence.
    """
    matrix, target = linear_problem(shape, rows)
    # Powers of two scale the columns without rounding them.
    scales = np.exp2(np.round(np.log2(np.abs(matrix).max(axis=0))))
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        result = OLS(target, matrix / scales, hasconst=False).fit(method="qr")
    solution = result.params / scales
    found = with_diagnostics(shape, rows, matrix, solution, result.resid)
    return counting_sisters_once(found, rows, matrix, solution, result.resid)


def counting_sisters_once(
    found: Estimate, rows: Observations, matrix: Array, solution: Array, pulls: Array
) -> Estimate:
    """Cluster the standard errors and confidence limits by design.

    Parameters
    ----------
    found
        The estimate with the errors of independent rows. It is returned as it is if no two rows
        are of one design. Its scatter, and so its prediction intervals, are never changed.
    rows, matrix, solution
        The observations, their design matrix, and the coefficients in the space of the fit.
    pulls
        How hard each row pulls on the fit. In least squares, this is its residual.

    Returns
    -------
    The estimate with the errors of statsmodels' `cov_type="cluster"`, and limits from Student's t
    with one degree of freedom fewer than the designs. That formula fails with no more designs than
    coefficients, so the errors are then those of one row for each design, at the same scatter.

    References
    ----------
    Liang and Zeger (1986); Cameron and Miller (2015), for the corrections for few clusters.
    """
    count, designs, size = len(rows), rows.design_count, len(solution)
    if designs == count:
        return found
    q, r = np.linalg.qr(matrix)
    r_inverse = np.linalg.inv(r)
    if designs > size:
        sums = np.zeros((designs, size))
        np.add.at(sums, rows.design_numbers(), q * pulls[:, None])
        correction = designs / (designs - 1) * (count - 1) / (count - size)
        errors = np.sqrt(correction) * np.linalg.norm(r_inverse @ sums.T, axis=1)
    else:
        variance = pulls @ pulls / (count - size) * count / designs
        errors = np.sqrt(variance) * np.linalg.norm(r_inverse, axis=1)
    std_errors, intervals = _with_limits(found.equation, solution, errors, max(designs - 1, 1))
    return replace(found, std_errors=std_errors, intervals=intervals)


def _with_limits(
    shape: Equation, solution: Array, errors: Array, dof: int
) -> tuple[list[float], list[list[float]]]:
    """Standard errors and 95% limits, with those of a power law's factor out of logarithms."""
    limits = solution[:, None] + critical_value(0.95, dof) * np.outer(errors, [-1, 1])
    if shape.space == "log":
        # With very few designs the upper limit can pass what a float, and so JSON, can hold.
        limits[0] = np.exp(np.minimum(limits[0], np.log(np.finfo(float).max) - 1))
        errors = np.append(errors[0] * np.exp(solution[0]), errors[1:])
    return errors.tolist(), limits.tolist()


def with_diagnostics(
    shape: Equation,
    rows: Observations,
    matrix: Array,
    solution: Array,
    residuals: Array,
    spread: float | None = None,
) -> Estimate:
    """Add standard errors, confidence limits and influence measures to a solution.

    If `spread` is given, it replaces the residual standard deviation in the standard errors.
    """
    q, r = np.linalg.qr(matrix)
    r_inverse = np.linalg.inv(r)
    dof = len(rows) - len(solution)
    sigma = float(np.sqrt(residuals @ residuals / dof))
    spread = sigma if spread is None else spread
    errors, limits = _with_limits(shape, solution, spread * np.linalg.norm(r_inverse, axis=1), dof)
    leverage = np.minimum(np.sum(q**2, axis=1), 1.0)
    with np.errstate(all="ignore"):
        # An exact fit leaves only rounding error, in which no row is an outlier.
        exact = sigma < 1e-10 * np.abs(matrix @ solution).max()
        internal = residuals * (not exact) / (sigma * np.sqrt(1 - leverage))
        external = internal * np.sqrt((dof - 1) / np.maximum(dof - internal**2, 1e-12))
        cooks = internal**2 * leverage / (len(solution) * (1 - leverage))
    root = rows.typical_weight**0.5
    scatter = Scatter(sigma / root, dof, (r_inverse * root).tolist())
    equation = with_solution(shape, solution)._replace(scatter=scatter)
    return Estimate(equation, errors, limits, leverage, external, cooks)


def linear_problem(shape: Equation, rows: Observations) -> tuple[Array, Array]:
    """The matrix and target of the fit; for a nonlinear one, of its last Gauss-Newton step.

    Each row is multiplied by the root of its weight.
    """
    if len(rows) <= len(shape.terms):
        raise FitError(
            f"too few rows: {len(rows)} for {counted(len(shape.terms), 'coefficient')}",
            f"Give at least {len(shape.terms) + 1}, or use fewer terms.",
        )
    check_domain(shape, rows)
    if is_nonlinear(shape):
        _check_rank(shape, regressor_matrix(shape._replace(space="log"), rows))
        shape = _fit_nonlinear(shape, rows)
        matrix = regressor_matrix(shape, rows)
        target = rows.response - shape.value(rows.inputs) + matrix @ shape.coefficients
    else:
        matrix, target = regressor_matrix(shape, rows), _target(shape, rows)
    if rows.weights is not None:
        matrix, target = matrix * rows.root_weights[:, None], target * rows.root_weights
    _check_rank(shape, matrix)
    return matrix, target


def solve(matrix: Array, target: Array, used: np.ndarray | None = None) -> Array:
    """The least-squares coefficients of `matrix` for `target`; NaN if it lacks full rank.

    `used` has a row of flags for each fold of a cross-validation, and gives a solution for each.
    """
    size, system = matrix.shape[1], np.column_stack([matrix, target])
    if len(matrix) < size:
        return np.full(size if used is None else (len(used), size), np.nan)
    r = r_factor(system if used is None else system * used[:, :, None])
    triangle, right = r[..., :size, :size], r[..., :size, size:]
    singular = _collinear_columns(triangle)[..., None].any(axis=-2, keepdims=True)
    solution = np.linalg.solve(np.where(singular, np.eye(size), triangle), right)
    return np.where(singular, np.nan, solution)[..., 0]


def r_factor(matrix: Array) -> Array:
    """R of the QR decomposition."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def in_response_units(shape: Equation, rows: Observations, predicted: Array) -> Array:
    """Undo what `linear_problem` did to the response."""
    predicted = predicted / rows.root_weights
    if shape.space == "log":
        return np.exp(predicted)
    if shape.space == "ratio":
        return np.asarray(predicted * monomial(shape.terms[0], rows.inputs))
    return predicted


def with_solution(shape: Equation, solution: Array) -> Equation:
    """`shape` with the solution as its coefficients, the first taken out of logarithms."""
    first = float(np.exp(solution[0]) if shape.space == "log" else solution[0])
    return shape._replace(coefficients=[first, *solution[1:].tolist()], scatter=None)


def is_nonlinear(shape: Equation) -> bool:
    """Whether the fit needs nonlinear least squares: a power law in linear space does."""
    return shape.form == "power" and shape.space == "linear"


def regressor_matrix(shape: Equation, rows: Observations) -> Array:
    """The design matrix, with a row for each observation and a column for each term."""
    matrix = np.empty((len(rows), len(shape.terms)))
    for index, column in enumerate(shape.regressors(rows.inputs)):
        matrix[:, index] = column
    return matrix


def domain_faults(shape: Equation, rows: Observations) -> dict[int, str]:
    """The rows at which the equation or its logarithm is undefined, and why."""
    faults: dict[int, str] = {}
    with np.errstate(all="ignore"):
        bases = [(term, monomial(term, rows.inputs)) for term in shape.terms if term]
    positive = shape.form == "power" or shape.space == "ratio"
    every = np.array([rows.response, *(values for _, values in bases)])
    if ((every > 0) & (every <= _LARGEST)).all():
        # This is nearly always so, and a refit asks hundreds of times.
        return {}
    columns = [(term_text(term), values) for term, values in bases]
    response = ("the response", rows.response)
    for name, values in [*columns, response] if shape.space == "log" else columns:
        for row in np.flatnonzero(~np.isfinite(values) | (positive & (values <= 0))).tolist():
            need = "positive under a logarithm" if positive else "finite"
            faults[row] = f"{name} is {values[row]:g}, but must be {need}"
    for name, values in [*columns, response]:
        for row in np.flatnonzero(np.abs(values) > _LARGEST).tolist():
            faults.setdefault(row, f"{name} is {values[row]:g}, too large to be squared and summed")
    return faults


def check_domain(shape: Equation, rows: Observations) -> None:
    """Raise `FitError` for the first row at which the equation is undefined."""
    if faults := domain_faults(shape, rows):
        row = min(faults)
        raise FitError(f"{rows.labels[row]}: {faults[row]}", "Remove the row, or use another form.")


def _target(shape: Equation, rows: Observations) -> Array:
    if shape.space == "log":
        return np.log(rows.response)
    if shape.space == "ratio":
        return rows.response / monomial(shape.terms[0], rows.inputs)
    return rows.response


def _fit_nonlinear(shape: Equation, rows: Observations) -> Equation:
    """Nonlinear least squares from the log-space fit of the positive responses."""
    in_logs, positive = shape._replace(space="log"), rows.where(rows.response > 0)
    start = solve(regressor_matrix(in_logs, positive), np.log(positive.response))
    if np.isnan(start).any():
        raise FitError("too few rows have a positive response for a power law", "Use a polynomial.")
    logs, roots = regressor_matrix(in_logs, rows), rows.root_weights
    with np.errstate(over="ignore"):
        found = least_squares(
            lambda b: roots * (np.exp(logs @ b) - rows.response),
            start,
            lambda b: (roots * np.exp(logs @ b))[:, None] * logs,
            method="lm",
            xtol=1e-14,
            ftol=1e-14,
        )
    if not found.success:
        raise FitError("the power law does not converge on these rows", "Fit it in log space.")
    return with_solution(in_logs, found.x)._replace(space="linear")


def _collinear_columns(r: Array) -> np.ndarray:
    return np.abs(np.diagonal(r, axis1=-2, axis2=-1)) <= _COLLINEAR * np.linalg.norm(r, axis=-2)


def _check_rank(shape: Equation, matrix: Array) -> None:
    dependent = np.flatnonzero(_collinear_columns(r_factor(matrix)))
    if dependent.size:
        earlier = ", ".join(term_text(term) for term in shape.terms[: dependent[0]])
        how = f"collinear with the terms before it ({earlier})" if earlier else "zero throughout"
        raise CollinearError(
            f"the term {term_text(shape.terms[dependent[0]])} is {how}",
            "Drop it, or add rows in which it varies independently.",
        )
