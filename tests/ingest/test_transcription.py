"""Each transcribed number must stand on a line that its row cites."""

import re

import pytest

from ferryfit.ingest.dictionary import FIELDS
from support import ROOT, SHARED, read_rows

RAW = ROOT / "data_raw"
NUMBER = re.compile(r"\d+(?:\.\d+)?")
FAMILY_SIZES = {
    "pm": 43,
    "vm": 68,
    "pc": 47,
    "pf": 13,
    "ps": 9,
    "pw": 1,
    "vc": 65,
    "vw": 23,
    "vs": 13,
}
THESIS = "sarac-williams-2002-thesis.txt"
SOURCE_OF = {
    **dict.fromkeys(
        [
            "form_factors",
            "hull_masses",
            "outfit_masses",
            "machinery_masses",
            "deadweights",
            "cost_breakdowns",
        ],
        THESIS,
    ),
    **dict.fromkeys(
        ["ferry_series_hulls", "ferry_series_surface_terms"], "costanzo-2022-ferry-series.txt"
    ),
    "stability_terms": "boccadamo-1991-stability.txt",
    **dict.fromkeys(["bow_waves", "bow_heights"], "kanifolskyi-2016-small-ferry.txt"),
}


def scans():
    return {
        number: line
        for path in (RAW / "scans").glob("*.txt")
        for number, line in enumerate(
            path.read_text("utf-8").splitlines(), int(path.stem.rpartition("_")[2])
        )
    }


def source_lines(name):
    if not SHARED.is_dir():
        pytest.skip("needs the scanned publications in ../shared")
    return dict(enumerate((SHARED / "sources" / name).read_text("utf-8").split("\n"), 1))


def uncited(path, lines):
    missing = []
    for row in read_rows(path):
        spans = [[int(end) for end in span.split("-")] for span in row["scan_line"].split()]
        text = " ".join(lines[n] for span in spans for n in range(span[0], span[-1] + 1))
        printed = {"0", *NUMBER.findall(text.replace(",", "."))}
        cells = [
            cell for name, cell in row.items() if name == "propulsion" or not FIELDS[name].is_text
        ]
        missing += [
            (row["scan_line"], n)
            for cell in cells
            for n in NUMBER.findall(cell)
            if n not in printed
        ]
    return missing


@pytest.mark.parametrize("family", FAMILY_SIZES)
def test_vessels(family):
    path = RAW / "vessels" / f"{family}.csv"
    assert len(read_rows(path)) == FAMILY_SIZES[family]
    assert uncited(path, scans()) == []


@pytest.mark.parametrize("table", SOURCE_OF)
def test_other_tables(table):
    assert uncited(RAW / f"{table}.csv", source_lines(SOURCE_OF[table])) == []


def test_the_kept_sheets_are_verbatim():
    assert scans().items() <= source_lines(THESIS).items()


def test_the_invented_blocks_stay_out():
    invented = {*range(2474, 2546), *range(2736, 2801)}
    assert not invented & set(scans())
