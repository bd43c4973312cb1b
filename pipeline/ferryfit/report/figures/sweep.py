"""The picture of a design study: length, power, displacement and cost against what it varies."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import NUMBERS
from ferryfit.engine.design_record import Design
from ferryfit.engine.sweep import Study
from ferryfit.errors import UsageError
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array
from ferryfit.report.figures.sweep_ships import Ship, fleet_of, neighbours
from ferryfit.report.svg_kit.chart import DATA, PALETTE, Chart, legend
from ferryfit.report.svg_kit.labels import Label
from ferryfit.report.svg_kit.marks import Band, Line, Points, Whiskers
from ferryfit.report.svg_kit.primitives import QUIET, picture, placed, shortened, text
from ferryfit.report.terminal._sweep_remarks import case_of
from ferryfit.report.terminal.design import band_of
from ferryfit.report.terminal.sweep import heading_of, price_of, value_text
from ferryfit.text import counted, figure, listed

MOST_LINES = len(PALETTE)
_MOST_WORDS = 8
_MOST_SHADED, _WHISKERS_TO_A_LINE, _SHIPS_TO_A_PANEL = 2, 4, 6
_WIDTH, _HEIGHT, _MARGIN, _ROW = 490, 320, 14, 16
# How far beyond the study's range a real ship may stretch the axis, as a share of that range.
_REACH = 0.25


class _Panel(NamedTuple):
    title: str
    figure: str
    real: str
    """The column of the real ships that is compared with the figure."""
    factor: float = 1.0
    """What that column is multiplied by."""


class _Series(NamedTuple):
    name: str
    colour: str
    x: Array
    designs: list[Design]


def axis_of(values: Mapping[str, Sequence[Any]]) -> str | None:
    """The input for the x axis: the varied number with the most values, else a varied choice.

    Raises `UsageError` if the other inputs make more lines than can be told apart.
    """
    counts = {name: len(each) for name, each in values.items() if len(each) > 1}
    axis = max(counts, key=lambda name: (name in NUMBERS, counts[name]), default=None)
    others = {name: count for name, count in counts.items() if name != axis}
    if math.prod(others.values()) > MOST_LINES:
        varied = listed(f"{count:,} of {_option(name)}" for name, count in others.items())
        raise UsageError(
            f"--plot would draw {math.prod(others.values()):,} lines ({varied}), and can tell "
            f"{MOST_LINES} apart. Give fewer values, or use --output and draw from that."
        )
    if axis and axis not in NUMBERS and counts[axis] > _MOST_WORDS:
        raise UsageError(
            f"--plot has room for {_MOST_WORDS} values of {_option(axis)}, and there are "
            f"{counts[axis]}. Give fewer, or use --output and draw from that."
        )
    return axis


def study_svg(study: Study, releases: Mapping[str, Release], inflation: float = 1.0) -> str:
    """An SVG figure of a study in which at least one brief has a design.

    `inflation` converts the real ships' prices from 1999 dollars to those of the designs.
    """
    axis, (price, year) = axis_of(study.varied), price_of(study)
    panels = (
        _Panel("Overall length (m)", "loa_m", "loa_m"),
        _Panel("Installed power (kW)", "installed_power_kw", "installed_power_kw"),
        _Panel("Displacement (t)", "displacement_t", "displacement_t"),
        _Panel(f"Building cost (million {year} USD)", price, "price_1999_musd", inflation),
    )
    lines = _series(study, axis)
    columns = [panel.real for panel in panels]
    if axis in NUMBERS:
        columns.append(str(axis))
    # Draw from the release with the most ships, since `published` may have none.
    fleets = {name: fleet_of(each, columns) for name, each in releases.items()}
    source = max(fleets, key=lambda name: len(fleets[name]))
    colours = {line.name: line.colour for line in lines}

    heading = shortened(": ".join(filter(None, ("Design study", heading_of(study)))), 100)
    keys = [Line(line.x, line.x, line.name, line.colour, width=2.2) for line in lines]
    key, key_height = legend(keys, 2 * _WIDTH)
    parts = [text(_MARGIN, 26, heading, 'font-size="16" font-weight="bold"')]
    parts.append(placed(key, _MARGIN, 36))
    top, drawn = 46 + key_height, dict[str, Ship]()
    for index, panel in enumerate(panels):
        chart = _chart(study, axis, panel, lines)
        ships = _ships_for(study, axis, panel, fleets[source], releases[source])
        for ship in ships:
            _add_ship(chart, ship, axis, panel, colours.get(ship["family"], DATA))
            drawn[ship["code"]] = ship
        left, down = index % 2 * (_WIDTH + _MARGIN), index // 2 * (_HEIGHT + _MARGIN)
        parts.append(placed(chart.drawing(_WIDTH, _HEIGHT), _MARGIN + left, top + down))
    footer, footer_height = _footer(_notes(study, bool(drawn)), list(drawn.values()))
    top += 2 * (_HEIGHT + _MARGIN)
    parts.append(placed(footer, _MARGIN, top))
    return picture(parts, 2 * _WIDTH + 3 * _MARGIN, top + footer_height + _MARGIN, heading) + "\n"


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _series(study: Study, axis: str | None) -> list[_Series]:
    """One line for each combination of the other varied inputs, sorted along the x axis."""
    groups: dict[str, list[Design]] = {}
    for design in study.designs:
        others = [name for name in design["varied"] if name != axis]
        groups.setdefault(case_of(design, others), []).append(design)
    found = []
    for index, (name, designs) in enumerate(groups.items()):
        if axis in NUMBERS:
            x = np.array([design["varied"][axis] for design in designs], float)
        else:
            places = [study.varied[axis].index(d["varied"][axis]) if axis else 0 for d in designs]
            x = np.array(places) + 0.6 * ((index + 0.5) / len(groups) - 0.5)
        order = np.argsort(x)
        found.append(_Series(name, PALETTE[index], x[order], [designs[i] for i in order]))
    return found


def _chart(study: Study, axis: str | None, panel: _Panel, lines: list[_Series]) -> Chart:
    chart = _empty_chart(study, axis, panel.title)
    _add_bands(chart, panel, lines)
    _add_designs(chart, panel, lines)
    return chart


def _empty_chart(study: Study, axis: str | None, title: str) -> Chart:
    if axis in NUMBERS:
        field = describe(str(axis))
        return Chart(field.meaning + (f" ({field.unit})" if field.unit else ""), title)
    values = study.varied[axis] if axis else ["design"]
    words = [shortened(value_text(value), 64 // len(values)) for value in values]
    return Chart((axis or "").replace("_", " ").capitalize(), title, categories=words)


def _add_bands(chart: Chart, panel: _Panel, lines: list[_Series]) -> None:
    for index, line in enumerate(lines):
        ends = np.array([_band(design, panel.figure) for design in line.designs], float).T
        alone = _alone(line, chart)
        chart.marks.append(Whiskers(line.x[alone], ends[:, alone], "", line.colour))
        if alone.all():
            continue
        if len(lines) <= _MOST_SHADED:
            chart.marks.append(Band(line.x, ends, "", line.colour, opacity=0.1))
            chart.marks += [Line(line.x, end, "", line.colour, width=0.4) for end in ends]
        else:
            chart.marks.append(_staggered(line, ends, (index + 0.5) / len(lines)))


def _add_designs(chart: Chart, panel: _Panel, lines: list[_Series]) -> None:
    for line in lines:
        y = np.array([design.get(panel.figure) for design in line.designs], float)
        alone = _alone(line, chart)
        titles = [f"{line.name} {figure(value)}".strip() for value in y[alone].tolist()]
        chart.marks.append(Points(line.x[alone], y[alone], "", line.colour, titles, radius=5))
        if not alone.all():
            chart.marks.append(Line(line.x, y, "", line.colour, width=2.2))


def _alone(line: _Series, chart: Chart) -> np.ndarray:
    """Flags for the designs that no line joins to a neighbour, which are drawn as dots."""
    if chart.categories:
        return np.ones(len(line.x), bool)
    made = np.array([False, *("error" not in design for design in line.designs), False])
    return made[1:-1] & ~made[:-2] & ~made[2:]


def _band(design: Design, name: str) -> list[float]:
    return band_of(design, name) or [math.nan, math.nan]


def _staggered(line: _Series, ends: Array, offset: float) -> Whiskers:
    """Many shaded bands would hide each other, so each line has a few bars where no other has."""
    shares = (np.arange(_WHISKERS_TO_A_LINE) + offset) / _WHISKERS_TO_A_LINE
    x = line.x[0] + shares * (line.x[-1] - line.x[0])
    return Whiskers(x, np.array([np.interp(x, line.x, end) for end in ends]), "", line.colour)


def _ships_for(
    study: Study, axis: str | None, panel: _Panel, fleet: list[Ship], release: Release
) -> list[Ship]:
    """From each family of the study, the nearest real ships that have this panel's figure."""
    fleet, most = [ship for ship in fleet if panel.real in ship], _SHIPS_TO_A_PANEL // 2
    if axis in NUMBERS and (placeable := [ship for ship in fleet if axis in ship]):
        low, high = min(study.varied[str(axis)]), max(study.varied[str(axis)])
        reach = _REACH * (high - low)
        fleet = [ship for ship in placeable if low - reach <= ship[str(axis)] <= high + reach]
        most = _SHIPS_TO_A_PANEL
    families: dict[str, list[Design]] = {}
    for design in study.designs:
        if "error" not in design:
            families.setdefault(design["family"], []).append(design)
    each = math.ceil(most / len(families))
    return [ship for own in families.values() for ship in neighbours(own, fleet, release, each)]


def _add_ship(chart: Chart, ship: Ship, axis: str | None, panel: _Panel, colour: str) -> None:
    """Draw a real ship as a dot, with a level line if it has no place on the x axis."""
    y, x = ship[panel.real] * panel.factor, ship.get(axis or "")
    if axis == "family":
        x = chart.categories.index(ship["family"]) + 0.35
    elif x is None or chart.categories:
        drawn = np.concatenate([mark.x for mark in chart.marks])
        ends = (
            [-0.5, len(chart.categories) - 0.55] if chart.categories else [min(drawn), max(drawn)]
        )
        chart.marks.append(Line(np.array(ends), np.full(2, y), "", colour, dashed=True, width=0.6))
        x = ends[1]
    title = f"{_described(ship)}: {figure(y)}"
    chart.marks.append(Points(np.array([x]), np.array([y]), "", colour, [title]))
    # A stored name may end in its class, in brackets, for which a label has no room.
    name = ship["name"].partition(" (")[0] or ship["code"]
    chart.labels.append(Label(x, y, shortened(name, 26), colour))


def _name(ship: Ship) -> str:
    return shortened(ship["name"] or ship["code"], 42)


def _described(ship: Ship) -> str:
    load = [f"{ship['passengers']:g} passengers"]
    if ship["cars"]:
        load.append(f"{ship['cars']:g} cars")
    if ship.get("lane_m"):
        load.append(f"{ship['lane_m']:g} m of lane")
    return f"{_name(ship)}: {ship['family']}, {', '.join(load)}, {ship['service_speed_kn']:.3g} kn"


def _notes(study: Study, has_ships: bool) -> str:
    """What the marks mean, and what is missing."""
    designs = [design for design in study.designs if "error" not in design]
    sources: dict[str, dict[str, None]] = {}
    for design in designs:
        has_band = np.isfinite(_band(design, "installed_power_kw")[0])
        source = design["uncertainty"]["source"] if has_band else "none"
        sources.setdefault(source, {})[design["release"]] = None
    forms = {
        "held_out": "Bands span 5 to 95% of the errors on unseen real ships ({}).",
        "scatter": "Bands span 5 to 95% of the equations' scatter, untested on real ships ({}).",
        "none": "There are no bands for {}.",
    }
    notes = [forms[source].format(listed(names)) for source, names in sources.items()]
    if failed := len(study.designs) - len(designs):
        notes.append(f"Left out for want of a design: {counted(failed, 'brief')}.")
    if has_ships:
        notes.append(
            "Named dots are the real ships nearest in load and speed that give the figure."
        )
    else:
        notes.append("No real ship of the release is near enough to draw.")
    return " ".join(notes)


def _footer(notes: str, ships: list[Ship]) -> tuple[str, float]:
    """The notes, then the ships' own briefs in two columns; and the height of it all."""
    lines = textwrap.wrap(notes, 175)
    parts = [text(0, _ROW * row, line, f'fill="{QUIET}"') for row, line in enumerate(lines, 1)]
    ships = sorted(ships, key=lambda ship: (ship["family"], ship["service_speed_kn"]))
    rows = math.ceil(len(ships) / 2)
    for index, ship in enumerate(ships):
        column, row = divmod(index, rows)
        top = _ROW * (len(lines) + 1.5 + row)
        parts.append(text(column * (_WIDTH + _MARGIN), top, _described(ship)))
    return "".join(parts), _ROW * (len(lines) + 0.5 + rows)
