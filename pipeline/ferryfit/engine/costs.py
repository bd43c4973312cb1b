"""Building cost in millions of 1999 US dollars (Saraç Williams 2002, chapter 5)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import Briefs
from ferryfit.engine.masses import Lightship
from ferryfit.physics import Array


class Costs(NamedTuple):
    """A cost is NaN where one of its equations has fallen to zero or below."""

    hull_cost_musd: Array
    outfit_cost_musd: Array
    machinery_cost_musd: Array
    building_cost_musd: Array
    approximate_price_musd: Array
    price_by_length_musd: Array


def costs(lightship: Lightship, power_kw: Array, loa: Array, briefs: Briefs, basis: Basis) -> Costs:
    constant, form = basis.constant, briefs.hull_form
    material = constant("aluminium_usd_per_t") * constant("scrap_factor")
    labour = constant(f"{form}_labour_hours_per_t") * constant("labour_usd_per_hour")
    hull = lightship.hull_mass_t * (material + labour) / 1e6
    outfit = lightship.outfit_mass_t * constant("outfit_usd_per_t") / 1e6
    machinery = machinery_cost(power_kw, briefs, basis)
    approximate = basis.predict(
        f"{form}_price",
        passengers=briefs.passengers,
        cars=briefs.cars,
        service_speed_kn=briefs.service_speed_kn,
    )
    # The literature has no such model, so the `published` release lacks it.
    by_length = np.full(len(briefs), np.nan)
    if f"{form}_price_by_length" in basis.release:
        by_length = basis.predict(f"{form}_price_by_length", loa_m=loa)
    return Costs(
        hull, outfit, machinery, hull + outfit + machinery, _positive(approximate), by_length
    )


def machinery_cost(installed_power_kw: Array, briefs: Briefs, basis: Basis) -> Array:
    """Table 5.2 and equation 5-5."""
    each = installed_power_kw / briefs.engines
    units = (briefs.engine, "gearbox", "waterjet")
    unit_costs = [_positive(basis.predict(f"{unit}_cost", power_kw=each)) for unit in units]
    propulsion = briefs.engines * np.sum(unit_costs, 0)
    return propulsion + basis.predict("remaining_machinery_cost", propulsion_cost_musd=propulsion)


def _positive(cost: Array) -> Array:
    return np.where(cost > 0, cost, np.nan)
