"""The picture of a ranked study: cost against speed and against CO2, with the best ships named."""

import textwrap

import numpy as np

from ferryfit.engine.brief import NUMBERS
from ferryfit.engine.design_record import Design
from ferryfit.engine.sweep import Study
from ferryfit.physics import Array
from ferryfit.report.svg_kit.chart import DATA, GUIDE, PALETTE, Chart, legend
from ferryfit.report.svg_kit.labels import Label
from ferryfit.report.svg_kit.marks import Line, Points
from ferryfit.report.svg_kit.primitives import QUIET, picture, placed, shortened, text
from ferryfit.report.terminal._sweep_remarks import case_of
from ferryfit.report.terminal.sweep import heading_of, price_of
from ferryfit.text import figure

_WIDTH, _HEIGHT, _MARGIN, _ROW = 1000, 400, 14, 16
_NAMED, _MOST_DOTS = 3, 2000
_ACROSS = {"service_speed_kn": "Service speed (kn)", "crossing_co2_t": "CO2 of a crossing (t)"}
_COSTS = {
    "required_fare_usd": "Fare to break even ({} USD)",
    "annual_cost_musd": "Yearly cost (million {} USD)",
    "price_musd": "Building cost (million {} USD)",
    "building_cost_musd": "Building cost (million 1999 USD)",
}


def ranking_svg(study: Study, key: str, remarks: list[str]) -> str:
    """An SVG figure of a study that is ranked by `key`, and has at least one design."""
    designs = [design for design in study.designs if "error" not in design]
    best = [design for design in designs[:_NAMED] if design["rank"]]
    designs = designs[:_NAMED] + designs[_NAMED :: len(designs) // _MOST_DOTS + 1]
    cost = key if key in _COSTS else next(name for name in _COSTS if name in designs[0])
    panels = [name for name in _ACROSS if name in designs[0]]
    groups = _groups(study, designs)
    is_joined = [name for name in study.varied if name in NUMBERS] == ["service_speed_kn"]

    heading = shortened(": ".join(filter(None, (f"Ranked by {key}", heading_of(study)))), 110)
    nowhere = np.empty(0)
    keys = [Points(nowhere, nowhere, name, colour, ()) for name, colour, _ in groups]
    if any(design["rank"] is None for design in designs):
        keys.append(Points(nowhere, nowhere, "not ranked", GUIDE, ()))
    named, height = legend(keys, _WIDTH)
    parts = [
        text(_MARGIN, 26, heading, 'font-size="16" font-weight="bold"'),
        placed(named, _MARGIN, 36),
    ]
    top, width = 46 + height, _WIDTH // len(panels)
    for index, across in enumerate(panels):
        chart = Chart(_ACROSS[across], _COSTS[cost].format(price_of(study)[1]))
        chart.marks.append(_dots(best, across, cost, DATA, radius=8))
        for _, colour, own in groups:
            if is_joined:
                chart.marks.append(
                    Line(_column(own, across), _column(own, cost), "", colour, width=1)
                )
            chart.marks.append(_dots([d for d in own if d["rank"]], across, cost, colour))
            chart.marks.append(_dots([d for d in own if not d["rank"]], across, cost, GUIDE))
        for design, x, y in zip(best, _column(best, across), _column(best, cost), strict=True):
            if np.isfinite(x + y):
                chart.labels.append(Label(x, y, f"No. {design['rank']}", DATA))
        parts.append(placed(chart.drawing(width - _MARGIN, _HEIGHT), _MARGIN + index * width, top))
    lines = [f"No. {design['rank']}: {case_of(design)}." for design in best]
    lines += textwrap.wrap(" ".join(remarks), 170)
    top += _HEIGHT + _MARGIN
    for row, line in enumerate(lines, 1):
        parts.append(text(_MARGIN, top + _ROW * row, shortened(line, 170), f'fill="{QUIET}"'))
    return picture(parts, _WIDTH + _MARGIN, top + _ROW * len(lines) + _MARGIN, heading) + "\n"


def _groups(study: Study, designs: list[Design]) -> list[tuple[str, str, list[Design]]]:
    """A name, a colour and the designs in order of speed, for each set of the varied choices."""
    choices = [name for name in study.varied if name not in NUMBERS]
    groups: dict[str, list[Design]] = {}
    for design in sorted(designs, key=lambda design: design["service_speed_kn"]):
        groups.setdefault(case_of(design, choices), []).append(design)
    names = sorted(groups)
    return [(name, PALETTE[i % len(PALETTE)], groups[name]) for i, name in enumerate(names)]


def _column(designs: list[Design], name: str) -> Array:
    return np.array([design.get(name) for design in designs], float)


def _dots(
    designs: list[Design], across: str, cost: str, colour: str, radius: float = 4.5
) -> Points:
    x, y = _column(designs, across), _column(designs, cost)
    titles = [f"{case_of(d)}: {figure(value)}" for d, value in zip(designs, y, strict=True)]
    return Points(x, y, "", colour, titles, radius=radius)
