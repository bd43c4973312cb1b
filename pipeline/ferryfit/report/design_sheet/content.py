"""What the design sheet says of one design, whichever kind of file it goes in."""

import re
from typing import Any

from ferryfit import __version__
from ferryfit.engine.brief import BALANCE_METHODS, FIXED, HULL_RATIOS, LIMITS
from ferryfit.engine.design_record import figure_of
from ferryfit.report.design_sheet.plots import THIS_DESIGN, fleet_plot, speed_power_plot
from ferryfit.report.design_sheet.records import Cell, Number, Row, Sheet, Table, as_given
from ferryfit.report.design_sheet.statements import (
    cost_statement,
    power_statement,
    weight_statement,
)
from ferryfit.report.design_sheet.workings import Workings
from ferryfit.report.svg_kit.primitives import shortened
from ferryfit.report.terminal.design import (
    SECTIONS,
    SHIP_COLUMNS,
    applies,
    band_notes,
    band_of,
    load_and_speed,
    step_label,
)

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
    "service_speed_kn": ("Service speed", "kn"),
    "range_nm": ("Range", "nmi"),
    "engine": ("Engine type", ""),
    "engines": ("Engines", ""),
    "engine_rpm": ("Engine speed", "rpm"),
    "crew": ("Crew", ""),
    "decks": ("Decks", ""),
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
    "separation_ratio": ("Separation/length, S/L", ""),
    "parent": ("Parent ship", ""),
}
_ONLY_IF_STATED = ("cars", "lane_m", "deadweight_t", *FIXED, *LIMITS, *HULL_RATIOS, "parent")
_PARTICULARS = {
    **SECTIONS["Dimensions"],
    "passenger_area_m2": ("Passenger area", "m²", 0),
    **{n: SECTIONS["Masses"][n] for n in ("lightship_t", "deadweight_t", "displacement_t")},
    "installed_power_kw": ("Installed power", "kW", 0),
}
_HELD = {"beam_draught_ratio": "B/T", "proportions": "proportions of real ships"}
_EXTRAPOLATED = (
    "None, but the equations that are marked ‡ are used outside the range of their data."
)
_COST_IN_WARNING = re.compile(r"(?<=_musd = )(\S+) is outside its range, (\S+) to ([\d.]*\d)")
# Longer names are cut, so that the page keeps to two sheets.
_LONGEST_TITLE, _LONGEST_SHIP_NAME = 240, 70


def sheet_of(workings: Workings) -> Sheet:
    """The whole content of the design sheet."""
    design = workings.design
    name, kind = str(design["name"] or "").strip(), _FAMILIES[design["family"]]
    about = f"{kind} ({design['family']})" if name else design["family"]
    release = f"release {design['release']}"
    return Sheet(
        title=shortened(name, _LONGEST_TITLE) or kind,
        subtitle=f"{about}: {load_and_speed(design)}. Concept design ({release}).",
        brief=_brief(workings),
        particulars=_particulars(workings),
        warnings=[_sentence(_in_dollars(each, workings.inflation)) for each in design["warnings"]],
        if_no_warnings=_EXTRAPOLATED if design["extrapolations"] else "None.",
        curve=speed_power_plot(workings),
        ships=_nearest_ships(workings),
        fleet=fleet_plot(workings),
        statements=[each(workings) for each in (power_statement, weight_statement, cost_statement)],
        origin=_origin(workings),
    )


def _brief(workings: Workings) -> Table:
    rows = []
    for name, (label, unit) in _BRIEF.items():
        value = getattr(workings.whole, name)
        if name in _ONLY_IF_STATED and not value:
            continue
        if name == "engine_rpm" and workings.filled.engine != "diesel":
            continue
        source = "given" if getattr(workings.asked, name) is not None else "parent's"
        if value is None:
            value, source = _assumed(name, workings), "assumed"
        if name == "engine":
            value = workings.filled.engine.replace("_", " ")
        cell = value if isinstance(value, str) else as_given(float(value))
        rows.append(Row([label, cell, unit, source], "stressed" if source == "given" else "item"))
    note = "What the brief does not give is assumed to be as usual for such a ship."
    return Table("Brief", ["Requirement", "Value", "Unit", "Source"], rows, [note])


def _assumed(name: str, workings: Workings) -> str | float:
    if name in ("comfort", "engine"):
        return "standard" if name == "comfort" else workings.filled.engine
    # A stated deadweight can make the design's range less than the one that was assumed.
    value = (
        workings.filled.range_nm.item() if name == "range_nm" else figure_of(workings.design, name)
    )
    return round(value or 0, 0 if name in ("range_nm", "engine_rpm") else 2)


def _particulars(workings: Workings) -> Table:
    design, rows = workings.design, []
    cost = (f"Building cost, {design.get('price_year', 1999)} US dollars", "M$", 2)
    for name, (label, unit, decimals) in (_PARTICULARS | {"building_cost_musd": cost}).items():
        if not applies(name, design):
            continue
        scale = workings.inflation if name.endswith("_musd") else 1
        figures = [figure_of(design, name) or 0, *(band_of(design, name) or ())]
        value, *ends = (Number(scale * each, decimals) for each in figures)
        cells: list[Cell] = [label, value, unit, *ends, "", ""]
        rows.append(
            Row(cells[:5], "stressed" if name in design["uncertainty"]["bands"] else "item")
        )
    header = ["Figure", "Value", "Unit", "5%", "95%"]
    return Table("Particulars", header, rows, [_band_note(workings)])


def _band_note(workings: Workings) -> str:
    design = workings.design
    if not any(band_of(design, name) for name in design["uncertainty"]["bands"]):
        return "There are no bands, because this release knows nothing of its equations' errors."
    if design["uncertainty"]["source"] == "held_out":
        return "Nine real ships in ten would lie between the 5% and 95% limits."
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
        "Bands": " ".join(map(_sentence, band_notes(design))),
        "Used as published": ", ".join(design["carried"]),
    }
    rows = [Row([label, words]) for label, words in facts.items() if words]
    return Table("How this design was made", [], rows)


def _method(workings: Workings) -> str:
    method, number = workings.method, workings.design["balance_method"]
    sized = "the deck area that the load needs" if method.sizing == "areas" else "the fleet's sizes"
    balanced = "The hull was not reshaped, so its displacement need not equal its mass."
    if number:
        held = _HELD.get(BALANCE_METHODS[number], BALANCE_METHODS[number].replace("_", " "))
        balanced = f"Balanced by method {number}, which holds the {held}."
    return f"Sized from {sized}. {balanced} Fuel is worked out from the {method.fuel_basis} power."


def _in_dollars(warning: str, inflation: float) -> str:
    """The warning, with any cost that it quotes in the sheet's dollars."""

    def converted(found: re.Match[str]) -> str:
        cost, low, high = (float(each) * inflation for each in found.groups())
        return f"{cost:.5g} is outside its range, {low:.5g} to {high:.5g}"

    return _COST_IN_WARNING.sub(converted, warning)


def _sentence(words: str) -> str:
    """With a full stop, and with a capital unless it begins with an identifier."""
    first, _, rest = words.partition(" ")
    is_identifier = "_" in first or rest.startswith("=")
    return (words if is_identifier else words[:1].upper() + words[1:]).rstrip(".") + "."
