"""Weight reports refit the depth and mass equations. Every ship here is made up."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ferryfit.engine import Brief, design
from ferryfit.fit.diagnostics.findings import trust
from ferryfit.fit.refit import equation_from, refit
from ferryfit.report.summaries.fit_impact import impact
from ferryfit.report.summaries.row_use import row_use

pytestmark = pytest.mark.slow

SMALL, LARGE = "small_catamaran_hull_mass", "large_catamaran_hull_mass"
JOIN = "catamaran_branch_numeral_m2"
SCATTER = np.array([1.03, 0.97, 1.02, 0.98, 1.01, 0.99, 1.0, 1.0])
LENGTHS = {
    "small": [28, 32, 38, 44, 52, 60],
    "large": [82, 88, 94, 100, 106, 112],
    "both": [30, 42, 56, 85, 98, 110],
}
_NEEDED = ("_mass", "_depth", "_area", "default_")


@pytest.fixture(scope="module")
def refit_with(shipped):
    """Refit only the models that weight reports concern, with further rows in the clean tables."""
    models = {
        name: spec
        for name, spec in shipped.declared.models.items()
        if any(part in name for part in _NEEDED) and not spec.calibrates
    }
    settings = shipped.declared.tank_series.model_copy(update={"design": {}})
    declared = shipped.declared.model_copy(update={"models": models, "tank_series": settings})

    join = models[LARGE].join.model_copy(update={"one_factor": True})
    as_one = models | {LARGE: models[LARGE].model_copy(update={"join": join})}

    def run(one_factor=False, **added):
        trusted = shipped.data.trusted | {"tank_runs": shipped.data.trusted["tank_runs"].iloc[:0]}
        for name, rows in added.items():
            columns = {
                column: np.concatenate([old, rows.get(column, [_blank(old)] * len(rows))])
                for column, old in trusted[name].items()
            }
            trusted[name] = pd.DataFrame(
                {n: pd.Series(v, dtype=trusted[name][n].dtype) for n, v in columns.items()}
            )
        own = declared.model_copy(update={"models": as_one}) if one_factor else declared
        return refit(replace(shipped.data, tables=trusted, trusted=trusted), own)

    return run


def _blank(column):
    return np.nan if column.dtype.kind == "f" else None


def catamarans(lengths, share, **more):
    """Catamarans whose hulls weigh `share` of what the published equations give."""
    loa = np.array(lengths, float)
    beam, demihull, draught = 0.28 * loa, 0.065 * loa, 0.035 * loa
    numeral = loa * (
        2 * (demihull + draught) + 0.85 * (4 + 0.44 * beam - draught) + 1.6 * (beam - 2 * demihull)
    )
    published = np.where(numeral <= 3025, 0.00064 * numeral**1.7, 0.39 * numeral**0.9)
    codes = [f"T{number}" for number in range(len(loa))]
    columns = {
        "code": codes, "design": codes, "family": np.where(loa < 70, "PC", "VC"),
        "evidence": "reported", "loa_m": loa, "beam_m": beam, "demihull_beam_m": demihull,
        "draught_m": draught, "passengers": 9 * loa, "cars": np.where(loa < 70, 0, 2 * loa),
        "service_speed_kn": 35.0, "hull_material": "aluminium",
        "hull_mass_t": share * SCATTER[: len(loa)] * published,
    }  # fmt: skip
    return pd.DataFrame(columns | more)


def moved(run, name, numeral):
    result, at = run.results[name], {"equipment_numeral_m2": numeral}
    return result.released.evaluate(at) / result.published.evaluate(at)


def jump(run):
    release = run.candidate()
    at = {"equipment_numeral_m2": release.constant(JOIN)}
    return release[LARGE].evaluate(at) / release[SMALL].evaluate(at) - 1


@pytest.mark.parametrize(("side", "small", "large"), [("small", 0.75, 1), ("large", 1, 0.75)])
def test_light_catamarans_move_only_their_own_branch_and_the_two_meet(
    refit_with, side, small, large
):
    run = refit_with(vessels=catamarans(LENGTHS[side], 0.75))
    assert moved(run, SMALL, 1000) == pytest.approx(small, abs=0.01)
    assert moved(run, LARGE, 5000) == pytest.approx(large, abs=0.01)
    assert abs(jump(run)) < 1e-6


def test_a_workspace_of_1_2_0_still_rescales_both_branches_by_one_factor(refit_with):
    run = refit_with(one_factor=True, vessels=catamarans(LENGTHS["both"], 0.75))
    assert 0.7 < moved(run, SMALL, 1000) < 0.8
    assert 0.7 < moved(run, LARGE, 5000) < 0.8
    assert abs(jump(run)) < 0.01
    assert "built ships" in run.results[LARGE].selection.excluded["C100a"]
    assert any("no overall depth" in remark.text for remark in run.results[SMALL].remarks)
    # Three ships are too few, so a fold that keeps no more has the published equation.
    for result in (run.results[SMALL], run.results[LARGE]):
        assert equation_from(result, np.arange(6) < 3) == result.printed[()]


def test_carbon_ships_move_nothing_and_are_reported(refit_with):
    ships = catamarans(LENGTHS["both"], 0.75, hull_material="composite", outfit_mass_t=50.0)
    before, run = refit_with(), refit_with(vessels=ships)
    for name in (SMALL, LARGE, "outfit_mass"):
        assert run.results[name].released.equations == before.results[name].released.equations
    assert "its hull is composite" in row_use(run).models[SMALL].unused["T0"]
    lines = list(impact(before, run, set(ships["code"])))
    assert any(SMALL in line and "the equations are for aluminium" in line for line in lines)


def test_branches_that_differ_are_fitted_apart_and_the_join_moves(refit_with):
    shares = np.repeat([0.75, 1.1], 4)
    run = refit_with(vessels=catamarans([28, 36, 44, 56, 85, 94, 103, 112], shares))
    assert moved(run, SMALL, 1000) == pytest.approx(0.75, abs=0.01)
    assert moved(run, LARGE, 5000) == pytest.approx(1.1, abs=0.02)
    assert run.candidate().constant(JOIN) > 4000
    assert abs(jump(run)) < 1e-6


def test_built_monohulls_outrank_the_designed_ones(refit_with):
    loa = np.array([30.0, 45, 70, 95])
    beam, draught = loa / 5, loa / 30
    depth = 0.85 * (4 + 0.6 * beam) * SCATTER[:4]
    mass = 0.7 * 0.032 * (loa * (beam + draught + 0.85 * (depth - draught))) ** 1.2 * SCATTER[:4]
    given = {"beam_m": beam, "draught_m": draught, "overall_depth_m": depth, "hull_mass_t": mass}
    run = refit_with(vessels=catamarans(loa, 1, family="VM", cars=20.0, **given))
    hull = run.results["monohull_hull_mass"]
    assert moved(run, hull.name, 1500) == pytest.approx(0.7, abs=0.01)
    assert run.results["monohull_depth"].fits[()].estimate.factor.value == pytest.approx(0.85, 0.01)
    assert len(hull.outranked) == len(hull.selection.excluded) == 11
    # With three built ships, the designed hulls count again.
    assert equation_from(hull, np.arange(4) < 3).coefficients[1] != 1.2


def test_a_ship_that_is_also_in_the_tables_of_masses_counts_once(refit_with):
    ships = catamarans(LENGTHS["small"], 0.75, hull_material=None)
    old = ships[:2].assign(code=["T0", "mine"], hull_form="catamaran", overall_depth_m=[9.0, 9.5])
    result = refit_with(vessels=ships, hull_masses=old).results[SMALL]
    assert sorted(result.rows.labels) == list(ships["code"])
    assert "same ship as T1" in result.selection.excluded["mine"]
    assert "T0" not in result.selection.excluded
    # The table's overall depth is used for those two, and the material is assumed for all.
    assert ["overall depth" in text for text in result.rows.cautions] == [False] * 2 + [True] * 4
    assert all("taken to be aluminium" in text for text in result.rows.cautions)


def test_gaps_are_filled_as_the_engine_fills_them(refit_with, shipped):
    """Ships that the engine designed, and that give no decks or engines, confirm its equations."""
    release = shipped.candidate()
    made = [design(Brief("PC", passengers, 32), release) for passengers in (150, 250, 350, 450)]
    given = {
        name: [ship[name] for ship in made]
        for name in ("passengers", "loa_m", "beam_m", "installed_power_kw", "machinery_mass_t")
    }
    given["outfit_mass_t"] = [s["outfit_mass_t"] / s["factors"]["lightship"] for s in made]
    given["propulsor"] = [None, None, None, "propeller"]
    run = refit_with(vessels=catamarans(given["loa_m"], 1, **given))
    for name in ("outfit_mass", "remaining_machinery_mass"):
        rows = run.results[name].rows
        new = rows.where(np.isin(rows.labels, ["T0", "T1", "T2"]))
        assert new.response == pytest.approx(release[name].evaluate(new.inputs), rel=1e-4)
        assert len(new) == 3
    assert "water jets" in run.results["remaining_machinery_mass"].selection.excluded["T3"]


def test_heavy_outfits_replace_the_published_equation_with_a_caution(refit_with):
    ships = catamarans(LENGTHS["small"], 1, decks=2.0)
    ships["outfit_mass_t"] = 0.055 * ships["loa_m"] * ships["beam_m"] * 2
    result = refit_with(vessels=ships).results["outfit_mass"]
    assert (result.status, trust(result)) == ("refit", "caution")
    assert result.pooled("held_out").median_error > result.spec.gates.max_error
    assert any("misses a limit on accuracy" in remark.text for remark in result.remarks)
    # Without the declaration, the limit holds as it did in earlier releases.
    undeclared = replace(result, least_gain=None)
    assert equation_from(undeclared, np.ones(len(result.rows), bool)) == result.printed[()]


def test_the_bundled_release_carries_what_no_built_ship_supports(shipped):
    for name in (SMALL, LARGE, "catamaran_depth", "remaining_machinery_mass"):
        assert shipped.results[name].status == "carried"
    for name in ("monohull_hull_mass", "monohull_depth"):
        assert shipped.results[name].estimator == "least-squares"
        assert shipped.results[name].released.record["evidence"] == "designed"
