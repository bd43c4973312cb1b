import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.values.decimals import AmbiguousNumberError, with_point
from ferryfit.ingest.values.parse_cell import CellError, read_number, read_plant


@pytest.mark.parametrize(
    ("cell", "field", "value", "chosen"),
    [
        ("650-800", "passengers", 800, True),
        ("33.0 / 34.0", "service_speed_kn", 33, True),
        ("30 to 35 kn", "service_speed_kn", 30, True),
        ("3.1 m / 3.4 m", "draught_m", 3.4, True),
        ("400+", "deadweight_t", 400, True),
        ("6.50 mld", "beam_m", 6.5, False),
        ("approx. 31 m", "loa_m", 31, False),
        ("G 1 x 21000 + D 2 x 6000", "installed_power_kw", 33000, False),
        ("2x3", "cars", 6, False),
        ("2 x 1000 hp", "installed_power_kw", 1491.4, False),
        ("78' 8\"", "loa_m", 23.9776, False),
        ("78 ft 8 in", "loa_m", 23.9776, False),
        ("100'", "loa_m", 30.48, False),
        ("1000 ft2", "passenger_area_m2", 92.903, False),
        ("55.56 km/h", "service_speed_kn", 30, False),
        ("1.5e-3", "coefficient", 0.0015, False),
        ("4 1/2 ft", "draught_m", 1.3716, False),
        ("3/4 ft", "draught_m", 0.2286, False),
        ("4' 6 1/2\"", "draught_m", 1.3843, False),
        ("24-6 ft", "beam_m", 7.4676, False),
        ("31/32", "service_speed_kn", 31, True),
        ("1/2", "engines", 2, True),
        ("4.5 (ft)", "draught_m", 1.3716, False),
        ("1.4 m (5 ft)", "draught_m", 1.4, False),
        ("1.2 m (loaded)", "draught_m", 1.2, False),
        ("400 (300 seated)", "passengers", 400, True),
        ("115 LT", "displacement_t", 116.845, False),
        ("115 tons (long)", "displacement_t", 116.845, False),
        ("4 x 1560 kW each @ 2100 rpm", "installed_power_kw", 6240, False),
        ("40%", "block_coefficient", 0.4, False),
        ("Q3 2019", "year", 2019, False),
        ("1998/99", "year", 1998, False),
    ],
)
def test_printed_forms(cell, field, value, chosen):
    assert read_number(cell, FIELDS[field]) == (pytest.approx(value, rel=1e-5), chosen)


@pytest.mark.parametrize(
    ("cell", "field", "words"),
    [
        ("31.5 x 7.2", "loa_m", "not a number"),
        ("30 kW", "loa_m", "ft"),
        ("inf", "loa_m", "not a number"),
        ("1e999", "loa_m", "too large"),
        ("2024-03-04", "draught_m", "date"),
        ("12.5", "passengers", "whole"),
        ("2019.5", "year", "whole"),
        ("Mar-98", "year", "not a number"),
        ("3/4", "draught_m", "a fraction"),
        ("4-6 ft", "draught_m", "feet and inches"),
        ("650-80", "passengers", "both ends in full"),
        ("1.4 m (9 ft)", "draught_m", "gives both"),
        ("7200 kW (each)", "installed_power_kw", "one of several"),
        ("120 (upper deck)", "passengers", "not the total"),
        ("300 pax + 20 cars", "passengers", "counts cars"),
    ],
)
def test_what_is_no_number_is_refused(cell, field, words):
    with pytest.raises(CellError, match=words):
        read_number(cell, FIELDS[field])


@pytest.mark.parametrize(
    ("cell", "plant"),
    [
        ("G 1 x 21000 + D 2 x 6000", ("combined", 3, 33000)),
        ("D 2 + G 1 - 54000", ("combined", 3, 54000)),
        ("D 4 x 7380 / G 2 x 14800", ("diesel", 4, 29520)),
        ("D 4 x 3250-4000", ("diesel", 4, 13000)),
        ("11000 - 16000", (None, math.nan, 11000)),
        ("G 2", ("gas_turbine", 2, math.nan)),
        ("2 x 1000 hp", (None, 2, 1491.4)),
        ("2 x 7,2 MW", (None, 2, 14400)),
        ("28,800 kW", (None, math.nan, 28800)),
        ("4 × 7,200 kW (9,655 hp) each", (None, 4, 28800)),
        ("2 x 6000 kW diesel + 1 x 21 MW gas turbine", ("combined", 3, 33000)),
        ("2 x MTU 16V4000", (None, math.nan, math.nan)),
    ],
)
def test_propulsion_plants(cell, plant):
    engine, *figures = read_plant(cell)
    assert engine == plant[0]
    assert figures == pytest.approx(plant[1:], rel=1e-5, nan_ok=True)


@pytest.mark.parametrize(
    ("cell", "plain"),
    [
        ("300¹", "300"),
        ("300¹,²", "300"),
        ("1.5⁽¹⁾ m", "1.5 m"),
        ("38 kn[note 2]", "38 kn"),
        ("41*", "41"),
        ("300 m²¹", "300 m2"),
        ("4½′", "4.5'"),
        ("1⅛", "1.1250"),
        ("1.2×10³", "1.2e3"),
        ("2*3000", "2*3000"),
    ],
)
def test_no_mark_becomes_a_digit(cell, plain):
    assert with_point(cell, None) == plain


@given(
    st.integers(0, 10**9), st.integers(1, 99), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"])
)
def test_any_grouping_of_digits_reads_back(whole, hundredths, marks):
    written = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{hundredths:02d}"
    assert with_point(written, None) == f"{whole}.{hundredths:02d}"


@given(st.integers(1000, 999_999))
def test_one_separator_and_three_digits_is_never_guessed(number):
    with pytest.raises(AmbiguousNumberError):
        with_point(f"{number:,}", None)
    assert float(with_point(f"{number:,}", ".")) == number
    assert float(with_point(f"{number:,}", ",")) == number / 1000


@given(st.integers(1, 900), st.integers(0, 11))
def test_feet_and_inches(feet, inches):
    reading = read_number(with_point(f"{feet}′ {inches}″", "."), FIELDS["loa_m"])
    assert reading.value == pytest.approx((12 * feet + inches) * 0.0254)


@given(
    st.text("0123456789.,-+/x'\" eftmDG²½()%", max_size=14) | st.text(max_size=10),
    st.sampled_from(["loa_m", "passengers", "installed_power_kw"]),
)
def test_any_text_gives_a_finite_number_or_a_message(text, field):
    assert not read_plant(text).installed_power_kw < 0
    with suppress(CellError):
        assert math.isfinite(read_number(with_point(text, "."), FIELDS[field]).value)
