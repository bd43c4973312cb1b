import os
import subprocess
import sys

import pytest

from ferryfit import __version__, cli
from ferryfit.report.explain import explain, explanation_text
from remembered import afresh
from small_workspace import with_every_model
from support import python, read_rows, replace_text, set_cells, snapshot

COMMANDS = [command.callback.__name__.replace("_", "-") for command in cli.app.registered_commands]

SCRIPT = "from ferryfit.cli import script; script()"


@pytest.mark.slow
@afresh
def test_a_refit_gives_the_same_bytes_again(ferryfit, workspace):
    # The report compares with the latest release, which the first refit did not have.
    summary = ferryfit("refit").out
    assert "No ship, equation or constant has changed since 1.0.0." in summary
    assert "146.2 + 0.001855 Ap^2" not in summary
    before = snapshot(workspace.root)
    # In a process of its own, a refit cleans the data on a second core.
    again = python(SCRIPT, "refit", "--strict", "--all", encoding="utf-8")
    assert "146.2 + 0.001855 Ap^2" in again.stdout
    assert snapshot(workspace.root) == before
    [counted] = ferryfit("query 'SELECT count(*) AS n FROM vessels' --json").json
    assert counted == {"n": len(read_rows(workspace.clean / "vessels.csv"))}

    set_cells(workspace.raw / "vessels/pm.csv", "PM1", beam_m="wide")
    refused = python(SCRIPT, "refit", encoding="utf-8")
    assert (refused.returncode, '"wide"' in refused.stderr) == (1, True)


@pytest.mark.slow
def test_a_raw_value_changes_the_fit(ferryfit, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM1", passenger_area_m2="118")
    set_cells(workspace.raw / "vessels/reported_fleet.csv", "RF1", name="Ålesund Test")
    audit = ferryfit("refit --json").json
    assert "Ships changed: PM1, Ålesund Test." in audit["since_latest"]["changes"]
    model = audit["models"]["pm_plan_area"]
    assert model["rows"] == 7
    assert model["coefficients"][0] != pytest.approx(146.215, abs=0.05)


@pytest.mark.slow
def test_an_error_stops_the_run_before_anything_is_written(ferryfit, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", loa_m="long")
    before = snapshot(workspace.root)
    assert ferryfit("refit").refused(
        'data_raw/vessels/pm.csv, row 10 (PM9), column "loa_m": "long"'
    )
    assert ferryfit("validate --json").status == 1
    assert "PM9" in ferryfit("validate data_raw/vessels/pm.csv").out
    assert snapshot(workspace.root) == before


@pytest.mark.slow
def test_a_warning_stops_only_a_strict_run(ferryfit, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM1", passenger_area_m2="170")
    assert ferryfit("refit --strict").refused("PM1", "contradicts")
    model = ferryfit("refit --json").json["models"]["pm_plan_area"]
    assert model["rows"] == 6
    assert "passenger_area_m2 is doubtful" in model["excluded"]["PM1"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("terms =", "trems =", 'Was "terms" meant?'),
        ('["passengers"]', '["passengers^x"]', "is no term"),
        ('["passengers"]', '["paxx"]', "gives no column paxx"),
        ('["+", "+"]', '["+"]', "give 2 signs"),
        ("FROM vessels", "FROM vesels", "vesels"),
        ("SELECT *", "SELECT *, 1 AS loa_m", "two columns are named loa_m"),
        ("[models.pm_length]", "[models.pm_plan_area]", "declared in"),
        ("[models.pm_length]", "[models.pm_length", "not valid TOML"),
    ],
)
def test_a_faulty_model_file_is_explained(ferryfit, workspace, old, new, words):
    replace_text(workspace.models / "fleet.toml", old, new)
    assert ferryfit("refit").refused("fits/models/fleet.toml", words)


@pytest.mark.slow
def test_a_new_model_needs_no_python(ferryfit, workspace):
    (workspace.models / "mine.toml").write_text(
        '[models.vm_power]\ntitle = "Power"\nresponse = "installed_power_kw"\nform = "power"\n'
        'terms = ["loa_m", "service_speed_kn"]\ngates.max_error = 0.3\n'
        "rows = \"SELECT * FROM vessels WHERE family = 'VM';\"\n"
    )
    assert ferryfit("refit --json").json["models"]["vm_power"]["status"] == "refit"


@afresh
@pytest.mark.slow
def test_explain_a_vessel(ferryfit):
    found = ferryfit("explain pm6 --json").json
    assert found["values"]["beam_m"] | {"evidence": None} == {
        "value": 9.5,
        "origin": "corrected",
        "printed": "6.50",
        "evidence": None,
        "doubt": None,
    }
    assert "pm_plan_area" in found["enters"]


@with_every_model
@pytest.mark.slow
def test_explain_and_audit(ferryfit):
    assert "VC23b: cars is doubtful" in ferryfit("explain vc_vehicle_area").out
    assert "One ship, PM6, decides this curve" in ferryfit("audit pm_plan_area").out
    assert "Misprints" in ferryfit("audit --all").out
    assert "What to measure next" in ferryfit("audit").out
    assert "More series in diesels" in " ".join(ferryfit("audit diesel_cost").out.split())
    assert ferryfit("diff published latest").out.splitlines()[2] == "Designs"
    assert ferryfit("audit pm_plan_aera").refused('Was "pm_plan_area" meant?', status=2)


def test_explain_says_why_a_slow_vessel_enters_no_fit(shipped):
    assert "no fit. It is too slow: 29.4 kn" in explanation_text(explain(shipped, "VM21"))
    assert explain(shipped, "VM20")["too_slow"] is None


@pytest.mark.slow
def test_every_model_can_be_shown(ferryfit, release):
    assert all(name in ferryfit("audit", name).out for name in release)


def test_the_workspace_is_found_upward_and_init_overwrites_nothing(
    ferryfit, workspace, monkeypatch, tmp_path
):
    monkeypatch.chdir(workspace.models)
    assert [row["version"] for row in ferryfit("releases --json").json] == ["1.0.0"]
    assert ferryfit("init", workspace.root).refused("already has data_raw")
    monkeypatch.chdir(tmp_path)
    assert ferryfit("refit").refused("ferryfit init", status=2)


@pytest.mark.slow
def test_help_and_version(ferryfit):
    assert ferryfit("--version").out == f"ferryfit {__version__}\n"
    assert [name for name in COMMANDS if "Example" not in ferryfit(f"{name} --help").out] == []


@with_every_model
@pytest.mark.slow
def test_design_and_help_load_no_heavy_library(workspace):
    code = (
        "import sys; from ferryfit.cli import run; run(['--help']);"
        "light = 'numpy' not in sys.modules;"
        "run('design --family PM --passengers 300 --service-speed-kn 30'.split());"
        "print(light, {'pandas', 'scipy', 'duckdb'} & set(sys.modules))"
    )
    assert python(code).stdout.splitlines()[-1] == "True set()"


@with_every_model
@pytest.mark.slow
def test_an_ascii_console(workspace):
    command = [sys.executable, "-m", "ferryfit", "audit", "npl_residuary"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True
    )
    assert b"R^2 0.985" in done.stdout
    assert b"Sarac Williams" in done.stdout


@afresh
@pytest.mark.slow
def test_progress_shows_on_a_terminal_only(ferryfit, monkeypatch):
    assert ferryfit("explain PM1").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Fitting pm_length" in ferryfit("explain PM1").err
