"""A fit that says no more than its rows support, for the calibration factors and the defaults.

Two keys of a model ask for it. With `min_t_ratio`, the weakest term is dropped until every term
that is left stands clear of its standard error. With `family_prior`, each family's level is drawn
towards 1, strongly if the family has few designs and hardly at all if it has many. With
`least_scatter`, a batch of close-lying ships cannot make the others look like outliers.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import WLS

from ferryfit.coefficients.equation import Equation, Inputs
from ferryfit.coefficients.student import critical_value
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration.factors import family_marks
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Estimator, ModelSpec
from ferryfit.fit.regression import Regression, fold_numbers
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.fit.terms import term_text
from ferryfit.physics import Array

_FOLDS = 10
_HUBER_THRESHOLD, _MEDIAN_OF_NORMAL = 1.345, 0.6745
# A fixed number of reweightings gives the same coefficients on every machine.
_REWEIGHTINGS = 4
# Keeps the normal equations solvable where a term never varies. Such a term is then dropped.
_RIDGE = 1e-12
_LEAST_SCALE = 1e-4


class _Solved(NamedTuple):
    """Several fits at once, with a line for each. The last rows of each fit state the prior."""

    coefficients: Array
    kept: np.ndarray
    std_errors: Array
    matrix: Array
    target: Array
    weights: Array


def regress_supported(spec: ModelSpec, rows: Observations, estimator: Estimator) -> Regression:
    """Fit the terms that the rows support, and cross-validate the fit and the choice together.

    Parameters
    ----------
    spec
        The model, with its `min_t_ratio`, its `family_prior` or both.
    rows
        The observations.
    estimator
        `robust` gives the rows Huber's weights. Any other means least squares.

    Returns
    -------
    The fit. Its equation lacks the dropped terms, and its standard errors count sisters once.

    Raises
    ------
    FitError
        If the rows are too few, or the model is of a kind that this method cannot fit.

    References
    ----------
    Theil and Goldberger (1961), for a prior stated as further rows; Liang and Zeger (1986), for
    clustered standard errors.
    """
    matrix, target = _problem(spec, rows)
    folds = fold_numbers(rows.designs, _FOLDS, _FOLDS)
    # The first fit has every row, and each later one lacks a fold.
    used = folds != np.arange(-1, folds.max() + 1)[:, None]
    shares = used * rows.root_weights**2
    solved = _solve(spec, matrix[None], target[None], shares, rows.design_numbers(), estimator)
    linear = solved.coefficients @ matrix.T
    predicted = np.exp(linear) if spec.shape.space == "log" else linear
    held_out = predicted[folds + 1, np.arange(len(rows))]
    return Regression(
        rows, _estimate(spec, rows, solved, estimator), predicted[0], held_out, estimator
    )


def supported_equations(
    spec: ModelSpec, inputs: Inputs, response: Array, used: np.ndarray, designs: np.ndarray
) -> list[Equation | None]:
    """The equation alone, for several sets of rows at once; None where the designs are too few.

    The inputs, the response and the flags in `used` have a line for each set. `designs` numbers
    each row's design. In place of a flag, `used` may give the weight of a row, from 0 to 1.
    """
    enough = np.array([len(set(designs[line > 0])) >= spec.min_designs for line in used])
    if not enough.any():
        return [None] * len(used)
    with np.errstate(all="ignore"):
        columns = np.broadcast_arrays(*spec.shape.regressors(inputs), response)
        *regressors, target = (np.where(used, column, 1.0)[enough] for column in columns)
    target = np.log(target) if spec.shape.space == "log" else target
    estimator = (spec.estimators or ["least-squares"])[0]
    solved = _solve(spec, np.stack(regressors, axis=2), target, used[enough], designs, estimator)
    found = iter(range(enough.sum()))
    return [_equation(spec, solved, next(found)) if has_fit else None for has_fit in enough]


def as_statsmodels(spec: ModelSpec, fit: Regression) -> Any:
    """The fit as statsmodels' WLS results, with its final weights and its prior as further rows."""
    rows = fit.rows
    matrix, target = _problem(spec, rows)
    shares = rows.root_weights[None] ** 2
    solved = _solve(spec, matrix[None], target[None], shares, rows.design_numbers(), fit.estimator)
    priors = [f"prior {number + 1}" for number in range(solved.target.shape[1] - len(rows))]
    pattern = "ln({})" if spec.shape.space == "log" else "{}"
    names = [pattern.format(term_text(term)) if term else "const" for term in fit.equation.terms]
    columns = pd.DataFrame(solved.matrix[0][:, solved.kept[0]], [*rows.labels, *priors], names)
    values = pd.Series(solved.target[0], columns.index, name=pattern.format(spec.response))
    return WLS(values, columns, solved.weights[0]).fit(method="qr")


def _problem(spec: ModelSpec, rows: Observations) -> tuple[Array, Array]:
    shape = spec.shape
    if lsq.is_nonlinear(shape) or shape.terms[0] or spec.weights or spec.select:
        raise lsq.FitError(
            "min_t_ratio and family_prior need an unweighted power law in log space, or a "
            "polynomial with a constant, and no select",
            "Change the form, or remove those keys.",
        )
    if len(rows) <= len(shape.terms) or rows.design_count < 3:
        raise lsq.FitError("too few rows to choose terms", "Add rows, or use fewer terms.")
    lsq.check_domain(shape, rows)
    target = np.log(rows.response) if shape.space == "log" else rows.response
    return lsq.regressor_matrix(shape, rows), target


def _solve(
    spec: ModelSpec,
    matrix: Array,
    target: Array,
    shares: np.ndarray,
    designs: np.ndarray,
    estimator: Estimator,
) -> _Solved:
    """Weight the rows with every term in the equation, and then drop terms one at a time."""
    used, (count, size) = shares > 0, shares.shape
    matrix = np.broadcast_to(matrix, (count, *matrix.shape[1:]))
    priors, strength = _prior_rows(spec, matrix, used, designs)
    no_correction = np.full(strength.shape, 0.0 if spec.shape.space == "log" else 1.0)
    matrix = np.concatenate([matrix, priors], axis=1)
    target = np.concatenate([np.broadcast_to(target, used.shape), no_correction], axis=1)
    kept = np.ones((count, matrix.shape[2]), bool)
    weights = np.concatenate([shares, strength * (spec.family_prior or 0) ** 2], axis=1)
    for _ in range(_REWEIGHTINGS):
        coefficients = _weighted_fit(matrix, target, weights, kept)
        sizes = np.abs(_residuals(matrix, target, coefficients)[:, :size])
        scale = np.maximum(_scale(sizes, used), spec.least_scatter or 0)
        limit = _HUBER_THRESHOLD * scale
        own = limit / np.maximum(sizes, limit) if estimator == "robust" else 1.0
        weights = np.concatenate([shares * own, strength * scale**2], axis=1)
    may_go = ~_is_level(spec) & bool(spec.min_t_ratio)
    while True:
        coefficients = _weighted_fit(matrix, target, weights, kept)
        residuals = _residuals(matrix, target, coefficients)
        errors = _clustered_errors(matrix, residuals, weights, shares, kept, designs)
        t_ratios = np.where(kept & may_go, np.abs(coefficients) / (errors + _RIDGE), np.inf)
        weak = np.flatnonzero(t_ratios.min(axis=1) < (spec.min_t_ratio or 0))
        if not weak.size:
            return _Solved(coefficients, kept, errors, matrix, target, weights)
        kept[weak, t_ratios[weak].argmin(axis=1)] = False


def _is_level(spec: ModelSpec) -> np.ndarray:
    """Flags for the constant and, under a prior, for the terms that only mark the family."""
    marks = set(family_marks(FAMILIES[0])) if spec.family_prior else set()
    return np.array([set(term) <= marks for term in spec.shape.terms])


def _prior_rows(
    spec: ModelSpec, matrix: Array, used: np.ndarray, designs: np.ndarray
) -> tuple[Array, Array]:
    """For each family that the terms tell apart: its average ship, and the prior's precision."""
    if not spec.family_prior:
        return matrix[:, :0], np.zeros((len(used), 0))
    is_level = _is_level(spec)
    terms = [term for term, flag in zip(spec.shape.terms, is_level, strict=True) if flag]
    by_family = spec.shape._replace(terms=terms)
    levels = np.array(sorted({tuple(by_family.regressors(family_marks(f))) for f in FAMILIES}))
    gaps = matrix[:, None, :, is_level] - levels[:, None, :]
    members = (np.einsum("bgnp,bgnp->bgn", gaps, gaps) < 1e-9) & used[:, None]
    counts = members.sum(axis=2)
    averaged = np.where(counts[:, :, None] > 0, members, used[:, None]).astype(float)
    rows = averaged @ matrix / np.maximum(averaged.sum(axis=2, keepdims=True), 1)
    rows[:, :, is_level] = levels
    # Sisters are one piece of evidence, so a family of sisters is held as firmly as one of fewer.
    design_counts = (_by_design(members.transpose(0, 2, 1).astype(float), designs) > 0).sum(axis=1)
    return rows, np.maximum(counts, 1) / np.maximum(design_counts, 1) / spec.family_prior**2


def _normal_matrix(matrix: Array, weights: Array, kept: np.ndarray) -> Array:
    """X'WX, in which a dropped term has a row and a column of the identity."""
    normal = (matrix.transpose(0, 2, 1) * weights[:, None]) @ matrix
    identity = np.eye(kept.shape[1])
    normal += _RIDGE * identity * (normal + 1)
    return np.where(kept[:, None] & kept[:, :, None], normal, identity)


def _weighted_fit(matrix: Array, target: Array, weights: Array, kept: np.ndarray) -> Array:
    moments = ((weights * target)[:, None] @ matrix)[:, 0] * kept
    return np.linalg.solve(_normal_matrix(matrix, weights, kept), moments[:, :, None])[:, :, 0]


def _residuals(matrix: Array, target: Array, coefficients: Array) -> Array:
    return np.asarray(target - (matrix @ coefficients[:, :, None])[:, :, 0])


def _scale(sizes: Array, used: np.ndarray) -> Array:
    """The residuals' standard deviation, from their median size, as a column."""
    ordered, counts = np.sort(np.where(used, sizes, np.inf)), used.sum(axis=1)
    lines = np.arange(len(used))
    median = (ordered[lines, (counts - 1) // 2] + ordered[lines, counts // 2]) / 2
    return np.asarray(np.maximum(median / _MEDIAN_OF_NORMAL, _LEAST_SCALE)[:, None])


def _by_design(values: Array, designs: np.ndarray) -> Array:
    """Sums over the rows of each design, along the second axis."""
    order = np.argsort(designs, kind="stable")
    starts = np.flatnonzero(np.diff(designs[order], prepend=-1))
    return np.add.reduceat(values[:, order], starts, axis=1)


def _clustered_errors(
    matrix: Array,
    residuals: Array,
    weights: Array,
    shares: Array,
    kept: np.ndarray,
    designs: np.ndarray,
) -> Array:
    """Sandwich standard errors, with the rows of one design as one observation."""
    size = len(designs)
    own = weights[:, :size]
    # A row beyond Huber's threshold pulls no harder as the curve moves, so it does not steady it.
    steadying = np.concatenate([own * (own == shares), weights[:, size:]], axis=1)
    inverse = np.linalg.inv(_normal_matrix(matrix, steadying, kept))
    scores = _by_design(matrix[:, :size] * (own * residuals[:, :size])[:, :, None], designs)
    variances = np.sum((scores * kept[:, None] @ inverse) ** 2, axis=1)
    rows, groups = (own > 0).sum(axis=1), (_by_design(own, designs) > 0).sum(axis=1)
    small_sample = groups / (groups - 1) * (rows - 1) / np.maximum(rows - kept.sum(axis=1), 1)
    return np.asarray(np.sqrt(variances * small_sample[:, None]))


def _equation(spec: ModelSpec, solved: _Solved, line: int) -> Equation:
    kept = solved.kept[line]
    terms = [term for term, flag in zip(spec.shape.terms, kept, strict=True) if flag]
    return lsq.with_solution(spec.shape._replace(terms=terms), solved.coefficients[line, kept])


def _estimate(
    spec: ModelSpec, rows: Observations, solved: _Solved, estimator: Estimator
) -> lsq.Estimate:
    """The first of the fits, with its diagnostics."""
    kept, size = solved.kept[0], len(rows)
    solution, errors = solved.coefficients[0, kept], solved.std_errors[0, kept]
    matrix, weights = solved.matrix[0][:, kept], solved.weights[0]
    residuals = solved.target[0, :size] - matrix[:size] @ solution
    # The scatter is that of all the rows, because the next ship may be an outlier too.
    root = np.sqrt(np.concatenate([np.ones(size), weights[size:]]))
    padded = np.concatenate([residuals, np.zeros(len(root) - size)])
    unweighted = replace(rows, weights=None)
    found = lsq.with_diagnostics(
        _equation(spec, solved, 0), unweighted, matrix * root[:, None], solution, padded
    )
    half = critical_value(0.95, rows.design_count - 1) * errors
    limits = np.column_stack([solution - half, solution + half])
    if spec.shape.space == "log":
        limits[0], errors[0] = np.exp(limits[0]), errors[0] * np.exp(solution[0])
    return replace(
        found,
        std_errors=errors.tolist(),
        intervals=limits.tolist(),
        leverage=found.leverage[:size],
        studentized=found.studentized[:size],
        cooks_distance=found.cooks_distance[:size] * weights[:size] ** 2,
        robust_weights=weights[:size] / rows.root_weights**2 if estimator == "robust" else None,
    )
