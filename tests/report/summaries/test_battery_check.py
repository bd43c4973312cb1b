import pytest

from ferryfit.engine import Brief, design
from ferryfit.report._battery_records import cells, summary
from ferryfit.report.summaries._battery_check import battery_check


def test_a_ferry_is_compared_with_the_design_of_its_own_particulars(audited, shipped):
    ship = next(each for each in audited["battery_ferries"] if each["name"] == "Rygerelektra")
    plant = {"engine": "battery", "propulsor": "propeller", "hull_material": "composite"}
    brief = Brief("PC", 297, 18, range_nm=40, fixed_loa_m=42, fixed_beam_m=10.3, **plant)
    designed = design(brief, shipped.candidate())
    assert ship["real"] == {"battery_kwh": 2016, "installed_power_kw": 750}
    assert ship["designed"] == pytest.approx({name: designed[name] for name in ship["designed"]})
    assert cells(ship)[1] == f"2,016 ({designed['battery_kwh'] / 2016 - 1:+.0%})"


def test_every_ferry_is_listed_and_a_battery_needs_a_known_range(audited):
    ships = {ship["code"]: ship for ship in audited["battery_ferries"]}
    assert len(ships) == 9
    assert list(ships["BF4"]["designed"]) == ["installed_power_kw"]
    assert (ships["BF9"]["designed"], cells(ships["BF9"])[1]) == ({}, "800")
    assert "real batteries (3 known)" in summary(ships.values())


def test_a_release_without_batteries_has_no_check(shipped, first_release):
    assert battery_check(shipped, first_release) == []


def test_the_assumed_figures_are_ranked_apart_from_those_of_diesel_ships(audited):
    others = {entry["id"] for entry in audited["measure_next_other_plants"]}
    assert {
        "battery_mass",
        "battery_usable_share",
        "propeller_cost",
        "composite_hull_mass",
    } < others
    assert others.isdisjoint(entry["id"] for entry in audited["measure_next"])
