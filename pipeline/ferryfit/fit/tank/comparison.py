"""How well each tank series predicts the hulls of the others, and its own with each held out."""

from collections.abc import Iterable

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.hydrodynamics.model_scale import form_factor, tank_friction
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.fit.result import Result
from ferryfit.fit.tank.records import Prediction, SeriesFit, numbers_of
from ferryfit.physics import (
    GRAVITY_M_S2,
    SEA_WATER_VISCOSITY_M2_S,
    Array,
    friction_coefficient,
)

SHIP_LENGTH_M, LEAST_FROUDE_NUMBER = 60.0, 0.4
"""The series are compared by the total resistance of a monohull this long, from this speed."""


def compare_series(results: Iterable[Result], release: Release) -> None:
    """Fill in each series' `predicts`. A series predicts only at the speeds that it has."""
    fitted = [(r.released, r.series) for r in results if r.released and r.series]
    basis = ReleaseReader(release)
    for measured_model, measured in fitted:
        hulls = _MeasuredHulls(measured, basis)
        for model, series in fitted:
            is_own = model is measured_model
            residuary = measured.held_out if is_own else model.evaluate(hulls.values)
            if found := hulls.predicted(residuary, model, series.model_length_m):
                series.predicts[measured_model.name] = found


class _MeasuredHulls:
    def __init__(self, series: SeriesFit, basis: ReleaseReader) -> None:
        self.values = numbers_of(series.points)
        self._hulls = np.array([point.hull for point in series.points], object)
        self._froude = self.values["froude_number"]
        self._factor = form_factor(1, self.values["slenderness"], basis)
        self._measured = self._total(self.values["cr_e3"], series.model_length_m)
        self._wanted = self._froude >= LEAST_FROUDE_NUMBER
        if (alone := self.values["separation_ratio"] == 0).any():
            self._wanted &= alone

    def predicted(self, cr_e3: Array, model: Model, model_length_m: float) -> Prediction | None:
        """None if the model predicts none of the points."""
        errors = self._total(cr_e3, model_length_m) / self._measured - 1
        wanted = self._wanted & np.isfinite(errors)
        wanted &= self._within({"froude_number": model.range["froude_number"]})
        if not wanted.any():
            return None
        covered = wanted & self._within(model.record["series"]["covers"])
        return Prediction(
            hulls=len(set(self._hulls[wanted])),
            mean_error=float(np.abs(errors[wanted]).mean()),
            bias=float(errors[wanted].mean()),
            covered_hulls=len(set(self._hulls[covered])),
            covered_mean_error=float(np.abs(errors[covered]).mean()) if covered.any() else None,
        )

    def _within(self, limits: dict[str, list[float]]) -> np.ndarray:
        values = self.values
        inside = [(low <= values[n]) & (values[n] <= high) for n, (low, high) in limits.items()]
        return np.asarray(np.all(inside, axis=0))

    def _total(self, cr_e3: Array, model_length_m: float) -> Array:
        """The ship's CT, from the CR of a model of this length."""
        speed_m_s = self._froude * np.sqrt(GRAVITY_M_S2 * SHIP_LENGTH_M)
        at_sea = friction_coefficient(speed_m_s * SHIP_LENGTH_M / SEA_WATER_VISCOSITY_M2_S)
        form_drag_in_tank = (self._factor - 1) * tank_friction(self._froude, model_length_m)
        return np.asarray(1e-3 * cr_e3 - form_drag_in_tank + self._factor * at_sea)
