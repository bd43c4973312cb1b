"""What an unread column may be. A hint must fit both the header's words and the values under it."""

import re
import statistics
from collections.abc import Mapping, Sequence
from itertools import islice

from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.files.sheet import is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping.by_name import Header, misspelt_field, split_bracket
from ferryfit.ingest.mapping.by_words import NEAR, field_by_words, is_partial
from ferryfit.ingest.values.decimals import DIVIDED_BY, either_way, rough_figure, with_point
from ferryfit.ingest.values.families import family_named, hull_form_named
from ferryfit.ingest.values.parse_cell import (
    CellError,
    DoubtfulCellError,
    has_unit,
    read_number,
    with_unit,
)
from ferryfit.ingest.values.units import conversion

Column = Sequence[str]

_SAMPLE = 200
_COUNT = re.compile(r"[\d,.]+ (?P<things>[A-Za-z]{3,})\b")
# Length times beam over passengers plus 12 for each car. In the bundled fleet 98% of each family
# that is fitted lie below 2.7 m²; in square feet the same ships lie above 4.7.
_MOST_M2_PER_PASSENGER = 4.5
_PASSENGERS_PER_CAR = 12
_USUAL_LENGTH_OVER_BEAM = 5


def share_that_fits(cells: Column, header: Header) -> float:
    """The share of the column's values that the field can have; 1 if it has none."""
    sample = _sample(cells)
    return sum(_fits(cell, header) for cell in sample) / len(sample) if sample else 1.0


def hint_for(text: str, cells: Column, table: Table) -> Header | None:
    """The field that an unread column with this header and these cells may be, or None."""
    sample = _sample(cells)
    if not sample:
        return None
    guesses = []
    found = field_by_words(text, table, NEAR)
    if found and (found[0].dated or not is_partial(text)):
        guesses.append(Header(*found))
    if field := misspelt_field(text, table):
        unit = split_bracket(text)[1]
        if not unit or conversion(unit, field.unit):
            guesses.append(Header(field, unit))
    # The values may say what they count, as `350 passengers` under `Capacity` does.
    counted = _COUNT.match(sample[0])
    if counted and (found := field_by_words(f"{text} {counted['things']}", table)):
        guesses.append(Header(*found))
    # Hull forms and families are known by their values alone.
    guesses += [Header(table.fields[n]) for n in ("hull_form", "family") if n in table.fields]
    guesses += [Header(guess.field, "ft") for guess in guesses if lacks_length_unit(guess, cells)]
    return next((guess for guess in guesses if share_that_fits(cells, guess) >= 0.8), None)


def lacks_length_unit(header: Header, cells: Column) -> bool:
    """Whether the column holds a ship's dimension, with no unit in its header or its cells."""
    is_length = header.field.unit == "m" and header.field.name != "lane_m"
    return is_length and not header.unit and not any(map(has_unit, _sample(cells)))


def seem_in_feet(columns: Mapping[str, Column]) -> bool:
    """Whether, by field, these bare lengths make ships far too large for what they carry."""
    lengths = columns.get("loa_m") or columns.get("lwl_m") or columns.get("lpp_m") or ()
    ratios = []
    for index, cell in enumerate(lengths[:_SAMPLE]):
        length = _size(cell)
        beam, passengers, cars = (
            _size(columns[name][index]) if name in columns else 0.0
            for name in ("beam_m", "passengers", "cars")
        )
        if length and passengers:
            area = length * (beam or length / _USUAL_LENGTH_OVER_BEAM)
            ratios.append(area / (passengers + _PASSENGERS_PER_CAR * cars))
    return bool(ratios) and statistics.median(ratios) > _MOST_M2_PER_PASSENGER


def _sample(cells: Column) -> list[str]:
    return list(islice((c for c in map(tidy, cells) if not is_empty_mark(c)), _SAMPLE))


def _size(cell: str) -> float:
    figure = rough_figure(cell)
    return figure if figure > 0 else 0.0


def _fits(cell: str, header: Header) -> bool:
    field, cell = header.field, cell.partition(f" {DIVIDED_BY}")[0]
    if field.name == "hull_form":
        return hull_form_named(cell) not in (None, "unknown")
    if field.name == "family":
        return family_named(cell) is not None
    if field.name in ("code", "name", "builder"):
        # Another system's row numbers are no codes for ours.
        return not starts_with_figure(cell) or any(map(str.isalpha, cell))
    if field.is_text:
        return True
    for mark in ".,":
        is_date = field.dated and not either_way(cell)
        text = cell if is_date else with_unit(with_point(cell, mark), header.unit)
        try:
            value = read_number(text, field).value
        except DoubtfulCellError as error:
            # The column is still the field's. The cell is refused when it is read.
            value = error.reading.value
        except CellError:
            continue
        if field.allows(value):
            return True
    return False
