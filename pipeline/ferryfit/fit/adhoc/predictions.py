"""A table's fit at the rows of another table, with 95% prediction intervals."""

import math
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.student import critical_value
from ferryfit.fit.adhoc.columns import Columns, Source, read_columns
from ferryfit.fit.adhoc.run import GroupFit, TableFit, group_key
from ferryfit.fit.regression import Regression
from ferryfit.fit.solvers.centring import moved_inputs, moved_name
from ferryfit.fit.terms import variables_in
from ferryfit.ingest.findings import Finding, raise_on_error, unreadable
from ferryfit.ingest.mapping.by_name import split_bracket
from ferryfit.ingest.reader import ReadOptions
from ferryfit.physics import Array
from ferryfit.text import listed


class Prediction(NamedTuple):
    """A value and its 95% prediction limits. All are None if the row cannot be predicted."""

    value: float | None
    low: float | None
    high: float | None


class Predictions(NamedTuple):
    """The rows that were given, what is predicted for them, and any warnings."""

    given: Columns
    rows: list[Prediction]
    """One for each row of the file, in its order."""
    findings: list[Finding]


def predict(fitted: TableFit, path: Source, options: ReadOptions | None = None) -> Predictions:
    """Predict the response for each row of a file.

    Parameters
    ----------
    fitted
        The result of `fit_table`.
    path
        A table with the columns of the fitted terms, and the column `by` if the fit has groups.
        A column of weights is optional.
    options
        The options with which the fitted file was read.

    Returns
    -------
    A value and a 95% prediction interval for each row, in the unit of the fitted response.
    """
    request, given = fitted.request, _read_inputs(fitted, path, options or ReadOptions())
    names = given.texts[request.by] if request.by else [""] * len(given.labels)
    keys = np.array([None if name is None else group_key(name) for name in names], object)
    limits = np.full((len(keys), 3), np.nan)
    outside, has_fit = np.zeros(len(keys), bool), np.zeros(len(keys), bool)
    for name, group in fitted.groups.items():
        own = keys == group_key(name)
        inputs = {column: given.numbers[column][own] for column in _used(fitted, group)}
        inputs = moved_inputs(inputs, group.origins)
        own_weights = given.numbers[request.weights][own] if request.weights else None
        limits[own] = prediction_limits(group.fit, inputs, own_weights).T
        has_fit |= own
        extent = group.fit.rows.extent()
        for column, values in inputs.items():
            outside[own] |= (values < extent[column][0]) | (values > extent[column][1])

    answered = np.isfinite(limits).all(axis=1)
    doubts = {
        "outside the range of the fitted rows, so the interval may not hold": outside & answered,
        f"no prediction, because there is no fit for that {request.by}": ~has_fit,
        "no prediction, because a cell is empty or the equation is undefined there": (
            has_fit & ~answered
        ),
    }
    findings = given.findings + [
        Finding("warning", f"{listed(given.labels[flags])}: {why}.", str(path))
        for why, flags in doubts.items()
        if flags.any()
    ]
    rows = [
        Prediction(*row) if is_answered else Prediction(None, None, None)
        for row, is_answered in zip(limits.tolist(), answered, strict=True)
    ]
    return Predictions(given, rows, findings)


def prediction_limits(
    fit: Regression, inputs: dict[str, Array], weights: Array | None = None
) -> Array:
    """An array of three rows: the predictions, and their lower and upper 95% limits.

    An input without a weight is given the typical weight of the fitted rows.
    """
    equation, scatter = fit.equation, fit.estimate.scatter
    t: Array | float = critical_value(0.95, scatter.dof)
    with np.errstate(all="ignore"):
        value = equation.value(inputs)
        if weights is not None:
            # The row's own variance replaces the typical one, beside that of the curve.
            regressors = np.transpose(np.broadcast_arrays(*equation.regressors(inputs)))
            of_curve = np.sum((regressors @ scatter.r_inverse) ** 2, axis=1)
            of_row = np.where(np.isnan(weights), 1, fit.rows.typical_weight / weights)
            t = t * np.sqrt((np.where(of_row > 0, of_row, math.nan) + of_curve) / (1 + of_curve))
        low, high = (value + equation.deviation(inputs, side * t) for side in (-1, 1))
    return np.array([value, low, high])


def _read_inputs(fitted: TableFit, path: Source, options: ReadOptions) -> Columns:
    """The columns that the fit needs, in the units in which it was fitted."""
    request = fitted.request
    used = {name for group in fitted.groups.values() for name in _used(fitted, group)}
    variables = [name for name in fitted.variables if name in used]
    weights = [request.weights] if request.weights and request.weights not in variables else []
    textual = [request.by] if request.by else []
    options = _for_columns(options, [*variables, *weights, *textual])
    given = read_columns(
        path, [*variables, *weights], textual, options, None, weights, fitted.units
    )
    raise_on_error(given.findings)
    # Where the fitted table has both B and b, one cannot stand for the other.
    had, has = ({split_bracket(h)[0] for h in each} for each in (fitted._headers, given.headers))
    for name in () if options.maps or options.sets else variables:
        symbol = split_bracket(name)[0]
        for twin in {other for other in had & has if other.lower() == symbol.lower()}:
            if symbol in had - has:
                message = (
                    f'has no column "{name}". Its "{twin}" is another one of the fitted table.'
                )
                raise unreadable(str(path), message)
    for name in sorted(given.units.keys() - fitted.units.keys()):
        message = (
            f"is in {given.units[name]}, but the fitted column states no unit, so nothing was "
            "converted. If that has another unit, write it in its header."
        )
        given.findings.append(Finding("warning", message, str(path), column=name))
    return given


def _used(fitted: TableFit, group: GroupFit) -> list[str]:
    """The columns in the group's equation, which under `select` may be fewer than were offered."""
    kept = variables_in(group.fit.equation.terms)
    return [name for name in fitted.variables if moved_name(name, group.origins) in kept]


def _for_columns(options: ReadOptions, names: list[str]) -> ReadOptions:
    """The options that were given for the fitted file, as far as they bear on these columns."""
    maps = [each for each in options.maps if each.rpartition("=")[2].partition(":")[0] in names]
    sets = [each for each in options.sets if each.partition("=")[0] in names]
    return options._replace(sheet=None, maps=maps, sets=sets)
