"""The three estimators behind one set of calls.

Each takes a `shape`. For `rescaled` that is the published equation; the others ignore its
coefficients.
"""

from contextlib import suppress
from typing import NamedTuple, get_args

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Estimator
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.fit.solvers import rescaled, robust
from ferryfit.fit.solvers.stepwise import selected
from ferryfit.physics import Array

SIMPLEST_FIRST: tuple[Estimator, ...] = get_args(Estimator)

_NUMBERS_AT_ONCE = 1_000_000


class Trials(NamedTuple):
    """Fits to several subsets of the rows, a line for each; NaN where there is no fit."""

    predicted: Array
    """Each fit's prediction of every row, in the response's units."""
    signs: Array
    """The signs of each fit's coefficients; 0 for a term that was not selected."""


def estimate(shape: Equation, rows: Observations, estimator: Estimator) -> lsq.Estimate:
    """Fit `shape` to the rows by the estimator, with standard errors and diagnostics."""
    if estimator == "rescaled":
        return rescaled.estimate(shape, rows)
    if estimator == "robust":
        return robust.estimate(shape, rows)
    return lsq.estimate(shape, rows)


def quick_fit(
    shape: Equation, rows: Observations, estimator: Estimator = "least-squares"
) -> Equation:
    """Fit the coefficients alone, without standard errors or cross-validation.

    Parameters
    ----------
    shape
        The form and terms; for the `rescaled` estimator, the published equation.
    rows
        The observations.
    estimator
        The method of fitting.

    Returns
    -------
    `shape` with the fitted coefficients.

    Raises
    ------
    FitError
        If the rows cannot determine the coefficients.
    """
    if estimator == "rescaled":
        constant = quick_fit(*rescaled.ratio_problem(shape, rows))
        return rescaled.scaled(shape, constant.coefficients[0])
    if estimator == "robust":
        [solution] = robust.solve(*robust.problem(shape, rows), np.ones((1, len(rows)), bool))
    else:
        solution = lsq.solve(*lsq.linear_problem(shape, rows))
    return lsq.with_solution(shape, solution)


def trials(
    shape: Equation,
    rows: Observations,
    used: np.ndarray,
    estimator: Estimator,
    select: int | None = None,
) -> Trials:
    """Fit each training set, given as a row of flags in `used`, and predict all rows.

    With `select`, each fit chooses its terms afresh.
    """
    if estimator == "rescaled":
        expected = _published_without(shape, rows, used)
        signs = np.sign(shape.coefficients) * np.ones((len(used), 1))
        return Trials(expected * rescaled.factors(shape, rows, expected, used)[:, None], signs)
    if select or lsq.is_nonlinear(shape):
        return _one_by_one(shape, rows, used, estimator, select)
    matrix, target = lsq.linear_problem(shape, rows)
    solve = robust.solve if estimator == "robust" else lsq.solve
    at_once = max(1, _NUMBERS_AT_ONCE // matrix.size)
    batches = [used[start : start + at_once] for start in range(0, len(used), at_once)]
    solutions = np.concatenate([solve(matrix, target, batch) for batch in batches])
    signs = np.sign(solutions)
    if shape.space == "log":
        signs[:, 0] = 1
    return Trials(lsq.in_response_units(shape, rows, solutions @ matrix.T), signs)


def _published_without(published: Equation, rows: Observations, used: np.ndarray) -> Array:
    """The published predictions, had the publication too lacked the rows that each fold lacks.

    They move as a fit to its own rows does. Otherwise it would be tested on rows that it has seen.
    """
    expected, own = published.value(rows.inputs) + np.zeros(used.shape), rows.in_publication
    if own is None or own.sum() <= len(published.terms):
        return np.asarray(expected)
    refits = trials(published, rows, np.vstack([own, own & used]), "least-squares").predicted
    return np.asarray(expected + refits[1:] - refits[0])


def _one_by_one(
    shape: Equation, rows: Observations, used: np.ndarray, estimator: Estimator, select: int | None
) -> Trials:
    found = Trials(np.full(used.shape, np.nan), np.zeros((len(used), len(shape.terms))))
    for fold, flags in enumerate(used):
        with suppress(lsq.FitError):
            training = rows.where(flags)
            equation = quick_fit(selected(shape, training, select), training, estimator)
            found.predicted[fold] = equation.value(rows.inputs)
            places = [shape.terms.index(term) for term in equation.terms]
            found.signs[fold, places] = np.sign(equation.coefficients)
    return found
