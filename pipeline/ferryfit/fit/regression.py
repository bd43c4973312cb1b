"""One regression, whole: selection, estimate, held-out predictions and scores."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from sklearn.metrics import r2_score
from sklearn.model_selection import LeaveOneGroupOut

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.diagnostics.paired_comparison import PairedComparison, compare, design_errors
from ferryfit.fit.inputs.observations import Observations, numbered
from ferryfit.fit.model_specs import Estimator
from ferryfit.fit.solvers import estimators
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.fit.solvers.estimators import quick_fit
from ferryfit.fit.solvers.stepwise import selected
from ferryfit.physics import Array

__all__ = ["Regression", "Score", "fold_numbers", "folds", "quick_fit", "regress", "score"]

# Up to this many designs each is held out alone; above it the folds are bounded, so that the time
# grows no faster than the rows. Selection and robust fits cost more, and so have lower bounds.
_MOST_LEFT_OUT_SINGLY, _FOLDS = 200, 10
_MOST_SINGLY_IF_COSTLY, _FOLDS_WITH_SELECTION = 50, 5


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
    estimator: Estimator = "least-squares"
    contenders: Mapping[Estimator, Array] = field(default_factory=dict)
    """If there was a choice, each estimator's own held-out predictions."""

    @property
    def equation(self) -> Equation:
        return self.estimate.equation

    def against_rivals(self) -> dict[Estimator, PairedComparison]:
        """The chosen estimator against each of the others, all held out."""
        designs = self.rows.design_numbers()
        errors = {
            estimator: design_errors(self.rows.response, predicted, designs)
            for estimator, predicted in self.contenders.items()
        }
        return {
            rival: compare(errors[self.estimator], errors[rival])
            for rival in errors
            if rival != self.estimator
        }

    def other_r2(self) -> dict[str, float | None]:
        """The figures that publications print for log, weighted and through-the-origin fits."""
        observed, fitted, others = self.rows.response, self.fitted, {}
        if self.equation.space == "log":
            observed, fitted = np.log(observed), np.log(fitted)
            others["r2_log"] = score(observed, fitted).r2
        if {} not in self.equation.terms and observed.any():
            unexplained = np.sum((observed - fitted) ** 2) / np.sum(observed**2)
            others["r2_uncentred"] = float(1 - unexplained)
        if self.rows.weights is not None and np.ptp(observed):
            weighted = r2_score(observed, fitted, sample_weight=self.rows.weights)
            others["r2_weighted"] = float(weighted)
        return others


def regress(
    shape: Equation,
    rows: Observations,
    select: int | None = None,
    hold_out: bool = True,
    estimator: Estimator = "least-squares",
) -> Regression:
    """With `select`, `shape` lists the candidate terms, and each fold chooses among them afresh."""
    estimate = estimators.estimate(selected(shape, rows, select), rows, estimator)
    fitted = estimate.equation.value(rows.inputs) + np.zeros(len(rows))
    held_out = np.full(len(rows), np.nan)
    if hold_out and rows.design_count > 1:
        held_out = _held_out(shape, rows, select, estimator)
    return Regression(rows, estimate, fitted, held_out, estimator)


def score(observed: Array, predicted: Array) -> Score:
    if not len(observed) or not np.isfinite(predicted).all():
        return Score()
    total = np.sum((observed - observed.mean()) ** 2)
    r2 = float(1 - np.sum((observed - predicted) ** 2) / total) if total > 0 else None
    errors = np.abs(predicted[observed != 0] / observed[observed != 0] - 1)
    return Score(r2, float(errors.mean()), float(np.median(errors))) if errors.size else Score(r2)


def fold_numbers(designs: np.ndarray, most_singly: int, count: int) -> np.ndarray:
    """Each row's fold. A design's sisters always leave with it."""
    numbers = numbered(designs)
    # Designs are dealt out in turn; GroupKFold would break ties differently by machine.
    return numbers % count if numbers.max(initial=0) >= most_singly else numbers


def folds(
    designs: np.ndarray, most_singly: int, count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Training and test rows."""
    numbers = fold_numbers(designs, most_singly, count)
    if numbers.any():
        yield from LeaveOneGroupOut().split(numbers, groups=numbers)


def _held_out(
    shape: Equation, rows: Observations, select: int | None, estimator: Estimator
) -> Array:
    """NaN for the rows without which the equation cannot be fitted."""
    is_costly = select or estimator == "robust"
    most_singly = _MOST_SINGLY_IF_COSTLY if is_costly else _MOST_LEFT_OUT_SINGLY
    count = _FOLDS_WITH_SELECTION if select else _FOLDS
    tests = [test for _, test in folds(rows.designs, most_singly, count)]
    used = np.ones((len(tests), len(rows)), bool)
    for flags, test in zip(used, tests, strict=True):
        flags[test] = False
    predicted = estimators.trials(shape, rows, used, estimator, select).predicted
    return np.asarray(predicted[used.argmin(axis=0), np.arange(len(rows))])
