"""Charts, and the picture of a design study."""

import math
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest

from ferryfit.engine.sweep import sweep
from ferryfit.report.figures.sweep import study_svg
from ferryfit.report.svg_kit.chart import FIT, Chart
from ferryfit.report.svg_kit.scales import Scale

LOAD = "--passengers 650 --cars 150"
BRIEF = {"family": ["VC"], "passengers": [650.0], "cars": [150.0], "service_speed_kn": [36.0]}


def drawn(values, releases, inflation=1.0):
    svg = study_svg(sweep(BRIEF | values, releases, 0), releases, inflation)
    assert "nan" not in svg
    return ET.fromstring(svg)


def words(picture):
    return " ".join(picture.itertext())


def design_lines(picture):
    return [path.get("d") for path in picture.findall(".//{*}path[@stroke-width='2.2']")]


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values", [[0], [5, 5], [-3, 8], [0.98, 1.02], [1, 3], [20, 90_000], [1e-9, 1e12], [math.nan]]
)
def test_an_axis_has_a_few_distinct_ticks_within_it(values, log):
    scale = Scale(np.array(values, float), log)
    ticks, labels = scale.ticks(6)
    assert 2 <= len(set(labels)) == len(labels) <= 7
    assert all(-1e-9 <= place <= 1 + 1e-9 for place in scale.project(ticks, 0, 1))


def test_a_line_breaks_where_a_value_is_missing():
    chart = Chart("x", "y")
    chart.line(np.arange(5.0), np.array([1, 2, math.nan, 4, 5]), "", FIT)
    [line] = ET.fromstring(chart.svg()).findall(f".//{{*}}path[@stroke='{FIT}']")
    assert [len(stretch.split()) for stretch in line.get("d").split("M")[1:]] == [2, 2]


@pytest.mark.slow
def test_a_study_is_drawn_without_changing_what_is_printed(ferryfit):
    line = f"sweep --family VM,VC {LOAD} --service-speed-kn 30:44:2 --price-year 2020"
    for output in ("", "--json"):
        assert ferryfit(f"{line} {output} --plot study.svg").out == ferryfit(f"{line} {output}").out
    picture = ET.parse("study.svg").getroot()
    # Two families in four panels, and in the legend.
    assert len(design_lines(picture)) == 2 * 4 + 2
    for expected in ("Service speed (kn)", "million 2020 USD", "5 to 95%", "Condor 12"):
        assert expected in words(picture)


def test_real_prices_are_in_the_dollars_of_the_designs(release):
    def prices(inflation):
        picture = drawn({"service_speed_kn": [30.0, 40.0]}, {"latest": release}, inflation)
        return float(picture.findall(".//{*}title")[-1].text.rpartition(": ")[2])

    assert prices(2.0) == pytest.approx(2 * prices(1.0), rel=1e-3)


def test_briefs_without_a_design_leave_a_gap(release):
    picture = drawn({"max_draught_m": [4.0, 0.4, 5.0]}, {"latest": release})
    assert "want of a design: 1 brief" in words(picture)
    assert [len(line.split()) for line in design_lines(picture)] == [2] * 4


def test_words_alone_and_a_release_without_bands(release, published):
    picture = drawn({"family": ["VM", "VC"]}, {"latest": release, "published": published})
    assert len(picture.findall(".//{*}circle[@r='5']")) == 4 * 4
    assert "no bands for published" in words(picture)
    assert len(drawn({}, {"published": published}).findall(".//{*}circle[@r='5']")) == 4


def test_a_long_line_is_thinned(release):
    picture = drawn({"service_speed_kn": np.linspace(30, 40, 1000).tolist()}, {"latest": release})
    assert all(200 < len(line.split()) <= 401 for line in design_lines(picture))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--service-speed-kn 30:44:1 --crew 10:18:1 --plot study.svg", "9 lines (9 of --crew)"),
        ("--service-speed-kn 30,35 --plot study.png", "must end in .svg"),
    ],
)
def test_a_picture_that_cannot_be_drawn_is_refused(ferryfit, options, message):
    outcome = ferryfit(f"sweep --family VC {LOAD} {options}")
    assert outcome.refused(message, status=2)
    assert not outcome.out
    assert not list(Path().glob("study.*"))


def test_a_band_below_zero_runs_off_a_log_axis():
    chart, x = Chart("x", "y", log_y=True), np.array([1.0, 1000.0])
    chart.band(x, x - 5, x + 5, "")
    chart.line(x, x, "", FIT)
    ticks = ET.fromstring(chart.svg()).find(".//{*}g[@class='y-ticks']")
    assert {"1", "10", "100", "1,000"} <= set(ticks.itertext())


def test_a_design_without_a_neighbour_is_a_dot(release):
    picture = drawn({"family": ["PC", "VC"], "cars": [100.0, 150.0]}, {"latest": release})
    assert len(picture.findall(".//{*}circle[@r='5']")) == 4
