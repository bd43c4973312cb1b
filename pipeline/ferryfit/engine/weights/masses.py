"""Lightship and deadweight (Saraç Williams 2002, chapter 4)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.brief import Briefs
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


class Lightship(NamedTuple):
    hull_mass_t: Array
    outfit_mass_t: Array
    machinery_mass_t: Array


class Propulsion(NamedTuple):
    """For the whole ship."""

    engine_mass_t: Array
    gearbox_mass_t: Array
    waterjet_mass_t: Array


class Deadweight(NamedTuple):
    passenger_mass_t: Array
    car_mass_t: Array
    crew_mass_t: Array
    fuel_mass_t: Array
    water_mass_t: Array
    deadweight_t: Array
    range_nm: Array
    """How far the fuel reaches."""


def equipment_numeral_m2(hull: Hull, loa: Array, depth: Array, basis: ReleaseReader) -> Array:
    """A weighted surface area of the whole ship, equations 4-4 and 4-5."""
    bottoms = hull.hulls * (hull.hull_beam_m + hull.draught_m)
    topsides = basis.constant("numeral_topside_weight") * (depth - hull.draught_m)
    tunnel = hull.beam_m - hull.hulls * hull.hull_beam_m
    return loa * (bottoms + topsides + basis.constant("numeral_cross_structure_weight") * tunnel)


def hull_mass_t(hull: Hull, loa: Array, depth: Array, basis: ReleaseReader) -> Array:
    """Aluminium hull and superstructure, equations 4-6 to 4-8."""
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
    """Equation 4-15."""
    return basis.predict("outfit_mass", loa_m=loa, beam_m=hull.beam_m, decks=briefs.decks)


def propulsion(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Propulsion:
    """Equations 4-16 to 4-19. They are not linear, so each is applied to one unit's power."""
    each = installed_power_kw / briefs.engines
    engine = basis.predict(f"{briefs.engine}_mass", power_kw=each, speed_rpm=briefs.engine_rpm)
    return Propulsion(
        briefs.engines * engine,
        briefs.engines * basis.predict("gearbox_mass", power_kw=each),
        briefs.engines * basis.predict("waterjet_mass", power_kw=each),
    )


def machinery_mass_t(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    """Propulsion, with generators, pumps and piping: equations 4-22 and 4-23."""
    units = np.sum(propulsion(installed_power_kw, briefs, basis), 0)
    return units + basis.predict("remaining_machinery_mass", propulsion_mass_t=units)


def deadweight(burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Deadweight:
    """Table 4.6, with the factor that covers stores and ballast. Lorries count among the cars.

    A stated deadweight replaces the total, and fuel gives way if the rest leaves too little.
    """
    hours, constant = briefs.range_nm / briefs.service_speed_kn, basis.constant
    allowances = constant("fuel_auxiliary_factor") * constant("fuel_margin_factor")
    vehicles = briefs.cars * constant("car_mass_t")
    if briefs.lane_m.any():
        vehicles = vehicles + briefs.lane_m * constant("lane_mass_t_per_m")
    parts = (
        briefs.passengers * constant("passenger_mass_t"),
        vehicles,
        briefs.crew * constant("crew_mass_t"),
        burning_power_kw * hours * constant("fuel_consumption_kg_kwh") / 1000 * allowances,
        briefs.passengers * hours * constant("water_t_per_passenger_hour"),
    )
    listed, factor = np.sum(parts, 0), briefs.factors.deadweight
    total = factor * basis.predict("deadweight_factor", listed_mass_t=listed)
    # Where real ships carry less than the list, each item shrinks, so the parts fit the whole.
    share = np.minimum(np.maximum(total / listed, factor), 1.0)
    passengers, vehicles, crew, full_fuel, water = (share * part for part in parts)
    fuel = np.fmin(full_fuel, briefs.deadweight_t - (passengers + vehicles + crew + water))
    total = np.where(briefs.asked["deadweight_t"], briefs.deadweight_t, total)
    reach = briefs.range_nm * (fuel / full_fuel)
    return Deadweight(passengers, vehicles, crew, fuel, water, total, reach)
