"""Lightship and deadweight (Saraç Williams 2002, chapter 4)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import Briefs
from ferryfit.engine.dimensions import Hull
from ferryfit.physics import Array


class Lightship(NamedTuple):
    hull_mass_t: Array
    outfit_mass_t: Array
    machinery_mass_t: Array


class Deadweight(NamedTuple):
    passenger_mass_t: Array
    car_mass_t: Array
    crew_mass_t: Array
    fuel_mass_t: Array
    water_mass_t: Array
    deadweight_t: Array


def equipment_numeral_m2(hull: Hull, loa: Array, depth: Array, basis: Basis) -> Array:
    """A weighted surface area of the whole ship, equations 4-4 and 4-5."""
    bottoms = hull.hulls * (hull.hull_beam_m + hull.draught_m)
    topsides = basis.constant("numeral_topside_weight") * (depth - hull.draught_m)
    tunnel = hull.beam_m - hull.hulls * hull.hull_beam_m
    return loa * (bottoms + topsides + basis.constant("numeral_cross_structure_weight") * tunnel)


def hull_mass_t(hull: Hull, loa: Array, depth: Array, basis: Basis) -> Array:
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


def outfit_mass_t(hull: Hull, loa: Array, briefs: Briefs, basis: Basis) -> Array:
    """Equation 4-15."""
    return basis.predict("outfit_mass", loa_m=loa, beam_m=hull.beam_m, decks=briefs.decks)


def machinery_mass_t(installed_power_kw: Array, briefs: Briefs, basis: Basis) -> Array:
    """Equations 4-16 to 4-23. They are not linear, so each is applied to one unit's power."""
    each = installed_power_kw / briefs.engines
    propulsion = briefs.engines * (
        basis.predict(f"{briefs.engine}_mass", power_kw=each, speed_rpm=briefs.engine_rpm)
        + basis.predict("gearbox_mass", power_kw=each)
        + basis.predict("waterjet_mass", power_kw=each)
    )
    return propulsion + basis.predict("remaining_machinery_mass", propulsion_mass_t=propulsion)


def deadweight(burning_power_kw: Array, briefs: Briefs, basis: Basis) -> Deadweight:
    """Table 4.6, with the factor that covers stores and ballast."""
    hours, constant = briefs.range_nm / briefs.service_speed_kn, basis.constant
    allowances = constant("fuel_auxiliary_factor") * constant("fuel_margin_factor")
    parts = (
        briefs.passengers * constant("passenger_mass_t"),
        briefs.cars * constant("car_mass_t"),
        briefs.crew * constant("crew_mass_t"),
        burning_power_kw * hours * constant("fuel_consumption_kg_kwh") / 1000 * allowances,
        briefs.passengers * hours * constant("water_t_per_passenger_hour"),
    )
    return Deadweight(*parts, basis.predict("deadweight_factor", listed_mass_t=np.sum(parts, 0)))
