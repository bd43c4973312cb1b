"""The equations behind one design, with the inputs that the engine gave them."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine._plant import Plant, plant_of
from ferryfit.engine.brief import Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration._builders import at_builders_levels
from ferryfit.engine.calibration.parent_ship import with_parents
from ferryfit.engine.concept import completed
from ferryfit.engine.design_record import Design
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics._propulsors import Drive
from ferryfit.engine.hydrodynamics.powering import Power, power
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.physics import Array


class Use(NamedTuple):
    """An equation of the release, and its inputs for the finished ship."""

    model: Model
    inputs: dict[str, float]

    @property
    def value(self) -> float:
        """What the equation gives, before any calibration factor."""
        return float(self.model.evaluate(self.inputs))


class Workings(NamedTuple):
    """A design, with all that is needed to show how it came about."""

    design: Design
    asked: Brief
    """As the user gave it."""
    whole: Brief
    """With its gaps filled from its parent ship, if it has one."""
    filled: Briefs
    """With the release's defaults too, as a batch of one."""
    release: Release
    method: Method
    uses: dict[str, Use]
    inflation: float
    """Dollars of the sheet's year to one of 1999."""

    @property
    def hull(self) -> Hull:
        """The underwater form of the finished ship."""
        design = self.design
        sizes = design["lwl_m"], design["hull_beam_m"], design["separation_m"], design["draught_m"]
        return Hull(self.filled.hulls, *map(np.array, (*sizes, design["block_coefficient"])))

    @property
    def dollars(self) -> str:
        """The money in which every cost is given."""
        return f"millions of {self.design.get('price_year', 1999)} US dollars"

    def use(self, ending: str) -> Use:
        """The equation that the design used whose id ends so, such as `hull_mass`."""
        return next(use for name, use in self.uses.items() if name.endswith(ending))

    @property
    def _plant(self) -> Plant:
        return plant_of(self.release, self.filled.engine, self.filled.propulsor)

    def _power(self, speeds_kn: Array, factor: float) -> Power:
        """Of the design's own hull and propulsors, at any speed."""
        filled, basis = self.filled, ReleaseReader(self.release)
        drive = Drive(filled.propulsor, filled.engines, filled.max_draught_m)
        with np.errstate(all="ignore"):
            return power(self.hull, speeds_kn, basis, factor, filled.family, drive)

    @property
    def _draught_allowance(self) -> float:
        """The factor that keeps a limit on draught from saving power; 1 if there is none."""
        own = self._power(self.filled.service_speed_kn, self.design["factors"]["power"])
        allowance = self.design["delivered_power_kw"] / own.delivered_power_kw.item()
        return float(allowance) if allowance > 1.0001 else 1.0


class _Recorder(ReleaseReader):
    """Keeps the last inputs of each equation, which are those of the balanced ship."""

    def __init__(self, release: Release) -> None:
        super().__init__(release)
        self.uses: dict[str, Use] = {}

    def predict(self, name: str, where: Mask | bool = True, **inputs: Array) -> Array:
        value, model = super().predict(name, where, **inputs), self.release[name]
        self.uses.pop(name, None)
        if np.any(where):
            self.uses[name] = Use(model, {n: float(np.ravel(inputs[n])[0]) for n in model.inputs})
        return value


def workings_of(
    design: Design, brief: Brief, release: Release, method: Method, inflation: float = 1.0
) -> Workings:
    """Follow the engine through the brief that gave `design`, and note each equation it uses."""
    whole, recorder = completed([brief], release), _Recorder(release)
    with np.errstate(all="ignore"):
        usual = with_defaults(whole, release, method)
        usual, *_ = at_builders_levels(usual, whole, release, method)
        filled = with_parents(usual, whole, release, method)
    particulars(filled, recorder, method)
    return Workings(design, brief, whole[0], filled, release, method, recorder.uses, inflation)
