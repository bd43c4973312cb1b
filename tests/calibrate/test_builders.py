"""A builder's level. The office here is the simulated one of `benchmarks/office.py`."""

import csv
import io
import runpy
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from ferryfit.calibrate._builders import BuilderLevels, evidence_by_step, ships_by_builder
from ferryfit.coefficients import Release
from ferryfit.engine import Brief, Method, design, design_many
from ferryfit.engine.calibration._builders import Builders, prefix_of
from ferryfit.errors import UsageError
from ferryfit.release._builders import unlikely_levels
from ferryfit.release.diff import compare
from ferryfit.release.exports.flat import flat_csv
from ferryfit.release.exports.fortran import fortran_module
from ferryfit.release.exports.workbook import excel_workbook
from ferryfit.release.verify import unreproduced
from ferryfit.report._builders import builder_hints, builders_text
from ferryfit.report.page import report_html
from ferryfit.workspace import Workspace
from support import ROOT

BENCHMARK = runpy.run_path(str(ROOT / "benchmarks/office.py"))
YARD = BENCHMARK["BUILDER"]
BRIEF = Brief("PC", 300, 30)
HOSTILE = '=1+1 <script>"Å"\nend module ' + "x" * 80


def simulate(released_workspace, folder, habits):
    workspace = Workspace(shutil.copytree(released_workspace.root, folder / "office"))
    return BENCHMARK["outcome"](workspace, "PC", 8, habits, seed=0)


@pytest.fixture(scope="module")
def office(released_workspace, tmp_path_factory):
    return simulate(released_workspace, tmp_path_factory.mktemp("unlike"), BENCHMARK["UNLIKE"])


@pytest.mark.slow
def test_eight_simulated_ships_design_the_next_thirty(office):
    for measure, most in {"length": 0.025, "lightship": 0.04, "power": 0.06, "price": 0.06}.items():
        before, _, at_its_level = np.median(office.errors[measure], axis=1)
        assert at_its_level <= most < before, measure
    assert office.band_span <= 1.8
    assert office.band_holds >= 0.8
    assert office.objections == {}


@pytest.mark.slow
def test_an_office_like_the_fleet_is_no_worse_and_leaves_other_families_alone(
    released_workspace, tmp_path
):
    office = simulate(released_workspace, tmp_path, {})
    for measure, errors in office.errors.items():
        before, _, at_its_level = np.median(errors, axis=1)
        assert at_its_level < before + 0.01, measure
    assert office.others_move < 0.03
    assert office.objections == {}


@pytest.mark.slow
def test_the_audit_the_diff_and_add_tell_of_the_level(office, release):
    run = office.run
    _, first_listed, *_ = builders_text(run._builders_record()).split("\n  - ")
    assert first_listed.startswith(f"{YARD}: helps in")
    assert "power (" in " ".join(first_listed.split())
    assert compare(release, run.candidate())["builders"]["added"] == [YARD]
    assert f"{prefix_of(YARD)}power" in unreproduced(release, run.candidate())
    [hint] = builder_hints(run, {"SIM1"})
    assert f'--like-builder "{YARD}"' in hint
    [hint] = builder_hints(run, {"VC3", "VC6", "VC11"})
    assert "--set" in hint


@pytest.mark.slow
def test_a_lightship_and_a_deadweight_give_a_displacement(office):
    ships = office.run.ships
    row = list(ships.codes).index("SIM1")
    assert np.isnan(ships.real["displacement_t"][row])
    parts = ships.real["lightship_t"][row] + ships.real["deadweight_t"][row]
    assert ships.counterpart("displacement_t")[row] == parts


def fitted(run, ships):
    vessels = run.data.trusted["vessels"]
    members = {"Fincantieri": ships_by_builder(ships, vessels)["Fincantieri"]}
    evidence = evidence_by_step(ships, vessels, run.results)
    return BuilderLevels(ships, members, evidence, [run.without_bands(), *run.folds], run.held_out)


@pytest.mark.slow
def test_a_design_is_tested_at_a_level_that_has_not_seen_it(shipped):
    ships = shipped.ships
    own = ships.designs == "VM15"
    real = {name: np.where(own, 1.2, 1) * values for name, values in ships.real.items()}
    before, after = (fitted(shipped, each)._designed for each in (ships, replace(ships, real=real)))
    for name in ("loa_m", "installed_power_kw", "lightship_t"):
        assert after[name][own] == pytest.approx(before[name][own], rel=1e-6)
    others = ships.designs == "VM13"
    assert (after["loa_m"][others] > 1.005 * before["loa_m"][others]).all()


def test_a_level_is_the_shrunken_mean_of_what_the_builders_designs_need(shipped, release):
    """Length over beam needs no balance, so it can be worked out from plain designs."""
    ships, spec = shipped.ships, shipped.declared.models["length_beam_calibration"]
    rows = ships_by_builder(ships, shipped.data.trusted["vessels"])["Pelmatic"]
    designed = design_many([ships.briefs[row] for row in rows], release)
    real = ships.real["loa_m"][rows] / ships.real["beam_m"][rows]
    needs = np.log(real / [ship["loa_m"] / ship["beam_m"] for ship in designed])
    count = len(needs)
    within = (2 * spec.least_scatter**2 + count * needs.var()) / (count + 1)
    share = spec.builder_prior**2 / (spec.builder_prior**2 + within / count)
    level = Builders(release).named("pelmatic").levels["length_beam"]
    assert np.log(level) == pytest.approx(share * needs.mean(), abs=0.002)


def test_a_design_at_a_level_is_balanced_and_has_its_builders_bands(release):
    brief = Brief("VM", 800, 38, 175)
    plain = design(brief, release, uncertainty_seed=0)
    ship = design(brief._replace(like_builder="fincant"), release, uncertainty_seed=0)
    assert ship["like_builder"] == "Fincantieri"
    level = Builders(release).named("Fincantieri").levels["power"]
    assert ship["factors"]["power"] == pytest.approx(level * plain["factors"]["power"], rel=1e-5)
    assert ship["total_mass_t"] == pytest.approx(ship["displacement_t"], rel=1e-5)
    assert "loa_m" in ship["uncertainty"]["from_builder"]
    assert ship["uncertainty"]["designs"]["loa_m"] < plain["uncertainty"]["designs"]["loa_m"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"family": "PM"}, "but no PM"),
        ({"passengers": 60}, "passengers"),
        ({"propulsor": "Propeller", "service_speed_kn": 22}, "aluminium with waterjets"),
    ],
)
def test_a_brief_unlike_the_builders_ships_warns_and_has_the_fleets_bands(release, change, words):
    brief = BRIEF._replace(like_builder="Gladding", **change)
    ship = design(brief, release, uncertainty_seed=0)
    assert any("Gladding-Hearn" in text and words in text for text in ship["warnings"])
    assert "from_builder" not in ship["uncertainty"]


@pytest.mark.parametrize(
    ("brief", "method"),
    [(BRIEF._replace(parent="RF53"), Method()), (BRIEF, Method(calibrated=False))],
)
def test_a_parent_or_an_uncalibrated_method_sets_the_level_aside(release, brief, method):
    plain, ship = design_many([brief, brief._replace(like_builder="Austal")], release, method)
    assert ship["factors"] == plain["factors"]
    assert any("the level of Austal" in text for text in ship["warnings"])


@pytest.mark.parametrize(
    ("name", "version", "words"),
    [
        ("Aust", None, "fits 2 builders: Austal, Austal USA"),
        ("Rodriguez", None, 'Was "Rodriquez" meant?'),
        ("Mitsubishi", None, "needs 3 independent designs"),
        ("Austal", "1.2.0", "release 1.2.0 has no levels"),
    ],
)
def test_a_builder_that_cannot_be_used_is_explained(release, name, version, words):
    with pytest.raises(UsageError) as error:
        design(BRIEF._replace(like_builder=name), version or release)
    assert words in str(error.value)


def with_level(release, name, level):
    ratio = release.ratios["builder_austal_power"] | {"builder": name, "source": name}
    return release.replacing(ratios={f"{prefix_of(name)}power": ratio | {"typical": level}})


def test_the_gate_stops_an_unlikely_level_once(shipped, release):
    priors = {name: spec.builder_prior for name, spec in shipped.declared.models.items()}
    likely, unlikely = (with_level(release, "Ours", level) for level in (0.8, 1.6))
    assert list(unlikely_levels(release, likely, priors)) == []
    [clause] = unlikely_levels(release, unlikely, priors)
    assert "Ours need 1.60 times" in clause
    assert list(unlikely_levels(unlikely, unlikely, priors)) == []


@pytest.mark.slow
def test_a_builders_name_stays_text(release, shipped, audited):
    own = with_level(Release({**release.document, "models": {}}), HOSTILE, 0.9)
    assert b"script>" not in fortran_module(own)
    assert len(f"{prefix_of(HOSTILE)}band_installed_power_kw_typical") <= 63
    assert prefix_of("三菱") != prefix_of("川崎")
    cells = [c for row in csv.reader(io.StringIO(flat_csv(own).decode("utf-8-sig"))) for c in row]
    assert not any(cell.startswith("=") for cell in cells)
    sheet = openpyxl.load_workbook(io.BytesIO(excel_workbook(own)))["Ratios"]
    assert [c.data_type for row in sheet for c in row if c.value == HOSTILE] == ["s"]
    each = [audited["builders"]["each"][0] | {"builder": HOSTILE}]
    page = report_html(shipped, audited | {"builders": audited["builders"] | {"each": each}})
    assert "=1+1 &lt;script&gt;" in page


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        ({}, ""),
        ({"propulsor": "propeller"}, "installed_power_kw building_cost_musd"),
        (
            {"hull_material": "composite"},
            "installed_power_kw building_cost_musd lightship_t displacement_t draught_m",
        ),
        (
            {"engine": "battery", "range_nm": 20, "max_draught_m": 3},
            "installed_power_kw building_cost_musd lightship_t displacement_t draught_m "
            "deadweight_t",
        ),
    ],
)
def test_a_design_has_only_the_bands_that_the_fleet_has_earned_it(release, change, lost):
    ship = design(Brief("PC", 150, 23)._replace(**change), release, uncertainty_seed=0)
    bands = ship["uncertainty"]["bands"]
    assert {name for name in bands if bands[name] is None} == set(lost.split())


def test_the_band_on_deadweight_never_reaches_below_the_load(release):
    brief = Brief("PC", 300, 30, range_nm=30, mass_per_passenger_kg=120)
    free, stated = design_many([brief, brief._replace(freight_t=10)], release, uncertainty_seed=0)
    load = 36 + free["crew_mass_t"]
    assert free["uncertainty"]["bands"]["deadweight_t"][0] == pytest.approx(load, abs=0.1)
    low, high = stated["uncertainty"]["bands"]["deadweight_t"]
    assert load + 10 < low < stated["deadweight_t"] < high < low + 2 * stated["fuel_mass_t"]
