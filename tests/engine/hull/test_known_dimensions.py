"""A fixed length or beam is held exactly, and a limit may shrink the deck as real ships do."""

import numpy as np
import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from ferryfit.errors import UsageError
from support import ROOT

BRIEFS = [
    Brief("PM", 300, 30),
    Brief("PC", 300, 32),
    Brief("VM", 650, 36, 150),
    Brief("VC", 650, 36, 150),
]
METHODS = [Method(), Method(balance=False), Method(sizing="fleet"), Method(balance_method=1)]


@pytest.fixture(scope="module")
def release_1_1_0():
    return load(ROOT / "fits/releases/1.1.0")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["release", "first_release", "release_1_1_0"])
def test_fixed_dimensions_are_held_exactly(request, name, method):
    chosen = request.getfixturevalue(name)
    briefs = []
    for brief, plain in zip(BRIEFS, design_many(BRIEFS, chosen, method), strict=True):
        loa, beam = round(0.95 * plain["loa_m"], 1), round(1.05 * plain["beam_m"], 1)
        briefs += [
            brief._replace(fixed_loa_m=loa),
            brief._replace(fixed_beam_m=beam),
            brief._replace(fixed_loa_m=loa, fixed_beam_m=beam, slenderness=plain["slenderness"]),
        ]
    for brief, ship in zip(briefs, design_many(briefs, chosen, method), strict=True):
        assert brief.fixed_loa_m in (None, ship["loa_m"])
        assert brief.fixed_beam_m in (None, ship["beam_m"])
        if method.balance:
            assert ship["total_mass_t"] == pytest.approx(ship["displacement_t"], rel=2e-3)


def test_a_fixed_dimension_has_no_band_and_survives_a_draught_limit(release):
    brief = BRIEFS[2]._replace(fixed_loa_m=90, max_draught_m=1.8)
    ship = design(brief, release, uncertainty_seed=0)
    assert (ship["loa_m"], ship["draught_m"]) == (90, 1.8)
    assert ship["uncertainty"]["bands"]["loa_m"] == [90, 90]


def test_real_ferries_get_a_design_at_their_own_length_and_beam(shipped, release):
    ships = shipped.ships
    briefs = [
        brief._replace(fixed_loa_m=loa, fixed_beam_m=beam)
        for brief, loa, beam in zip(
            ships.briefs, ships.real["loa_m"], ships.real["beam_m"], strict=True
        )
        if np.isfinite(loa + beam)
    ]
    designed = ["error" not in ship for ship in design_many(briefs, release)]
    assert len(designed) > 180
    assert np.mean(designed) >= 0.97


def test_the_declared_exponents_and_smallest_deck_are_the_fleets(shipped, release):
    length, beam = (
        np.log(shipped.ships.real[name] / shipped.designed[name]) for name in ("loa_m", "beam_m")
    )
    known = np.isfinite(length + beam)
    length, beam = length[known], beam[known]
    for name, slope in (
        ("beam_by_length_exponent", np.polyfit(length, beam, 1)[0]),
        ("length_by_beam_exponent", np.polyfit(beam, length, 1)[0]),
    ):
        assert release.constant(name) == pytest.approx(slope, abs=0.05)
    second_smallest = np.sort(np.exp(length + beam))[1]
    assert release.constant("fleet_least_deck_ratio") == pytest.approx(second_smallest, abs=0.06)


@pytest.mark.parametrize("brief", BRIEFS)
def test_a_short_ship_is_narrow_too(release, brief):
    plain = design(brief, release)
    for field in ("fixed_loa_m", "max_loa_m"):
        short = design(brief._replace(**{field: 0.9 * plain["loa_m"]}), release)
        assert short["beam_m"] == pytest.approx(0.95 * plain["beam_m"], rel=0.005)


def test_a_limit_shrinks_the_deck_with_a_warning_and_only_so_far(release, release_1_1_0):
    """RF79 carries 400 passengers at 28 kn in 33.2 by 9.45 m."""
    brief = Brief("PC", 400, 28, max_loa_m=35, max_beam_m=10)
    ship = design(brief, release)
    assert ship["loa_m"] <= 35
    assert ship["beam_m"] <= 10
    assert any("smaller than is usual for this load" in text for text in ship["warnings"])
    with pytest.raises(NoDesignError, match="cannot be met"):
        design(brief, release_1_1_0)
    with pytest.raises(NoDesignError, match="this load needs at least beam_m"):
        design(brief._replace(max_loa_m=31, max_beam_m=8), release)
    assert design(brief._replace(max_loa_m=None, max_beam_m=7.5), release)["deck_ratio"] == 0.6


def test_impossible_dimensions_are_named(release):
    with pytest.raises(UsageError, match="fixed_loa_m is 50, but max_loa_m is 40"):
        design(BRIEFS[1]._replace(fixed_loa_m=50, max_loa_m=40), release)
    with pytest.raises(NoDesignError, match="fixed_loa_m = 20 with fixed_beam_m = 5 cannot be met"):
        design(BRIEFS[1]._replace(fixed_loa_m=20, fixed_beam_m=5), release)
