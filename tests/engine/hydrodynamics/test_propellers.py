"""Propellers, against the Wageningen B series, momentum theory and the speeds at which jets win."""

import numpy as np
import pandas as pd
import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Brief, design, design_many
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve, power_curves
from ferryfit.errors import UsageError
from ferryfit.fit.inputs._wageningen import best_efficiency, open_water
from ferryfit.jobs.resistance import ResistanceOptions, resistance_result
from ferryfit.report.terminal.resistance import curve_text
from ferryfit.workspace import bundled
from support import ROOT

# The best efficiency of five blades with an area ratio of 0.85, computed apart from ferryfit.
LOADINGS, BEST = np.array([0.2, 0.3, 0.5, 1, 2]), [0.734, 0.735, 0.707, 0.643, 0.554]
HULL = hull_from(36, 2.9, 1.4, 140, separation_m=9)
OPTIONS = {"lwl_m": 36, "beam_m": 2.9, "draught_m": 1.4, "displacement_t": 140, "separation_m": 9}
LOADS = {"P": [(100, 0), (350, 0), (600, 0)], "V": [(450, 60), (900, 200), (1500, 400)]}


@pytest.fixture(scope="module")
def series():
    return pd.read_csv(ROOT / "data_clean/wageningen_b.csv")


def released_efficiency(release, loading):
    return 1 / (1 + release["propeller_efficiency"].predict(thrust_loading=loading))


def at(speed_kn, release, **drive):
    return power_curve(
        HULL, release, speeds_kn=np.array([speed_kn]), propulsor="propeller", **drive
    )


def test_thrust_and_torque_of_a_b4_70(series):
    kt, kq = (open_water(series, q, np.array([0.6]), np.ones(1), 0.7, 4) for q in ("KT", "KQ"))
    assert kt.item() == pytest.approx(0.2256, abs=5e-5)
    assert kq.item() == pytest.approx(0.03727, abs=5e-6)


def test_the_best_efficiency_by_the_series_and_by_the_release(series, release):
    assert best_efficiency(series, LOADINGS, 0.85, 5) == pytest.approx(BEST, abs=0.001)
    assert released_efficiency(release, LOADINGS) == pytest.approx(BEST, abs=0.002)


def test_no_propeller_beats_the_ideal_actuator_disc(series, release):
    loading = np.geomspace(0.2, 5, 40)
    ideal = 2 / (1 + np.sqrt(1 + loading))
    for found in (best_efficiency(series, loading, 0.85, 5), released_efficiency(release, loading)):
        # Friction and swirl cost a real propeller about a quarter.
        assert np.all((found > 0.7 * ideal) & (found < 0.85 * ideal))


def test_the_curve_follows_from_the_thrust_on_each_disc(series, release):
    curve = at(20, release, shafts=3, propeller_diameter_m=0.9)
    (row,) = curve["rows"]
    pressure_kpa = 0.5 * 1.025 * (20 * 1852 / 3600) ** 2
    loading = row["resistance_kn"] / 3 / (pressure_kpa * np.pi * 0.45**2)
    expected = 0.9 * best_efficiency(series, np.array([loading]), 0.85, 5).item()
    assert row["propulsive_efficiency"] == pytest.approx(expected, abs=0.002)
    assert row["delivered_power_kw"] == pytest.approx(row["effective_power_kw"] / expected, 0.004)
    assert "propellers of 0.90 m diameter, on 3 shafts" in curve_text(curve)


@pytest.mark.parametrize("family", ["PM", "PC", "VM", "VC"])
def test_propellers_need_less_power_at_low_speed_and_jets_at_high(family, release):
    speeds = np.array([20, 25, 33.5, 38])
    for passengers, cars in LOADS[family[0]]:
        screws, jets = (
            design_many([Brief(family, passengers, v, cars, propulsor=p) for v in speeds], release)
            for p in ("propeller", "waterjet")
        )
        pairs = zip(screws, jets, strict=True)
        wins = [screw["delivered_power_kw"] < jet["delivered_power_kw"] for screw, jet in pairs]
        # The lightly loaded propellers of the smallest vehicle catamaran hold out until 33.1 kn.
        assert wins == [True, True, False, False], (passengers, cars)


def test_a_design_and_the_curve_of_its_hull_agree(release):
    made = design(Brief("PC", 250, 24, propulsor="propeller", max_draught_m=1.7), release)
    sizes = (made[key] for key in ("lwl_m", "hull_beam_m", "draught_m", "displacement_t"))
    hull = hull_from(*sizes, separation_m=made["separation_m"])
    drive = ("propeller", made["engines"], made["propeller_diameter_m"])
    (row,) = power_curve(hull, release, "npl", np.array([24.0]), None, None, *drive)["rows"]
    calibrated = row["delivered_power_kw"] * made["factors"]["power"]
    assert calibrated == pytest.approx(made["delivered_power_kw"], rel=0.04)


def test_cavitation_and_overload_draw_warnings(release):
    assert at(30, release)["warnings"] == []
    assert "above 30 kn cavitation" in at(31, release)["warnings"][0]
    assert "thrust_loading" in at(20, release, propeller_diameter_m=0.3)["warnings"][0]
    assert power_curve(HULL, release, speeds_kn=np.array([31.0]))["warnings"] == []


def test_every_series_of_a_comparison_has_the_propellers(release):
    curves = power_curves(HULL, release, propulsor="propeller", shafts=4)
    assert [curve["shafts"] for curve in curves] == [4, 4]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"propulsor": "sail"}, "Give waterjet or propeller"),
        ({"propulsor": "propeller", "shafts": 1.5}, "whole number"),
        ({"propulsor": "propeller", "shafts": "two"}, "above zero"),
        ({"propulsor": "propeller", "propeller_diameter_m": -1}, "above zero"),
        ({"shafts": 3}, "give --propulsor propeller"),
    ],
)
def test_a_drive_that_cannot_be_is_refused(options, words, release):
    with pytest.raises(UsageError, match=words):
        resistance_result(ResistanceOptions(**OPTIONS, **options), release)


def test_an_earlier_release_has_no_propellers():
    with pytest.raises(UsageError, match=r'Release 1\.2\.0 has no propulsor "propeller"'):
        at(20, load(bundled().releases / "1.2.0"))
