"""Release 1.1.0 and `published` give the designs and curves that ferryfit 1.1.0 gave.

The record must never be made again from later code. A result may gain keys. The wording of
messages is not recorded. To keep the file small, the names of a design's figures are listed once.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Method, design_many
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from support import ROOT

RECORDED = json.loads(Path(__file__).with_name("designs_of_1_1_0.json").read_text("utf-8"))


@pytest.fixture(scope="module", params=["1.1.0", "published"])
def name(request):
    return request.param


@pytest.fixture(scope="module")
def old_release(request, name):
    """`published` is today's, made from today's declarations."""
    if name == "published":
        return request.getfixturevalue("published")
    return load(ROOT / "fits/releases" / name)


def assert_contains(found, recorded, place):
    """`found` has every recorded value, and its dictionaries may have other keys too."""
    if isinstance(recorded, dict):
        for key, value in recorded.items():
            assert key in found, f"{place} lacks {key}"
            assert_contains(found[key], value, f"{place} {key}")
    elif isinstance(recorded, list):
        for item, recorded_item in zip(found, recorded, strict=True):
            assert_contains(item, recorded_item, place)
    elif isinstance(recorded, float):
        assert found == pytest.approx(recorded, rel=1e-9, abs=2e-6), place
    else:
        assert found == recorded, place


@pytest.mark.slow
def test_the_same_designs(name, old_release):
    cases = [case for case in RECORDED["designs"] if case["release"] == name]
    assert len(cases) >= 25
    for case in cases:
        brief, method = case["brief"], Method(**case["method"])
        [ship] = design_many([brief], old_release, method, uncertainty_seed=case.get("seed"))
        if case["figures"] is None:
            assert "error" in ship, brief
        else:
            figures = dict(zip(RECORDED["keys"], case["figures"], strict=True))
            assert_contains(ship, figures | case.get("other", {}), f"{brief} {case['method']}")


def test_the_same_resistance_curves(name, old_release):
    cases = [case for case in RECORDED["curves"] if case["release"] == name]
    assert len(cases) >= 4
    for case in cases:
        hull, speeds = hull_from(**case["hull"]), np.array(case["speeds_kn"], float)
        curve = power_curve(hull, old_release, speeds_kn=speeds, **case["options"])
        assert_contains(curve, case["curve"], f"{case['hull']} {case['options']}")


def test_every_model_still_takes_the_inputs_that_it_took(release):
    for name, model in load(ROOT / "fits/releases/1.1.0").items():
        assert release[name].inputs == model.inputs
