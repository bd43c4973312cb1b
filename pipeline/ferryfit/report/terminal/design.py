"""One design for the terminal. The design sheet takes its labels from here too."""

import math
from collections.abc import Iterator
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine._plant import BATTERY
from ferryfit.engine.brief import Brief
from ferryfit.engine.design_record import Design, NearestShip, figure_of
from ferryfit.report._design_table import designs_csv as designs_csv
from ferryfit.report._design_table import designs_table as designs_table
from ferryfit.report.design_sheet import _shared as shared
from ferryfit.report.terminal._route import route_text
from ferryfit.report.terminal.page_width import filled, page_width
from ferryfit.report.terminal.tables import bullets, paragraphs, table
from ferryfit.text import counted, joined, listed

# Label, unit and decimals of each figure.
SECTIONS = {
    "Dimensions": {
        "loa_m": ("Length overall", "m", 1),
        "lwl_m": ("Waterline length", "m", 1),
        "beam_m": ("Beam", "m", 1),
        "hull_beam_m": ("Demihull beam", "m", 1),
        "separation_m": ("Hull separation", "m", 1),
        "draught_m": ("Draught", "m", 2),
        "extreme_draught_m": ("Draught with propellers", "m", 2),
        "propeller_diameter_m": ("Propeller diameter", "m", 2),
        "depth_m": ("Depth to superstructure top", "m", 1),
        "bow_height_m": ("Bow height, summation method", "m", 1),
        "load_line_bow_height_m": ("Bow height, old Load Line rule", "m", 1),
        "block_coefficient": ("Block coefficient", "", 3),
        "slenderness": ("Slenderness", "", 2),
        "beam_draught_ratio": ("B/T of one hull", "", 2),
        "further_deck_m2": ("Further deck for lost area", "m²", 0),
        "km_m": ("Metacentre above keel, KM", "m", 1),
    },
    "Power": {
        "froude_number": ("Froude number", "", 2),
        "effective_power_kw": ("Effective", "kW", 0),
        "power_factor": ("Calibration factor", "", 3),
        "propeller_efficiency": ("Propulsive efficiency", "", 3),
        "delivered_power_kw": ("Delivered", "kW", 0),
        "service_mcr_percent": ("Share of power used in service", "%", 1),
        "installed_power_kw": ("Installed", "kW", 0),
        "battery_kwh": ("Battery capacity", "kWh", 0),
    },
    "Masses": {
        "hull_mass_t": ("Hull", "t", 1),
        "added_structure_t": ("  of which for the limits", "t", 1),
        "outfit_mass_t": ("Outfit", "t", 1),
        "machinery_mass_t": ("Machinery", "t", 1),
        "weight_margin_t": ("Weight margin", "t", 1),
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
    "building_cost_musd": ("Building cost", "", 2),
    "cost_calibration_musd": ("  of which calibration", "", 2),
}
_OMITTED_IF_ZERO = (
    "further_deck_m2",
    "added_structure_t",
    "car_mass_t",
    "lightship_calibration_t",
    "deadweight_calibration_t",
    "cost_calibration_musd",
)
_REMARKS = {
    "km_m": "for a screen only; no stability calculation",
    "added_structure_t": "so that a limit does not make the hull lighter",
}
_BANDED = {"installed_power_kw": "power", "building_cost_musd": "cost", "loa_m": "length"}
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


def design_text(design: Design, release: Release | None = None, brief: Brief | None = None) -> str:
    """One design as a page of text, with its warnings and the nearest real ships.

    The `release` supplies the titles of the plant, and the `brief` tells what was stated.
    """
    ships = [_ship_row(ship) for ship in design["nearest_ships"]]
    notes, titles = _notes(design, brief), shared.component_titles(design, release)
    other_prices = {name: OTHER_PRICES[name] for name in shared.other_prices(design)}

    def section(title: str, figures: dict[str, tuple[str, str, int]]) -> str:
        lines = list(_lines(figures, design, notes, titles))
        return "\n".join([title, *lines]) if lines else ""

    return paragraphs(
        _heading(design, release),
        *(section(title, figures) for title, figures in SECTIONS.items()),
        section("Price, in millions of 1999 US dollars", COSTS),
        _price_in_year(design),
        section("Other estimates of the price in 1999", other_prices),
        route_text(design),
        _factors(design),
        bullets("Warnings", shared.warnings_of(design, release)),
        bullets(
            "Equations used as published or assumed, because the data do not support a refit",
            filter(None, [listed(design["carried"], 99)]),
        ),
        bullets("Uncertainty", band_notes(design)),
        table(("Nearest real ships", *SHIP_COLUMNS.values()), ships) if ships else "",
    )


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


def _heading(design: Design, release: Release | None) -> str:
    basis = f"release {design['release']}"
    if design["parent"]:
        basis += f", from parent {design['parent']}"
    elif builder := design.get("like_builder"):
        basis += f", at the level of {builder}"
    shafts = counted(round(design["engines"]), "shaft")
    ship = f"{design['family']}: {load_and_speed(design)}, {design['range_nm']:,.0f} nmi ({basis})"
    build = (
        f"{design.get('hull_material', 'aluminium').capitalize()} hull, "
        f"{joined(shared.plant_in_words(design, release))} on {shafts}, {design['crew']:g} crew"
    )
    return f"{filled(ship)}\n{filled(build)}"


def _price_in_year(design: Design) -> str:
    price, cost = design.get("price_musd"), design["building_cost_musd"]
    if not (price and cost):
        return ""
    band = _band(design, "price_musd", 2)
    lines = [_line("Building cost", price, "", 2, band or f"{cost:,.3f} x {price / cost:.4f}")]
    if part := shared.battery(design, price / cost).get("battery_price_musd"):
        lines.append(_line("  of which battery", part.value, "", 2, _note(part)))
    return "\n".join([f"Price, in millions of {design['price_year']} US dollars", *lines])


def step_label(step: str) -> str:
    """What a calibration factor corrects. Any step but the usual ones comes from a parent ship."""
    return _STEPS.get(step) or f"{step.replace('_', ' ').capitalize()}, from the parent"


def _factors(design: Design) -> str:
    if all(factor == 1 for factor in design["factors"].values()):
        return ""
    lines = [f"  {step_label(step):<32}{f:>10.3f}" for step, f in design["factors"].items()]
    return "\n".join(["Calibration factors, which correct the equations to real ships", *lines])


def _value(name: str, design: Design) -> float | None:
    factor = design["factors"]["power"]
    if name == "propeller_efficiency" and design.get("propeller_diameter_m"):
        return factor * design["effective_power_kw"] / design["delivered_power_kw"]
    return factor if name == "power_factor" else figure_of(design, name)


def applies(name: str, design: Design) -> bool:
    """Whether a figure means something for this design, and so is to be shown."""
    value = _value(name, design)
    if value is None or (name in _OMITTED_IF_ZERO and not value):
        return False
    if name in ("hull_beam_m", "separation_m"):
        return bool(design["separation_m"])
    if name == "fuel_mass_t":
        return not design.get("battery_kwh")
    if name == "bow_height_m":
        # The bow wave grows with the square of the speed, and beyond its range tops the ship.
        fits = design["bow_height_m"] + design["draught_m"] < design["depth_m"]
        return bool(fits and design["loa_m"] <= _SUMMATION_LOA_M)
    return True


def _lines(
    figures: dict[str, tuple[str, str, int]],
    design: Design,
    notes: dict[str, str],
    titles: dict[str, str],
) -> Iterator[str]:
    for name, (label, unit, decimals) in figures.items():
        if not applies(name, design):
            continue
        note = "; ".join(filter(None, [notes.get(name), _band(design, name, decimals)]))
        yield _line(label, _value(name, design), unit, decimals, note)
        if name in ("machinery_mass_t", "machinery_cost_musd"):
            for part, value in _components(name, design):
                note = notes.get(f"{part}_mass_t", "") if part == BATTERY and unit else ""
                yield _line(f"  {titles[part]}", value, unit, decimals, note)


def _components(group: str, design: Design) -> list[tuple[str, float]]:
    """The masses or costs of the parts of the machinery, with their factors, so as to add up."""
    parts = design.get("components", [])
    if group == "machinery_mass_t" or not parts:
        return [(part["name"], part["mass_t"]) for part in parts]
    costs, battery = (
        {p["name"]: p["cost_musd"] or 0 for p in parts},
        shared.battery_cost_musd(design),
    )
    factor = ((design["machinery_cost_musd"] or 0) - battery) / (sum(costs.values()) - battery)
    return [(name, cost if name == BATTERY else factor * cost) for name, cost in costs.items()]


def _line(label: str, value: float | None, unit: str, decimals: int, note: str) -> str:
    figures = f"  {label:<32}{value:>z10,.{decimals}f} {unit:<3} "
    # However narrow the terminal, a note has room for a few words to a line.
    width = max(page_width(), len(figures) + 30)
    return filled(note, figures, " " * len(figures), width) or figures.rstrip()


def _band(design: Design, name: str, decimals: int) -> str:
    ends = band_of(design, name)
    return f"5-95%: {ends[0]:,.{decimals}f} to {ends[1]:,.{decimals}f}" if ends else ""


def _note(working: shared.Working) -> str:
    return ", ".join(filter(None, [working.equation.replace("×", "x"), working.inputs]))


def _notes(design: Design, brief: Brief | None) -> dict[str, str]:
    """How each figure follows from its inputs and constants, or from its equation and factor."""
    workings = shared.margins(design) | shared.battery(design, 1)
    for name, item in shared.deadweight_items(design, brief).items():
        # Release 1.1.0 has a factor on each item.
        share = (figure_of(design, name) or 0) / item.value if item.value else 1
        scaled = item._replace(equation=f"({item.equation}) x factor {share:.3f}")
        workings[name] = scaled if abs(share - 1) > 1e-3 else item
    notes = _REMARKS | {name: _note(working) for name, working in workings.items()}
    unfactored = {
        "hull_mass_t": design.get("added_structure_t", 0),
        "machinery_mass_t": design.get("battery_mass_t") or 0,
        "machinery_cost_musd": shared.battery_cost_musd(design),
    }
    for name, steps in _FACTORS_OF.items():
        factor = math.prod(design["factors"].get(step, 1) for step in steps)
        if factor != 1:
            rest, decimals = unfactored.get(name, 0), 3 if name in COSTS else 2
            notes[name] = f"{((figure_of(design, name) or 0) - rest) / factor:,.{decimals}f}"
            notes[name] += f" x factor {factor:.4f}" + (f" + {rest:,.{decimals}f}" if rest else "")
    if design.get("hull_material") == "composite":
        # Weight reports of composite hulls can take the place of the lightship factor.
        notes["hull_mass_t"] = "a share of the mass of an aluminium hull"
    if brief:
        notes["service_mcr_percent"] = "as stated" if brief.service_mcr_percent else "assumed"
    return notes | {"other_deadweight_t": _remainder(design, brief)}


def _remainder(design: Design, brief: Brief | None) -> str:
    other, calibration = design["other_deadweight_t"], design["deadweight_calibration_t"]
    if brief and brief.deadweight_t:
        return "what the stated deadweight leaves"
    if design.get("freight_t") is not None:
        return "as stated"
    if not (other and calibration):
        return ""
    return f"{other - calibration:z,.1f} by the equation, {calibration:+,.1f} by calibration"


def band_notes(design: Design) -> list[str]:
    """Where the design's bands come from; nothing if it has none."""
    if "uncertainty" not in design:
        return []
    found = design["uncertainty"]
    if found["source"] == "held_out":
        missing = [n for n in found["designs"] if figure_of(design, n) and not found["bands"][n]]
        counts = [count for name, count in found["designs"].items() if name not in missing]
        fewest, most = min(counts, default=0), max(counts, default=0)
        number = f"{fewest} to {most}" if fewest < most else most
        lines = [f"the bands are the errors on {number} real designs, in cross-validation"]
        if own := found.get("from_builder"):
            lines.append(
                f"those of {_figures(own)} come from the ships of {design['like_builder']}"
            )
        if missing:
            lines.append(
                f"there is no band for {_figures(missing)}, because the ships that were tested "
                "have another plant or hull"
            )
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


def _figures(names: list[str]) -> str:
    """In words. Most are a word with a unit, such as `beam_m`."""
    return joined(_BANDED.get(name) or name.rpartition("_")[0] for name in names)
