"""The pictures of whole ships, by family: designed against real, and the calibration factors."""

from collections.abc import Mapping, Sequence

import numpy as np

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.backtest import MEASURES, Backtest
from ferryfit.calibrate.records import Variant
from ferryfit.engine.brief import FAMILIES
from ferryfit.fit.result import Result
from ferryfit.physics import Array
from ferryfit.report.figures.model import SIZE, sample
from ferryfit.report.summaries.ship_names import ship_label
from ferryfit.report.svg_kit.chart import PALETTE, Chart
from ferryfit.report.svg_kit.marks import Band, Points
from ferryfit.text import figure

FAMILY_COLOURS = dict(zip(FAMILIES, PALETTE, strict=False))
NEAR = 0.2
"""The share of a real ship's figure that is shaded on either side of it."""
_UNITS = {
    "power": "kW",
    "lightship": "t",
    "deadweight": "t",
    "displacement": "t",
    "price": "M$ of 1999",
}
_PARITY_SIZE = (256, 240)


def parity_plots(
    test: Backtest, measure: str, variants: Sequence[Variant], names: Mapping[str, str], most: int
) -> dict[str, str]:
    """An SVG plot of designed against real for each variant, on the same axes. Empty if none."""
    real, unit = test.ships.counterpart(MEASURES[measure]), _UNITS.get(measure, "m")
    tested = np.flatnonzero(real * test.designs["refitted"][MEASURES[measure]] > 0)
    if not tested.size:
        return {}
    sampled = tested[np.linspace(0, len(tested) - 1, min(len(tested), most)).astype(int)]
    designs = {variant: test.designs[variant][MEASURES[measure]] for variant in variants}
    figures = np.array([real, *designs.values()])[:, sampled]
    ends = np.array([figures[figures > 0].min(), figures[figures > 0].max()])
    some = f", {len(sampled)} of {len(tested):,} ships" if len(sampled) < len(tested) else ""
    plots: dict[str, str] = {}
    for variant, designed in designs.items():
        shown = sampled[designed[sampled] > 0]
        if not shown.size:
            continue
        labels = [ship_label(code, names) for code in test.ships.codes[shown]]
        chart = Chart(f"Real {measure} ({unit}){some}", f"Designed ({unit})", True, True)
        chart.marks.append(Band(ends, np.outer([1 - NEAR, 1 + NEAR], ends), "", "#e4e4e4"))
        chart.guide(ends, ends)
        x, y = real[shown], designed[shown]
        titles = [
            f"{label}: {figure(a, 3)} {unit}, designed {b / a - 1:+z.0%}"
            for label, a, b in zip(labels, x.tolist(), y.tolist(), strict=True)
        ]
        _by_family(chart, x, y, test.ships.families[shown], titles, named=False)
        plots[variant] = chart.svg(*_PARITY_SIZE)
    return plots


def factor_plots(run: Calibrated, result: Result, names: Mapping[str, str], most: int) -> list[str]:
    """The factor that each ship needs against its load, and what is left over against its speed.

    A factor's own inputs are mostly marks of the family, which make no axis.
    """
    model = result.released
    if model is None or not len(result.rows):
        return []
    rows = sample(result.rows, model, most)
    by_code = dict(zip(run.ships.codes, run.ships.briefs, strict=True))
    briefs = [by_code[code] for code in rows.labels]
    families = np.array([brief.family for brief in briefs])
    if "load_places" in rows.inputs:
        load, load_label = rows.inputs["load_places"], "Load (passenger places, with vehicles)"
    else:
        load, load_label = np.array([brief.passengers for brief in briefs], float), "Passengers"
    fitted = model.evaluate(rows.inputs)
    titles = [
        f"{ship_label(code, names)}: needs {needs:.2f}, gets {gets:.2f}"
        for code, needs, gets in zip(rows.labels, rows.response, fitted, strict=True)
    ]
    needed = Chart(load_label, "Factor that the ship needs", log_x=True, log_y=True)
    needed.guide(np.array([load.min(), load.max()]), np.ones(2))
    _by_family(needed, load, rows.response, families, titles)
    for family, colour in FAMILY_COLOURS.items():
        own = families == family
        if len(set(load[own])) > 1:
            needed.line(*_trend(load[own], fitted[own]), "", colour)

    speeds = np.array([brief.service_speed_kn for brief in briefs], float)
    left_over = Chart("Service speed (kn)", "Needed over fitted factor", log_y=True)
    left_over.guide(np.array([speeds.min(), speeds.max()]), np.ones(2))
    _by_family(left_over, speeds, rows.response / fitted, families, titles)
    return [needed.svg(*SIZE), left_over.svg(*SIZE)]


def _trend(load: Array, fitted: Array) -> tuple[Array, Array]:
    """The ends of the power law through the fitted factors, which vary with speed as well."""
    slope, level = np.polyfit(np.log(load), np.log(fitted), 1)
    ends = np.array([load.min(), load.max()])
    return ends, np.exp(level) * ends**slope


def _by_family(
    chart: Chart, x: Array, y: Array, families: np.ndarray, titles: list[str], named: bool = True
) -> None:
    radius = 3.5 if len(x) < 40 else 2.5
    for family, colour in FAMILY_COLOURS.items():
        own = np.flatnonzero(families == family)
        if own.size:
            name, own_titles = family if named else "", [titles[row] for row in own]
            chart.marks.append(Points(x[own], y[own], name, colour, own_titles, True, radius))
