"""Which points of a trial can test the prediction, now and under an earlier release."""

import pytest

from ferryfit.coefficients import load
from ferryfit.engine.hydrodynamics.sea_trials import trial_of
from ferryfit.engine.stored_ships import StoredShips
from ferryfit.physics import speed_at
from ferryfit.workspace import bundled

SHIP = {"code": "PC900", "name": "", "family": "PC", "doubtful": "", "lwl_m": 40}
SHIP |= {"demihull_beam_m": 3.4, "separation_m": 10, "draught_m": 1.7, "displacement_t": 200}


@pytest.fixture(scope="module")
def earlier():
    return load(bundled().releases / "1.2.0")


def trial(release, speed_kn=25, **changes):
    row = {name: str(value) for name, value in (SHIP | changes).items()}
    run = {"vessel": "PC900", "speed_kn": str(speed_kn), "power_kw": "3000", "water_depth_m": ""}
    (ship,) = StoredShips([row], [run | {"displacement_t": row["displacement_t"]}])
    return trial_of(ship, release)


def point(release, **changes):
    return trial(release, **changes)["points"][0]


@pytest.mark.parametrize(
    ("name", "near", "far", "words"),
    [
        ("separation_m", 0.199 * 40, 0.19 * 40, "S/L is below 0.2"),
        ("displacement_t", 2.05 * (40 / 9.6) ** 3, 2.05 * (40 / 9.8) ** 3, "slenderness is above"),
        ("demihull_beam_m", 2.55 * 1.7, 2.65 * 1.7, "B/T is above"),
        ("speed_kn", speed_at(1.01, 40), speed_at(1.03, 40), "Froude number is above 1"),
    ],
)
def test_a_ratio_just_outside_the_series_counts(name, near, far, words, release, earlier):
    assert point(release, **{name: near})["left_out"] is None
    assert words in point(release, **{name: far})["left_out"]
    assert words in point(earlier, **{name: near})["left_out"]


def test_a_ship_is_predicted_with_its_own_propellers(release):
    two, four = (point(release, propulsor="propeller", engines=n) for n in (2, 4))
    assert two["left_out"] is None
    jets = point(release)["predicted_power_kw"]
    assert four["predicted_power_kw"] < two["predicted_power_kw"] < jets
    unknown = trial(release, propulsor="propeller")
    assert unknown["points"] == [two]
    assert unknown["estimates"] == ["the number of shafts is taken as two"]


def test_an_earlier_release_predicts_jets_and_leaves_propellers_out(earlier):
    screw = point(earlier, propulsor="propeller")
    assert screw["predicted_power_kw"] == point(earlier)["predicted_power_kw"]
    assert "the prediction is for water jets" in screw["left_out"]
