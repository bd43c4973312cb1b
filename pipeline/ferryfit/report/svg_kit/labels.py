"""Words beside points, each where it covers least."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ferryfit.physics import Array
from ferryfit.report.svg_kit.marks import Frame, Line, Mark
from ferryfit.report.svg_kit.primitives import FONT_SIZE, text, text_width

_GAP = 7
_RISES = range(-72, 73, 4)
# What it costs to cover a line, or a point or label, in pixels of distance from one's own point.
_ON_A_LINE, _ON_WORDS = 25, 1000
_HALO = 'stroke="white" stroke-width="2.5" stroke-opacity="0.7" paint-order="stroke"'


class Label(NamedTuple):
    """Words to put beside a point, which is given in the units of the axes."""

    x: float
    y: float
    words: str
    colour: str


class _Spot(NamedTuple):
    """A line of text, in pixels."""

    left: float
    right: float
    middle: float

    def overlaps(self, other: "_Spot") -> bool:
        beside = self.right < other.left or other.right < self.left
        return not beside and abs(self.middle - other.middle) < FONT_SIZE


def labels_svg(labels: Sequence[Label], marks: Sequence[Mark], frame: Frame) -> str:
    """The labels as SVG, clear of the marks. One that had to move gets a line to its point."""
    if not labels:
        return ""
    xs = frame.x(np.array([label.x for label in labels]))
    ys = frame.y(np.array([label.y for label in labels]))
    taken = [_Spot(x - 4, x + 4, y) for x, y in zip(xs, ys, strict=True)]
    lines = _along_lines(marks, frame)
    parts = []
    for label, x, y in zip(labels, xs, ys, strict=True):
        width = text_width(label.words)
        spots = [
            _Spot(left, left + width, y + rise)
            for rise in _RISES
            for left in (x + _GAP, x - _GAP - width)
        ]
        costs = [abs(spot.middle - y) + _cost(spot, taken, lines, frame) for spot in spots]
        spot = spots[int(np.argmin(costs))]
        taken.append(spot)
        edge, anchor = (spot.left, "start") if spot.left > x else (spot.right, "end")
        if abs(spot.middle - y) > 8:
            leader = f"M{x},{y}L{edge:.0f},{spot.middle:.0f}"
            parts.append(f'<path d="{leader}" stroke="{label.colour}" stroke-width="0.6"/>')
        style = f'fill="{label.colour}" text-anchor="{anchor}" {_HALO}'
        parts.append(text(edge, spot.middle + 4, label.words, style))
    return "".join(parts)


def _along_lines(marks: Sequence[Mark], frame: Frame) -> Array:
    """Places along every line, as a row of x and a row of y in pixels."""
    found = [np.empty((2, 0))]
    for mark in marks:
        if isinstance(mark, Line) and mark.known().size:
            x = np.linspace(mark.x.min(), mark.x.max(), 60)
            found.append(np.array([frame.x(x), frame.y(np.interp(x, mark.x, mark.y))]))
    return np.hstack(found)


def _cost(spot: _Spot, taken: Sequence[_Spot], lines: Array, frame: Frame) -> float:
    left, right, middle = spot
    inside = frame.left < left and right < frame.right and frame.top < middle < frame.bottom - 6
    if not inside or any(map(spot.overlaps, taken)):
        return _ON_WORDS
    x, y = lines
    crossed = (left < x) & (x < right) & (np.abs(y - middle) < 0.7 * FONT_SIZE)
    return _ON_A_LINE if crossed.any() else 0
