"""The shipped data against figures that were computed independently from the publications."""

import numpy as np
import pytest

from ferryfit.fit.regression import quick_fit, regress, score
from ferryfit.jobs.stages import rebuild
from support import read_rows, replace_text, write_rows

REPRODUCTIONS = {
    "pm_plan_area": (7, [146.2, 1.855e-3], 0.988, "reproduced"),
    "vm_vehicle_area": (10, [205.5, 10.08], 0.916, "close"),
    "vm_plan_area": (9, [120.9, 0.272, 0.599], 0.977, "reproduced"),
    "vc_vehicle_area": (13, [12.44], 0.989, "reproduced"),
    "monohull_depth": (11, [4.37, 0.555], 0.984, "close"),
    "monohull_hull_mass": (11, [0.0338, 1.193], 0.998, "reproduced"),
    "large_catamaran_hull_mass": (6, [0.400, 0.896], 0.999, "reproduced"),
    "outfit_mass": (5, [0.0271], 0.997, "reproduced"),
    "remaining_machinery_mass": (3, [0.547], 0.871, "reproduced"),
    "ferry_series_wetted_surface": (
        17,
        [4.246, 0.510, -0.577, -0.00987, 0.0330, 0.0677],
        0.996,
        "reproduced",
    ),
}


@pytest.mark.parametrize("name", REPRODUCTIONS)
def test_reproduction(audited, name):
    rows, coefficients, r2, verdict = REPRODUCTIONS[name]
    found = audited["models"][name]["reproduction"]
    assert (found["rows"], found["verdict"]) == (rows, verdict)
    assert found["coefficients"] == pytest.approx(coefficients, rel=2e-3)
    assert found["r2"] == pytest.approx(r2, abs=1e-3)


def test_the_current_fit_keeps_the_ship_that_the_thesis_dropped_but_is_not_bent(shipped, audited):
    model, result = audited["models"]["vm_plan_area"], shipped.results["vm_plan_area"]
    assert (model["estimator"], model["rows"], model["designs"]) == ("rescaled", 10, 8)
    assert model["coefficients"] == pytest.approx([121, 0.27, 0.60], rel=0.03)
    bent = quick_fit(result.spec.shape, result.rows)
    assert bent.coefficients == pytest.approx([409, 0.386, 0.378], rel=2e-3)


def test_a_carried_model_says_what_would_refit_it(audited):
    model = audited["models"]["pc_plan_area"]
    assert (model["status"], model["coefficients"], model["q2"]) == ("carried", [138, 0.91], None)
    assert "PC vessels with passenger_area_m2" in model["reason"]


def test_the_vehicle_catamarans_before_repair(shipped):
    result = shipped.results["vc_plan_area"]
    areas = np.where(result.rows.labels == "VC23a", 380, result.rows.inputs["passenger_area_m2"])
    rows = result.rows.where(slice(None))
    rows.inputs["passenger_area_m2"] = areas
    assert regress(result.spec.shape, rows).equation.coefficients == pytest.approx(
        [417, 0.79, 0.16], rel=0.015
    )


def test_the_space_of_a_power_law_matters(shipped):
    result = shipped.results["monohull_hull_mass"]
    in_logs = regress(result.spec.shape._replace(space="log"), result.rows)
    assert in_logs.equation.coefficients == pytest.approx([0.076, 1.094], rel=5e-3)


def test_npl(shipped, audited):
    result, model = shipped.results["npl_residuary"], audited["models"]["npl_residuary"]
    first = model["groups"]["separation_ratio=0, froude_number=0.6"]["reproduction"]
    assert first["coefficients"] == pytest.approx([1649, -2.951], rel=5e-4)
    assert len(result.reproduction.gaps) == 9
    assert max(result.reproduction.gaps.values()) < 0.03
    assert len(result.released.equations) == 13 * 5
    assert model["mean_error"] < 0.06

    rows = result.rows.where(result.rows.inputs["separation_ratio"] <= 0.3)
    assert len(rows) == 378
    assert score(rows.response, result.published.evaluate(rows.inputs)).mean_error == pytest.approx(
        0.096, abs=1e-3
    )
    fits = [fit for place, fit in result.fits.items() if place[0] <= 0.3]
    errors = np.concatenate([fit.held_out / fit.rows.response - 1 for fit in fits])
    assert np.abs(errors).mean() == pytest.approx(0.055, abs=1e-3)


def test_ferry_series_parent_hull(release):
    model = release["ferry_series_residuary"]
    found = model.predict(
        slenderness=6.49, beam_draught_ratio=3.54, froude_number=np.array([0.15, 0.25, 0.35])
    )
    assert found == pytest.approx([0.45, 0.67, 2.18], abs=0.005)


@pytest.mark.slow
def test_prices_with_the_doubtful_ones_let_in(workspace):
    ledger = read_rows(workspace.raw / "corrections.csv")
    write_rows(
        workspace.raw / "corrections.csv",
        [list(ledger[0]), *(r.values() for r in ledger if r["column"] != "price_million")],
    )
    results = rebuild(workspace).results
    by_load, by_length = results["catamaran_price"], results["catamaran_price_by_length"]
    assert (len(by_load.rows), len(by_length.rows), len(results["monohull_price"].rows)) == (
        26,
        32,
        5,
    )
    assert by_load.published_score().median_error == pytest.approx(0.34, abs=0.01)
    held_out = regress(by_load.spec.shape, by_load.rows).held_out
    assert score(by_load.rows.response, held_out).median_error == pytest.approx(0.47, abs=0.01)
    assert by_length.pooled("held_out").median_error == pytest.approx(0.19, abs=0.01)
    assert by_length.fits[()].equation.coefficients[1] == pytest.approx(2.2, abs=0.05)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pm_plan_area", "One ship, PM6, decides this curve (leverage 0.91"),
        ("monohull_price", "circular: 8 of 10"),
        ("monohull_price", "goes negative"),
        ("remaining_machinery_cost", "circular"),
        ("gas_turbine_cost", "(power_kw) is about 50,000"),
        ("gearbox_cost", "(power_kw) is about 33,000"),
    ],
)
def test_general_checks_find_the_known_faults(audited, name, words):
    assert any(words in finding for finding in audited["models"][name]["findings"])


def test_designed_hulls_do_not_replace_built_ones(audited):
    model = audited["models"]["small_catamaran_hull_mass"]
    assert (model["status"], list(model["excluded"])) == ("carried", ["C50a", "C50b", "C50c"])


def test_computed_waterlines_are_found_and_left_out(audited):
    assert "exactly 1.131" in audited["ratios"]["vm_overall_length_ratio"]["finding"]


def test_ratios_are_quantiles_of_designs(audited):
    seats = [0.638, 0.570, 0.570, 0.747, 0.708, 0.541, 0.578]
    ratio = audited["ratios"]["pm_seat_area_m2"]
    assert [ratio[end] for end in ("low", "typical", "high")] == pytest.approx(
        np.quantile(seats, [0.05, 0.5, 0.95])
    )
    assert audited["ratios"]["pc_seat_area_m2"]["status"] == "carried"


@pytest.mark.slow
def test_a_jump_between_branches_is_found(workspace):
    replace_text(workspace.models / "masses.toml", "[0.39, 0.9]", "[0.45, 0.9]")
    remarks = rebuild(workspace).results["large_catamaran_hull_mass"].remarks
    assert any(remark.weight == "fault" and "jump of +15%" in remark.text for remark in remarks)
