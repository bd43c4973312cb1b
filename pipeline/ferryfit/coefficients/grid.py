"""A shortcut for arrays, where a model's groups fill a grid with the linear rule on every axis.

Each point then blends only the corners of its own cell, and not every group with a weight of zero.
The design engine spends most of its time here.
"""

import itertools
import sys
from collections.abc import Iterator, Mapping, Sequence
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
        self._axes, self._nodes, self._equation = axes, nodes, equations[0]
        self._coefficients = self._numpy.array([each.coefficients for each in equations], float).T

    def value(self, inputs: Inputs) -> Values:
        """The interpolated response for arrays of inputs."""
        total: Values = 0.0
        ends = [list(self._ends(depth, inputs)) for depth in range(len(self._axes))]
        for corner in itertools.product(*ends):
            group: Values = 0
            weight: Values = 1.0
            for nodes, (index, share) in zip(self._nodes, corner, strict=True):
                group, weight = group * len(nodes) + index, weight * share
            equation = self._equation._replace(coefficients=self._coefficients[:, group])
            total = total + weight * equation.value(inputs)
        return total

    def _ends(self, depth: int, inputs: Inputs) -> Iterator[tuple[Values, Values]]:
        """The node below each point and the one above, each as its index and its weight."""
        numpy, axis, nodes = self._numpy, self._axes[depth], self._nodes[depth]
        x, isolated = inputs[axis["name"]], axis.get("isolated", ())
        line = [index for index, node in enumerate(nodes) if node not in isolated]
        position = numpy.interp(x, [nodes[index] for index in line], range(len(line)))
        step = numpy.fmin(position, len(line) - 2).astype(int)
        share = position - step
        for offset, weight in ((0, 1 - share), (1, share)):
            index = numpy.take(line, step + offset)
            for node in set(isolated) & set(nodes):
                index = numpy.where(x == node, nodes.index(node), index)
            yield index, weight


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
