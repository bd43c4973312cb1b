"""The masses and costs of the components of a plant, and the size of a battery."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine._briefs import Briefs
from ferryfit.engine._plant import BATTERY, plant_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

AUXILIARIES = "auxiliaries"


class Battery(NamedTuple):
    """What a battery must hold for the range, and for the power, in kilowatt-hours."""

    for_range_kwh: Array
    for_power_kwh: Array

    @property
    def capacity_kwh(self) -> Array:
        return np.maximum(*self)


def drawn_from_battery_kw(delivered_power_kw: Array, basis: ReleaseReader) -> Array:
    """The power that the motors and the hotel load draw together."""
    hotel = 1 + basis.constant("battery_hotel_share")
    return delivered_power_kw * hotel / basis.constant("battery_to_shaft_efficiency")


def usable_percent(briefs: Briefs, basis: ReleaseReader) -> Array:
    return briefs.stated_or("battery_usable_percent", 100 * basis.constant("battery_usable_share"))


def battery(
    delivered_power_kw: Array, installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader
) -> Battery:
    """The battery that reaches the range on its usable share, and that can feed the motors."""
    hours, usable = briefs.range_nm / briefs.service_speed_kn, usable_percent(briefs, basis) / 100
    return Battery(
        drawn_from_battery_kw(delivered_power_kw, basis) * hours / usable,
        drawn_from_battery_kw(installed_power_kw, basis) / basis.constant("battery_c_rate"),
    )


def battery_mass_t(battery_kwh: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    """By the brief's energy density, or else by the release's equation."""
    is_stated = briefs.asked["battery_wh_per_kg"]
    usual = basis.predict("battery_mass", ~is_stated, battery_kwh=battery_kwh)
    return np.where(is_stated, battery_kwh / briefs.battery_wh_per_kg, usual)


def unit_masses(power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> dict[str, Array]:
    """The mass in tonnes of each component, for all shafts together, by the component's name."""
    inputs = {"power_kw": power_kw / briefs.engines, "speed_rpm": briefs.engine_rpm}
    return {
        part.name: briefs.engines * basis.predict(part.mass_model, True, **inputs)
        for part in plant_of(basis.release, briefs.engine, briefs.propulsor).components
    }


def unit_costs(power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> dict[str, Array]:
    """The same for the cost, in millions of 1999 dollars. NaN where an equation gives 0 or less."""
    found = {}
    for part in plant_of(basis.release, briefs.engine, briefs.propulsor).components:
        each = basis.predict(part.cost_model, power_kw=power_kw / briefs.engines)
        found[part.name] = briefs.engines * np.where(each > 0, each, np.nan)
    return found


def component_masses(
    power_kw: Array, battery_kwh: Array | None, briefs: Briefs, basis: ReleaseReader
) -> dict[str, Array]:
    """All that makes up the machinery: the units, the auxiliaries and any battery, in tonnes."""
    masses = unit_masses(power_kw, briefs, basis)
    masses[AUXILIARIES] = basis.predict("remaining_machinery_mass", propulsion_mass_t=total(masses))
    masses = {name: briefs.parent_factor("machinery_mass") * mass for name, mass in masses.items()}
    if battery_kwh is not None:
        masses[BATTERY] = battery_mass_t(battery_kwh, briefs, basis)
    return masses


def component_costs(
    power_kw: Array, battery_kwh: Array | None, briefs: Briefs, basis: ReleaseReader
) -> dict[str, Array]:
    """The costs of the same parts before calibration, in millions of 1999 dollars."""
    costs = unit_costs(power_kw, briefs, basis)
    costs[AUXILIARIES] = basis.predict(
        "remaining_machinery_cost", propulsion_cost_musd=total(costs)
    )
    if battery_kwh is not None:
        costs[BATTERY] = basis.predict("battery_cost", battery_kwh=battery_kwh)
    return costs


def total(parts: dict[str, Array]) -> Array:
    return np.sum(list(parts.values()), 0)
