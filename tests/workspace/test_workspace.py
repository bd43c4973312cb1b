"""What counts as a workspace's input, its releases, and a cached result."""

import pytest

import ferryfit as package
from ferryfit.ingest.raw import read_raw
from ferryfit.workspace import Workspace, files_under
from support import NEW_SHIPS, replace_text, write_rows


def link(path, target):
    try:
        path.symlink_to(target, target_is_directory=True)
    except OSError:
        pytest.skip("needs the right to make links")


def test_clutter_is_no_input(workspace):
    before, findings = workspace.fingerprint(), read_raw(workspace).findings
    for name in ("desktop.ini", "vessels/Thumbs.db", "vessels/~$pm.csv", "vessels/pm.csv~"):
        (workspace.raw / name).write_text("clutter")
    assert workspace.fingerprint() == before
    assert read_raw(workspace).findings == findings


def test_a_linked_folder_is_read_or_reported(workspace, tmp_path):
    shared = tmp_path / "shared"
    link(workspace.raw / "vessels/office", shared)
    [finding] = [f for f in read_raw(workspace).findings if f.level == "warning"]
    assert finding.file == "data_raw/vessels/office"
    assert str(shared) in finding.message

    before = workspace.fingerprint()
    shared.mkdir()
    write_rows(shared / "ours.csv", NEW_SHIPS)
    files = [batch.file for batch in read_raw(workspace).batches["vessels"]]
    assert "data_raw/vessels/office/ours.csv" in files
    assert workspace.fingerprint() != before


def test_a_link_back_up_the_tree_adds_nothing(workspace):
    before = files_under(workspace.raw)
    link(workspace.raw / "vessels/up", workspace.root)
    link(workspace.raw / "vessels/again", workspace.raw / "vessels")
    assert files_under(workspace.raw) == before


def test_a_release_that_is_set_apart_is_never_the_latest(workspace):
    for name in ("1.10.0-bundled", "1.2.0", "1.2.0-bundled", "notes"):
        (workspace.releases / name).mkdir()
        (workspace.releases / name / "coefficients.json").touch()
    assert workspace.release_names() == ["1.0.0", "1.2.0", "1.2.0-bundled", "1.10.0-bundled"]
    assert workspace.locate("latest").parent.name == "1.2.0"
    assert workspace.locate("1.2.0-bundled").parent.name == "1.2.0-bundled"


def test_another_version_of_ferryfit_makes_the_candidate_stale(workspace, monkeypatch):
    assert workspace.candidate_is_fresh()
    assert workspace.locate("published").parent == workspace.candidate
    monkeypatch.setattr(package, "__version__", "99.0.0")
    assert not workspace.candidate_is_fresh()
    assert workspace.locate("published").parent == workspace.releases / "1.0.0"


def test_a_stamp_vouches_only_for_the_files_written_with_it(workspace):
    replace_text(workspace.candidate / "audit.json", "{", '{"by": "1.0.0", ')
    assert not workspace.candidate_is_fresh()


def test_only_a_readme_of_the_users_own_is_an_input(tmp_path):
    place = Workspace(tmp_path)
    place.raw.mkdir()
    without = place.fingerprint()
    (place.raw / "README.md").write_text("<!-- Written by ferryfit. -->\n# Raw data\n")
    assert place.fingerprint() == without
    (place.raw / "README.md").write_text("# Our data\n")
    assert place.fingerprint() != without
