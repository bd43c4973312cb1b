"""Resistance by the bundled tank series, alone and side by side."""

import itertools
import json

import numpy as np
import pytest

from ferryfit import open_workspace
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve, power_curves
from ferryfit.errors import UsageError

SHARED_HULL = "--lwl-m 60 --beam-m 6.3 --draught-m 2.6 --block-coefficient 0.4"


def hull_of(slenderness, ratio, separation_m=None):
    draught = ((60 / slenderness) ** 3 / (60 * 0.4 * ratio)) ** 0.5
    return hull_from(60, ratio * draught, draught, None, 0.4, separation_m)


def column(curve, name):
    return np.array([row[name] for row in curve["rows"]])


@pytest.mark.parametrize("series", ["bailey", "series64"])
def test_resistance_behaves_at_the_corners_of_a_series(release, series):
    limits = release[f"{series}_residuary"].range
    for ratio in limits["beam_draught_ratio"]:
        lengths = np.linspace(*limits["slenderness"], 4)
        curves = [power_curve(hull_of(length, ratio), release, series) for length in lengths]
        for stout, slender in itertools.pairwise(curves):
            assert (column(stout, "cr_e3") > column(slender, "cr_e3")).all()
        for curve in curves:
            assert (np.diff(column(curve, "effective_power_kw")) > 0).all()


def test_a_catamaran_takes_the_southampton_interference(release):
    def by(series, separation_m):
        return power_curve(hull_of(8.2, 2.2, separation_m), release, series, np.array([22.0, 35]))

    npl, other = (
        column(by(s, 15), "cr_e3") / column(by(s, None), "cr_e3") for s in ("npl", "series64")
    )
    assert other == pytest.approx(npl)
    assert any("interference factors" in warning for warning in by("series64", 15)["warnings"])
    assert by("series64", None)["warnings"] == []


@pytest.mark.parametrize(("slenderness", "ratio", "other"), [(7, 5, "bailey"), (11, 3, "series64")])
def test_the_warning_names_the_series_that_covers_the_hull(release, slenderness, ratio, other):
    hull, speeds = hull_of(slenderness, ratio), np.array([30.0])
    curve = power_curve(hull, release, speeds_kn=speeds)
    assert not curve["rows"][0]["in_range"]
    assert any(f"--series {other}" in warning for warning in curve["warnings"])
    assert [each["series"] for each in power_curves(hull, release, speeds)] == [other]


def test_an_older_release_has_no_new_series(first_release):
    with pytest.raises(UsageError, match='has no series "bailey"'):
        power_curve(hull_of(7, 5), first_release, "bailey")
    assert [each["series"] for each in power_curves(hull_of(7, 5), first_release)] == ["npl"]


def test_all_series_side_by_side(ferryfit, workspace):
    line = f"resistance {SHARED_HULL} --series all --speeds-kn 30,52"
    printed = ferryfit(f"{line} --plot all.svg")
    assert "spread" in printed.out
    assert "Series 64" in (workspace.root / "all.svg").read_text("utf-8")
    curves = json.loads(ferryfit(f"{line} --json").out)
    assert [curve["series"] for curve in curves] == ["npl", "bailey", "series64"]
    frame = open_workspace().resistance(
        lwl_m=60, beam_m=6.3, draught_m=2.6, block_coefficient=0.4, series="all", speeds_kn=[30, 52]
    )
    assert frame["series"].tolist()[::2] == ["npl", "bailey", "series64"]
    assert frame["in_range"].tolist() == [True, False, True, True, True, True]
