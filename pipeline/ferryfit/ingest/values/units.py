"""Units as people write them, and their exact sizes (NIST Special Publication 811)."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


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


def _plain(text: str) -> str:
    return re.sub(r"[\s.^]", "", unicodedata.normalize("NFKC", text).lower())


_UNITS = {
    _plain(spelling): unit
    for unit, others in _SPELLINGS.items()
    for spelling in (unit.symbol, *others.split())
}
# What a spelling means where its usual meaning does not fit: LT is litres, but a mass in long tons.
_SECOND_MEANINGS = {"lt": "longtons", "st": "shorttons"}


@lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit | None:
    """The unit that a text spells, or None."""
    return _UNITS.get(_plain(text))


def unit_for(given: str, wanted: str) -> Unit | None:
    """The unit that `given` names, if it measures the same thing as `wanted`."""
    target = unit_named(wanted)
    for spelling in (given, _SECOND_MEANINGS.get(_plain(given), "")):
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
