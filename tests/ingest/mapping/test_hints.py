"""Questions and hints about columns: each can be followed, and none asserts what is not known."""

import re
from pathlib import Path

import pytest

from ferryfit.ingest.dictionary import TABLES, Field, Table

CASES = Path(__file__).parents[1] / "cases"


def maps_in(message):
    return re.findall(r'--map "([^"]*)"', message)


@pytest.mark.parametrize(
    ("name", "each", "total"),
    [
        ("engine_power.csv", [1160, 1080, 900], [4640, 2160, 3600]),
        ("mcr.csv", [2320, 1080, 1740], [4640, 2160, 3480]),
    ],
)
def test_a_power_that_may_be_per_engine(name, each, total, read):
    as_total, per_engine = maps_in(read(CASES / name).said("error"))
    assert read(CASES / name, maps=[as_total])["installed_power_kw"] == each
    assert read(CASES / name, maps=[per_engine])["installed_power_kw"] == total
    assert read(CASES / name, stored=True)["installed_power_kw"] == each


@pytest.mark.parametrize(
    ("columns", "cells", "level"),
    [
        ("Motorleistung,Anzahl Motoren", "1160,4", "error"),
        ("Engine power,Main engines", "1160,4 x MTU", "error"),
        ("Engine power", "1160", "warning"),
        ("Total engine power,Engines", "4640,4", None),
        ("Engine power,Engines", "4 x 1160,4", None),
        ("Engine power,Engines", "1160,1", None),
    ],
)
def test_when_that_is_asked(columns, cells, level, read):
    found = read(f"code,{columns}\nPC1,{cells}\n")
    assert [f.level for f in found.findings if "per engine" in f.message] == [level] * bool(level)


def test_a_hint_keeps_the_unit_in_a_remark(read):
    text = "code,Engines,Power (hp per engine)\nPC1,2,1000\n"
    as_total, per_engine = maps_in(read(text).said("warning"))
    assert read(text, maps=[as_total])["installed_power_kw"] == pytest.approx([745.7], abs=0.01)
    assert read(text, maps=[per_engine])["installed_power_kw"] == pytest.approx([1491.4], abs=0.01)
    assert "no number of engines" in read(text.replace(",2,", ",,"), maps=[per_engine]).said(
        "error"
    )


def test_a_mass_is_not_offered_as_a_volume(read):
    assert maps_in(read(CASES / "fuel_t.csv").said("error")) == ["Fuel (t)="]
    assert "no unit of fuel_l" in read(CASES / "fuel_t.csv", maps=["Fuel (t)=fuel_l"]).said("error")


@pytest.mark.parametrize(
    ("header", "field"),
    [("Speed (km/u)", "service_speed_kn"), ("Range (miles)", "range_nm"), ("Fuel (gal)", "fuel_l")],
)
def test_an_unknown_unit_is_never_assumed(header, field, read):
    text = f"code,{header}\nPC1,63\n"
    assert maps_in(read(text).said("error")) == [f"{header}=", f"{header}={field}:UNIT"]
    assert "is no unit" in read(text, maps=[f"{header}={field}"]).said("error")


@pytest.mark.parametrize(
    ("header", "field"),
    [("Year (rebuilt)", "year"), ("Cars (trucks)", "cars"), ("In service", "year")],
)
def test_words_in_a_header_are_not_dropped(header, field, read):
    assert read(f"code,{header}\nPC1,{2012 if field == 'year' else 12}\n")[field] == [None]


@pytest.mark.parametrize("source", [CASES / "hull_number.csv", "name,Hull\nA,steel\nB,GRP\n"])
def test_a_column_hull_without_hull_forms_is_one_error(source, read):
    assert [maps_in(line) for line in read(source).said("error").splitlines()] == [["Hull="]]


def test_a_misspelt_hull_form_is_still_its_row_s_error(read):
    assert 'Was "catamaran" meant' in read("name,Hull\nA,catamarn\n").said("error")


def test_columns_that_another_table_takes(read):
    said = read(CASES / "office_tank_runs.csv").said("warning")
    assert '"ct_e3" cannot go into the table vessels' in said
    assert "`ferryfit add office_tank_runs.csv --table " in said
    said = read("code,Propulsion mass (t)\nPC1,22\n").said("warning")
    assert (
        "needs (remaining_mass_t) and run `ferryfit add ships.csv --table machinery_masses`" in said
    )


def test_a_new_table_is_offered_by_the_dictionary_alone(read, monkeypatch):
    fields = {
        "name": TABLES["vessels"].fields["name"],
        "wash_m": Field("wash_m", "Wash height", unit="m"),
    }
    monkeypatch.setitem(TABLES, "washes", Table("washes", "Wash", fields, key=["name"]))
    assert "--table washes" in read("name,LOA,Wash height (m)\nA,40,0.4\n").said("warning")


@pytest.mark.parametrize("header", ["Weight", "GM", "Model"])
def test_a_vague_header_points_to_no_table(header, read):
    assert "--table" not in read(f"code,{header}\nPC1,2\n").said("warning")
