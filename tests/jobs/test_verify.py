"""What verify counts as a difference, and how it words its verdicts."""

import copy
import shutil

import pytest

from ferryfit.coefficients import Release
from ferryfit.errors import FerryfitError
from ferryfit.jobs.verify import Verification, verification
from ferryfit.release import manifest
from ferryfit.release.verify import unreproduced


def edited(release, path, value):
    document = copy.deepcopy(release.document)
    entry = document
    for key in path[:-1]:
        entry = entry[key]
    entry[path[-1]] = value
    return Release(document)


@pytest.mark.parametrize(
    ("path", "value", "counts"),
    [
        (("models", "pm_length", "inputs", 0, "meaning"), "Seats", False),
        (("models", "pm_length", "quality", "new_figure"), 1.0, False),
        (("constants", "passenger_mass_t", "source"), "Reworded", False),
        (("ratios", "vm_seat_area_m2", "source"), "Reworded", False),
        (("models", "pm_length", "response", "unit"), "ft", True),
        (("models", "pm_length", "response", "name"), "lwl_m", True),
        (("models", "pm_length", "quality", "rows"), 1, True),
        (("models", "pm_length", "scatter", "sigma"), 9.0, True),
        (("constants", "passenger_mass_t", "unit"), "kg", True),
        (("ratios", "vm_seat_area_m2", "typical"), 9.0, True),
    ],
)
def test_only_numbers_names_and_units_count(release, path, value, counts):
    assert unreproduced(release, edited(release, path, value)) == ([path[1]] if counts else [])


def test_intact_files_and_another_fit_are_told_apart(released_workspace, monkeypatch):
    verdict = Verification(released_workspace.releases / "1.0.0", differing=["pm_length"])
    assert (verdict.intact, verdict.reproduced) == (True, False)
    assert "the files are intact" in str(verdict)
    assert "refits them differently" in str(verdict)
    assert "install" not in str(verdict).replace("installed", "")
    monkeypatch.setattr(manifest, "__version__", "9.0.0")
    assert "(now 9.0.0)" in str(verdict)
    assert "numpy" not in str(verdict)


def test_inputs_that_this_version_refuses_are_still_intact(released_workspace, tmp_path):
    folder = shutil.copytree(released_workspace.releases / "1.0.0", tmp_path / "1.0.0")
    (folder / "inputs/fits/models/fleet.toml").write_text("[broken")
    assert not verification(folder).intact
    (folder / "manifest.json").write_text(manifest.manifest_text(folder, {}))
    verdict = verification(folder)
    assert (verdict.intact, verdict.reproduced) == (True, False)
    assert "cannot refit them: fits/models/fleet.toml" in str(verdict)


def test_a_release_under_a_name_of_its_own(ferryfit, workspace):
    from ferryfit import open_workspace

    folder = shutil.copytree(workspace.releases / "1.0.0", workspace.releases / "1.0.0-bundled")
    names = [row["version"] for row in ferryfit("releases --json").json]
    assert names == ["1.0.0", "1.0.0-bundled"]
    assert "between 1.0.0 and 1.0.0-bundled" in ferryfit("diff latest 1.0.0-bundled").out
    for release in (folder, workspace.releases / "1.0.0"):
        (release / "NOTES.md").unlink()
    with pytest.raises(FerryfitError, match=r"1\.0\.0-bundled: NOTES\.md is missing") as caught:
        open_workspace().verify()
    assert [verdict.intact for verdict in caught.value.verdicts] == [False, False]
