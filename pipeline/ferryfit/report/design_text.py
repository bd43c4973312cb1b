"""Designs for the terminal, and as CSV."""

from typing import Any

from ferryfit.report.layout import bullets, paragraphs, table
from ferryfit.text import listed, to_csv

Design = dict[str, Any]

# Label, unit and decimals of each figure.
_SECTIONS = {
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
        "delivered_power_kw": ("Delivered", "kW", 0),
        "installed_power_kw": ("Installed", "kW", 0),
    },
    "Masses": {
        "hull_mass_t": ("Hull", "t", 1),
        "outfit_mass_t": ("Outfit", "t", 1),
        "machinery_mass_t": ("Machinery", "t", 1),
        "deadweight_t": ("Deadweight", "t", 1),
        "fuel_mass_t": ("  of which fuel", "t", 1),
        "total_mass_t": ("Total", "t", 1),
        "displacement_t": ("Displacement", "t", 1),
    },
    "Costs, in millions of 1999 US dollars": {
        "hull_cost_musd": ("Hull", "", 1),
        "outfit_cost_musd": ("Outfit", "", 1),
        "machinery_cost_musd": ("Machinery", "", 1),
        "building_cost_musd": ("Building cost", "", 1),
        "approximate_price_musd": ("Price by load and speed", "", 1),
        "price_by_length_musd": ("Price by length", "", 1),
    },
}
_SHIP_COLUMNS = {
    "passengers": "passengers",
    "cars": "cars",
    "service_speed_kn": "kn",
    "loa_m": "LOA (m)",
    "beam_m": "beam (m)",
    "installed_power_kw": "kW",
}


def design_text(design: Design) -> str:
    cars = f", {design['cars']:g} cars" if design["cars"] else ""
    heading = (
        f"{design['family']}: {design['passengers']:g} passengers{cars}, "
        f"{design['service_speed_kn']:g} kn, {design['range_nm']:g} nmi, "
        f"{design['engines']:g} x {design['engine'].replace('_', ' ')} "
        f"(release {design['release']})"
    )
    ships = [
        (
            f"{ship['code']} {ship['name'] or ''}",
            *("-" if ship[k] is None else f"{round(ship[k], 1):g}" for k in _SHIP_COLUMNS),
        )
        for ship in design["nearest_ships"]
    ]
    return paragraphs(
        heading,
        *(_section(title, figures, design) for title, figures in _SECTIONS.items()),
        bullets("Warnings", design["warnings"]),
        bullets(
            "Carried from the literature, not refitted",
            filter(None, [listed(design["carried"], 99)]),
        ),
        _uncertainty(design["uncertainty"]) if "uncertainty" in design else "",
        table(("Nearest real ships", *_SHIP_COLUMNS.values()), ships) if ships else "",
    )


def designs_csv(designs: list[Design]) -> str:
    rows = [_flat(design) for design in designs]
    whole = max(rows, key=len, default={})
    names = [*(name for name in whole if name != "error"), "error"]
    return to_csv(names, (map(row.get, names) for row in rows))


def _section(title: str, figures: dict[str, tuple[str, str, int]], design: Design) -> str:
    bands, lines = design.get("uncertainty", {}).get("bands", {}), [title]
    for name, (label, unit, decimals) in figures.items():
        if design[name] is None or (
            name in ("hull_beam_m", "separation_m") and not design["separation_m"]
        ):
            continue
        band = (
            "  5-95%: " + " to ".join(f"{end:,.{decimals}f}" for end in bands[name])
            if bands.get(name)
            else ""
        )
        lines.append(f"  {label:<32}{design[name]:>10,.{decimals}f} {unit:<2}{band}".rstrip())
    return "\n".join(lines)


def _uncertainty(found: dict[str, Any]) -> str:
    lines = [
        f"{found['samples']} samples, seed {found['seed']}; {found['samples_without_design']} had "
        "no design",
        f"scatter from: {listed(found['with_scatter'], 99) or 'no equation'}",
        "no scatter to give, so the bands are too narrow: "
        f"{listed(found['without_scatter'], 99) or 'none'}",
    ]
    return bullets("Uncertainty", lines)


def _flat(design: Design) -> Design:
    if "error" in design:
        return design
    flat = design | {
        "warnings": "; ".join(design["warnings"]),
        "carried": " ".join(design["carried"]),
        "nearest_ships": " ".join(ship["code"] for ship in design["nearest_ships"]),
    }
    for name, band in flat.pop("uncertainty", {}).get("bands", {}).items():
        flat[f"{name}_p05"], flat[f"{name}_p95"] = band or (None, None)
    return flat
