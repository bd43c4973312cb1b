"""Sea trials, from the files that an office adds to the audit and to `resistance`."""

import contextlib
import json
import shutil

import numpy as np
import pytest

from ferryfit import cli, open_workspace
from ferryfit.calibrate.folds import held_out_releases
from ferryfit.calibrate.ships import fold_of
from ferryfit.coefficients import load
from ferryfit.engine import Brief, design
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.jobs.refit import refit
from ferryfit.report.summaries.row_use import row_use
from ferryfit.report.terminal.trials import trials_text
from ferryfit.workspace import Workspace
from support import SHARED, read_rows, write_rows

pytestmark = pytest.mark.slow

REAL_TRIAL = SHARED / "reference" / "incat_98m_trial.csv"
LENGTHS = {"Alfa": 28, "Bravo": 32, "Charlie <b>": 36, "Delta": 40, "Echo": 44}
FROUDE = np.array([0.6, 0.75, 0.9])
SHIP = ("name", "hull_form", "loa_m", "lwl_m", "beam_m", "demihull_beam_m", "draught_m")
SHIP += ("displacement_t", "passengers", "cars", "service_speed_kn", "propulsor", "design")
RUN = ("vessel", "speed_kn", "power_kw", "displacement_t", "water_depth_m")


def displacement(lwl):
    return round(2 * 1.025 * (lwl / 8.5) ** 3, 1)


def hull(lwl):
    return hull_from(lwl, 0.08 * lwl, 0.04 * lwl, displacement(lwl), None, 0.25 * lwl)


def ship(name, lwl, propulsor="waterjet", design="", demihull=0.08, speed=30):
    sizes = [round(share * lwl, 3) or "" for share in (1.08, 1, 0.33, demihull, 0.04)]
    return [name, "catamaran", *sizes, displacement(lwl), 9 * lwl, 0, speed, propulsor, design]


def runs(name, lwl, release, factor, froude=FROUDE, depth="", **drive):
    speeds = (froude * np.sqrt(9.81 * lwl) / 0.5144).round(1)
    rows = power_curve(hull(lwl), release, speeds_kn=speeds, **drive)["rows"]
    powers = [round(factor * row["delivered_power_kw"]) for row in rows]
    return [[name, *point, displacement(lwl), depth] for point in zip(speeds, powers, strict=True)]


@pytest.fixture(scope="module")
def office(released_workspace, release, tmp_path_factory):
    """Five designs that need 20% more than predicted, and points that must not count."""
    folder = tmp_path_factory.mktemp("trials")
    ships = [ship(name, lwl) for name, lwl in LENGTHS.items()]
    ships += [ship("Screw", 30, "propeller"), ship("Vague", 34, demihull=0)]
    ships += [["Real", "catamaran", 98, 92.88, 26.59, 4.49, 2.87, 1500, 900, 260, 38, "", ""]]
    points = runs("Screw", 30, release, 1.6) + runs("Vague", 34, release, 1.6)
    for (name, lwl), factor in zip(LENGTHS.items(), (1.22, 1.18, 1.2, 1.21, 1.19), strict=True):
        froude = np.linspace(0.5, 0.95, 25) if name == "Alfa" else FROUDE
        points += runs(name, lwl, release, factor, froude)
    points += runs("Bravo", 32, release, 1.6, np.array([0.5]), depth=6)
    points += runs("Bravo", 32, release, 1.6, np.array([0.3]))
    if REAL_TRIAL.exists():
        points += [["Real", *row.values(), ""] for row in read_rows(REAL_TRIAL)]
    root = shutil.copytree(released_workspace.root, folder / "office")
    write_rows(root / "data_raw" / "vessels" / "office.csv", [SHIP, *ships])
    trials = write_rows(folder / "trials.csv", [RUN, *points])
    with contextlib.chdir(root):
        assert cli.run(["add", str(trials), "--table", "trials"]) == 0
    before_refit = open_workspace(root).resistance(vessel="alf")
    return Workspace(root), refit(Workspace(root)), before_refit


def trial_named(office, name):
    return next(trial for trial in office[1].audit["trials"] if trial["name"] == name)


def test_five_designs_that_need_a_fifth_more_raise_the_delivered_power(office, release):
    other = hull_from(50, 7, 3, 350)
    old, new = (power_curve(other, each) for each in (release, load(office[0].candidate)))
    for before, after in zip(old["rows"], new["rows"], strict=True):
        assert after["effective_power_kw"] == pytest.approx(before["effective_power_kw"])
        assert 1.15 < after["delivered_power_kw"] / before["delivered_power_kw"] < 1.25
    assert "trial_power" in old["carried"]
    assert "trial_power" not in new["carried"]


def test_a_long_trial_counts_no_more_than_a_short_one(office):
    result = office[1].run.results["trial_power"]
    assert len(result.rows) == 5
    # By points, the first design would pull the factor to 1.213.
    assert result.fits[()].estimate.factor.value == pytest.approx(1.2, abs=0.002)


def test_a_design_uses_the_trials_and_the_fleet_factor_takes_only_the_rest(office, release):
    brief = Brief("VM", 650, 36, 150)
    old, new = design(brief, release), design(brief, load(office[0].candidate))
    assert old["factors"]["power"] / new["factors"]["power"] == pytest.approx(1.2, rel=0.03)
    assert new["installed_power_kw"] == pytest.approx(old["installed_power_kw"], rel=0.03)
    screws = brief._replace(propulsor="propeller")
    old, new = design(screws, release), design(screws, load(office[0].candidate))
    assert new["installed_power_kw"] == pytest.approx(old["installed_power_kw"], rel=0.03)


def test_a_trial_is_held_out_with_its_ship(office):
    run = office[1].run
    rows = run.results["trial_power"].rows
    folds, ratios = fold_of(rows.designs), rows.response / rows.inputs["predicted_power_kw"]
    for fold, release in enumerate(held_out_releases(run, run.candidate())):
        kept = ratios[folds != fold]
        expected = np.exp(np.log(kept).mean()) if len(kept) >= 4 else 1
        factor = release["trial_power"].evaluate({"predicted_power_kw": 1.0})
        assert factor == pytest.approx(expected)


def test_each_point_that_is_left_out_has_its_reason(office):
    excluded = office[1].run.results["trial_power"].selection.excluded
    for name, count, words in (
        ("Vague", 3, "lacks demihull_beam_m"),
        ("Bravo", 1, "the water was shallow: 6 m"),
        ("Bravo", 1, "Froude number is below 0.4"),
    ):
        trial = trial_named(office, name)
        assert sum(words in (p["left_out"] or "") for p in trial["points"]) == count
        own = [why for key, why in excluded.items() if key.startswith(f"{trial['vessel']} ")]
        assert sum(words in why for why in own) == count


def test_one_trial_with_propellers_waits_for_more_of_its_kind(office):
    results = office[1].run.results
    assert results["propeller_trial_power"].status == "carried"
    assert results["propeller_trial_power"].rows.labels.tolist() == ["Screw"]
    assert not [key for key in results["trial_power"].selection.excluded if "Screw" in key]


@pytest.mark.skipif(not REAL_TRIAL.exists(), reason="needs the shared reference files")
def test_the_audit_shows_the_real_trial(office):
    trial = trial_named(office, "Real")
    assert [p["power_kw"] for p in trial["points"]] == [
        float(row["power_kw"]) for row in read_rows(REAL_TRIAL)
    ]
    fast = [p for p in trial["points"] if p["speed_kn"] > 23]
    assert all(0.8 < p["predicted_power_kw"] / p["power_kw"] < 1 for p in fast)
    assert all("slenderness is above" in p["left_out"] for p in fast)
    assert "27,610" in trials_text([trial])
    assert "27,610 kW" in (office[0].candidate / "report.html").read_text(encoding="utf-8")


def test_the_report_plots_each_trial_and_keeps_a_name_as_text(office):
    page = (office[0].candidate / "report.html").read_text(encoding="utf-8")
    assert "<figcaption>Charlie &lt;b&gt; (" in page
    assert "corrected by trials" in page


def test_resistance_takes_a_ship_that_was_only_added(office, release):
    frame = office[2]
    expected = [row["delivered_power_kw"] for row in power_curve(hull(28), release)["rows"]]
    assert frame["delivered_power_kw"].tolist() == pytest.approx(expected)
    assert len(frame.attrs["vessel"]["points"]) == 25
    assert any("the separation is taken as the beam" in text for text in frame.attrs["warnings"])


def test_options_override_a_stored_hull_and_the_plot_has_the_trial(office, capsys, tmp_path):
    plot = tmp_path / "delta.svg"
    with contextlib.chdir(office[0].root):
        line = ["resistance", "--vessel", "Delta", "--release", "candidate"]
        assert cli.run([*line, "--displacement-t", "190", "--json", "--plot", str(plot)]) == 0
        curve = json.loads(capsys.readouterr().out)
        assert cli.run(line) == 0
        text = capsys.readouterr().out
        assert cli.run(["resistance", "--vessel", "Vague"]) == 2
        assert "no known demihull beam" in capsys.readouterr().err
    assert curve["displacement_t"] == pytest.approx(190)
    assert [p["displacement_t"] for p in curve["vessel"]["points"]] == [displacement(40)] * 3
    assert plot.read_text(encoding="utf-8").count("measured over predicted 1.21") == 3
    assert "Sea trial of Delta" in text
    assert "a factor of 1.200 from sea trials" in text


def test_with_no_trials_the_correction_is_carried_and_moves_nothing(release, audited):
    model = release["trial_power"]
    assert (model.status, audited["trials"]) == ("carried", [])
    assert "sea trials" in model.record["reason"]
    without = release.replacing(without=["trial_power"])
    assert power_curve(hull(40), release)["rows"] == power_curve(hull(40), without)["rows"]


@pytest.fixture(scope="module")
def screw_office(released_workspace, release, tmp_path_factory):
    """Five designs whose four propellers need 20% more than predicted, and one with jets."""
    root = shutil.copytree(released_workspace.root, tmp_path_factory.mktemp("screws") / "office")
    names = {f"Screw{lwl}": lwl for lwl in (24, 26, 28, 30, 32)}
    ships = [[*ship(name, lwl, "propeller", speed=29.3), 4] for name, lwl in names.items()]
    write_rows(
        root / "data_raw/vessels/office.csv", [(*SHIP, "engines"), *ships, [*ship("Jet", 30), 4]]
    )
    drive = {"propulsor": "propeller", "shafts": 4}
    points = runs("Jet", 30, release, 0.8)
    for name, lwl in names.items():
        points += runs(name, lwl, release, 1.2, np.array([0.55, 0.7, 0.85]), **drive)
    points += runs("Screw32", 32, release, 1.6, np.array([0.95]), **drive)
    (root / "data_raw/trials").mkdir(exist_ok=True)
    write_rows(root / "data_raw/trials/office.csv", [RUN, *points])
    return Workspace(root), refit(Workspace(root))


def test_trials_with_propellers_raise_their_designs_and_leave_jets_alone(screw_office, release):
    refitted = load(screw_office[0].candidate)

    def growth(propulsor):
        brief = Brief("PC", 250, 25, propulsor=propulsor)
        old, new = (design(brief, each) for each in (release, refitted))
        return new["installed_power_kw"] / old["installed_power_kw"]

    factor = refitted["propeller_trial_power"].evaluate({"predicted_power_kw": 1.0})
    assert factor == pytest.approx(1.2, abs=0.002)
    assert refitted["trial_power"].status == "carried"
    # The larger engines also weigh more, and the new ships move the fleet's factors a little.
    assert 1.18 < growth("propeller") < 1.28
    assert growth("waterjet") == pytest.approx(1, abs=0.03)


def test_a_point_is_accounted_for_only_by_the_model_of_its_propulsor(screw_office):
    models = row_use(screw_office[1].run).models
    jets, screws = models["trial_power"], models["propeller_trial_power"]
    assert {key.split()[0] for key in [*jets.used, *jets.unused]} == {"Jet"}
    assert len(screws.used) == 15
    assert ["cavitation" in why for why in screws.unused.values()] == [True]
    points = [point for trial in screw_office[1].audit["trials"] for point in trial["points"]]
    assert [point["speed_kn"] for point in points if point["left_out"]] == [32.7]
    page = (screw_office[0].candidate / "report.html").read_text(encoding="utf-8")
    assert 'evidence for <a href="#propeller_trial_power">' in page


def test_a_parent_with_propellers_and_a_trial_is_given_back(screw_office):
    measured = trial_named(screw_office, "Screw32")["points"][2]
    brief = Brief("PC", 9 * 32, 29.3, parent="Screw32")
    made = design(brief, load(screw_office[0].candidate))
    assert measured["speed_kn"] == 29.3
    assert (made["propulsor"], made["engines"]) == ("propeller", 4)
    assert made["displacement_t"] == pytest.approx(displacement(32), rel=0.005)
    assert made["delivered_power_kw"] == pytest.approx(measured["power_kw"], rel=0.005)


def test_resistance_takes_a_stored_ship_with_its_own_propellers(screw_office):
    fleet = open_workspace(screw_office[0].root)
    measured = trial_named(screw_office, "Screw28")["points"][1]
    options = {"vessel": "Screw28", "speeds_kn": measured["speed_kn"], "release": "candidate"}
    own = fleet.resistance(**options)
    assert (own.attrs["propulsor"], own.attrs["shafts"]) == ("propeller", 4)
    assert own["delivered_power_kw"].item() == pytest.approx(measured["power_kw"], rel=0.002)
    assert fleet.resistance(**options, propulsor="waterjet").attrs["trial_factor"] == 1
