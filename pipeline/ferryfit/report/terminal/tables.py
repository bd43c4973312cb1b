"""Numbers and tables for a terminal."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from ferryfit._width import page_width
from ferryfit.text import figure

_FIGURE = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?|-")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def number(value: float | None, digits: int = 4) -> str:
    """A value to `digits` significant figures, or a dash for None."""
    return "-" if value is None else figure(value, digits)


def r_squared(value: float | None) -> str:
    """Three decimals, or four where three would claim a perfect fit."""
    return "-" if value is None else f"{value:.{4 if 0.9995 <= value < 1 else 3}f}"


def percent(value: float | None) -> str:
    """A fraction as a percentage with one decimal, or a dash for None."""
    return "-" if value is None else f"{value:.1%}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], indent: str = "") -> str:
    """Aligned columns, figures to the right. Nothing is cut, so the output can be searched."""
    body = [[_CONTROL.sub(" ", "" if cell is None else str(cell)) for cell in row] for row in rows]
    columns = list(zip(header, *body, strict=True))
    widths = [max(map(len, column)) for column in columns]
    right = [all(_FIGURE.fullmatch(cell) for cell in column[1:] if cell) for column in columns]
    lines = [list(header), ["-" * width for width in widths], *body] if any(header) else body
    return "\n".join(
        indent
        + "  ".join(
            cell.rjust(width) if is_figure else cell.ljust(width)
            for cell, width, is_figure in zip(line, widths, right, strict=True)
        ).rstrip()
        for line in lines
    )


def bullets(heading: str, lines: Iterable[str]) -> str:
    """A heading over a list that is wrapped to the terminal. Empty if there are no lines."""
    width = page_width()
    wrapped = [
        textwrap.fill(
            line, width, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
        )
        for line in lines
    ]
    return "\n".join([heading, *wrapped]) if wrapped else ""


def paragraphs(*blocks: str) -> str:
    """The blocks that are not empty, with a blank line between them."""
    return "\n\n".join(block for block in blocks if block)
