import json
import subprocess

import jsonschema
import pytest

from ferryfit.coefficients import Model, Release
from ferryfit.compat.retired import verify
from ferryfit.errors import FerryfitError
from ferryfit.release import manifest, parity
from ferryfit.release.diff import compare
from ferryfit.release.publish import SCHEMA
from ferryfit.release.versions import proposal
from remembered import afresh
from support import NEW_SHIPS, replace_text, snapshot, tool, write_rows


def test_a_release_holds_its_inputs_and_follows_the_schema(released_workspace):
    folder = released_workspace.releases / "1.0.0"
    raw = {n: v for n, v in snapshot(released_workspace.raw).items() if str(n) != "README.md"}
    assert snapshot(folder / "inputs/data_raw") == raw
    assert "| 2.14 | Overall depth of a monohull" in (folder / "NOTES.md").read_text("utf-8")
    assert snapshot(folder / "inputs/fits/models") == snapshot(released_workspace.models)
    assert "statsmodels" in manifest.read_manifest(folder)["libraries"]
    for name in ("coefficients.json", "published.json"):
        jsonschema.validate(json.loads((folder / name).read_text()), json.loads(SCHEMA.read_text()))


@pytest.mark.slow
def test_refusals(ferryfit, workspace):
    released = snapshot(workspace.releases)
    assert ferryfit("release").refused("identical to 1.0.0")
    assert ferryfit("release 1.0.0").refused("exists")
    assert ferryfit("release 0.9.0").refused("below the latest")
    assert ferryfit("release ../x").refused("no version", status=2)
    replace_text(workspace.models / "costs.toml", "value = 30,", "value = 31,")
    assert ferryfit("release").refused("stale")
    ferryfit("refit")
    assert "labour_usd_per_hour: 30 → 31" in ferryfit("release --dry-run").out
    replace_text(workspace.candidate / "stamp.txt", "ferryfit ", "ferryfit 0.")
    assert ferryfit("release").refused("another version of ferryfit")
    replace_text(workspace.candidate / "coefficients.json", "146.2", "147.2")
    assert ferryfit("release").refused("disagrees with a fresh fit in pm_plan_area")
    assert snapshot(workspace.releases) == released


@pytest.mark.parametrize(
    ("old", "new", "version"),
    [
        ("Overall length of a", "Length of a", "1.0.1"),
        ('"value": 0.105', '"value": 0.11', "1.1.0"),
        ('"pm_length"', '"pm_loa"', "2.0.0"),
        ('"passengers"', '"seats"', "2.0.0"),
    ],
)
def test_the_version_follows_the_change(release, old, new, version):
    text = json.dumps(release.document)
    assert old in text
    changed = Release(json.loads(text.replace(old, new)), release.path)
    assert proposal("1.0.0", compare(release, changed))[0] == version


@pytest.mark.slow
def test_a_model_that_now_fails_must_be_accepted_with_a_reason(ferryfit, workspace):
    replace_text(
        workspace.models / "dimensions.toml", 'gates.signs = ["+", "+"]', "gates.min_designs = 9"
    )
    ferryfit("refit")
    assert ferryfit("release").refused("pm_plan_area", "--accept")
    assert ferryfit("release --accept pm_plan_area").refused("no reason", status=2)
    assert ferryfit("release --accept 'pm_plan_area=stricter gate'").status == 0
    folder = workspace.releases / "1.1.0"
    assert manifest.read_manifest(folder)["accepted"] == {"pm_plan_area": "stricter gate"}
    assert "pm_plan_area: stricter gate" in (folder / "NOTES.md").read_text(encoding="utf-8")


def test_the_parity_check_sees_a_wrong_interval(release, shipped):
    record = release["pm_length"].record
    wider = Model(
        "pm_length",
        record | {"scatter": record["scatter"] | {"sigma": record["scatter"]["sigma"] * 1.01}},
    )
    assert parity.disagreements(release, shipped) == []
    assert parity.disagreements(release.replacing([wider]), shipped) == ["pm_length"]


@pytest.mark.slow
def test_one_changed_byte_in_any_file_is_named(ferryfit, workspace):
    folder = workspace.releases / "1.0.0"
    for name, content in snapshot(folder).items():
        middle = len(content) // 2
        (folder / name).write_bytes(
            content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        )
        assert ferryfit("verify").refused(name), name
        (folder / name).write_bytes(content)
    (folder / "NOTES.md").rename(folder / "extra.md")
    assert ferryfit("verify 1.0.0").refused("NOTES.md is missing", "extra.md is not part")


@pytest.mark.slow
def test_verify_refits_and_does_not_rest_on_the_sums(workspace):
    folder = workspace.releases / "1.0.0"
    replace_text(folder / "coefficients.json", "146.2", "146.3")
    (folder / "manifest.json").write_text(manifest.manifest_text(folder, {}))
    with pytest.raises(FerryfitError, match=r"differs .* in pm_plan_area\."):
        verify(folder)


@afresh
@pytest.mark.slow
def test_a_windows_checkout(ferryfit, workspace, tmp_path, monkeypatch):
    git = [
        tool("git"),
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "core.autocrlf=true",
    ]
    for arguments in (
        ["init"],
        ["add", "-A"],
        ["commit", "-m", "All"],
        ["clone", ".", tmp_path / "clone"],
    ):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    monkeypatch.chdir(tmp_path / "clone")
    assert b"\r\n" in (tmp_path / "clone/data_raw/us_cpi.csv").read_bytes()
    assert snapshot(tmp_path / "clone/fits/releases") == snapshot(workspace.releases)
    # Even where the attributes are lost and every line ending is converted.
    for name, content in snapshot(workspace.releases).items():
        (tmp_path / "clone/fits/releases" / name).write_bytes(content.replace(b"\n", b"\r\n"))
    assert ferryfit("verify").status == 0


@pytest.mark.slow
def test_diff(ferryfit):
    assert "No differences" in ferryfit("diff 1.0.0 candidate").out
    write_rows("new.csv", NEW_SHIPS)
    write_rows("fix.csv", [["code", "pax", "power (hp)"], ["PM9", 255, 4001]])
    for command in ("add new.csv", "add fix.csv --replace", "refit"):
        assert ferryfit(command).status == 0
    assert "-> 2984\n" in ferryfit("diff latest candidate").out
    changes = ferryfit("diff latest candidate --json").json
    assert [code[:2] for code in changes["vessels"].pop("added")] == ["PM", "VC"]
    power = changes["vessels"]["changed"]["PM9"].pop("installed_power_kw")[1]
    assert float(power) == pytest.approx(4001 * 0.7457)
    assert changes["vessels"] == {
        "removed": [],
        "changed": {"PM9": {"passengers": ["250", "255"]}},
    }
    sizes = [model["largest_change"]["relative"] for model in changes["models"]["changed"]]
    assert sizes == sorted(sizes, reverse=True)
    model = next(model for model in changes["models"]["changed"] if model["id"] == "pm_plan_area")
    at_the_top = [
        c[0] + c[1] * 314**2 for c in (model["old"]["coefficients"], model["new"]["coefficients"])
    ]
    assert model["largest_change"]["relative"] == pytest.approx(
        abs(at_the_top[1] / at_the_top[0] - 1)
    )
    assert "plan_area_calibration" in [model["id"] for model in changes["models"]["changed"]]
    assert changes["designs"][0]["change"]["loa_m"] != 0
    moved = ferryfit("diff published latest --json").json["designs"][0]
    assert moved["mostly_from"]["loa_m"] == "calibration"
    assert ferryfit("diff latest 7.0.0").refused('no release "7.0.0"', status=2)
