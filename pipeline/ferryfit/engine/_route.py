"""What a finished design burns, emits and costs on a route. `route.toml` has the assumptions."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any, cast

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._briefs import Briefs
from ferryfit.engine._plant import BATTERY, Plant, plant_of
from ferryfit.engine.brief import Brief
from ferryfit.engine.design_record import Design
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights._machinery import drawn_from_battery_kw
from ferryfit.physics import Array

_DOLLARS = "route_dollars"
_FIELDS = (
    "route_nm", "crossings_per_year", "turnaround_min", "load_factor_percent", "fuel_usd_per_t",
    "electricity_usd_per_kwh", "grid_co2_kg_per_kwh",
)  # fmt: skip
_values_of, _NO_ROUTE = attrgetter(*_FIELDS), (None,) * len(_FIELDS)
_RATES = ("interest_rate", "ship_life_years", "maintenance_share", "insurance_share")

Figures = dict[str, Array]


def route_error(brief: Brief, release: Release) -> str | None:
    """What is wrong with the route of a brief whose numbers are valid; None if nothing is."""
    if (values := _values_of(brief)) == _NO_ROUTE:
        return None
    if not release.methods.route:
        return (
            f"release {release.version} has no method for a route. Leave the route out, or use a "
            "later release. `ferryfit update` brings the latest methods."
        )
    if brief.route_nm is None:
        name = next(name for name, value in zip(_FIELDS, values, strict=True) if value is not None)
        return f"{name} is given, but the length of the route is not. Give route_nm."
    if brief.load_factor_percent and not 1 < brief.load_factor_percent <= 100:
        return f"load_factor_percent is {brief.load_factor_percent:g}. Give it in per cent, to 100."
    if brief.turnaround_min and brief.turnaround_min < 1:
        return f"turnaround_min is {brief.turnaround_min:g}. Give it in minutes, from 1."
    return None


def in_dollars(release: Release, year: int, price_level: float) -> Release:
    """A copy that costs routes in dollars of `year`, of which `price_level` make one of 1999."""
    copy = release.replacing()
    copy.document = {**release.document, _DOLLARS: (year, price_level)}
    return copy


def _dollars(release: Release) -> tuple[int, float]:
    """The year of the route's costs and its price level: those asked for, or else the latest."""
    index = release.document["price_index"]
    return release.document.get(_DOLLARS) or (int(max(index)), index[max(index)])


def _price(name: str, release: Release) -> float:
    """A constant in the route's dollars. One that has no `price_year` is of the latest year."""
    index = release.document["price_index"]
    own = index.get(str(release.constants[name].get("price_year")), index[max(index)])
    return release.constant(name) * _dollars(release)[1] / own


def add_routes(
    designs: list[Design], asked: list[Brief], briefs: Briefs, values: Figures, release: Release
) -> None:
    """Give each design of a batch the figures of its route, or an error in place of them all."""
    if not any(brief.route_nm for brief in asked):
        return
    # The route's fields are NaN where a brief does not state them.
    stated = np.array([_values_of(brief) for brief in asked], float).T
    ships = values | dict(zip(_FIELDS, stated, strict=True))
    plant = plant_of(release, briefs.engine, briefs.propulsor)
    constants = _constants(plant, release)
    crossing, year = _crossing(ships, plant, constants, release), {}
    if any(brief.crossings_per_year for brief in asked):
        rates = {name: release.constant(f"route_{name}") for name in _RATES}
        rates["crew_usd_per_hour"] = round(_price("route_crew_usd_per_hour", release), 6)
        battery_musd = np.array([battery_cost_musd(design) for design in designs], float)
        year = _year(briefs, ships | crossing, battery_musd, plant, release)
    rows = zip(designs, _records(crossing, len(briefs)), _records(year, len(briefs)), strict=True)
    for index, (design, of_crossing, of_year) in enumerate(rows):
        if "error" in design or of_crossing["route_nm"] is None:
            continue
        record = cast(dict[str, Any], design)
        record |= of_crossing
        design["route_constants"] = constants.copy()
        if of_year.get("crossings_per_year"):
            record |= of_year
            design["price_year"] = _dollars(release)[0]
            design["route_constants"] |= rates
        if error := _reason_not_to_sail(design, plant, release):
            designs[index] = {"name": design["name"], "family": design["family"], "error": error}
        elif plant.has_battery:
            design["warnings"] += _charging_warnings(design, release)


def _constants(plant: Plant, release: Release) -> dict[str, float]:
    """What turns delivered power into energy and CO2, for this plant."""
    if plant.has_battery:
        drawn = drawn_from_battery_kw(np.ones(()), ReleaseReader(release))
        return {
            "drawn_per_delivered": float(drawn),
            "charging_efficiency": release.constant("route_charging_efficiency"),
        }
    # The auxiliaries burn their fuel. The margin is only carried.
    ids = {
        "fuel_consumption_kg_kwh": plant.consumption,
        "fuel_auxiliary_factor": "fuel_auxiliary_factor",
        "co2_t_per_t": plant.co2,
    }
    return {name: release.constant(each) for name, each in ids.items() if each}


def _crossing(ships: Figures, plant: Plant, unit: Mapping[str, float], release: Release) -> Figures:
    """One crossing at the service speed, with the full load."""
    hours = ships["route_nm"] / ships["service_speed_kn"]
    turnaround = _stated_or(ships["turnaround_min"], release.constant("route_turnaround_min"))
    delivered_kwh = ships["delivered_power_kw"] * hours
    fuel_t = battery_kwh = grid_kwh = np.zeros_like(hours)
    if plant.has_battery:
        battery_kwh = delivered_kwh * unit["drawn_per_delivered"]
        grid_kwh = battery_kwh / unit["charging_efficiency"]
        co2_t = grid_kwh * _stated_or(ships["grid_co2_kg_per_kwh"], 0.0) / 1000
    else:
        kg_per_kwh = unit["fuel_consumption_kg_kwh"] * unit["fuel_auxiliary_factor"]
        fuel_t = delivered_kwh * kg_per_kwh / 1000
        co2_t = fuel_t * unit.get("co2_t_per_t", np.nan)
    return {
        "route_nm": ships["route_nm"],
        "crossing_time_min": 60 * hours,
        "turnaround_min": turnaround,
        "crossing_fuel_t": fuel_t,
        "crossing_energy_kwh": battery_kwh,
        "crossing_grid_kwh": grid_kwh,
        "charging_power_kw": grid_kwh / (turnaround / 60),
        "grid_co2_kg_per_kwh": ships["grid_co2_kg_per_kwh"],
        "crossing_co2_t": co2_t,
    }


def _year(
    briefs: Briefs, ships: Figures, battery_musd: Array, plant: Plant, release: Release
) -> Figures:
    """The cost of a year by item, and the fares that cover it."""

    def rate(name: str) -> float:
        return release.constant(f"route_{name}")

    crossings, life = ships["crossings_per_year"], rate("ship_life_years")
    _, price_level = _dollars(release)
    price = ships["building_cost_musd"] * price_level
    wage = _price("route_crew_usd_per_hour", release)
    hours = crossings * (ships["crossing_time_min"] + ships["turnaround_min"]) / 60
    crew_hours = np.maximum(hours, rate("crew_year_hours"))
    fuel_price = electricity_price = battery_life = np.full(len(briefs), np.nan)
    if plant.has_battery:
        usual = _price("route_electricity_usd_per_kwh", release)
        electricity_price = _stated_or(ships["electricity_usd_per_kwh"], usual)
        energy_usd = ships["crossing_grid_kwh"] * electricity_price
        cycles = crossings * ships["crossing_energy_kwh"] / ships["battery_kwh"]
        battery_life = np.minimum(rate("battery_cycles") / cycles, rate("battery_life_years"))
    else:
        usual = _price(plant.fuel_price, release) if plant.fuel_price else np.nan
        fuel_price = _stated_or(ships["fuel_usd_per_t"], usual)
        energy_usd = ships["crossing_fuel_t"] * fuel_price
    # The first battery is part of the building cost.
    renewals = np.fmax(1 / battery_life - 1 / life, 0)
    items = {
        "annual_capital_musd": price * _annuity(rate("interest_rate"), life),
        "annual_energy_musd": crossings * energy_usd / 1e6,
        "annual_crew_musd": ships["crew"] * crew_hours * wage / 1e6,
        "annual_maintenance_musd": price * rate("maintenance_share"),
        "annual_insurance_musd": price * rate("insurance_share"),
        "annual_battery_musd": battery_musd * price_level * renewals,
    }
    total = np.sum(list(items.values()), 0)
    load_factor = _stated_or(ships["load_factor_percent"], rate("load_factor_percent"))
    usd_per_crossing = 1e6 * total / crossings / (load_factor / 100)
    vehicle_area = np.zeros(len(briefs))
    if briefs.family[0] == "V":
        model = release[f"{briefs.prefix}_vehicle_area"]
        vehicle_area = model.evaluate({"cars": briefs.car_spaces})
    cars_share = vehicle_area / (vehicle_area + ships["passenger_area_m2"])
    return {
        "crossings_per_year": crossings,
        "price_musd": price,
        "fuel_usd_per_t": fuel_price,
        "electricity_usd_per_kwh": electricity_price,
        "crew_hours_per_year": crew_hours,
        "battery_life_years": battery_life,
        **items,
        "annual_cost_musd": total,
        "load_factor_percent": load_factor,
        "vehicle_area_m2": vehicle_area,
        "required_fare_usd": usd_per_crossing * (1 - cars_share) / briefs.passengers,
        "required_car_fare_usd": usd_per_crossing * cars_share / briefs.car_spaces,
    }


def _stated_or(stated: Array, usual: float) -> Array:
    return np.where(np.isnan(stated), usual, stated)


def _annuity(interest: float, years: float) -> float:
    """The equal yearly payment that repays a loan of 1."""
    return interest / (1 - (1 + interest) ** -years) if interest else 1 / years


def battery_cost_musd(design: Design) -> float | None:
    """In millions of 1999 dollars; 0 without a battery."""
    parts = design.get("components", ())
    return next((part["cost_musd"] for part in parts if part["name"] == BATTERY), 0.0)


def _records(figures: Figures, count: int) -> list[dict[str, Any]]:
    """Each ship's figures to six decimals, with None in place of NaN."""
    table = np.round(np.array(list(figures.values())).reshape(-1, count).T, 6)
    cells = table.astype(object)
    cells[~np.isfinite(table)] = None
    return [dict(zip(figures, row, strict=True)) for row in cells.tolist()]


def _reason_not_to_sail(design: Design, plant: Plant, release: Release) -> str | None:
    route = design["route_nm"]
    if design["range_nm"] < route:
        return (
            f"the range of {design['range_nm']:g} nmi is shorter than the route of {route:g} nmi. "
            "Give a longer range_nm, or none. A stated deadweight_t must leave room for the fuel."
        )
    if "crossings_per_year" not in design:
        return None
    days, crossings = release.constant("route_service_days"), design["crossings_per_year"]
    most = int(days * 24 * 60 / (design["crossing_time_min"] + design["turnaround_min"]))
    if crossings > most:
        return (
            f"crossings_per_year is {crossings:,.0f}, but one ship can sail at most {most:,}, day "
            f"and night for {days:g} days. Give fewer, a shorter turnaround_min or a higher speed."
        )
    if design["annual_energy_musd"] is None:
        return f"the plant {plant.name} declares no fuel_price. Give fuel_usd_per_t."
    return None


def _charging_warnings(design: Design, release: Release) -> list[str]:
    most_kw = (design["battery_kwh"] or 0) * release.constant("battery_c_rate")
    least_min = round(60 * design["crossing_energy_kwh"] / most_kw, 3)
    if design["turnaround_min"] >= least_min:
        return []
    return [
        f"the battery needs {np.ceil(least_min):.0f} minutes to take back a crossing's energy, and "
        f"the turnaround is {design['turnaround_min']:g}. Give a longer turnaround_min, or a "
        "longer range_nm for a larger battery"
    ]
