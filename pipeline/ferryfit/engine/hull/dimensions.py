"""Main dimensions (Saraç Williams 2002, chapter 2)."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import ReleaseError
from ferryfit.engine.brief import Briefs
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.hull.deck_areas import plan_area_m2
from ferryfit.engine.release_reader import ReleaseReader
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
        """Beam of the whole ship, in metres."""
        return self.hull_beam_m + self.separation_m

    @property
    def plan_area_m2(self) -> Array:
        """Waterline length times beam, in square metres."""
        return self.lwl_m * self.beam_m

    @property
    def length_beam_ratio(self) -> Array:
        """Waterline length divided by the beam of the whole ship."""
        return self.lwl_m / self.beam_m

    @property
    def hull_volume_m3(self) -> Array:
        """Displaced volume of one hull, in cubic metres."""
        return self.lwl_m * self.hull_beam_m * self.draught_m * self.block_coefficient

    @property
    def displacement_t(self) -> Array:
        """Displacement of the whole ship in sea water, in tonnes (equations 2.10 and 2.13)."""
        return self.hulls * self.hull_volume_m3 * SEA_WATER_T_M3

    @property
    def slenderness(self) -> Array:
        """Waterline length divided by the cube root of one hull's displaced volume."""
        return self.lwl_m / np.cbrt(self.hull_volume_m3)

    @property
    def beam_draught_ratio(self) -> Array:
        """Beam of one hull divided by the draught."""
        return self.hull_beam_m / self.draught_m

    @property
    def separation_ratio(self) -> Array:
        """Distance between the demihulls' centrelines divided by the waterline length."""
        return self.separation_m / self.lwl_m

    def scaled(self, along: Array, across: Array) -> "Hull":
        """With the same sections, `along` times as long and `across` times as wide and deep."""
        return self._replace(
            lwl_m=self.lwl_m * along,
            hull_beam_m=self.hull_beam_m * across,
            separation_m=self.separation_m * across,
            draught_m=self.draught_m * across,
        )

    def deepened(self, growth: Array) -> "Hull":
        """With `growth` times the draught, and the same displacement, length and beam."""
        draught = self.draught_m * growth
        if self.hulls == 1:
            block = self.block_coefficient / growth
            return self._replace(draught_m=draught, block_coefficient=block)
        hull_beam = self.hull_beam_m / growth
        separation = self.separation_m + (self.hull_beam_m - hull_beam)
        return self._replace(draught_m=draught, hull_beam_m=hull_beam, separation_m=separation)

    def with_wider_demihulls(self, growth: Array) -> "Hull":
        """With `growth` times the demihull beam, and the same displacement, beam and draught."""
        return self._replace(
            hull_beam_m=self.hull_beam_m * growth,
            separation_m=self.separation_m - self.hull_beam_m * (growth - 1),
            block_coefficient=self.block_coefficient / growth,
        )


def passenger_area_m2(briefs: Briefs) -> Array:
    """Total passenger area in square metres: the seating area times the passenger area ratio."""
    return briefs.passengers * briefs.seat_area_m2 * briefs.passenger_area_ratio


def size_from_areas(briefs: Briefs, basis: ReleaseReader) -> Hull:
    """Main dimensions from deck area: the load gives L × B, and the hull ratios give L / B.

    Parameters
    ----------
    briefs
        The load, comfort and hull ratios.
    basis
        Supplies the regressions for the areas.

    Returns
    -------
    The hull in metres, before calibration and balance.

    References
    ----------
    Saraç Williams (2002), equations 2.7 to 2.12.
    """
    plan_area = plan_area_m2(briefs.family, passenger_area_m2(briefs), briefs.car_spaces, basis)
    lwl = np.sqrt(plan_area / (briefs.separation_ratio + _hull_beam_per_length(briefs)))
    return _hull(briefs, lwl, lwl * _hull_beam_per_length(briefs), lwl * briefs.separation_ratio)


def size_from_fleet(briefs: Briefs, basis: ReleaseReader) -> Hull:
    """Main dimensions with length and beam directly from the load, by regressions on real ships.

    Parameters
    ----------
    briefs
        The load and hull ratios.
    basis
        Supplies the family's regressions for length and beam.

    Returns
    -------
    The hull in metres, before calibration and balance.

    Raises
    ------
    ReleaseError
        If the release lacks those regressions.
    """
    for name in (f"{briefs.prefix}_length", f"{briefs.prefix}_beam"):
        if name not in basis.release:
            raise ReleaseError(
                f'Release {basis.release.version} has no model "{name}", which fleet sizing needs. '
                "Use --sizing areas, or a release that was fitted to ships of this family."
            )
    load = {"passengers": briefs.passengers, "cars": briefs.car_spaces}
    loa = basis.predict(f"{briefs.prefix}_length", True, **load)
    beam = basis.predict(f"{briefs.prefix}_beam", True, **load)
    lwl = loa / briefs.overall_length_ratio
    hull_beam = beam if briefs.hulls == 1 else lwl * _hull_beam_per_length(briefs)
    return _hull(briefs, lwl, hull_beam, beam - hull_beam)


SIZINGS = {"areas": size_from_areas, "fleet": size_from_fleet}


def first_hull(briefs: Briefs, basis: ReleaseReader, sizing: str) -> Hull:
    """The hull before the mass balance. Calibration changes only what the brief leaves free.

    Parameters
    ----------
    briefs
        The load, hull ratios and calibration factors.
    basis
        Supplies the regressions.
    sizing
        `areas` or `fleet`, as in `Method`.

    Returns
    -------
    The hull in metres.
    """
    factors = free_factors(briefs)
    stretch, size = np.sqrt(factors.length_beam), np.sqrt(factors.plan_area)
    hull = SIZINGS[sizing](briefs, basis).scaled(size * stretch, size / stretch)
    return hull.deepened(factors.draught).with_wider_demihulls(demihull_beam_factor(briefs))


def demihull_beam_factor(briefs: Briefs) -> Array:
    """A parent's factor on the demihull beam, or 1 where the brief states a ratio that sets it."""
    is_set = briefs.asked["block_coefficient"] | briefs.asked["beam_draught_ratio"]
    return np.where(is_set, 1.0, briefs.parent_factor("demihull_beam"))


def free_factors(briefs: Briefs) -> Factors:
    """The calibration factors, with 1 for each proportion that the brief states."""
    asked, factors = briefs.asked, briefs.factors
    length_is_set = asked["slenderness"] | asked["separation_ratio"]
    draught_is_set = asked["beam_draught_ratio"]
    if briefs.hulls == 1:
        draught_is_set = draught_is_set | asked["block_coefficient"]
    return factors._replace(
        length_beam=np.where(length_is_set, 1.0, factors.length_beam),
        draught=np.where(draught_is_set, 1.0, factors.draught),
    )


def length_within_limits(lwl_m: Array, plan_area_m2: Array, briefs: Briefs) -> Array:
    """The nearest waterline length at which this deck has the owner's beam and length."""
    at_widest = plan_area_m2 / briefs.widest_beam_m
    by_beam = np.where(np.isnan(briefs.fixed_beam_m), np.fmax(lwl_m, at_widest), at_widest)
    longest = briefs.longest_lwl_m
    return np.where(np.isnan(briefs.fixed_loa_m), np.fmin(by_beam, longest), longest)


def within_limits(hull: Hull, briefs: Briefs) -> Hull:
    """The hull with the same deck, reshaped to the owner's limits."""
    stretch = length_within_limits(hull.lwl_m, hull.plan_area_m2, briefs) / hull.lwl_m
    hull = hull.scaled(stretch, 1 / stretch)
    return hull.deepened(np.fmin(1.0, briefs.max_draught_m / hull.draught_m))


def overall_depth_m(hull: Hull, briefs: Briefs, basis: ReleaseReader) -> Array:
    """Depth from the keel to the top of the superstructure.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    briefs
        Supplies the hull form, and any further deck that a limit has made necessary.
    basis
        Supplies the regression on beam.

    Returns
    -------
    The depth in metres.

    References
    ----------
    Saraç Williams (2002), equations 2.14 and 2.15.
    """
    usual = basis.predict(f"{briefs.hull_form}_depth", beam_m=hull.beam_m)
    depth = usual * briefs.parent_factor("depth")
    if briefs.further_decks.any():
        depth = depth + briefs.further_decks * basis.constant("deck_height_m")
    return depth


def _hull_beam_per_length(briefs: Briefs) -> Array:
    return np.sqrt(briefs.beam_draught_ratio / (briefs.slenderness**3 * briefs.block_coefficient))


def _hull(briefs: Briefs, lwl: Array, hull_beam: Array, separation: Array) -> Hull:
    draught = hull_beam / briefs.beam_draught_ratio
    return Hull(briefs.hulls, lwl, hull_beam, separation, draught, briefs.block_coefficient)
