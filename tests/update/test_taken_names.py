"""A file, model or constant of the user's keeps its name when a later bundle has the same."""

import pytest

from ferryfit.coefficients import load
from ferryfit.update._taken_names import _declared, _readers_of
from ferryfit.workspace import Workspace, bundled, origin
from support import ROOT, replace_text, snapshot
from update.test_update import bundle as bundle

CONSTANT = '[constants]\n{} = {{ value = {}, unit = "", source = "Test" }}\n'
MODEL = '[models.m]\ntitle = "M"\nresponse = "y"\nterms = ["loa_m"]\nrows = "{}"\n'


@pytest.mark.slow
def test_a_users_file_stays_where_a_bundled_one_of_its_name_arrives(ferryfit, workspace, bundle):
    theirs = (ROOT / "data_raw/wageningen_b.csv").read_text()
    (bundle.raw / "wageningen_b.csv").write_text(theirs)
    (bundle.raw / "tank_runs").mkdir()
    runs = (ROOT / "data_raw/tank_runs/bailey.csv").read_text().splitlines()[:3]
    (bundle.raw / "tank_runs/bailey.csv").write_text("\n".join(runs))
    (bundle.models / "route.toml").write_text(CONSTANT.format("theirs", 1))
    ours = {
        "data_raw/wageningen_b.csv": b"J,KT\n0.6,0.2256\n",
        "data_raw/tank_runs.csv": (ROOT / "tests/ingest/cases/own_tank_runs.csv").read_bytes(),
        "fits/models/route.toml": CONSTANT.format("ours", 2).encode(),
    }
    for name, content in ours.items():
        (workspace.root / name).write_bytes(content)

    assert "data_raw/wageningen_b/bundled.csv" in ferryfit("update").out
    assert snapshot(workspace.root).items() >= ours.items()
    assert "wageningen_b.csv" in ferryfit("refit").err
    count = "SELECT count(*) AS n FROM {} WHERE source = '{}'"
    assert ferryfit("query --json", count.format("wageningen_b", "oosterveld_1975")).json == [
        {"n": 86}
    ]
    assert ferryfit("query --json", count.format("tank_runs", "bailey_1976")).json == [{"n": 2}]
    assert {"ours", "theirs"} <= set(load(workspace.candidate).constants)
    assert "up to date" in ferryfit("update").out
    assert origin.update_notice(workspace) is None


@pytest.mark.slow
def test_what_would_read_a_users_constant_waits_until_it_is_renamed(ferryfit, workspace, bundle):
    name = "gas_turbine_fuel_consumption_kg_kwh"
    rows = f"SELECT code, loa_m, beam_m * {name} AS y FROM vessels, constants"
    (bundle.models / "new.toml").write_text(
        "[methods]\nconsumption_by_engine = true\n"
        + CONSTANT.format(name, 0.26)
        + MODEL.format(rows)
    )
    (workspace.models / "ours.toml").write_text(CONSTANT.format(name, 0.3))

    def refitted():
        ferryfit("refit")
        made = load(workspace.candidate)
        has_model = "[models.m]" in (workspace.models / "new.toml").read_text()
        return made.constant(name), made.methods.consumption_by_engine, has_model

    assert "rename yours" in ferryfit("update").out
    assert refitted() == (0.3, False, False)
    assert "rename yours" in ferryfit("update").out
    replace_text(workspace.models / "ours.toml", name, "our_consumption")
    assert "0 conflicts" in ferryfit("update").out
    assert refitted() == (0.26, True, True)


def test_whatever_reads_a_newly_bundled_name_can_be_held_back():
    """Otherwise the engine would take a user's model or constant of that name for its own."""
    old = _declared(origin.origin_from(Workspace(bundled().releases / "1.2.0/inputs")).files)
    new = _declared(origin.origin_from(bundled()).files)
    names = [name for kind, name in new.keys() - old.keys() if kind in ("models", "constants")]
    switches = ("methods", "plants", "propulsors")
    held = {name: {kind for kind, _ in _readers_of(name, old, new)} for name in names}
    source = "".join(path.read_text("utf-8") for path in (ROOT / "pipeline").rglob("*.py"))
    assert names
    assert [n for n in sorted(names) if held[n].isdisjoint(switches) and f'"{n}"' in source] == []
