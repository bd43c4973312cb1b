"""No limit comes free."""

import numpy as np
import pytest

from ferryfit.calibrate.ships import real_ships
from ferryfit.engine import Brief, design, design_many

BRIEFS = [
    Brief("PM", 300, 30),
    Brief("PC", 350, 30),
    Brief("VM", 900, 36, 200),
    Brief("VC", 900, 36, 200),
]
in_every_family = pytest.mark.parametrize("brief", BRIEFS, ids=lambda brief: brief.family)


def deck_m2(ship):
    return ship["loa_m"] * ship["beam_m"] * ship["decks"]


@in_every_family
@pytest.mark.parametrize("field", ["max_beam_m", "max_loa_m", "fixed_beam_m", "fixed_loa_m"])
def test_lost_area_goes_on_further_deck(brief, field, release):
    free = design(brief, release)
    size = free[field.partition("_")[2]]
    ship = design(brief._replace(**{field: 0.88 * size}), release)
    assert ship["deck_ratio"] < 0.9
    assert deck_m2(ship) == pytest.approx(deck_m2(free), rel=1e-5)
    assert ship["further_deck_m2"] == pytest.approx((1 - ship["deck_ratio"]) * deck_m2(free), 1e-4)
    assert ship["outfit_mass_t"] == pytest.approx(free["outfit_mass_t"], rel=1e-5)
    assert ship["hull_mass_t"] >= free["hull_mass_t"] * 0.9999
    assert any("further deck" in warning for warning in ship["warnings"])


@in_every_family
def test_a_limit_on_draught_saves_neither_structure_nor_money(brief, release):
    free = design(brief, release)
    limits = free["draught_m"] * np.array([0.98, 0.9, 0.8, 0.7])
    for ship in design_many([brief._replace(max_draught_m=limit) for limit in limits], release):
        assert ship["hull_mass_t"] >= free["hull_mass_t"] * 0.9999
        assert ship["building_cost_musd"] >= free["building_cost_musd"] * 0.9999


def test_a_limit_that_does_not_bind_changes_nothing(release):
    free = design(BRIEFS[1], release)
    assert design(BRIEFS[1]._replace(max_draught_m=3, max_beam_m=20), release) == free


def test_nothing_is_said_of_a_deck_that_is_a_little_smaller(release):
    free = design(BRIEFS[1], release)
    ship = design(BRIEFS[1]._replace(max_beam_m=0.98 * free["beam_m"]), release)
    assert 0.95 < ship["deck_ratio"] < 1
    assert ship["warnings"] == []


def test_a_brief_with_length_beam_and_decks_gets_no_further_deck(release):
    ship = design(BRIEFS[1]._replace(fixed_loa_m=33, fixed_beam_m=9, decks=1.5), release)
    assert (ship["decks"], ship["further_deck_m2"], ship["added_structure_t"]) == (1.5, 0, 0)
    assert any("check that the load fits" in warning for warning in ship["warnings"])


def test_a_limited_ship_comes_back_from_its_length_beam_and_decks(release):
    limited = design(BRIEFS[2]._replace(max_beam_m=14), release)
    own = {"fixed_loa_m": limited["loa_m"], "fixed_beam_m": 14, "decks": limited["decks"]}
    again = design(BRIEFS[2]._replace(**own), release)
    assert again["displacement_t"] == pytest.approx(limited["displacement_t"], rel=1e-4)


@pytest.mark.slow
def test_real_ferries_get_a_design_at_their_own_size_and_few_a_warning_on_stability(
    shipped, release
):
    ships = real_ships(shipped.data, shipped.declared, release)
    sizes = zip(ships.briefs, ships.real["loa_m"], ships.real["beam_m"], strict=True)
    briefs = [
        b._replace(fixed_loa_m=loa, fixed_beam_m=beam) for b, loa, beam in sizes if loa + beam > 0
    ]
    designs = [ship for ship in design_many(briefs, release) if "error" not in ship]
    assert len(designs) >= 0.95 * len(briefs)
    warned = [ship["low_stability"] for ship in designs if ship["family"][1] == "M"]
    assert 0 < np.mean(warned) <= 0.1
