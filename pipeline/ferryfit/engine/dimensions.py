"""Main dimensions (Saraç Williams 2002, chapter 2)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import Briefs
from ferryfit.physics import SEA_WATER_T_M3, Array


class Hull(NamedTuple):
    """The underwater form. A monohull has no separation, and its hull beam is its beam."""

    hulls: int
    lwl_m: Array
    hull_beam_m: Array
    separation_m: Array
    draught_m: Array
    block_coefficient: Array

    @property
    def beam_m(self) -> Array:
        return self.hull_beam_m + self.separation_m

    @property
    def hull_volume_m3(self) -> Array:
        return self.lwl_m * self.hull_beam_m * self.draught_m * self.block_coefficient

    @property
    def displacement_t(self) -> Array:
        """Equations 2.10 and 2.13."""
        return self.hulls * self.hull_volume_m3 * SEA_WATER_T_M3

    @property
    def slenderness(self) -> Array:
        return self.lwl_m / np.cbrt(self.hull_volume_m3)

    @property
    def beam_draught_ratio(self) -> Array:
        return self.hull_beam_m / self.draught_m

    @property
    def separation_ratio(self) -> Array:
        return self.separation_m / self.lwl_m


def passenger_area_m2(briefs: Briefs) -> Array:
    return briefs.passengers * briefs.seat_area_m2 * briefs.passenger_area_ratio


def size_from_areas(briefs: Briefs, basis: Basis) -> Hull:
    """The deck that the load needs gives L × B, and the hull ratios give L / B (2.7 to 2.12)."""
    areas = {"passenger_area_m2": passenger_area_m2(briefs)}
    if briefs.family[0] == "V":
        areas["vehicle_area_m2"] = basis.predict(f"{briefs.prefix}_vehicle_area", cars=briefs.cars)
    plan_area = basis.predict(f"{briefs.prefix}_plan_area", True, **areas)
    lwl = np.sqrt(plan_area / (briefs.separation_ratio + _hull_beam_per_length(briefs)))
    return _hull(briefs, lwl, lwl * _hull_beam_per_length(briefs), lwl * briefs.separation_ratio)


def size_from_fleet(briefs: Briefs, basis: Basis) -> Hull:
    """Length and beam straight from the load, as real ships have them."""
    load = {"passengers": briefs.passengers, "cars": briefs.cars}
    loa = basis.predict(f"{briefs.prefix}_length", True, **load)
    beam = basis.predict(f"{briefs.prefix}_beam", True, **load)
    lwl = loa / briefs.overall_length_ratio
    hull_beam = beam if briefs.hulls == 1 else lwl * _hull_beam_per_length(briefs)
    return _hull(briefs, lwl, hull_beam, beam - hull_beam)


SIZINGS = {"areas": size_from_areas, "fleet": size_from_fleet}


def overall_depth_m(hull: Hull, briefs: Briefs, basis: Basis) -> Array:
    """From the keel to the top of the superstructure (2.14 and 2.15)."""
    return basis.predict(f"{briefs.hull_form}_depth", beam_m=hull.beam_m)


def _hull_beam_per_length(briefs: Briefs) -> Array:
    return np.sqrt(briefs.beam_draught_ratio / (briefs.slenderness**3 * briefs.block_coefficient))


def _hull(briefs: Briefs, lwl: Array, hull_beam: Array, separation: Array) -> Hull:
    draught = hull_beam / briefs.beam_draught_ratio
    return Hull(briefs.hulls, lwl, hull_beam, separation, draught, briefs.block_coefficient)
