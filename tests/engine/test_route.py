"""A route's energy, CO2 and cost, and the ranking of a sweep."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ferryfit import open_workspace
from ferryfit.coefficients import load
from ferryfit.engine import Brief, NoDesignError, design, design_many
from ferryfit.engine._ranking import ranked
from ferryfit.errors import UsageError
from support import ROOT

DIESEL = Brief("PC", 200, 24, route_nm=12, crossings_per_year=4000)
BATTERY = DIESEL._replace(engine="battery", propulsor="propeller")
SHIP = "--family PC --passengers 200"
STUDY = (
    f"sweep {SHIP} --service-speed-kn 22:30:2 --engine diesel,battery "
    "--propulsor waterjet,propeller --crossings-per-year 1500 --best required_fare_usd"
)
ITEMS = ("capital", "energy", "crew", "maintenance", "insurance", "battery")


def printed_rows(text):
    """The numbers on each line of a route's section, by the line's label."""
    title, *lines = re.search(r"^Route of .*\n(?:  .*\n)+", text + "\n", re.M)[0].splitlines()
    rows = re.findall(r"^  (\S.*?)  +(.*)", re.sub(r"\n {4,}", " ", "\n".join(lines)), re.M)
    return {
        label: [float(n.replace(",", "")) for n in re.findall(r"\d(?:[\d,.]*\d)?", words)]
        for label, words in [("Route", title), *rows]
    }


def near(value):
    """Within the rounding of the printed figures."""
    return pytest.approx(value, rel=0.005, abs=0.0006)


def recompute(text):
    """Check each line against the figures that are printed beside it and above it."""
    rows = printed_rows(text)
    _, crossings, _ = rows["Route"]
    minutes, in_port = rows["Crossing"]
    if "Fuel" in rows:
        used, kw, time, consumption, auxiliaries = rows["Fuel"]
        assert used == near(kw * time / 60 * consumption * auxiliaries / 1000)
        assert rows["CO2"] == [near(used * 3.206), used, 3.206]
    else:
        drawn, kw, time, losses = rows["From the battery"]
        used, _, efficiency = rows["From the grid"]
        assert (drawn, used) == (near(kw * time / 60 * losses), near(drawn / efficiency))
        assert rows["Charging power"][0] == near(used * 60 / in_port)
        renewal, cost, _, battery_life, _, life = rows["Battery renewal"]
        assert renewal == near(cost * (1 / battery_life - 1 / life))
    assert time == minutes
    capital, price, years, percent = rows["Capital"]
    # The loan is repaid if the payments, discounted year by year, add up to it.
    assert price == near(sum(capital / (1 + percent / 100) ** n for n in range(1, int(years) + 1)))
    assert rows["Energy"][:3] == [near(crossings * used * rows["Energy"][3] / 1e6), crossings, used]
    wages, crew, hours, rate = rows["Crew"]
    assert (wages, hours) == (
        near(crew * hours * rate / 1e6),
        near(crossings * (time + in_port) / 60),
    )
    for item in ("Maintenance", "Insurance"):
        assert rows[item][0] == near(rows[item][1] / 100 * price)
    labels = ("Capital", "Energy", "Crew", "Maintenance", "Insurance", "Battery renewal")
    [total] = rows["Yearly cost"]
    assert total == near(sum(rows[label][0] for label in labels if label in rows))
    fare, full, _, passengers, _ = rows["Fare to break even"]
    assert fare == near(1e6 * total / (crossings * passengers * full / 100))


def test_the_manuals_worked_examples_follow_from_their_printed_figures():
    page = (ROOT / "docs/guides/route.md").read_text(encoding="utf-8")
    examples = re.findall(r"^Route of .*?\n(?=```)", page, re.M | re.S)
    assert examples
    for example in examples:
        recompute(example)


@pytest.mark.parametrize(
    "plant", ["", "--engine battery", "--price-year 2010 --fuel-usd-per-t 500"]
)
def test_so_does_the_printout(ferryfit, plant):
    route = "--route-nm 12 --crossings-per-year 4000"
    recompute(ferryfit(f"design {SHIP} --service-speed-kn 24 {route} {plant}").out)


def test_a_route_changes_no_ship_and_its_margin_is_not_burnt(release):
    ship = design(DIESEL._replace(range_nm=12), release)
    assert ship.items() >= design(Brief("PC", 200, 24, range_nm=12), release).items()
    assert ship["crossing_time_min"] == 30
    assert ship["crossing_fuel_t"] == pytest.approx(ship["fuel_mass_t"] / 1.1, abs=2e-6)
    assert ship["crossing_co2_t"] == pytest.approx(3.206 * ship["crossing_fuel_t"], abs=1e-5)


def test_a_battery_is_sized_for_one_crossing_and_the_grid_counts_only_if_stated(release):
    ship = design(BATTERY._replace(battery_usable_percent=60), release)
    assert (ship["range_nm"], ship["crossing_fuel_t"], ship["crossing_co2_t"]) == (12, 0, 0)
    assert ship["crossing_energy_kwh"] == pytest.approx(0.6 * ship["battery_kwh"])
    dirty = design(BATTERY._replace(grid_co2_kg_per_kwh=0.5, turnaround_min=5), release)
    assert dirty["crossing_co2_t"] == pytest.approx(dirty["crossing_grid_kwh"] / 2000, abs=1e-6)
    assert dirty["charging_power_kw"] == pytest.approx(12 * dirty["crossing_grid_kwh"])
    assert "the turnaround is 5" in dirty["warnings"][-1]


def test_the_fares_of_passengers_and_cars_cover_the_cost_by_area(release):
    brief = Brief("VC", 650, 36, 150, route_nm=60, crossings_per_year=1400, load_factor_percent=50)
    ship = design(brief, release)
    assert ship["annual_cost_musd"] == near(sum(ship[f"annual_{item}_musd"] for item in ITEMS))
    seats, cars = 650 * ship["required_fare_usd"], 150 * ship["required_car_fare_usd"]
    assert (seats + cars) * 0.5 * 1400 == pytest.approx(1e6 * ship["annual_cost_musd"])
    assert cars / seats == pytest.approx(ship["vehicle_area_m2"] / ship["passenger_area_m2"])
    assert 10 < ship["vehicle_area_m2"] / 150 < 15


def test_a_batch_may_mix_briefs_with_and_without_a_route(release):
    briefs = [Brief("PC", 200, 24), DIESEL._replace(crossings_per_year=None), DIESEL]
    ships = design_many(briefs, release)
    assert ships == [design(brief, release) for brief in briefs]
    assert [("route_nm" in s, "annual_cost_musd" in s) for s in ships] == [(0, 0), (1, 0), (1, 1)]


def test_another_year_converts_all_but_a_stated_price(ferryfit):
    """The Bureau of Labor Statistics gives 218.056 for 2010, and 321.943 stands for 2025."""
    line = f"design {SHIP} --service-speed-kn 24 --route-nm 12 --crossings-per-year 4000 --json"
    now, then = ferryfit(line).json, ferryfit(f"{line} --price-year 2010").json
    assert (now["price_year"], then["price_year"], now["fuel_usd_per_t"]) == (2025, 2010, 800)
    for key in ("price_musd", "annual_energy_musd", "annual_crew_musd", "required_fare_usd"):
        assert then[key] == pytest.approx(now[key] * 218.056 / 321.943, rel=1e-4)
    stated = ferryfit(f"{line} --price-year 2010 --fuel-usd-per-t 500").json
    assert stated["annual_energy_musd"] == near(4000 * 500e-6 * now["crossing_fuel_t"])


def test_the_engine_alone_gives_the_same_costs_as_the_command(ferryfit, release):
    line = f"design {SHIP} --service-speed-kn 24 --route-nm 12 --crossings-per-year 4000 --json"
    fare = design(DIESEL, release)["required_fare_usd"]
    assert ferryfit(line).json["required_fare_usd"] == pytest.approx(fare, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        # 350 days of crossings that take 30 minutes at sea and 25 in port.
        ({"crossings_per_year": 9_164}, NoDesignError, "at most 9,163"),
        ({"range_nm": 11}, NoDesignError, "11 nmi is shorter than the route of 12"),
        ({"route_nm": None}, UsageError, "crossings_per_year is given.*Give route_nm"),
        ({"load_factor_percent": 0.6}, UsageError, "in per cent"),
        ({"turnaround_min": 0.5}, UsageError, "in minutes"),
        ({"load_factor_percent": 120}, UsageError, "in per cent"),
    ],
)
def test_an_impossible_route(release, change, error, words):
    with pytest.raises(error, match=words):
        design(DIESEL._replace(**change), release)


def test_the_most_crossings_and_a_long_route_are_possible(release):
    assert design(DIESEL._replace(crossings_per_year=9_163), release)["crew_hours_per_year"] > 8399
    assert design(Brief("VC", 650, 36, 150, route_nm=500), release)["range_nm"] == 500


def test_an_earlier_release_has_no_route():
    with pytest.raises(UsageError, match=r"release 1\.2\.0 has no method for a route"):
        design(DIESEL, load(ROOT / "fits/releases/1.2.0"))


def test_a_doubtful_ship_does_not_win_and_a_near_one_is_as_good():
    def ship(fare, **more):
        return {"family": "PC", "engine": "diesel", "required_fare_usd": fare} | more

    ships = [{"error": "none"}, ship(8, low_stability=True), ship(10.6), ship(None), ship(10)]
    ships += [ship(9, beyond_tank_tests=True), ship(10.4), ship(11, engine="battery")]
    found = ranked(ships, "required_fare_usd")
    assert [each.get("required_fare_usd") for each in found] == [
        10,
        10.4,
        10.6,
        11,
        8,
        9,
        None,
        None,
    ]
    assert [each.get("rank") for each in found] == [1, 2, 3, 4, None, None, None, None]
    assert [each["as_good_as_best"] for each in found[:5]] == [True, True, False, True, False]


@pytest.mark.slow
def test_a_sweep_names_and_plots_the_best(ferryfit):
    done = ferryfit(f"{STUDY} --route-nm 12 --plot study.svg --json")
    fares = [each["required_fare_usd"] for each in done.json if each.get("rank")]
    assert len(fares) > 10
    assert fares == sorted(fares)
    best = "{engine}, {propulsor}".format(**done.json[0])
    assert re.search(f"least required_fare_usd is that of .*{best}", done.err)
    assert "CO2 of electricity is not counted" in done.err
    words = " ".join(ElementTree.fromstring(Path("study.svg").read_bytes()).itertext())
    assert all(each in words for each in ("CO2 of a crossing", "Service speed", "No. 1", best))


def test_a_route_too_long_for_batteries_still_ranks_the_diesels(workspace):
    study = open_workspace().sweep(
        family="PC", passengers=200, service_speed_kn=[24, 28], engine="diesel,battery",
        route_nm=300, best="crossing_co2_t",
    )  # fmt: skip
    assert study["varied_engine"].tolist() == ["diesel", "diesel", "battery", "battery"]
    assert study["rank"].tolist()[:2] == [1, 2]
    assert any("No brief with engine battery" in remark for remark in study.attrs["remarks"])


def test_a_hull_beyond_the_tank_tests_is_marked(ferryfit):
    line = "sweep --family PM --passengers 150 --service-speed-kn 26,42 --best crossing_time_min"
    table = ferryfit(f"{line} --route-nm 12").out
    assert re.search(r"^1 +26 .*\nuntested +42 ", table, re.M)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("required_fare", 'Was "required_fare_usd"'),
        ("warnings", "not a figure"),
        ("annual_cost_musd", "--route-nm"),
    ],
)
def test_a_key_that_cannot_rank(ferryfit, key, words):
    assert ferryfit(f"sweep {SHIP} --service-speed-kn 24,26 --best {key}").refused(words, status=2)
