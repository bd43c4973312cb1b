"""Dates, which are no numbers, but give a year where one is wanted."""

import re

_MONTH = r"(?:0?[1-9]|1[0-2])"
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?")
_YEAR_AND_MONTH = re.compile(rf"{_YEAR}[-/]{_MONTH}|{_MONTH}[-/]{_YEAR}")
_YEAR_IN_TEXT = re.compile(rf"(?<!\d){_YEAR}(?![\ds])")
_PACKED = re.compile(rf"({_YEAR})(?:0[1-9]|1[0-2])[0-3]\d")


def is_date(cell: str) -> bool:
    """Whether the cell is a day, a month and a year in figures, in any order."""
    return bool(_DATE.fullmatch(cell))


def is_month(cell: str) -> bool:
    """Whether the cell is a year and a month, such as 2019-01, which looks like a range."""
    return bool(_YEAR_AND_MONTH.fullmatch(cell))


def years_in(cell: str) -> list[int]:
    """The years that `Mar 1998`, `13.05.2008`, `20080513` or `1954 (1988)` name, in order."""
    if match := _PACKED.fullmatch(cell):
        return [int(match[1])]
    if re.fullmatch(r"\d{4}\.\d*", cell):
        return []
    return [int(year) for year in _YEAR_IN_TEXT.findall(cell)]
