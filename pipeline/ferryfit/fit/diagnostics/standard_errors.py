"""How uncertain each released number is, and how that is known."""

import copy
import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Assumption
from ferryfit.fit.ratios import Ratio
from ferryfit.fit.result import Result
from ferryfit.text import counted

_MIN_REAL_DESIGNS = 3
# Of a normal distribution: standard deviations from its 5% to its 95% point, and the standard
# error of a median over that of a mean.
_WIDTH_OF_90_PERCENT, _MEDIAN_TO_MEAN_ERROR = 3.29, 1.253
# Intervals are evaluated at this small t value, at which one in log space is still linear.
_TINY_T = 1e-4


class StandardError(NamedTuple):
    """The relative standard error of a released number, and where it comes from."""

    size: float
    """One standard error, as a fraction of the value."""
    source: Literal["fit", "rows", "assumption"]
    basis: str
    """The source in words."""


def assumed_standard_error(assumption: Assumption) -> StandardError:
    """The standard error that a declared assumption states."""
    return StandardError(assumption.uncertainty, "assumption", f"assumed: {assumption.reason}")


def model_standard_error(
    result: Result, at: Mapping[str, float], assumption: Assumption | None
) -> StandardError:
    """The relative standard error of a released equation at the inputs `at`.

    Until three real designs test the equation, it is no less than what is assumed.
    """
    model = result.released
    assert model
    real = result.rows.where(result.rows.is_built)
    errors = []
    if result.status == "refit":
        errors.append(_error_of_fit(result, model, at))
    elif len(real):
        errors.append(_error_on_rows(model, real))
    if real.design_count < _MIN_REAL_DESIGNS:
        if assumption:
            errors.append(assumed_standard_error(assumption))
        elif result.status != "refit":
            basis = "assumed: the error that its gates would allow a refit"
            errors.append(StandardError(result.spec.gates.max_error, "assumption", basis))
    return max(errors, key=lambda error: error.size)


def ratio_standard_error(ratio: Ratio) -> StandardError | None:
    """The relative standard error of a ratio's median; None unless its range is positive."""
    record = ratio.record()
    if not 0 < record["low"] <= record["high"]:
        return None
    spread = math.log(record["high"] / record["low"]) / _WIDTH_OF_90_PERCENT
    if record["status"] != "refit":
        return StandardError(
            spread, "assumption", "assumed: its published range holds nine ships in ten"
        )
    error = _MEDIAN_TO_MEAN_ERROR * spread / math.sqrt(record["designs"])
    return StandardError(
        error, "fit", f"the standard error of the median of {record['designs']:,} designs"
    )


def _error_of_fit(result: Result, model: Model, at: Mapping[str, float]) -> StandardError:
    """The curve's own error, which more rows shrink. The scatter about it is left out."""
    fits, designs = result.sound_fits, counted(result.rows.design_count, "design")
    if not model.dof:
        # Some groups are still the published ones, which have no interval.
        error = result.pooled("held_out").mean_error or 0.0
        return StandardError(error, "rows", f"its mean error on {designs}, held out")
    basis = f"the standard error of its fit to {designs}"
    if fits[0].estimate.factor:
        # Every scaled coefficient has the factor's relative error, and an exponent has none.
        pairs = zip(fits[0].estimate.std_errors, fits[0].equation.coefficients, strict=True)
        return StandardError(max(abs(e / value) for e, value in pairs if value), "fit", basis)
    of_a_new_row = model.deviation(at, _TINY_T)
    of_scatter = _with_exact_coefficients(model).deviation(at, _TINY_T)
    of_curve = math.sqrt(max(of_a_new_row**2 - of_scatter**2, 0.0))
    error = of_curve / _TINY_T / abs(model.evaluate(at))
    # The released interval counts every row, but sisters are not independent of each other.
    rows_to_a_design = sum(len(f.rows) for f in fits) / sum(f.rows.design_count for f in fits)
    return StandardError(float(error * math.sqrt(rows_to_a_design)), "fit", basis)


def _with_exact_coefficients(model: Model) -> Model:
    """The model with its scatter, but with no uncertainty in its coefficients."""
    known = copy.copy(model)
    known.equations = [
        each._replace(
            scatter=each.scatter._replace(r_inverse=[[0.0]] * len(each.scatter.r_inverse))
        )
        for each in model.equations
        if each.scatter
    ]
    return known


def _error_on_rows(model: Model, rows: Observations) -> StandardError:
    """The root mean square of the relative error, with each design counted once."""
    rows = rows.where(rows.response != 0)
    numbers = rows.design_numbers()
    squares = (model.evaluate(rows.inputs) / rows.response - 1) ** 2
    by_design = np.bincount(numbers, squares) / np.bincount(numbers)
    basis = f"its error on {counted(rows.design_count, 'real design')}"
    return StandardError(math.sqrt(by_design.sum() / max(len(by_design), 1)), "rows", basis)
