"""Static SVG charts by leather. They need no script, and name their points on hover."""

import math
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from typing import Any

import leather
import numpy as np

from ferryfit.physics import Array

FIT, PUBLISHED, DATA, GUIDE, BAND = "#1f66ad", "#d1600f", "#222222", "#8a8a8a", "#cfe0f3"
_FONT_SIZE = 11


class Chart:
    def __init__(self, x_label: str, y_label: str) -> None:
        self._labels, self._layers = (x_label, y_label), list[tuple[Array, Array, str, Any]]()

    def line(self, x: Array, y: Array, name: str, colour: str, dashed: bool = False) -> None:
        self._layers.append((x, y, name, leather.Line(colour, 1.8, "6,4" if dashed else None)))

    def band(self, x: Array, low: Array, high: Array, name: str) -> None:
        outline = (np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]))
        self._layers.append((*outline, name, _Band(BAND)))

    def points(self, x: Array, y: Array, name: str, colour: str, titles: Sequence[str]) -> None:
        self._layers.append((x, y, name, _TitledDots(colour, titles)))

    def svg(self, width: int = 480, height: int = 300) -> str:
        _set_theme()
        chart = leather.Chart()
        x_scale, y_scale = (
            _Scale(np.concatenate([layer[axis] for layer in self._layers])) for axis in (0, 1)
        )
        chart.set_x_scale(x_scale)
        chart.set_y_scale(y_scale)
        chart.add_x_axis(name=self._labels[0])
        chart.add_y_axis(name=self._labels[1])
        for x, y, name, shape in self._layers:
            chart.add_series(
                leather.Series(list(zip(x.tolist(), y.tolist(), strict=True)), name=name), shape
            )
        root = ET.Element(
            "svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}", role="img"
        )
        root.set("aria-label", f"{self._labels[1]} against {self._labels[0]}")
        root.append(chart.to_svg_group(width, height))
        return ET.tostring(root, encoding="unicode")


class _Scale(leather.Scale):  # type: ignore[misc]
    """Round ticks in plain floats; leather's own scale works in Decimal, which is far slower."""

    def __init__(self, values: Array) -> None:
        low, high = float(values.min()), float(values.max())
        span = max(high - low, 1e-6 * abs(high), 1e-9)
        magnitude = 10 ** math.floor(math.log10(span / 6))
        step = next(m * magnitude for m in (1, 2, 5, 10) if m * magnitude >= span / 6)
        self._low, self._high = low - 0.04 * span, low + 1.04 * span
        self._ticks = [
            n * step for n in range(math.ceil(self._low / step), math.floor(self._high / step) + 1)
        ]

    def contains(self, value: float) -> bool:
        return self._low <= value <= self._high

    def project(self, value: float, start: float, end: float) -> float:
        return round(start + (end - start) * (value - self._low) / (self._high - self._low), 1)

    def ticks(self) -> list[float]:
        return self._ticks

    def format_tick(self, value: float, index: int, count: int) -> str:
        return f"{value:,.8g}"


class _Band(leather.Dots):  # type: ignore[misc]
    def to_svg(
        self, width: float, height: float, x_scale: Any, y_scale: Any, series: Any, _: Any
    ) -> ET.Element:
        corners = (
            f"{x_scale.project(d.x, 0, width)},{y_scale.project(d.y, height, 0)}"
            for d in series.data()
        )
        return ET.Element("polygon", points=" ".join(corners), fill=self._fill_color, opacity="0.7")


class _TitledDots(leather.Dots):  # type: ignore[misc]
    def __init__(self, colour: str, titles: Sequence[str]) -> None:
        super().__init__(colour, 3.5 if len(titles) < 100 else 2)
        self._titles = titles

    def to_svg(
        self, width: float, height: float, x_scale: Any, y_scale: Any, series: Any, _: Any
    ) -> ET.Element:
        group = ET.Element("g", {"fill": self._fill_color, "fill-opacity": "0.7"})
        for point, title in zip(series.data(), self._titles, strict=True):
            x, y = x_scale.project(point.x, 0, width), y_scale.project(point.y, height, 0)
            dot = ET.SubElement(group, "circle", cx=str(x), cy=str(y), r=str(self._radius))
            ET.SubElement(dot, "title").text = title
        return group


def _set_theme() -> None:
    theme = leather.theme
    theme.background_color, theme.margin, theme.axis_title_gap = "white", 0.03, 12
    theme.label_color = theme.legend_color = theme.axis_title_color = "#444"
    for part in ("legend", "axis_title", "tick"):
        setattr(theme, f"{part}_font_family", "sans-serif")
        setattr(theme, f"{part}_font_size", _FONT_SIZE)
        setattr(theme, f"{part}_font_char_height", _FONT_SIZE + 1)
        setattr(theme, f"{part}_font_char_width", 5.2 if part == "legend" else 7)
