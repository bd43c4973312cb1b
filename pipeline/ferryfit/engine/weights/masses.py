"""Lightship and deadweight (Saraç Williams 2002, chapter 4)."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import Briefs
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

_LEAST_RANGE = "deadweight_least_range_nm"
_CONSUMPTION = "fuel_consumption_kg_kwh"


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
        return self.deadweight_t - np.sum(self[:5], 0)


def group_factors(briefs: Briefs) -> Lightship:
    """The whole factor on each group's equation: the lightship factor, and any of a parent's."""
    structure = briefs.factors.lightship
    return Lightship(
        structure * briefs.parent_factor("hull_mass"),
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
    numeral = equipment_numeral_m2(hull, loa, depth, basis)
    if hull.hulls == 1:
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

    The equations are not linear, so each is applied to the power of one unit.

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
    each = installed_power_kw / briefs.engines
    engine = basis.predict(f"{briefs.engine}_mass", power_kw=each, speed_rpm=briefs.engine_rpm)
    return Propulsion(
        briefs.engines * engine,
        briefs.engines * basis.predict("gearbox_mass", power_kw=each),
        briefs.engines * basis.predict("waterjet_mass", power_kw=each),
    )


def machinery_mass_t(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    """Mass of the propulsion plant with its generators, pumps and piping.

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
    The mass in tonnes.

    References
    ----------
    Saraç Williams (2002), equations 4-22 and 4-23.
    """
    units = np.sum(propulsion(installed_power_kw, briefs, basis), 0)
    return units + basis.predict("remaining_machinery_mass", propulsion_mass_t=units)


def deadweight(burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Deadweight:
    """The deadweight and its items, with a factor on their sum for stores and ballast.

    Lorries are counted in the mass of the cars. A stated deadweight replaces the total, and the
    fuel is reduced if the other items leave too little for it, but not below a least range.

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
    parts = _listed_masses(burning_power_kw, briefs, basis)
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
    reach = briefs.range_nm * (fuel / full_fuel)
    return Deadweight(passengers, vehicles, crew, fuel, water, total, reach)


def uncalibrated_deadweight_t(
    burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader
) -> Array:
    """The deadweight by its equation alone, in tonnes. The arguments are those of `deadweight`."""
    listed = np.sum(_listed_masses(burning_power_kw, briefs, basis), 0)
    return basis.predict("deadweight_factor", listed_mass_t=listed)


def fuel_consumption_name(engine: str, release: Release) -> str:
    """The constant with an engine type's fuel consumption: its own, else the general one."""
    own = f"{engine}_{_CONSUMPTION}"
    return own if release.methods.has(own) else _CONSUMPTION


def _listed_masses(burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> list[Array]:
    """The masses of passengers, vehicles, crew, fuel and water, in tonnes."""
    hours, constant = briefs.range_nm / briefs.service_speed_kn, basis.constant
    consumption = constant(fuel_consumption_name(briefs.engine, basis.release))
    allowances = constant("fuel_auxiliary_factor") * constant("fuel_margin_factor")
    vehicles = briefs.cars * constant("car_mass_t")
    if briefs.lane_m.any():
        vehicles = vehicles + briefs.lane_m * constant("lane_mass_t_per_m")
    return [
        briefs.passengers * constant("passenger_mass_t"),
        vehicles,
        briefs.crew * constant("crew_mass_t"),
        burning_power_kw * hours * consumption / 1000 * allowances,
        briefs.passengers * hours * constant("water_t_per_passenger_hour"),
    ]
