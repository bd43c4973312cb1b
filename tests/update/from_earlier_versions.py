"""A workspace made by an earlier ferryfit gains all that is bundled now, and loses nothing.

`.ci/update` runs this, with the source of each version in a folder under FERRYFIT_EARLIER.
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
from ferryfit.workspace import bundled, version_numbers
from support import NEW_SHIPS, ROOT, read_rows, replace_text, snapshot, write_rows

OWN_MODEL = """\
[models.our_waterline]
title = "Waterline from overall length"
response = "lwl_m"
form = "power"
terms = ["loa_m"]
rows = "SELECT * FROM vessels WHERE family = 'VM'"
"""
OWN_ENTRY = "vessels,PM9,name,{},Our Ship,scan,We built her\n"
LEDGER = "data_raw/corrections.csv"
# For each earlier version, the number that the user's own release takes.
NEXT_VERSION = {"1.0.0": "1.1.0", "1.1.0": "1.2.0", "1.2.0": "1.3.0"}
# The first code that each version leaves free, and that a later bundle may take.
OWN_CODE = {"1.0.0": "RF117", "1.1.0": "RF122", "1.2.0": "BF1"}
# Each constant's file, bundled value and new value.
EDITS = {
    "passenger_mass_t": ("fits/models/masses.toml", 0.105, 0.095),
    "passenger_ship_range_nm": ("fits/models/defaults.toml", 250, 120),
    "wetted_surface_draught_factor": ("fits/models/powering.toml", 1.7, 1.75),
}
# 1.1.0 no longer read the range, so there the update takes nothing from it.
SUPERSEDED = {
    "1.0.0": {"passenger_ship_range_nm", "wetted_surface_draught_factor"},
    "1.1.0": {"wetted_surface_draught_factor"},
    "1.2.0": set(),
}
# It takes over from passenger_mass_t, and so gets the user's value.
HEIR = "passenger_ferry_passenger_mass_t"
OWN_RUNS = [
    ["model", "config", "Fn", "CT_e3"],
    ["4a", "mono", 0.625, 7.8],
    ["4a", "mono", 0.675, 7.3],
]
OWN_TABLE = [["x", "y"], *([x, 2 * x + 1 + x % 2 / 10] for x in range(1, 9))]


class Story(NamedTuple):
    version: str
    root: Path
    made: dict[str, bytes]
    """The files as that version left them."""
    said: dict[str, str]
    updated: dict[str, bytes]


CASES = ROOT / "tests/ingest/cases"
TURBINE_SHIP = [
    *("--family", "VM", "--passengers", "900", "--cars", "200"),
    *("--service-speed-kn", "36", "--engine", "gas_turbine"),
]


def ferryfit(source, folder, *arguments):
    """Run the ferryfit whose source is in `source`, and return all that it prints."""
    environment = os.environ | {"PYTHONPATH": str(source / "pipeline"), "PYTHONUTF8": "1"}
    command = [sys.executable, "-m", "ferryfit", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    assert done.returncode == 0, (arguments, done.stderr.decode())
    return (done.stdout + done.stderr).decode()


def source_of(version):
    return Path(os.environ["FERRYFIT_EARLIER"], version)


def make_workspace(version, root):
    old = source_of(version)
    assert ferryfit(old, root.parent, "--version").strip() == f"ferryfit {version}"
    ferryfit(old, root.parent, "init", root.name)
    assert (root / "fits/bundled.json").exists() == (version != "1.0.0")
    sheets = {
        "ships": NEW_SHIPS,
        "coded": [
            ["code", "name", "family", "loa", "pax"],
            [OWN_CODE[version], "Ours", "PM", 33.3, 222],
        ],
        "fixes": [["code", "pax"], ["PM9", 255]],
    }
    for name, rows in sheets.items():
        ferryfit(old, root, "add", write_rows(root.parent / f"{name}.csv", rows), "--replace")
    runs = write_rows(root.parent / "runs.csv", OWN_RUNS)
    ferryfit(old, root, "add", runs, "--table", "npl_resistance")
    for name, (file, was, now) in EDITS.items():
        replace_text(
            root / file, f"{name} = {{ value = {was},", f"# Ours.\n{name} = {{ value = {now},"
        )
    # 1.0.0 could not save a fit, so there the declared model is the only one of the user's.
    if version != "1.0.0":
        table = write_rows(root.parent / "table.csv", OWN_TABLE)
        ferryfit(old, root, "fit", table, "--y", "y", "--term", "x", "--save", "our_fit")
    (root / "fits/models/ours.toml").write_text(OWN_MODEL)
    [pm9] = [row for row in read_rows(root / "data_raw/vessels/pm.csv") if row["code"] == "PM9"]
    with (root / "data_raw/corrections.csv").open("a", encoding="utf-8") as ledger:
        ledger.write(OWN_ENTRY.format(pm9.get("name", "")))
    ferryfit(old, root, "refit")
    ferryfit(old, root, "release", NEXT_VERSION[version])


@pytest.fixture(scope="module", params=NEXT_VERSION)
def story(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("story")
    root = folder / "fløte"
    make_workspace(request.param, root)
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
    return Story(request.param, root, made, said, updated)


def own_models(story):
    return {"our_waterline"} if story.version == "1.0.0" else {"our_waterline", "our_fit"}


def vessels(root):
    return {row["code"]: row for row in read_rows(root / "data_clean/vessels.csv")}


def declared(root):
    found = {}
    for path in (root / "fits/models").glob("*.toml"):
        for section, entries in tomllib.loads(path.read_text("utf-8")).items():
            found |= {(section, name): entry for name, entry in entries.items()}
    return found


def test_1_0_0_bundled_the_inputs_of_its_release():
    old, inputs = source_of("1.0.0"), ROOT / "fits/releases/1.0.0/inputs"
    for folder in ("data_raw", "fits/models"):
        assert snapshot(old / folder) == snapshot(inputs / folder)


def test_nothing_of_the_users_is_lost(story):
    own = [name for name in story.made if "/added_" in name or name.startswith("fits/releases/")]
    own += [name for name in story.made if name.startswith("fits/models/our")]
    assert len([name for name in own if name.startswith("data_raw/")]) == 4
    for name in own:
        assert story.updated[name] == story.made[name]

    now = vessels(story.root)
    released = read_rows(story.root / "fits/releases" / NEXT_VERSION[story.version] / "vessels.csv")
    assert {row["code"]: row["name"] for row in released}.items() <= {
        code: row["name"] for code, row in now.items()
    }.items()
    assert {"Ålesund Test", "Trial Two"} <= {row["name"] for row in now.values()}
    assert now[OWN_CODE[story.version]]["name"] == "Ours"
    assert (now["PM9"]["passengers"], now["PM9"]["name"]) == ("255", "Our Ship")
    candidate = load(story.root / "fits/candidate")
    for name, (file, _, value) in EDITS.items():
        assert f"# Ours.\n{name} = ".encode() in story.updated[file]
        assert candidate.constant(name) == value
    assert own_models(story) <= set(candidate)
    runs = read_rows(story.root / "data_clean/npl_resistance.csv")
    assert [row["ct_e3"] for row in runs if row["source"] == "runs.csv"] == ["7.8", "7.3"]


def test_the_only_conflicts_are_the_superseded_edits(story):
    record = json.loads(story.updated["fits/bundled.json"])
    assert {subject for _, subject, _ in record["conflicts"]} == {*SUPERSEDED[story.version], HEIR}
    assert load(story.root / "fits/candidate").constant(HEIR) == EDITS["passenger_mass_t"][2]
    for name in SUPERSEDED[story.version]:
        assert f"{name}: your value, {EDITS[name][2]}, stays" in story.said["update"]
    named = {name for name in EDITS if f"You set the constant {name}" in story.said["refit"]}
    assert named == SUPERSEDED["1.0.0"]


def test_all_that_is_bundled_is_gained(story):
    code = OWN_CODE[story.version]
    # The README is written by the next refit.
    edited = {LEDGER, "data_raw/README.md", *(file for file, _, _ in EDITS.values())}
    for folder in ("data_raw", "fits/models"):
        for name, content in snapshot(ROOT / folder).items():
            if f"{folder}/{name}" not in edited and f"\n{code},".encode() not in content:
                assert story.updated[f"{folder}/{name}"] == content, name

    ours, theirs = declared(story.root), declared(ROOT)
    differing = {key for key in ours | theirs if ours.get(key) != theirs.get(key)}
    assert differing == {("constants", name) for name in (*EDITS, HEIR)} | {
        ("models", name) for name in own_models(story)
    }
    ledger = read_rows(story.root / LEDGER)
    for entry in read_rows(ROOT / LEDGER):
        assert entry | {"key": entry["key"].replace(code, f"{code}-2")} in ledger
    now = vessels(story.root)
    for path in (ROOT / "data_raw/vessels").glob("*.csv"):
        for row in read_rows(path):
            name = "Our Ship" if row["code"] == "PM9" else row.get("name", "")
            assert now[row["code"].replace(code, f"{code}-2")]["name"] == name


def test_the_users_releases_and_the_bundled_ones_all_verify(story):
    own, releases = NEXT_VERSION[story.version], story.root / "fits/releases"
    verified = {line.partition(":")[0] for line in story.said["verify"].splitlines()}
    assert own in verified

    def designed(release):
        brief = ["--family", "PM", "--passengers", "300", "--service-speed-kn", "30"]
        return json.loads(
            ferryfit(ROOT, story.root, "design", *brief, "--json", "--release", release)
        )

    assert designed("latest") == designed(own)
    for version in bundled().versions():
        is_apart = version_numbers(version) >= version_numbers(own)
        name = f"{version}-bundled" if is_apart else version
        assert name in verified
        assert snapshot(releases / name) == snapshot(bundled().releases / version)
        assert designed(name) != designed(own)


def test_the_updated_workspace_can_release(story, tmp_path):
    root = shutil.copytree(story.root, tmp_path / "next")
    assert "Published" in ferryfit(ROOT, root, "release")
    assert NEXT_VERSION[story.version] not in ferryfit(ROOT, root, "verify", "latest")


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


def cite_on_two_lines(old, root):
    with (root / LEDGER).open("a", encoding="utf-8") as ledger:
        ledger.write((CASES / "ledger_two_lines.txt").read_text())


def keep_own_tank_runs(old, root):
    shutil.copy(CASES / "own_tank_runs.csv", root / "data_raw/tank_runs.csv")


def save_a_fit_as_trial_power(old, root):
    table = write_rows(root.parent / "table.csv", OWN_TABLE)
    ferryfit(old, root, "fit", table, "--y", "y", "--term", "x", "--save", "trial_power")


def declare_a_turbines_consumption(old, root):
    (root / "fits/models/ours.toml").write_text(
        "[constants]\ngas_turbine_fuel_consumption_kg_kwh = "
        '{ value = 0.30, unit = "kg/kWh", source = "Ours" }\n'
    )


def take_the_names_of_later_files(old, root):
    for name in ("wageningen_b", "batteries"):
        shutil.copy(CASES / "own_tank_runs.csv", root / f"data_raw/{name}.csv")
    (root / "fits/models/methods.toml").write_text(OWN_MODEL)


@pytest.mark.parametrize(
    ("version", "work"),
    [
        ("1.1.0", cite_on_two_lines),
        ("1.1.0", keep_own_tank_runs),
        ("1.1.0", save_a_fit_as_trial_power),
        ("1.1.0", declare_a_turbines_consumption),
        ("1.2.0", take_the_names_of_later_files),
    ],
)
def test_what_a_version_allowed_opens_whole_and_designs_the_same_ships(version, work, tmp_path):
    old, root, own = source_of(version), tmp_path / "fleet", NEXT_VERSION[version]
    ferryfit(old, tmp_path, "init", root.name)
    fresh = snapshot(root)
    work(old, root)
    theirs = {name: content for name, content in snapshot(root).items() if name not in fresh}
    ferryfit(old, root, "refit")
    ferryfit(old, root, "release", own)

    def designed(source, release):
        said = ferryfit(source, root, "design", *TURBINE_SHIP, "--json", "--release", release)
        ship = json.JSONDecoder().raw_decode(said)[0]
        return [
            ship[key] for key in ("loa_m", "installed_power_kw", "fuel_mass_t", "displacement_t")
        ]

    before = designed(old, own)
    for command in (["validate"], ["refit"], ["verify", own]):
        ferryfit(ROOT, root, *command)
    assert designed(ROOT, own) == designed(ROOT, "candidate") == pytest.approx(before)

    for command in (["update"], ["refit"], ["verify", own]):
        print(ferryfit(ROOT, root, *command))
    assert designed(ROOT, own) == pytest.approx(before)
    assert (
        snapshot(root).items()
        >= {
            name: content for name, content in theirs.items() if not name.startswith(".ferryfit")
        }.items()
    )
    made = load(root / "fits/candidate")
    assert made.methods.sea_trials == (work is not save_a_fit_as_trial_power)
    assert made.methods.consumption_by_engine == (work is not declare_a_turbines_consumption)
    assert all(designed(ROOT, "candidate"))
