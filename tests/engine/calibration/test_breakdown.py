"""Each item of a design follows from its printed inputs, with the calibration beside it."""

import numpy as np
import pytest

from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from ferryfit.engine.brief import HULL_RATIOS
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.report.terminal.design import design_text

ITEMS = ("passenger", "car", "crew", "fuel", "water")


@pytest.fixture(scope="module")
def fleet(shipped, release):
    briefs = [b._replace(propulsor=None, hull_material=None) for b in shipped.ships.briefs]
    return design_many(briefs, release)


def test_the_deadweight_follows_from_its_inputs_and_adds_up(fleet):
    for ship in fleet:
        hours = ship["range_nm"] / ship["service_speed_kn"]
        passenger_t, water_t = (0.075, 0.0004) if ship["family"][0] == "P" else (0.105, 0.00125)
        expected = [
            passenger_t * ship["passengers"],
            1.0 * ship["cars"] + 1.5 * ship["lane_m"],
            0.135 * ship["crew"],
            ship["delivered_power_kw"] * hours * 0.22e-3 * 1.09 * 1.10,
            water_t * ship["passengers"] * hours,
        ]
        assert [ship[f"{item}_mass_t"] for item in ITEMS] == pytest.approx(expected, rel=1e-5)
        assert ship["other_deadweight_t"] >= 0
        assert sum(expected) + ship["other_deadweight_t"] == pytest.approx(ship["deadweight_t"])


def test_without_its_calibration_each_group_is_its_equation(fleet, release):
    for ship in fleet[::20]:
        payload = sum(ship[f"{item}_mass_t"] for item in ITEMS[:3])
        by_equation = release["deadweight_factor"].evaluate({"listed_mass_t": payload})
        by_equation += ship["fuel_mass_t"] + ship["water_mass_t"]
        assert ship["deadweight_t"] - ship["deadweight_calibration_t"] == pytest.approx(by_equation)
        outfit = release["outfit_mass"].evaluate(ship)
        assert ship["outfit_mass_t"] == pytest.approx(outfit * ship["factors"]["lightship"], 1e-5)
        structure = (ship["hull_mass_t"] + ship["outfit_mass_t"]) / ship["factors"]["lightship"]
        parts = structure + ship["machinery_mass_t"] + ship["lightship_calibration_t"]
        assert parts == pytest.approx(ship["lightship_t"], rel=1e-5)
        each = release["diesel_cost"].evaluate(
            {"power_kw": ship["installed_power_kw"] / ship["engines"]}
        )
        assert ship["engine_cost_musd"] == pytest.approx(ship["engines"] * each, rel=1e-5)
        uncalibrated = ship["building_cost_musd"] - ship["cost_calibration_musd"]
        calibrated = uncalibrated * ship["factors"]["cost"]
        assert calibrated == pytest.approx(ship["building_cost_musd"], rel=1e-5)


def test_the_power_factor_is_a_level_between_effective_and_delivered_power(fleet, release):
    assert len({(ship["family"], ship["factors"]["power"]) for ship in fleet}) == 4
    for ship in fleet[::40]:
        sizes = (ship[n] for n in ("lwl_m", "hull_beam_m", "draught_m", "displacement_t"))
        hull = hull_from(*sizes, separation_m=ship["separation_m"] or None)
        [row] = power_curve(hull, release, speeds_kn=np.array([ship["service_speed_kn"]]))["rows"]
        assert ship["effective_power_kw"] == pytest.approx(row["effective_power_kw"], rel=1e-4)
        jet_loss = 16.8 / ship["service_speed_kn"]
        delivered = ship["effective_power_kw"] * ship["factors"]["power"] * (1 + jet_loss)
        assert ship["delivered_power_kw"] == pytest.approx(delivered, rel=1e-5)


def test_a_catamaran_has_two_or_four_engines(fleet, release):
    assert {ship["engines"] for ship in fleet if ship["family"][1] == "C"} == {2, 4}
    [warning] = design(Brief("PC", 400, 32, engines=3), release)["warnings"]
    assert "cannot be shared equally" in warning


def test_a_gas_turbine_has_its_own_consumption(release):
    ship = design(Brief("VM", 650, 36, 150, engine="gas_turbine"), release)
    energy_kwh = ship["delivered_power_kw"] * ship["range_nm"] / 36
    assert ship["constants"]["fuel_consumption_kg_kwh"] == 0.25
    assert ship["fuel_mass_t"] == pytest.approx(energy_kwh * 0.25e-3 * 1.09 * 1.10)


def test_no_ratio_of_a_default_hull_draws_a_warning_when_it_is_given(shipped, fleet, release):
    for name in HULL_RATIOS:
        given = [
            brief._replace(**{name: ship[name]})
            for brief, ship in zip(shipped.ships.briefs, fleet, strict=True)
        ]
        for ship in design_many(given, release):
            assert not [text for text in ship["warnings"] if f"{name} = " in text]


def test_the_page_prints_the_lightship_the_factors_and_the_working(release):
    brief = Brief("VC", 650, 36, 150)
    text = design_text(design(brief, release))
    assert text.index("Effective") < text.index("Calibration factor") < text.index("Delivered")
    assert all(words in text for words in ("Lightship", "650 x 0.105 t", "of which calibration"))
    plain = design(brief, release, Method(calibrated=False))
    assert set(plain["factors"].values()) == {1}
    assert "of which calibration" not in design_text(plain)


@pytest.mark.parametrize("name", ["release", "first_release"])
def test_cars_in_the_place_of_the_speed_are_answered_by_naming_the_speed(request, name):
    with pytest.raises(NoDesignError, match="service_speed_kn = 150 is beyond any ferry"):
        design(Brief("VC", 650, 150, 36), request.getfixturevalue(name))
