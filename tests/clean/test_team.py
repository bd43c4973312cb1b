"""Two colleagues work on branches of one workspace, and merge them with git."""

import os
import shutil
import subprocess

import pytest

from ferryfit.clean.db.write import csv_text
from ferryfit.clean.derived.families import design_of
from support import replace_text, tool

HEADER = "name,family,loa_m,beam_m,passengers,cars\n"
ALPHA, BETA = "Alpha,VC,80,22,800,200\n", "Beta,VC,60,17,450,90\n"


@pytest.fixture
def apart(fleet, released_workspace):
    """Do two pieces of work on two branches, and merge them. A conflict in git fails the test."""
    shutil.copy(released_workspace.root / ".gitattributes", fleet.root)
    (fleet.root / "data_clean").mkdir()
    command = [tool("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    environment = {name: v for name, v in os.environ.items() if not name.startswith("GIT_")}
    environment |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}

    def git(*words):
        subprocess.run([*command, *words], cwd=fleet.root, env=environment, check=True)

    def commit():
        clean = csv_text(fleet.data().tables["vessels"])
        (fleet.root / "data_clean/vessels.csv").write_text(clean, encoding="utf-8")
        git("add", "--all")
        git("commit", "--message", "Work")

    def merged(ours, theirs):
        git("init", "--initial-branch", "ours")
        commit()
        git("switch", "--create", "theirs")
        theirs()
        commit()
        git("switch", "ours")
        ours()
        commit()
        git("merge", "--no-edit", "theirs")

    return merged


@pytest.mark.slow
def test_different_ships_from_files_of_one_name_keep_their_codes(fleet, apart):
    codes = {}

    def add_and_amend(row, name, speed):
        fleet.add(HEADER + row)
        fleet.add(f"name,speed\n{name},{speed}\n", replace=True)
        codes[name] = fleet.ships("name")[name]["code"]

    apart(lambda: add_and_amend(ALPHA, "Alpha", 38), lambda: add_and_amend(BETA, "Beta", 33))
    assert fleet.faults() == []
    alpha, beta = (fleet.ships()[codes[name]] for name in ("Alpha", "Beta"))
    assert (alpha["loa_m"], alpha["service_speed_kn"]) == (80, 38)
    assert (beta["loa_m"], beta["service_speed_kn"]) == (60, 33)
    assert [(code[:3], len(code), design_of(code)) for code in codes.values()] == [
        ("VC-", 8, code) for code in codes.values()
    ]


@pytest.mark.slow
def test_one_ship_added_twice_counts_once_with_what_each_knew(fleet, apart):
    apart(
        lambda: fleet.add(HEADER + ALPHA + BETA),
        lambda: fleet.add("name,family,loa_m,draught_m\nALPHA,VC,80.0 m,3.1\n"),
    )
    assert fleet.faults() == []
    [alpha] = [ship for ship in fleet.ships().values() if ship["loa_m"] == 80]
    assert (alpha["beam_m"], alpha["draught_m"], len(fleet.ships())) == (22, 3.1, 5)


@pytest.mark.slow
def test_one_ship_added_with_two_lengths_is_a_conflict(fleet, apart):
    files = []
    apart(
        lambda: files.append(fleet.add(HEADER + ALPHA)),
        lambda: files.append(fleet.add(HEADER + ALPHA.replace("80,22", "82,22"))),
    )
    [error] = fleet.said("error")
    assert all(f"{file.name}, row 2" in error for file in files)
    assert "loa_m 8" in error


@pytest.mark.parametrize("amended", [False, True])
@pytest.mark.slow
def test_one_code_for_two_ships_is_a_conflict_that_a_new_code_cures(fleet, apart, amended):
    ours, theirs = [], []

    def our_work():
        ours.append(fleet.add(f"code,{HEADER}VC76,{ALPHA}"))
        if amended:
            ours.append(fleet.add("code,speed\nVC76,38\n", replace=True))

    apart(our_work, lambda: theirs.append(fleet.add(f"code,{HEADER}VC76,{BETA}")))
    [error] = fleet.said("error")
    assert all(f"{file.name}, row 2" in error for file in (ours[0], theirs[0]))
    replace_text(ours[0], "VC76", "VC77")
    # The amendment was made for our ship, and does not pass to theirs with the code.
    assert not fleet.ships()["VC76"]["service_speed_kn"] > 0
    assert [("changes nothing" in fault) for fault in fleet.faults()] == [True] * amended


@pytest.mark.slow
def test_changes_to_other_cells_of_one_ship_all_hold(fleet, apart):
    apart(
        lambda: fleet.add("code,loa_m,crew,note\nPM2,41,5,ours\n", replace=True),
        lambda: fleet.add("code,pax,crew,note\nPM2,330,5.0,theirs\n", replace=True),
    )
    assert fleet.faults() == []
    ship = fleet.ships()["PM2"]
    assert [ship[name] for name in ("loa_m", "passengers", "crew", "beam_m")] == [41, 330, 5, 8]
    assert set(ship["note"].split("; ")) == {"ours", "theirs"}


@pytest.mark.slow
def test_two_changes_to_one_cell_conflict_whichever_is_numbered_higher(fleet, apart):
    files = []

    def change_twice():
        fleet.add("code,loa_m\nPM2,41\n", replace=True)
        files.append(fleet.add("code,loa_m\nPM2,42\n", replace=True))

    apart(change_twice, lambda: files.append(fleet.add("code,loa_m\nPM2,43\n", replace=True)))
    [error] = fleet.said("error")
    assert all(f"{file.name}, row 2" in error for file in files)
    replace_text(files[0], "PM2,43", "PM2,")
    assert (fleet.faults(), fleet.ships()["PM2"]["loa_m"]) == ([], 42)


@pytest.mark.slow
def test_a_ship_added_under_two_names_is_found(fleet, apart):
    apart(lambda: fleet.add(HEADER + ALPHA), lambda: fleet.add(HEADER + "Ex " + ALPHA))
    [warning] = fleet.faults()
    assert all(fleet.ships("name")[name]["code"] in warning for name in ("Alpha", "Ex Alpha"))


def separately(fleet, first, second):
    """As `apart`, without git: the first's files are away while the second works."""
    files = {path: path.read_bytes() for path in first()}
    for path in files:
        path.unlink()
    second()
    for path, content in files.items():
        path.write_bytes(content)
    return list(files)


TRIAL = "vessel,speed_kn,power_kw,displacement_t\nVC76,30,9000,900\n"


@pytest.mark.parametrize("name", ["Alpha", ""])
@pytest.mark.slow
def test_a_trial_and_a_sister_stay_with_a_ship_that_gets_another_code(fleet, name):
    ship, *_ = separately(
        fleet,
        lambda: [
            fleet.add(f"code,{HEADER}VC76,{ALPHA.replace('Alpha', name)}"),
            fleet.add(TRIAL, table="trials"),
            fleet.add(f"code,design,{HEADER}VC90,VC76,Gamma,VC,81,22,850,200\n"),
        ],
        lambda: fleet.add(f"code,{HEADER}VC76,{BETA}"),
    )
    assert "trials" in fleet.said("error")[0]
    replace_text(ship, "VC76", "VC77")
    assert fleet.faults() == []
    assert fleet.data().trusted["trials"]["vessel"].tolist() == ["VC77"]
    assert fleet.ships()["VC90"]["design"] == "VC77"

    # Once its own ship is gone, the trial does not pass to the one that has the code.
    ship.unlink()
    assert any("trials/" in said and "another ship" in said for said in fleet.said("error"))


@pytest.mark.slow
def test_a_trial_stays_with_a_ship_that_is_renamed_or_moved_to_another_file(fleet):
    ship = fleet.add(f"code,{HEADER}VC76,{ALPHA}")
    fleet.add(TRIAL, table="trials")
    moved = ship.rename(ship.with_name("ours.csv"))
    assert (fleet.faults(), len(fleet.data().trusted["trials"])) == ([], 1)
    replace_text(moved.rename(ship), "Alpha", "Alfa")
    assert (fleet.faults(), len(fleet.data().trusted["trials"])) == ([], 1)


@pytest.mark.slow
def test_two_spellings_of_a_tank_series_are_noticed(fleet):
    runs = "series,hull,model_length_m,slenderness,beam_draught_ratio,froude_number,cr_e3\n"
    runs += "{},{},2,7,2,0.5,{}\n"
    separately(
        fleet,
        lambda: [fleet.add(runs.format("office", "A", 6), table="tank_runs")],
        lambda: fleet.add(runs.format("Office", "A", 7), table="tank_runs"),
    )
    [warning] = fleet.faults()
    assert '"office"' in warning
    assert '"Office"' in warning


@pytest.mark.slow
def test_add_spells_a_tank_series_as_it_is_stored(fleet):
    runs = "series,hull,model_length_m,slenderness,beam_draught_ratio,froude_number,cr_e3\n"
    for series, hull in (("Our series", "A"), ("our-series", "B")):
        fleet.add(f"{runs}{series},{hull},2,7,2,0.5,6\n", table="tank_runs")
    assert set(fleet.data().tables["tank_runs"]["series"]) == {"Our series"}
