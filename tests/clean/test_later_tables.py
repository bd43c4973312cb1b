"""What an earlier version let a user keep in `data_raw/` must not lock them out now."""

import shutil

import pytest

from ferryfit.clean.db.schema_versions import recorded_schemas
from ferryfit.ingest.dictionary import TABLES
from support import ROOT

CASES = ROOT / "tests/ingest/cases"
LATER = [name for name in TABLES if name not in recorded_schemas()["1.0.0"]]
LEDGER = "table,key,column,expected,value,kind,evidence\n"


def test_a_correction_may_cite_two_sources_on_two_lines(fleet):
    entry = (CASES / "ledger_two_lines.txt").read_text().replace("PM1,beam_m,6.90", "PM2,beam_m,8")
    (fleet.root / "data_raw/corrections.csv").write_text(LEDGER + entry)
    assert fleet.faults() == []
    assert fleet.ships()["PM2"]["beam_m"] == 6.95


def test_a_stray_quotation_mark_in_the_ledger_is_only_questioned(fleet):
    entries = 'vessels,PM1,beam_m,7.2,7.3,scan,"Seen,12\nvessels,PM2,beam_m,8,8.1,Seen"\n'
    (fleet.root / "data_raw/corrections.csv").write_text(LEDGER + entries)
    assert not fleet.said("error")
    assert "corrections.csv, row 2: has a stray quotation mark" in fleet.said("warning")[0]


@pytest.mark.parametrize("table", LATER)
def test_a_file_with_the_name_of_a_later_table_is_left_out(table, fleet):
    shutil.copy(CASES / "own_tank_runs.csv", fleet.root / f"data_raw/{table}.csv")
    folder = fleet.root / "data_raw" / table
    folder.mkdir()
    (folder / "notes.txt").write_bytes(b"\x00\x01")
    assert not fleet.said("error")
    assert fleet.data().tables[table].empty
    for file in (f"{table}.csv", "notes.txt"):
        assert any(file in said and "file is left out" in said for said in fleet.said("warning"))


def test_a_fault_in_a_file_that_ferryfit_wrote_is_still_an_error(fleet):
    stored = fleet.add("maker,model,power_kw\nA,B,500\n", table="motors")
    stored.write_text(stored.read_text().replace("500", "much"))
    assert '"much" is not a number' in fleet.said("error")[0]
