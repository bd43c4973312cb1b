"""Other people's names for columns, `--map` and `--set`, and families that are not guessed."""

import pytest

from ferryfit.errors import UsageError
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.mapping.by_name import match_header
from ferryfit.ingest.values.units import conversion

GERMAN = "Schiff;Länge (ft);;Leistung\nTern;135,0;10,5;\nSkua;100;9;2000\n"


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("VesselName", "name", ""),
        ("MaxPassengerCount", "passengers", ""),
        ("No. of vehicles", "cars", ""),
        ("SpeedInKnots", "service_speed_kn", "kn"),
        ("Speed (max)", "max_speed_kn", ""),
        ("topSpeedKmh", "max_speed_kn", "km/h"),
        ("Total horsepower", "installed_power_kw", "hp"),
        ("mainEnginePowerKW", "installed_power_kw", "kW"),
        ("Number of engines", "engines", ""),
        ("Draught, loaded (ft)", "draught_m", "ft"),
        ("Beam (moulded, m)", "beam_m", "m"),
        ("Delivery date", "year", ""),
        ("Displacement (LT)", "displacement_t", "LT"),
        ("Speed¹", "service_speed_kn", ""),
        ("LOA [2]", "loa_m", ""),
    ],
)
def test_headers_are_matched_by_their_words(header, field, unit):
    found = match_header(header, TABLES["vessels"])
    assert found.field.name == field
    assert conversion(found.unit, unit) == 1 if unit else not found.unit


@pytest.mark.parametrize(
    "header",
    [
        "Wind speed",
        "Ramp width",
        "Car deck length",
        "Pax/Cars",
        "Owner name",
        "Passengers per year",
    ],
)
def test_another_quantity_is_neither_read_nor_hinted_at(header, read):
    found = read(f"code,{header}\nPC1,20\n")
    assert found.rows == [{"code": "PC1", "family": "PC"}]
    assert found.said("warning") == f'ships.csv, row 1, column "{header}": unknown, so not read.'


def test_a_hint_must_fit_the_values(read):
    assert '--map "Drought=draught_m"' in read("code,Drought\nPC1,1.5\n").said("note")
    assert "draught_m" not in read("code,Drought\nPC1,severe\n").said("note")
    assert '--map "Capacity=passengers"' in read("code,Capacity\nPC1,350 passengers\n").said("note")
    assert "nearest" not in read("code,Upper deck\nPC1,80 passengers\n").said("warning")
    assert "nearest" not in read("code,Fuel burn\nPC1,9 knots\n").said("warning")
    assert '--map "Bauart=hull_form"' in read("code,Bauart\nPC1,catamaran\n").said("note")


def test_lengths_that_look_like_feet_are_questioned(read):
    found = read("code,Length,Beam,Pax\nPC1,118,34,299\n")
    assert '--map "Length=loa_m:ft" --map "Beam=beam_m:ft"' in found.said("warning")


def test_a_stored_file_is_read_by_known_names_only(read):
    found = read("code,MaxPassengerCount\nPC1,300\n", stored=True)
    assert found["passengers"] == [None]
    assert 'nearest known name is "passengers". Rename' in found.said("warning")


def test_one_quantity_in_two_units(read):
    found = read("code,LOA (m),LOA (ft)\nPC1,41.15,135\n")
    assert found["loa_m"] == [41.15]
    assert "so it was not read" in found.said("warning")


def test_map_and_set(read):
    maps = ["schiff=name", "Länge=LOA", "#3=beam_m", "Leistung=installed_power_kw:PS"]
    found = read(GERMAN, maps=maps, sets=["family=PC", "power=4,5 MW"])
    assert found["name"] == ["Tern", "Skua"]
    assert found["loa_m"] == pytest.approx([41.148, 30.48])
    assert found["beam_m"] == [10.5, 9]
    assert found["installed_power_kw"] == pytest.approx([4500, 1471], abs=0.1)


def test_a_map_outranks_a_known_name_or_leaves_it_out(read):
    text = "code,Length,Lg,Speed\nPC1,37,41,5000\n"
    found = read(text, maps=["Lg=loa_m", "Speed="])
    assert (found["loa_m"], found["service_speed_kn"]) == ([41], [None])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"maps": ["Schiff"]}, "must be THEIRS=ours"),
        ({"maps": ["Schiff=naem"]}, 'Was "name" meant'),
        ({"maps": ["Länge=loa_m:kW"]}, "no unit of loa_m"),
        ({"sets": ["cars"]}, "must be ours=value"),
        ({"sets": ["cars=many"]}, "is not a number"),
        ({"sets": ["beam=800"]}, "from 1.5 to 80 m"),
    ],
)
def test_a_senseless_option_is_explained(options, words, read):
    with pytest.raises(UsageError, match=words):
        read("code,Schiff,Länge\nPC1,Tern,41\n", **options)


def test_a_map_for_a_column_that_is_not_there(read):
    said = read("code,Schiff\nPC1,Tern\n", maps=["Schif=name"]).said("error")
    assert 'has no column "Schif" for --map. Was "Schiff" meant?' in said


def test_a_type_column_without_families_is_text(read):
    found = read("name,Type,LOA\nA,High-speed catamaran,40\nB,Hovercraft,25\nC,Water bus,20\n")
    assert found["craft_type"] == ["High-speed catamaran", "Hovercraft", "Water bus"]
    assert found["family"] == ["PC", "PH", "PX"]


def test_a_slip_among_families_is_still_an_error(read):
    assert '"PCC" is not a family' in read("name,Type\nA,PC\nB,PCC\n").said("error")


def test_an_owner_s_code_makes_no_hovercraft(read):
    assert read("code,family\nPH12,PC\nVH3,\n")["family"] == ["PC", "VH"]


@pytest.mark.parametrize(
    ("columns", "cells", "sign"),
    [
        ("LOA,LKW", "45,20", 'the unread column "LKW"'),
        ("LOA,TallVehicleSpace", "45,4", 'the unread column "TallVehicleSpace"'),
        ("LOA,Type", "45,Ro-Pax", 'its type, "Ro-Pax'),
        ("LOA,cars", "86,", "its size (loa_m 86)"),
        ("LOA (ft),beam", "280,", "its size (loa_m 280 ft)"),
    ],
)
def test_no_cars_is_not_guessed(columns, cells, sign, read):
    text = f"name,hull_form,{columns}\nA,catamaran,{cells}\n"
    assert sign in read(text).said("error")
    assert read(text, sets=["cars=0"])["family"] == ["PC"]
    kept = read(text, stored=True)
    assert kept["family"] == ["PC"]
    assert sign in kept.said("warning")


def test_what_settles_the_load(read):
    text = "hull_form,LOA,lane_m,LKW,cars\ncatamaran,45,,0,\ncatamaran,90,300,,\ncatamaran,70,,,0\n"
    assert read(text)["family"] == ["PC", "VC", "PC"]
