"""Files that release 1.0.0 misread or refused, each of which stands for a kind. All are made up."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from ferryfit.clean.additions import plan_addition
from ferryfit.ingest.briefs import read_briefs
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.findings import errors_in
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.ingest.values.parse_cell import read_plant

CASES = Path(__file__).with_name("cases")
THREE = ["Morning Tern", "Silver Petrel", "Island Skua"]
LENGTHS, POWERS = [41.35, 36.75, 33.15], [4640, 2880, 2160]
IN_MPH_AND_HP = {"service_speed_kn": [33.89, 28.68], "installed_power_kw": [4638, 2878]}

VALUES = {
    "template_long_name.xlsx": {
        "name": ["Morning Tern", "Our Lady of the Isles", "Hull 42: Petrel"]
    },
    "average_row.xlsx": {"name": THREE},
    "struck_row.xlsx": {"name": ["Morning Tern", "Island Skua"]},
    "unit_in_number_format.xlsx": {
        "service_speed_kn": [33.89, 28.68, 27.81],
        "installed_power_kw": [4638, 2878, 2163],
    },
    "unit_row_above.csv": IN_MPH_AND_HP,
    "unit_in_group_header.xlsx": {
        "service_speed_kn": [27.0, 24.84],
        "max_speed_kn": [30.24, 28.08],
    },
    "passengers_qualifier.csv": {"passengers": [None]},
    "superscript_footnote.csv": {"range_nm": [300, 250], "crew": [6, 4], "loa_m": [41.35, 36.7]},
    "thousands_point.tsv": {"deadweight_t": [1050], "range_nm": [1100], "passengers": [1200]},
    "feet_fraction.csv": {"draught_m": [1.372], "beam_m": [7.468], "loa_m": [36.73]},
    "cars_column_unread.csv": {"family": ["VC", "VC"], "cars": [200, 250]},
    "two_row_header.xlsx": {
        "loa_m": [41.35, 36.75],
        "lwl_m": [37.2, 32.1],
        "max_speed_kn": [38, 33],
        "service_speed_kn": [33.5, 28.5],
    },
    "transposed.csv": {"name": THREE, "loa_m": LENGTHS, "family": ["PC", "PM", "PC"]},
    "transposed_sheet_PC.xlsx": {"name": THREE, "loa_m": LENGTHS, "family": ["PC"] * 3},
    "stacked.csv": {"loa_m": [41.35, 36.58], "beam_m": [10.85, 7.315]},
    "encyclopaedia_cells.csv": {
        "loa_m": [41.12, 43.66],
        "service_speed_kn": [38, 38],
        "displacement_t": [116.8, 163.3],
    },
    "year_as_date.csv": {"year": [1998, 1954, 2008]},
    "delivered_date.xlsx": {"year": [2019]},
}


@pytest.mark.parametrize("name", VALUES)
def test_ships(name, read):
    found = read(CASES / name)
    for field, values in VALUES[name].items():
        is_exact = field in ("name", "family", "year", "passengers")
        assert found[field] == (values if is_exact else pytest.approx(values, rel=5e-4))


@pytest.mark.parametrize(
    ("name", "level", "words"),
    [
        ("average_row.xlsx", "note", 'row 5: "Average" summarises other rows'),
        ("struck_row.xlsx", "warning", 'row 3: "Silver Petrel" is struck through'),
        ("passengers_qualifier.csv", "warning", "not the total"),
        ("short_row.csv", "warning", "row 3: has fewer cells than the 7 headers"),
        ("uncalculated_formula.xlsx", "error", 'column "cars": holds a formula that was never'),
    ],
)
def test_what_is_said(name, level, words, read):
    assert words in read(CASES / name).said(level)


@pytest.mark.parametrize(
    "name",
    sorted({*VALUES, "short_row.csv", "uncalculated_formula.xlsx"} - {"two_row_header.xlsx"}),
)
def test_a_workspace_that_holds_one_still_opens(name, read):
    assert not read(CASES / name, stored=True).said("error")


@pytest.mark.parametrize(
    ("name", "powers"), [("propulsion_hp.csv", [4653.2]), ("propulsion_thousands.csv", [28800] * 3)]
)
def test_propulsion(name, powers, read):
    plants = map(read_plant, read(CASES / name)["propulsion"])
    assert [plant.installed_power_kw for plant in plants] == pytest.approx(powers, rel=1e-5)


def test_percent_format(read):
    assert read(CASES / "percent_format.xlsx", "npl_models")["lcb_aft_percent"] == [6.4]


@pytest.mark.parametrize(
    ("name", "term", "slope"),
    [
        ("fit_total_with_count.csv", "x", 2.30),
        ("fit_fractions.csv", "thickness", 138.3),
        ("fit_percent_cells.csv", "load", 2.30 / 2),
    ],
)
def test_tables_to_fit(name, term, slope, read):
    found = read(CASES / name, [term, "y"])
    assert len(found.rows) == 8
    assert np.polyfit(found[term], found["y"], 1)[0] == pytest.approx(slope, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "options", "r2"),
    [
        ("fit_column_names.csv", "--y Hull-mass --term L*B", 0.99580),
        ("fit_timestamps.csv", "--y y --term t t^2", 0.99998),
    ],
)
@pytest.mark.slow
def test_odd_names_and_large_offsets_are_fitted(ferryfit, name, options, r2):
    fitted = ferryfit("fit --json", CASES / name, *options.split()).json
    assert fitted["r2"] == pytest.approx(r2, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "ships"), [("slow_ferries.csv", 3), ("conventional_ropax.csv", 2)]
)
@pytest.mark.slow
def test_a_slow_ship_is_stored_with_a_warning(ferryfit, name, ships):
    added = ferryfit("add", CASES / name)
    assert (added.status, "No fit changes." in added.out) == (0, True)
    assert added.err.count("The vessel is kept, but enters no fit") == ships


def test_a_month_is_no_range(read):
    said = read(CASES / "fit_year_month.csv", ["month", "y"]).said("error")
    assert 'row 2, column "month": "2019-01" could be a range, or a month' in said


@pytest.mark.parametrize(
    "name", ["binary.xlsb", "backslash_paths.xlsx", "html_as.xls", "xml2003_as.xls"]
)
def test_formats(name, read):
    found = read(CASES / name, ["LOA", "power"])
    assert (found["LOA"], found["power"]) == (LENGTHS, POWERS)


@pytest.mark.parametrize(
    ("name", "passengers"),
    [
        ("briefs_last_rows.csv", [300, 400, 300]),
        ("superscript_brief.xlsx", [250]),
        ("briefs_1000.tsv", [1000]),
    ],
)
def test_briefs(name, passengers):
    table = read_briefs(CASES / name, {}, ReadOptions())
    assert not table.faults
    assert [brief.passengers for brief in table.briefs] == passengers


@pytest.mark.slow
def test_briefs_with_only_a_header_are_refused(ferryfit):
    Path("briefs.csv").write_text("name,family,passengers,speed\n")
    assert ferryfit("design --briefs briefs.csv").refused("has no briefs under its header")


def test_the_hints_for_another_tool_s_names_can_be_pasted(read):
    first = read(CASES / "census_headers.csv")
    assert first["loa_m"] == [None, None]
    maps = shlex.split(first.said("note").partition("add these options: ")[2])[1::2]
    found = read(CASES / "census_headers.csv", maps=maps)
    assert found["family"] == ["PC", "VM"]
    assert found["craft_type"] == ["Passenger", "RoRo"]
    assert found["cars"] == [0, 120]
    assert found["loa_m"] == pytest.approx([35.97, 95.71], abs=0.01)
    assert found["beam_m"] == pytest.approx([10.36, 23.77], abs=0.01)
    assert found["installed_power_kw"] == pytest.approx([2834, 3728], abs=1)
    assert "nearest" not in found.said("warning")


@pytest.mark.slow
def test_json_goes_in_and_records_how_it_was_read(shipped):
    options = ReadOptions(maps=["Class.ClassName=design"], sets=["hull_form=catamaran"])
    incoming = read_table(CASES / "fleet.json", TABLES["vessels"], options)
    addition = plan_addition(shipped.data, incoming, TABLES["vessels"], "fleet.json", False)
    assert not errors_in(addition.findings)
    ships = addition.after.tables["vessels"].set_index("code").loc[addition.added]
    assert ships["name"].tolist() == ["Morning Tern", "Island Skua"]
    assert ships["family"].tolist() == ["PC", "PC"]
    assert ships["passengers"].tolist() == [352, 236]
    assert ships["installed_power_kw"].tolist() == pytest.approx([4623.3, 2311.7], abs=0.1)
    recorded = '--map "Class.ClassName=design" --set "hull_form=catamaran"'
    assert ships["read_with"].tolist() == [recorded] * 2
    assert "Class.ClassName=design" in addition.csv_text()
