"""A shortcut for arrays, where a model's groups fill a grid with the linear rule on every axis.

Each point then blends only the corners of its own cell, and not every group with a weight of zero.
The design engine spends most of its time here.
"""

import itertools
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from ferryfit.coefficients.arithmetic import Values
from ferryfit.coefficients.equation import Equation, Inputs


class Grid:
    """Linear interpolation between equations that lie on a full grid."""

    def __init__(
        self,
        axes: Sequence[Mapping[str, Any]],
        nodes: list[list[float]],
        equations: Sequence[Equation],
    ) -> None:
        """`equations` are in the order of the product of `nodes`."""
        # A caller that passes an array has already imported numpy.
        self._numpy = sys.modules["numpy"]
        self._nodes, self._equation = nodes, equations[0]
        self._names = [axis["name"] for axis in axes]
        self._lines = [
            [index for index, node in enumerate(own) if node not in axis.get("isolated", ())]
            for axis, own in zip(axes, nodes, strict=True)
        ]
        self._coefficients = self._numpy.array([each.coefficients for each in equations], float).T

    def value(self, inputs: Inputs) -> Values:
        """The interpolated response for arrays of inputs."""
        # The corners of each point's cell lie along a new first axis, and are evaluated at once.
        numpy, shape = self._numpy, self._numpy.broadcast(*inputs.values(), 0).shape
        group, weight = numpy.zeros((1, *shape), int), numpy.ones((1, *shape))
        for depth, nodes in enumerate(self._nodes):
            index, share = self._ends(depth, numpy.broadcast_to(inputs[self._names[depth]], shape))
            group = (group[:, None] * len(nodes) + index).reshape(-1, *shape)
            weight = (weight[:, None] * share).reshape(-1, *shape)
        equation = self._equation._replace(coefficients=self._coefficients[:, group])
        return (weight * equation.value(inputs)).sum(axis=0)

    def _ends(self, depth: int, x: Values) -> tuple[Values, Values]:
        """The indices of the nodes below and above each point, and the weights of both."""
        numpy, nodes, line = self._numpy, self._nodes[depth], self._lines[depth]
        position = numpy.interp(x, [nodes[index] for index in line], range(len(line)))
        step = numpy.fmin(position, len(line) - 2).astype(int)
        index, share = numpy.take(line, [step, step + 1]), position - step
        for isolated in set(range(len(nodes))).difference(line):
            index = numpy.where(x == nodes[isolated], isolated, index)
        return index, numpy.array([1 - share, share])


def grid_of(
    axes: Sequence[Mapping[str, Any]],
    places: Sequence[Mapping[str, float]],
    equations: Sequence[Equation],
) -> Grid | None:
    """The groups as a `Grid`; None unless they fill one and every axis has the linear rule."""
    points = [tuple(place[axis["name"]] for axis in axes) for place in places]
    nodes = [sorted(set(column)) for column in zip(*points, strict=True)]
    for axis, own in zip(axes, nodes, strict=True):
        if axis["rule"] != "linear" or len(set(own) - set(axis.get("isolated", ()))) < 2:
            return None
    return Grid(axes, nodes, equations) if points == list(itertools.product(*nodes)) else None
