"""One regression, whole: selection, estimate, held-out predictions and scores."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from statistics import median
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
    """How well predictions match observations. A figure that is undefined is None.

    Attributes
    ----------
    r2
        R², centred and in the response's own units.
    mean_error, median_error
        The mean and median of the absolute errors, as fractions of the observed values.
    """

    r2: float | None = None
    mean_error: float | None = None
    median_error: float | None = None


@dataclass(frozen=True)
class Regression:
    """One fitted equation, with its data and its cross-validation.

    Attributes
    ----------
    rows
        The observations that were fitted.
    estimate
        The coefficients, with their standard errors and the diagnostics of each row.
    fitted
        The equation's value for each row, in the response's units.
    held_out
        Each row's prediction by a fit without its design; NaN where there is none.
    estimator
        The method of fitting.
    contenders
        If several estimators were compared, each one's held-out predictions.
    """

    rows: Observations
    estimate: lsq.Estimate
    fitted: Array
    held_out: Array
    estimator: Estimator = "least-squares"
    contenders: Mapping[Estimator, Array] = field(default_factory=dict)
    """If there was a choice, each estimator's own held-out predictions."""

    @property
    def equation(self) -> Equation:
        """The fitted equation."""
        return self.estimate.equation

    def against_rivals(self) -> dict[Estimator, PairedComparison]:
        """Compare the chosen estimator with each of the others, on held-out predictions."""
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
        """R² as publications print it for log, weighted and through-the-origin fits, by name."""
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
    """Fit an equation, and cross-validate it by holding out whole designs.

    Parameters
    ----------
    shape
        The form and terms. Its coefficients are used only by the `rescaled` estimator.
    rows
        The observations.
    select
        How many of the terms to choose, besides the constant. Each fold chooses afresh.
    hold_out
        Whether to cross-validate. If not, the held-out predictions are NaN.
    estimator
        `least-squares`, `robust` (Huber's M-estimate), or `rescaled` (`shape` times a factor).

    Returns
    -------
    The fit, with its fitted and held-out predictions in the response's units.

    Raises
    ------
    FitError
        If the rows cannot determine the coefficients.

    References
    ----------
    Stone (1974), for cross-validation; Huber (1964), for the robust fit.
    """
    estimate = estimators.estimate(selected(shape, rows, select), rows, estimator)
    fitted = estimate.equation.value(rows.inputs) + np.zeros(len(rows))
    held_out = np.full(len(rows), np.nan)
    if hold_out and rows.design_count > 1:
        held_out = _held_out(shape, rows, select, estimator)
    return Regression(rows, estimate, fitted, held_out, estimator)


def score(observed: Array, predicted: Array) -> Score:
    """Measure how well predictions match observations.

    Parameters
    ----------
    observed, predicted
        One value for each row, in the same units.

    Returns
    -------
    R², and the mean and median relative error over the rows whose observed value is not zero. All
    are None if there are no rows, or a prediction is not finite.
    """
    if not len(observed) or not np.isfinite(predicted).all():
        return Score()
    total = np.sum((observed - observed.mean()) ** 2)
    r2 = float(1 - np.sum((observed - predicted) ** 2) / total) if total > 0 else None
    errors = np.abs(predicted[observed != 0] / observed[observed != 0] - 1)
    # The standard library's median is the quicker on the few rows that most fits have.
    return Score(r2, float(errors.mean()), median(errors.tolist())) if errors.size else Score(r2)


def fold_numbers(designs: np.ndarray, most_singly: int, count: int) -> np.ndarray:
    """Assign rows to cross-validation folds, keeping the rows of one design together.

    Parameters
    ----------
    designs
        Each row's design.
    most_singly
        Up to this many designs, each is a fold of its own.
    count
        The number of folds if there are more designs than that.

    Returns
    -------
    Each row's fold, counting from 0.
    """
    numbers = numbered(designs)
    # Designs are dealt out in turn; GroupKFold would break ties differently by machine.
    return numbers % count if numbers.max(initial=0) >= most_singly else numbers


def folds(
    designs: np.ndarray, most_singly: int, count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Split rows for a grouped cross-validation, keeping the rows of one design together.

    Parameters
    ----------
    designs, most_singly, count
        As for `fold_numbers`.

    Yields
    ------
    The indices of the training rows and of the test rows, for each fold. There are no folds if
    there is only one design.
    """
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
    numbers = fold_numbers(rows.designs, most_singly, count)
    used = numbers != np.arange(numbers.max() + 1)[:, None]
    predicted = estimators.trials(shape, rows, used, estimator, select).predicted
    return np.asarray(predicted[numbers, np.arange(len(rows))])
