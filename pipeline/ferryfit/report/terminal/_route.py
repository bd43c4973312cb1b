"""A design's route in words, for the printout and the design sheet."""

from collections.abc import Iterator
from typing import Any, cast

from ferryfit.engine._route import battery_cost_musd
from ferryfit.engine.design_record import Design
from ferryfit.report.terminal.page_width import labelled

LEFT_OUT = "port dues, terminals, chargers, shore staff and taxes. Prices and rates are assumed"

_Row = tuple[str, str, str]
"""A label, a value, and how the value follows from other printed figures."""


def route_title(design: Design) -> str:
    """The heading of the route's section, for a design that has a route."""
    title = f"Route of {design['route_nm']:g} nmi"
    if "crossings_per_year" not in design:
        return title
    crossings, year = design["crossings_per_year"], design["price_year"]
    return f"{title}, {crossings:,.0f} crossings a year, in {year} US dollars"


def route_rows(design: Design, workings: bool = True) -> list[tuple[str, str]]:
    """A label and a value for each line of the section; none if the design has no route."""
    if "route_nm" not in design:
        return []
    ship = cast(dict[str, Any], design) | design["route_constants"]
    rows = [*_crossing(ship), *(_year(ship) if "crossings_per_year" in ship else ())]
    return [
        (label, f"{value} = {how}" if how and workings else value) for label, value, how in rows
    ]


def route_text(design: Design) -> str:
    """The whole section for the terminal; empty if the design has no route."""
    rows = route_rows(design)
    return f"{route_title(design)}\n{labelled(rows)}" if rows else ""


def _crossing(ship: dict[str, Any]) -> Iterator[_Row]:
    minutes, in_port = f"{ship['crossing_time_min']:,.1f} min", f"{ship['turnaround_min']:g} min"
    work = f"{ship['delivered_power_kw']:,.0f} kW x {minutes}"
    yield "Crossing", f"{minutes}, and {in_port} in port", ""
    if ship["battery_kwh"]:
        drawn, bought = (f"{ship[f'crossing_{n}_kwh']:,.0f} kWh" for n in ("energy", "grid"))
        losses = f"{ship['drawn_per_delivered']:.3f} for losses and hotel load"
        yield "From the battery", f"{drawn} a crossing", f"{work} x {losses}"
        yield "From the grid", f"{bought} a crossing", f"{drawn} / {ship['charging_efficiency']:g}"
        yield "Charging power", f"{ship['charging_power_kw']:,.0f} kW", f"{bought} / {in_port}"
        grid = ship["grid_co2_kg_per_kwh"]
        if grid is None:
            yield (
                "CO2",
                "none on board; the grid's is not counted, as the brief gives no figure",
                "",
            )
        else:
            co2 = f"{ship['crossing_co2_t']:,.3f} t a crossing, from the grid"
            yield "CO2", co2, f"{bought} x {grid:g} kg/kWh"
        return
    fuel = f"{ship['crossing_fuel_t']:,.3f} t"
    burning = f"{ship['fuel_consumption_kg_kwh']:g} kg/kWh x {ship['fuel_auxiliary_factor']:g}"
    yield "Fuel", f"{fuel} a crossing", f"{work} x {burning} for auxiliaries"
    if ship["crossing_co2_t"] is None:
        yield "CO2", "unknown, as the plant declares no factor for its fuel", ""
    else:
        yield (
            "CO2",
            f"{ship['crossing_co2_t']:,.3f} t a crossing",
            f"{fuel} x {ship['co2_t_per_t']:g}",
        )


def _year(ship: dict[str, Any]) -> Iterator[_Row]:
    if ship["annual_cost_musd"] is None:
        yield "Yearly cost", "unknown, as the ship has no building cost", ""
        return
    crossings, price = f"{ship['crossings_per_year']:,.0f}", f"{ship['price_musd']:,.2f} million"
    life = f"{ship['ship_life_years']:g} years"
    if ship["battery_life_years"]:
        energy = (
            f"{ship['crossing_grid_kwh']:,.0f} kWh x {ship['electricity_usd_per_kwh']:.3g} $/kWh"
        )
    else:
        energy = f"{ship['crossing_fuel_t']:,.3f} t x {ship['fuel_usd_per_t']:,.0f} $/t"
    hours = f"{ship['crew_hours_per_year']:,.0f} h x {ship['crew_usd_per_hour']:.2f} $/h"
    items = {
        "capital": f"{price} repaid over {life} at {100 * ship['interest_rate']:g}%",
        "energy": f"{crossings} x {energy}",
        "crew": f"{ship['crew']:g} x {hours}",
        "maintenance": f"{100 * ship['maintenance_share']:g}% of {price}",
        "insurance": f"{100 * ship['insurance_share']:g}% of {price}",
    }
    for item, how in items.items():
        yield item.capitalize(), _millions(ship[f"annual_{item}_musd"]), how
    if renewal := ship["annual_battery_musd"]:
        lasting = ship["battery_life_years"]
        cost = (
            battery_cost_musd(cast(Design, ship)) * ship["price_musd"] / ship["building_cost_musd"]
        )
        how = f"{cost:,.3f} million x (1 / {lasting:.2f} years - 1 / {life})"
        yield "Battery renewal", _millions(renewal), how
    yield "Yearly cost", _millions(ship["annual_cost_musd"]), ""
    yield from _fares(ship)
    yield "Left out", LEFT_OUT, ""


def _fares(ship: dict[str, Any]) -> Iterator[_Row]:
    """What breaks even. Passengers and cars share the cost by their areas."""
    sold = f"{ship['load_factor_percent']:g}%"
    fare, each = (
        f"{ship['required_fare_usd']:,.2f} $ at {sold} full",
        f"{ship['crossings_per_year']:,.0f}",
    )
    tickets = f"({each} x {ship['passengers']:g} x {sold})"
    if not (cars := ship["vehicle_area_m2"]):
        yield "Fare to break even", fare, f"yearly cost / {tickets}"
        return
    seats = ship["passenger_area_m2"]
    yield (
        "Fare to break even",
        fare,
        f"{seats / (seats + cars):.1%} of the cost, by area, / {tickets}",
    )
    yield "Fare for a car", f"{ship['required_car_fare_usd']:,.2f} $", "the rest, in the same way"


def _millions(musd: float) -> str:
    return f"{musd:,.3f} million a year"
