"""The pictures of one model: its curve or its predictions, and its residuals."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.result import Result
from ferryfit.fit.tank.records import numbers_of
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array
from ferryfit.report.figures._left_out import curves_without
from ferryfit.report.summaries.ship_names import ship_label
from ferryfit.report.svg_kit.chart import DATA, FIT, GUIDE, PALETTE, PUBLISHED, Chart
from ferryfit.report.svg_kit.marks import Line
from ferryfit.text import figure

MOST_POINTS = 300
SIZE = (380, 270)
_CURVE_POINTS, _LONGEST_LABEL = 40, 30
# Over a wider range than this, a linear axis crushes the small ships into a corner.
_WIDEST_LINEAR = 20
_SLENDERNESS_CLASSES, _MOST_DOTS = 4, 40


class _Dots(NamedTuple):
    rows: Observations
    titles: list[str]
    name: str
    names: Mapping[str, str]
    are_marked: bool
    """Whether a click on one marks it."""

    def draw(self, chart: Chart, x: Array, y: Array, name: str, colour: str) -> None:
        chart.points(x, y, name, colour, self.titles, self.are_marked)


def model_plots(result: Result, names: Mapping[str, str], most: int = MOST_POINTS) -> list[str]:
    """A model's plots as SVG, with at most `most` rows. `names` has ships' names by code."""
    return [chart.svg(*SIZE) for chart in _model_charts(result, names, most)]


def _model_charts(result: Result, names: Mapping[str, str], most: int) -> list[Chart]:
    model, shown = result.released, rows_to_plot(result)
    if model is None:
        return []
    rows = sample(shown, model, most)
    name = "observed" if len(result.rows) else "the publication's rows"
    if len(rows) < len(shown):
        name = f"{len(rows)} of {len(shown):,} rows"
    unit = _unit(result, result.spec.response)
    titles = [
        f"{ship_label(code, names)}: {figure(value)} {unit}".rstrip()
        for code, value in zip(rows.labels, rows.response.tolist(), strict=True)
    ]
    is_plain = not (result.spec.axes or result.spec.sample)
    dots = _Dots(rows, titles, name, names, is_plain)
    is_wide = len(rows) > 1 and rows.response.max() > _WIDEST_LINEAR * rows.response.min() > 0
    log = is_wide or model.record["form"] == "power"
    if len(model.inputs) > 1 and len(rows):
        charts = [_predicted_against_observed(result, model, dots, log)]
    else:
        charts = _curve(result, model, dots, log)
    if len(rows) > 1:
        charts.append(_residuals(result, model, dots, log))
    return charts


def series_plot(result: Result) -> str:
    """A tank series' curves of CR against speed as SVG: each hull's own, over those of the law.

    Only monohulls are shown, if the series has any. The colours tell the hulls' slenderness.
    """
    assert result.series
    assert result.released
    points = [p for p in result.series.points if not p.separation_ratio] or result.series.points
    values = numbers_of(points)
    froude, slenderness = values["froude_number"], values["slenderness"]
    # A curve starts wherever the speed does not rise. NaN lifts the pen there.
    starts = np.flatnonzero((np.diff(froude) <= 0) | (np.diff(slenderness) != 0)) + 1
    x, law = (np.insert(v, starts, np.nan) for v in (froude, result.released.evaluate(values)))
    chart = Chart("Froude number", axis_label("cr_e3"), log_y=True)
    chart.marks.append(Line(x, law, "law", GUIDE, width=0.7))
    levels = np.unique(slenderness)
    classes = np.array_split(levels, min(len(levels), _SLENDERNESS_CLASSES))
    for members, colour in zip(classes, PALETTE, strict=False):
        measured = np.where(np.isin(slenderness, members), values["cr_e3"], np.nan)
        span = " to ".join(dict.fromkeys(f"{end:.1f}" for end in members[[0, -1]]))
        y = np.insert(measured, starts, np.nan)
        chart.marks.append(Line(x, y, f"L/∇^⅓ {span}", colour, width=1.2))
    if len(points) <= _MOST_DOTS:
        chart.points(froude, values["cr_e3"], "", DATA, [point.label for point in points])
    return chart.svg(380, 340)


def rows_to_plot(result: Result) -> Observations:
    """The current rows, or failing those the publication's."""
    return result.rows if len(result.rows) else result.reproduction.selection.rows


def axis_label(name: str) -> str:
    """A variable's name as the title of an axis, in words and with its unit."""
    field = describe(name)
    words = field.meaning
    if len(words) > _LONGEST_LABEL:
        # A name with a unit ends in it.
        stem = name.rpartition("_")[0].replace("_", " ").capitalize() if field.unit else ""
        words = stem or field.symbol or name
    return f"{words} ({field.unit})" if field.unit else words


def _unit(result: Result, name: str) -> str:
    return result.spec.units.get(name, describe(name).unit)


def _label(result: Result, name: str) -> str:
    """The title of an axis, with the unit that the model declares if the dictionary has none."""
    label, unit = axis_label(name), _unit(result, name)
    return f"{label} ({unit})" if unit and not describe(name).unit else label


def sample(rows: Observations, model: Model, most: int) -> Observations:
    """An even sample of a large table, with the rows that the model misses most."""
    if len(rows) <= most:
        return rows
    misses = np.abs(rows.response - model.evaluate(rows.inputs))
    worst = np.argsort(-misses, kind="stable")[: most // 15]
    even = np.linspace(0, len(rows) - 1, most - len(worst)).astype(int)
    return rows.where(np.union1d(worst, even))


def _curve(result: Result, model: Model, dots: _Dots, log: bool) -> list[Chart]:
    """Along the first grouping axis, or else the first input, with any others at mid-range."""
    limits = {**model.range, **result.spec.use}
    name = (result.spec.axes or model.inputs)[0]
    ends = [*limits.get(name, ()), *dots.rows.inputs[name]]
    if not ends or not set(model.inputs) - {name} <= set(limits):
        return []
    spaced = np.geomspace if log and min(ends) > 0 else np.linspace
    x = spaced(min(ends), max(ends), _CURVE_POINTS)
    inputs: dict[str, Array] = {other: np.full(len(x), np.mean(limits[other])) for other in limits}
    if region := model.record.get("region"):
        centre = np.mean(region["vertices"], axis=0)
        inputs |= {n: np.full(len(x), c) for n, c in zip(region["inputs"], centre, strict=True)}
    inputs[name] = x
    others = ", others at mid-range" if len(model.inputs) > 1 else ""
    chart = Chart(_label(result, name) + others, _label(result, result.spec.response), log, log)
    if model.dof:
        chart.band(x, *model.limits(inputs), "95% prediction band")
        chart.line(x, model.evaluate(inputs), "refit", FIT)
    if result.published:
        chart.line(x, result.published.evaluate(inputs), "published", PUBLISHED, dashed=True)
    some = {other: values[::3] for other, values in inputs.items()}
    chart.marks += curves_without(result, x[::3], some, dots.names)
    if len(dots.rows):
        dots.draw(chart, dots.rows.inputs[name], dots.rows.response, dots.name, DATA)
    return [chart]


def _predicted_against_observed(result: Result, model: Model, dots: _Dots, log: bool) -> Chart:
    rows, response = dots.rows, _label(result, result.spec.response)
    predicted, unit = model.evaluate(rows.inputs), _unit(result, result.spec.response)
    chart = Chart(f"Predicted: {response}", f"Observed ({unit})" if unit else "Observed", log, log)
    if model.dof:
        # Each row has its own interval, so the band joins a few of them in order of size.
        order = np.argsort(predicted)[np.linspace(0, len(rows) - 1, min(len(rows), 12)).astype(int)]
        chart.band(predicted[order], *model.limits(rows.where(order).inputs), "95% band")
    ends = np.array([predicted.min(), predicted.max()])
    chart.guide(ends, ends, "equal")
    by_size = np.argsort(predicted)
    chart.marks += curves_without(
        result, predicted[by_size], rows.where(by_size).inputs, dots.names
    )
    if result.published:
        by_publication = result.published.evaluate(rows.inputs)
        dots.draw(chart, by_publication, rows.response, "published", PUBLISHED)
    if model.status == "refit":
        name = "refit" if dots.name == "observed" else f"refit, {dots.name}"
        dots.draw(chart, predicted, rows.response, name, FIT)
    return chart


def _residuals(result: Result, model: Model, dots: _Dots, log: bool) -> Chart:
    """In per cent beside a plot with log axes."""
    predicted, observed = model.evaluate(dots.rows.inputs), dots.rows.response
    if log and predicted.min() > 0:
        label, residuals = "Observed over predicted (%)", 100 * (observed / predicted - 1)
    else:
        unit = _unit(result, result.spec.response)
        label, residuals = f"Observed - predicted ({unit or '-'})", observed - predicted
    chart = Chart(f"Predicted: {_label(result, result.spec.response)}", label, log_x=log)
    chart.guide(np.array([predicted.min(), predicted.max()]), np.zeros(2), "no error")
    name, colour = ("refit", FIT) if model.status == "refit" else ("published", PUBLISHED)
    dots.draw(chart, predicted, residuals, f"residual of the {name} equation", colour)
    return chart
