"""A series with too few hulls for a law of its own: another's laws, rescaled at each speed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation
from ferryfit.engine.hydrodynamics.tank_series import Series
from ferryfit.errors import FerryfitError
from ferryfit.fit.model_specs import Estimator, ModelSpec
from ferryfit.fit.regression import Score, folds, score
from ferryfit.fit.release_records import borrowed_model
from ferryfit.fit.result import Remark, Reproduction, Result
from ferryfit.fit.tank.curves import Points
from ferryfit.fit.tank.records import Run, numbers_of
from ferryfit.fit.terms import variables_in
from ferryfit.physics import Array

_MOST_LEFT_OUT_SINGLY = _FOLDS = 10
# CR varies about as slenderness to the power -3, and B/T to the power -0.2 or less.
_EXTRAPOLATION_WEIGHTS = {"slenderness": 3.0, "beam_draught_ratio": 0.2}

Columns = Mapping[str, Array]


@dataclass
class RescaledResult(Result):
    """The result of a rescaled series. It has a factor at each speed, and so no regressions."""

    why: str = ""
    """Why the series has no law of its own."""
    parent: str = ""
    """The title of the series whose laws it borrows."""

    @property
    def reason(self) -> str:
        """Why the series is rescaled, and from which other."""
        return (
            f"It is {self.parent}, rescaled at each speed. It has no equation of its own: "
            f"{self.why}."
        )

    @property
    def estimator(self) -> Estimator:
        """Always `rescaled`."""
        return "rescaled"

    @property
    def statsmodels(self) -> Any:
        """There is no regression, so this raises `FerryfitError`."""
        raise FerryfitError(f"{self.name} has no regression of its own. {self.reason}")

    def pooled(self, predictions: Literal["fitted", "held_out"]) -> Score:
        """Score the fitted or the held-out predictions at all speeds together."""
        if not (self.released and self.series):
            return Score()
        fitted = self.released.evaluate(self.rows.inputs)
        return score(
            self.rows.response, fitted if predictions == "fitted" else self.series.held_out
        )


def rescale(
    name: str,
    spec_for: Callable[[list[str]], ModelSpec],
    points: Points,
    parents: Sequence[Series],
    why: str,
) -> RescaledResult:
    """Rescale the closest of the parents to these points.

    `spec_for` declares the model, given its terms. `why` is the reason that it has no law.
    """
    values = numbers_of(points.points)
    parent = closest(parents, values)
    spec = spec_for(variables_in(parent.model.record["terms"]))
    unpublished = Reproduction("no-data", Points([], {}).selection(spec.inputs), {}, {})
    result = RescaledResult(
        name, spec, points.selection(spec.inputs), {}, {}, None, unpublished, why=why
    )
    result.parent = parent.title
    laws = rescaled_laws(parent.model, values)
    result.released = borrowed_model(result, {(speed,): law for speed, law in laws.items()})
    borrowed = f"How resistance changes from hull to hull is taken from {parent.title}."
    result.remarks.append(Remark("caution", borrowed))
    return result


def closest(parents: Sequence[Series], points: Columns) -> Series:
    """The series that is extrapolated least to reach these hulls; of equals, the nearest in CR."""

    def distance(parent: Series) -> tuple[float, float]:
        beyond = 0.0
        for name, (low, high) in parent.about.get("covers", parent.model.range).items():
            stretch = np.abs(np.log(points[name] / np.clip(points[name], low, high)))
            beyond += _EXTRAPOLATION_WEIGHTS.get(name, 0) * float(np.mean(stretch))
        misfit = np.log(points["cr_e3"] / _alone(parent.model, points))
        return beyond, float(np.mean(misfit**2))

    return min(parents, key=distance)


def rescaled_laws(parent: Model, points: Columns) -> dict[float, Equation]:
    """The parent's law times the series' own factor, by Froude number.

    The laws stand at the parent's speeds too, so that its hump survives between and beyond the
    measured ones. There the factor is interpolated, or held at its last value.
    """
    laws = {
        place["froude_number"]: equation
        for place, equation in zip(parent.places, parent.equations, strict=True)
        if not place.get("separation_ratio")
    }
    speeds = np.union1d(list(laws), points["froude_number"])
    coefficients = np.array([law.coefficients for law in laws.values()], float)
    coefficients[:, 0] = np.log(coefficients[:, 0])
    between = np.array([np.interp(speeds, list(laws), column) for column in coefficients.T])
    between[0] = np.exp(between[0])
    shape = parent.equations[0]._replace(scatter=None)
    at_points = between[:, np.searchsorted(speeds, points["froude_number"])]
    unscaled = shape._replace(coefficients=list(at_points)).value(points)
    between[0] *= _factor_at(speeds, points["froude_number"], points["cr_e3"] / unscaled)
    return {
        speed: shape._replace(coefficients=column)
        for speed, column in zip(speeds.tolist(), between.T.tolist(), strict=True)
    }


def held_out_of(parents: Sequence[Series], runs: list[Run]) -> Array:
    """Each point's CR when the parent and the factors are found without its hull."""
    values, predicted = numbers_of(runs), np.full(len(runs), np.nan)
    hulls = np.array([run.hull for run in runs], object)
    for training, test in folds(hulls, _MOST_LEFT_OUT_SINGLY, _FOLDS):
        seen, unseen = ({n: v[rows] for n, v in values.items()} for rows in (training, test))
        model = closest(parents, seen).model
        ratios = seen["cr_e3"] / _alone(model, seen)
        factor = _factor_at(unseen["froude_number"], seen["froude_number"], ratios)
        predicted[test] = factor * _alone(model, unseen)
    return predicted


def _factor_at(wanted: Array, froude: Array, ratios: Array) -> Array:
    """The geometric mean of the ratios at each measured speed, interpolated to `wanted`."""
    speeds, which = np.unique(froude, return_inverse=True)
    means = np.bincount(which, np.log(ratios)) / np.bincount(which)
    return np.exp(np.interp(wanted, speeds, means))


def _alone(model: Model, points: Columns) -> Array:
    return np.asarray(model.evaluate({**points, "separation_ratio": 0 * points["cr_e3"]}))
