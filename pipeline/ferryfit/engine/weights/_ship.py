"""A ship as one round of the mass balance leaves it."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.powering import Power
from ferryfit.engine.weights import masses
from ferryfit.physics import Array


class Ship(NamedTuple):
    """A hull with its power and masses, which need not yet be in balance."""

    hull: Hull
    loa_m: Array
    depth_m: Array
    power: Power
    lightship: masses.Lightship
    deadweight: masses.Deadweight
    weight_margin_t: Array | float = 0.0
    added_structure_t: Array | float = 0.0
    """The part of the hull's mass that keeps a limit from making the ship lighter."""
    battery_kwh: Array | None = None

    @property
    def lightship_t(self) -> Array:
        """Hull, outfit, machinery and any margin, in tonnes."""
        return np.sum(self.lightship, 0) + self.weight_margin_t

    @property
    def total_mass_t(self) -> Array:
        """Lightship plus deadweight, in tonnes."""
        return self.lightship_t + self.deadweight.deadweight_t

    @property
    def imbalance(self) -> Array:
        """The gap between mass and displacement, as a share of the smaller."""
        mass, displacement = self.total_mass_t, self.hull.displacement_t
        return np.abs(mass - displacement) / np.minimum(mass, displacement)
