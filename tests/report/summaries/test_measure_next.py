"""What to measure next, against plain designs and against statsmodels."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from ferryfit.coefficients import Model
from ferryfit.engine import design
from ferryfit.fit.diagnostics.standard_errors import model_standard_error
from ferryfit.fit.model_specs import Assumption, ModelSpec
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS
from ferryfit.report.summaries.attention import attention
from ferryfit.report.summaries.measure_next import priorities
from ferryfit.report.summaries.topics import topic


def times(release, name, factor):
    """A plain release in which one number is multiplied."""
    if name in release.constants:
        value = factor * release.constant(name)
        return release.replacing(constants={name: {"value": value}})
    if name in release.ratios:
        ratio = release.ratios[name]
        return release.replacing(ratios={name: ratio | {"typical": factor * ratio["typical"]}})
    record = release[name].record

    def scaled(group):
        first, *rest = group["coefficients"]
        rest = rest if record["form"] == "power" else [factor * each for each in rest]
        return group | {"coefficients": [factor * first, *rest]}

    if release[name].axes:
        return release.replacing(
            [Model(name, record | {"groups": [*map(scaled, record["groups"])]})]
        )
    return release.replacing([Model(name, scaled(record))])


def assuming(run, assumptions):
    return replace(run, declared=run.declared.model_copy(update={"assumptions": assumptions}))


@pytest.mark.slow
def test_every_move_is_that_of_a_plain_design_from_a_nudged_release(shipped, audited):
    release, briefs = shipped.candidate(), {brief.family: brief for brief in REFERENCE_BRIEFS}
    ranked = audited["measure_next"]
    assert {entry["kind"] for entry in ranked} == {"model", "constant", "ratio"}
    assert {entry["source"] for entry in ranked} == {"fit", "rows", "assumption"}
    for entry in ranked:
        brief = briefs[entry["family"]]
        up, down = (design(brief, times(release, entry["id"], f)) for f in (1.05, 1 / 1.05))
        slopes = {key: np.log(up[key] / down[key]) / np.log(1.05**2) for key in FIGURES}
        moves = {key: slope * entry["uncertainty"] for key, slope in slopes.items()}
        assert entry["moves"][brief.family] == pytest.approx(moves, rel=0.05, abs=1e-3), entry["id"]
        assert entry["sensitivity"] == abs(entry["moves"][brief.family][entry["figure"]])
    sizes = [entry["sensitivity"] for entry in ranked]
    assert sizes == sorted(sizes, reverse=True)


@pytest.mark.parametrize(
    ("name", "at", "row"),
    [
        ("vm_vehicle_area", {"cars": 150}, [1, 150]),
        ("diesel_mass", {"power_kw": 3000, "speed_rpm": 1500}, [1, np.log(2)]),
    ],
)
def test_a_fit_is_as_uncertain_as_its_curve_not_its_scatter(shipped, name, at, row):
    result = shipped.results[name]
    rows, is_log = result.rows, result.spec.form == "power"
    if is_log:
        x, y = np.log(rows.inputs["power_kw"] / rows.inputs["speed_rpm"]), np.log(rows.response)
    else:
        x, y = rows.inputs["cars"], rows.response
    theirs = sm.OLS(y, sm.add_constant(x)).fit().get_prediction([row])
    error = theirs.se_mean[0] / (1 if is_log else theirs.predicted_mean[0])
    for_sisters = np.sqrt(len(rows) / rows.design_count)
    assert model_standard_error(result, at, None).size == pytest.approx(
        error * for_sisters, rel=1e-3
    )


def test_a_rescaled_equation_is_as_uncertain_as_its_factor(shipped):
    result = shipped.results["monohull_price"]
    ratios = result.rows.response / result.published.evaluate(result.rows.inputs)
    error = ratios.std(ddof=1) / np.sqrt(result.rows.design_count) / ratios.mean()
    assert model_standard_error(result, {}, None).size == pytest.approx(error, rel=1e-3)


def test_real_rows_overrule_an_assumption_once_there_are_three_designs(shipped):
    wide = Assumption(uncertainty=0.9, reason="a guess")
    tested = shipped.results["remaining_machinery_mass"]
    errors = 0.55 * tested.rows.inputs["propulsion_mass_t"] / tested.rows.response - 1
    size, source, _ = model_standard_error(tested, {}, wide)
    assert (size, source) == (pytest.approx(np.sqrt(np.mean(errors**2))), "rows")
    # One real ship, and designed hulls, are no test.
    for name in ("pc_plan_area", "large_catamaran_hull_mass"):
        assert model_standard_error(shipped.results[name], {}, wide) == (
            0.9,
            "assumption",
            "assumed: a guess",
        )


def test_the_list_says_which_rows_would_help(audited):
    entries = {entry["id"]: entry for entry in audited["measure_next"]}
    hull = entries["monohull_hull_mass"]
    assert hull["table"] == "vessels"
    assert {"loa_m", "hull_mass_t"} <= set(hull["columns"])
    assert "built aluminium monohulls" in hull["needs"]
    assert "most near predicted power" in entries["trial_power"]["needs"]
    assert "displacement_t" in entries["lightship_calibration"]["columns"]
    assert entries["npl_residuary"]["table"] == "npl_resistance"
    assert "fits/models/masses.toml" in entries["car_mass_t"]["needs"]


def test_only_models_that_ferry_designs_read_have_a_sensitivity(audited):
    found = {name: model["sensitivity"] for name, model in audited["models"].items()}
    assert found["stability_gm"] is found["ferry_series_residuary"] is None
    assert found["gas_turbine_mass"] == found["pm_length"] == found["catamaran_price"] == 0
    assert found["power_calibration"] > found["default_range_nm"] > 0


def test_without_assumptions_a_carried_equation_has_the_error_of_its_gate(shipped):
    ranked = priorities(assuming(shipped, {}), shipped.candidate()).ranked
    assert "constant" not in {entry["kind"] for entry in ranked}
    [jets] = [entry for entry in ranked if entry["id"] == "waterjet_efficiency"]
    assert (jets["uncertainty"], jets["source"]) == (0.2, "assumption")


def test_an_assumption_about_nothing_measurable_is_reported(shipped, audited):
    assert not [line for line in audited["attention"] if line.startswith("assumptions.")]
    names = ("car_mas_t", "default_balance_method", "monohull_most_froude_number")
    run = assuming(shipped, dict.fromkeys(names, Assumption(uncertainty=0.5, reason="a guess")))
    assert not {entry["id"] for entry in priorities(run, shipped.candidate()).ranked} & set(names)
    said = " ".join(attention(replace(run, latest=None), {}, []))
    assert all(f"assumptions.{name}" in said for name in names)
    assert 'Was "car_mass_t" meant?' in said


@pytest.mark.parametrize(
    ("response", "title", "expected"),
    [
        ("installed_power_kw", "Power from length", "resistance"),
        ("engine_price_musd", "Engines by mass", "costs"),
        ("seats_t", "Seats", "masses"),
        ("ramp_m", "Ramp", "dimensions"),
        ("y", "Drag of a rudder", "resistance"),
        ("area30", "Dynamic stability of a trawler", "other"),
        ("crew", "Crew", "other"),
    ],
)
def test_a_users_own_model_finds_its_topic(response, title, expected):
    assert topic(ModelSpec(title=title, response=response, terms=["x"], rows="FROM t")) == expected


def test_scatter_about_an_average_is_no_caution(audited):
    factor, beam = audited["models"]["plan_area_calibration"], audited["models"]["pc_beam"]
    assert factor["q2"] < beam["q2"] < 0.7
    assert (factor["topic"], factor["trust"], beam["trust"]) == (
        "calibration",
        "sound",
        "caution",
    )
    assert not [text for text in factor["findings"] if "from zero" in text]
