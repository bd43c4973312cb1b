"""The underwater shape of a monohull, as a grid of half breadths."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from ferryfit.errors import FerryfitError
from ferryfit.physics import Array


class Offsets(NamedTuple):
    """A table of offsets in metres: the half breadth at each station and height."""

    stations_m: Array
    heights_m: Array
    """Above the keel; the last is the waterline."""
    half_breadths_m: Array
    """One row per station, one column per height."""

    @property
    def length_m(self) -> float:
        """Distance from the first station to the last, in metres."""
        return float(np.ptp(self.stations_m))

    @property
    def beam_m(self) -> float:
        """Greatest breadth, in metres."""
        return 2 * float(self.half_breadths_m.max())

    @property
    def draught_m(self) -> float:
        """Distance from the lowest height to the waterline, in metres."""
        return float(np.ptp(self.heights_m))

    @property
    def volume_m3(self) -> float:
        """Displaced volume by the trapezoidal rule, in cubic metres."""
        sections = np.trapezoid(self.half_breadths_m, self.heights_m, axis=1)
        return 2 * float(np.trapezoid(sections, self.stations_m))

    @property
    def wetted_area_m2(self) -> float:
        """Area of both sides and any flat of bottom, in square metres. A transom counts as dry."""
        x, z, y = self
        along = np.diff(y[:, 1:] + y[:, :-1], axis=0) / (2 * np.diff(x)[:, None])
        upward = np.diff(y[1:] + y[:-1], axis=1) / (2 * np.diff(z))
        on_hull = (y[1:, 1:] + y[1:, :-1] + y[:-1, 1:] + y[:-1, :-1]) > 0
        panels = np.outer(np.diff(x), np.diff(z)) * np.sqrt(1 + along**2 + upward**2)
        return 2 * float(panels[on_hull].sum() + np.trapezoid(y[:, 0], x))


def simple_form(length_m: float, beam_m: float, draught_m: float, block: float) -> Offsets:
    """A mathematical hull whose waterlines and sections are curves of one exponent.

    At a block coefficient of 4/9 both are parabolas, which is Wigley's hull.

    Parameters
    ----------
    length_m, beam_m, draught_m
        Waterline dimensions in metres.
    block
        The block coefficient, which sets the exponent.

    Returns
    -------
    The offsets in metres.
    """
    power = block**0.5 / (1 - block**0.5)
    along, down = np.linspace(-1, 1, 61), np.linspace(1, 0, 21) ** 1.5
    shape = np.outer(1 - np.abs(along) ** power, 1 - down**power)
    return Offsets(along * length_m / 2, (1 - down) * draught_m, shape * beam_m / 2)


def from_points(points: Iterable[tuple[float, float, float]], draught_m: float | None) -> Offsets:
    """Make a table of offsets from single points.

    Parameters
    ----------
    points
        Station, height and half breadth in metres. Every station needs a point at every height.
    draught_m
        Draught above the lowest height, in metres. None puts the waterline at the greatest height.

    Returns
    -------
    The offsets up to the waterline.

    Raises
    ------
    FerryfitError
        If points are missing or contradict each other, or end below the waterline.
    """
    grid = _half_breadths_by_place(points)
    stations = sorted({station for station, _ in grid})
    heights = sorted({height for _, height in grid})
    _check_complete(grid, stations, heights)
    waterline = heights[-1] if draught_m is None else heights[0] + draught_m
    if waterline > heights[-1] + 1e-9:
        raise FerryfitError(
            f"the offsets end at {heights[-1]:g} m, below the draught. Add heights."
        )
    wet = [z for z in heights if z < waterline - 1e-9] + [waterline]
    breadths = [np.interp(wet, heights, [grid[x, z] for z in heights]) for x in stations]
    return Offsets(np.array(stations), np.array(wet), np.array(breadths))


def _half_breadths_by_place(
    points: Iterable[tuple[float, float, float]],
) -> dict[tuple[float, float], float]:
    grid: dict[tuple[float, float], float] = {}
    for x, z, y in points:
        if grid.setdefault((x, z), y) != y:
            raise FerryfitError(f"station {x:g}, height {z:g} has two half breadths. Remove one.")
    return grid


def _check_complete(
    grid: dict[tuple[float, float], float], stations: list[float], heights: list[float]
) -> None:
    if len(stations) < 3 or len(heights) < 2 or not any(grid.values()):
        raise FerryfitError(
            "a hull needs three stations, two heights and some breadth. Add points."
        )
    for x, z in product(stations, heights):
        if (x, z) not in grid:
            raise FerryfitError(
                f"station {x:g} has no point at height {z:g}. Add it; 0 is allowed."
            )
