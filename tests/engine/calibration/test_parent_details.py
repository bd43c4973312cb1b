"""A parent gives back its weight groups, demihull beam, crew and trial. The ships are made up."""

import numpy as np
import pytest

from ferryfit.coefficients import Release
from ferryfit.engine import Brief, design, design_many
from ferryfit.engine.hull.stored_hull import at_displacement
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from
from ferryfit.errors import UsageError
from support import write_rows

MAIN = {
    "loa_m": 35, "lwl_m": 33.4, "beam_m": 10, "draught_m": 1.3, "lightship_t": 98,
    "deadweight_t": 38, "displacement_t": 136, "installed_power_kw": 2880, "crew": 7, "decks": 2,
}  # fmt: skip
GROUPS = {"hull_mass_t": 47, "outfit_mass_t": 29, "machinery_mass_t": 22}
BRIEF = {"family": "PC", "passengers": 300, "cars": 0, "service_speed_kn": 30, "engines": 2}
WHOLE = MAIN | GROUPS | {"demihull_beam_m": 2.7, "overall_depth_m": 7.5}
RUN = ("vessel", "speed_kn", "power_kw", "displacement_t", "water_depth_m")


@pytest.fixture
def having(release, tmp_path):
    """The release, beside a ship with these figures and runs, and one more."""

    def make(figures, runs=(), under=release):
        row = {"code": "P1", "name": "Fjord Ærø Éclair", "doubtful": ""} | BRIEF | figures
        other = row | {"code": "P2", "name": "Fjord Two"}
        write_rows(tmp_path / "vessels.csv", [list(row), row.values(), other.values()])
        write_rows(tmp_path / "trials.csv", [RUN, *(("P1", *run) for run in runs)])
        return Release(under.document, str(tmp_path / "coefficients.json"))

    return make


def child(**changes):
    return Brief.from_mapping({"parent": "P1", **changes})


def assert_gives_back(ship, figures):
    names = {"demihull_beam_m": "hull_beam_m", "overall_depth_m": "depth_m"}
    assert {name: ship[names.get(name, name)] for name in figures} == pytest.approx(figures, 1e-3)


def test_a_parent_comes_back_whole_and_its_breakdown_adds_up(having):
    ship = design(child(), having(WHOLE))
    assert_gives_back(ship, WHOLE)
    assert sum(ship[name] for name in GROUPS) == pytest.approx(ship["lightship_t"])
    units = ship["engine_mass_t"] + ship["gearbox_mass_t"] + ship["waterjet_mass_t"]
    assert units < ship["machinery_mass_t"]
    by = ship["factors"]
    equations = (
        ship["hull_mass_t"] / by["lightship"] / by["hull_mass"]
        + ship["outfit_mass_t"] / by["lightship"] / by["outfit_mass"]
        + ship["machinery_mass_t"] / by["machinery_mass"]
    )
    assert equations + ship["lightship_calibration_t"] == pytest.approx(ship["lightship_t"], 1e-5)


@pytest.mark.parametrize(
    "lacking",
    [
        ("hull_mass_t",),
        ("outfit_mass_t", "machinery_mass_t"),
        ("hull_mass_t", "outfit_mass_t"),
        ("lightship_t", "displacement_t"),
        ("lightship_t", "deadweight_t", "machinery_mass_t"),
        ("draught_m",),
    ],
)
def test_a_parent_gives_back_whatever_part_is_known(having, lacking):
    known = {name: value for name, value in WHOLE.items() if name not in lacking}
    assert_gives_back(design(child(), having(known)), known)


def test_a_trial_sets_the_delivered_power_unless_it_was_in_shallow_water(having):
    ship = design(child(), having(WHOLE, [(30, 2700, 136, ""), (30, 2000, 136, 5)]))
    assert_gives_back(ship, WHOLE | {"delivered_power_kw": 2700})
    light = design(child(), having(WHOLE, [(30, 2700, 115, "")]))
    assert light["delivered_power_kw"] > 2880
    assert any("more than its installed power" in text for text in light["warnings"])


def test_a_changed_brief_responds_as_a_ship_does(having):
    release = having(WHOLE, [(30, 2500, 136, "")])
    faster = design_many([child(service_speed_kn=kn) for kn in range(26, 38, 2)], release)
    larger = design_many([child(passengers=count) for count in range(200, 600, 80)], release)
    for ships, name in ((faster, "machinery_mass_t"), (larger, "hull_mass_t")):
        for figure in (name, "installed_power_kw"):
            assert (np.diff([ship[figure] for ship in ships]) > 0).all()
    assert larger[0]["crew"] < 7 < larger[-1]["crew"]
    assert design(child(crew=3), release)["crew"] == 3


def test_a_distant_brief_draws_a_warning(having):
    near, far = design_many([child(passengers=360), child(passengers=450)], having(WHOLE))
    assert not any("far from parent" in text for text in near["warnings"])
    assert any("far from parent P1, which has 300 pass" in text for text in far["warnings"])


def test_impossible_details_leave_the_main_figures(having):
    ship = design(child(), having(WHOLE | {"demihull_beam_m": 1.2}))
    assert_gives_back(ship, MAIN)
    assert any("only its main figures" in text for text in ship["warnings"])


def test_a_release_without_the_switch_ignores_the_details(having, first_release):
    plain = {name: value for name, value in MAIN.items() if name not in ("crew", "decks")}
    expected = design(child(passengers=600), having(plain, under=first_release))
    release = having(WHOLE, [(30, 2500, 136, "")], first_release)
    assert design(child(passengers=600), release) == expected


def test_a_parent_is_found_by_any_part_of_its_name(having):
    release = having(MAIN)
    assert design(child(parent="ærø  ecl"), release)["parent"] == "P1"
    with pytest.raises(UsageError, match=r"fits 2 ships: P1 \(Fjord Ærø Éclair\), P2 \(Fjord Two"):
        design(child(parent="fjord"), release)


def test_a_box_sinks_in_proportion_and_a_fine_hull_by_less():
    for block, least, most in ((0.999, 1.199, 1.2), (0.4, 1.1, 1.15)):
        hull = hull_from(40, 6, 1.5, block_coefficient=block)
        heavier = at_displacement(hull, 1.2 * hull.displacement_t)
        assert heavier.displacement_t == pytest.approx(1.2 * hull.displacement_t)
        assert least < heavier.draught_m / hull.draught_m < most
