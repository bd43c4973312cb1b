"""Units as people write them, and their exact sizes (NIST Special Publication 811)."""

import re
from functools import lru_cache
from typing import NamedTuple

from ferryfit.ingest.dictionary import translations
from ferryfit.ingest.values.typography import without_accents


class Unit(NamedTuple):
    """A unit: its usual symbol, what it measures, and its size in that dimension's base unit."""

    symbol: str
    dimension: str
    size: float


_FOOT, _HORSEPOWER, _POUND = 0.3048, 0.7456998715822702, 0.45359237e-3

_SPELLINGS = {
    Unit("m", "length", 1.0): "metre metres meter meters mtr mtrs",
    Unit("cm", "length", 0.01): "",
    Unit("mm", "length", 0.001): "",
    Unit("ft", "length", _FOOT): "feet foot ' ft-in ft/in",
    Unit("in", "length", _FOOT / 12): 'inch inches "',
    Unit("m²", "area", 1.0): "sqm qm squaremetres squaremeters",
    Unit("ft²", "area", _FOOT**2): "sqft squarefeet",
    Unit("m³", "volume", 1000.0): "cbm cubicmetres cubicmeters",
    Unit("l", "volume", 1.0): "lt ltr litre litres liter liters",
    Unit("USgal", "volume", 3.785411784): "usgallon usgallons galus",
    Unit("impgal", "volume", 4.54609): "imperialgallons ukgal",
    Unit("t", "mass", 1.0): "tonne tonnes ton tons mt metricton metrictons metrictonnes",
    Unit("kg", "mass", 0.001): "kgs",
    Unit("lb", "mass", _POUND): "lbs pounds",
    Unit("longtons", "mass", 2240 * _POUND): "longton",
    Unit("shorttons", "mass", 2000 * _POUND): "shortton",
    Unit("kn", "speed", 1.0): "kt kts kns knot knots knoten knop noeuds nœuds nds nudos nodi",
    Unit("km/h", "speed", 1 / 1.852): "kmh kph kmph km/hr",
    Unit("mph", "speed", 1.609344 / 1.852): "mi/h milesperhour",
    Unit("m/s", "speed", 3.6 / 1.852): "",
    Unit("kW", "power", 1.0): "bkw kilowatt kilowatts",
    Unit("MW", "power", 1000.0): "megawatt megawatts",
    Unit("hp", "power", _HORSEPOWER): "bhp shp horsepower",
    Unit("PS", "power", 0.73549875): "mhp cv hk",
    Unit("kWh", "energy", 1.0): "",
    Unit("MWh", "energy", 1000.0): "",
    Unit("nmi", "distance", 1.0): "nm nmile nmiles nauticalmile nauticalmiles",
    Unit("km", "distance", 1 / 1.852): "kilometres kilometers",
    Unit("mi", "distance", 1.609344 / 1.852): "statutemiles",
    Unit("rpm", "rotation", 1.0): "1/min r/min rev/min",
    Unit("deg", "angle", 1.0): "° degree degrees",
    Unit("%", "percentage", 1.0): "percent pct",
    Unit("MUSD", "money", 1.0): "m$ $m usdm millionusd",
    Unit("kUSD", "money", 1e-3): "k$",
    Unit("USD", "money", 1e-6): "$ us$",
}
_GRAVITY = 9.80665
# No field of the dictionary is in one of these, but a column in `fit` may be. Their symbols are
# known only in the right case, since kN is not kn and Nm is not nm.
_CASED_SPELLINGS = {
    Unit("N", "force", 1.0): "newtons newton",
    Unit("kN", "force", 1e3): "kilonewtons kilonewton",
    Unit("MN", "force", 1e6): "meganewtons meganewton",
    Unit("mN", "force", 1e-3): "millinewtons millinewton",
    Unit("kgf", "force", _GRAVITY): "",
    Unit("tf", "force", 1e3 * _GRAVITY): "tonnef",
    Unit("lbf", "force", 1e3 * _POUND * _GRAVITY): "",
    Unit("Nm", "torque", 1.0): "newtonmetres N·m",
    Unit("kNm", "torque", 1e3): "kN·m",
    Unit("Pa", "pressure", 1.0): "N/m2",
    Unit("kPa", "pressure", 1e3): "kN/m2",
    Unit("MPa", "pressure", 1e6): "N/mm2",
    Unit("bar", "pressure", 1e5): "",
    Unit("psi", "pressure", 1e3 * _POUND * _GRAVITY / (_FOOT / 12) ** 2): "",
    Unit("W", "power", 1e-3): "watts watt",
}


def _compact(text: str) -> str:
    return re.sub(r"[\s.^]", "", without_accents(text))


def _plain(text: str) -> str:
    return _compact(text).lower()


_BASIC = {
    _plain(spelling): unit
    for unit, others in _SPELLINGS.items()
    for spelling in (unit.symbol, *others.split())
}
_CASED = {unit.symbol: unit for unit in _CASED_SPELLINGS}
_UNITS = (
    {_plain(word): unit for unit, words in _CASED_SPELLINGS.items() for word in words.split()}
    | {
        spelling: _BASIC[_plain(symbol)]
        for _, symbol, word in translations("units")
        for spelling in (_plain(word), _plain(word).replace("/", ""))
    }
    | _BASIC
)
# What a spelling means where its usual meaning does not fit: LT is litres, but a mass in long tons.
_SECOND_MEANINGS = {"lt": "longtons", "st": "shorttons"}


@lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit | None:
    """The unit that a text spells, or None."""
    return _CASED.get(_compact(text)) or _UNITS.get(_plain(text))


def is_basic(text: str) -> bool:
    """Whether the text is a usual English spelling of a unit of the dictionary's fields."""
    return _plain(text) in _BASIC


def unit_for(given: str, wanted: str) -> Unit | None:
    """The unit that `given` names, if it measures the same thing as `wanted`.

    What is wanted settles a doubtful spelling: a speed in kN was meant to be in knots.
    """
    target = unit_named(wanted)
    for spelling in (given, given.lower(), _SECOND_MEANINGS.get(_plain(given), "")):
        source = unit_named(spelling)
        if source and target and source.dimension == target.dimension:
            return source
    return None


@lru_cache(maxsize=1024)
def conversion(given: str, wanted: str) -> float | None:
    """The factor from one unit to another; None unless both are known and measure one thing."""
    source, target = unit_for(given, wanted), unit_named(wanted)
    return source.size / target.size if source and target else None


def units_like(symbol: str) -> str:
    """The symbols of all units that measure the same thing as this one, for a message."""
    return ", ".join(unit.symbol for unit in _SPELLINGS if conversion(unit.symbol, symbol))


def exact_conversion(given: str, wanted: str) -> float | None:
    """Like `conversion`, for a column whose quantity is not known, so that kN is never knots.

    A unit that ferryfit does not know converts only to itself.
    """
    if _compact(given) == _compact(wanted):
        return 1.0
    source, target = _CASED.get(_compact(given)), unit_named(wanted)
    if source and target and source.dimension != target.dimension:
        return None
    return conversion(given, wanted)


def looks_like_unit(text: str) -> bool:
    """Whether a header's bracket holds a unit, such as l/h or °C, and not a word or a year."""
    if unit_named(text) or "/" in text:
        return True
    has_word = re.search(r"\b[A-Za-z][a-z]{2,}\b", text)
    return any(map(str.isalpha, text)) and not has_word


def symbol_of(text: str) -> str:
    """The usual symbol of a unit. An unknown one stays as written, as does KN: kN or kn."""
    unit = unit_named(text)
    return unit.symbol if unit and text != "KN" else text


def spelled_out(symbol: str) -> str:
    """A unit's name in letters, such as kilonewtons; "" unless its case tells it from another."""
    return _CASED_SPELLINGS[_CASED[symbol]].partition(" ")[0] if symbol in _CASED else ""
