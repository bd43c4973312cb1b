"""The engine's results have exactly the keys and types that their records declare."""

import ast
import inspect
import itertools
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints, is_typeddict

import numpy as np
import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Brief, Design, design, design_many
from ferryfit.engine.design_record import NearestShip, Uncertainty
from ferryfit.engine.hydrodynamics.speed_power_curve import (
    CurvePoint,
    PowerCurve,
    hull_from,
    power_curve,
)
from ferryfit.engine.standalone import bow_height, stability
from ferryfit.engine.sweep import sweep
from ferryfit.jobs.prices import add_prices
from support import ROOT

BRIEF = Brief("VC", passengers=650, cars=150, service_speed_kn=36)
ON_REQUEST = {"uncertainty", "price_year", "price_musd", "varied", "like_builder"}
KEYS = list(get_type_hints(Design))
WITH_A_ROUTE = set(KEYS[KEYS.index("route_nm") :])


@pytest.fixture(scope="module")
def calibrated():
    return load(ROOT / "fits/releases/1.1.0")


def declared(record):
    return set(get_type_hints(record))


def has_type(value, hint):
    origin, parts = get_origin(hint), get_args(hint)
    if is_typeddict(hint):
        hints = get_type_hints(hint)
        has_keys = hint.__required_keys__ <= value.keys() <= hints.keys()
        return has_keys and all(has_type(item, hints[key]) for key, item in value.items())
    if origin is UnionType:
        return any(has_type(value, part) for part in parts)
    if origin is Literal:
        return value in parts
    if origin is list:
        return type(value) is list and all(has_type(item, parts[0]) for item in value)
    if origin is dict:
        return type(value) is dict and all(has_type(item, parts[1]) for item in value.values())
    return hint is Any or type(value) is hint


def test_a_design_has_every_key_but_those_given_on_request(calibrated, first_release):
    for release in (calibrated, first_release):
        ship = design(BRIEF, release)
        assert type(ship) is dict
        assert ship.keys() == declared(Design) - ON_REQUEST - WITH_A_ROUTE - {"error"}
        assert has_type(ship, Design)


def test_a_sweep_with_bands_and_prices_has_them_all(calibrated):
    values = {"family": ["PC"], "passengers": [300], "service_speed_kn": [30, 35]}
    ships = sweep(values, {"1.1.0": calibrated}, uncertainty_seed=0).designs
    add_prices(ships, 2020, 1.5)
    assert ships[0].keys() == declared(Design) - WITH_A_ROUTE - {"error", "like_builder"}
    assert ships[0]["uncertainty"].keys() == declared(Uncertainty) - {"from_builder"}
    assert ships[0]["nearest_ships"][0].keys() == declared(NearestShip)
    assert has_type(ships[0], Design)


def test_sampled_bands_have_only_the_required_keys(first_release):
    bands = design(BRIEF, first_release, uncertainty_seed=0)["uncertainty"]
    assert bands.keys() == Uncertainty.__required_keys__
    assert has_type(bands, Uncertainty)


def test_a_brief_without_a_design_has_only_an_error(calibrated):
    invalid, impossible = BRIEF._replace(cars=-1), BRIEF._replace(max_loa_m=20)
    for ship in design_many([invalid, impossible], calibrated):
        assert ship.keys() == {"name", "family", "error"}
        assert has_type(ship, Design)


def test_a_power_curve(calibrated):
    hull, speeds = hull_from(30, 5, 1.1, displacement_t=70), np.array([22.0])
    deep = power_curve(hull, calibrated, speeds_kn=speeds)
    shallow = power_curve(hull, calibrated, speeds_kn=speeds, depth_m=6.0)
    assert has_type(deep, PowerCurve)
    assert has_type(shallow, PowerCurve)
    assert shallow["rows"][0].keys() == declared(CurvePoint)


def test_stability_limits_and_bow_heights(calibrated):
    trawler = stability.Trawler(*np.array([[0.6], [1.0], [2.3], [0.11], [300], [4.8]]))
    assert has_type(stability.assess(trawler, calibrated), stability.StabilityLimits)
    bow = bow_height.Bow(30.6, 5.1, 24.0, 0.48, 0.6, 2.0)
    assert has_type(bow_height.assess(bow, calibrated), bow_height.BowHeights)


@pytest.mark.parametrize(
    "record",
    [
        Design,
        NearestShip,
        Uncertainty,
        PowerCurve,
        CurvePoint,
        stability.StabilityLimits,
        bow_height.BowHeights,
    ],
)
def test_every_key_has_a_docstring(record):
    body = ast.parse(inspect.getsource(record)).body[0].body
    documented = {
        key.target.id
        for key, following in itertools.pairwise(body)
        if isinstance(key, ast.AnnAssign) and isinstance(following, ast.Expr)
    }
    assert documented == declared(record)
