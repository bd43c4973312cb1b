"""One regression, whole: selection, estimate, held-out predictions and scores."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.model_selection import LeaveOneGroupOut

from ferryfit.coefficients.equation import Equation
from ferryfit.fit import least_squares as lsq
from ferryfit.fit.observations import Observations
from ferryfit.fit.selection import best_columns
from ferryfit.physics import Array

# Up to this many designs each is held out alone; above it the folds are bounded, so that the time
# grows no faster than the rows. Selection makes a fold costly, and so has lower bounds.
_MOST_LEFT_OUT_SINGLY, _FOLDS = 200, 10
_MOST_SINGLY_WITH_SELECTION, _FOLDS_WITH_SELECTION = 50, 5
_NUMBERS_AT_ONCE = 1_000_000


class Score(NamedTuple):
    """R² is centred and in the response's own units. Errors are relative to the observation."""

    r2: float | None = None
    mean_error: float | None = None
    median_error: float | None = None


@dataclass(frozen=True)
class Regression:
    rows: Observations
    estimate: lsq.Estimate
    fitted: Array
    held_out: Array

    @property
    def equation(self) -> Equation:
        return self.estimate.equation

    def other_r2(self) -> dict[str, float | None]:
        """The figures that publications print for log fits and for fits through the origin."""
        observed = self.rows.response
        if self.equation.space == "log":
            return {"r2_log": score(np.log(observed), np.log(self.fitted)).r2}
        if {} not in self.equation.terms and observed.any():
            unexplained = np.sum((observed - self.fitted) ** 2) / np.sum(observed**2)
            return {"r2_uncentred": float(1 - unexplained)}
        return {}


def regress(
    shape: Equation, rows: Observations, select: int | None = None, hold_out: bool = True
) -> Regression:
    """With `select`, `shape` lists the candidate terms, and each fold chooses among them afresh."""
    chosen = shape if select is None else _selected(shape, rows, select)
    estimate = lsq.estimate(chosen, rows)
    fitted = estimate.equation.value(rows.inputs) + np.zeros(len(rows))
    held_out = _held_out(shape, rows, select) if hold_out else np.full(len(rows), np.nan)
    return Regression(rows, estimate, fitted, held_out)


def score(observed: Array, predicted: Array) -> Score:
    if not len(observed) or not np.isfinite(predicted).all():
        return Score()
    total = np.sum((observed - observed.mean()) ** 2)
    r2 = float(1 - np.sum((observed - predicted) ** 2) / total) if total > 0 else None
    errors = np.abs(predicted[observed != 0] / observed[observed != 0] - 1)
    return Score(r2, float(errors.mean()), float(np.median(errors))) if errors.size else Score(r2)


def folds(
    designs: np.ndarray, most_singly: int, count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Training and test rows. A design's sisters always leave with it."""
    numbers: dict[str, int] = {}
    groups = np.array([numbers.setdefault(design, len(numbers)) for design in designs])
    if len(numbers) > most_singly:
        # Designs are dealt out in turn; GroupKFold would break ties differently by machine.
        yield from LeaveOneGroupOut().split(groups, groups=groups % count)
    elif len(numbers) > 1:
        yield from LeaveOneGroupOut().split(groups, groups=groups)


def _selected(shape: Equation, rows: Observations, select: int) -> Equation:
    kept = int({} in shape.terms)
    if len(rows) <= kept + select:
        raise lsq.FitError(f"too few rows: {len(rows)} to choose {select} terms. Select fewer.")
    lsq.check_domain(shape, rows)
    columns = best_columns(lsq.regressor_matrix(shape, rows), rows.response, select, kept)
    return shape._replace(terms=[shape.terms[column] for column in columns])


def _held_out(shape: Equation, rows: Observations, select: int | None) -> Array:
    """NaN for the rows without which the equation cannot be fitted."""
    predictions = np.full(len(rows), np.nan)
    if select is None and not lsq.is_nonlinear(shape):
        matrix, target = lsq.linear_problem(shape, rows)
        tests = [test for _, test in folds(rows.designs, _MOST_LEFT_OUT_SINGLY, _FOLDS)]
        at_once = max(1, _NUMBERS_AT_ONCE // matrix.size)
        for batch in (tests[start : start + at_once] for start in range(0, len(tests), at_once)):
            used = np.ones((len(batch), len(rows)), bool)
            for flags, test in zip(used, batch, strict=True):
                flags[test] = False
            fold, row = np.nonzero(~used)
            predictions[row] = np.sum(matrix[row] * lsq.solve(matrix, target, used)[fold], axis=1)
        return lsq.in_response_units(shape, rows, predictions)
    bounds = (
        (_MOST_SINGLY_WITH_SELECTION, _FOLDS_WITH_SELECTION)
        if select
        else (_MOST_LEFT_OUT_SINGLY, _FOLDS)
    )
    for train, test in folds(rows.designs, *bounds):
        with suppress(lsq.FitError):
            training = rows.where(train)
            chosen = shape if select is None else _selected(shape, training, select)
            predictions[test] = quick_fit(chosen, training).value(rows.where(test).inputs)
    return predictions


def quick_fit(shape: Equation, rows: Observations) -> Equation:
    """The coefficients alone."""
    return lsq.with_solution(shape, lsq.solve(*lsq.linear_problem(shape, rows)))
