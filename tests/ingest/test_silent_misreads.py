"""Cells and rows that look ordinary, and would be misread without a word."""

import pytest

from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.values.parse_cell import CellError, read_number, unit_of
from ferryfit.ingest.values.propulsion import plant_in_prose


@pytest.mark.parametrize(
    "text",
    [
        "4 x waterjets, 2 x diesel 2000 kW each",
        "4 x Hamilton HM811, twin MTU 2000 kW each",
        "2 x MTU 2 x 1320 kW total",
    ],
)
def test_no_power_is_read_after_two_counts(text):
    assert plant_in_prose(text) is None


def test_a_count_after_the_power_does_no_harm():
    assert plant_in_prose("2 x MTU 16V4000, 2000 kW each, 4 x waterjets").installed_power_kw == 4000


@pytest.mark.parametrize(
    ("cell", "field", "said"),
    [("1998/2012", "year", "rebuilding"), ("300 (incl. 12 crew)", "passengers", "crew")],
)
def test_a_doubtful_cell_is_refused(cell, field, said):
    with pytest.raises(CellError, match=said):
        read_number(cell, FIELDS[field])


def test_square_feet_are_not_feet_and_inches():
    assert (unit_of("10 ft2"), unit_of("10 ft 2")) == ("ft2", "ft")
