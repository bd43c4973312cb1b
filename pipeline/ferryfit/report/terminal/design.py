"""Designs for the terminal, and as a table. The design sheet takes its labels from here too."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from ferryfit.engine.design_record import Design, NearestShip, figure_of
from ferryfit.report.terminal.tables import bullets, paragraphs, table
from ferryfit.text import listed, to_csv

# Label, unit and decimals of each figure.
SECTIONS = {
    "Dimensions": {
        "loa_m": ("Length overall", "m", 1),
        "lwl_m": ("Waterline length", "m", 1),
        "beam_m": ("Beam", "m", 1),
        "hull_beam_m": ("Demihull beam", "m", 1),
        "separation_m": ("Hull separation", "m", 1),
        "draught_m": ("Draught", "m", 2),
        "depth_m": ("Depth to superstructure top", "m", 1),
        "bow_height_m": ("Bow height, summation method", "m", 1),
        "load_line_bow_height_m": ("Bow height, old Load Line rule", "m", 1),
        "block_coefficient": ("Block coefficient", "", 3),
        "slenderness": ("Slenderness", "", 2),
        "beam_draught_ratio": ("B/T of one hull", "", 2),
    },
    "Power": {
        "froude_number": ("Froude number", "", 2),
        "effective_power_kw": ("Effective", "kW", 0),
        "power_factor": ("Calibration factor", "", 3),
        "delivered_power_kw": ("Delivered", "kW", 0),
        "installed_power_kw": ("Installed", "kW", 0),
    },
    "Masses": {
        "hull_mass_t": ("Hull", "t", 1),
        "outfit_mass_t": ("Outfit", "t", 1),
        "machinery_mass_t": ("Machinery", "t", 1),
        "engine_mass_t": ("  of which engines", "t", 1),
        "gearbox_mass_t": ("  of which gearboxes", "t", 1),
        "waterjet_mass_t": ("  of which water jets", "t", 1),
        "lightship_t": ("Lightship", "t", 1),
        "lightship_calibration_t": ("  of which calibration", "t", 1),
        "passenger_mass_t": ("Passengers and luggage", "t", 1),
        "car_mass_t": ("Vehicles", "t", 1),
        "crew_mass_t": ("Crew and effects", "t", 1),
        "fuel_mass_t": ("Fuel", "t", 1),
        "water_mass_t": ("Water and provisions", "t", 1),
        "other_deadweight_t": ("Freight, stores and ballast", "t", 1),
        "deadweight_t": ("Deadweight", "t", 1),
        "deadweight_calibration_t": ("  of which calibration", "t", 1),
        "total_mass_t": ("Total mass", "t", 1),
        "displacement_t": ("Displacement", "t", 1),
    },
}
COSTS = {
    "hull_cost_musd": ("Hull", "", 2),
    "outfit_cost_musd": ("Outfit", "", 2),
    "machinery_cost_musd": ("Machinery", "", 2),
    "engine_cost_musd": ("  engines", "", 2),
    "gearbox_cost_musd": ("  gearboxes", "", 2),
    "waterjet_cost_musd": ("  water jets", "", 2),
    "building_cost_musd": ("Building cost", "", 2),
    "cost_calibration_musd": ("  of which calibration", "", 2),
}
_OMITTED_IF_ZERO = (
    "car_mass_t",
    "lightship_calibration_t",
    "deadweight_calibration_t",
    "cost_calibration_musd",
)
# The steps whose factors each figure includes.
_FACTORS_OF = {
    "hull_mass_t": ("lightship", "hull_mass"),
    "outfit_mass_t": ("lightship", "outfit_mass"),
    "machinery_mass_t": ("machinery_mass",),
    "hull_cost_musd": ("cost",),
    "outfit_cost_musd": ("cost",),
    "machinery_cost_musd": ("cost",),
}
_STEPS = {
    "length_beam": "Length over beam",
    "plan_area": "Length times beam",
    "deadweight": "Deadweight",
    "lightship": "Hull and outfit mass",
    "draught": "Draught",
    "power": "Power",
    "cost": "Building cost",
}
OTHER_PRICES = {
    "price_by_length_musd": ("By length", "", 2),
    "approximate_price_musd": ("By load and speed", "", 2),
}
# Kanifolskyi and Krysyuk (2016) made the summation method for a ferry of about 30 m.
_SUMMATION_LOA_M = 35
SHIP_COLUMNS = {
    "passengers": "passengers",
    "cars": "cars",
    "service_speed_kn": "kn",
    "loa_m": "LOA (m)",
    "beam_m": "beam (m)",
    "installed_power_kw": "kW",
}


def design_text(design: Design) -> str:
    """One design as a page of text, with its warnings and the nearest real ships."""
    ships = [_ship_row(ship) for ship in design["nearest_ships"]]
    return paragraphs(
        _heading(design),
        *(_section(title, figures, design) for title, figures in SECTIONS.items()),
        *_prices(design),
        _factors(design),
        bullets("Warnings", design["warnings"]),
        bullets(
            "Equations used as published, because the data do not support a refit",
            filter(None, [listed(design["carried"], 99)]),
        ),
        bullets("Uncertainty", band_notes(design)),
        table(("Nearest real ships", *SHIP_COLUMNS.values()), ships) if ships else "",
    )


def designs_csv(designs: list[Design]) -> str:
    """CSV text with one row for each design. The last column is `error`."""
    return to_csv(*designs_table(designs))


def designs_table(designs: list[Design]) -> tuple[list[str], Iterator[Iterable[Any]]]:
    """The header and the rows of a table of designs. The last column is `error`."""
    rows = [_csv_row(design) for design in designs]
    # The longest row gives the order, but designs from different parents have different factors.
    layouts = sorted(dict.fromkeys(map(tuple, rows)), key=len, reverse=True)
    whole = dict.fromkeys(chain(*layouts))
    names = [*(name for name in whole if name != "error"), "error"]
    return names, (map(row.get, names) for row in rows)


def band_of(design: Design, name: str) -> list[float] | None:
    """The low and high limit of a figure; None if it has no band, or one of no width."""
    ends = design["uncertainty"]["bands"].get(name) if "uncertainty" in design else None
    return ends if ends and ends[0] < ends[1] else None


def _ship_row(ship: NearestShip) -> list[str]:
    figures: list[Any] = [ship.get(name) for name in SHIP_COLUMNS]
    cells = ["-" if value is None else f"{round(value, 1):g}" for value in figures]
    return [f"{ship['code']} {ship['name'] or ''}", *cells]


def load_and_speed(design: Design) -> str:
    """What the ship carries and how fast, such as "650 passengers, 150 cars, 36 kn"."""
    load = [f"{design['passengers']:g} passengers"]
    if design["cars"]:
        load.append(f"{design['cars']:g} cars")
    if design["lane_m"]:
        load.append(f"{design['lane_m']:g} m of lorry lane")
    return f"{', '.join(load)}, {design['service_speed_kn']:g} kn"


def _heading(design: Design) -> str:
    basis = f"release {design['release']}"
    if design["parent"]:
        basis += f", from parent {design['parent']}"
    return (
        f"{design['family']}: {load_and_speed(design)}, "
        f"{design['range_nm']:,.0f} nmi, {design['engines']:g} x "
        f"{design['engine'].replace('_', ' ')}, {design['crew']:g} crew ({basis})"
    )


def _prices(design: Design) -> list[str]:
    """The building cost comes first: it alone is tested on real ships from their briefs."""
    blocks = [
        _section("Price, in millions of 1999 US dollars", COSTS, design),
        _section("Other estimates of that price", OTHER_PRICES, design),
    ]
    if "price_year" in design:
        title = f"Price, in millions of {design['price_year']} US dollars"
        blocks.insert(0, _section(title, {"price_musd": ("Building cost", "", 2)}, design))
    return blocks


def step_label(step: str) -> str:
    """What a calibration factor corrects. Any step but the usual ones comes from a parent ship."""
    return _STEPS.get(step) or f"{step.replace('_', ' ').capitalize()}, from the parent"


def _factors(design: Design) -> str:
    if all(factor == 1 for factor in design["factors"].values()):
        return ""
    lines = [f"  {step_label(step):<32}{f:>10.3f}" for step, f in design["factors"].items()]
    return "\n".join(["Calibration factors, which correct the equations to real ships", *lines])


def _value(name: str, design: Design) -> float | None:
    return design["factors"]["power"] if name == "power_factor" else figure_of(design, name)


def applies(name: str, design: Design) -> bool:
    """Whether a figure means something for this design, and so is to be shown."""
    value = _value(name, design)
    if value is None or (name in _OMITTED_IF_ZERO and not value):
        return False
    if name in ("hull_beam_m", "separation_m"):
        return bool(design["separation_m"])
    if name == "bow_height_m":
        # The bow wave grows with the square of the speed, and beyond its range tops the ship.
        fits = design["bow_height_m"] + design["draught_m"] < design["depth_m"]
        return bool(fits and design["loa_m"] <= _SUMMATION_LOA_M)
    return True


def _section(title: str, figures: dict[str, tuple[str, str, int]], design: Design) -> str:
    """Empty if none of its figures applies."""
    lines = []
    for name, (label, unit, decimals) in figures.items():
        if not applies(name, design):
            continue
        note = _working(name, design, decimals)
        if ends := band_of(design, name):
            note = f"5-95%: {ends[0]:,.{decimals}f} to {ends[1]:,.{decimals}f}"
        value = _value(name, design)
        lines.append(f"  {label:<32}{value:>z10,.{decimals}f} {unit:<2}  {note}".rstrip())
    return "\n".join([title, *lines]) if lines else ""


def _working(name: str, design: Design, decimals: int) -> str:
    """How a figure follows from its equation and factor, or from its inputs and constants."""
    factor = math.prod(design["factors"].get(step, 1) for step in _FACTORS_OF.get(name, ()))
    if factor != 1:
        return f"{(figure_of(design, name) or 0) / factor:,.{decimals}f} x factor {factor:.3f}"
    return _deadweight_working(design).get(name, "")


def _deadweight_working(design: Design) -> dict[str, str]:
    """Empty if a factor has scaled the items, as it does in release 1.1.0."""
    unit, passengers = design["constants"], design["passengers"]
    if abs(design["passenger_mass_t"] - passengers * unit["passenger_mass_t"]) > 1e-3:
        return {}
    hours = design["range_nm"] / design["service_speed_kn"]
    allowances = unit["fuel_auxiliary_factor"] * unit["fuel_margin_factor"]
    vehicles = f"{design['cars']:g} x {unit['car_mass_t']:g} t"
    if design["lane_m"]:
        vehicles += f" + {design['lane_m']:g} m x {unit['lane_mass_t_per_m']:g} t/m"
    burning = f"{hours:.2f} h at {unit['fuel_consumption_kg_kwh']:g} kg/kWh"
    # A stated deadweight can shorten the range, but the water stays that of the whole crossing.
    water_t = unit["water_t_per_passenger_hour"]
    crossing = design["water_mass_t"] / (passengers * water_t) if water_t else hours
    calibration = design["deadweight_calibration_t"]
    allowance = design["other_deadweight_t"] - calibration
    remainder = f"{allowance:z,.1f} by the equation, {calibration:+,.1f} by calibration"
    return {
        "passenger_mass_t": f"{passengers:g} x {unit['passenger_mass_t']:g} t",
        "car_mass_t": vehicles,
        "crew_mass_t": f"{design['crew']:g} x {unit['crew_mass_t']:g} t",
        "fuel_mass_t": f"{burning}, plus {allowances - 1:.0%}",
        "water_mass_t": f"{passengers:g} x {crossing:.2f} h x {1000 * water_t:g} kg",
        "other_deadweight_t": remainder if calibration else "",
    }


def band_notes(design: Design) -> list[str]:
    """Where the design's bands come from; nothing if it has none."""
    if "uncertainty" not in design:
        return []
    found = design["uncertainty"]
    if found["source"] == "held_out":
        fewest, most = min(found["designs"].values()), max(found["designs"].values())
        lines = [
            f"the bands are the errors on {fewest} to {most} real designs, in cross-validation"
        ]
        if found["widening"] > 1:
            lines.append(
                f"they are made {found['widening']:.2f} times as wide, because this ship is "
                "outside the fleet's range"
            )
        if not found["tested_method"]:
            lines.append("those are the default method's errors; this design's may be larger")
        return lines
    return [
        "this release was not calibrated, so the bands come from the scatter of its equations",
        f"{found['samples']} samples, seed {found['seed']}; {found['samples_without_design']} had "
        "no design",
        f"equations whose scatter was sampled: {listed(found['with_scatter'], 99) or 'none'}",
        "equations with no known scatter, which makes the bands too narrow: "
        f"{listed(found['without_scatter'], 99) or 'none'}",
    ]


def _csv_row(design: Design) -> dict[str, Any]:
    """The design with its lists joined into text, and a column for each end of a band."""
    # A sweep's row must say what was asked, where the design itself does not.
    row = {**design.get("varied", {}), **design}
    row.pop("varied", None)
    if "error" in design:
        return row
    del row["factors"], row["constants"]
    row["extrapolations"] = "; ".join(design["extrapolations"])
    row["warnings"] = "; ".join(design["warnings"])
    row["carried"] = " ".join(design["carried"])
    row["nearest_ships"] = " ".join(ship["code"] for ship in design["nearest_ships"])
    if "uncertainty" in design:
        del row["uncertainty"]
        for name, band in design["uncertainty"]["bands"].items():
            row[f"{name}_p05"], row[f"{name}_p95"] = band or (None, None)
    row |= {f"factors_{step}": factor for step, factor in design["factors"].items()}
    return row
