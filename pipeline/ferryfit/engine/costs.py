"""Building cost in millions of 1999 US dollars (Saraç Williams 2002, chapter 5)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine._plant import BATTERY
from ferryfit.engine.brief import Briefs
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights import _machinery
from ferryfit.engine.weights.masses import Lightship
from ferryfit.physics import Array


class Costs(NamedTuple):
    """Costs in millions of 1999 US dollars. One is NaN if its equation gives zero or less."""

    hull_cost_musd: Array
    outfit_cost_musd: Array
    machinery_cost_musd: Array
    building_cost_musd: Array
    approximate_price_musd: Array
    price_by_length_musd: Array
    engine_cost_musd: Array
    gearbox_cost_musd: Array
    waterjet_cost_musd: Array


def costs(
    lightship: Lightship,
    power_kw: Array,
    loa: Array,
    briefs: Briefs,
    basis: ReleaseReader,
    battery_kwh: Array | None = None,
) -> Costs:
    """The building cost with its parts, and two other estimates of the price.

    Parameters
    ----------
    lightship
        Masses of hull, outfit and machinery in tonnes.
    power_kw
        Installed power in kilowatts.
    loa
        Length overall in metres.
    briefs
        Supplies the load, speed, engines and calibration factor.
    basis
        Supplies the cost equations and rates.
    battery_kwh
        Capacity of the battery in kilowatt-hours, if there is one. No factor alters its price.

    Returns
    -------
    The costs in millions of 1999 US dollars, one value per ship.

    References
    ----------
    Saraç Williams (2002), chapter 5.
    """
    constant, form = basis.constant, briefs.hull_form
    material = constant("aluminium_usd_per_t") * constant("scrap_factor")
    labour = constant(f"{form}_labour_hours_per_t") * constant("labour_usd_per_hour")
    factor = briefs.factors.cost
    hull = factor * lightship.hull_mass_t * (material + labour) / 1e6
    if briefs.is_composite.any():
        hull = hull * np.where(briefs.is_composite, _composite_per_tonne(briefs, basis), 1.0)
    outfit = factor * lightship.outfit_mass_t * constant("outfit_usd_per_t") / 1e6
    parts = _machinery.component_costs(power_kw, battery_kwh, briefs, basis)
    battery = parts.pop(BATTERY, 0.0)
    machinery = factor * _machinery.total(parts) + battery
    approximate = basis.predict(
        f"{form}_price",
        passengers=briefs.passengers,
        cars=briefs.car_spaces,
        service_speed_kn=briefs.service_speed_kn,
    )
    # The literature has no such model, so the `published` release lacks it.
    by_length = np.full(len(briefs), np.nan)
    if f"{form}_price_by_length" in basis.release:
        by_length = basis.predict(f"{form}_price_by_length", loa_m=loa)
    units = _named_units(parts, briefs)
    if not basis.methods.itemised_breakdown:
        units = [factor * cost for cost in units]
    building = hull + outfit + machinery
    return Costs(hull, outfit, machinery, building, _positive(approximate), by_length, *units)


def _named_units(parts: dict[str, Array], briefs: Briefs) -> list[Array]:
    return [parts.get(name, np.zeros(len(briefs))) for name in ("engine", "gearbox", "waterjet")]


def _composite_per_tonne(briefs: Briefs, basis: ReleaseReader) -> Array:
    """The cost of a tonne of composite hull over that of a tonne of aluminium hull."""
    one = np.ones(len(briefs))
    mass_level = basis.release["composite_hull_mass"].evaluate({"aluminium_hull_mass_t": one})
    return basis.constant("composite_hull_cost_factor") / (mass_level * briefs.composite_factor)


def _positive(cost: Array) -> Array:
    return np.where(cost > 0, cost, np.nan)
