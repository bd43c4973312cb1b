"""The currency and the word for millions that may stand beside a price."""

import re
from typing import NamedTuple

_SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "$": ""}
_MILLIONS = r"millions?|mill?\.?|mio\.?|mn|mm|m"
_CURRENCY = "|".join(map(re.escape, _SIGNS)) + "|(?-i:[A-Z]{3})"
_MONEY = re.compile(
    rf"(?:({_MILLIONS})\s*(?:of )?)?({_CURRENCY})?\s*({_MILLIONS})?\s*({_CURRENCY})?", re.I
)
_PRICE = re.compile(r"(\D*?)\s*(\d(?:[\d.,' -]*\d)?)\s*(\D*)")


class Money(NamedTuple):
    """What the words beside a price say."""

    currency: str
    """Empty if none is named. A dollar sign alone names none: it is used for a dozen."""
    in_millions: bool


def read_money(text: str) -> Money | None:
    """What `M€`, `USD million` or `A$` says; None for any other text."""
    match = _MONEY.fullmatch(text.strip())
    if match is None:
        return None
    currency = (match[2] or match[4] or "").upper()
    return Money(_SIGNS.get(currency, currency), bool(match[1] or match[3]))


def split_price(cell: str) -> tuple[str, str]:
    """`€12.5m` as its figure and its currency. Any other cell comes back as it is."""
    match = _PRICE.fullmatch(cell)
    money = read_money(f"{match[1]} {match[3]}") if match else None
    return (match[2], money.currency) if match and money else (cell, "")
