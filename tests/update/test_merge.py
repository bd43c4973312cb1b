"""The three-way merge on small synthetic files, without the refit that `update` ends with."""

import csv
import io
import itertools
import tomllib

import openpyxl
import pytest

from ferryfit.update.inputs import merge_inputs
from ferryfit.update.toml_text import rewritten
from ferryfit.workspace import bundled
from ferryfit.workspace.origin import Origin

SHIPS, MORE, MINE = (f"data_raw/vessels/{name}.csv" for name in ("pm", "more", "added_0001_a"))
LEDGER, DIESELS = "data_raw/corrections.csv", "data_raw/diesels.csv"
MODELS, OTHER, SOURCES = "fits/models/a.toml", "fits/models/b.toml", "data_raw/sources.toml"

ROWS = "code,loa_m,beam_m\nPM1,30.50,\nPM2,40.0,8.0\n"
NEW_ROWS = "code,loa_m,beam_m,cars\nPM1,30.50,7.25,\nPM2,41.5,8.0,\nPM3,50.5,9.5,4\n"
ENTRIES = "table,key,column,expected,value,kind,evidence\n"


@pytest.fixture
def merged(tmp_path):
    """Merge three sets of files; the result has `files`, `conflicts` by subject, and `codes`."""
    folders = (tmp_path / str(number) for number in itertools.count())

    def encoded(files):
        return {n: text.encode() if isinstance(text, str) else text for n, text in files.items()}

    def run(base, new, own, codes=None):
        origin = Origin("1.0.0", [], encoded(base), codes or {})
        merge = merge_inputs(origin, encoded(new), encoded(own), {}, next(folders))
        result = merge.own.workspace
        merge.files = {result.name_of(p): p.read_bytes() for p in result.inputs()}
        merge.kept = {conflict.subject: conflict.why for conflict in merge.conflicts}
        return merge

    return run


def rows(content):
    return {row["code"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}


def test_what_the_user_left_alone_becomes_the_bundle_to_the_byte(merged):
    base = {
        SHIPS: ROWS,
        MODELS: "[constants]\n",
        "data_raw/scans/a.txt": "a",
        DIESELS: "maker,model\n",
    }
    new = {
        SHIPS: NEW_ROWS,
        MORE: "code,loa_m\nPM9,33\n",
        OTHER: "# Why\n[models.m]\ntitle = 'M'\n",
        DIESELS: "maker,model,power_kw\n",
        "data_raw/scans/b.txt": "b",
    }
    on_windows = {name: text.replace("\n", "\r\n") for name, text in base.items()}
    merge = merged(base, new, on_windows)
    assert merge.files == {name: text.encode() for name, text in new.items()}
    assert merge.kept == {}


def test_one_edited_cell_blocks_only_itself(merged):
    own = "code,loa_m,beam_m,My remark\nPM1,30.5,,seen\nPM2,42,8.1,\nPM7,25,,mine\n"
    merge = merged({SHIPS: ROWS}, {SHIPS: NEW_ROWS}, {SHIPS: own})
    assert merge.files[SHIPS].decode() == (
        "code,loa_m,beam_m,My remark,cars\n"
        "PM1,30.5,7.25,seen,\nPM2,42,8.1,,\nPM7,25,,mine,\nPM3,50.5,9.5,,4\n"
    )
    assert merge.kept == {"PM2": 'loa_m is "42", bundled "41.5".'}


def test_a_table_saved_by_a_spreadsheet_keeps_its_form(merged):
    own = "Flåte;;;\r\ncode;loa_m;beam_m;name\r\nPM1;30,5;;Ærø\r\nPM2;40;8;\r\n"
    merge = merged({SHIPS: ROWS}, {SHIPS: NEW_ROWS}, {SHIPS: own.encode("cp1252")})
    assert merge.files[SHIPS].decode() == (
        "\ufeffFlåte;;;\r\ncode;loa_m;beam_m;name;cars\r\n"
        "PM1;30,5;7,25;Ærø;\r\nPM2;41,5;8;;\r\nPM3;50,5;9,5;;4\r\n"
    )
    assert merge.kept == {}


def test_a_column_in_other_units_gets_cells_that_name_theirs(merged):
    base, new = "code,loa_m\n", "code,loa_m\nPM3,50.5\n"
    merge = merged({SHIPS: base}, {SHIPS: new}, {SHIPS: "code,LOA (ft)\nPM7,100\n"})
    assert [row["LOA (ft)"] for row in rows(merge.files[SHIPS]).values()] == ["100", "50.5 m"]


def test_a_workbook_is_never_rewritten(merged):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["code", "loa_m", "beam_m"], ["PM1", 30.5], ["PM2", 40, 8]):
        book.active.append(row)
    book.save(saved)
    own = {"data_raw/vessels/pm.xlsx": saved.getvalue()}
    merge = merged({SHIPS: ROWS}, {SHIPS: NEW_ROWS}, own)
    assert merge.files.items() >= own.items()
    assert list(rows(merge.files[SHIPS])) == ["PM3"]
    assert 'set beam_m to "7.25"' in merge.kept["PM1"]


def test_deletions_stand_on_both_sides(merged):
    base = "code,loa_m\nPM1,31\nPM2,32\nPM3,33\nPM4,34\n"
    new = "code,loa_m\nPM1,31\nPM2,42\n"
    merge = merged({SHIPS: base}, {SHIPS: new}, {SHIPS: "code,loa_m\nPM3,33\nPM4,44\n"})
    assert merge.files[SHIPS] == b"code,loa_m\nPM4,44\n"
    assert set(merge.kept) == {"PM2", "PM4"}


def test_a_taken_code_stays_the_users_through_later_updates(merged):
    own = {MINE: "code,name,loa_m\nRF7,Mine,30\nRF8a,Also mine,31\n", LEDGER: ENTRIES}
    first = {
        MORE: "code,name,loa_m\nRF7,Theirs,70\nRF8,Other,80\nRF9,Free,90\n",
        LEDGER: ENTRIES + "vessels,RF7,loa_m,70,71,scan,why\n",
    }
    merge = merged({LEDGER: ENTRIES}, first, own)
    assert merge.files[MINE] == own[MINE].encode()
    assert list(rows(merge.files[MORE])) == ["RF7-2", "RF8-2", "RF9"]
    assert b"vessels,RF7-2,loa_m,70,71" in merge.files[LEDGER]

    second = first | {MORE: first[MORE].replace("Theirs", "Renamed")}
    again = merged(first, second, merge.files, merge.codes)
    assert rows(again.files[MORE])["RF7-2"]["name"] == "Renamed"
    assert again.files | {MORE: b""} == merge.files | {MORE: b""}
    assert again.kept == {}


def test_the_same_ship_under_the_same_code_is_not_doubled(merged):
    own = {MINE: "code,name,loa_m\nRF7,One,70\nRF8,Two,81\n"}
    merge = merged({}, {MORE: "code,name,loa_m,beam_m\nRF7,One,70,17\nRF8,Two,80,18\n"}, own)
    assert merge.files == {MINE: b"code,name,loa_m,beam_m\nRF7,One,70,17\nRF8,Two,81,\n"}
    assert list(merge.kept) == ["RF8"]


def test_the_users_engines_stay_theirs(merged):
    header = "maker,model,power_kw\n"
    new = header + "Acme,A1,1000\nAcme,A2,2000\n"
    merge = merged({DIESELS: header}, {DIESELS: new}, {DIESELS: header + "ACME,A1,1100\n"})
    assert merge.files[DIESELS].decode() == (
        f"maker,model,power_kw,source\nACME,A1,1100,{DIESELS}\nAcme,A2,2000,\n"
    )
    assert merge.kept == {"ACME A1": 'power_kw is "1100", bundled "1000".'}


def test_a_replaced_ship_gains_the_cells_that_the_user_did_not_set(merged):
    copies = "code,loa_m,beam_m,replaces\nPM1,31,,yes\n"
    amendments = "code,loa_m,amends\nPM2,42,in=pm; loa_m=40.0\n"
    own = {SHIPS: ROWS, MINE: copies, MORE: amendments}
    merge = merged({SHIPS: ROWS}, {SHIPS: NEW_ROWS}, own)
    assert merge.files[SHIPS].decode() == NEW_ROWS.replace("41.5", "40.0")
    assert merge.files[MINE] == b"code,loa_m,beam_m,replaces\nPM1,31,7.25,yes\n"
    assert merge.files[MORE].decode() == amendments
    assert list(merge.kept) == ["PM2"]


def test_a_new_table_arrives_and_its_repeated_runs_stay_apart(merged):
    file = "data_raw/tank_runs/ours.csv"
    runs = "series,hull,froude_number,cr_e3\ns,A,0.5,4.1\ns,A,0.5,4.2\n"
    assert merged({}, {file: runs}, {}).files == {file: runs.encode()}
    new, own = runs.replace("4.2", "4.3"), runs.replace("4.1", "4.0")
    merge = merged({file: runs}, {file: new}, {file: own})
    assert merge.files[file].decode() == own.replace("4.2", "4.3")
    assert merge.kept == {}


def test_the_ledger_goes_by_entry(merged):
    ships = "code,loa_m,beam_m\nPM1,30.50,7\nPM2,40,8\nPM3,50,9\n"
    base = ENTRIES + "vessels,PM1,loa_m,30.50,31.50,scan,a\nvessels,PM1,beam_m,7,7.1,scan,b\n"
    new = base.replace("31.50", "32.50").replace("7.1", "7.2")
    new += "vessels,PM2,loa_m,40,41,scan,c\nvessels,PM3,loa_m,50,51,scan,d\n"
    own = ENTRIES.replace(",", ";") + (
        "vessels;PM1;loa_m;30.5;31,5;scan;a\nvessels;PM1;beam_m;7;7.3;scan;b\n"
        "vessels;PM2;beam_m;8;8.5;scan;mine\n"
    )
    merge = merged(
        {SHIPS: ships, LEDGER: base},
        {SHIPS: ships, LEDGER: new},
        {SHIPS: ships.replace("50,9", "55,9"), LEDGER: own},
    )
    assert merge.files[LEDGER].decode() == (
        own.replace("30.5;31,5", "30.50;32.50") + "vessels;PM2;loa_m;40;41;scan;c\n"
    )
    assert set(merge.kept) == {"vessels PM1 beam_m", "vessels PM3 loa_m"}


def test_what_a_spreadsheet_does_to_the_ledger_is_no_edit(merged):
    terms = {"data_raw/stability_terms.csv": "exponents,gm\n02001,(30.000)\n"}
    base = ENTRIES + "stability_terms,02001,gm,(30.000),5.675,scan,a\n"
    own = ENTRIES + "stability_terms,2001,gm,-30,5675,scan,a\n"
    sides = (terms | {LEDGER: text} for text in (base, base.replace("5.675", "5.7"), own))
    merge = merged(*sides)
    assert merge.files[LEDGER].decode() == base.replace("5.675", "5.7")
    assert merge.kept == {}


def test_a_cell_that_the_users_ledger_corrects_is_not_filled(merged):
    own = {SHIPS: ROWS, LEDGER: ENTRIES + "vessels,PM1,beam_m,,7.0,scan,measured\n"}
    merge = merged({SHIPS: ROWS, LEDGER: ENTRIES}, {SHIPS: NEW_ROWS, LEDGER: ENTRIES}, own)
    found = rows(merge.files[SHIPS])
    assert (found["PM1"]["beam_m"], found["PM2"]["loa_m"]) == ("", "41.5")
    assert "your ledger" in merge.kept["PM1"]


DECLARED = """\
# About the file.

[models.a]
title = "A"
gates.signs = ["+"]

# About b.
[models.b]
title = "B"

[constants]
c = { value = 1, unit = "t", source = "S" }
d = { value = 2, unit = "t", source = "S" }
"""


def test_declarations_go_by_name_and_key_and_keep_comments(merged):
    def with_new(text):
        text = text.replace('["+"]\n', '["+"]\n# Outliers.\nestimator = "robust"\n')
        text = text.replace("value = 2", "value = 20")
        return text + '# Why e.\ne = { value = 3 }\n\n# About f.\n[models.f]\ntitle = "F"\n'

    own = DECLARED.replace('"A"', '"Mine"  # Ours.').replace("value = 1,", "value = 1.5,")
    merge = merged({MODELS: DECLARED}, {MODELS: with_new(DECLARED)}, {MODELS: own})
    text = merge.files[MODELS].decode()
    assert tomllib.loads(text) == tomllib.loads(with_new(own))
    for kept in ('"Mine"  # Ours.', "# Outliers.\nestimator", "# About b.\n[models.b]"):
        assert kept in text
    for gained in ("# Why e.\ne = ", "# About f.\n[models.f]"):
        assert gained in text
    assert merge.kept == {}


def test_a_conflict_keeps_the_users_whole_model_or_constant(merged):
    new = DECLARED.replace('"A"', '"New"\nneeds = "more"').replace(
        '1, unit = "t"', '1, unit = "kg"'
    )
    own = DECLARED.replace('"A"', '"Mine"').replace("value = 1,", "value = 1.5,")
    merge = merged({MODELS: DECLARED}, {MODELS: new}, {MODELS: own})
    assert merge.files[MODELS].decode() == own
    assert merge.kept == {
        "a": "you and the bundle both changed title.",
        "c": "it is 1.5 t (S), bundled 1 kg (S).",
    }


def test_names_are_followed_across_files(merged):
    """The user moved b to a file of their own, and has a constant named like a new model."""
    mine = '[models.b]\ntitle = "B"\n\n[constants]\nf = { value = 9 }\n'
    own = {MODELS: DECLARED.replace('# About b.\n[models.b]\ntitle = "B"\n', "")}
    new = {
        MODELS: DECLARED.replace('"B"', '"B2"'),
        OTHER: '# About f.\n[models.f]\ntitle = "F"\n\n# About g.\n[models.g]\ntitle = "G"\n',
    }
    merge = merged({MODELS: DECLARED}, new, own | {"fits/models/mine.toml": mine})
    assert merge.files["fits/models/mine.toml"].decode() == mine.replace('"B"', '"B2"')
    assert merge.files[OTHER].decode().strip() == '# About g.\n[models.g]\ntitle = "G"'
    assert merge.files[MODELS].decode() == own[MODELS]
    assert list(merge.kept) == ["f"]


def test_a_reworded_source_still_gains_its_new_files(merged):
    base = '[s]\ncite = "S"\n\n[s.files]\n"a.csv" = "reported"\n'
    new = base.replace('"S"', '"New"') + '"b.csv" = "measured"\n'
    merge = merged({SOURCES: base}, {SOURCES: new}, {SOURCES: base.replace('"S"', '"Mine"')})
    assert merge.files[SOURCES].decode() == new.replace('"New"', '"Mine"')
    assert list(merge.kept) == ["s"]


@pytest.mark.parametrize("path", sorted(bundled().models.glob("*.toml")), ids=lambda p: p.name)
def test_every_bundled_file_is_reached_from_its_first_release_by_editing(path):
    old = bundled().releases / "1.0.0/inputs/fits/models" / path.name
    start = "# Mine.\n" + (old.read_text("utf-8") if old.exists() else "")
    wanted = tomllib.loads(path.read_text("utf-8"))
    text = rewritten(start, wanted, path.read_text("utf-8"))
    assert tomllib.loads(text) == wanted
    assert "# Mine.\n" in text
    assert "Before the update" not in text


@pytest.mark.parametrize(("ours", "inherited"), [(0.095, 0.095), (0.105, 0.075)])
def test_a_constant_that_takes_over_from_an_edited_one_has_its_value(merged, ours, inherited):
    base = '[constants]\nmass_t = { value = 0.105, source = "A" }\n'
    new = base + 'light_t = { value = 0.075, source = "B", takes_over_from = "mass_t" }\n'
    merge = merged({MODELS: base}, {MODELS: new}, {MODELS: base.replace("0.105", str(ours))})
    found = tomllib.loads(merge.files[MODELS].decode())["constants"]
    assert (found["mass_t"]["value"], found["light_t"]["value"]) == (ours, inherited)
    assert list(merge.kept) == ["light_t"] * (ours != 0.105)


def test_methods_and_plants_go_by_name_and_key(merged):
    base = '[methods]\na = true\n\n[plants.diesel]\ntitle = "D"\n'
    base += '[plants.diesel.store]\nkind = "fuel"\n'
    new = base.replace("true", "true\nb = true").replace('"D"', '"Diesel"')
    new += '[[plants.battery.components]]\nname = "motor"\n'
    own = base.replace("true", "false").replace('"fuel"', '"oil"') + "[plants.methanol]\nx = 1\n"
    merge = merged({MODELS: base}, {MODELS: new}, {MODELS: own})
    assert tomllib.loads(merge.files[MODELS].decode()) == {
        "methods": {"a": False, "b": True},
        "plants": {
            "diesel": {"title": "Diesel", "store": {"kind": "oil"}},
            "methanol": {"x": 1},
            "battery": {"components": [{"name": "motor"}]},
        },
    }
    assert merge.kept == {}


def test_any_section_goes_by_name_and_key(merged):
    """A check may have the name of a model, and two sections may have one key."""
    base = DECLARED + '[checks.a]\nleast = 1\n\n[checks.b]\nmost = 2\n\n[series]\nb = "npl"\n'
    new = base.replace("least = 1", "least = 3").replace("most = 2", "most = 4")
    new += 'VC = "bailey"\n'
    own = base.replace("most = 2", "most = 5").replace('"npl"', '"ours"')
    mine = "[checks.mine]\nleast = 9\n"
    merge = merged({MODELS: base}, {MODELS: new}, {MODELS: own, OTHER: mine})
    found = tomllib.loads(merge.files[MODELS].decode())
    assert found["checks"] == {"a": {"least": 3}, "b": {"most": 5}}
    assert found["series"] == {"b": "ours", "VC": "bailey"}
    assert merge.files[OTHER].decode() == mine
    assert list(merge.kept) == ["checks.b"]
