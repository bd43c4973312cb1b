"""Huber's (1964) M-estimate, in which a row far from the curve pulls no harder than a near one.

statsmodels makes the fit that is released. Cross-validation needs hundreds more, so `solve` takes
the same steps for many folds at once.
"""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from statsmodels.robust.robust_linear_model import RLM

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.physics import Array

# statsmodels' defaults: the residual beyond which a row loses weight, in standard deviations; the
# median size of a standard normal residual; and the bound on the steps.
_HUBER_THRESHOLD, _MEDIAN_OF_NORMAL, _MAX_ITERATIONS = 1.345, 0.6744897501960817, 50
_TOLERANCE = 1e-7
"""Iteration stops at a step smaller than this, in standard deviations of the residuals."""


def estimate(shape: Equation, rows: Observations) -> lsq.Estimate:
    """Fit `shape` to the rows by Huber's M-estimate, with statsmodels' RLM.

    The scatter is that of all the rows, because the next ship may be an outlier too.
    """
    matrix, target = problem(shape, rows)
    # RLM inverts its matrix, so it is given orthonormal columns.
    q, r = np.linalg.qr(matrix)
    result = fitted_rlm(q, target)
    solution, residuals = np.linalg.solve(r, result.params), result.resid
    weights = _weights(np.abs(residuals), result.scale)
    spread = float(np.nan_to_num(result.bse[0]))
    found = lsq.with_diagnostics(shape, rows, matrix, solution, residuals, spread)
    # Only the rows within Huber's threshold hold the curve in place against the pull of the others.
    pulls = residuals * weights / np.mean(weights == 1)
    found = lsq.counting_sisters_once(found, rows, matrix, solution, pulls)
    with np.errstate(all="ignore"):
        studentized = residuals / (spread * np.sqrt(1 - found.leverage))
    return replace(
        found,
        studentized=np.where(weights < 1, studentized, 0) * found.studentized.any(),
        cooks_distance=found.cooks_distance * weights**2,
        robust_weights=weights,
    )


def fitted_rlm(matrix: Any, target: Any) -> Any:
    """Fit statsmodels' RLM, with a tolerance that does not depend on the response's units."""
    start = lsq.solve(np.asarray(matrix), np.asarray(target))
    spread = np.sqrt(np.mean((np.asarray(target) - np.asarray(matrix) @ start) ** 2))
    tolerance = _TOLERANCE * spread / np.linalg.norm(matrix, axis=0)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return RLM(target, matrix).fit(
            maxiter=_MAX_ITERATIONS, tol=tolerance, conv="coefs", start_params=start
        )


def problem(shape: Equation, rows: Observations) -> tuple[Array, Array]:
    """The design matrix and target of a robust fit. Raises `FitError` if it is nonlinear."""
    if lsq.is_nonlinear(shape):
        raise lsq.FitError("a robust power law is fitted in log space", "Choose that space.")
    return lsq.linear_problem(shape, rows)


def solve(matrix: Array, target: Array, used: np.ndarray) -> Array:
    """Huber's estimate for each row of flags in `used`; NaN where there is none.

    The method is iteratively reweighted least squares, for all folds at once.
    """
    solutions = lsq.solve(matrix, target, used)
    # With orthonormal columns the normal equations are safe, and much the quickest.
    q, r = np.linalg.qr(matrix)
    folds = np.flatnonzero(~np.isnan(solutions[:, 0]))
    rotated, used = solutions[folds] @ r.T, used[folds]
    counts, lines = used.sum(axis=1), np.arange(len(folds))
    lower, upper = (counts - 1) // 2, counts // 2
    left_out = np.where(used, 0, np.inf)
    residuals = target - rotated @ q.T
    tolerance = _TOLERANCE * np.sqrt(np.sum(used * residuals**2, axis=1) / counts)
    moving, columns = tolerance > 0, np.ascontiguousarray(q.T)
    # statsmodels counts the start as a step.
    for _ in range(_MAX_ITERATIONS - 1):
        sizes = np.abs(residuals) + left_out
        ordered = np.sort(sizes, axis=1)
        scale = (ordered[lines, lower] + ordered[lines, upper]) / (2 * _MEDIAN_OF_NORMAL)
        moving &= scale > 0
        if not moving.any():
            break
        weights = np.where(moving[:, None], _weights(sizes, scale[:, None]), 1)
        weighted = weights[:, None, :] * columns
        step = np.linalg.solve(weighted @ q, weighted @ residuals[:, :, None])[:, :, 0]
        rotated += step * moving[:, None]
        moving &= np.abs(step).max(axis=1) > tolerance
        residuals = target - rotated @ columns
    solutions[folds] = np.linalg.solve(r, rotated.T).T
    return solutions


def _weights(sizes: Array, scale: Array | float) -> Array:
    threshold = np.maximum(_HUBER_THRESHOLD * scale, np.finfo(float).tiny)
    return np.asarray(threshold / np.maximum(sizes, threshold))
