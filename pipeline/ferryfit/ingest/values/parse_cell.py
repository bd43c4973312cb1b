"""The rules by which a printed cell gives one number. docs/reading-files.md lists them."""

import math
import re
from typing import NamedTuple

from ferryfit.ingest.dictionary import FIELDS, Field
from ferryfit.ingest.mapping.by_words import adds_nothing, is_partial
from ferryfit.ingest.values import dates
from ferryfit.ingest.values.decimals import with_point
from ferryfit.ingest.values.typography import without_footnotes
from ferryfit.ingest.values.units import conversion, unit_named, units_like

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?{_NUMBER}", re.I)
_NOUN = re.compile(
    r"(?<![a-z])(?:pax|passengers|persons|people|seats|crew|cars|vehicles|gr?t|dwt)\b", re.I
)
_QUALIFIER = re.compile(
    r"~|≈|^c\.|(?<![a-z])(?:mld|moulded|molded|oa|approx|approximately|about|abt|circa|ca|max"
    rf"|up to)\b\.?|{_NOUN.pattern}\.?|(?:@|\bat) ?\d+ ?rpm",
    re.I,
)
_EACH = re.compile(r"\(?\beach\b\)?", re.I)
_MULTIPLE = re.compile(r"\d\s*[x*]\s*\d", re.I)
_FEET_AND_INCHES = re.compile(
    rf"(\d+)\s*(?:'|ft\.?|feet)[\s,]*-?\s*({_NUMBER})\s*(?:\"|''|inches|inch|ins?\.?)?(?:\s*ft)?",
    re.I,
)
_DASHED_FEET = re.compile(r"(\d+)-(0?\d|1[01])")
_UNIT_AT_END = re.compile(r"(.*?[\d.+])\s*([^\d\s.+]\D*(?:(?<=[a-zA-Z^])(?<![xXeE])[23])?)")
_ALTERNATIVE = re.compile(r"(?<=\S)(?<!\d[eE])\s*(?:/|-|\bto\b|\bor\b)\s*(?=[\d.])")
_PRODUCT = re.compile(rf"(?:[DG]\s*)?(?:(\d+)\s*[x*]\s*)?({_NUMBER})\s*(\D*|[a-z]+[23])", re.I)
_FRACTION = re.compile(r"(?<![\d./])(?:(\d{1,9})[ -])?(\d\d?)/(\d{1,3})(?![\d./])")
_BRACKET = re.compile(r"(.*?\d[^()\[\]]*?)\s*[(\[]([^()\[\]]*)[)\]]")
_OF_ONE_UNIT = re.compile(r"\b(?:each|per|apiece)\b|\d\s*x|\bx\s*\d", re.I)
_INCH_FRACTIONS = (2, 4, 8, 16, 32, 64)
_ROUNDING = 0.03

_ENGINE_SET = re.compile(r"([DG])?\s*(\d+)?(?:\s*x\s*(\d+\.?\d*)(?:\s*-\d+)?\s*([a-z]*))?", re.I)
_ENGINE_WORD = re.compile(r"(.*?)\s*\b(d(?=iesel)|g(?=as turbine))[a-z ]*(.*)", re.I)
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
    if field.dated and (year := _year(cell)):
        return year
    if _PLAIN.fullmatch(cell):
        reading = Reading(float(cell))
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
    text, _ = _split_bracket(cell)
    if _FEET_AND_INCHES.fullmatch(_without_mixed_numbers(text)):
        return "ft"
    match = _UNIT_AT_END.fullmatch(text)
    return match[2] if match else ""


def has_unit(cell: str) -> bool:
    """Whether any text stands where the cell's unit would."""
    return bool(unit_of(cell))


def has_remark(cell: str) -> bool:
    """Whether the cell ends in a bracket that is neither its unit nor a conversion."""
    bracket = _split_bracket(without_footnotes(cell))[1]
    return bool(bracket) and not unit_named(unit_of(re.split("[;,] ", bracket)[0]))


def with_unit(cell: str, unit: str) -> str:
    """The cell with its column's unit, unless it has one of its own."""
    if not unit or has_unit(cell):
        return cell
    if match := _BRACKET.fullmatch(cell):
        return f"{match[1]} {unit} ({match[2]})"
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
    text, _ = _split_bracket(text)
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


def _year(cell: str) -> Reading | None:
    """The first year that the cell names; None if it names none, or is a plain range of years."""
    years = dates.years_in(cell)
    if not years or re.fullmatch(r"\d{4}\s*(?:-|/|to)\s*\d{4}", cell):
        return None
    return Reading(float(years[0]), chosen=len(set(years)) > 1)


def _split_bracket(cell: str) -> tuple[str, str]:
    """The quantity, without words such as `approx.`, and the bracket after it."""
    text, bracket = _EACH.sub("", cell).strip() if _MULTIPLE.search(cell) else cell, ""
    if match := _BRACKET.fullmatch(text):
        text, bracket = match.groups()
    if bracket.lower() in ("long", "short"):
        text, bracket = re.sub(r"\s*(?:tons?|t)$", "", text), f"{bracket} tons"
    if unit_named(bracket):
        text, bracket = f"{text} {bracket}", ""
    return _QUALIFIER.sub("", text).strip(), bracket


def _annotated(cell: str, field: Field) -> Reading:
    """A bracket repeats the quantity in other units, or else names another value or a condition."""
    text, bracket = _split_bracket(cell)
    reading = _quantity(text, field)
    for noun in _NOUN.findall(cell.removesuffix(f"({bracket})")):
        if not field.is_own and not adds_nothing(noun, field):
            raise DoubtfulCellError(f"counts {noun}. Give only {field.name} here.", reading)
    if _MULTIPLE.search(text):
        # The bracket may convert one engine's power, or the total.
        return reading
    if _OF_ONE_UNIT.search(bracket):
        raise CellError("may be one of several. Give the total, or a product such as 4 x 1560.")
    if field.summed and is_partial(bracket) and not any(map(str.isdigit, bracket)):
        raise CellError("is not the total. Give the total, or a sum such as 120 + 230.")
    for part in re.split("[;,]", bracket):
        other = _in_another_unit(part, unit_of(text), field)
        if other is None:
            reading = Reading(reading.value, reading.chosen or any(map(str.isdigit, part)))
        elif not math.isclose(other, reading.value, rel_tol=_ROUNDING + _last_digit(part)):
            raise CellError(
                f"gives both {field.quantity(reading.value)} and {field.quantity(other)}. "
                "Keep the one that is right."
            )
    return reading


def _in_another_unit(text: str, unit: str, field: Field) -> float | None:
    if not has_unit(text) or unit_named(unit_of(text)) == unit_named(unit or field.unit):
        return None
    try:
        return _quantity(_split_bracket(text)[0], field).value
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
