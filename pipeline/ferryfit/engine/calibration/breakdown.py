"""What the calibration did to a design: the factors as they were used, and what each one adds."""

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import plant_of
from ferryfit.engine.brief import Briefs, Method
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.hull.dimensions import demihull_beam_factor, free_factors
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights import masses
from ferryfit.engine.weights._load import constant_for
from ferryfit.engine.weights.mass_balance import Ship
from ferryfit.physics import Array

_BATTERY_CONSTANTS = ("battery_hotel_share", "battery_to_shaft_efficiency", "battery_c_rate")
_PRINTED_CONSTANTS = (
    "passenger_mass_t",
    "car_mass_t",
    "lane_mass_t_per_m",
    "crew_mass_t",
    "water_t_per_passenger_hour",
    "fuel_auxiliary_factor",
    "fuel_margin_factor",
    "power_margin_factor",
)


def factors_used(ship: Ship, briefs: Briefs, basis: ReleaseReader, method: Method) -> Factors:
    """The factors that took effect. One is 1 where the brief states what it would correct."""
    burning = getattr(ship.power, f"{method.fuel_basis}_power_kw")
    by_equation = masses.uncalibrated_deadweight_t(burning, briefs, basis)
    stated = briefs.asked["deadweight_t"]
    deadweight = np.where(stated, 1.0, ship.deadweight.deadweight_t / by_equation)
    return free_factors(briefs)._replace(deadweight=deadweight)


def parent_factors_used(briefs: Briefs) -> dict[int, dict[str, float]]:
    """The factors that only a parent sets and that took effect, by position in the batch."""
    used: dict[int, dict[str, float]] = {}
    factors = {**briefs.parent_factors, "demihull_beam": demihull_beam_factor(briefs)}
    for step, values in factors.items():
        for index in np.flatnonzero(values != 1).tolist():
            used.setdefault(index, {})[step] = round(float(values[index]), 6)
    return used


def added_by_calibration(
    ship: Ship, cost_musd: Array, used: Factors, briefs: Briefs, battery_mass_t: Array | float = 0.0
) -> dict[str, Array]:
    """The part of the lightship, the deadweight and the building cost that each factor supplies."""
    hull, outfit, machinery = ship.lightship
    by_equations = (hull - ship.added_structure_t, outfit, machinery - battery_mass_t)
    groups = zip(by_equations, masses.group_factors(briefs), strict=True)
    return {
        "lightship_calibration_t": np.sum([mass * (1 - 1 / by) for mass, by in groups], 0),
        "deadweight_calibration_t": ship.deadweight.deadweight_t * (1 - 1 / used.deadweight),
        "cost_calibration_musd": cost_musd * (1 - 1 / used.cost),
    }


def printed_constants(engine: str, release: Release, family: str = "VC") -> dict[str, float]:
    """The constants from which the deadweight's items and the installed power follow."""
    found = {
        name: release.constant(constant_for(name, family, release))
        for name in _PRINTED_CONSTANTS
        if name != "lane_mass_t_per_m" or release.methods.has(name)
    }
    plant = plant_of(release, engine)
    if plant.has_battery:
        found |= {name: release.constant(name) for name in _BATTERY_CONSTANTS}
    consumption = release.constant(plant.consumption) if plant.consumption else 0.0
    return found | {"fuel_consumption_kg_kwh": consumption}
