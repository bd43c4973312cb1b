"""The rules by which a printed cell gives one number. docs/adding-vessels.md lists them."""

import math
import re
from typing import NamedTuple

from ferryfit.ingest.dictionary import FIELDS, Field
from ferryfit.ingest.units import conversion, units_like

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?{_NUMBER}", re.I)
_QUALIFIER = re.compile(
    r"~|≈|(?<![a-z])(?:mld|moulded|molded|oa|approx|about|abt|ca|max|pax|passengers|cars)\b\.?",
    re.I,
)
_FEET_AND_INCHES = re.compile(
    rf"(\d+)\s*(?:'|ft|feet)\s*-?\s*({_NUMBER})\s*(?:\"|''|inches|in)?(?:\s*ft)?", re.I
)
_UNIT_AT_END = re.compile(r"(.*?[\d.+])\s*([^\d\s.+]\D*(?:(?<=[a-zA-Z^])(?<![xXeE])[23])?)")
_ALTERNATIVE = re.compile(r"(?<=\S)(?<!\d[eE])\s*(?:/|-|\bto\b)\s*(?=[\d.])")
_PRODUCT = re.compile(rf"(?:[DG]\s*)?(?:(\d+)\s*[x*]\s*)?({_NUMBER})\s*(\D*)", re.I)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?")
_ENGINE_SET = re.compile(r"([DG])?\s*(\d+)?(?:\s*x\s*(\d+\.?\d*)(?:-\d+)?)?", re.I)
_ENGINE_TYPES = {"D": "diesel", "G": "gas_turbine"}


class CellError(ValueError):
    """The message names the value and the cure."""


class Reading(NamedTuple):
    value: float
    chosen: bool = False
    """The cell gave a range, alternatives or a lower bound, and one end was taken."""


class Plant(NamedTuple):
    engine: str | None = None
    engines: float = math.nan
    installed_power_kw: float = math.nan


def read_number(cell: str, field: Field) -> Reading:
    """The cell's value in the field's unit. The cell has decimal points already."""
    if _PLAIN.fullmatch(cell):
        reading = Reading(float(cell))
    elif _DATE.fullmatch(cell):
        raise CellError(
            f'"{cell}" is a date, not a number. A spreadsheet may have converted it: '
            "format the cell as text and retype it."
        )
    else:
        try:
            reading = _decorated(_QUALIFIER.sub("", cell).strip(), field)
        except CellError as error:
            raise CellError(f'"{cell}" {error}') from None
    if not math.isfinite(reading.value):
        raise CellError(f"{cell} is too large to be a number. Retype it.")
    if field.kind == "count" and reading.value % 1:
        raise CellError(f"{cell} is not a whole number. Give a count.")
    return reading


def has_unit(cell: str) -> bool:
    text = _QUALIFIER.sub("", cell).strip()
    return bool(_FEET_AND_INCHES.fullmatch(text) or _UNIT_AT_END.fullmatch(text))


def read_plant(cell: str) -> Plant:
    """Engine type, count and power from the thesis's notation. Other text gives nothing.

    Of alternative plants the first counts, and of a range of powers the lower end.
    """
    text, factor = cell.replace("×", "x"), 1.0
    if match := _UNIT_AT_END.fullmatch(text):
        text, factor = match[1], conversion(match[2], "kW") or math.nan
    text = text.partition("/")[0].strip()
    if match := re.fullmatch(r"(\d{3,})(?:\s*-\s*\d+)?", text):
        return Plant(installed_power_kw=float(match[1]) * factor)
    sets, _, stated_total = text.partition(" - ")
    total = re.fullmatch(r"(\d+)(?:-\d+)?", stated_total)
    parts = [_ENGINE_SET.fullmatch(part.strip()) for part in sets.split("+")]
    found = [part for part in parts if part and part.group()]
    if len(found) < len(parts) or math.isnan(factor) or (stated_total and not total):
        return Plant()
    types = {_ENGINE_TYPES[part[1].upper()] for part in found if part[1]}
    counts = [float(part[2] or "nan") for part in found]
    power = sum(n * float(part[3] or "nan") for n, part in zip(counts, found, strict=True))
    low, high = FIELDS["engines"].range or (0, 0)
    return Plant(
        "combined" if len(types) > 1 else next(iter(types), None),
        sum(counts) if low <= sum(counts) <= high else math.nan,
        (float(total[1]) if total else power) * factor,
    )


def _decorated(text: str, field: Field) -> Reading:
    # "100 ft2" is an area, not a hundred feet and two inches.
    if field.unit == "m" and (match := _FEET_AND_INCHES.fullmatch(text)):
        return Reading((int(match[1]) + float(match[2]) / 12) * _factor("ft", field))
    unit = ""
    if match := _UNIT_AT_END.fullmatch(text):
        text, unit = match.groups()
    alternatives = _ALTERNATIVE.split(text.removesuffix("+").strip())
    values = [_total(alternative, unit, field) for alternative in alternatives]
    value = min(values) if field.choose == "low" else max(values)
    return Reading(value, chosen=len(values) > 1 or text.endswith("+"))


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
    factor = conversion(unit, field.unit) if unit else 1.0
    if factor is None:
        cure = f", bare or in one of {units_like(field.unit)}" if field.unit else " alone"
        raise CellError(f'is not a number that this column takes ("{unit}"). Give a number{cure}.')
    return factor
