"""`ferryfit update`, against a made-up newer bundle. `.ci/update` tries the real one."""

import json
import shutil

import pytest

import ferryfit as package
from ferryfit.update.releases import new_releases
from ferryfit.workspace import Workspace, bundled, origin
from remembered import afresh
from support import read_rows, replace_text, set_cells, snapshot


def with_releases(root, **manifests):
    """Each keyword is a release's name, as v1_1_0; its value tells releases apart."""
    for name, manifest in manifests.items():
        folder = root / "fits/releases" / name[1:].replace("_", ".")
        folder.mkdir(parents=True)
        (folder / "manifest.json").write_text(manifest)
    return Workspace(root)


@pytest.fixture
def bundle(workspace, tmp_path, monkeypatch):
    """What the workspace was made from, to be changed into a newer bundle."""
    root = tmp_path / "bundle"
    for folder in ("data_raw", "fits/models", "fits/releases"):
        shutil.copytree(workspace.root / folder, root / folder)
    (workspace.root / origin.ORIGIN).write_text(origin.origin_from(Workspace(root)).text())
    for module in ("ferryfit.jobs.update", "ferryfit.workspace.origin"):
        monkeypatch.setattr(f"{module}.bundled", lambda: Workspace(root))
    return Workspace(root)


@pytest.mark.slow
def test_update(ferryfit, workspace, bundle):
    assert origin.update_notice(workspace) is None
    with_releases(bundle.root, v1_1_0="bundled")
    with_releases(workspace.root, v1_1_0="own")
    set_cells(bundle.raw / "vessels/pm.csv", "PM9", passengers="255")
    (bundle.raw / "scans/table_5_3.from_line_1594.txt").unlink()
    # Each side's change is valid, and the two together are not.
    model = '[models.m]\ntitle = "M"\nresponse = "loa_m"\nterms = ["cars"]\nrows = "FROM vessels"\n'
    (bundle.models / "m.toml").write_text(model)
    record = origin.origin_of(workspace, bundle)
    record.files["fits/models/m.toml"] = model.encode()
    (workspace.root / origin.ORIGIN).write_text(record.text())
    (bundle.models / "m.toml").write_text(model + 'gates.signs = ["+"]\n')
    (workspace.models / "m.toml").write_text(model.replace('["cars"]', '["1", "cars"]'))
    assert "ferryfit update" in origin.update_notice(workspace)

    before = snapshot(workspace.root)
    done = ferryfit("update --json").json
    after = snapshot(workspace.root)
    assert done["files"] == sorted(n for n in before | after if before.get(n) != after.get(n))
    assert done["files"] == [
        "data_raw/scans/table_5_3.from_line_1594.txt",
        "data_raw/vessels/pm.csv",
        "fits/bundled.json",
        "fits/releases/1.1.0-bundled/manifest.json",
    ]
    assert read_rows(workspace.raw / "vessels/pm.csv") == read_rows(bundle.raw / "vessels/pm.csv")
    [conflict] = done["conflicts"]
    assert conflict["subject"] == "m"
    assert "give 2 signs" in conflict["why"]

    again = ferryfit("update")
    assert "up to date" in again.out
    assert "give 2 signs" in again.out
    assert snapshot(workspace.root) == after
    assert origin.update_notice(workspace) is None


def test_a_copy_of_the_bundle_hears_of_no_update(tmp_path):
    for folder in ("data_raw", "fits/models", "fits/releases"):
        shutil.copytree(bundled().root / folder, tmp_path / folder)
    assert origin.update_notice(Workspace(tmp_path)) is None
    (tmp_path / "fits/models/calibration.toml").unlink()
    assert "ferryfit update" in origin.update_notice(Workspace(tmp_path))


@pytest.mark.slow
def test_an_invalid_workspace_is_left_alone(ferryfit, workspace, bundle):
    set_cells(bundle.raw / "vessels/pm.csv", "PM9", passengers="255")
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", beam_m="wide")
    before = snapshot(workspace.root)
    assert ferryfit("update").refused("pm.csv", "PM9", "wide")
    assert snapshot(workspace.root) == before


def test_an_older_ferryfit_takes_nothing_back(ferryfit, workspace, bundle, monkeypatch):
    set_cells(bundle.raw / "vessels/pm.csv", "PM9", passengers="255")
    monkeypatch.setattr(package, "__version__", "0.9.0")
    assert ferryfit("update").refused("newer than", "Upgrade")
    assert origin.update_notice(workspace) is None


def test_a_damaged_record_is_named(ferryfit, workspace):
    replace_text(workspace.root / origin.ORIGIN, "{", "<<<<<<< HEAD\n{")
    assert ferryfit("update").refused("fits/bundled.json is damaged")


def test_the_record_survives_a_windows_checkout(workspace):
    path = workspace.root / origin.ORIGIN
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert origin.origin_of(workspace, bundled()) == origin.origin_from(bundled())


def test_without_a_record_the_base_is_what_1_0_0_bundled(workspace):
    (workspace.root / origin.ORIGIN).unlink()
    shutil.rmtree(workspace.releases)
    manifest = json.loads((bundled().releases / "1.0.0/manifest.json").read_bytes())
    inputs = {n.removeprefix("inputs/") for n in manifest["files"] if n.startswith("inputs/")}
    assert set(origin.origin_of(workspace, bundled()).files) == inputs


@pytest.mark.parametrize(
    ("own", "gained"),
    [
        ({"v1_0_0": "first"}, {"1.1.0": "1.1.0"}),
        ({}, {"1.1.0": "1.1.0"}),
        ({"v1_1_0": "second"}, {}),
        ({"v1_1_0": "own"}, {"1.1.0": "1.1.0-bundled"}),
        ({"v1_0_1": "own"}, {"1.1.0": "1.1.0-bundled"}),
        ({"v2_0_0": "own"}, {"1.1.0": "1.1.0"}),
        ({"v1_0_0": "own"}, {"1.0.0": "1.0.0-bundled", "1.1.0": "1.1.0-bundled"}),
        ({"v1_1_0": "own", "v1_1_0-bundled": "second"}, {}),
        ({"v1_1_0": "own", "v1_1_0-bundled": "other"}, {"1.1.0": "1.1.0-bundled-2"}),
    ],
)
def test_a_bundled_release_never_displaces_the_users(tmp_path, own, gained):
    bundle = with_releases(tmp_path / "bundle", v1_0_0="first", v1_1_0="second")
    assert new_releases(with_releases(tmp_path / "own", **own), bundle, ["1.0.0"]) == gained


@pytest.mark.slow
@afresh
def test_published_values_that_new_rows_displace_are_reported(ferryfit, workspace, bundle):
    """Both were used as published for want of rows, until the bundle brought some."""
    declared = (
        '[models.m]\ntitle = "M"\nresponse = "beam_m"\nterms = ["1", "loa_m"]\n'
        "rows = \"FROM vessels WHERE family = 'XX'\"\n"
        'published = { citation = "C", coefficients = [2.5, 0.1] }\n'
        '[ratios.overall_length_ratio]\ncitation = "C"\npublished.PM = [1.1, 1.15, 1.2]\n'
        "rows = \"SELECT *, loa_m / lwl_m AS value FROM vessels WHERE family = 'XX'\"\n"
    )
    (bundle.models / "m.toml").write_text(declared)
    (workspace.root / origin.ORIGIN).write_text(origin.origin_from(bundle).text())
    (bundle.models / "m.toml").write_text(declared.replace("XX", "PM"))
    (workspace.models / "m.toml").write_text(declared.replace("2.5", "2.7").replace("1.15", "1.17"))
    conflicts = {
        each["subject"]: each["why"] for each in ferryfit("update --json").json["conflicts"]
    }
    assert set(conflicts) == {"m", "overall_length_ratio"}
    assert all("is now fitted to the data" in why for why in conflicts.values())
