"""The slips of typing and of units that would explain an implausible figure."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.clean.checks.rules import LENGTHS
from ferryfit.ingest.values.units import conversion

_FOOT, _HORSEPOWER, _KM_H = (
    conversion(*units) or np.nan for units in (("ft", "m"), ("hp", "kW"), ("km/h", "kn"))
)
_USUAL_ENGINES = (2, 3, 4)


class Cause(NamedTuple):
    """A column, the values that the row would have without the slip, and the question to ask."""

    column: str
    changes: dict[str, float]
    question: str


def possible_causes(ship: Mapping[str, float], column: str, is_high: bool) -> Iterator[Cause]:
    """Each slip that could have made a ship's figure too high, or too low."""
    value = ship[column]
    if column in LENGTHS and is_high:
        metres = f"{value:g} ft is {value * _FOOT:.3g} m."
        yield Cause(column, {column: value * _FOOT}, f"Is it in feet? {metres}")
        in_metres = {name: ship[name] * _FOOT for name in LENGTHS}
        yield Cause(column, in_metres, f"Are all the lengths in feet? {metres}")
    if column == "installed_power_kw":
        yield from _power_causes(value, ship["engines"], is_high)
    if column.endswith("speed_kn") and is_high:
        question = f"Is it in km/h? That would be {value * _KM_H:.3g} kn."
        yield Cause(column, {column: value * _KM_H}, question)
    shifted = value / 10 if is_high else value * 10
    yield Cause(column, {column: shifted}, f"Has a digit slipped? Was {shifted:g} meant?")


def _power_causes(power: float, engines: float, is_high: bool) -> Iterator[Cause]:
    column = "installed_power_kw"
    if is_high:
        question = f"Is it in horsepower? That would be {power * _HORSEPOWER:,.0f} kW."
        yield Cause(column, {column: power * _HORSEPOWER}, question)
        return
    for count in _USUAL_ENGINES if np.isnan(engines) else (engines,):
        question = f"Is it the power of one engine? {count:g} would give {count * power:,.0f} kW."
        yield Cause(column, {column: count * power}, question)
