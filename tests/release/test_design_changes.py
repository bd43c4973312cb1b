"""Which change a moved design is put down to, and how the notes tell it."""

import pytest

from ferryfit.coefficients import Model, Release
from ferryfit.engine import design
from ferryfit.release.design_changes import REFERENCE_BRIEFS, design_changes
from ferryfit.release.diff import compare
from ferryfit.release.notes import release_notes
from ferryfit.release.scorecard import BacktestSummary


def with_constant(release, name, value):
    return release.replacing(constants={name: {"value": value}})


def with_factor(release, name, factor):
    first, *rest = release[name].record["coefficients"]
    record = release[name].record | {"coefficients": [factor * first, *rest]}
    return release.replacing([Model(name, record)])


@pytest.mark.parametrize(
    ("cause", "changed"),
    [
        ("default_balance_method", lambda r: with_constant(r, "default_balance_method", 2)),
        ("power_margin_factor", lambda r: with_constant(r, "power_margin_factor", 1.4)),
        ("power_calibration", lambda r: with_factor(r, "power_calibration", 1.2)),
        ("power_calibration", lambda r: r.replacing(without=["power_calibration"])),
        ("default_range_nm", lambda r: r.replacing(without=["default_range_nm"])),
        (
            "calibration",
            lambda r: r.replacing(without=[n for n in r if n.endswith("_calibration")]),
        ),
    ],
)
def test_a_change_is_put_down_to_its_cause_and_not_to_a_lesser_one(release, cause, changed):
    other = with_constant(changed(release), "crew_mass_t", 0.14)
    for old, new in ((release, other), (other, release)):
        changes = design_changes(old, new)
        most = max(changes, key=lambda each: abs(each["change"]["installed_power_kw"]))
        assert most["mostly_from"]["installed_power_kw"] == cause


def test_the_first_release_is_compared_by_its_own_method(first_release, release):
    for brief, change in zip(REFERENCE_BRIEFS, design_changes(first_release, release), strict=True):
        for side, each in (("old", first_release), ("new", release)):
            plain = design(brief, each)
            assert change[side] == pytest.approx({key: plain[key] for key in change[side]})
        assert "calibration" in change["mostly_from"].values()


def test_the_summary_explains_the_figure_that_moved_most(release):
    other = with_factor(with_factor(release, "cost_calibration", 1.3), "power_calibration", 1.02)
    for change in design_changes(release, other):
        assert change["mostly_from"]["installed_power_kw"] == "power_calibration"
        assert change["summary"].endswith(
            "; cost mostly from calibration of the building cost (cost_calibration)"
        )


def test_notes_lead_with_designs_and_scorecard_and_only_count_the_bands(
    first_release, release, audited
):
    changes = compare(first_release, release) | {"designs": audited["designs"]}
    card = BacktestSummary(audited["backtest"], "1.0.0").table()
    notes = release_notes(release, "why", changes, {}, card)
    headings = [line for line in notes.splitlines() if line.startswith("## ")]
    assert headings[:2] == ["## Designs", "## Errors on real ships"]
    [power] = [r for r in audited["backtest"] if (r["ships"], r["measure"]) == ("All", "power")]
    errors = " | ".join(f"{power[v]['error']:.1%}" for v in ("published", "latest", "refitted"))
    assert f"| power | {power['count']} | {errors} |" in notes
    assert "band_loa_m" in changes["ratios"]["added"]
    assert "band_loa_m" not in notes
    assert "pm_fleet_passengers" not in notes
    assert "error bands" in notes


def test_a_new_method_is_named_as_the_cause(release):
    kept = sorted(release.methods.names - {"owners_load"})
    change, *_ = design_changes(Release({**release.document, "methods": kept}), release)
    assert change["summary"].endswith("mostly from the new methods")
