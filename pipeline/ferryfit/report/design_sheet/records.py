"""What a design sheet is made of. The page and the workbook are both written from these."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ferryfit.physics import Array


class Number(NamedTuple):
    """A figure at full precision, and the decimals to show. Its value is None if it is unknown."""

    value: float | None
    decimals: int
    sum_of: tuple[int, ...] = ()
    """For a total, the rows of its own column that add up to it, counted from the table's first."""
    is_product: bool = False
    """Whether it is the product of the two cells to its left."""

    def __str__(self) -> str:
        if self.value is None:
            return "–"
        return f"{self.value:z,.{self.decimals}f}".replace("-", "−")


Cell = Number | str
RowKind = Literal["item", "part", "total", "heading", "stressed"]


class Row(NamedTuple):
    """A row of a table. A `part` is an "of which" line, and a `heading` has one cell."""

    cells: Sequence[Cell]
    kind: RowKind = "item"


class Table(NamedTuple):
    """A table with its title, and the notes that stand under it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def has_numbers(self, column: int) -> bool:
        """Whether the column holds figures, and so is aligned to the right."""
        cells = (row.cells[column] for row in self.rows if column < len(row.cells))
        return any(isinstance(cell, Number) for cell in cells)

    def numbers(self, column: int, rows: range) -> Array:
        """The figures of a column in these rows, with NaN where there is none."""
        cells = (self.rows[row].cells[column] for row in rows)
        return np.array([c.value if isinstance(c, Number) else None for c in cells], float)


class Trace(NamedTuple):
    """A line or a set of points in a plot: some rows of one column of the plot's data."""

    name: str
    """For the legend, which leaves out a trace without one."""
    style: Literal["solid", "dashed", "dots", "named dots", "design"]
    colour: str
    column: int
    rows: range


class Plot(NamedTuple):
    """A chart of a table. The table gives the chart its title, and its notes are the caption."""

    data: Table
    x_column: int
    y_label: str
    traces: Sequence[Trace]
    x_from: float = 0
    """Where a spreadsheet is to begin the x axis."""


class Sheet(NamedTuple):
    """All that a design sheet says."""

    title: str
    subtitle: str
    brief: Table
    particulars: Table
    warnings: Sequence[str]
    if_no_warnings: str
    """What stands in their place if there are none."""
    curve: Plot
    ships: Table
    fleet: Plot
    statements: Sequence[Table]
    """Power, weight and cost, which have the same columns, and then any route, with no header."""
    origin: Table
    """The release and the method that made the design."""


def as_given(value: float | None) -> Number:
    """A figure with as few decimals as it needs, up to three."""
    decimals = next((n for n in range(3) if value is None or round(value, n) == value), 3)
    return Number(value, decimals)
