"""Take a cell apart into its quantity and the words round it, whatever field it is for."""

import re
from typing import NamedTuple

from ferryfit.ingest.values.units import conversion, is_basic, unit_named

# The words that may stand between or round a figure and its unit. Each is judged for the field.
_QUALIFIER = re.compile(
    r"~|≈|^c\.|^(?:[<>]=?|[≤≥])|(?<![a-z])(?:mld|moulded|molded|oa|approx|approximately|about|abt"
    r"|circa|ca|est|max|maximum|up to|over|more than|at least|service|cruise|cruising|loaded|total"
    r"|pax|passengers|persons|people|seats|crew|cars|vehicles|gr?t|dwt)\b\.?",
    re.I,
)
LOWER_BOUND = re.compile(r"^(?:>=?|≥|over\b|more than\b|at least\b)", re.I)
UPPER_BOUND = re.compile(r"^(?:<=?|≤)|\bup to\b", re.I)
# The rating or the speed at which a figure holds, as in `29 @ 85% MCR`.
CONDITION = re.compile(
    r"\s*(?:@|\bat\b)\s*[\d.]+\s*(%|[a-z/]+)(?:\s*(?:of )?(?:mcr|power|load))?", re.I
)
_COUNT_AT = re.compile(r"(?<![\d.])(1[0-2]|[1-9])\s*(?:@|\boff\b)\s*(?=[\d.]+\s*([a-z%/]*))", re.I)
_COUNT_LAST = re.compile(r"([\d.]+\s*[a-z]+)\s*[x*]\s*(\d\d?)", re.I)
_EACH = re.compile(r"\(?\beach\b\)?", re.I)
MULTIPLE = re.compile(r"\d\s*[x*]\s*\d", re.I)
BRACKET = re.compile(r"(.*?\d[^()\[\]]*?)\s*[(\[]([^()\[\]]*)[)\]]")


class Parts(NamedTuple):
    """The parts of a cell such as `about 29 kn @ 85% MCR (54 km/h)`."""

    quantity: str
    qualifiers: list[str]
    conditions: list[str]
    bracket: str


def is_bound(cell: str) -> bool:
    """Whether the cell gives only a limit, as `>40` and `up to 400` do."""
    return bool(LOWER_BOUND.search(cell) or UPPER_BOUND.search(cell))


def without_bracket(cell: str) -> tuple[str, str]:
    """The text before a final bracket, and what the bracket holds."""
    text, bracket = _EACH.sub("", cell).strip() if MULTIPLE.search(cell) else cell, ""
    if match := BRACKET.fullmatch(text):
        text, bracket = match.groups()
    if bracket.lower() in ("long", "short"):
        text, bracket = re.sub(r"\s*(?:tons?|t)$", "", text), f"{bracket} tons"
    return text, bracket


def split_cell(cell: str) -> Parts:
    """Take a cell apart, and write a product as `2 x 1000 kW` however it was written."""
    text, bracket = without_bracket(cell)
    text = _COUNT_AT.sub(_as_product, text)
    conditions = [match.group() for match in CONDITION.finditer(text) if unit_named(match[1])]
    for condition in conditions:
        text = text.replace(condition, "", 1)
    if is_basic(bracket):
        text, bracket = f"{text} {bracket}", ""
    qualifiers, text = _QUALIFIER.findall(text), _QUALIFIER.sub("", text).strip()
    if match := _COUNT_LAST.fullmatch(text):
        text = f"{match[2]} x {match[1]}"
    return Parts(text, qualifiers, conditions, bracket)


def _as_product(match: re.Match[str]) -> str:
    """`2 @ 2000 kW` counts engines, but `12 @ 85%` is a figure and its condition."""
    unit = match[2]
    is_amount = not unit or conversion(unit, "kW") or conversion(unit, "l")
    return f"{match[1]} x " if is_amount else match.group()
