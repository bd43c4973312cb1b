"""The table of regressions in the terminal."""

from collections.abc import Iterator, Sequence

from ferryfit.fit.diagnostics._publications import (
    LEGEND,
    RegressionRow,
    by_topic,
    equation,
    published_r2,
    symbols_text,
)
from ferryfit.report.terminal.page_width import filled, page_width
from ferryfit.report.terminal.tables import paragraphs, r_squared

_HEADER = ("R²", "cross-val.", "designs")
_WIDTHS = (15, 11, 9)
_LEAST_TEXT = 40


def regressions_text(rows: Sequence[RegressionRow]) -> str:
    """Each equation with its refit below it, topic by topic."""
    blocks = [
        "\n".join([_line(topic, "", _HEADER), *(line for row in own for line in _lines(row))])
        for topic, own in by_topic(rows).items()
    ]
    return paragraphs(*blocks, filled(symbols_text(rows)), filled(LEGEND))


def _lines(row: RegressionRow) -> Iterator[str]:
    yield filled(f"{row['number']}  {row['predicts']} ({row['id']})".strip(), "  ", "    ")
    if row["published"]:
        label = "    assumed    " if row["assumed"] else "    published  "
        yield _line(equation(row, row["published"]), label, [published_r2(row)])
    if row["refit"]:
        figures = [r_squared(row["r2"]), r_squared(row["q2"]), f"{row['designs']:,}"]
        yield _line(equation(row, row["refit"]), "    refit      ", figures)
    else:
        yield filled(row["lacks"], f"    {row['status']:11}", " " * 15)


def _line(words: str, label: str, figures: Sequence[str]) -> str:
    """The words, with the figures to their right or, on a narrow terminal, below them."""
    cells = "".join(cell.rjust(width) for cell, width in zip(figures, _WIDTHS, strict=False))
    room, indent = page_width() - sum(_WIDTHS), " " * len(label)
    if room < _LEAST_TEXT:
        return f"{filled(words, label, indent)}\n{' ' * room}{cells}"
    first, *rest = filled(words, label, indent, room).splitlines()
    return "\n".join([first.ljust(room) + cells, *rest])
