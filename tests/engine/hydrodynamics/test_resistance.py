import math
import xml.etree.ElementTree as ET

import numpy as np
import pytest

from ferryfit.engine.hull.offsets import simple_form
from ferryfit.engine.hydrodynamics.shallow_water import wave_resistance_kilonewtons
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.physics import speed_at
from support import write_rows

# Thin-ship CW x 1000 of the Wigley hull, by depth over length and Froude number.
WIGLEY = {
    math.inf: {0.30: 2.142, 0.35: 1.248, 0.40: 2.734, 0.50: 4.517, 0.80: 2.595},
    0.25: {0.40: 4.386, 0.45: 6.942, 0.60: 3.626},
    0.125: {0.30: 1.876, 0.50: 4.441},
}
CRAFT = hull_from(14.9, 3.2, 0.8, displacement_t=12.44)
CRAFT_OPTIONS = "resistance --lwl-m 14.9 --beam-m 3.2 --draught-m 0.8 --displacement-t 12.44"


def column(curve, name):
    return np.array([row[name] for row in curve["rows"]])


@pytest.mark.parametrize("depth", WIGLEY)
def test_wigley(depth):
    hull = simple_form(100, 10, 6.25, 4 / 9)
    assert hull.wetted_area_m2 == pytest.approx(1487.9, rel=1e-3)
    for froude, expected in WIGLEY[depth].items():
        speed = froude * math.sqrt(981)
        force = 0.5 * 1.025 * speed**2 * 1487.9
        assert 1000 * wave_resistance_kilonewtons(
            hull, speed, 100 * depth
        ) / force == pytest.approx(expected, rel=0.005)


def test_wigley_from_a_table_of_offsets_cut_at_the_waterline(ferryfit):
    points = [
        (x, z, 5 * (1 - (x / 50) ** 2) * (1 - (min(z, 6.25) / 6.25 - 1) ** 2))
        for x in np.linspace(-50, 50, 41)
        for z in np.linspace(0, 7.5, 25)
    ]
    write_rows("offsets.csv", [["x", "z", "y"], *points])
    [row] = ferryfit(
        "resistance --offsets offsets.csv --draught-m 6.25 --depth 25 --speeds-kn "
        f"{speed_at(0.4, 100)} --json"
    ).json["rows"]
    assert [row["thin_ship_deep_cw_e3"], row["thin_ship_cw_e3"]] == pytest.approx(
        [2.734, 4.386], rel=0.01
    )
    write_rows("offsets.csv", [["x", "z", "y"], *points[1:]])
    assert ferryfit("resistance --offsets offsets.csv").refused(
        "station -50 has no point at height 0"
    )


def test_great_depth_gives_the_deep_water_result(release):
    speeds = np.linspace(9, 23, 8)
    deep, bounded = (
        column(power_curve(CRAFT, release, "npl", speeds, depth), "resistance_kn")
        for depth in (None, 500)
    )
    assert bounded == pytest.approx(deep, rel=1e-4)


@pytest.mark.parametrize("depth", [5, 3, 2])
def test_the_wave_ratio_peaks_near_the_critical_speed(release, depth):
    curve = power_curve(
        CRAFT, release, "npl", speed_at(1, depth) * np.linspace(0.5, 1.6, 45), depth
    )
    peak = curve["rows"][column(curve, "wave_ratio").argmax()]
    assert 0.8 <= peak["depth_froude_number"] <= 1.0
    assert peak["wave_ratio"] > 1.15
    assert list(dict.fromkeys(column(curve, "regime"))) == [
        "subcritical",
        "critical",
        "supercritical",
    ]
    assert any("linear theory" in warning for warning in curve["warnings"])


def test_millwards_term_is_added_to_the_form_factor(release):
    without = release.replacing(constants={"millward_factor": {"value": 0}})
    with_term, plain = (
        power_curve(CRAFT, each, "npl", np.array([20.0]), 2) for each in (release, without)
    )
    speed = 20 * 0.5144
    friction = (
        0.075
        / (math.log10(speed * 14.9 / 1.19e-6) - 2) ** 2
        * 0.5
        * 1.025
        * speed**2
        * plain["wetted_area_m2"]
    )
    assert column(with_term, "resistance_kn") - column(plain, "resistance_kn") == pytest.approx(
        0.644 * 0.4**1.72 * friction
    )


def test_example_f_by_its_dimensions(published):
    hull = hull_from(40.6915, 9.0264, 1.80528, block_coefficient=0.37)
    assert column(
        power_curve(hull, published, "npl", np.array([36.0])), "effective_power_kw"
    ) == pytest.approx([4026], abs=2)


def test_the_ferry_series_parent_at_full_scale(release):
    hull = hull_from(*(28.75 * x for x in (4.8634, 0.7716, 0.2177)), displacement_t=10250)
    curve = power_curve(hull, release, "ferry")
    assert column(curve, "cr_e3")[::6] == pytest.approx([0.45, 0.67, 2.18], abs=0.01)
    assert curve["wetted_area_m2"] == pytest.approx(6.657 * 10000 ** (2 / 3), rel=0.015)
    assert curve["warnings"] == []


def test_table_and_plot(ferryfit):
    assert (
        "monohulls only"
        in ferryfit(f"{CRAFT_OPTIONS} --depth 3 --speeds-kn 8:16:2 --plot curve.svg").out
    )
    assert len(ET.parse("curve.svg").findall(".//{*}circle")) == 5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--depth 0.7", "aground"),
        ("--depth 3 --separation-m 5", "monohulls only"),
        ("--separation-m 2", "overlap"),
        ("--speeds-kn 30:20", "not a range of speeds"),
        ("--block-coefficient 0.4", "one of"),
    ],
)
def test_refusals(ferryfit, options, words):
    assert ferryfit(f"{CRAFT_OPTIONS} {options}").refused(words, status=2)


def test_a_breach_carries_its_facts_and_still_unpacks_as_three_values(release):
    model = release["propeller_efficiency"]
    (breach,) = model.breaches({"thrust_loading": 7.0})
    assert (breach.model, breach.input, breach.limits) == (model.name, "thrust_loading", (0.2, 5))
    where, value, _ = breach
    assert (where, value) == (True, 7)
