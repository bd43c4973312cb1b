"""The default design is a hull that a naval architect would believe, and meets its owner."""

import numpy as np
import pytest

from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from ferryfit.errors import UsageError

VC, VM = Brief("VC", 650, 36, 150), Brief("VM", 650, 36, 150)
PM, PC = Brief("PM", 300, 30), Brief("PC", 300, 32)


def about_the_brief(ship):
    """The warnings, but for those on the reach of the equations and on assumed figures."""
    general = ("beyond the tank tests", "range of the equation", "assumed figures", "cavitation")
    return [text for text in ship["warnings"] if not any(words in text for words in general)]


def test_every_fast_ferry_gets_a_sound_design_that_is_like_the_fleet(shipped, release):
    assert {"RF101", "PM12b"} <= set(shipped.ships.codes)
    for ship in design_many(shipped.ships.briefs, release):
        low, high = (0.28, 0.50) if ship["family"][1] == "M" else (0.42, 0.62)
        hulls = 1 if ship["family"][1] == "M" else 2
        volume = ship["lwl_m"] * ship["hull_beam_m"] * ship["draught_m"] * ship["block_coefficient"]
        parts = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t", "deadweight_t")
        assert low <= ship["block_coefficient"] <= high
        assert sum(ship[part] for part in parts) == pytest.approx(1.025 * hulls * volume, rel=1e-4)
        assert ship["passenger_mass_t"] + ship["car_mass_t"] + ship["fuel_mass_t"] < ship[parts[3]]
        assert about_the_brief(ship) == []


def test_defaults_follow_the_size(release):
    small, large = design(Brief("VM", 40, 24, 12), release), design(VM, release)
    assert (small["crew"], small["engines"]) == (3, 2)
    assert small["decks"] < 1.5
    assert all(small[name] < large[name] for name in ("crew", "decks", "engines"))


@pytest.mark.parametrize("brief", [PM, PC, VM, VC])
def test_a_given_ratio_is_held(release, brief):
    plain = design(brief, release)
    names = ["slenderness", "beam_draught_ratio", "block_coefficient"]
    for name in [*names, "separation_ratio"] if brief.family[1] == "C" else names:
        ship = design(brief._replace(**{name: 1.07 * plain[name]}), release)
        assert ship[name] == pytest.approx(1.07 * plain[name], rel=1e-4)
        assert ship["lwl_m"] * ship["beam_m"] == pytest.approx(plain["lwl_m"] * plain["beam_m"])
        assert not any("changed" in warning for warning in ship["warnings"])


def test_a_ratio_that_cannot_be_held_is_said_to_change(release, first_release):
    ship = design(VM._replace(slenderness=8, beam_draught_ratio=5, block_coefficient=0.4), release)
    assert ship["warnings"][-1].startswith("beam_draught_ratio was changed from the 5 asked for")
    ship = design(VC._replace(block_coefficient=0.5), first_release)
    assert ship["warnings"][-1].startswith("block_coefficient was changed from the 0.5 asked for")


def test_no_absurd_hull_passes(release):
    fast, by_draught = Brief("VC", 400, 56, 50), Method(balance_method=3)
    assert design(fast, release, by_draught)["draught_m"] < 4
    with pytest.raises(NoDesignError, match="no fast catamaran is under"):
        design(fast._replace(range_nm=2500), release, by_draught)
    with pytest.raises(NoDesignError, match="installed_power_kw"):
        design(Brief("VC", 5000, 80, 1500), release)


@pytest.mark.parametrize("brief", [PM, PC, VM, VC])
@pytest.mark.parametrize("name", ["loa_m", "beam_m", "draught_m"])
def test_a_limit_is_met_by_reshaping_or_is_named(release, brief, name):
    plain, limit = design(brief, release), f"max_{name}"
    ship = design(brief._replace(**{limit: 0.9 * plain[name]}), release)
    assert ship[name] == pytest.approx(0.9 * plain[name])
    assert (ship["deck_ratio"] == 1) if name == "draught_m" else (0.8 < ship["deck_ratio"] < 0.9)
    assert ship["total_mass_t"] == pytest.approx(ship["displacement_t"], rel=1e-5)
    roomy = design(brief._replace(**{limit: 1.01 * plain[name]}), release)
    assert roomy["installed_power_kw"] == pytest.approx(plain["installed_power_kw"], rel=1e-5)
    with pytest.raises(NoDesignError, match=f"{limit} = .* cannot be met"):
        design(brief._replace(**{limit: 0.3 * plain[name]}), release)


def test_limits_that_leave_no_room_for_the_deck_are_both_named(release):
    with pytest.raises(NoDesignError, match="max_loa_m = 60 with max_beam_m = 17 cannot be met"):
        design(VC._replace(max_loa_m=60, max_beam_m=17), release)


def test_a_stated_deadweight(release):
    ship = design(Brief("VC", 1000, 38, 417, deadweight_t=1450, max_loa_m=112.6), release)
    assert (ship["deadweight_t"], about_the_brief(ship)) == (1450, [])
    assert ship["displacement_t"] == pytest.approx(ship["lightship_t"] + 1450, rel=1e-5)
    assert "leaves fuel for" in design(VC._replace(deadweight_t=250), release)["warnings"][0]
    with pytest.raises(NoDesignError, match="deadweight_t = 100 leaves nothing for fuel"):
        design(VC._replace(deadweight_t=100, max_loa_m=60), release)
    with pytest.raises(NoDesignError, match="cannot float deadweight_t = 20000"):
        design(VM._replace(deadweight_t=20000), release)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fixed_loa_m": 110, "fixed_beam_m": 20}, "separation_ratio = "),
        ({"deadweight_t": 1500}, "slenderness = "),
        ({"crew": 400}, "crew = 400 is far from the usual"),
    ],
)
def test_a_requirement_that_makes_an_odd_ship_gets_one_sentence(release, changes, words):
    [sentence] = about_the_brief(design(VC._replace(**changes), release))
    assert sentence.startswith(words)


def test_lorry_lane_takes_the_place_of_cars(release, first_release):
    """Express 5 takes 450 cars, or 257 with 617 m of lane."""
    lorries = Brief("VC", 1610, 37, 257, lane_m=617)
    by_cars, ship = design(Brief("VC", 1610, 37, 450), release), design(lorries, release)
    assert ship["loa_m"] == pytest.approx(by_cars["loa_m"], rel=0.01)
    assert ship["deadweight_t"] > by_cars["deadweight_t"]
    with pytest.raises(UsageError, match=r"release 1\.0\.0 lacks"):
        design(lorries, first_release)


@pytest.mark.parametrize("family", ["PM", "PC", "VM", "VC"])
def test_fine_sweeps_neither_jump_nor_reverse_beyond_the_hump(release, family):
    has_cars = family[0] == "V"
    loads = np.geomspace(200, 1800, 200) if has_cars else np.geomspace(40, 900, 200)
    sweeps = [[Brief(family, n, v, has_cars * n / 4.5) for n in loads] for v in (28, 36, 48)]
    sweeps += [
        [Brief(family, n, v, has_cars * n / 4.5) for v in np.arange(24, 50, 0.2)]
        for n in loads[::60]
    ]
    for briefs in sweeps:
        ships = [ship for ship in design_many(briefs, release) if ship["froude_number"] > 0.6]
        for name in ("loa_m", "displacement_t", "installed_power_kw"):
            steps = np.diff(np.log([ship[name] for ship in ships]))
            assert 0 < steps.min() <= steps.max() < 0.04
            assert np.abs(np.diff(steps)).max() < 0.012


def test_a_brief_outside_the_fleet_gets_one_sentence_and_wider_bands(release):
    inside, outside = (
        design(PM._replace(passengers=n), release, uncertainty_seed=0) for n in (300, 2000)
    )
    [sentence] = outside["warnings"]
    assert sentence.startswith(
        "no PM ferry of the fleet has 2,000 passengers (they have 49 to 925)"
    )
    assert any(text.startswith("pm_plan_area") for text in outside["extrapolations"])
    for name, (low, high) in inside["uncertainty"]["bands"].items():
        band = release.ratio(f"pm_band_{name}")
        assert [low, high] == pytest.approx([inside[name] * band[e] for e in ("low", "high")], 1e-5)
        wide_low, wide_high = outside["uncertainty"]["bands"][name]
        assert wide_high / wide_low > 1.1 * high / low


def test_the_load_line_height_has_the_rules_floor(release):
    ship = design(PM, release)
    length = ship["lwl_m"]
    assert ship["load_line_bow_height_m"] == pytest.approx(0.056 * length * (1 - length / 500))


def test_machinery_adds_up(release):
    ship, units = design(VC, release), ("engine", "gearbox", "waterjet")
    assert 1.55 * sum(ship[f"{u}_mass_t"] for u in units) == pytest.approx(ship["machinery_mass_t"])
    costs = sum(ship[f"{unit}_cost_musd"] for unit in units)
    assert 1.4 * costs * ship["factors"]["cost"] == pytest.approx(ship["machinery_cost_musd"])


@pytest.mark.parametrize("older", [False, True])
@pytest.mark.parametrize(
    ("code", "real"),
    [
        ("VC3", {"loa_m": 76.6, "beam_m": 22.2, "draught_m": 3.0, "installed_power_kw": 22812}),
        ("VM28", {"loa_m": 102, "draught_m": 3.05, "displacement_t": 1100, "deadweight_t": 320}),
        ("PM19a", {"loa_m": 50.46, "beam_m": 9.2, "installed_power_kw": 4000}),
    ],
)
def test_a_parents_own_brief_gives_it_back(release, first_release, older, code, real):
    chosen = first_release if older else release
    ship = design(Brief.from_mapping({"parent": code.lower()}), chosen)
    assert {name: ship[name] for name in real} == pytest.approx(real, rel=3e-3)
    larger = Brief.from_mapping({"parent": code, "passengers": 1.1 * ship["passengers"]})
    assert 1 < design(larger, chosen)["loa_m"] / ship["loa_m"] < 1.1


@pytest.mark.slow
def test_a_parent_hands_down_its_waterline_and_plant(shipped, release):
    vessels = shipped.data.tables["vessels"].set_index("code")
    names = ["loa_m", "lwl_m", "engines", "range_nm"]
    known = vessels.loc[shipped.ships.codes].dropna(subset=names)
    known = known[known["doubtful"].fillna("") == ""]
    assert len(known) > 10
    designs = design_many([{"parent": code} for code in known.index], release)
    for ship, real in zip(designs, known[names].to_dict("records"), strict=True):
        assert {name: ship[name] for name in names} == pytest.approx(real, rel=3e-3)


@pytest.mark.parametrize(
    ("parent", "words"),
    [
        ("VC333", "is no vessel"),
        ("VM28", "is a VM"),
        ("VC17", "lacks its passengers and cars"),
        ("VS1", "cannot"),
    ],
)
def test_an_unfit_parent_is_explained(release, parent, words):
    with pytest.raises(UsageError, match=words):
        design(VC._replace(parent=parent), release)


def test_a_real_passenger_ferrys_deadweight_gets_a_design_that_adds_up(release):
    # PM28 reports 45 t for 450 passengers, which is less than 105 kg for each.
    ship = design(Brief("PM", 450, 28, deadweight_t=45), release)
    items = ("passenger_mass_t", "crew_mass_t", "fuel_mass_t", "water_mass_t")
    assert sum(ship[item] for item in items) == pytest.approx(45)
    assert ship["range_nm"] > 250
    with pytest.raises(NoDesignError, match="leaves nothing for fuel"):
        design(Brief("PM", 450, 28, deadweight_t=33), release)


@pytest.mark.parametrize("passengers", [500, 1000, 1600])
@pytest.mark.parametrize("speed_kn", [30, 36, 42])
def test_a_light_monohull_with_turbines_keeps_a_usual_hull(release, passengers, speed_kn):
    ship = design(Brief("VM", passengers, speed_kn, passengers // 4, engine="gas_turbine"), release)
    assert ship["beam_draught_ratio"] <= release.ratio("vm_beam_draught_ratio")["high"] + 1e-6
    assert ship["block_coefficient"] >= release.ratio("vm_block_coefficient")["low"]
    assert [each for each in ship["warnings"] if "is outside the" in each] == []
