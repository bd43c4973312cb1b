"""The table of regressions: its rows, their words, and the search. It loads no heavy library.

The terminal, the report, the release notes and the README all show these rows.
"""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

from ferryfit.text import counted

PUBLICATIONS = tomllib.loads(Path(__file__).with_name("publications.toml").read_text("utf-8"))
LEGEND = (
    "A published R² is the one that the publication states, and in brackets that of the same "
    "equation on today's rows. The cross-validated R² predicts each design from a fit that has not "
    "seen it. A carried equation is used as it was published."
)
_FILLERS = {"a", "an", "the", "of", "for", "eq", "equation", "table"}
_LONGEST_EQUATION, _FEWEST_FOR_R2 = 60, 3


class RegressionRow(TypedDict):
    """One model beside its published form. `audit --json` lists these under `regressions`."""

    id: str
    topic: str
    """The heading that it stands under."""
    apart: bool
    """False for the publications' regressions on ferries, and true for every other model."""
    number: str
    """Where the publication prints it, or an empty text."""
    predicts: str
    symbol: str
    """The left-hand side."""
    variables: dict[str, str]
    """The meaning and unit of each symbol on the right-hand side."""
    status: str
    assumed: bool
    """Whether the equation under `published` is only an assumption."""
    trust: str
    published: str | None
    """The right-hand side of the published equation."""
    published_r2: list[float]
    """The R² that the publication states: none, one, or one for each of its laws."""
    published_r2_on_current_rows: float | None
    refit: str | None
    """The right-hand side of the refit, if one is released."""
    r2: float | None
    q2: float | None
    change: float | None
    """The median difference between the refit and the published equation on today's rows."""
    designs: int
    lacks: str
    """A sentence on what a refit lacks; empty for a refit."""
    words: str
    """Further words by which a search finds it."""


def by_topic(rows: Iterable[RegressionRow]) -> dict[str, list[RegressionRow]]:
    """The rows under their headings, in their order."""
    topics: dict[str, list[RegressionRow]] = {}
    for row in rows:
        topics.setdefault(row["topic"], []).append(row)
    return topics


def published_only(rows: Iterable[RegressionRow]) -> list[RegressionRow]:
    """The publications' regressions on ferries."""
    return [row for row in rows if not row["apart"]]


def refitted_count(rows: Iterable[RegressionRow]) -> str:
    """A sentence on how many of the published regressions are refitted."""
    statuses = [row["status"] for row in published_only(rows)]
    total, refitted = counted(len(statuses), "published regression"), statuses.count("refit")
    return f"{refitted} of the {total} {'is' if refitted == 1 else 'are'} refitted."


def equation(row: RegressionRow, right_side: str | None) -> str:
    """An equation with its left-hand side. A very long one is cut after a term."""
    if right_side is None:
        return "-"
    if len(right_side) > _LONGEST_EQUATION:
        cut = max(right_side.rfind(sign, 0, _LONGEST_EQUATION) for sign in (" + ", " - "))
        right_side = f"{right_side[:cut]} + …" if cut > 0 else right_side
    return f"{row['symbol']} = {right_side}"


def published_r2(row: RegressionRow) -> str:
    """The stated R², and in brackets the R² on today's rows."""
    stated, computed = row["published_r2"], row["published_r2_on_current_rows"]
    if len(stated) > 1:
        return f"{min(stated):.2f}–{max(stated):.2f}"
    parts = [f"{r2:.2f}" if round(r2, 2) == r2 else f"{r2:g}" for r2 in stated]
    if computed is not None and row["designs"] >= _FEWEST_FOR_R2:
        parts.append(f"({computed:.3f})")
    return " ".join(parts) or "-"


def symbols_text(rows: Iterable[RegressionRow]) -> str:
    """A sentence that defines the symbols on the right-hand sides."""
    pairs = {pair: None for row in rows for pair in row["variables"].items()}
    meanings = "; ".join(f"{symbol}, {meaning}" for symbol, meaning in pairs)
    return f"Symbols: {meanings}." if pairs else ""


def matching(rows: Iterable[RegressionRow], query: str) -> list[RegressionRow]:
    """The rows that have every word of the query, or of a longer word its beginning."""
    wanted = [word for word in _words(query) if word not in _FILLERS]

    def has(row: RegressionRow) -> bool:
        own = _words(" ".join((row["id"], row["number"], row["predicts"], row["symbol"])))
        own += _words(" ".join((row["words"], *row["variables"])))
        return all(any(_is_match(word, other) for other in own) for word in wanted)

    return list(filter(has, rows)) if wanted else []


def _words(text: str) -> list[str]:
    """In lower case, with L×B and L*B as lxb, and the numbers 4-6 and 4.6 alike."""
    text = re.sub(r"\s*[×*]\s*|(?<=l) x (?=b)", "x", text.lower())
    return re.findall(r"\d+(?:\.\d+)*|[^\W_]+(?:[/+][^\W_]+)?", re.sub(r"(?<=\d)-", ".", text))


def _is_match(word: str, other: str) -> bool:
    if word.isalpha() and len(word) > 3:
        return other.startswith(word) or word in (f"{other}s", f"{other}es")
    return word == other
