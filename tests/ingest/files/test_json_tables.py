"""Which level of a JSON document is the table, and how large the document may be."""

import json
from pathlib import Path

import pandas as pd
import pytest

from ferryfit.ingest.files import json_tables

ENGINES = [{"model": "V12", "power_kw": 1160, "rpm": 2100}] * 2
FIGURES = {"family": "PC", "beam_m": 11, "passengers": 350}
ALFA, BRAVO = {"loa_m": 41, **FIGURES}, {"loa_m": 33, **FIGURES}
A, B = {"name": "Alfa", **ALFA}, {"name": "Bravo", **BRAVO}
PLANT = {"engines": ENGINES}

DOCUMENTS = {
    "engines in each record": [A | PLANT, B | PLANT],
    "keyed, with engines": {"Alfa": ALFA | PLANT, "Bravo": BRAVO},
    "keyed engines": [A | {"plant": {"port": ENGINES[0], "starboard": ENGINES[1]}}, B],
    "keyed, in a wrapper": {"ships": {"Alfa": ALFA | PLANT, "Bravo": BRAVO | PLANT}},
    "keyed, in groups": {"north": {"Alfa": ALFA}, "south": {"Bravo": BRAVO}},
    "lists under one key": {"north": {"ships": [A]}, "south": {"ships": [B]}},
    "lists at two depths": {"ships": [A], "laid up": {"ships": [B]}},
    "operators": [{"name": "North", "ships": [A | PLANT]}, {"name": "South", "ships": [B]}],
    "a described list": {"source": "Register", "year": 2020, "ships": [A, B]},
    "pages": [[A], [B]],
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_the_ships_are_the_rows(shape, read):
    found = read(json.dumps(DOCUMENTS[shape]))
    assert (found["name"], found["loa_m"]) == (["Alfa", "Bravo"], [41, 33])


@pytest.mark.parametrize("orient", ["records", "split", "index", "columns", "table"])
def test_each_form_that_pandas_writes(orient, read):
    assert read(pd.DataFrame([A, B]).to_json(orient=orient))["loa_m"] == [41, 33]


def test_ships_under_their_names_with_engines_inside(read):
    found = read(Path(__file__).parents[1] / "cases" / "ships_keyed.json")
    assert found["name"] == ["Alfa", "Bravo", "Cirrus"]
    assert 'column "machinery.engines": holds a list of records' in found.said("warning")


@pytest.mark.parametrize("document", [A | PLANT, {"Alfa": ALFA | PLANT}, {"ship": A | PLANT}])
def test_one_ship_is_one_row(document, read):
    assert read(json.dumps(document))["name"] == ["Alfa"]


def test_the_columns_that_are_asked_for_choose_the_level(read):
    runs = [{"x": 1, "y": 2}, {"x": 2, "y": 4}]
    text = json.dumps([A | {"runs": runs}, B | {"runs": runs[:1]}])
    assert read(text, ["x", "y"])["y"] == [2, 4, 2]


def test_values_around_the_rows_are_named_as_unread(read):
    said = read(json.dumps(DOCUMENTS["operators"])).said("warning")
    assert 'the rows were read from "ships"' in said


def test_a_list_of_engines_beside_the_ships_is_refused(read):
    text = json.dumps({"ships": [A, B], "engines": [{"power_kw": 1160, "year": 2004}]})
    assert 'Give --sheet "ships"' in read(text).said("error")


@pytest.mark.parametrize("item", ["[]", "1,2,3,4,5"])
def test_too_much_is_refused_before_it_is_parsed(item, read, monkeypatch):
    for name, limit in (("MAX_ROWS", 10), ("MAX_JSON_VALUES", 5000), ("_PIECE", 7)):
        monkeypatch.setattr(json_tables, name, limit)
    # The document is cut short, so parsing it would give another error.
    assert "over the limit for JSON" in read("[[]," + f"{item}," * 1100).said("error")
    # Brackets and commas in text do not count.
    assert read(json.dumps([A | {"note": '\\"[{,' * 6000}]))["name"] == ["Alfa"]
