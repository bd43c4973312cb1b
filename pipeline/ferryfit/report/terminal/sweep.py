"""A design study as a table."""

from ferryfit.engine.design_record import Design, figure_of
from ferryfit.engine.sweep import Study
from ferryfit.report.terminal._sweep_remarks import doubt_of
from ferryfit.report.terminal._sweep_remarks import value_text as value_text
from ferryfit.report.terminal.design import band_of
from ferryfit.report.terminal.tables import bullets, paragraphs, table

# Heading and decimals.
_COLUMNS = {
    "loa_m": ("LOA m", 1),
    "beam_m": ("beam m", 1),
    "draught_m": ("draught m", 2),
    "displacement_t": ("displ. t", 0),
    "installed_power_kw": ("power kW", 0),
}
_ROUTE_COLUMNS = {
    "crossing_time_min": ("min", 0),
    "crossing_co2_t": ("CO2 t", 2),
    "annual_cost_musd": ("M$ a year", 2),
    "required_fare_usd": ("fare $", 2),
}
_MOST_NOTES = 12
_SAMPLED = "this release was not calibrated, so any bands are far too narrow"
_SHORT = {"service_speed_kn": "kn"}


def study_text(study: Study, with_bands: bool = False, best: str | None = None) -> str:
    """A table with one row for each design, followed by its warnings as numbered notes.

    `best` is the key by which the study is ranked, if it is.
    """
    columns = _columns(study, best)
    notes: dict[str, int] = {}
    rows = []
    for design in study.designs:
        own = [design["error"]] if "error" in design else design["warnings"]
        if with_bands and _has_sampled_bands(design):
            own = [_SAMPLED, *own]
        marks = [str(notes.setdefault(text, len(notes) + 1)) for text in own]
        figures = [_cell(design, n, places, with_bands) for n, (_, places) in columns.items()]
        place = [_place(design)] if best else []
        rows.append(
            [*place, *map(value_text, design["varied"].values()), *figures, ",".join(marks)]
        )
    header = [*(["place"] if best else []), *(_SHORT.get(name, name) for name in study.varied)]
    header += [heading for heading, _ in columns.values()]
    lines = [f"{number}: {text}" for text, number in notes.items()]
    if len(lines) > _MOST_NOTES:
        lines[_MOST_NOTES:] = [f"and {len(lines) - _MOST_NOTES:,} more, which --output lists"]
    return paragraphs(
        heading_of(study), table([*header, "notes" if notes else ""], rows), bullets("Notes", lines)
    )


def _columns(study: Study, best: str | None) -> dict[str, tuple[str, int]]:
    """The heading and decimals of each figure to show. A route displaces some of the ship's."""
    price, year = price_of(study)
    columns = _COLUMNS | {price: (f"M$ of {year}", 1)}
    first = next((design for design in study.designs if "error" not in design), ())
    if of_route := {name: column for name, column in _ROUTE_COLUMNS.items() if name in first}:
        columns = {
            name: columns[name] for name in ("loa_m", "installed_power_kw", price)
        } | of_route
    return columns if not best or best in columns else columns | {best: (best, 3)}


def _place(design: Design) -> str:
    """Such as "7"; or "2 =" if it is as good as the first; or why the ship cannot win."""
    if rank := design.get("rank"):
        return f"{rank} =" if rank > 1 and design["as_good_as_best"] else str(rank)
    return doubt[0] if (doubt := doubt_of(design)) else "-"


def price_of(study: Study) -> tuple[str, int]:
    """The key of the designs' price, and the year of its dollars."""
    years = (design["price_year"] for design in study.designs if "price_year" in design)
    year = next(years, None)
    return ("price_musd", year) if year else ("building_cost_musd", 1999)


def heading_of(study: Study) -> str:
    """What all the designs have in common."""
    designs = [design for design in study.designs if "error" not in design]
    forms = {
        "family": "{}",
        "passengers": "{:g} passengers",
        "cars": "{:g} cars",
        "lane_m": "{:g} m of lorry lane",
        "service_speed_kn": "{:g} kn",
        "route_nm": "a route of {:g} nmi",
        "crossings_per_year": "{:,.0f} crossings a year",
        "parent": "from parent {}",
        "release": "release {}",
    }
    shared = []
    for name, form in forms.items():
        values = {design.get(name) for design in designs}
        if len(values) == 1 and (value := values.pop()):
            shared.append(form.format(value))
    return ", ".join(shared)


def _has_sampled_bands(design: Design) -> bool:
    return "uncertainty" in design and design["uncertainty"]["source"] == "scatter"


def _cell(design: Design, name: str, places: int, with_band: bool) -> str:
    value = figure_of(design, name)
    if value is None:
        return "-"
    text = f"{value:,.{places}f}"
    if with_band and (band := band_of(design, name)):
        text += f" ({band[0]:,.{places}f}-{band[1]:,.{places}f})"
    return text
