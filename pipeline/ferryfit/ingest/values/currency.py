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
# Below the first a price is in millions, and from the second it is written out in full. No ship has
# cost the third, in millions of any currency that is still in use.
_SURELY_MILLIONS, _SURELY_IN_FULL, _NEVER_MILLIONS = 1e4, 1e5, 1e6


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


def names_millions(text: str) -> bool:
    """Whether a header or a price says that it is in millions."""
    if price := _PRICE.fullmatch(text):
        money = read_money(f"{price[1]} {price[3]}")
        if money:
            return money.in_millions
    return bool(re.search(r"(?<![a-z])(?:millions?|mill?|mio|mn)(?![a-z])", text, re.I))


def in_millions(figure: float, is_stated: bool) -> float | None:
    """A price in millions, given whether its cell or header says so. None if it could be either."""
    if figure < (_NEVER_MILLIONS if is_stated else _SURELY_MILLIONS):
        return figure
    return figure / 1e6 if figure >= _SURELY_IN_FULL and not is_stated else None
