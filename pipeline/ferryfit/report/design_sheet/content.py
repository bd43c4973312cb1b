"""What the design sheet says of one design, whichever kind of file it goes in."""

import re
from typing import Any

from ferryfit import __version__
from ferryfit.engine._plant import reads_engine_speed
from ferryfit.engine.brief import BALANCE_METHODS
from ferryfit.ingest.dictionary import FIELDS, describe
from ferryfit.report.design_sheet import _shared as shared
from ferryfit.report.design_sheet.plots import THIS_DESIGN, fleet_plot, speed_power_plot
from ferryfit.report.design_sheet.records import Cell, Number, Row, Sheet, Table, as_given
from ferryfit.report.design_sheet.statements import (
    cost_statement,
    power_statement,
    weight_statement,
)
from ferryfit.report.design_sheet.workings import Use, Workings
from ferryfit.report.svg_kit.primitives import shortened
from ferryfit.report.terminal._route import route_rows, route_title
from ferryfit.report.terminal.design import (
    SECTIONS,
    SHIP_COLUMNS,
    _value,
    applies,
    band_notes,
    band_of,
    load_and_speed,
    step_label,
)
from ferryfit.text import in_sentence

_FAMILIES = {
    "PM": "Passenger monohull",
    "PC": "Passenger catamaran",
    "VM": "Vehicle monohull",
    "VC": "Vehicle catamaran",
}
# Label and unit of each field of a brief.
_BRIEF = {
    "passengers": ("Passengers", ""),
    "cars": ("Cars", ""),
    "lane_m": ("Lorry lane", "m"),
    "mass_per_passenger_kg": ("Passenger with luggage", "kg"),
    "mass_per_car_t": ("Mass of a car", "t"),
    "freight_t": ("Freight and stores", "t"),
    "service_speed_kn": ("Service speed", "kn"),
    "range_nm": ("Range", "nmi"),
    "engine": ("Engines", ""),
    "propulsor": ("Propulsors", ""),
    "engines": ("Number of engines", ""),
    "engine_rpm": ("Engine speed", "rpm"),
    "service_mcr_percent": ("Power used in service", "%"),
    "battery_wh_per_kg": ("Battery's energy density", "Wh/kg"),
    "battery_usable_percent": ("Battery's usable share", "%"),
    "hull_material": ("Hull material", ""),
    "weight_margin_percent": ("Weight margin", "%"),
    "crew": ("Crew", ""),
    "decks": ("Number of decks", ""),
    "comfort": ("Comfort", ""),
    "seat_area_m2": ("Seating per passenger", "m²"),
    "passenger_area_ratio": ("Passenger/seating area", ""),
    "deadweight_t": ("Deadweight", "t"),
    "fixed_loa_m": ("Fixed length overall", "m"),
    "fixed_beam_m": ("Fixed beam", "m"),
    "max_loa_m": ("Greatest length overall", "m"),
    "max_beam_m": ("Greatest beam", "m"),
    "max_draught_m": ("Greatest draught", "m"),
    "slenderness": ("Slenderness", ""),
    "beam_draught_ratio": ("B/T of one hull", ""),
    "block_coefficient": ("Block coefficient", ""),
    "separation_ratio": ("Separation over length", ""),
    "parent": ("Parent ship", ""),
    "like_builder": ("At the level of", ""),
}
# The fields that are shown even if the brief leaves them out, and the decimals that they then have.
_ALWAYS = {
    **dict.fromkeys(("passengers", "cars", "lane_m", "range_nm", "engines", "crew"), 0),
    **dict.fromkeys(("service_speed_kn", "mass_per_passenger_kg"), 1),
    **dict.fromkeys(("service_mcr_percent", "battery_wh_per_kg", "battery_usable_percent"), 0),
    **dict.fromkeys(("mass_per_car_t", "seat_area_m2", "passenger_area_ratio"), 2),
}
_PARTICULARS = {
    **SECTIONS["Dimensions"],
    "passenger_area_m2": ("Passenger area", "m²", 0),
    **{n: SECTIONS["Masses"][n] for n in ("lightship_t", "deadweight_t", "displacement_t")},
    "installed_power_kw": ("Installed power", "kW", 0),
    **{n: SECTIONS["Power"][n] for n in ("propeller_efficiency", "battery_kwh")},
    "building_cost_musd": ("Building cost, 1999 US dollars", "M$", 2),
}
_HELD = {"beam_draught_ratio": "B/T", "proportions": "proportions of real ships"}
_EXTRAPOLATED = (
    "None, but the equations that are marked ‡ are used outside the range of their data."
)
# The name of a field, with any value that follows it.
_FIELD = re.compile(r"\b([a-z]+_\w+|[a-z]+(?= = ))(?: = ([-\d.e+]*\d))?")
# Longer names are cut, so that the page keeps to two sheets.
_LONGEST_TITLE, _LONGEST_SHIP_NAME = 240, 70


def sheet_of(workings: Workings) -> Sheet:
    """The whole content of the design sheet."""
    design = workings.design
    name, kind = str(design["name"] or "").strip(), _FAMILIES[design["family"]]
    about = f"{kind} ({design['family']})" if name else design["family"]
    release = f"release {design['release']}"
    statements = [each(workings) for each in (power_statement, weight_statement, cost_statement)]
    if route := route_rows(design, workings=False):
        statements.append(Table(route_title(design), [], [Row(cells) for cells in route]))
    return Sheet(
        title=shortened(name, _LONGEST_TITLE) or kind,
        subtitle=f"{about}: {load_and_speed(design)}. Concept design ({release}).",
        brief=_brief(workings),
        particulars=_particulars(workings),
        warnings=_warnings(workings),
        if_no_warnings=_EXTRAPOLATED if design["extrapolations"] else "None.",
        curve=speed_power_plot(workings),
        ships=_nearest_ships(workings),
        fleet=fleet_plot(workings),
        statements=statements,
        origin=_origin(workings),
    )


def _brief(workings: Workings) -> Table:
    design, rows = workings.design, []
    engines, propulsors = shared.plant_in_words(design, workings.release)
    words = {"engine": engines, "propulsor": propulsors, "hull_material": design["hull_material"]}
    words["comfort"] = workings.whole.comfort or "standard"
    if builder := design.get("like_builder"):
        words["like_builder"] = shortened(builder, _LONGEST_SHIP_NAME)
    for name, (label, unit) in _BRIEF.items():
        value, source = getattr(workings.asked, name), "given"
        if value is None:
            source = "assumed" if getattr(workings.whole, name) is None else "parent's"
            value = _not_given(name, workings)
        value = words.get(name, value)
        if value is None or (name in ("cars", "lane_m") and not value):
            continue
        if name == "engine_rpm" and not reads_engine_speed(workings._plant, workings.release):
            continue
        cell = value if isinstance(value, str) else as_given(float(value))
        rows.append(Row([label, cell, unit, source], "stressed" if source == "given" else "item"))
    note = "What the brief does not give is assumed to be as usual for such a ship."
    return Table("Brief", ["Requirement", "Value", "Unit", "Source"], rows, [note])


def _not_given(name: str, workings: Workings) -> float | None:
    # A stated deadweight can make the design's range less than the one that was assumed.
    own = workings.filled.range_nm.item() if name == "range_nm" else _value(name, workings.design)
    return round(own, _ALWAYS[name]) if name in _ALWAYS and own is not None else None


def _particulars(workings: Workings) -> Table:
    design, rows, figures = workings.design, [], dict(_PARTICULARS)
    if design.get("price_year", 1999) != 1999:
        figures["price_musd"] = (f"Building cost, {design['price_year']} US dollars", "M$", 2)
    for name, (label, unit, decimals) in figures.items():
        if not applies(name, design):
            continue
        ends = (Number(each, decimals) for each in band_of(design, name) or ())
        cells: list[Cell] = [label, Number(_value(name, design), decimals), unit, *ends, "", ""]
        rows.append(
            Row(cells[:5], "stressed" if name in design["uncertainty"]["bands"] else "item")
        )
    notes = [_band_note(workings)]
    if design["km_m"]:
        notes.append("KM serves only as a screen, and is no stability calculation.")
    return Table("Particulars", ["Figure", "Value", "Unit", "5%", "95%"], rows, notes)


def _band_note(workings: Workings) -> str:
    design = workings.design
    if design["uncertainty"]["source"] == "held_out":
        meaning = "nine real ships in ten would lie between the 5% and 95% limits"
        return " ".join(map(_sentence, [meaning, *band_notes(design)]))
    if not any(band_of(design, name) for name in design["uncertainty"]["bands"]):
        return "There are no bands, because this release knows nothing of its equations' errors."
    return "The limits show only the scatter of the equations. Real ships differ by more."


def _nearest_ships(workings: Workings) -> Table:
    design = workings.design
    columns = {n: h for n, h in SHIP_COLUMNS.items() if n != "cars" or design["family"][0] == "V"}
    columns |= {"service_speed_kn": "speed (kn)", "installed_power_kw": "power (kW)"}
    ships: dict[str, Any] = {THIS_DESIGN: design}
    for ship in design["nearest_ships"]:
        ships[f"{ship['code']} {shortened(ship['name'] or '', _LONGEST_SHIP_NAME)}".strip()] = ship
    rows = [
        Row(
            [name, *(Number(ship[n], int(n.endswith(("_m", "_kn")))) for n in columns)],
            "stressed" if ship is design else "item",
        )
        for name, ship in ships.items()
    ]
    header = ["Ship", *(words[0].upper() + words[1:] for words in columns.values())]
    notes = [] if design["nearest_ships"] else ["The release has no real ships of this family."]
    return Table("Nearest real ships, by load and speed", header, rows, notes)


def _origin(workings: Workings) -> Table:
    design, release = workings.design, workings.release
    version = f"{release.version}, read by ferryfit {__version__}"
    factors = (f"{step_label(step).lower()} {f:.3f}" for step, f in design["factors"].items())
    is_calibrated = any(factor != 1 for factor in design["factors"].values())
    facts = {
        "Release": version,
        "SHA-256 of its inputs": release.document.get("inputs_sha256", "not recorded"),
        "Method": _method(workings),
        "Calibration factors": _sentence(", ".join(factors)) if is_calibrated else "None.",
    }
    return Table("How this design was made", [], [Row(cells) for cells in facts.items()])


def _method(workings: Workings) -> str:
    method, number = workings.method, workings.design["balance_method"]
    sized = "the deck area that the load needs" if method.sizing == "areas" else "the fleet's sizes"
    balanced = "The hull was not reshaped, so its displacement need not equal its mass."
    if number:
        held = _HELD.get(BALANCE_METHODS[number], BALANCE_METHODS[number].replace("_", " "))
        balanced = f"Balanced by method {number}, which holds the {held}."
    fuel = f" Fuel is worked out from the {method.fuel_basis} power."
    return f"Sized from {sized}. {balanced}{'' if workings._plant.has_battery else fuel}"


def _warnings(workings: Workings) -> list[str]:
    """In an owner's words. A release without a back-test warns of each equation out of range."""
    design = workings.design
    warnings = shared.warnings_of(design, workings.release)
    rest = [_FIELD.sub(_plainly, each) for each in warnings if each not in design["extrapolations"]]
    uses = workings.uses.values() if len(rest) < len(warnings) else ()
    outside = [_outside(use, workings.inflation) for use in uses]
    return [_sentence(words) for words in (*outside, *rest) if words]


def _plainly(found: re.Match[str]) -> str:
    name, value = found.groups()
    if name not in _BRIEF and name not in FIELDS:
        return found[0]
    label, unit = _BRIEF.get(name) or (FIELDS[name].meaning, FIELDS[name].unit)
    words = in_sentence(label)
    return f"the {words} ({f'{value} {unit}'.strip()})" if value else words


def _outside(use: Use, inflation: float) -> str:
    """What lies outside the range of an equation, with costs in the sheet's dollars."""
    clauses = []
    for breach in use.model.breaches(use.inputs):
        field, figures = describe(breach.input), (use.inputs[breach.input], *(breach.limits or ()))
        scale, unit = (inflation, " M$") if field.unit == "MUSD" else (1, f" {field.unit}".rstrip())
        own, *ends = (shared.digits(scale * each) for each in figures)
        known = " to ".join(ends) + unit if ends else "the tested hulls"
        clauses.append(f"{in_sentence(field.meaning)} {own}{unit}, against {known}")
    title = use.model.record["title"].partition(";")[0]
    detail = "; ".join(clauses)
    return detail and f"{title} comes from an equation outside its range: {detail}"


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:].rstrip(".") + "."
