"""Decimal commas and thousands separators: which a file uses, and its numbers without them."""

import math
import re
from collections.abc import Iterable

from ferryfit.ingest.values.typography import plain_type

_NUMBER = re.compile(r"\d+(?:[.,]\d+)+")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(?:[ ']\d{3})+(?!\d)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_COMMA = re.compile(r"[0-9]+,(?![0-9]{3}$)[0-9]+")
_WESTERN_OR_INDIAN = r"[1-9]\d{0,2}(?:%(group)s\d{2,3})*%(group)s\d{3}(?:%(mark)s\d+)?"
_GROUPED = {
    ".": re.compile(_WESTERN_OR_INDIAN % {"group": ",", "mark": r"\."}),
    ",": re.compile(_WESTERN_OR_INDIAN % {"group": r"\.", "mark": ","}),
}
_LEADING = re.compile(r"\s*-?\d+(?:[.,' \u202f\xa0]\d+)*")
_FIGURE = re.compile(r"-?\d+\.?\d*")
DIVIDED_BY = "÷"
"""Begins the text of a `Shown` cell whose format only divides it, as `0.0,,` does by a million."""

_OTHER = {".": ",", ",": "."}


class Stored(str):
    """A number that a workbook holds as a number, so that no convention of writing applies."""

    __slots__ = ()


class Shown(Stored):
    """A stored number, a space, and the text that its number format shows beside it."""

    __slots__ = ()


class AmbiguousNumberError(ValueError):
    """A number such as 1,250, in a table that does not show which mark is the decimal one."""

    def __init__(self, number: str) -> None:
        super().__init__(
            f"{number} is ambiguous: it could be {re.sub('[.,]', '', number)} or "
            f"{float(number.replace(',', '.')):g}, and the other numbers do not show which. "
            "Give --decimal point or --decimal comma, or retype the number."
        )


def marks_used(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove. Prose proves nothing."""
    typed = "\n".join(c for c in set(cells) if type(c) is str and not c[:1].isalpha())
    marks, has_both = set(), "," in typed and "." in typed
    for number in _NUMBER.finditer(typed):
        if mark := _own_mark(number.group()):
            marks.add(mark)
            if not has_both or len(marks) == 2:
                break
    return marks


def either_way(cell: str) -> list[str]:
    """The cell's numbers that are like 1,250 or 1.250, and so do not show their decimal mark."""
    return [number for number in _NUMBER.findall(cell) if _EITHER_WAY.fullmatch(number)]


def with_point(cell: str, mark: str | None, whole: bool = False) -> str:
    """The cell with decimal points and no thousands separators.

    `mark` decides numbers such as 1,250, which read either way unless they must be `whole`.
    """

    def rewrite(match: re.Match[str]) -> str:
        number = match.group()
        decimal = _own_mark(number)
        if _EITHER_WAY.fullmatch(number):
            decimal = _OTHER[number[-4]] if whole and not number.endswith(".000") else mark
            if decimal is None:
                raise AmbiguousNumberError(number)
        if decimal is None:
            return number
        return number.replace(_OTHER[decimal], "").replace(",", ".")

    if _DECIMAL_COMMA.fullmatch(cell):
        return cell.replace(",", ".")
    plain = _SPACED_THOUSANDS.sub(lambda match: re.sub("[ ']", "", match.group()), plain_type(cell))
    return _NUMBER.sub(rewrite, plain)


def _own_mark(number: str) -> str | None:
    """The decimal mark, where the number alone shows it."""
    if _EITHER_WAY.fullmatch(number):
        return None
    separators = re.findall("[.,]", number)
    if len(separators) == 1:
        return separators[0]
    return next((mark for mark, form in _GROUPED.items() if form.fullmatch(number)), None)


def rough_figure(cell: str) -> float:
    """The number that a cell begins with, or NaN, for judging a row before its marks are known."""
    try:
        value = float(cell)
    except ValueError:
        match = _LEADING.match(cell)
        if match is None:
            return math.nan
        value = float(_FIGURE.findall(with_point(match.group(), "."))[0])
    return value if abs(value) < 1e100 else math.nan
