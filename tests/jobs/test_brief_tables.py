"""Tables of briefs: in pieces, and with columns that version 1.2.0 left unread."""

import csv
import io
from pathlib import Path

import pytest

from ferryfit.jobs import _brief_tables
from support import write_rows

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
