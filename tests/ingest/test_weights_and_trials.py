"""Weight reports, trials and tank reports as an office writes them."""

import pytest

from ferryfit.errors import UsageError
from ferryfit.ingest.findings import DataError, Finding
from support import ROOT

CASES = ROOT / "tests/ingest/cases"
GROUPS = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t")


def ship(headers, cells, title=""):
    return f"{title}\nName,Family,LOA (m),{headers}\nTern,PC,33,{cells}\n"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("small_d_draught", {"draught_m": 1.6, "depth_m": None}),
        ("depth_and_draught", {"draught_m": 1.6, "depth_m": 3.3}),
        (
            "machinery_weight_as_power",
            {"machinery_mass_t": 34.8, "hull_mass_t": 60.4, "propulsion": None, "passengers": 330},
        ),
        ("hull_super_lightship", {"hull_mass_t": 60.4, "lightship_t": 116.5}),
        ("swbs_groups", {"machinery_mass_t": 31.4, "hull_mass_t": 60.4, "outfit_mass_t": 20.6}),
        (
            "weights_across",
            {
                "hull_mass_t": 45.3,
                "machinery_mass_t": 22.9,
                "margin_mass_t": 2.5,
                "propulsion": None,
            },
        ),
    ],
)
def test_each_weight_and_dimension_is_read_as_what_it_is(name, expected, read):
    found = read(CASES / f"{name}.csv")
    assert {field: found[field][0] for field in expected} == expected
    assert not found.said("warning")


def test_the_parts_of_a_sum_are_named_and_kept(read):
    found = read(CASES / "weights_across.csv")
    assert 'added up "Machinery" and "Electrical" as machinery_mass_t' in found.said("note")
    assert "hull_mass_t = Hull structure 48 + Superstructure 12.4" in found["read_with"][1]


def test_a_reference_list_and_its_trial(read):
    ships = read(CASES / "reference_list.xlsx", sheet="Reference list")
    assert not ships.said("warning")
    names = ("code", "beam_m", "demihull_beam_m", "displacement_t", "machinery_mass_t", "propulsor")
    assert [ships[name][-1] for name in names] == ["H112", 8.6, 2.2, 84.5, 13, "FPP"]
    assert ships["engines"] == [2, 2, 4, 4, 2]
    trial = read(CASES / "reference_list.xlsx", "trials", sheet="Trial H110")
    assert trial["speed_kn"] == [22.1, 27.3, 32.4, 35.2, 37.1]


def test_one_ships_report_is_one_ship(read):
    found = read(CASES / "weight_one_ship.csv", sets=["family=PC", "name=Test Tern"])
    assert [found[name] for name in GROUPS] == [[45.3], [16], [23]]
    assert not found.said("warning")


def test_ships_whose_names_end_like_a_unit_are_still_ships(read):
    found = read("Item,Lady M,Mass Transit\nFamily,PC,PC\nLOA (m),30,40\nBeam (m),9,11\n")
    assert found["name"] == ["Lady M", "Mass Transit"]


def test_passengers_among_weights_are_asked_about(read):
    path = CASES / "loading_in_tonnes.csv"
    assert '"Passengers": may be a weight in tonnes' in read(path).said("error")
    assert read(path, maps=["Passengers=", "Cars="], sets=["family=VC"])["passengers"] == [None] * 2


@pytest.mark.parametrize(
    ("text", "maps", "masses"),
    [
        (ship("Hull,Deckhouse,Outfit", "40000,5500,16000", "Weights in kg"), [], [45.5, 16, None]),
        (ship("Hull (kg),Superstructure (t)", '40000,"5,5"'), [], [45.5, None, None]),
        (ship("Hull (t),Superstructure (t)", "40,"), [], [40, None, None]),
        (ship("Hull (t),Superstructure (t)", ",5"), [], [None, None, None]),
        (ship("Outfit (t),Rafts (t)", "16,1"), ["Rafts=outfit_mass_t"], [None, 17, None]),
        (ship("Outfit (t),Rafts (t)", "16,1"), ["Rafts="], [None, 16, None]),
        (ship("Outfit,Machinery", "16,23"), ["Machinery=machinery_mass_t"], [None, 16, 23]),
        (ship("Outfit,Machinery", "16,2 x 1300", "All weights in tonnes"), [], [None, 16, None]),
        (ship("Machinery", "2600"), [], [None, None, None]),
    ],
)
def test_groups(text, maps, masses, read):
    found = read(text, maps=maps)
    assert [found[name][0] for name in GROUPS] == masses


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Outfit (t),Rafts (t)", "16,1", '"Rafts (t)": is a weight, but of no known group'),
        ("Outfit,Machinery", "16,23", '"Machinery": has bare figures'),
        ("Machinery (t),Propulsion (t)", "23,15", 'may be included in "Machinery (t)"'),
        ("hull_mass_t,Superstructure (t)", "45,9", 'may be included in "hull_mass_t"'),
        ("Superstructure (t)", "9", "is only a part of hull_mass_t"),
        ("Propulsion plant (t)", "15", "is only a part of machinery_mass_t"),
        (
            "Hull (t),Superstructure (t)",
            "40,5\nAuk,PC,30,30,4\nGull,PC,30,30,x",
            '"x" is not a number',
        ),
    ],
)
def test_a_weight_in_doubt_stops_the_command(headers, cells, words, read):
    assert words in read(ship(headers, cells)).said("error")


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("small_d_draught", "depth_m", 1.6),
        ("machinery_weight_as_power", "propulsion", "34.8"),
    ],
)
def test_a_stored_file_keeps_its_values(name, field, value, read):
    assert read(CASES / f"{name}.csv", stored=True)[field][0] == value


def test_a_map_tells_a_small_letter_from_a_capital(read):
    found = read(CASES / "depth_and_draught.csv", maps=["D=overall_depth_m"])
    assert (found["overall_depth_m"], found["draught_m"]) == ([3.3], [1.6])
    assert read(ship("d,t", "3.3,1.6"))["depth_m"] == [3.3]


@pytest.mark.parametrize(
    ("cell", "propulsor"), [("Waterjet", "Waterjet"), ("2 x MTU 16V2000 with CPP", "propeller")]
)
def test_propulsion_gives_the_propulsor(cell, propulsor, read):
    assert read(ship("Propulsion", cell))["propulsor"] == [propulsor]


@pytest.mark.parametrize(
    ("name", "header", "words"),
    [
        ("trial_brake", "Brake power", "If it is brake power"),
        ("trial_per_engine", "Engine power", "If it is one engine's"),
    ],
)
def test_a_power_that_may_not_be_delivered_power_is_asked_about(name, header, words, read):
    path = CASES / f"{name}.csv"
    [error] = read(path, "trials").said("error").splitlines()
    assert words in error
    as_given = read(path, "trials", maps=[f"{header}=power_kw"])["power_kw"]
    scaled = read(path, "trials", maps=[f"{header}=power_kw*0.97"])["power_kw"]
    assert scaled == pytest.approx([0.97 * power for power in as_given])


def test_only_numbers_are_multiplied(read):
    with pytest.raises(UsageError, match="only numbers"):
        read(CASES / "trial_brake.csv", "trials", maps=["Vessel=vessel*2"])


def test_opposite_runs_give_the_means_that_the_report_prints(read):
    found = read(CASES / "trial_two_way.csv", "trials")
    assert found["speed_kn"] == [22.4, 27.5, 32.2]
    assert found["power_kw"] == [1305, 1955, 2595]
    assert found["displacement_t"] == [100] * 3


def test_only_runs_that_reverse_each_other_at_one_power_are_averaged(read):
    runs = "N,21,1000\nN,31,2000\nE,25,1000\nS,29,2020\nS,19,1000\nS,35,3000\n"
    assert read(f"Direction,Speed,Power\n{runs}", "trials")["speed_kn"] == [20, 30, 25, 35]


@pytest.mark.parametrize("name", ["tank_plain_cr", "tank_report"])
def test_a_tank_reports_coefficient_is_read_in_thousandths(name, read):
    assert read(CASES / f"{name}.csv", "tank_runs")["cr_e3"][:3] == [6.28, 5.12, 3.97]


def test_the_same_finding_on_many_rows_is_printed_once():
    findings = [Finding("error", "is empty.", "a.csv", None, n, f"S{n}", "LOA") for n in (2, 3, 4)]
    assert str(DataError(findings)).splitlines() == [
        "3 errors; nothing was written.",
        'a.csv, row 2 (S2), column "LOA": is empty. The same holds for row 3 (S3) and row 4 (S4).',
    ]


def test_numbered_groups_take_their_unit_from_a_bracket_in_the_title(read):
    headers, cells = "100 Structure,150 Deckhouse,200 Propulsion,300 Electrical", "20,6,11,2"
    found = read(ship(headers, cells, "Lightship weight summary (tonnes)"))
    assert (found["hull_mass_t"], found["machinery_mass_t"]) == ([26], [13])


def test_three_groups_without_a_unit_are_asked_about(read):
    found = read(ship("Hull structure,Propulsion,Electrical", "20,11,2"))
    assert "has bare figures" in found.said("error")
