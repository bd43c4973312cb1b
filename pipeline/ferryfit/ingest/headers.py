"""Which field a column header names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.units import unit_named

_MARKUP = re.compile(r"</?(?:su[bp]|b|i)>", re.I)
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_WORD_BREAK = re.compile(r"[\s_,/]+(?:in\s+)?")


class Header(NamedTuple):
    field: Field
    unit: str = ""


def match_header(text: str, table: Table) -> Header | None:
    known = _spellings(table)
    if text in table.fields:
        return Header(table.fields[text])
    text = unicodedata.normalize("NFKC", _MARKUP.sub("", text)).strip()
    for stem, unit in _readings(text):
        if field := known.get(_plain(stem)):
            return Header(field, unit)
    return None


def nearest_field(text: str, table: Table) -> str:
    known = _spellings(table)
    stem = _plain(re.split(r"[(\[]", text)[0])
    return known[difflib.get_close_matches(stem, known, n=1, cutoff=0)[0]].name


def unit_in(cell: str) -> str | None:
    """The unit in a cell of a units row: "" for a mark of no unit, None for anything else."""
    text = cell.strip("()[] ")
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
    if bracketed:
        # Whether this is an unknown unit or a mere remark depends on the field.
        yield bracketed[1], bracketed[2]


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
