from ferryfit.engine import Brief, design
from ferryfit.engine.calibration.similar_ships import vessel_rows


def said(ship, words):
    return sum(words in warning for warning in ship["warnings"])


def test_a_design_beyond_the_tank_tests_says_so_once(release):
    fast, usual = (design(Brief("PM", 150, speed), release) for speed in (38, 26))
    assert (said(fast, "beyond the tank tests"), said(usual, "tank tests")) == (1, 0)
    assert said(fast, f"Froude number of {fast['froude_number']:.2f}") == 1
    assert (fast["beyond_tank_tests"], usual["beyond_tank_tests"]) == (True, False)


def test_a_design_far_beyond_an_equation_names_it(release):
    ship = design(Brief("VC", 900, 36, 200, engines=2), release)
    assert said(ship, "far outside the range of the equation for the mass of a diesel") == 1


def test_fast_propellers_draw_a_warning_of_cavitation(release):
    ships = (design(Brief("PC", 350, speed, propulsor="propeller"), release) for speed in (30, 34))
    assert [said(ship, "cavitation") for ship in ships] == [0, 1]


def test_the_nearest_ships_are_different_designs(release):
    designs = {row["code"]: row["design"] for row in vessel_rows(release)}
    for brief in (Brief("PC", 350, 30), Brief("VM", 1800, 40, 460), Brief("VC", 900, 40, 240)):
        nearest = design(brief, release)["nearest_ships"]
        assert len({designs[ship["code"]] for ship in nearest}) == 3
