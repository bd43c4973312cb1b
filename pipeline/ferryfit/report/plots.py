"""The pictures of one model: its curve or its predictions, and its residuals."""

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit.observations import Observations
from ferryfit.fit.result import Result
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array
from ferryfit.report.charts import DATA, FIT, GUIDE, PUBLISHED, Chart
from ferryfit.text import figure

_MOST_POINTS = 300
_CURVE_POINTS = 40


def model_plots(result: Result, names: dict[str, str]) -> list[str]:
    """`names` gives the ships' names by code."""
    model, shown = result.released, result.rows
    if not len(shown):
        shown = result.reproduction.selection.rows
    if model is None:
        return []
    rows = _sample(shown, model)
    label = "observed" if len(result.rows) else "the publication's rows"
    titles = [
        f"{code} {names.get(code, '')}".strip()
        + f": {figure(value)} {describe(result.spec.response).unit}".rstrip()
        for code, value in zip(rows.labels, rows.response.tolist(), strict=True)
    ]
    if len(rows) < len(shown):
        label = f"{len(rows)} of {len(shown):,} rows"
    if len(model.inputs) > 1 and len(rows):
        charts = [_predicted_against_observed(result, model, rows, titles, label)]
    else:
        charts = _curve(result, model, rows, titles, label)
    if len(rows) > 1:
        charts.append(_residuals(result, model, rows, titles))
    return [chart.svg() for chart in charts]


def axis_label(name: str) -> str:
    field = describe(name)
    words = field.meaning if len(field.meaning) <= 30 else field.symbol or name
    return f"{words} ({field.unit or '-'})"


def _sample(rows: Observations, model: Model) -> Observations:
    """An even sample of a large table, with the rows that the model misses most."""
    if len(rows) <= _MOST_POINTS:
        return rows
    worst = np.argsort(-np.abs(rows.response - model.evaluate(rows.inputs)), kind="stable")[:20]
    return rows.where(
        np.union1d(worst, np.linspace(0, len(rows) - 1, _MOST_POINTS - 20).astype(int))
    )


def _curve(
    result: Result, model: Model, rows: Observations, titles: list[str], label: str
) -> list[Chart]:
    """Along the first grouping axis, or else the first input, with any others at mid-range."""
    limits = {**model.range, **result.spec.use}
    name = (result.spec.axes or model.inputs)[0]
    ends = [*limits.get(name, ()), *rows.inputs[name]]
    if not ends or not set(model.inputs) - {name} <= set(limits):
        return []
    x = np.linspace(min(ends), max(ends), _CURVE_POINTS)
    inputs: dict[str, Array] = {other: np.full(len(x), np.mean(limits[other])) for other in limits}
    if region := model.record.get("region"):
        centre = np.mean(region["vertices"], axis=0)
        inputs |= {n: np.full(len(x), c) for n, c in zip(region["inputs"], centre, strict=True)}
    inputs[name] = x
    others = ", others at mid-range" * (len(model.inputs) > 1)
    chart = Chart(axis_label(name) + others, axis_label(result.spec.response))
    if model.dof:
        chart.band(x, *model.limits(inputs), "95% prediction band")
        chart.line(x, model.evaluate(inputs), "refit", FIT)
    if result.published:
        chart.line(x, result.published.evaluate(inputs), "published", PUBLISHED, dashed=True)
    if len(rows):
        chart.points(rows.inputs[name], rows.response, label, DATA, titles)
    return [chart]


def _predicted_against_observed(
    result: Result, model: Model, rows: Observations, titles: list[str], label: str
) -> Chart:
    response, predicted = axis_label(result.spec.response), model.evaluate(rows.inputs)
    chart = Chart(f"Predicted: {response}", f"Observed: {response}")
    if model.dof:
        # Each row has its own interval, so the band joins a few of them in order of size.
        order = np.argsort(predicted)[np.linspace(0, len(rows) - 1, min(len(rows), 12)).astype(int)]
        chart.band(predicted[order], *model.limits(rows.where(order).inputs), "95% band")
    ends = np.array([predicted.min(), predicted.max()])
    chart.line(ends, ends, "equal", GUIDE)
    if result.published:
        by_publication = result.published.evaluate(rows.inputs)
        chart.points(by_publication, rows.response, "published", PUBLISHED, titles)
    if model.status == "refit":
        chart.points(
            predicted,
            rows.response,
            "refit" if label == "observed" else f"refit, {label}",
            FIT,
            titles,
        )
    return chart


def _residuals(result: Result, model: Model, rows: Observations, titles: list[str]) -> Chart:
    predicted, unit = model.evaluate(rows.inputs), describe(result.spec.response).unit
    chart = Chart(
        f"Predicted: {axis_label(result.spec.response)}", f"Observed - predicted ({unit or '-'})"
    )
    chart.line(np.array([predicted.min(), predicted.max()]), np.zeros(2), "no error", GUIDE)
    name, colour = ("refit", FIT) if model.status == "refit" else ("published", PUBLISHED)
    chart.points(
        predicted, rows.response - predicted, f"residual of the {name} equation", colour, titles
    )
    return chart
