"""The declared physical checks, and the gate that they make."""

import dataclasses

import pytest
from pydantic import ValidationError

from ferryfit.calibrate.physical_checks import run_checks
from ferryfit.coefficients import load
from ferryfit.engine import Brief, design
from ferryfit.errors import FerryfitError
from ferryfit.fit._check_specs import CheckSpec
from ferryfit.release.versions import objections
from support import ROOT, replace_text

ON_LIMITS = {
    "hull_under_draught_limit",
    "cost_under_draught_limit",
    "outfit_under_beam_limit",
    "hull_under_beam_limit",
}


def declaring(shipped, **keys):
    """The shipped declarations, with one check in place of theirs."""
    checks = {"power_with_mass": CheckSpec(title="Mine", **keys)}
    return shipped.declared.model_copy(update={"checks": checks})


def test_the_candidate_passes_every_check(shipped, audited):
    assert [check["name"] for check in audited["checks"]] == list(shipped.declared.checks)
    assert all(check["holds"] for check in audited["checks"])
    assert {check["briefs"] for check in audited["checks"]} == {9, 36}
    assert "checks" not in objections(None, shipped)


def test_the_calibration_of_1_1_0_fails_them(shipped):
    checks = run_checks(load(ROOT / "fits/releases/1.1.0"), shipped.declared)
    assert {check["name"] for check in checks if not check["holds"]} == {
        "power_with_speed",
        "power_with_design_speed",
        "power_under_draught_limit",
        "passenger_mass_follows",
        "fuel_mass_follows",
    }


def test_the_checks_on_limits_wait_for_their_method_and_fail_without_it(shipped):
    old, declared = load(ROOT / "fits/releases/1.2.0"), shipped.declared
    assert ON_LIMITS.isdisjoint(check["name"] for check in run_checks(old, declared))
    always = {n: spec.model_copy(update={"method": None}) for n, spec in declared.checks.items()}
    checks = run_checks(old, declared.model_copy(update={"checks": always}))
    assert {check["name"] for check in checks if not check["holds"]} == ON_LIMITS


def test_a_large_catamaran_needs_much_more_power_at_36_kn_than_at_30(release):
    """A sea trial of such a ship needs 37% more."""
    slow = design(Brief("VC", 1200, 30, 400), release)
    fast = Brief("VC", 1200, 36, 400)
    same_hull = fast._replace(fixed_loa_m=slow["loa_m"], fixed_beam_m=slow["beam_m"])
    for brief, least in ((fast, 1.15), (same_hull, 1.28)):
        assert design(brief, release)["installed_power_kw"] >= least * slow["installed_power_kw"]


def test_a_checks_value_is_that_of_two_designs(shipped, release):
    declared = declaring(shipped, change={"range_nm": 2}, figure="fuel_mass_t", most=2)
    [check] = run_checks(release, declared)
    assert (check["holds"], check["failures"]) == (False, 36)
    assert check["brief"] == "PC, 100 passengers, 35 kn"
    first = design(Brief("PC", 100, 35), release)
    second = design(Brief("PC", 100, 35, range_nm=2 * first["range_nm"]), release)
    assert check["value"] == pytest.approx(second["fuel_mass_t"] / first["fuel_mass_t"], rel=1e-5)


def test_a_brief_with_no_design_fails_its_check_and_stops_even_a_first_release(shipped):
    declared = declaring(shipped, change={"max_draught_m": 0.1}, figure="loa_m", least=0)
    run = dataclasses.replace(shipped, declared=declared)
    assert (run.checks[0]["holds"], run.checks[0]["value"]) == (False, None)
    assert "gives no design" in objections(None, run)["checks"]


def test_a_wrong_declaration_is_explained(shipped, release):
    with pytest.raises(FerryfitError, match=r'checks\.toml.*uses loa, .*"loa_m"'):
        run_checks(release, declaring(shipped, change={"cars": 2}, figure="loa", least=1))
    with pytest.raises(FerryfitError, match="uses pax_t, which is no constant"):
        run_checks(
            release, declaring(shipped, parts=["cars"], times=["pax_t"], figure="cars", most=1)
        )
    with pytest.raises(ValidationError, match="give least, most or both"):
        declaring(shipped, change={"cars": 2}, figure="loa_m")


@pytest.mark.slow
def test_release_refuses_a_power_factor_that_bends_the_response_to_speed(ferryfit, workspace):
    replace_text(
        workspace.models / "calibration.toml",
        'response = "power_correction"\nform = "power"\nterms = [',
        'response = "power_correction"\nform = "power"\nterms = ["service_speed_kn", ',
    )
    assert "`release` will refuse: The designs fail a physical check" in ferryfit("refit").out
    assert "Do not release yet" in (workspace.candidate / "report.html").read_text("utf-8")
    assert ferryfit("release").refused("(power_with_speed) fails", '--accept "checks=')
    accepted = '--accept "checks=a trial" --accept "backtest=the price suffers too"'
    assert ferryfit(f"release --dry-run {accepted}").status == 0
