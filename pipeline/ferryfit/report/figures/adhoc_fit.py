"""The picture of `ferryfit fit`: for each group, the fit beside its residuals, as one SVG."""

import numpy as np

from ferryfit.fit.adhoc.predictions import prediction_limits
from ferryfit.fit.adhoc.run import TableFit
from ferryfit.fit.diagnostics.findings import outliers
from ferryfit.fit.regression import Regression
from ferryfit.fit.terms import equation_text, variables_in
from ferryfit.physics import Array
from ferryfit.report.svg_kit.chart import DATA, FIT, PUBLISHED, Chart
from ferryfit.report.svg_kit.primitives import picture, placed, shortened, text
from ferryfit.text import figure

_WIDTH, _HEIGHT, _HEADING = 500, 340, 34
_MOST_POINTS, _CURVE_POINTS, _LONGEST_HEADING = 2000, 100, 130


def fit_plot(fitted: TableFit) -> str:
    """The SVG text of the picture. Each point names its row when the pointer is over it."""
    request, step = fitted.request, _HEADING + _HEIGHT
    parts = []
    for index, (name, group) in enumerate(fitted.groups.items()):
        fit, top = group.fit, index * step
        where = f"{request.by} {name}: " if request.by else ""
        heading = f"{where}{request.y} = {equation_text(fit.equation, fit.rows.inputs)}"
        parts.append(text(16, top + 24, shortened(heading, _LONGEST_HEADING), 'font-size="14"'))
        residuals = _residuals(fit, fitted.label(request.y))
        for left, chart in ((0, _fit(fit, fitted)), (_WIDTH, residuals)):
            parts.append(placed(chart.drawing(_WIDTH, _HEIGHT), left, top + _HEADING))
    return picture(parts, 2 * _WIDTH, step * len(fitted.groups), f"The fit of {request.y}") + "\n"


def _fit(fit: Regression, fitted: TableFit) -> Chart:
    """The curve if it has one variable, else the observed against the fitted."""
    name, *others = variables_in(fit.equation.terms)
    log, response = fit.equation.form == "power", fitted.label(fitted.request.y)
    if others:
        chart = Chart(f"Fitted {response}", f"Observed {response}", log, log)
        ends = np.array([fit.fitted.min(), fit.fitted.max()])
        chart.guide(ends, ends, "equal")
        _add_rows(chart, fit, fit.fitted, fit.rows.response)
        return chart
    chart, values = Chart(fitted.label(name), response, log, log), fit.rows.inputs[name]
    spaced = np.geomspace if log else np.linspace
    x = spaced(values.min(), values.max(), _CURVE_POINTS)
    limits = prediction_limits(fit, {name: x})
    defined = np.isfinite(limits).all(axis=0)
    curve, low, high = limits[:, defined]
    chart.band(x[defined], low, high, "95% prediction band")
    chart.line(x[defined], curve, "fit", FIT)
    _add_rows(chart, fit, values, fit.rows.response)
    return chart


def _residuals(fit: Regression, response: str) -> Chart:
    """In per cent for a fit in log space, where they should be of one size throughout."""
    if fit.equation.space == "log":
        label, residuals = "Observed over fitted (%)", 100 * (fit.rows.response / fit.fitted - 1)
    else:
        label, residuals = "Observed - fitted", fit.rows.response - fit.fitted
    chart = Chart(f"Fitted {response}", label, log_x=fit.equation.form == "power")
    chart.guide(np.array([fit.fitted.min(), fit.fitted.max()]), np.zeros(2), "no error")
    _add_rows(chart, fit, fit.fitted, residuals)
    return chart


def _add_rows(chart: Chart, fit: Regression, x: Array, y: Array) -> None:
    """Of a large table, an even sample and the worst outliers."""
    count, all_odd = len(fit.rows), outliers(fit)
    sample = np.linspace(0, count - 1, min(count, _MOST_POINTS)).astype(int)
    usual, odd = np.setdiff1d(sample, all_odd), all_odd[:_MOST_POINTS]
    name = "rows" if count <= _MOST_POINTS else f"{len(usual):,} of {count:,} rows"
    for rows, label, colour in ((usual, name, DATA), (odd, "outliers", PUBLISHED)):
        if rows.size:
            labels, response = fit.rows.labels, fit.rows.response
            titles = [f"{labels[row]}: {figure(response[row])}" for row in rows.tolist()]
            chart.points(x[rows], y[rows], label, colour, titles)
