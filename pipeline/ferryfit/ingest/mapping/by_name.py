"""Which field a column header names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.mapping.by_words import adds_nothing, field_by_words
from ferryfit.ingest.values.typography import without_footnotes
from ferryfit.ingest.values.units import is_basic, unit_named

_MARKUP = re.compile(r"</?(?:su[bp]|b|i)>", re.I)
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_WORD_BREAK = re.compile(r"[\s_,/]+(?:in\s+)?")


class Header(NamedTuple):
    """The field that a column holds, and the unit that its header states, if any."""

    field: Field
    unit: str = ""


def match_header(text: str, table: Table, by_words: bool = True) -> Header | None:
    """The field that a header names: by a known name, or else `by_words`.

    Failing those, a bracket is left out. It comes back as the unit, for the caller to judge.
    """
    if header := spelled_header(text, table):
        return header
    text = _without_markup(text)
    if by_words and (found := field_by_words(text, table)):
        return Header(*found)
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed and (header := spelled_header(bracketed[1], table)):
        if not header.unit:
            return Header(header.field, bracketed[2])
        return header if adds_nothing(bracketed[2], header.field) else None
    return None


def spelled_header(text: str, table: Table) -> Header | None:
    """The field of which the header is a known name, with or without a unit."""
    if text in table.fields:
        return Header(table.fields[text])
    known = _spellings(table)
    text = _without_markup(text)
    for stem, unit in _readings(text):
        field = table.fields.get(stem) or known.get(_plain(stem))
        # In "Cars N" the N is no newton. Any rarer unit outside brackets is left to the words.
        if field and (not unit or is_basic(unit) or field.is_own or _BRACKETED.fullmatch(text)):
            return Header(field, unit)
    return None


def split_unit(text: str) -> tuple[str, str]:
    """`Speed (km/h)` as its name and its unit, which is "" if it states none."""
    text = _without_markup(text)
    return next(((name, unit) for name, unit in _readings(text) if unit), (text, ""))


def split_bracket(text: str) -> tuple[str, str]:
    """A header as its name and its unit; failing a known unit, whatever it has in brackets."""
    name, unit = split_unit(text)
    bracketed = _BRACKETED.fullmatch(name)
    if unit or not bracketed or unit_in(bracketed[2]) is not None:
        return name, unit
    return bracketed[1], bracketed[2]


def misspelt_field(text: str, table: Table) -> Field | None:
    """The field whose name differs from the header by a typing error, or None."""
    known, stem = _spellings(table), _plain(split_unit(text)[0])
    close = difflib.get_close_matches(stem, known, n=1, cutoff=0.8) if len(stem) > 4 else []
    is_slip = close and close[0][0] == stem[0] and abs(len(close[0]) - len(stem)) <= 1
    return known[close[0]] if is_slip else None


def nearest_field(text: str, table: Table) -> str:
    """The name of the field whose spelling is closest to the header, however far that is."""
    known = _spellings(table)
    stem = _plain(re.split(r"[(\[]", text)[0])
    return known[difflib.get_close_matches(stem, known, n=1, cutoff=0)[0]].name


def unit_in(cell: str) -> str | None:
    """The unit in a cell of a units row: "" for a mark of no unit, None for anything else."""
    text = cell.strip("()[] ").removeprefix("in ")
    if text.lower() in ("", "-", "–", "—", "#", "no", "no.", "count", "text", "unit", "units"):
        return ""
    return text if unit_named(text) else None


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """Ways to cut a header into a name and a unit, likeliest first."""
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed and unit_in(bracketed[2]) is not None:
        yield bracketed[1], unit_in(bracketed[2]) or ""
    yield text, ""
    for gap in _WORD_BREAK.finditer(text):
        unit = text[gap.end() :].replace("_", "")
        # B/T is a ratio, not a beam in tonnes.
        if unit_named(unit) and gap.group() != "/":
            yield text[: gap.start()], unit


def _without_markup(text: str) -> str:
    text = _MARKUP.sub("", text)
    # After a letter or two, as in x² and Fn³, a raised figure is a power.
    if not re.fullmatch(r"\w\w?[²³]", text):
        text = without_footnotes(text)
    return unicodedata.normalize("NFKC", text).strip()


def _plain(text: str) -> str:
    return re.sub(r"[^\w/*∇]|_", "", unicodedata.normalize("NFKC", text.replace("·", "*")).lower())


@cache
def _spellings(table: Table) -> dict[str, Field]:
    """Every name of every field. A field's own name outranks another's symbol or alias."""
    spellings: dict[str, Field] = {}
    fields = table.fields.values()
    stems = [(f.name.rpartition("_")[0], f) for f in fields if f.unit]
    aliases = [(alias, f) for f in fields for alias in (f.meaning, f.symbol, *f.headers)]
    for name, field in (*table.fields.items(), *stems, *aliases):
        if _plain(name):
            spellings.setdefault(_plain(name), field)
    return spellings
