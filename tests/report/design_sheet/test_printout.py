"""The printout of one design, checked as its reader would check it with a calculator."""

import re

import pytest

from ferryfit.engine import Brief, Design, design
from ferryfit.report.terminal.design import design_text

LINE = re.compile(r"^  (.{32}) *(-?[\d,.]+) ?.{0,3} ?(.*)", re.M)


@pytest.fixture
def printed(made, monkeypatch):
    monkeypatch.setenv("COLUMNS", "10000")

    def text(case):
        ship, _, release, brief = made(case) if isinstance(case, str) else case
        return design_text(ship, release, brief)

    return text


def lines_of(text, title):
    """The label, the figure and the note of each line under a title."""
    block = next(each for each in text.split("\n\n") if each.startswith(title))
    block = re.sub(r"\n {40,}", " ", block)
    return [(label.rstrip(), number, note) for label, number, note in LINE.findall(block)]


def test_each_working_gives_the_figure_beside_it(case, printed, calculated):
    text = printed(case)
    titles = ["Power", "Masses", *re.findall("Price, in millions of .*", text)]
    checked = 0
    for label, number, note in (line for title in titles for line in lines_of(text, title)):
        equation = re.split("[,;] ", note)[0]
        if re.match(r"\(?\d.* [x/] ", equation):
            last_digit = 10 ** -len(number.partition(".")[2])
            expected = pytest.approx(calculated(number), rel=1e-3, abs=0.6 * last_digit)
            assert calculated(equation) == expected, label
            checked += 1
    assert checked >= 5


@pytest.mark.parametrize("title", ["Masses", "Price, in millions of 1999"])
def test_the_parts_add_up_to_the_machinery(case, printed, calculated, title):
    lines = lines_of(printed(case), title)
    first = [label for label, *_ in lines].index("Machinery")
    whole, *parts = (calculated(n) for _, n, _ in lines[first:][: 1 + len(case[0]["components"])])
    assert sum(parts) == pytest.approx(whole, abs=0.3 if title == "Masses" else 0.03)


def test_a_declared_plant_is_printed_by_its_titles(printed):
    text = printed("own plant")
    assert "gas engines and water jets on" in text
    labels = [label.strip() for label, *_ in lines_of(text, "Masses")]
    assert labels[3:7] == ["gas engines", "LNG tanks", "water jets", "other machinery"]


def test_what_was_stated_is_told_from_what_was_assumed(printed):
    stated, usual = printed("stated"), printed("catamaran")
    assert "900 x 0.0825 t, as stated" in stated
    assert "650 x 0.105 t, assumed" in usual
    assert (stated.count("as stated"), usual.count("as stated")) == (5, 0)
    assert "no stability calculation" in stated
    assert "KM" not in usual


def test_the_tank_tests_are_named_once_under_any_release(printed, sheet_for, release, made):
    *_, brief = made("1.2.0")
    for text in (printed("1.2.0"), printed((*sheet_for(brief, release), release, brief))):
        assert text.count("beyond the tank tests") == 1
    assert "tank tests" not in printed("catamaran")


def test_a_design_that_version_1_2_0_stored_still_prints(made):
    ship, *_ = made("1.2.0")
    keys = list(Design.__annotations__)
    earlier = {key: ship[key] for key in keys[: keys.index("varied")] if key in ship}
    assert "Building cost" in design_text(earlier)


def test_a_price_by_load_that_falls_towards_zero_is_not_shown(release):
    ship = design(Brief("PC", 250, 26), release)
    assert 0 < ship["approximate_price_musd"] < 0.25 * ship["building_cost_musd"]
    assert "By load and speed" not in design_text(ship)
