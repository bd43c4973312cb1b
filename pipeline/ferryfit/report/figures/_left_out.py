"""A model's curve without each of its designs. The report shows one when a point is clicked."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.result import Result
from ferryfit.fit.solvers.estimators import trials
from ferryfit.physics import Array
from ferryfit.report.summaries.ship_names import ship_label
from ferryfit.report.svg_kit.marks import Frame, Mark
from ferryfit.report.svg_kit.primitives import escaped

MOST_DESIGNS = 60
_COLOUR = "#b0189a"


@dataclass
class CurvesWithout(Mark):
    """Hidden lines. `y` is the curve of the whole fit, so that they do not stretch the axes."""

    curves: Array
    ships: list[list[str]]
    """For each curve, the labels of the rows that it leaves out."""

    def svg(self, frame: Frame) -> str:
        left, top = frame.left, frame.top
        width, height = frame.right - left, frame.bottom - top
        across = [f"{x:g}," for x in frame.x(self.x)]
        paths = []
        for ships, curve in zip(self.ships, self.curves, strict=True):
            if np.isfinite(curve).all():
                corners = " ".join(x + str(y) for x, y in zip(across, frame.y(curve), strict=True))
                paths.append(f'<path data-without="{escaped(json.dumps(ships))}" d="M{corners}"/>')
        # An inner picture clips the curves to the plotting area.
        return (
            f'<svg class="without" x="{left:g}" y="{top:g}" width="{width:g}" height="{height:g}" '
            f'viewBox="{left:g} {top:g} {width:g} {height:g}" fill="none" stroke="{_COLOUR}" '
            f'stroke-width="2" visibility="hidden">{"".join(paths)}</svg>'
        )


def curves_without(
    result: Result, x: Array, inputs: Mapping[str, Array], names: Mapping[str, str]
) -> list[Mark]:
    """The refit at `inputs` without each design, by the same estimator and terms, against `x`.

    The list is empty for a model that is carried, is grouped or has too many designs.
    """
    rows, spec = result.rows, result.spec
    if result.status != "refit" or spec.axes or spec.sample or rows.design_count > MOST_DESIGNS:
        return []
    fit, designs = result.fits[()], rows.design_numbers()
    whole = fit.equation.value(inputs) + np.zeros(len(x))
    # The places on the curve join the rows unused, so that one batch of fits predicts them all.
    blank = np.full(len(x), "", object)
    places = Observations(blank, blank, inputs, whole, blank)
    used = np.zeros((rows.design_count, len(rows) + len(x)), bool)
    used[:, : len(rows)] = designs != np.arange(rows.design_count)[:, None]
    shape = result.printed[()] if fit.estimator == "rescaled" else fit.equation
    curves = trials(shape, rows.followed_by(places), used, fit.estimator).predicted[:, len(rows) :]
    ships: list[list[str]] = [[] for _ in curves]
    for label, design in zip(rows.labels, designs, strict=True):
        ships[design].append(ship_label(label, names))
    return [CurvesWithout(x, whole, "", _COLOUR, curves, ships)]
