"""Tables of briefs: in pieces, and with columns that version 1.2.0 left unread."""

import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from ferryfit import open_workspace
from ferryfit.coefficients import load
from ferryfit.engine import Brief, design
from ferryfit.jobs import _brief_tables
from support import ROOT, read_rows, write_rows

pytestmark = pytest.mark.slow

# Later rows bring further columns (a parent's factors), text that is not ASCII, and a failure.
MIXED = [
    ["name", "family", "passengers", "service_speed_kn", "parent", "colour"],
    ["=first", "PC", 300, 30, "", "red"],
    ['two\n"lines"', "PM", 300, "fast", "", ""],
    ["third", "PM", 250, 31, "", ""],
    ["-4", "PM", 250, 900, "", ""],
    ["Ålesund", "", "", "", "RF9", ""],
]


@pytest.mark.parametrize("options", ["", "--json", "--output o.csv", "--output o.json --json"])
def test_pieces_give_the_same_bytes_as_the_whole(ferryfit, monkeypatch, options):
    write_rows("briefs.csv", MIXED)

    def results():
        done = ferryfit(f"design --briefs briefs.csv --price-year 2020 {options}")
        return done, [path.read_bytes() for path in Path().glob("o.*")]

    whole = results()
    monkeypatch.setattr(_brief_tables, "_ROWS_IN_A_PIECE", 2)
    assert results() == whole
    assert (whole[0].status, "2 of 5 briefs have no design" in whole[0].err) == (0, True)


def test_a_large_table_is_never_designed_at_once(ferryfit, monkeypatch):
    sizes, design_many = [], _brief_tables.design_many

    def counted(briefs, **options):
        sizes.append(len(briefs))
        return design_many(briefs, **options)

    monkeypatch.setattr(_brief_tables, "_ROWS_IN_A_PIECE", 2)
    monkeypatch.setattr(_brief_tables, "design_many", counted)
    write_rows("briefs.csv", MIXED)
    rows = list(csv.DictReader(io.StringIO(ferryfit("design --briefs briefs.csv").out)))
    assert (len(rows), max(sizes), sum(sizes)) == (5, 2, 5)
    assert 'row 3 (two "lines")' in " ".join(rows[1]["error"].split())


OLD_TABLE = [
    ["family", "passengers", "service_speed_kn", "range_nm",
     "Hull material", "propulsor", "route_nm", "freight_t"],
    ["PC", 300, 30, 100, "steel", "Water jets", 400, 5],
    ["PC", 300, 30, 100, "Carbon fibre", "sails", 12, "some"],
    ["PC", 300, 900, 100, "steel", "", "", ""],
]  # fmt: skip


def test_a_value_that_cannot_be_designed_is_left_out_with_a_warning(ferryfit, release):
    write_rows("briefs.csv", OLD_TABLE)
    done = ferryfit("design --briefs briefs.csv --json")
    first, second, impossible = done.json
    for ship, usable in (
        (first, {"freight_t": 5}),
        (second, {"hull_material": "composite", "route_nm": 12}),
    ):
        expected = design(Brief("PC", 300, 30, range_nm=100, **usable), release)
        assert ship | {"warnings": []} == expected | {"warnings": []}
    for place in ('2, column "Hull material"', '2, column "route_nm"', '3, column "propulsor"'):
        assert f"Warning: briefs.csv, row {place}: The ship is designed without" in done.err
    assert 'row 3, column "freight_t"' in done.err
    assert "shorter than the route" in first["warnings"][-1]
    assert "error" in impossible


def test_an_earlier_release_designs_the_table_as_it_did(workspace):
    fleet, release = open_workspace(), load(ROOT / "fits/releases/1.2.0")
    table = pd.DataFrame(OLD_TABLE[1:3], columns=OLD_TABLE[0]).assign(propulsor="propeller")
    designs, plain = fleet.design(table, release), fleet.design(table.iloc[:, :4], release)
    assert designs.drop(columns="warnings").equals(plain.drop(columns="warnings"))
    assert [len(warnings) for warnings in designs["warnings"]] == [4, 4]
    assert all("row 3" in warning for warning in designs["warnings"][1])


def test_a_battery_ship_was_never_designed_and_so_keeps_its_error(ferryfit):
    write_rows("briefs.csv", OLD_TABLE[:2])
    [ship] = ferryfit("design --briefs briefs.csv --engine battery --json").json
    assert '"steel" is unknown' in ship["error"]


def test_mixed_plants_leave_the_columns_of_1_2_0_in_their_places(ferryfit):
    brief = "--family PC --passengers 200 --service-speed-kn 24"
    rows = [["engine", "propulsor", "range_nm"], ["diesel", "", 99], ["battery", "propeller", 12]]
    write_rows("briefs.csv", rows)
    line = f"design {brief} --briefs briefs.csv --uncertainty --price-year 2020"
    assert (
        ferryfit(f"{line} --output o.csv").status == ferryfit(f"{line} --output o.xlsx").status == 0
    )
    diesel, battery = read_rows("o.csv")
    *old, last = (ROOT / "tests/compat/columns_1.2.0.txt").read_text().split()
    assert (list(diesel)[: len(old)], list(diesel)[-1]) == (old, last)
    assert list(pd.read_excel("o.xlsx", engine="calamine")) == list(diesel)
    assert diesel["components_battery_mass_t"] == battery["components_waterjet_mass_t"] == ""
    assert battery["components_battery_mass_t"] == battery["battery_mass_t"] != ""
