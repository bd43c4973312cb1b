"""Text forms that every stage shares: lists in prose, strict JSON and spreadsheet-safe CSV."""

import csv
import difflib
import json
from collections.abc import Iterable, Sequence
from itertools import chain
from types import SimpleNamespace
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_MAY_NEED_MARK = frozenset((*FORMULA_STARTS, "'"))


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """Join names with commas, summing up those past `most`."""
    words = [str(name) for name in names]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def joined(names: Iterable[object], most: int = 8, conjunction: str = "and") -> str:
    """As `listed`, but for a sentence: "A, B and C"."""
    words = [str(name) for name in names]
    if len(words) > most or len(words) < 2:
        return listed(words, most)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def in_sentence(title: str) -> str:
    """A title without its capital, unless it begins with an abbreviation."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` may be a misspelling of; None if none is close."""
    choices = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(name.lower(), choices, n=1)
    return choices[nearest[0]] if nearest else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence for an unknown name: the nearest known one, or else the choices."""
    choices = {choice.lower(): choice for choice in known}.values()
    if nearest := nearest_name(name, choices):
        return f'Was "{nearest}" meant?'
    return f"Choose from: {listed(choices, most=30)}." if choices else "There is none."


def figure(value: float, digits: int = 4) -> str:
    """A number for reading, which keeps large values out of exponent form."""
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e12 else f"{value:.{digits}g}"


def to_json(value: Any) -> str:
    """Strict JSON, with one entry to a line."""
    return json.dumps(value, indent=1, allow_nan=False) + "\n"


def json_text(value: Any) -> str:
    """JSON for a command's output. A list has one entry to a line, which is faster to write."""
    if not isinstance(value, list):
        return to_json(value)
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    return "[" + ",\n".join(map(encode, value)) + "]\n"


def to_csv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """CSV in which a spreadsheet takes no text for a formula."""
    lines: list[str] = []
    # The writer quotes a cell with a carriage return only if its own line ending has one.
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    writer.writerows(
        [
            guarded(cell) if type(cell) is str and cell[:1] in _MAY_NEED_MARK else cell
            for cell in row
        ]
        for row in chain([header], rows)
    )
    return "".join(f"{line[:-2]}\n" for line in lines)


def guarded(text: str) -> str:
    """Put the spreadsheets' text mark before a would-be formula. Signed numbers need none.

    A would-be formula that has the mark already gets another, so that `unguarded` restores it.
    """
    if not _is_formula_behind_marks(text):
        return text
    try:
        float(text)
    except ValueError:
        return f"'{text}"
    return text


def unguarded(text: str) -> str:
    """The text without the mark that `guarded` puts before it."""
    return text[1:] if text[:1] == "'" and _is_formula_behind_marks(text) else text


def _is_formula_behind_marks(text: str) -> bool:
    return text.lstrip("'").startswith(FORMULA_STARTS)
