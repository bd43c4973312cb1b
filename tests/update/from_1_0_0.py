"""A workspace made by ferryfit 1.0.0 gains all that is bundled now, and loses nothing.

`.ci/update` runs this, with the source of 1.0.0 in the folder FERRYFIT_1_0_0.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import pytest

from ferryfit.coefficients import load
from support import NEW_SHIPS, ROOT, read_rows, replace_text, snapshot, write_rows

OWN_MODEL = """\
[models.our_waterline]
title = "Waterline from overall length"
response = "lwl_m"
form = "power"
terms = ["loa_m"]
rows = "SELECT * FROM vessels WHERE family = 'VM'"
"""
OWN_ENTRY = "vessels,PM9,builder,{},Our Yard,scan,We built her\n"
EDITED = ("data_raw/corrections.csv", "fits/models/masses.toml")


class Story(NamedTuple):
    root: Path
    made: dict[str, bytes]
    """The files as 1.0.0 left them."""
    said: dict[str, str]
    updated: dict[str, bytes]


def ferryfit(source, folder, *arguments):
    """Run the ferryfit whose source is in `source`, and return all that it prints."""
    environment = os.environ | {"PYTHONPATH": str(source / "pipeline"), "PYTHONUTF8": "1"}
    command = [sys.executable, "-m", "ferryfit", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    assert done.returncode == 0, (arguments, done.stderr.decode())
    return (done.stdout + done.stderr).decode()


def make_workspace(old, root):
    assert ferryfit(old, root.parent, "--version").strip() == "ferryfit 1.0.0"
    ferryfit(old, root.parent, "init", root.name)
    assert not (root / "fits/bundled.json").exists()
    sheets = {
        "ships": NEW_SHIPS,
        "coded": [["code", "name", "family", "loa", "pax"], ["RF117", "Ours", "PM", 33.3, 222]],
        "fixes": [["code", "pax"], ["PM9", 255]],
    }
    for name, rows in sheets.items():
        ferryfit(old, root, "add", write_rows(root.parent / f"{name}.csv", rows), "--replace")
    replace_text(
        root / "fits/models/masses.toml",
        "passenger_mass_t = { value = 0.105,",
        "# Our passengers travel light.\npassenger_mass_t = { value = 0.095,",
    )
    (root / "fits/models/ours.toml").write_text(OWN_MODEL)
    [pm9] = [row for row in read_rows(root / "data_raw/vessels/pm.csv") if row["code"] == "PM9"]
    with (root / "data_raw/corrections.csv").open("a", encoding="utf-8") as ledger:
        ledger.write(OWN_ENTRY.format(pm9["builder"]))
    ferryfit(old, root, "refit")
    ferryfit(old, root, "release", "1.1.0")


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    folder = tmp_path_factory.mktemp("story")
    root = folder / "fløte"
    make_workspace(Path(os.environ["FERRYFIT_1_0_0"]), root)
    made = snapshot(root)
    said = {"dry run": ferryfit(ROOT, root, "update", "--dry-run")}
    assert snapshot(root) == made
    stale = shutil.copytree(root, folder / "stale")
    said["stale refit"] = ferryfit(ROOT, stale, "refit")
    said["update"] = ferryfit(ROOT, root, "update")
    print(said["update"])
    updated = snapshot(root)
    for command in ("refit", "verify"):
        said[command] = ferryfit(ROOT, root, command)
    return Story(root, made, said, updated)


def vessels(root):
    return {row["code"]: row for row in read_rows(root / "data_clean/vessels.csv")}


def declared(root):
    found = {}
    for path in (root / "fits/models").glob("*.toml"):
        for section, entries in tomllib.loads(path.read_text("utf-8")).items():
            found |= {(section, name): entry for name, entry in entries.items()}
    return found


def test_1_0_0_bundled_the_inputs_of_its_release():
    old, inputs = Path(os.environ["FERRYFIT_1_0_0"]), ROOT / "fits/releases/1.0.0/inputs"
    for folder in ("data_raw", "fits/models"):
        assert snapshot(old / folder) == snapshot(inputs / folder)


def test_nothing_of_the_users_is_lost(story):
    own = [name for name in story.made if "/added_" in name or name.startswith("fits/releases/")]
    for name in (*own, "fits/models/ours.toml"):
        assert story.updated[name] == story.made[name]
    assert b"# Our passengers travel light.\npassenger_mass_t" in story.updated[EDITED[1]]

    now = vessels(story.root)
    released = read_rows(story.root / "fits/releases/1.1.0/vessels.csv")
    assert {row["code"]: row["name"] for row in released}.items() <= {
        code: row["name"] for code, row in now.items()
    }.items()
    assert {"Ålesund Test", "Trial Two"} <= {row["name"] for row in now.values()}
    assert now["RF117"]["name"] == "Ours"
    assert (now["PM9"]["passengers"], now["PM9"]["builder"]) == ("255", "Our Yard")
    candidate = load(story.root / "fits/candidate")
    assert candidate.constant("passenger_mass_t") == 0.095
    assert "our_waterline" in candidate


def test_all_that_is_bundled_is_gained(story):
    assert " 0 conflicts" in story.said["update"]
    for folder in ("data_raw", "fits/models"):
        for name, content in snapshot(ROOT / folder).items():
            if f"{folder}/{name}" not in EDITED and b"\nRF117," not in content:
                assert story.updated[f"{folder}/{name}"] == content, name

    ours, theirs = declared(story.root), declared(ROOT)
    differing = {key for key in ours | theirs if ours.get(key) != theirs.get(key)}
    assert differing == {("constants", "passenger_mass_t"), ("models", "our_waterline")}
    ledger = read_rows(story.root / EDITED[0])
    for entry in read_rows(ROOT / EDITED[0]):
        assert entry | {"key": entry["key"].replace("RF117", "RF117-2")} in ledger
    now = vessels(story.root)
    for path in (ROOT / "data_raw/vessels").glob("*.csv"):
        for row in read_rows(path):
            assert now[row["code"].replace("RF117", "RF117-2")]["name"] == row.get("name", "")


def test_both_releases_of_one_number_verify(story):
    assert {"1.0.0", "1.1.0", "1.1.0-bundled"} <= {
        line.partition(":")[0] for line in story.said["verify"].splitlines()
    }
    releases = story.root / "fits/releases"
    assert snapshot(releases / "1.1.0-bundled") == snapshot(ROOT / "fits/releases/1.1.0")
    brief = [
        "design",
        "--family",
        "PM",
        "--passengers",
        "300",
        "--service-speed-kn",
        "30",
        "--json",
    ]
    latest, own, bundled = (
        json.loads(ferryfit(ROOT, story.root, *brief, "--release", name))
        for name in ("latest", "1.1.0", "1.1.0-bundled")
    )
    assert latest == own != bundled


def test_refit_mentions_the_update_until_it_is_made(story):
    assert story.said["stale refit"].count("ferryfit update") == 1
    assert "ferryfit update" not in story.said["refit"]


def test_the_dry_run_says_what_the_update_does(story):
    dry, real = (story.said[run].splitlines()[:-1] for run in ("dry run", "update"))
    assert dry == real


def test_a_second_update_changes_nothing_even_in_a_clone(story, tmp_path):
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "Update"], ["clone", ".", tmp_path]):
        subprocess.run([*git, *command], cwd=story.root, check=True, capture_output=True)
    before = snapshot(tmp_path)
    assert "up to date" in ferryfit(ROOT, tmp_path, "update")
    assert snapshot(tmp_path) == before
