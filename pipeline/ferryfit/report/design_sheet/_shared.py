"""How a design's figures follow from one another, for both the printout and the design sheet."""

import math
from typing import NamedTuple

from ferryfit.coefficients import Release
from ferryfit.engine._plant import BATTERY, WATERJET, plant_of
from ferryfit.engine.brief import Brief
from ferryfit.engine.design_record import Design, figure_of
from ferryfit.engine.weights._machinery import AUXILIARIES
from ferryfit.text import figure, in_sentence

_BEYOND_TANK_TESTS = "the power is less sure, because the ship is beyond the tank tests"


class Working(NamedTuple):
    """An equation written out, the figures to put in it or a remark, and what it then gives."""

    equation: str
    inputs: str
    value: float | None


def component_titles(design: Design, release: Release | None) -> dict[str, str]:
    """What each part of the machinery is called, by name. Only the release has the plant's own."""
    names = (part["name"] for part in design.get("components", ()))
    titles = {name: name.replace("_", " ") for name in names} | {AUXILIARIES: "other machinery"}
    if release:
        plant = plant_of(release, design["engine"], design["propulsor"])
        titles |= {part.name: in_sentence(part.title) for part in plant.components}
    return titles


def plant_in_words(design: Design, release: Release | None) -> tuple[str, str]:
    """The engines and the propulsors, such as "gas turbines" and "water jets"."""
    engine, propulsor = design["engine"], design.get("propulsor", WATERJET)
    if not release:
        return engine.replace("_", " "), propulsor.replace("_", " ")
    plant = plant_of(release, engine, propulsor)
    return plant.title, plant.propulsor.title


def warnings_of(design: Design, release: Release | None) -> list[str]:
    """The design's warnings, and the one that the engine gives only under a later release."""
    is_unsaid = release and not release.methods.plain_cautions and design["beyond_tank_tests"]
    return [*design["warnings"], *([_BEYOND_TANK_TESTS] if is_unsaid else [])]


def other_prices(design: Design) -> list[str]:
    """The simpler estimates worth showing. The one by load falls to zero for small ships."""
    least = (design["building_cost_musd"] or 0) / 4
    names = ("price_by_length_musd", "approximate_price_musd")
    return [name for name in names if (figure_of(design, name) or 0) > least]


def battery_cost_musd(design: Design) -> float:
    """In dollars of 1999, which no factor alters; 0 without a battery."""
    parts = design.get("components", ())
    return sum(part["cost_musd"] or 0 for part in parts if part["name"] == BATTERY)


def deadweight_items(design: Design, brief: Brief | None) -> dict[str, Working]:
    """Those that the ship has, by key. With the brief, a unit mass says whether it was stated."""
    unit, passengers, speed = design["constants"], design["passengers"], design["service_speed_kn"]

    def source(field: str) -> str:
        return "" if not brief else "assumed" if getattr(brief, field) is None else "as stated"

    people = _product((passengers, ""), (unit["passenger_mass_t"], "t"))
    items = {"passenger_mass_t": people._replace(inputs=source("mass_per_passenger_kg"))}
    vehicles = [_product((design["cars"], ""), (unit["car_mass_t"], "t"))] if design["cars"] else []
    if design["lane_m"]:
        vehicles.append(_product((design["lane_m"], "m"), (unit["lane_mass_t_per_m"], "t/m")))
    if vehicles:
        both, mass = " + ".join(v.equation for v in vehicles), sum(v.value or 0 for v in vehicles)
        items["car_mass_t"] = Working(both, source("mass_per_car_t"), mass)
    # Release 1.1.0 scales all the items by one share.
    share = design["passenger_mass_t"] / people.value if people.value else 1

    def count(name: str, each_t: float) -> float:
        """For what the design does not record: an average crew, or the hours of water."""
        return (figure_of(design, name) or 0) / (share * each_t) if share * each_t else 0

    crew_t, water_t = unit["crew_mass_t"], unit["water_t_per_passenger_hour"]
    items["crew_mass_t"] = _product((count("crew_mass_t", crew_t), ""), (crew_t, "t"))
    if rate := unit["fuel_consumption_kg_kwh"]:
        hours = design["range_nm"] / speed
        allowances = unit["fuel_auxiliary_factor"] * unit["fuel_margin_factor"]
        # The method chooses whether the fuel follows the delivered or the effective power.
        burning = count("fuel_mass_t", hours * rate / 1000 * allowances)
        fuel = _product((burning, "kW"), (hours, "h"), (rate, "kg/kWh"), (allowances, ""))
        items["fuel_mass_t"] = fuel
    hours = count("water_mass_t", passengers * water_t)
    items["water_mass_t"] = _product((passengers, ""), (hours, "h"), (1000 * water_t, "kg/h"))
    return items


def margins(design: Design) -> dict[str, Working]:
    """The installed power from the delivered, and the weight margin from the rest of the ship."""
    delivered, installed = design["delivered_power_kw"], design["installed_power_kw"]
    in_service = f"{digits(delivered)} kW / {digits(100 * delivered / installed)}%"
    found = {"installed_power_kw": Working(in_service, "", installed)}
    if margin := design.get("weight_margin_t"):
        rest, percent = design["lightship_t"] - margin, design["weight_margin_percent"]
        equation = f"{digits(rest)} t × {percent:g}%"
        found["weight_margin_t"] = Working(equation, "as stated", rest * percent / 100)
    return found


def battery(design: Design, inflation: float) -> dict[str, Working]:
    """The capacity, mass and price of any battery. `inflation` gives the price its dollars."""
    capacity, unit = design.get("battery_kwh"), design["constants"]
    if not capacity:
        return {}
    hotel, efficiency = 1 + unit["battery_hotel_share"], unit["battery_to_shaft_efficiency"]
    hours = design["range_nm"] / design["service_speed_kn"]
    usable, rate = design["battery_usable_percent"] or 100, unit["battery_c_rate"]

    def sized(by: str, power_kw: float, rest: str, times: float) -> Working:
        equation = f"{digits(power_kw)} kW × {hotel:g} / {efficiency:g} {rest}"
        remark = f"sized by the {by}, with hotel load and losses"
        return Working(equation, remark, power_kw * hotel / efficiency * times)

    reach = f"× {digits(hours)} h / {usable:g}%"
    for_range = sized("range", design["delivered_power_kw"], reach, 100 * hours / usable)
    for_power = sized("power", design["installed_power_kw"], f"/ {rate:g} kW/kWh", 1 / rate)
    stored, price = f"{digits(capacity)} kWh", inflation * battery_cost_musd(design)
    density = f"{digits(design['battery_wh_per_kg'] or 0)} Wh/kg"
    return {
        "battery_kwh": max(for_range, for_power, key=lambda each: each.value or 0),
        "battery_mass_t": Working(f"{stored} / {density}", "", design["battery_mass_t"]),
        "battery_price_musd": Working(
            f"{stored} × {digits(1e6 * price / capacity)} $/kWh", "", price
        ),
    }


def digits(value: float) -> str:
    """Four significant figures, or all before the point."""
    return f"{value:,.0f}" if abs(value) >= 1000 else figure(value)


def _product(*factors: tuple[float, str]) -> Working:
    """A mass in tonnes, as the product of figures with their units. One may be in kilograms."""
    equation = " × ".join(f"{digits(value)} {unit}".strip() for value, unit in factors)
    to_tonnes = 1e-3 if any(unit.startswith("kg") for _, unit in factors) else 1
    return Working(equation, "", to_tonnes * math.prod(value for value, _ in factors))
