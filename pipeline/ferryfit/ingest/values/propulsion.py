"""The power and the number of engines in a description such as `4 x MTU 16V4000, 2880 kW each`."""

import math
import re

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.mapping.by_words import words_of
from ferryfit.ingest.values.decimals import with_point
from ferryfit.ingest.values.parse_cell import Plant, read_plant, with_unit
from ferryfit.ingest.values.units import conversion
from ferryfit.text import listed

_NUMBER_WORDS = {
    "one": 1,
    "single": 1,
    "two": 2,
    "twin": 2,
    "three": 3,
    "triple": 3,
    "four": 4,
    "quad": 4,
}
_COUNT = re.compile(rf"(\d\d?)(?:\s*[x*@]|\s+(?=[a-z]))|({'|'.join(_NUMBER_WORDS)})\b", re.I)
_FURTHER_COUNT = re.compile(
    rf"(?<![\w.-])(?:\d\d?\s*[x*@]|\d\s+[a-z]{{3}}|(?:{'|'.join(_NUMBER_WORDS)})\s)", re.I
)
_POWER = re.compile(r"(?<![a-wyz\d.])(\d+\.?\d*)\s*(b?kw|mw|[bsm]?hp|ps)\b", re.I)
_POWER_UNITS = {"kw", "w", "hp", "bhp", "shp", "mw", "ps"}
_EACH = re.compile(r"\b(?:each|apiece|per engine|ea)\b", re.I)
_TOTAL = re.compile(r"\b(?:total\w*|combined|together)\b", re.I)
# A second plant, a range of powers, or machinery that does not drive the ship.
_NOT_ONE_PLANT = re.compile(
    r"\+|\d\s*(?:[-/]|to)\s*[\d.]+\s*(?:kw|mw|[bs]?hp|ps)|\b(?:or|plus|aux|gen|thruster|bow)", re.I
)


def read_plants(batch: Batch, unit: str) -> str:
    """Read the column `propulsion`, whose header states `unit`. Returns a note, or "".

    In a new file, what a description in words says is written into the row's empty cells of power
    and engines, so that the stored row states it.
    """
    cells = batch.cells["propulsion"]
    written, in_prose, unread = {}, {}, []
    for cell in dict.fromkeys(cells):
        if read_plant(cell).installed_power_kw > 0:
            written[cell] = with_unit(cell, unit)
        elif not batch.stored and (plant := plant_in_prose(cell)):
            in_prose[cell] = plant
        elif words_of(cell) & _POWER_UNITS:
            unread.append(f'"{cell}"')
    batch.cells["propulsion"] = [written.get(cell, cell) for cell in cells]
    for index, cell in enumerate(cells if in_prose else ()):
        for name in ("engines", "installed_power_kw") if cell in in_prose else ():
            value = getattr(in_prose[cell], name)
            if not batch.cell(index, name) and not math.isnan(value):
                batch.set_cell(index, name, f"{round(value, 1):.10g}")
    if not unread or all(batch.column("installed_power_kw")):
        return ""
    return (
        f"was kept as text, but no power was read from {listed(unread, 3)}. Say whether the "
        'power is that of each engine or the total, as in "4 x 1560 kW" or "6240 kW total".'
    )


def plant_in_prose(cell: str) -> Plant | None:
    """The engines and their total power in kW, if the text leaves no doubt of them.

    It must describe one kind of engine, and say whether its power is for each or for all.
    """
    text = (
        with_point(cell.replace(",", "."), ".")
        if "mw" in cell.lower()
        else with_point(cell, ",", whole=True)
    )
    powers = [float(n) * (conversion(unit, "kW") or 0) for n, unit in _POWER.findall(text)]
    # A second figure may only repeat the first in another unit.
    if not powers or max(powers) > 1.03 * min(powers) or _NOT_ONE_PLANT.search(text):
        return None
    count, rest = _leading_count(text)
    # In "4 x waterjets, 2 x diesel 2000 kW each", the first count is not that of the engines.
    if _FURTHER_COUNT.search(_POWER.split(rest)[0]):
        return None
    is_total, is_product = bool(_TOTAL.search(text)), bool(_POWER.match(rest.lstrip()))
    is_each = is_product or bool(_EACH.search(text)) or (count == 1 and not is_total)
    if is_each == is_total or (is_each and not FIELDS["engines"].allows(count)):
        return None
    engines = count if FIELDS["engines"].allows(count) else math.nan
    return Plant(None, engines, powers[0] * count if is_each else powers[0])


def _leading_count(text: str) -> tuple[float, str]:
    """The count that a text begins with, and the text after it; NaN and "" if it has none."""
    counted = None if _POWER.match(text) else _COUNT.match(text)
    if counted is None:
        return math.nan, ""
    return float(counted[1] or _NUMBER_WORDS[counted[2].lower()]), text[counted.end() :]
