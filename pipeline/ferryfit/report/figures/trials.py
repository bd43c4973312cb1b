"""Charts of sea trials: measured and predicted power against speed."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ferryfit.report.svg_kit.chart import DATA, FIT, GUIDE, PUBLISHED, Chart
from ferryfit.report.terminal.trials import is_corrected, notes, ratio_text, ship_title
from ferryfit.trial_records import Trial, TrialPoint

_MOST_SHIPS = 24


class TrialPlot(NamedTuple):
    """One ship's figure in the report."""

    title: str
    svg: str
    notes: list[str]


def trial_plots(trials: Sequence[Trial], most: int) -> list[TrialPlot]:
    """A chart for each ship, with the longest trials first; at most 24, and at most `most`."""
    drawn = [trial for trial in trials if trial["points"]]
    longest = sorted(drawn, key=lambda trial: -len(trial["points"]))[: min(most, _MOST_SHIPS)]
    return [TrialPlot(ship_title(t), _chart(t).svg(360, 260), list(notes(t))) for t in longest]


def _chart(trial: Trial) -> Chart:
    chart = Chart("Speed (kn)", "Delivered power (kW)")
    # Without a zero on the axis, a single point would look far from its prediction, however near.
    speeds = np.array([point["speed_kn"] for point in trial["points"]])
    chart.guide(speeds, np.zeros(len(speeds)))
    if is_corrected(trial):
        add_prediction(chart, trial["points"], "predicted_power_kw", "predicted", GUIDE)
        add_prediction(chart, trial["points"], "delivered_power_kw", "corrected by trials", FIT)
    else:
        add_prediction(chart, trial["points"], "predicted_power_kw", "predicted", FIT)
    add_measured(chart, trial["points"])
    return chart


def add_prediction(
    chart: Chart, points: Sequence[TrialPoint], key: str, name: str, colour: str
) -> None:
    """Draw the power under `key` at each point, joined by a dashed line at each displacement."""
    known = [point for point in points if point.get(key)]
    for _, group in groupby(known, lambda point: point["displacement_t"]):
        speeds, powers = np.array([(p["speed_kn"], p.get(key)) for p in group]).T
        chart.line(speeds, powers, "", colour, dashed=True)
    if known:
        speeds, powers = np.array([(p["speed_kn"], p.get(key)) for p in known]).T
        titles = [f"{name}, {p['speed_kn']:.1f} kn: {p.get(key):,.0f} kW" for p in known]
        chart.points(speeds, powers, name, colour, titles)


def add_measured(chart: Chart, points: Sequence[TrialPoint]) -> None:
    """Draw the measured points, with those that are left out in another colour."""
    for name, colour, is_left_out in (
        ("measured", DATA, False),
        ("measured, left out", PUBLISHED, True),
    ):
        if shown := [point for point in points if bool(point["left_out"]) == is_left_out]:
            speeds, powers = np.array([(p["speed_kn"], p["power_kw"]) for p in shown]).T
            titles = [
                f"{p['speed_kn']:.1f} kn at {p['displacement_t']:,.0f} t: {p['power_kw']:,.0f} kW, "
                f"measured over predicted {ratio_text(p)}"
                for p in shown
            ]
            masses = {point["displacement_t"] for point in shown}
            at = f" ({masses.pop():,.0f} t)" if len(masses) == 1 else ""
            chart.points(speeds, powers, name + at, colour, titles)
