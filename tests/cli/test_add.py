import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from ferryfit.ingest.dictionary import TABLES
from small_workspace import with_every_model
from support import NEW_SHIPS, ROOT, read_rows, snapshot, write_rows


def ships(ferryfit, condition):
    return ferryfit("query --json", f"SELECT * FROM vessels WHERE {condition}").json


@pytest.mark.slow
def test_add_previews_then_stores_once(ferryfit, workspace):
    write_rows("new.csv", NEW_SHIPS)
    before = snapshot(workspace.root)
    preview = ferryfit("add new.csv --dry-run").out
    assert "2 new" in preview
    assert "Effect on the reference designs" in preview
    assert snapshot(workspace.root) == before
    assert ferryfit("add new.csv").status == 0
    added = ships(ferryfit, "source = 'new.csv'")
    assert [(s["code"][:3], s["family"], s["loa_m"]) for s in added] == [
        ("PM-", "PM", 36.5),
        ("VC-", "VC", 88.4),
    ]
    stored = snapshot(workspace.root)
    assert "none is new" in ferryfit("add new.csv").out
    assert snapshot(workspace.root) == stored


@pytest.mark.slow
def test_an_outlier_is_named(ferryfit):
    write_rows("new.csv", [["code", "lwl", "beam", "Ap"], ["PM40", 36, 8.5, 150]])
    assert "PM40 is an outlier" in ferryfit("add new.csv --dry-run").out


@pytest.mark.slow
def test_one_bad_row_stores_none(ferryfit, workspace):
    write_rows(
        "new.csv", [["Code", "LOA", "Beam", "Pax"], ["PM40", 31.5, 72, 200], ["PM41", 33, 7, 210]]
    )
    before = snapshot(workspace.root)
    assert ferryfit("add new.csv").refused(
        'new.csv, row 2 (PM40), column "Beam": 72 m exceeds the length, 31.5 m. Was 7.2 meant?'
    )
    assert ferryfit("validate new.csv").status == 1
    assert snapshot(workspace.root) == before


@pytest.mark.slow
def test_a_cure_in_another_column_names_both(ferryfit):
    write_rows("new.csv", [["Code", "LOA", "Beam", "Pax"], ["PM40", 110, 7, 250]])
    outcome = ferryfit("validate new.csv")
    assert 'column "LOA": beam_m of 7 m is 6% of the length, 110 m. Is 110 in feet?' in outcome.out


@pytest.mark.slow
def test_replace_moves_the_current_fit_but_not_the_reproduction(ferryfit, workspace):
    write_rows("fix.csv", [["code", "beam"], ["pm6", 9.2]])
    printed = (workspace.raw / "vessels/pm.csv").read_bytes()
    assert ferryfit("add fix.csv").refused("PM6 is stored already", "--replace")
    assert "PM6: beam_m 9.5 -> 9.2" in ferryfit("add fix.csv --replace").out
    assert [(s["beam_m"], s["loa_m"], s["doubtful"]) for s in ships(ferryfit, "code = 'PM6'")] == [
        (9.2, 40, None)
    ]
    model = ferryfit("audit --json").json["models"]["pm_plan_area"]
    assert model["reproduction"]["coefficients"] == pytest.approx([146.2, 1.855e-3], rel=3e-4)
    assert model["coefficients"] != pytest.approx([146.2, 1.855e-3], rel=1e-2)
    assert (workspace.raw / "vessels/pm.csv").read_bytes() == printed
    [stored] = (workspace.raw / "vessels").glob("added_*")
    assert stored.read_text() == "code,beam_m,source,amends\nPM6,9.2,fix.csv,in=pm; beam_m=6.50\n"


@pytest.mark.slow
def test_sheets_give_the_family_and_rows_need_no_name(ferryfit):
    book = openpyxl.Workbook()
    for family, row in (("PC", [38.3, 10.2, 333]), ("PM", [33.3, 7.1, 222])):
        sheet = book.create_sheet(family)
        sheet.append(["LOA", "B", "Pax"])
        sheet.append(row)
    book.save("fleet.xlsx")
    assert re.search(r"PC-\w{5}, PM-\w{5}", ferryfit("add fleet.xlsx").out)
    assert "none is new" in ferryfit("add fleet.xlsx").out


@pytest.mark.slow
def test_a_row_of_no_known_family_is_refused(ferryfit):
    write_rows("new.csv", [["name", "loa"], ["Nameless", 30]])
    assert ferryfit("add new.csv").refused("nothing shows which family")


@pytest.mark.slow
def test_a_file_shaped_like_the_reported_fleet_goes_in_as_it_is(ferryfit, workspace):
    path = workspace.raw / "vessels/reported_fleet.csv"
    rows = read_rows(path)
    write_rows("fleet.csv", [list(rows[0])[1:], *(list(row.values())[1:] for row in rows)])
    assert "116 rows, and none is new" in ferryfit("add fleet.csv").out
    path.unlink()
    ledger = read_rows(workspace.raw / "corrections.csv")
    write_rows(
        workspace.raw / "corrections.csv",
        [list(ledger[0]), *(r.values() for r in ledger if r["key"][:2] != "RF")],
    )
    assert "116 new" in ferryfit("add fleet.csv").out


@pytest.mark.parametrize("name", ["entry.xlsx", "entry.csv"])
@pytest.mark.slow
def test_a_filled_template_is_valid_and_never_overwritten(ferryfit, name):
    assert ferryfit("template --table diesels", name).status == 0
    assert "no rows" in ferryfit("validate --table diesels", name).out
    cells = {"maker": "Test", "model": "T1", "power_kw": 2000, "speed_rpm": 2100, "dry_mass_t": 6.5}
    row = [cells.get(field) for field in TABLES["diesels"].usual]
    if name.endswith("csv"):
        write_rows(name, [list(read_header(name)), row])
    else:
        book = openpyxl.load_workbook(name)
        book.active.append(row)
        book.save(name)
    assert ferryfit("validate --table diesels", name).out == "0 errors, 0 warnings, 0 notes.\n"
    assert ferryfit("template", name).refused("exists")


def read_header(name):
    with open(name, encoding="utf-8") as file:
        return file.readline().strip().split(",")


@pytest.mark.slow
def test_tank_results_need_a_known_model(ferryfit):
    write_rows(
        "runs.csv",
        [["model", "config", "Fn", "CT_e3"], ["9z", "mono", 0.6, 8], ["4a", "wide", 0.6, 8]],
    )
    assert ferryfit("add runs.csv --table npl_resistance").refused(
        '"9z" is unknown', '"wide" is unknown'
    )
    assert ferryfit("add runs.csv --table diesel").refused('Was "diesels" meant?', status=2)


@pytest.mark.slow
def test_users_text_stays_text(ferryfit, workspace):
    script, formula, quote = "<script>alert(1)</script>", "=1+1", "'); DROP TABLE vessels; --"
    rows = [
        ["code", "name", "builder", "family", "loa", "pax"],
        [script, quote, formula, "PM", 33.3, 222],
    ]
    write_rows("new.csv", rows)
    for command in ("add new.csv", "refit", "release"):
        assert ferryfit(command).status == 0
    assert [(s["code"], s["name"]) for s in ships(ferryfit, "builder = '=1+1'")] == [
        (script, quote)
    ]
    for name, content in snapshot(workspace.root).items():
        if name.endswith((".html", ".md")):
            assert b"<script>" not in content, name
        elif name.endswith(".csv") and name != "new.csv":
            assert b",=1+1" not in content, name
    assert b"&lt;script&gt;" in (workspace.candidate / "report.html").read_bytes()


@pytest.mark.slow
def test_an_implausible_value_is_questioned_and_stored(ferryfit):
    header = ["Code", "LOA", "Beam", "Pax", "Speed", "Power", "Engines"]
    write_rows("new.csv", [header, ["PC90", 42.5, 11.6, 420, 34, 1440, 4]])
    question = 'column "Power": 1440 kW is implausible beside this ship\'s length, beam, load'
    assert f"Warning: new.csv, row 2 (PC90), {question}" in ferryfit("validate new.csv").out
    assert "Is it the power of one engine? 4 would give 5,760 kW." in ferryfit("add new.csv").err
    assert ships(ferryfit, "code = 'PC90'")[0]["installed_power_kw"] == 1440
    stored = ferryfit("validate --json").json
    assert [finding["level"] for finding in stored if finding["key"] == "PC90"] == ["note"]
    assert ferryfit("refit --strict").status == 0


def test_the_template_offers_a_weight_report(ferryfit):
    ferryfit("template ships.xlsx")
    sheet = openpyxl.load_workbook("ships.xlsx").active
    columns = {cell.value: cell.column_letter for cell in sheet[1]}
    assert {"lightship_t", "machinery_mass_t", "decks", "trial_power_kw"} <= columns.keys()
    rules = sheet.data_validations.dataValidation
    (offer,) = [rule for rule in rules if f"{columns['hull_material']}2" in rule.sqref]
    assert offer.formula1 == '"aluminium,steel,composite,wood,mixed"'


def test_slips_in_tank_runs_are_found(ferryfit):
    hulls = {"tiny": (0.005, 0.004, 0.003, 0.002), "typo": (5, 4.3, 37, 3.2), "mixed": (5, 4, 3, 2)}
    rows = [
        f"mine,{hull},2,{9 if hull == 'mixed' and step > 1 else 7.5},2,{0.5 + step / 10},{cr}"
        for hull, curve in hulls.items()
        for step, cr in enumerate(curve)
    ]
    header = "series,hull,model_length_m,slenderness,beam_draught_ratio,froude_number,cr_e3"
    Path("runs.csv").write_text("\n".join([header, *rows]))
    said = ferryfit("validate runs.csv --table tank_runs").out
    assert "Was 5 meant?" in said
    assert "37 is far off this hull's curve" in said
    assert "an earlier run of hull mixed has 7.5" in said
    assert "1 error, 2 warnings" in said


def test_a_slipped_digit_in_a_weight_report_is_questioned(ferryfit):
    Path("new.csv").write_text(
        "name,family,loa_m,beam_m,passengers,service_speed_kn,hull_mass_t\n"
        "Heavy,PC,35,10,300,30,470\nSound,PC,42,11.6,420,34,70\n"
    )
    said = ferryfit("validate new.csv").out
    assert "470 t is implausible beside this ship's length and beam. Was 47 meant?" in said
    assert "0 errors, 1 warning" in said


@with_every_model
@pytest.mark.slow
def test_a_trial_at_half_the_predicted_power_is_questioned(ferryfit, workspace):
    cases = ROOT / "tests/ingest/cases"
    shutil.copy(cases / "trial_ship.csv", workspace.raw / "vessels")
    refused = ferryfit("add --table trials", cases / "trial_one_engine.csv")
    assert refused.status == 1
    assert '--map "Shaft power (kW)=power_kw*2"' in refused.err
    doubled = 'validate --table trials --map "Shaft power=power_kw*2" --json'
    [note] = ferryfit(doubled, cases / "trial_one_engine.csv").json
    assert (note["level"], note["key"][:9]) == ("note", "Test Tern")
