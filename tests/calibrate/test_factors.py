"""The ships that these tests add are made up."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ferryfit.calibrate import calibrate
from ferryfit.calibrate.factors import GATES_IN_FOLDS
from ferryfit.calibrate.folds import held_out_releases
from ferryfit.calibrate.splits import Splits
from ferryfit.coefficients import Model
from ferryfit.engine import Brief, design, design_many
from ferryfit.errors import FerryfitError
from ferryfit.fit.refit import Refit, refit
from ferryfit.jobs.stages import clean_data
from support import write_rows

REFERENCE = Brief("VC", 650, 36, 150)
COMMAND = "design --family VC --passengers 650 --cars 150 --service-speed-kn 36 --json --release"


@pytest.mark.slow
def test_longer_ships_lengthen_the_design_and_are_stopped_at_the_gate(ferryfit, release):
    briefs = [Brief("VC", 300 + 23 * n, 30 + n % 12, 60 + 5 * n) for n in range(45)]
    rows = []
    for brief, ship in zip(briefs, design_many(briefs, release), strict=True):
        size = round(1.2 * ship["loa_m"], 1), round(ship["beam_m"], 1)
        rows.append([f"Long {len(rows)}", *brief[:4], *size])
    write_rows("long.csv", [["name", "family", "pax", "speed", "cars", "LOA", "beam"], *rows])
    added = ferryfit("add long.csv").out
    assert "length: 16.7% (median of 45 ships), with a bias of -16.7%" in added
    assert "VC, 650 passengers: length +" in added

    assert ferryfit("refit").status == 0
    before, after = (ferryfit(f"{COMMAND} {name}").json for name in ("latest", "candidate"))
    assert 1.05 < after["loa_m"] / before["loa_m"] < 1.2
    assert after["beam_m"] == pytest.approx(before["beam_m"], rel=0.02)

    assert ferryfit("release").refused("mean error in length rises", '--accept "backtest=')
    assert ferryfit('release --accept "backtest=ships are longer now"').status == 0
    assert "ships are longer now" in Path("fits/releases/1.1.0/NOTES.md").read_text("utf-8")


def test_the_factors_leave_no_bias_on_the_ships_that_taught_them(shipped):
    """With the engine's own designs, whose factors come from the released file."""
    ships = design_many(shipped.ships.briefs, shipped.candidate())
    for name in ("loa_m", "beam_m", "deadweight_t", "displacement_t", "installed_power_kw"):
        errors = np.log(np.array([ship[name] for ship in ships]) / shipped.ships.real[name])
        if name == "deadweight_t":
            # A passenger ferry's deadweight is held up at the sum of its items.
            errors = errors[[ship["other_deadweight_t"] > 0 for ship in ships]]
        # Few ships have a displacement, so its factor goes only part of the way to them.
        assert abs(np.nanmedian(errors)) < (0.06 if name == "displacement_t" else 0.04), name


def test_a_factor_acts_inside_the_chain(release):
    plain = design(REFERENCE, release.replacing(without=["power_calibration"]))
    ship = design(REFERENCE, release)
    assert ship["installed_power_kw"] < plain["installed_power_kw"]
    assert ship["machinery_mass_t"] < plain["machinery_mass_t"]
    assert ship["draught_m"] < plain["draught_m"]
    assert ship["total_mass_t"] == pytest.approx(ship["displacement_t"], rel=1e-5)


def test_wave_piercers_teach_and_slow_ships_do_not(shipped):
    assert "RF26" in shipped.results["power_calibration"].rows.labels
    assert not [r.name for r in shipped.results.values() if {"VM21", "VM22"} & set(r.rows.labels)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"calibrates": "powr"}, 'Was "power" meant?'),
        ({"calibrates": "cost"}, "looks for it as cost_calibration"),
        ({"terms": [{"loa_m": 1}]}, "uses loa_m, which no brief gives"),
    ],
)
def test_a_wrong_factor_is_explained(shipped, change, words):
    spec = shipped.declared.models["power_calibration"].model_copy(update=change)
    with pytest.raises(FerryfitError, match=r"calibration\.toml") as error:
        calibrate(components_of(shipped, models={"power_calibration": spec}))
    assert words in str(error.value)


def components_of(run, **changes):
    """The refit of everything but the factors, under declarations with these changes."""
    results = {name: each for name, each in run.results.items() if not each.spec.calibrates}
    declared = run.declared.model_copy(update=changes)
    return Refit(run.data, declared, "", results, run.ratios, run.moved_constants)


def test_without_the_folds_the_factors_are_the_same(shipped, monkeypatch):
    monkeypatch.setattr("ferryfit.calibrate.calibrated.held_out_releases", None)
    alone = calibrate(components_of(shipped)).without_bands()
    for name in (name for name in alone if name.endswith("_calibration")):
        expected = shipped.results[name].released.record["coefficients"]
        assert alone[name].record["coefficients"] == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("in_folds", [0, 1])
def test_each_fold_decides_a_factor_s_gates_if_that_is_declared(shipped, in_folds):
    """The gate is set at the whole fleet's own figure, so that some folds pass and some fail."""
    name, constants = "length_beam_calibration", shipped.declared.constants
    spec, limit = shipped.declared.models[name], shipped.results[name].pooled("held_out").r2
    gates = spec.gates.model_copy(update={"min_q2": limit - 0.001})
    switch = constants[GATES_IN_FOLDS].model_copy(update={"value": in_folds})
    run = components_of(
        shipped,
        models={name: spec.model_copy(update={"gates": gates})},
        constants=constants | {GATES_IN_FOLDS: switch},
    )
    kept = {name in release for release in calibrate(run, cross_validate=True).all_folds}
    assert kept == ({True, False} if in_folds else {True})


@pytest.mark.parametrize("splits", [0, 2.5, 21])
def test_a_wrong_number_of_splits_is_explained(shipped, splits):
    name, constants = "cross_validation_splits", shipped.declared.constants
    wrong = constants | {name: constants[name].model_copy(update={"value": splits})}
    with pytest.raises(FerryfitError, match=r"calibration\.toml.*whole number from 1 to 20"):
        calibrate(components_of(shipped, constants=wrong))


@pytest.mark.slow
def test_an_office_s_ships_leave_monohulls_alone_and_are_held_out_whole(
    ferryfit, workspace, shipped
):
    added = ferryfit("add", Path(__file__).parents[1] / "ingest/cases/office_ships.csv").out
    changes = dict(re.findall(r"([PV]M), \d+ passengers: .*?displacement ([-+.\d]+)%", added))
    assert changes.keys() == {"PM", "VM"}
    assert all(abs(float(change)) < 5 for change in changes.values())

    data = clean_data(workspace)
    # As they stand, these trials and weights agree too well with the equations to move them.
    data.trusted["vessels"]["hull_mass_t"] *= 0.8
    data.tables["trials"]["power_kw"] *= 1.5
    run = refit(data, shipped.declared)
    office = set(data.trusted["vessels"]["design"]) - set(shipped.data.trusted["vessels"]["design"])
    assert len(office) == 5
    without_them = held_out_releases(run, run.candidate(), Splits(1, 2019, frozenset(office)))[-1]
    for name in ("small_catamaran_hull_mass", "outfit_mass", "trial_power"):
        assert office & set(run.results[name].rows.designs), name
        before = shipped.results[name].released.equations[0].coefficients
        assert without_them[name].equations[0].coefficients == pytest.approx(before), name
        assert run.results[name].released.equations[0].coefficients != pytest.approx(before), name


@pytest.mark.slow
def test_the_lightship_factor_takes_only_what_the_mass_equations_leave(shipped):
    run = components_of(shipped)
    for name in ("small_catamaran_hull_mass", "large_catamaran_hull_mass", "outfit_mass"):
        record = run.results[name].released.record
        first, *rest = record["coefficients"]
        lighter = Model(name, record | {"coefficients": [0.8 * first, *rest]})
        run.results[name] = replace(run.results[name], released=lighter)
    before = shipped.results["lightship_calibration"].rows
    after = calibrate(run).results["lightship_calibration"].rows
    catamarans = before.inputs["hulls"] == 2
    needed = after.response[catamarans] / before.response[catamarans]
    assert needed == pytest.approx(1 / 0.8, rel=0.03)
