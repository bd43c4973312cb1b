import json

import numpy as np
import pytest

from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from support import read_rows, write_rows

AS_PRINTED = Method(balance=False, fuel_basis="effective")
INPUTS = (
    "slenderness",
    "beam_draught_ratio",
    "block_coefficient",
    "separation_ratio",
    "seat_area_m2",
    "passenger_area_ratio",
    "engines",
    "engine_rpm",
    "range_nm",
    "crew",
    "decks",
)


def example(family, passengers, speed, cars, *inputs, **more):
    return Brief(family, passengers, speed, cars, **dict(zip(INPUTS, inputs, strict=True)), **more)


# Saraç Williams (2002), Tables 6.1 to 6.6, first columns.
EXAMPLES = {
    "A": example("PM", 400, 33, 0, 7.0, 4.5, 0.40, None, 0.60, 1.15, 2, 1800, 300, 20, 2),
    "B": example("PC", 400, 33, 0, 7.96, 2, 0.51, 0.22, 0.65, 1.20, 2, 1800, 250, 10, 2),
    "C": example("VM", 650, 36, 150, 9.0, 7.4, 0.35, None, 0.95, 1.20, 4, 2000, 500, 50, 4),
    "D": example("VC", 650, 36, 150, 8.5, 2.4, 0.45, 0.20, 1.10, 1.40, 4, 1250, 400, 50, 3),
    "E": example(
        "VC",
        1500,
        35,
        440,
        9.05,
        2,
        0.44,
        0.22,
        1.10,
        1.40,
        4,
        None,
        700,
        150,
        8,
        engine="gas_turbine",
    ),
    "F": example("PM", 500, 36, 0, 6.5, 5, 0.37, None, 0.60, 1.15, 2, 1800, 500, 20, 2),
}
FIGURES = (
    "loa_m",
    "lwl_m",
    "beam_m",
    "draught_m",
    "depth_m",
    "hull_mass_t",
    "outfit_mass_t",
    "effective_power_kw",
    "delivered_power_kw",
    "installed_power_kw",
    "machinery_mass_t",
    "fuel_mass_t",
    "deadweight_t",
    "displacement_t",
    "building_cost_musd",
)
PRINTED = {
    "A": "45.4 39.9 7.2 1.6 8.3 77.5 17.7 2551 3850 4427 33.6",
    "B": "42.2 37.0 11.4 1.6 9.0 81.5 26.0",
    "C": "100.9 88.5 15.1 2.0 13.0 414 164 8961 13142 15114 102",
    "D": "82.7 72.5 21.3 2.8 13.4 580 142 16176 23724 27283 232",
    "E": "119.4 104.7 31.2 4.1 17.7 1148 805",
    "F": "46.4 40.7 9.0 1.8 9.4 98 23 4026 5905 6791 49 15 83 252 7.0",
}
TYPICAL = [
    Brief("PM", 300, 30),
    Brief("PC", 300, 32),
    Brief("VM", 650, 36, 150),
    Brief("VC", 650, 36, 150),
]


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_examples_to_the_printed_digit(published, name):
    ship = design(EXAMPLES[name], published, AS_PRINTED)
    for figure, printed in zip(FIGURES, PRINTED[name].split(), strict=False):
        # The thesis rounds the program's two decimals again, so 100.846 is printed as 100.9.
        last_digit = 10.0 ** -len(printed.partition(".")[2])
        if (name, figure) == ("E", "loa_m"):
            # E's slenderness is printed after its balance, too coarsely for the last digit.
            last_digit *= 2
        assert abs(round(ship[figure], 2) - float(printed)) <= last_digit / 2 + 1e-9, figure


@pytest.mark.parametrize(("name", "printed"), [("B", 5269), ("E", 54792)])
def test_catamaran_power_between_two_separations(published, name, printed):
    assert design(EXAMPLES[name], published, AS_PRINTED)["installed_power_kw"] == pytest.approx(
        printed, rel=0.05
    )


@pytest.mark.parametrize(
    ("method", "held"), [(1, "slenderness"), (2, "beam_draught_ratio"), (3, "block_coefficient")]
)
@pytest.mark.parametrize("brief", [*TYPICAL, EXAMPLES["F"]._replace(service_speed_kn=40)])
def test_each_method_balances_and_recomputes_power(release, brief, method, held):
    first, ship = (design(brief, release, Method(balance, method)) for balance in (False, True))
    parts = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t", "deadweight_t")
    hulls = 2 if brief.family[1] == "C" else 1
    floated = (
        1.025
        * hulls
        * ship["lwl_m"]
        * ship["hull_beam_m"]
        * ship["draught_m"]
        * ship["block_coefficient"]
    )
    assert sum(ship[part] for part in parts) == pytest.approx(floated, rel=1.01e-3)
    assert ship[held] == pytest.approx(first[held])
    assert ship["lwl_m"] * ship["beam_m"] == pytest.approx(first["lwl_m"] * first["beam_m"])
    again = brief._replace(
        **{name: ship[name] for name in INPUTS[:3]},
        separation_ratio=ship["separation_ratio"] or None,
    )
    assert design(again, release, Method(balance=False))["installed_power_kw"] == pytest.approx(
        ship["installed_power_kw"], rel=1e-4
    )


def test_the_listings_faults_are_not_inherited(published):
    brief, unbalanced = EXAMPLES["D"], Method(balance=False)
    ship = design(brief, published, unbalanced)
    assert ship["fuel_mass_t"] == pytest.approx(
        ship["delivered_power_kw"] * 0.22e-3 * 400 / 36 * 1.09 * 1.1
    )
    near, at = (
        design(brief._replace(separation_ratio=s), published, unbalanced) for s in (0.2999, 0.3)
    )
    assert near["effective_power_kw"] == pytest.approx(at["effective_power_kw"], rel=1e-3)
    small = design(Brief("PM", 100, 25), published)
    assert small["approximate_price_musd"] is None
    assert any("no approximate price" in warning for warning in small["warnings"])


@pytest.mark.parametrize("method", [1, 2, 3])
def test_a_brief_with_no_design_says_why(release, method):
    with pytest.raises(NoDesignError, match=r"No design: .*(speed|separation)"):
        design(Brief("PM", 100, 70, range_nm=6000), release, Method(balance_method=method))


def test_comfort_sets_the_size(release):
    lengths = [
        design(TYPICAL[2]._replace(comfort=level), release)["loa_m"]
        for level in ("economy", "standard", "luxury")
    ]
    assert lengths[0] < lengths[1] < lengths[2]


def test_a_design_names_what_it_rests_on(first_release):
    release = first_release
    ship = design(Brief("PM", 900, 30, slenderness=7.9), release, Method(balance=False))
    assert any(w.startswith("pm_plan_area: passenger_area_m2") for w in ship["warnings"])
    assert "slenderness = 7.9 is outside the published 5 to 7.5" in ship["warnings"]
    assert "diesel_mass" in ship["carried"]
    small = design(TYPICAL[1], release)["carried"]
    assert "small_catamaran_hull_mass" in small
    assert "large_catamaran_hull_mass" not in small
    assert design(Brief("VC", 620, 36, 152), release)["nearest_ships"][0]["code"] == "VC3"


def test_a_batch_gives_what_single_designs_give(release):
    briefs = [brief._replace(passengers=n) for n in (250, 400, 600) for brief in TYPICAL]
    assert design_many(briefs, release) == [design(brief, release) for brief in briefs]


def test_sampled_uncertainty(first_release, published):
    release = first_release
    ship = design(TYPICAL[0], release, uncertainty_seed=1)
    found = ship["uncertainty"]
    assert found == design(TYPICAL[0], release, uncertainty_seed=1)["uncertainty"]
    assert found["bands"] != design(TYPICAL[0], release, uncertainty_seed=2)["uncertainty"]["bands"]
    assert all(low < ship[name] < high for name, (low, high) in found["bands"].items())
    # Length goes as the root of the plan area, whose 90% interval is known.
    plan_areas = np.array(
        release["pm_plan_area"].interval(0.9, passenger_area_m2=ship["passenger_area_m2"])
    )
    assert found["bands"]["loa_m"] == pytest.approx(
        ship["loa_m"] * np.sqrt(plan_areas / ship["lwl_m"] / ship["beam_m"]), rel=0.005
    )
    assert "diesel_mass" in found["without_scatter"]
    assert design(TYPICAL[0], published, uncertainty_seed=1)["uncertainty"]["with_scatter"] == []


def test_a_file_of_briefs_survives_its_bad_rows(ferryfit):
    rows = [
        ["name", "family", "Pax", "cars", "Vs"],
        ["=ok", "vc", 650, 150, 36],
        ["b", "XX", 1, "", 30],
        ["c", "PM", "many", "", 30],
        ["d", "PM", 300, 5, 30],
        ["e", "PM", 300, "", ""],
    ]
    write_rows("briefs.csv", rows)
    designs = ferryfit("design --briefs briefs.csv --json --output out.csv").json
    assert [each.get("error", "").partition(":")[0] for each in designs] == [
        "",
        "briefs.csv, row 3",
        'briefs.csv, row 4 (c), column "Pax"',
        "briefs.csv, row 5",
        "briefs.csv, row 6",
    ]
    assert [(row["name"], bool(row["loa_m"])) for row in read_rows("out.csv")[:2]] == [
        ("'=ok", True),
        ("b", False),
    ]
    assert "loa_m" in ferryfit("design --briefs briefs.csv --service-speed-kn 30 --json").json[4]


@pytest.mark.slow
def test_the_command(ferryfit):
    brief = "design --family VC --passengers 650 --service-speed-kn 36"
    assert all(
        word in ferryfit(f"{brief} --cars 150 --uncertainty").out
        for word in ("Building cost", "5-95%", "Nearest real ships")
    )
    assert ferryfit(brief).refused("cars is 0", status=2)
    assert ferryfit(f"{brief} --cars nan").status == 2
    failed = ferryfit(f"{brief} --cars 150 --range-nm 9000 --json")
    assert failed.refused("No design")
    assert "error" in json.loads(failed.out)
