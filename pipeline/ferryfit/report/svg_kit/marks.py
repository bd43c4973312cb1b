"""What a chart is made of: lines, bands, whiskers and points. Each draws itself as SVG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ferryfit.physics import Array
from ferryfit.report.svg_kit.primitives import escaped
from ferryfit.report.svg_kit.scales import Scale

_MOST_CORNERS = 400


class Frame(NamedTuple):
    """The plotting area, in pixels from the top left."""

    x_scale: Scale
    y_scale: Scale
    left: float
    right: float
    top: float
    bottom: float

    def x(self, values: Array) -> list[float]:
        """The horizontal position of each value, in pixels."""
        return self.x_scale.project(values, self.left, self.right).round(1).tolist()

    def y(self, values: Array) -> list[float]:
        """The vertical position of each value, in pixels."""
        return self.y_scale.project(values, self.bottom, self.top).round(1).tolist()

    def corners(self, x: Array, y: Array) -> str:
        """The points as pairs of pixel coordinates for an SVG path."""
        return " ".join(f"{a:g},{b:g}" for a, b in zip(self.x(x), self.y(y), strict=True))


@dataclass
class Mark:
    """Something that a chart draws, given in the units of its axes."""

    x: Array
    y: Array
    """Of a band or whiskers, two rows: the low ends and the high. NaN leaves a gap."""
    name: str
    """For the legend, which leaves out a mark without one."""
    colour: str

    def svg(self, frame: Frame) -> str:
        """The mark as SVG, drawn within the frame."""
        raise NotImplementedError

    def swatch(self) -> str:
        """Its sample in a legend, 16 pixels wide about the line y = 0."""
        raise NotImplementedError

    def known(self) -> np.ndarray:
        """The indices of the places that can be drawn."""
        return np.flatnonzero(np.isfinite(np.vstack([self.x, self.y])).all(axis=0))

    def runs(self) -> Iterator[np.ndarray]:
        """The indices of each unbroken stretch, thinned to what a picture can show."""
        known = self.known()
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            if run.size:
                yield np.append(run[: -1 : len(run) // _MOST_CORNERS + 1], run[-1])


@dataclass
class Line(Mark):
    """A solid or dashed line through points."""

    dashed: bool = False
    width: float = 1.8

    def svg(self, frame: Frame) -> str:
        """The line as an SVG path, with a gap at each unknown value."""
        stretches = (f"M{frame.corners(self.x[run], self.y[run])}" for run in self.runs())
        return self._path("".join(stretches))

    def swatch(self) -> str:
        """A short stroke for the legend."""
        return self._path("M0,0h16")

    def _path(self, steps: str) -> str:
        dashes = ' stroke-dasharray="5 5"' if self.dashed else ""
        return (
            f'<path d="{steps}" fill="none" stroke="{self.colour}" stroke-width="{self.width}" '
            f'stroke-linecap="round"{dashes}/>'
        )


@dataclass
class Band(Mark):
    """A shaded area between a low and a high curve."""

    opacity: float = 0.7

    def svg(self, frame: Frame) -> str:
        """The band as a filled SVG path."""
        low, high = self.y
        outlines = []
        for run in self.runs():
            back = run[::-1]
            there = frame.corners(self.x[run], low[run])
            outlines.append(f"M{there} {frame.corners(self.x[back], high[back])}z")
        return self._path("".join(outlines))

    def swatch(self) -> str:
        """A small rectangle for the legend."""
        return self._path("M0,-5h16v10h-16z")

    def _path(self, steps: str) -> str:
        return f'<path d="{steps}" fill="{self.colour}" fill-opacity="{self.opacity}"/>'


@dataclass
class Whiskers(Mark):
    """Error bars, each from a low to a high value."""

    def svg(self, frame: Frame) -> str:
        """The bars as one SVG path."""
        known = self.known()
        lows, highs = (frame.y(ends[known]) for ends in self.y)
        bars = zip(frame.x(self.x[known]), lows, highs, strict=True)
        return self._path("".join(f"M{x},{low}h-3h6h-3V{high}h-3h6" for x, low, high in bars))

    def swatch(self) -> str:
        """One bar for the legend."""
        return self._path("M5,5h6h-3V-5h-3h6")

    def _path(self, steps: str) -> str:
        return f'<path d="{steps}" fill="none" stroke="{self.colour}" stroke-opacity="0.7"/>'


@dataclass
class Points(Mark):
    """Dots, each with a title."""

    titles: Sequence[str]
    """Shown on hover."""
    ships: bool = False
    """Whether each title is "SHIP: value", by which the report's script finds a ship."""
    radius: float = 3.5

    def svg(self, frame: Frame) -> str:
        """The dots as a group of SVG circles."""
        known = self.known()
        places = zip(frame.x(self.x[known]), frame.y(self.y[known]), known.tolist(), strict=True)
        circles = "".join(
            f'<circle cx="{x:g}" cy="{y:g}" r="{self.radius}">'
            f"<title>{escaped(self.titles[index])}</title></circle>"
            for x, y, index in places
        )
        kind = ' class="ships"' if self.ships else ""
        return f'<g{kind} fill="{self.colour}" fill-opacity="0.72">{circles}</g>'

    def swatch(self) -> str:
        """One dot for the legend."""
        return f'<ellipse cx="10" rx="3.5" ry="3.5" fill="{self.colour}"/>'
