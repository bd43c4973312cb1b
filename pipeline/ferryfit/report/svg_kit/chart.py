"""Static SVG charts. They need no script, and name their points on hover."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ferryfit.physics import Array
from ferryfit.report.svg_kit.labels import Label, labels_svg
from ferryfit.report.svg_kit.marks import Band, Frame, Line, Mark, Points
from ferryfit.report.svg_kit.primitives import (
    FONT_SIZE,
    QUIET,
    picture,
    placed,
    shortened,
    text,
    text_width,
)
from ferryfit.report.svg_kit.scales import Scale

FIT, PUBLISHED, DATA, GUIDE, BAND = "#1f66ad", "#d1600f", "#222222", "#8a8a8a", "#cfe0f3"
# After Okabe and Ito (2008), for readers who confuse red and green.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#b0589a", "#c98a00", "#3fa7dc", "#6b4a2b", "#444444")
_LINE = FONT_SIZE + 5


@dataclass
class Chart:
    """A chart with two axes. Its marks are drawn in the order in which they are added."""

    x_label: str
    y_label: str
    log_x: bool = False
    log_y: bool = False
    categories: Sequence[str] = ()
    """If x is no number: the words that stand at 0, 1, 2 and so on."""
    marks: list[Mark] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(self, x: Array, y: Array, name: str, colour: str, dashed: bool = False) -> None:
        """Add a line through the points. `name` goes in the legend."""
        self.marks.append(Line(x, y, name, colour, dashed))

    def guide(self, x: Array, y: Array, name: str = "") -> None:
        """Add a thin grey reference line."""
        self.marks.append(Line(x, y, name, GUIDE, width=1))

    def band(self, x: Array, low: Array, high: Array, name: str) -> None:
        """Add a shaded band between `low` and `high`."""
        self.marks.append(Band(x, np.array([low, high]), name, BAND))

    def points(
        self, x: Array, y: Array, name: str, colour: str, titles: Sequence[str], ships: bool = False
    ) -> None:
        """Add dots, each with a title that shows on hover. `ships` says that they are ships."""
        self.marks.append(Points(x, y, name, colour, titles, ships, 3.5 if len(x) < 40 else 2.5))

    def svg(self, width: int = 480, height: int = 300) -> str:
        """The chart as a whole SVG picture, of this size in pixels."""
        description = f"{self.y_label} against {self.x_label}"
        return picture([self.drawing(width, height)], width, height, description)

    def drawing(self, width: int, height: int) -> str:
        """The chart as a part of a larger picture."""
        x_values = np.concatenate([[], *(mark.x for mark in self.marks)])
        y_values = self._y_values()
        x_scale, y_scale = Scale(x_values, self.log_x, self.categories), Scale(y_values, self.log_y)
        y_ticks = y_scale.ticks(height // 36)
        left = _LINE + 10 + max(map(text_width, y_ticks[1]), default=0)
        key, key_height = legend(self.marks, width - _LINE)
        frame = Frame(x_scale, y_scale, left, width - 10, key_height + 4, height - 2 * _LINE - 4)
        parts = [placed(key, _LINE, 0), self._axes(frame, x_scale.ticks(width // 48), y_ticks)]
        parts += [mark.svg(frame) for mark in self.marks]
        return "".join(parts) + labels_svg(self.labels, self.marks, frame)

    def _y_values(self) -> Array:
        """What the y axis must span. On a log axis, a band that nears zero runs off the foot."""
        values = np.concatenate([[], *(mark.y.ravel() for mark in self.marks)])
        firm = np.concatenate([[], *(m.y.ravel() for m in self.marks if not isinstance(m, Band))])
        firm = firm[np.isfinite(firm)]
        if self.log_y and firm.size and firm.min() > 0:
            return np.maximum(values, firm.min() / 2)
        return values

    def _axes(
        self, frame: Frame, x_ticks: tuple[Array, list[str]], y_ticks: tuple[Array, list[str]]
    ) -> str:
        _, _, left, right, top, bottom = frame
        across, up = frame.x(x_ticks[0]), frame.y(y_ticks[0])
        grid = [f"M{x:.0f},{top:.0f}V{bottom:.0f}" for x in across]
        grid += [f"M{left:.0f},{y:.0f}H{right:.0f}" for y in up]
        below = (text(x, bottom + 14, words) for x, words in zip(across, x_ticks[1], strict=True))
        beside = (text(left - 5, y + 4, words) for y, words in zip(up, y_ticks[1], strict=True))
        x_title = text((left + right) / 2, bottom + 2 * _LINE - 1, self.x_label)
        y_title = text(-(top + bottom) / 2, FONT_SIZE + 1, self.y_label, 'transform="rotate(-90)"')
        return (
            f'<path d="{"".join(grid)}" stroke="#e9e9e9"/>'
            f'<path d="M{left:.0f},{top:.0f}V{bottom:.0f}H{right:.0f}" fill="none" stroke="#aaa"/>'
            f'<g class="x-ticks" fill="{QUIET}" text-anchor="middle">{"".join(below)}</g>'
            f'<g class="y-ticks" fill="{QUIET}" text-anchor="end">{"".join(beside)}</g>'
            f'<g text-anchor="middle">{x_title}{y_title}</g>'
        )


def legend(marks: Iterable[Mark], width: float) -> tuple[str, float]:
    """The named marks, in as many rows as they need, and the height of those in pixels."""
    entries, left, rows = [], 0.0, 0
    for mark in marks:
        if not mark.name:
            continue
        name = shortened(mark.name, 70)
        needed = 20 + text_width(name)
        if not rows or left + needed > width:
            left, rows = 0, rows + 1
        entries.append(placed(mark.swatch() + text(20, 4, name), left, (rows - 0.5) * _LINE))
        left += needed + 10
    return "".join(entries), rows * _LINE
