"""What a workbook's number format shows beside a number: a unit, a currency or a percent sign."""

import re
from typing import NamedTuple

from ferryfit.ingest.values.decimals import DIVIDED_BY, Shown, Stored
from ferryfit.ingest.values.units import unit_named

BUILT_IN = {9: "0%", 10: "0.00%"}

_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|((?i:General)|[Ee][-+]|.)'
)
_DIGIT_PLACES = {*"0#?.,/@", "general", "e+", "e-"}


class Wording(NamedTuple):
    """The text that a number format shows beside a number."""

    text: str
    scale: float = 1.0
    """The figure that is shown, over the one that is stored."""


def wording(code: str) -> Wording | None:
    """What an Excel format code adds to a number. None if it adds nothing, or shows a date."""
    text, places, scale = "", "", 1.0
    for quoted, escaped, currency, bare in _PART.findall(code):
        if bare == ";":
            break
        if bare.lower() in _DIGIT_PLACES:
            places += bare.lower()
            text += " "
            continue
        if bare.lower() in set("ymdhs"):
            return None
        scale *= 100 if bare == "%" else 1
        text += quoted + escaped + currency + bare
    if not re.search("[0#?@]|general", places):
        # With no place for digits this is the name of a format, such as General in Japanese.
        return None
    # Each comma after the last digit divides by a thousand.
    return worded(text, scale / 1000 ** (len(places) - len(places.rstrip(","))))


def worded(text: str, scale: float = 1.0) -> Wording | None:
    """A format's literal text as a `Wording`, or None if it is only spacing and punctuation."""
    text = " ".join(text.split()).strip("()-+~ ")
    if not any(c.isalpha() or c in "%$€£'\"°" for c in text):
        return Wording(f"{DIVIDED_BY}{1 / scale:.0f}") if 0 < scale < 1 else None
    is_unit = unit_named(text) or text.endswith(("m", "M"))
    return Wording(text, scale if is_unit else 1.0)


def shown(cell: str, words: Wording | None) -> str:
    """A numeric cell as the user sees it in the spreadsheet, but not rounded."""
    if words is None or type(cell) is not Stored:
        return cell
    number = cell if words.scale == 1 else f"{float(cell) * words.scale:.15g}"
    return Shown(f"{number} {words.text}")
