"""What the publications draw, from today's data, and the small plots of the table."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ferryfit.fit.diagnostics._publications import PUBLICATIONS
from ferryfit.fit.ratios import Ratio
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.fit.terms import symbols_for, term_text
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array
from ferryfit.report.figures.model import axis_label
from ferryfit.report.summaries.ship_names import ship_label
from ferryfit.report.svg_kit.chart import DATA, FIT, GUIDE, PALETTE, PUBLISHED, Chart
from ferryfit.report.svg_kit.marks import Frame, Line, Points
from ferryfit.report.svg_kit.primitives import QUIET, picture, text
from ferryfit.report.svg_kit.scales import Scale
from ferryfit.text import figure

_SIZE, _RATIO_SIZE, _SMALL_SIZE = (380, 270), (300, 220), (170, 84)
_MOST_SMALL_DOTS, _FEWEST_DESIGNS = 60, 3
_GROUPS = {"laws": ["separation_ratio", "froude_number"], "hulls": ["froude_number"]}


class Drawn(NamedTuple):
    """A model as its publication draws it: the kind of figure, its charts, and its coefficients."""

    kind: str
    charts: list[Chart]
    coefficients: list[list[str]]

    @property
    def plots(self) -> list[str]:
        return [chart.svg(*_SIZE) for chart in self.charts]


def as_published(run: Refit, names: list[str]) -> dict[str, Drawn]:
    """The figures of those of the published regressions `names` that have one."""
    entries = {n: row for topic in PUBLICATIONS["topics"] for n, row in topic["rows"].items()}
    drawn = {}
    for name in names:
        kind, result = entries[name].get("drawn", ""), run.results[name]
        # A user may have declared the model anew, in a form that the figure does not suit.
        if result.spec.axes == _GROUPS.get(kind) and result.printed:
            drawn[name] = _laws(result) if kind == "laws" else _hulls(result, run)
    return {name: each for name, each in drawn.items() if each.charts}


def _laws(result: Result) -> Drawn:
    """CR against slenderness at each published speed, with a chart for each separation."""
    charts: dict[float, Chart] = {}
    speeds = sorted({froude for _, froude in result.printed})
    for (separation, froude), printed in result.printed.items():
        fit = result.fits.get((separation, froude))
        if fit is None or set(fit.rows.inputs) != {"slenderness", *result.spec.axes}:
            continue
        hulls = f"catamarans of S/L {separation:g}" if separation else "monohulls"
        chart = charts.setdefault(separation, Chart(f"L/∇^⅓ of {hulls}", axis_label("cr_e3")))
        colour, tested = (
            PALETTE[speeds.index(froude) % len(PALETTE)],
            fit.rows.inputs["slenderness"],
        )
        x = np.linspace(tested.min(), tested.max(), 16)
        chart.line(x, fit.equation.value({"slenderness": x}), f"Fn {froude:g}", colour)
        name = "published" if froude == speeds[-1] else ""
        chart.marks.append(Line(x, printed.value({"slenderness": x}), name, DATA, True, 0.9))
        pairs = zip(fit.rows.labels, fit.rows.response.tolist(), strict=True)
        titles = [f"{label}: {figure(value)}" for label, value in pairs]
        chart.points(tested, fit.rows.response, "", colour, titles)
    return Drawn("laws", list(charts.values()), [])


def _hulls(result: Result, run: Refit) -> Drawn:
    """CR against speed for each tested hull of the Ferry Series, and where those hulls lie."""
    hulls, model = run.data.trusted["ferry_series_hulls"], result.released
    shape = {name: hulls[name].to_numpy(float) for name in ("slenderness", "beam_draught_ratio")}
    if model is None or not len(hulls) or set(model.inputs) != {*shape, "froude_number"}:
        return Drawn("hulls", [], [])
    slowest, fastest = model.range["froude_number"]
    froude = np.linspace(slowest, fastest, 17)
    inputs = {name: np.repeat(values, len(froude)) for name, values in shape.items()}
    curves = model.evaluate(inputs | {"froude_number": np.tile(froude, len(hulls))})
    speed = Chart("Froude number", axis_label("cr_e3"))
    plane = Chart("L/∇^⅓ of the tested hulls", "B/T")
    if region := model.record.get("region"):
        outline = dict(zip(region["inputs"], np.array(region["vertices"]).T, strict=True))
        x, y = (np.append(outline[name], outline[name][0]) for name in shape)
        plane.guide(x, y, "valid region")
    slenderness, ratio = shape.values()
    classes = np.array_split(np.unique(slenderness.round(1)), min(len(set(slenderness)), 4))
    for members, colour in zip(filter(len, classes), PALETTE, strict=False):
        own = np.isin(slenderness.round(1), members)
        # NaN lifts the pen between two hulls.
        y = np.column_stack([curves.reshape(len(hulls), -1)[own], np.full(own.sum(), np.nan)])
        x = np.tile(np.append(froude, np.nan), own.sum())
        span = " to ".join(dict.fromkeys(f"{end:.1f}" for end in members[[0, -1]]))
        speed.marks.append(Line(x, y.ravel(), f"L/∇^⅓ {span}", colour, width=1.2))
        plane.points(slenderness[own], ratio[own], "", colour, hulls["hull"][own].tolist())
    symbols = symbols_for(model.inputs)
    table = [["Term", *(f"Fn {place['froude_number']:g}" for place in model.places)]]
    for index, term in enumerate(model.record["terms"]):
        values = (f"{equation.coefficients[index]:.4g}" for equation in model.equations)
        table.append([term_text(term, {n: f"({s})" for n, s in symbols.items()}), *values])
    return Drawn("hulls", [speed, plane], table)


def ratio_plots(run: Refit, names: Mapping[str, str], most: int) -> Iterator[dict[str, Any]]:
    """Each ratio that the thesis plots, with its `plots` as SVG by family."""
    vessels = run.data.trusted["vessels"]
    codes = vessels.groupby("design")["code"].first()
    for name, about in PUBLICATIONS["ratios"].items():
        against, plots = vessels.groupby("design")[about["against"]].median(), {}
        for family in run.declared.ratios[name].published if name in run.declared.ratios else ():
            ratio = run.ratios[f"{family.lower()}_{name}"]
            x = against.reindex(ratio.designs).to_numpy(float)
            shown = np.flatnonzero(np.isfinite(x))[:most]
            if len(shown) >= _FEWEST_DESIGNS:
                labels = [ship_label(code, names) for code in codes[ratio.designs[shown]]]
                chart = _ratio_chart(ratio, x[shown], ratio.values[shown], labels, about["against"])
                plots[family] = chart.svg(*_RATIO_SIZE)
        if plots:
            yield about | {"plots": plots}


def _ratio_chart(ratio: Ratio, x: Array, y: Array, labels: list[str], against: str) -> Chart:
    field, record = describe(ratio.name), ratio.record()
    unit = f" ({field.unit})" if field.unit else ""
    chart = Chart(axis_label(against), field.symbol + unit)
    ends, level = np.array([x.min(), x.max()]), np.ones(2)
    chart.band(ends, record["low"] * level, record["high"] * level, "usual range")
    chart.line(ends, record["typical"] * level, "default", FIT)
    chart.line(ends, ratio.printed[1] * level, "published", PUBLISHED, dashed=True)
    pairs = zip(labels, y.tolist(), strict=True)
    chart.points(x, y, "", DATA, [f"{label}: {figure(value, 3)}" for label, value in pairs], True)
    return chart


def small_plot(chart: Chart) -> str:
    """A chart's lines and dots as a small SVG, with no words but the ends of its x axis."""
    marks = [mark for mark in chart.marks if isinstance(mark, Line | Points)]
    x, y = np.concatenate([m.x for m in marks]), np.concatenate([m.y for m in marks])
    width, height = _SMALL_SIZE
    frame = Frame(Scale(x, chart.log_x), Scale(y, chart.log_y), 1, width - 1, 1, height - 13)
    parts = [f'<path d="M1,1V{frame.bottom}H{frame.right}" fill="none" stroke="{GUIDE}"/>']
    for mark in marks:
        if isinstance(mark, Line):
            parts.append(mark.svg(frame))
            continue
        shown = mark.known()[:: len(mark.x) // _MOST_SMALL_DOTS + 1]
        dots = zip(frame.x(mark.x[shown]), frame.y(mark.y[shown]), strict=True)
        steps = "".join(f"M{a:g},{b:g}h0" for a, b in dots)
        parts.append(
            f'<path d="{steps}" stroke="{mark.colour}" stroke-width="4.5" stroke-linecap="round"/>'
        )
    style = f'font-size="10" fill="{QUIET}"'
    parts.append(text(1, height - 2, figure(np.nanmin(x), 3), style))
    parts.append(text(width - 1, height - 2, figure(np.nanmax(x), 3), f'{style} text-anchor="end"'))
    return picture(parts, width, height, f"{chart.y_label} against {chart.x_label}")
