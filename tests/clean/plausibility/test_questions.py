import numpy as np
import pytest
import statsmodels.api as sm

from ferryfit.clean.plausibility.scatter import FIGURES, FleetScatter
from ferryfit.clean.plausibility.vessels import questioned
from ferryfit.clean.table_frame import columns_of

LENGTHS = ("loa_m", "lwl_m", "beam_m", "draught_m")


@pytest.fixture(scope="module")
def vessels(shipped):
    return columns_of(shipped.data.trusted["vessels"])


@pytest.fixture(scope="module")
def scatter(vessels):
    return FleetScatter(vessels)


def rows(vessels, wanted):
    return {name: values[wanted] for name, values in vessels.items()}


def test_few_bundled_ships_are_questioned(vessels, scatter):
    codes = {question.code for question in questioned(vessels, scatter)}
    assert {"RF114", "VC25"} <= codes
    assert len(codes) < 0.05 * len(vessels["code"])


@pytest.mark.parametrize("factor", [0.5, 2])
@pytest.mark.parametrize("name", ["loa_m", "beam_m"])
def test_every_twofold_error_in_length_or_beam_is_questioned(name, factor, vessels, scatter):
    # A ship that is odd already may become ordinary through the error.
    odd = [question.code for question in questioned(vessels, scatter)]
    has_both = ~np.isnan(vessels["loa_m"] * vessels["beam_m"]) & (vessels["engine"] != "battery")
    ships = rows(vessels, has_both & ~np.isin(vessels["code"], odd))
    found = questioned(ships | {name: factor * ships[name]}, scatter)
    assert len(ships["code"]) > 290
    assert {question.code for question in found} == set(ships["code"])
    assert np.mean([question.column == name for question in found]) > 0.8


@pytest.mark.parametrize(
    ("names", "factor", "cause"),
    [
        (["draught_m"], 3.28, "Is it in feet?"),
        (LENGTHS, 3.28, "Are all the lengths in feet?"),
        (["installed_power_kw"], 0.25, "Is it the power of one engine? 4 would give"),
        (["installed_power_kw"], 10, "Has a digit slipped?"),
        (["service_speed_kn"], 1.852, "Is it in km/h?"),
        (["deadweight_t"], 0.1, "at the 75 kg a head"),
    ],
)
def test_the_likely_cause_is_named(names, factor, cause, vessels, scatter):
    figures = {"loa_m": 42.5, "lwl_m": 40.5, "beam_m": 11.6, "draught_m": 1.5, "passengers": 420}
    figures |= {
        "service_speed_kn": 34,
        "installed_power_kw": 5760,
        "engines": 4,
        "deadweight_t": 48,
    }
    ship = rows(vessels, vessels["code"] == "RF9") | {"design": np.array(["new"], object)}
    ship |= {name: np.array([float(value)]) for name, value in figures.items()}
    assert not questioned(ship, scatter)
    wrong = ship | {name: factor * ship[name] for name in names}
    assert cause in questioned(wrong, scatter)[0].message


def test_horsepower_is_named_where_it_makes_the_power_implausible(vessels, scatter):
    power = 1.341 * vessels["installed_power_kw"]
    found = questioned(vessels | {"installed_power_kw": power}, scatter)
    assert sum("Is it in horsepower?" in question.message for question in found) >= 5


def test_sisters_cannot_vouch_for_each_other(vessels):
    sisters = rows(vessels, [list(vessels["code"]).index("PM30")] * 200)
    sisters |= {"beam_m": 2 * sisters["beam_m"], "design": np.full(200, "wide", object)}
    fleet = {name: np.concatenate([vessels[name], sisters[name]]) for name in vessels}
    one, beam = rows(sisters, [0]), FIGURES.index("beam_m")
    among, apart = (FleetScatter(each).deviations(one).ratio[0, beam] for each in (fleet, vessels))
    assert among == pytest.approx(apart, rel=0.01)
    assert among > 1.8


def test_the_expected_value_is_that_of_statsmodels_robust_regression(vessels):
    fleet = rows(
        vessels, (vessels["family"] == "VM") & ~np.isnan(vessels["loa_m"] * vessels["beam_m"])
    )
    unknown = ("passengers", "service_speed_kn", "max_speed_kn", "installed_power_kw")
    fleet |= {name: np.full(len(fleet["code"]), np.nan) for name in unknown}
    fleet["design"] = fleet["code"]
    x, y = sm.add_constant(np.log(fleet["loa_m"])), np.log(fleet["beam_m"])
    expected = sm.RLM(y[1:], x[1:]).fit().predict(x[:1])[0]
    ratio = FleetScatter(fleet).deviations(fleet).ratio[0, FIGURES.index("beam_m")]
    assert ratio == pytest.approx(np.exp(y[0] - expected), rel=0.003)


def test_the_ledger_has_every_deadweight_that_cannot_carry_its_passengers(shipped, vessels):
    printed = shipped.data.tables["vessels"].query("deadweight_t < 0.075 * passengers")
    assert set(printed["code"]) == {"PM33", "RF9"}
    assert not (vessels["deadweight_t"] < 0.075 * vessels["passengers"]).any()
