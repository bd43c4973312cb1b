"""The choice among estimators: the simplest, unless another is clearly better held out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.diagnostics.paired_comparison import compare, design_errors
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Estimator
from ferryfit.fit.regression import Regression, fold_numbers, regress
from ferryfit.fit.solvers.estimators import SIMPLEST_FIRST, trials
from ferryfit.physics import Array

# A choice inside each fold takes a fit for every pair of folds.
_MOST_LEFT_OUT_SINGLY, _FOLDS = 20, 10
_MANY_ROWS, _FOLDS_OF_MANY_ROWS = 1000, 5


class _NestedPredictions(NamedTuple):
    """One estimator's predictions in a nested cross-validation."""

    outer: Array
    """Each row's prediction by the fit that leaves out its fold."""
    inner: Array
    """inner[k, i] predicts row i by the fit that leaves out both its fold and fold k."""
    right_signs: np.ndarray
    """Whether the signs are as required: with each fold left out, and last with all rows."""


def regress_with_choice(
    shape: Equation,
    rows: Observations,
    estimators: Sequence[Estimator],
    signs: Sequence[str] = (),
    select: int | None = None,
) -> Regression:
    """Fit by the simplest estimator, unless cross-validation shows another clearly better.

    Parameters
    ----------
    shape, rows, select
        As for `regress`.
    estimators
        The estimators to choose from.
    signs
        `+`, `-` or `any` for each coefficient. An estimator that gets a sign wrong gives way to any
        that gets all right.

    Returns
    -------
    The chosen fit. The cross-validation is nested: each fold repeats the choice.

    References
    ----------
    Breiman et al. (1984), for the one-standard-error rule; Stone (1974), for nesting.
    """
    if len(estimators) == 1 or rows.design_count < 3:
        return regress(shape, rows, select, estimator=estimators[0])
    count = _FOLDS_OF_MANY_ROWS if len(rows) > _MANY_ROWS else _FOLDS
    folds = fold_numbers(rows.designs, _MOST_LEFT_OUT_SINGLY, count)
    nested = {
        estimator: _nested_predictions(shape, rows, folds, estimator, signs, select)
        for estimator in SIMPLEST_FIRST
        if estimator in estimators
    }
    designs, held_out = rows.design_numbers(), np.empty(len(rows))
    for fold in range(folds.max() + 1):
        seen = folds != fold
        errors = {
            estimator: design_errors(
                rows.response[seen], predictions.inner[fold, seen], designs[seen]
            )
            for estimator, predictions in nested.items()
        }
        chosen = _best(errors, [e for e in nested if nested[e].right_signs[fold]])
        held_out[~seen] = nested[chosen].outer[~seen]
    errors = {e: design_errors(rows.response, r.outer, designs) for e, r in nested.items()}
    chosen = _best(errors, [e for e in nested if nested[e].right_signs[-1]])
    fit = regress(shape, rows, select, hold_out=False, estimator=chosen)
    contenders = {estimator: predictions.outer for estimator, predictions in nested.items()}
    return replace(fit, held_out=held_out, contenders=contenders)


def _best(errors: dict[Estimator, Array], right_signs: list[Estimator]) -> Estimator:
    """The simplest estimator, unless another is clearly better. Both lists are simplest first."""
    allowed = right_signs or list(errors)
    best, *others = [each for each in allowed if np.isfinite(errors[each]).all()] or allowed[:1]
    for other in others:
        if compare(errors[other], errors[best]).is_clear:
            best = other
    return best


def _nested_predictions(
    shape: Equation,
    rows: Observations,
    folds: np.ndarray,
    estimator: Estimator,
    signs: Sequence[str],
    select: int | None,
) -> _NestedPredictions:
    count = folds.max() + 1
    without = folds != np.arange(count)[:, None]
    first, second = np.transpose(list(combinations(range(count), 2)))
    used = np.vstack([without, np.ones(len(rows), bool), without[first] & without[second]])
    found = trials(shape, rows, used, estimator, select)
    # line[j, k] is the index in `used` of the training set without folds j and k.
    line = np.diag(np.arange(count))
    line[first, second] = line[second, first] = count + 1 + np.arange(len(first))
    every_row = np.arange(len(rows))
    right_signs = np.ones(count + 1, bool)
    for sign, column in zip(signs, found.signs[: count + 1].T, strict=False):
        right_signs &= column != {"+": -1, "-": 1}.get(sign)
    outer, inner = found.predicted[folds, every_row], found.predicted[line[:, folds], every_row]
    return _NestedPredictions(outer, inner, right_signs)
