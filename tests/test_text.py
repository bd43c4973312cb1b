import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ferryfit.text import to_csv, unguarded


def read_back(*cells):
    return list(csv.reader(io.StringIO(to_csv(["a", "b"], [cells]), newline="")))[1:]


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "\t=", "\r=", "\n="])
def test_a_would_be_formula_is_marked_as_text(start):
    assert read_back(f"{start}A1", "-1.5") == [[f"'{start}A1", "-1.5"]]


@given(st.text("'=+-@\t\r\n\",1a ", max_size=6))
def test_any_text_stays_in_its_cell_and_comes_back(text):
    [[first, second]] = read_back(text, "next")
    assert (unguarded(first), second) == (text, "next")
