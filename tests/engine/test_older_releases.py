"""Release 1.0.0 and `published` design the ships that they designed at commit a7b43a4.

The record lacks the Load Line bow height, which that commit gave without the rule's floor.
"""

import json
from pathlib import Path

import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Method, design_many
from support import ROOT

RECORDED = json.loads(Path(__file__).with_name("designs_of_1_0_0.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["1.0.0", "published"])
def test_the_same_ships(published, name):
    """`published` is today's, made from today's declarations."""
    release = published if name == "published" else load(ROOT / "fits/releases" / name)
    cases = [case for case in RECORDED if case["release"] == name]
    assert len(cases) >= 20
    for case in cases:
        [ship] = design_many([case["brief"]], release, Method(**case["method"]))
        if case["design"] is None:
            assert "error" in ship, case["brief"]
        else:
            found = {key: ship[key] for key in case["design"]}
            assert found == pytest.approx(case["design"], rel=1e-9, abs=2e-6), case["method"]


def test_nothing_of_1_0_0_goes_or_changes_meaning(release):
    old = load(ROOT / "fits/releases/1.0.0")
    for name, model in old.items():
        assert release[name].inputs == model.inputs
        assert release[name].record["response"]["unit"] == model.record["response"]["unit"]
    assert old.constants.items() <= release.constants.items()
    assert old.ratios.keys() <= release.ratios.keys()
