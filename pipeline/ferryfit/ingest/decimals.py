"""Decimal commas and thousands separators: which a file uses, and its numbers without them."""

import re
import unicodedata
from collections.abc import Iterable

_NUMBER = re.compile(r"\d+(?:[.,]\d+)+")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(?:[ ']\d{3})+(?!\d)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WESTERN_OR_INDIAN = r"[1-9]\d{0,2}(?:%(group)s\d{2,3})*%(group)s\d{3}(?:%(mark)s\d+)?"
_GROUPED = {
    ".": re.compile(_WESTERN_OR_INDIAN % {"group": ",", "mark": r"\."}),
    ",": re.compile(_WESTERN_OR_INDIAN % {"group": r"\.", "mark": ","}),
}
_OTHER = {".": ",", ",": "."}
_TYPOGRAPHY = str.maketrans("−–—’‘′”“″×", "---'''\"\"\"x")


class Stored(str):
    """A number that a workbook holds as a number, so that no convention of writing applies."""

    __slots__ = ()


class AmbiguousNumberError(ValueError):
    def __init__(self, number: str) -> None:
        super().__init__(
            f"{number} is ambiguous: it could be {re.sub('[.,]', '', number)} or "
            f"{float(number.replace(',', '.')):g}, and nothing else in the file tells. "
            "Give --decimal point or --decimal comma, or retype the number."
        )


def marks_used(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove. Prose proves nothing."""
    typed = "\n".join(c for c in set(cells) if type(c) is not Stored and not c[:1].isalpha())
    marks = set()
    for number in set(_NUMBER.findall(typed)):
        if mark := _own_mark(number):
            marks.add(mark)
            if "," not in typed:
                break
    return marks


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

    plain = unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY))
    plain = _SPACED_THOUSANDS.sub(lambda match: re.sub("[ ']", "", match.group()), plain)
    return _NUMBER.sub(rewrite, plain)


def _own_mark(number: str) -> str | None:
    """The decimal mark, where the number alone shows it."""
    if _EITHER_WAY.fullmatch(number):
        return None
    separators = re.findall("[.,]", number)
    if len(separators) == 1:
        return separators[0]
    return next((mark for mark, form in _GROUPED.items() if form.fullmatch(number)), None)
