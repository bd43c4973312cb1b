"""Lightship and deadweight (Saraç Williams 2002, chapter 4)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.brief import Briefs
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights import _load, _machinery
from ferryfit.physics import Array

_LEAST_RANGE = "deadweight_least_range_nm"


class Lightship(NamedTuple):
    """The three groups of the lightship mass, in tonnes."""

    hull_mass_t: Array
    outfit_mass_t: Array
    machinery_mass_t: Array


class Propulsion(NamedTuple):
    """The masses of all the engines, all the gearboxes and all the water jets, in tonnes."""

    engine_mass_t: Array
    gearbox_mass_t: Array
    waterjet_mass_t: Array


class Deadweight(NamedTuple):
    """The items of the deadweight and its total, in tonnes. The total also covers ballast."""

    passenger_mass_t: Array
    car_mass_t: Array
    crew_mass_t: Array
    fuel_mass_t: Array
    water_mass_t: Array
    deadweight_t: Array
    range_nm: Array
    """How far the fuel reaches."""

    @property
    def other_t(self) -> Array:
        """What the total holds besides the five items: freight, stores and ballast."""
        payload = self.passenger_mass_t + self.car_mass_t + self.crew_mass_t
        return self.deadweight_t - (payload + self.fuel_mass_t + self.water_mass_t)


def group_factors(briefs: Briefs) -> Lightship:
    """The whole factor on each group's equation: the lightship factor, and any of a parent's."""
    structure = briefs.factors.lightship
    return Lightship(
        structure * briefs.parent_factor("hull_mass") * briefs.composite_factor,
        structure * briefs.parent_factor("outfit_mass"),
        np.ones(len(briefs)) * briefs.parent_factor("machinery_mass"),
    )


def equipment_numeral_m2(hull: Hull, loa: Array, depth: Array, basis: ReleaseReader) -> Array:
    """The equipment numeral: a weighted surface area of the ship, which predicts its hull mass.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    loa, depth
        Length overall, and depth to the top of the superstructure, in metres.
    basis
        Supplies the weights of the topsides and the cross structure.

    Returns
    -------
    The numeral in square metres.

    References
    ----------
    Saraç Williams (2002), equations 4-4 and 4-5.
    """
    bottoms = hull.hulls * (hull.hull_beam_m + hull.draught_m)
    topsides = basis.constant("numeral_topside_weight") * (depth - hull.draught_m)
    tunnel = hull.beam_m - hull.hulls * hull.hull_beam_m
    return loa * (bottoms + topsides + basis.constant("numeral_cross_structure_weight") * tunnel)


def hull_mass_t(hull: Hull, loa: Array, depth: Array, basis: ReleaseReader) -> Array:
    """Mass of an aluminium hull and superstructure.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    loa, depth
        Length overall, and depth to the top of the superstructure, in metres.
    basis
        Supplies the regressions on the equipment numeral.

    Returns
    -------
    The mass in tonnes, before calibration.

    References
    ----------
    Saraç Williams (2002), equations 4-6 to 4-8.
    """
    return _hull_mass_by_numeral(hull.hulls, equipment_numeral_m2(hull, loa, depth, basis), basis)


def _hull_mass_by_numeral(hulls: int, numeral: Array, basis: ReleaseReader) -> Array:
    if hulls == 1:
        return basis.predict("monohull_hull_mass", equipment_numeral_m2=numeral)
    small = numeral <= basis.constant("catamaran_branch_numeral_m2")
    return np.where(
        small,
        basis.predict("small_catamaran_hull_mass", small, equipment_numeral_m2=numeral),
        basis.predict("large_catamaran_hull_mass", ~small, equipment_numeral_m2=numeral),
    )


def outfit_mass_t(hull: Hull, loa: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    """Mass of the outfit, from the area of the decks.

    Parameters
    ----------
    hull
        Supplies the beam in metres.
    loa
        Length overall in metres.
    briefs
        Supplies the number of decks.
    basis
        Supplies the regression.

    Returns
    -------
    The mass in tonnes, before calibration.

    References
    ----------
    Saraç Williams (2002), equation 4-15.
    """
    return basis.predict("outfit_mass", loa_m=loa, beam_m=hull.beam_m, decks=briefs.decks)


def propulsion(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Propulsion:
    """Masses of the engines, gearboxes and water jets.

    The equations are not linear, so each is applied to the power of one unit. A part that the plant
    lacks weighs nothing.

    Parameters
    ----------
    installed_power_kw
        Power of the whole ship in kilowatts.
    briefs
        Supplies the type, number and speed of the engines.
    basis
        Supplies the regressions.

    Returns
    -------
    The masses for the whole ship, in tonnes.

    References
    ----------
    Saraç Williams (2002), equations 4-16 to 4-19.
    """
    units = _machinery.unit_masses(installed_power_kw, briefs, basis)
    none = np.zeros(len(briefs))
    return Propulsion._make(units.get(name, none) for name in ("engine", "gearbox", "waterjet"))


def deadweight(burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Deadweight:
    """The deadweight and its items, with a remainder for freight and stores.

    Lorries are counted in the mass of the cars. A stated deadweight replaces the total, and the
    range is reduced if the other items leave too little for fuel.

    Parameters
    ----------
    burning_power_kw
        The power at which fuel is burnt, in kilowatts.
    briefs
        The load, crew, speed, range and any stated deadweight.
    basis
        Supplies the unit masses, the fuel consumption and the factor.

    Returns
    -------
    The masses in tonnes, and the range that the fuel gives in nautical miles.

    References
    ----------
    Saraç Williams (2002), Table 4.6.
    """
    parts = _load.usual_items(burning_power_kw, briefs, basis)
    if basis.methods.owners_load:
        items, total, reach = _load.owners_load(parts, briefs, basis)
        return Deadweight(*items, total, briefs.range_nm * reach)
    # Otherwise the factor multiplies the whole list, with the fuel in it.
    listed, factor = np.sum(parts, 0), briefs.factors.deadweight
    total = factor * basis.predict("deadweight_factor", listed_mass_t=listed)
    share: Array | float = 1.0
    if basis.methods.itemised_breakdown:
        least = listed + basis.methods.setting("deadweight_least_other_t", -np.inf)
        # Only a real parent ship is believed to carry less than its list.
        total = np.where(briefs.asked["parent"], total, np.maximum(total, least))
    else:
        # Where real ships carry less than the list, each item shrinks, so the parts fit the whole.
        share = np.minimum(np.maximum(total / listed, factor), 1.0)
    passengers, vehicles, crew, full_fuel, water = (share * part for part in parts)
    fuel = np.fmin(full_fuel, briefs.deadweight_t - (passengers + vehicles + crew + water))
    if basis.methods.least_range:
        fuel = np.maximum(
            fuel, full_fuel * np.minimum(basis.constant(_LEAST_RANGE) / briefs.range_nm, 1)
        )
    total = np.where(briefs.asked["deadweight_t"], briefs.deadweight_t, total)
    reach = briefs.range_nm * np.where(full_fuel > 0, fuel / full_fuel, 1.0)
    return Deadweight(passengers, vehicles, crew, fuel, water, total, reach)


def uncalibrated_deadweight_t(
    burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader
) -> Array:
    """The deadweight by its equation alone, in tonnes. The arguments are those of `deadweight`."""
    usual = _load.usual_items(burning_power_kw, briefs, basis)
    if not basis.methods.owners_load:
        return basis.predict("deadweight_factor", listed_mass_t=np.sum(usual, 0))
    remainder = np.maximum(_load.payload_by_equation_t(usual, basis) - usual.payload, 0)
    listed = np.sum(_load.with_stated_masses(usual, briefs, basis), 0)
    return listed + briefs.stated_or("freight_t", remainder)
