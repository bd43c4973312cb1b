from pathlib import Path

import pytest

from ferryfit.clean.additions import plan_addition
from ferryfit.clean.plausibility.findings import trial_findings
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.reader import ReadOptions, read_table
from support import SHARED

CASES = Path(__file__).parents[1] / "ingest/cases"
SHIPS, TRIAL = ((CASES / f"office_{name}.csv").read_text() for name in ("ships", "trial"))
HEADER = "Ship,Speed (kn),Power (kW),Displacement (t)\n"


def runs(fleet, name):
    trials = fleet.data().trusted["trials"]
    own = trials[trials["vessel"] == fleet.ships("name")[name]["code"]]
    return list(zip(own["speed_kn"], own["power_kw"], own["repeat"], strict=True))


def errors(plan):
    return [finding.message for finding in plan.findings if finding.level == "error"]


@pytest.mark.slow
def test_an_office_adds_changes_and_deletes_ships_with_trials(fleet):
    plan = fleet.plan(SHIPS)
    assert {finding.level for finding in plan.findings} <= {"note"}
    assert not plan.batches[0].unread
    ships = fleet.add(SHIPS)
    assert runs(fleet, "Office 27") == [(30.5, 2160, 1)]

    advice, _ = errors(fleet.plan(TRIAL))
    assert "`ferryfit add new.csv --table trials`" in advice
    stored = fleet.add(TRIAL, table="trials")
    curve = [(20, 800, 1), (24, 1200, 1), (28, 1750, 1), (30.5, 2160, 1)]
    assert runs(fleet, "Office 27") == curve
    assert len(fleet.plan(TRIAL, table="trials").unchanged) == 4

    # A colleague added the same file, and a ship's row now quotes another run.
    stored.with_name("added_0001_theirs_000000.csv").write_text(stored.read_text())
    changed = fleet.add("Ship,Trial power (kW)\nOffice 27,2100\n", replace=True)
    fleet.add(f"{HEADER}Office 27,20,820,72\n", replace=True, table="trials")
    assert sorted(runs(fleet, "Office 27")) == sorted([(20, 820, 1), *curve[1:], (30.5, 2100, 2)])
    assert not fleet.faults()

    changed.unlink()
    ships.unlink()
    assert fleet.data().trusted["trials"].empty
    assert not fleet.said("error")
    assert "Add the ship again, or delete its runs" in fleet.said("warning")[0]


def test_runs_in_both_directions_are_averaged_and_repeats_numbered(fleet):
    text = "Ship,Direction,Speed,Power,Displacement\n" + "".join(
        f"pm2,{way},{speed},{power},150\n"
        for speed, power in ((20, 1000), (25, 1500), (30, 2200), (25, 1500))
        for way in "NS"
    )
    plan = fleet.plan(text, table="trials")
    assert [finding.level for finding in plan.findings] == ["note"]
    trials = plan.after.trusted["trials"]
    assert trials["repeat"].tolist() == [1, 1, 1, 2]
    assert set(trials["vessel"]) == {"PM2"}


def test_an_unknown_or_ambiguous_ship_is_one_error(fleet):
    (fleet.vessels / "own.csv").write_text(
        "code,name,loa_m\nPC1,Tern,30\nPC2,Tern,40\nPC3,Petrel,35\n"
    )
    text = f"{HEADER}Tern,20,800,72\nPetrell,20,800,72\nPetrell,24,1200,72\n"
    assert errors(fleet.plan(text, table="trials")) == [
        '"Tern" is the name of PC1, PC2. Give the code of the one that is meant.',
        'no stored ship has the code or name "Petrell". Was "Petrel" meant? If not, add the ship '
        "first.",
    ]


@pytest.mark.slow
def test_a_run_that_its_ship_could_not_make_is_questioned(fleet):
    (fleet.vessels / "own.csv").write_text("code,installed_power_kw,lightship_t\nPC1,2160,62\n")
    text = f"{HEADER}PC1,30,2896,72\nPC1,28,1750,10\nPC1,20,800,72\nPC1,20,800,75\n"
    found = trial_findings(fleet.plan(text, table="trials").after, None, "warning")
    assert [finding.row for finding in found] == [2, 3, 5]
    assert "horsepower" in found[0].message


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("speed_kn,power_kw,displacement_t\n20,800,72\n", "--table trials --set vessel=SHIP"),
        ((CASES / "office_tank_model.csv").read_text(), "--table npl_models"),
        ((CASES / "office_tank_runs.csv").read_text(), "--table npl_resistance"),
        (
            "series,hull,model_length_m,slenderness,B/T,Fn,cr_e3\nOwn,A,2,8,2,0.5,4\n",
            "ferryfit add new.csv --table tank_runs",
        ),
    ],
    ids=["trials", "npl_models", "npl_resistance", "tank_runs"],
)
def test_a_refused_file_is_pointed_to_its_table(text, advice, fleet):
    assert advice in errors(fleet.plan(text))[0]


def test_a_ship_with_a_typing_error_is_pointed_to_no_other_table(fleet):
    (error,) = errors(fleet.plan("code,hull_form,loa_m,beam_m\nPM40,monohull,31.5,72\n"))
    assert "exceeds the length" in error


def test_a_real_trial_goes_in(fleet):
    path = SHARED / "reference/incat_98m_trial.csv"
    if not path.exists():
        pytest.skip("The reference files are absent.")
    incoming = read_table(path, TABLES["trials"], ReadOptions(sets=["vessel=PM3"]))
    plan = plan_addition(fleet.data(), incoming, TABLES["trials"], path.name, False)
    assert (plan.findings, len(plan.added)) == ([], 11)


def test_the_draught_is_added_to_the_depth_under_the_keel(fleet):
    fleet.add((CASES / "trial_ship.csv").read_text())
    text = (CASES / "trial_brake.csv").read_text().replace("Brake", "Shaft")
    assert set(fleet.plan(text, table="trials").after.tables["trials"]["water_depth_m"]) == {13.3}


@pytest.mark.parametrize(
    ("name", "table", "lacking"),
    [
        ("trial_two_way", "trials", ["vessel"]),
        (
            "tank_plain_cr",
            "tank_runs",
            ["series", "model_length_m", "slenderness", "beam_draught_ratio"],
        ),
        ("tank_report", "tank_runs", ["series", "hull", "slenderness", "beam_draught_ratio"]),
    ],
)
def test_a_report_is_pointed_to_its_table_and_asked_for_just_what_it_lacks(
    name, table, lacking, fleet
):
    text = (CASES / f"{name}.csv").read_text()
    assert f"--table {table}" in errors(fleet.plan(text))[0]
    [error] = errors(fleet.plan(text, table=table))
    assert error.endswith(" ".join(f'--set "{field}=..."' for field in lacking) + ".")


def test_a_workbook_of_ships_and_a_trial_gets_one_error_with_both_commands(fleet):
    incoming = read_table(CASES / "reference_list.xlsx", TABLES["vessels"])
    [error] = errors(plan_addition(fleet.data(), incoming, TABLES["vessels"], "list", False))
    assert '--table trials --sheet "Trial H110"' in error
    assert error.endswith('with --sheet "Reference list".')
