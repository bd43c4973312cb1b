"""Undo what a spreadsheet does to the ledger's cells when it opens and saves the file.

It reads (30.000) as -30 and 02001 as 2001. Where the comma is the decimal mark it writes 1,55,
reads 5.675 as 5675, and may take 6.50 for June 1950.
"""

import math
import re

from ferryfit.ingest.dictionary import Field

# How each month's name begins in the languages of western Europe.
_MONTH_NAMES = """jan|gen|ene f[eé][bv] m[aä]r|mrz|mrt a[pvb]r ma[yijg]|mei jun|juin|giu
jul|juil|lug aug|ao|ago se[pt] o[ckt]t nov d[eéi][czs]"""
_MONTH_AND_YEAR = re.compile(r"([^\W\d]{3,5})\.?[ -](\d\d)")
_DAY_AND_MONTH = re.compile(r"(\d\d?)\.?[ -]([^\W\d]{3,5})\.?")
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(?:e[-+]?\d+)?", re.I)
_THREE_PLACES = re.compile(r"-?\d+\.\d{3}")


def plain_key(key: str) -> str:
    """The key without what a spreadsheet would change in it."""
    number = _number(restored(key))
    return key if number is None else f"{number:.10g}"


def restored(cell: str) -> str:
    """A number with a decimal point, where the cell has a comma or a date in its place."""
    if re.fullmatch(r"[-+]?\d*,\d+(?:e[-+]?\d+)?", cell, re.I):
        return cell.replace(",", ".")
    if (match := _MONTH_AND_YEAR.fullmatch(cell)) and (month := _month(match[1])):
        return f"{month}.{match[2]}"
    # 3 January may have been 3.1 or 3.01, so only the months with two digits can be told.
    if (match := _DAY_AND_MONTH.fullmatch(cell)) and (month := _month(match[2])) >= 10:
        return f"{int(match[1])}.{month}"
    return cell


def is_resaved(cell: str, printed: str) -> bool:
    """Whether a spreadsheet would make `cell` of `printed`, keeping its decimal point."""
    if (match := _DAY_AND_MONTH.fullmatch(cell)) and (month := _month(match[2])):
        day = int(match[1])
        return _number(printed) in (float(f"{day}.{month}"), float(f"{day}.{month:02d}"))
    number = _number(restored(cell))
    return number is not None and number == _number(printed)


def lost_its_point(cell: str, printed: str) -> bool:
    """Whether `cell` is `printed` with its point taken for a mark of thousands."""
    signed = _signed(printed)
    return bool(_THREE_PLACES.fullmatch(signed)) and _number(cell) == int(signed.replace(".", ""))


def with_lost_point(value: str, printed: str, field: Field) -> str:
    """In a ledger that has lost its points, a whole number may be a thousand times too large."""
    if field.kind != "number" or not re.fullmatch(r"-?\d{1,15}", value):
        return value
    whole, before = int(value), _number(printed)
    if not whole or not field.allows(whole / 1000):
        return value
    if field.allows(whole) and (not before or abs(whole / before) < math.sqrt(1000)):
        return value
    return f"{whole / 1000:.3f}"


def _signed(text: str) -> str:
    """Accountants' brackets as a minus sign."""
    return f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text


def _number(text: str) -> float | None:
    return float(_signed(text)) if _NUMBER.fullmatch(_signed(text)) else None


def _month(name: str) -> int:
    """From 1, or 0 for no month."""
    names = enumerate(_MONTH_NAMES.split(), 1)
    return next((number for number, start in names if re.match(start, name, re.I)), 0)
