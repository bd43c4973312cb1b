"""The rules by which a printed cell gives one number. See docs/reference/reading-files.md."""

import math
import re
from typing import NamedTuple

from ferryfit.ingest.dictionary import FIELDS, WORDS, Field
from ferryfit.ingest.mapping.by_words import adds_nothing, is_partial, words_of
from ferryfit.ingest.values import dates
from ferryfit.ingest.values.cell_parts import (
    BRACKET,
    CONDITION,
    LOWER_BOUND,
    MULTIPLE,
    UPPER_BOUND,
    Parts,
    split_cell,
    without_bracket,
)
from ferryfit.ingest.values.decimals import with_point
from ferryfit.ingest.values.typography import without_footnotes
from ferryfit.ingest.values.units import conversion, is_basic, unit_named, units_like

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?{_NUMBER}", re.I)
_WITH_UNIT = re.compile(r"(\d+\.?\d*) ([A-Za-z/]+[²³]?)")
_NOUNS = frozenset(words_of("pax passengers persons people seats crew cars vehicles gt grt dwt"))
_INCLUDED = re.compile(r"(?:of which|incl\.?|including) (\d+)\D*|(\d+) seat(?:ed|s)", re.I)
_ENGINE_MODEL = re.compile(r"(?:[A-Za-z]+ )*(?:\d+[A-Z]|[A-Z]+\d)[\w -]*")
_ROUGH = words_of(WORDS["rough"])
_MONTHS = {month[:end] for month in WORDS["months"].split() for end in range(3, 11)}
_BESIDE_A_YEAR = _ROUGH | words_of(WORDS["beside_a_year"]) | _MONTHS
_FEET_AND_INCHES = re.compile(
    rf"(\d+)\s*(?:'|ft\.?|feet)[\s,]*-?\s*({_NUMBER})\s*(?:\"|''|inches|inch|ins?\.?)?(?:\s*ft)?",
    re.I,
)
_DASHED_FEET = re.compile(r"(\d+)-(0?\d|1[01])")
_UNIT_AT_END = re.compile(r"(.*?[\d.+])\s*([^\d\s.+]\D*(?:(?<=[a-zA-Z^])(?<![xXeE])[23])?)")
_ALTERNATIVE = re.compile(r"(?<=\S)(?<!\d[eE])\s*(?:/|-|\bto\b|\bor\b)\s*(?=[\d.])")
_PRODUCT = re.compile(rf"(?:[DG]\s*)?(?:(\d+)\s*[x*]\s*)?({_NUMBER})\s*(\D*|[a-z]+[23])", re.I)
_FRACTION = re.compile(r"(?<![\d./])(?:(\d{1,9})[ -])?(\d\d?)/(\d{1,3})(?![\d./])")
_OF_ONE_UNIT = re.compile(r"\b(?:each|per|apiece)\b|\d\s*x|\bx\s*\d", re.I)
_INCH_FRACTIONS = (2, 4, 8, 16, 32, 64)
_ROUNDING = 0.03
_LONGEST_BUILD_YEARS = 3
_SQUARE_OR_CUBIC_FEET = re.compile(r"\d ft[23]$")

_ENGINE_SET = re.compile(r"([DG])?\s*(\d+)?(?:\s*x\s*(\d+\.?\d*)(?:\s*-\d+)?\s*([a-z]*))?", re.I)
_ENGINE_WORD = re.compile(r"(.*?)\s*\b(d(?=iesel)|g(?=as turbine))[a-z ]*(.*)", re.I)
# Stored plants must keep their reading, so this list is apart from the words of other cells.
_IDLE_IN_A_PLANT = re.compile(
    r"~|≈|^c\.|(?:@|\bat) ?\d+ ?rpm|(?<![a-z])(?:approx|approximately|about"
    r"|abt|circa|ca|max|up to)\b\.?",
    re.I,
)
_ENGINE_TYPES = {"D": "diesel", "G": "gas_turbine"}


class Reading(NamedTuple):
    """The number that a cell gives, in the unit of its field."""

    value: float
    chosen: bool = False
    """The cell gave a range, alternatives or a lower bound, and one end was taken."""


class CellError(ValueError):
    """A cell gives no number. The message names the value and says how to mend it."""


class DoubtfulCellError(CellError):
    """The cell can be read in two ways. A file that is stored already keeps `reading`."""

    def __init__(self, message: str, reading: Reading) -> None:
        super().__init__(message)
        self.reading = reading


class Plant(NamedTuple):
    """A ship's main engines. What the cell does not say is None or NaN."""

    engine: str | None = None
    engines: float = math.nan
    installed_power_kw: float = math.nan


def read_number(cell: str, field: Field) -> Reading:
    """The number in a cell.

    Parameters
    ----------
    cell
        The text, with decimal points and no thousands separators. It may end in a unit.
    field
        Gives the unit to convert to, and the end of a range to take.

    Returns
    -------
    The value in the field's unit, and whether it was chosen from several.

    Raises
    ------
    CellError
        If the cell gives no number, or could be read in two ways.
    """
    if field.dated and (year := _year(cell, field)):
        return year
    if _PLAIN.fullmatch(cell):
        reading = Reading(float(cell))
    elif (bare := _WITH_UNIT.fullmatch(cell)) and (factor := conversion(bare[2], field.unit)):
        # This only saves time: every cell under a header such as LOA (ft) is of this kind.
        reading = Reading(float(bare[1]) * factor)
    elif dates.is_date(cell):
        raise CellError(
            f'"{cell}" is a date, not a number. A spreadsheet may have converted it: '
            "format the cell as text and retype it."
        )
    else:
        try:
            reading = _annotated(cell, field)
        except CellError as error:
            error.args = (f'"{cell}" {error}',)
            raise
    if not math.isfinite(reading.value):
        raise CellError(f"{cell} is too large to be a number. Retype it.")
    if field.kind == "count" and reading.value % 1:
        raise CellError(f"{cell} is not a whole number. Give a count.")
    return reading


def unit_of(cell: str) -> str:
    """The text that stands where the cell's unit would, or "" if the number is bare."""
    text = split_cell(cell).quantity
    is_length = not _SQUARE_OR_CUBIC_FEET.search(text)
    if is_length and _FEET_AND_INCHES.fullmatch(_without_mixed_numbers(text)):
        return "ft"
    match = _UNIT_AT_END.fullmatch(text)
    return match[2] if match else ""


def has_unit(cell: str) -> bool:
    """Whether any text stands where the cell's unit would."""
    return bool(unit_of(cell))


def has_remark(cell: str) -> bool:
    """Whether the cell has a condition, or a bracket that is neither its unit nor a conversion."""
    parts = split_cell(without_footnotes(cell))
    first = re.split("[;,] ", parts.bracket)[0]
    return bool(parts.conditions or (first and not unit_named(unit_of(first))))


def with_unit(cell: str, unit: str) -> str:
    """The cell with its column's unit after the figure, unless it has one of its own."""
    if not unit or has_unit(cell):
        return cell
    if match := BRACKET.fullmatch(cell):
        return f"{with_unit(match[1], unit)} ({match[2]})"
    if conditions := split_cell(cell).conditions:
        before, condition, after = cell.rpartition(conditions[-1])
        return f"{before} {unit} {condition.strip()}{after}"
    return f"{cell} {unit}"


def read_plant(cell: str) -> Plant:
    """Engine type, count and total power from a cell such as `G 1 x 21000 + D 2 x 6000`.

    Of alternative plants the first counts, and of a range of powers the lower end. Text in any
    other notation gives an empty `Plant`.
    """
    text, unit = _plant_notation(cell)
    total = re.fullmatch(r"(\d+\.?\d*)(?:\s*-\s*[\d.]+)?", text)
    if total and (unit or len(total[1]) >= 3):
        return Plant(installed_power_kw=float(total[1]) * _to_kilowatts(unit))
    sets, _, stated_total = text.partition(" - ")
    plant = _engine_sets(sets, unit)
    if plant is None:
        return Plant()
    if not stated_total:
        return plant
    total = re.fullmatch(r"(\d+\.?\d*)(?:-\d+)?", stated_total)
    if total is None:
        return Plant()
    return plant._replace(installed_power_kw=float(total[1]) * _to_kilowatts(unit))


def _plant_notation(cell: str) -> tuple[str, str]:
    """The first plant in the cell, with D and G for the engine types, and the unit at its end."""
    # No engine is rated to a thousandth of a kilowatt, so there 7,200 and 7.200 are thousands.
    if "mw" in cell.lower():
        text = with_point(cell.replace(",", "."), ".")
    else:
        text = with_point(cell, ",", whole=True)
    text, bracket = without_bracket(text)
    text = _IDLE_IN_A_PLANT.sub("", f"{text} {bracket}" if is_basic(bracket) else text).strip()
    text = "+".join(_ENGINE_WORD.sub(r"\2 \1\3", part).strip() for part in text.split("+"))
    unit = ""
    if match := _UNIT_AT_END.fullmatch(text):
        text, unit = match.groups()
    return text.partition("/")[0].strip(), unit


def _engine_sets(text: str, unit: str) -> Plant | None:
    """The sum of sets such as `D 2 x 6000`; None if one of them cannot be read."""
    parts = [_ENGINE_SET.fullmatch(part.strip()) for part in text.split("+")]
    found = [part for part in parts if part and part.group()]
    if len(found) < len(parts) or math.isnan(_to_kilowatts(unit)):
        return None
    types = {_ENGINE_TYPES[part[1].upper()] for part in found if part[1]}
    counts = [float(part[2] or "nan") for part in found]
    powers = [float(part[3] or "nan") * _to_kilowatts(part[4] or unit) for part in found]
    return Plant(
        "combined" if len(types) > 1 else next(iter(types), None),
        sum(counts) if FIELDS["engines"].allows(sum(counts)) else math.nan,
        sum(count * each for count, each in zip(counts, powers, strict=True)),
    )


def _to_kilowatts(unit: str) -> float:
    return (conversion(unit, "kW") or math.nan) if unit else 1.0


def _year(cell: str, field: Field) -> Reading | None:
    """The year that a date names, or of several the first. None for none, or for a plain range."""
    years = dates.years_in(cell)
    is_range = bool(re.fullmatch(r"\d{4}\s*(?:-|/|to)\s*\d{4}", cell))
    if is_range and years and max(years) - min(years) > _LONGEST_BUILD_YEARS:
        doubt = f'"{cell}" may be the years of building and of rebuilding. Give only the first.'
        raise DoubtfulCellError(doubt, _quantity(cell, field))
    if not years or is_range:
        return None
    reading = Reading(float(years[0]), chosen=len(set(years)) > 1)
    if min(years) < years[0]:
        doubt = f'"{cell}" names an earlier year after {years[0]}. Give only the one that is meant.'
        raise DoubtfulCellError(doubt, reading)
    # In "1998 (rebuilt 2012)" the words belong to the later year.
    beside = cell.partition(str(years[0]))[0] if reading.chosen else cell
    if not adds_nothing(re.sub(r"\d", " ", beside), field, _BESIDE_A_YEAR):
        doubt = f'"{cell}" has words that may change what the year means. Give the year alone.'
        raise DoubtfulCellError(doubt, reading)
    return reading


def _annotated(cell: str, field: Field) -> Reading:
    """The figure of a cell that has more in it. Every other part must be understood."""
    parts = split_cell(cell)
    value, chosen = _quantity(parts.quantity, field)
    reading = Reading(value, chosen or bool(LOWER_BOUND.search(cell)))
    for word in parts.qualifiers:
        if not _keeps_meaning(word, field):
            raise _doubt_of(word, field, reading)
    for condition in parts.conditions:
        if not _is_condition(condition, field):
            raise _doubt_of(condition.strip(), field, reading)
    if not MULTIPLE.search(parts.quantity):
        reading = _with_bracket(reading, parts, field)
    elif "total" in [word.lower() for word in (*parts.qualifiers, parts.bracket)]:
        message = 'is a product, but also says "total". Give only the product, or only the total.'
        raise DoubtfulCellError(message, reading)
    for remark in map(str.strip, re.split("[;,]", parts.bracket)):
        if not _is_understood(remark, parts.quantity, value, field):
            raise _doubt_of(remark, field, reading)
    return reading


def _with_bracket(reading: Reading, parts: Parts, field: Field) -> Reading:
    """Refuse a bracket that contradicts the figure, or makes it less than the whole."""
    bracket, unit = parts.bracket, unit_of(parts.quantity)
    if MULTIPLE.search(bracket) and _agrees(bracket, reading.value, unit, field):
        return reading
    if _OF_ONE_UNIT.search(bracket):
        raise CellError("may be one of several. Give the total, or a product such as 4 x 1560.")
    if field.summed and is_partial(bracket) and not any(map(str.isdigit, bracket)):
        raise CellError("is not the total. Give the total, or a sum such as 120 + 230.")
    for part in re.split("[;,]", bracket):
        other = _in_another_unit(part, unit, field)
        if other is None:
            reading = Reading(reading.value, reading.chosen or any(map(str.isdigit, part)))
        elif not _agrees(part, reading.value, unit, field):
            both = f"{field.quantity(reading.value)} and {field.quantity(other)}"
            raise DoubtfulCellError(f"gives both {both}. Keep the one that is right.", reading)
    return reading


def _keeps_meaning(words: str, field: Field) -> bool:
    """Whether words leave a figure the field's value: `max` does for a beam, but not a speed."""
    if LOWER_BOUND.fullmatch(words):
        return True
    allowed = _ROUGH | _NOUNS if field.is_own else _ROUGH
    has_sum = "+" in words or any(map(str.isdigit, words))
    return not has_sum and adds_nothing(UPPER_BOUND.sub("max", words), field, allowed)


def _is_condition(text: str, field: Field) -> bool:
    """Whether `at 30 kn` states another quantity than the field's, under which the figure holds."""
    match = CONDITION.fullmatch(text)
    return bool(match and unit_named(match[1]) and not conversion(match[1], field.given_in))


def _is_understood(remark: str, quantity: str, value: float, field: Field) -> bool:
    """Whether a remark in brackets leaves the figure before it as the field's value."""
    if _keeps_meaning(remark, field) or _is_condition(remark, field):
        return True
    if included := _INCLUDED.fullmatch(remark):
        if "crew" in words_of(remark) and field.name != "crew":
            return False
        return field.kind == "count" and int(included[1] or included[2]) <= value
    if not all(_keeps_meaning(word, field) for word in split_cell(remark).qualifiers):
        return False
    unit = unit_of(quantity)
    if product := _PRODUCT.fullmatch(quantity) if MULTIPLE.search(quantity) else None:
        # After a product, a bracket may name the engine or convert the power of one.
        each = value / (int(product[1] or 1) or 1)
        if _agrees(remark, each, unit, field) or _ENGINE_MODEL.fullmatch(remark):
            return True
    return _agrees(remark, value, unit, field)


def _agrees(remark: str, value: float, unit: str, field: Field) -> bool:
    """Whether a remark gives the same value again, in another unit or as a product."""
    text = split_cell(remark).quantity
    is_converted = _in_another_unit(text, unit, field) is not None
    try:
        other = _quantity(with_unit(text, unit), field).value
    except CellError:
        return False
    return math.isclose(
        other, value, rel_tol=_ROUNDING + _last_digit(text) if is_converted else 1e-3
    )


def _doubt_of(words: str, field: Field, reading: Reading) -> DoubtfulCellError:
    if words_of(words) and words_of(words) <= _NOUNS:
        return DoubtfulCellError(f"counts {words}. Give only {field.name} here.", reading)
    meant = field.meaning[:1].lower() + field.meaning[1:] or "value"
    doubt = f'says "{words}", which may change what the figure means.'
    return DoubtfulCellError(f"{doubt} Give the {meant} as one number.", reading)


def _in_another_unit(text: str, unit: str, field: Field) -> float | None:
    if not has_unit(text) or unit_named(unit_of(text)) == unit_named(unit or field.unit):
        return None
    try:
        return _quantity(split_cell(text).quantity, field).value
    except CellError:
        return None


def _last_digit(text: str) -> float:
    """Half a unit of the last digit, as a share of the figure: 5 ft may be anything from 4.5."""
    figure = re.search(r"[1-9][\d.]*", text)
    return 0.5 / float(figure.group().replace(".", "")) if figure else 0.0


def _quantity(text: str, field: Field) -> Reading:
    if field.kind != "count":
        text = _without_mixed_numbers(text)
    # "100 ft2" is an area, not a hundred feet and two inches.
    if conversion("ft", field.unit) and (match := _FEET_AND_INCHES.fullmatch(text)):
        return Reading((int(match[1]) + float(match[2]) / 12) * _factor("ft", field))
    unit = ""
    if match := _UNIT_AT_END.fullmatch(text):
        text, unit = match.groups()
    alternatives = _ALTERNATIVE.split(text.removesuffix("+").strip())
    values = [_total(alternative, unit, field) for alternative in alternatives]
    value = min(values) if field.choose == "low" else max(values)
    reading = Reading(value, chosen=len(values) > 1 or text.endswith("+"))
    return _range_or_other_reading(text, unit, field, reading) if len(values) == 2 else reading


def _range_or_other_reading(text: str, unit: str, field: Field, as_range: Reading) -> Reading:
    """Two numbers with a dash or a stroke may also be a month, a fraction, or feet and inches."""

    def doubt(other: str, cure: str) -> DoubtfulCellError:
        return DoubtfulCellError(f"could be a range, or {other}. {cure}", as_range)

    if dates.is_month(text):
        raise doubt("a month", "Give one number, such as a year with decimals.")
    in_feet = conversion(unit, "ft") == 1
    if in_feet and (match := _DASHED_FEET.fullmatch(text)):
        feet, inches = map(int, match.groups())
        if feet < inches:
            raise doubt("feet and inches", f"Write {feet}' {inches}\" or {feet} to {inches}.")
        return Reading((feet + inches / 12) * _factor(unit, field))
    if field.kind != "count" and (match := _FRACTION.fullmatch(text)):
        above, below = int(match[2]), int(match[3])
        value = above / max(below, 1) * _factor(unit, field)
        if _is_fraction(above, below) and field.allows(value):
            imperial = in_feet or conversion(unit, "in") == 1
            either = below - above == 1 and below > 16 if field.is_own else not imperial
            if either and field.allows(as_range.value):
                raise doubt("a fraction", f"Write {above / below:.4g} or {above} to {below}.")
            return Reading(value)
    if match := re.fullmatch(r"(\d+\.?\d*)-(\d+\.?\d*)", text):
        first, second = map(float, match.groups())
        if second < first / 3:
            raise doubt("one value in two parts", "Give one number, or both ends in full.")
    return as_range


def _is_fraction(above: int, below: int) -> bool:
    usual = above == 1 or below <= 10 or below in _INCH_FRACTIONS
    return usual and 0 < above < below and math.gcd(above, below) == 1


def _without_mixed_numbers(text: str) -> str:
    def decimal(match: re.Match[str]) -> str:
        above, below = int(match[2]), int(match[3])
        if not match[1] or not _is_fraction(above, below):
            return match.group()
        return f"{int(match[1]) + above / below:.12g}"

    return _FRACTION.sub(decimal, text) if "/" in text else text


def _total(text: str, unit: str, field: Field) -> float:
    if _PLAIN.fullmatch(text):
        return float(text) * _factor(unit, field)
    parts = [_PRODUCT.fullmatch(part.strip()) for part in text.split("+")]
    products = [part for part in parts if part]
    is_sum = len(parts) > 1 or any(part[1] or part.start(2) for part in products)
    if len(products) < len(parts) or (is_sum and not field.summed):
        raise CellError("is not a number. Give one number, or leave the cell empty.")
    return sum(float(p[1] or 1) * float(p[2]) * _factor(p[3] or unit, field) for p in products)


def _factor(unit: str, field: Field) -> float:
    if not unit:
        return 1.0
    if field.is_ratio and conversion(unit, "%"):
        return 0.01
    factor = conversion(unit, field.unit)
    if factor is None:
        cure = f", bare or in one of {units_like(field.unit)}" if field.unit else " alone"
        raise CellError(f'is not a number that this column takes ("{unit}"). Give a number{cure}.')
    return factor
