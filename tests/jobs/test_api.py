"""The Python interface, as a notebook uses it."""

import errno
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ferryfit
from ferryfit import FerryfitError
from ferryfit.jobs.api._frames import flat_frame
from support import NEW_SHIPS, python, set_cells, snapshot

MARKUP = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def session(released_workspace, tmp_path_factory):
    """Two ships added from a DataFrame and refitted, far from the current folder."""
    root = shutil.copytree(released_workspace.root, tmp_path_factory.mktemp("api") / "R&D")
    fleet = ferryfit.open_workspace(root / "fits")
    ships = pd.DataFrame(NEW_SHIPS[1:], columns=NEW_SHIPS[0]).astype({"LWL": "float32"})
    ships["Name"] = [MARKUP, "Trial Two"]
    before = fleet.table("vessels")
    added = fleet.add(ships.set_index("Name"), source="brochure")
    return fleet, before, added, fleet.refit()


@pytest.fixture
def fleet(workspace):
    return ferryfit.open_workspace()


def test_importing_the_package_loads_no_stage_and_no_library():
    code = "import sys; old = {*sys.modules}; import ferryfit; print(*{*sys.modules} - old)"
    loaded = {name for name in python(code).stdout.split() if not name.startswith("_")}
    beyond_python = {n for n in loaded if n.partition(".")[0] not in sys.stdlib_module_names}
    assert beyond_python == {"ferryfit", "ferryfit.compat", "ferryfit.compat.old_names"}


@pytest.mark.slow
def test_a_frame_is_stored_and_shows_in_the_next_table(session):
    fleet, before, added, _ = session
    vessels = fleet.table("vessels").set_index("code")
    assert len(vessels) == len(before) + 2
    new = vessels.loc[added.added]
    assert new["name"].tolist() == [MARKUP, "Trial Two"]
    assert new["lwl_m"].tolist() == [31.8, 77.2]
    assert set(new["source"]) == {"brochure"}
    assert (fleet.root / added.stored_as).is_file()
    assert vessels["passengers"].dtype == float


@pytest.mark.slow
def test_the_summary_agrees_with_statsmodels_and_with_numpy(session):
    run = session[-1]
    fit, summary = run["pm_plan_area"], run.summary
    rows = fit.rows
    slope, intercept = np.polyfit(rows["passenger_area_m2"] ** 2, rows["plan_area_m2"], 1)
    assert fit.coefficients["coefficient"].tolist() == pytest.approx([intercept, slope])
    assert fit.statsmodels.params.tolist() == pytest.approx([intercept, slope])
    assert fit.coefficients[["low", "high"]].to_numpy() == pytest.approx(
        fit.statsmodels.conf_int().to_numpy()
    )
    assert rows["fitted"].tolist() == pytest.approx(fit.statsmodels.fittedvalues.tolist())
    assert summary.loc["pm_plan_area", "r2"] == pytest.approx(fit.statsmodels.rsquared)
    assert summary.index.tolist() == list(run)
    assert run.backtest["count"].tolist() == [row["count"] for row in run.audit["backtest"]]


@pytest.mark.slow
def test_every_model_has_its_frames_and_displays(session):
    run = session[-1]
    for name, fit in run.items():
        assert len(fit.rows) == run.summary.loc[name, "rows"]
        assert fit.coefficients.empty == (fit.status == "withheld")
        assert name in repr(fit)
        assert name in fit._repr_html_()
    with pytest.raises(FerryfitError, match='Was "vm_length" meant'):
        run["vm_lenght"]
    assert "vm_lenght" not in run


@pytest.mark.slow
def test_users_text_stays_text_in_html(session):
    fleet, _, added, run = session
    assert MARKUP in repr(added)
    assert "&lt;script&gt;" in added._repr_html_()
    for result in (fleet, added, run, fleet.diff()):
        assert "<script>" not in result._repr_html_()
        assert "R&D" not in result._repr_html_()


@pytest.mark.slow
def test_diff_and_release_print_nothing(session, capsys):
    fleet, _, added, _ = session
    changes = fleet.diff("1.0.0", "candidate")
    assert sorted(changes["vessels"]["added"]) == sorted(added.added)
    assert changes.models.loc["pm_plan_area", "new_rows"] == 8
    assert fleet.diff("1.0.0", "1.0.0").models.empty
    planned = fleet.release("1.0.1", dry_run=True)
    assert (planned.proposed, planned.folder) == ("1.1.0", None)
    assert "understates" in repr(planned)
    assert fleet.releases().index.tolist() == ["1.0.0"]
    assert capsys.readouterr() == ("", "")


@pytest.mark.slow
def test_refused_rows_are_named_and_nothing_is_stored(fleet):
    before = snapshot(fleet.root)
    ships = pd.DataFrame({"name": ["A", "B"], "family": "PM", "loa": [30, "long"], "hue": "red"})
    with pytest.raises(FerryfitError, match=r'DataFrame, row 3.*"long"') as caught:
        fleet.add(ships)
    assert "hue" in " ".join(caught.value.__notes__)
    assert fleet.validate(ships).query("level == 'error'")["row"].tolist() == [3]
    assert snapshot(fleet.root) == before


def test_a_table_that_goes_back_in_is_unchanged(fleet):
    ships = fleet.query("SELECT * FROM vessels WHERE family = 'PM'")
    done = fleet.add(ships)
    assert (done.added, done.stored_as, len(done.unchanged)) == ([], None, len(ships))


def test_designs_keep_the_index_of_their_briefs(fleet, release):
    from ferryfit.engine import Brief, design

    briefs = pd.DataFrame(
        {"family": ["PC", None, "PC"], "pax": [300, None, "many"], "speed": [34, None, 34]},
        index=list("abc"),
    )
    designs = fleet.design(briefs)
    assert designs.index.tolist() == ["a", "c"]
    assert designs.loc["a", "loa_m"] == design(Brief("PC", 300, 34), release)["loa_m"]
    assert '"many"' in designs.loc["c", "error"]


def test_designs_are_priced_and_written_as_the_command_does_it(fleet, ferryfit):
    pd.DataFrame({"family": ["PC"], "pax": [300], "speed": [34]}).to_csv("b.csv", index=False)
    designs = fleet.design("b.csv", price_year=2020, output="python.csv")
    [printed] = ferryfit("design --briefs b.csv --price-year 2020 --output cli.csv --json").json
    assert designs.loc[0, "price_musd"] == printed["price_musd"] > printed["building_cost_musd"]
    assert Path("python.csv").read_bytes() == Path("cli.csv").read_bytes()
    fleet.design("b.csv", price_year=2020, output="python.html")
    ferryfit("design --briefs b.csv --price-year 2020 --output cli.html")
    assert Path("python.html").read_bytes() == Path("cli.html").read_bytes()


def test_a_sweep_takes_values_lists_and_ranges(fleet, ferryfit):
    study = fleet.sweep(
        family=["VM", "vc"],
        passengers=650,
        cars=np.int64(150),
        service_speed_kn=range(30, 36, 2),
        plot="study.svg",
    )
    printed = ferryfit(
        "sweep --family VM,VC --passengers 650 --cars 150 --service-speed-kn 30:34:2 --json"
    ).json
    assert study["installed_power_kw"].tolist() == [d["installed_power_kw"] for d in printed]
    assert study["varied_service_speed_kn"].tolist() == [30, 32, 34] * 2
    assert study["error"].isna().all()
    assert Path("study.svg").read_text(encoding="utf-8").startswith("<svg")


def test_resistance_and_export_give_what_the_commands_give(fleet, ferryfit):
    curve = fleet.resistance(
        length_m=40, beam_m=7, draught_m=1.6, block_coefficient=0.4, speeds_kn=[20, 30]
    )
    printed = ferryfit(
        "resistance --lwl-m 40 --beam-m 7 --draught-m 1.6 --block-coefficient 0.4 "
        "--speeds-kn 20,30 --json"
    ).json
    assert curve["resistance_kn"].tolist() == [row["resistance_kn"] for row in printed["rows"]]
    assert curve.attrs["warnings"] == printed["warnings"]
    ferryfit("export latest --format fortran --output cli.f90")
    written = fleet.export(format="fortran", output="python.f90")
    assert written.read_bytes() == Path("cli.f90").read_bytes()


def test_a_fit_of_a_frame_equals_numpys_and_predicts_in_its_own_units(fleet):
    ships = pd.DataFrame({"Length (m)": [20, 25, 31, 38, 44, 52], "mass": [31, 44, 52, 70, 77, 96]})
    slope, intercept = np.polyfit(ships["Length (m)"], ships["mass"], 1)
    fit = fleet.fit(
        ships, y="mass", term="Length (m)", predict=pd.DataFrame({"Length (ft)": [100]})
    )
    assert fit.coefficients["coefficient"].tolist() == pytest.approx([intercept, slope])
    assert fit.predictions["value"].tolist() == pytest.approx([intercept + slope * 30.48])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: ferryfit.open_workspace(f.root / "nowhere"), "is no folder"),
        (lambda f: ferryfit.open_workspace(f.root.parent), "not in a workspace"),
        (lambda f: ferryfit.create_workspace(f.root), "already has data_raw"),
        (lambda f: f.table("vesels"), 'Was "vessels" meant'),
        (lambda f: f.query("DROP TABLE vessels"), "read-only"),
        (lambda f: f.add([1, 2]), "Give a DataFrame"),
        (lambda f: f.add(pd.DataFrame()), "is empty"),
        (lambda f: f.add("missing.csv"), "cannot be read"),
        (lambda f: f.add("a.csv", dryrun=True), 'no option "dryrun"'),
        (lambda f: f.add("a.csv", decimal=";"), '"point" or "comma"'),
        (lambda f: f.release(accept={"pm_length": " "}), "no reason"),
        (lambda f: f.diff("latest", "7.0.0"), "no release"),
        (lambda f: f.export(format="fortan", output="a.f90"), 'Was "fortran" meant'),
        (lambda f: f.sweep(family="PC", pasengers=300), 'Was "passengers" meant'),
        (lambda f: f.sweep(family="PC", passengers=[]), "has no values"),
        (lambda f: f.resistance(lwl_m=40, bem_m=7), 'Was "beam_m" meant'),
        (lambda f: f.resistance(lwl_m=-40), "lwl_m is -40"),
    ],
)
def test_mistakes_are_ferryfit_errors(released_workspace, call, words):
    with pytest.raises(FerryfitError, match=words):
        call(ferryfit.open_workspace(released_workspace.root))


def test_so_is_a_fault_of_the_system(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FerryfitError, match="No space left"):
        ferryfit.create_workspace(tmp_path)


def test_a_new_workspace_is_up_to_date(tmp_path):
    done = ferryfit.create_workspace(tmp_path / "new").update()
    assert (done.changes, done.files) == ([], [])
    assert "up to date" in repr(done)
    assert "up to date" in done._repr_html_()


@pytest.mark.slow
def test_tables_of_the_last_refit_come_with_a_warning(fleet, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", loa_m="long")
    with pytest.warns(UserWarning, match="last refit"):
        assert "PM9" in set(fleet.table("vessels")["code"])


def test_records_of_any_shape_become_columns():
    frame = flat_frame([{"count": 0, "new": None}, {"count": 3, "new": {"error": 0.1}}])
    assert frame.fillna(-1).to_dict("list") == {"count": [0, 3], "new_error": [-1, 0.1]}
