"""Paragraphs, lists and tables that fit the width of the page."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from ferryfit._width import WIDEST as WIDEST
from ferryfit._width import page_width as page_width
from ferryfit.report.terminal.tables import table

_LEAST_TEXT_COLUMN = 18
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def filled(text: str, first: str = "", later: str = "", width: int | None = None) -> str:
    """A paragraph, wrapped, with `first` before its first line and `later` before the others.

    It fills the page, unless a `width` in columns is given.
    """
    return textwrap.fill(
        _CONTROL.sub(" ", text),
        width or page_width(),
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
    )


def items(heading: str, lines: Iterable[str], most: int | None = None) -> str:
    """A heading over a wrapped list of up to `most` lines. Empty if there are no lines."""
    lines = list(lines)
    if most is not None and len(lines) > most:
        heading, lines = f"{heading}: the first {most} of {len(lines):,}", lines[:most]
    wrapped = [filled(line, "  - ", "    ") for line in lines]
    return "\n".join([filled(heading), *wrapped]) if lines else ""


def labelled(pairs: Iterable[tuple[str, object]]) -> str:
    """Labels in one column, each with its wrapped text beside it."""
    pairs = list(pairs)
    width = max((len(label) for label, _ in pairs), default=0) + 4
    return "\n".join(
        filled(str(text), f"  {label}".ljust(width), " " * width) for label, text in pairs
    )


def narrow_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], wrap: int | None = None
) -> str:
    """A table that fits the page, and loses nothing.

    The column numbered `wrap` is wrapped if that is enough. If the table is still too wide, each
    row becomes a short paragraph.
    """
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    text = table(header, cells, "  ")
    excess = max(map(len, text.splitlines()), default=0) - page_width()
    if excess <= 0:
        return text
    if wrap is not None:
        room = max(len(row[wrap]) for row in [header, *cells]) - excess
        if room >= max(_LEAST_TEXT_COLUMN, len(header[wrap])):
            return table(header, [line for row in cells for line in _lines(row, wrap, room)], "  ")
    return "\n".join(filled(_as_sentence(header, row), "  ", "      ") for row in cells)


def _lines(row: list[str], wrap: int, room: int) -> list[list[str]]:
    first, *rest = textwrap.wrap(row[wrap], room, break_on_hyphens=False) or [""]
    blank = [""] * len(row)
    return [
        [*cells[:wrap], part, *cells[wrap + 1 :]]
        for cells, part in [(row, first), *((blank, part) for part in rest)]
    ]


def _as_sentence(header: Sequence[str], row: list[str]) -> str:
    pairs = zip(header[1:], row[1:], strict=True)
    return f"{row[0]}: " + "; ".join(f"{n} {c}".strip() for n, c in pairs if c not in ("", "-"))
