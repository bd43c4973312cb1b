import re
from copy import copy
from dataclasses import replace

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from ferryfit.calibrate import calibrate
from ferryfit.calibrate.backtest import paired_difference
from ferryfit.calibrate.previous_release import previous_splits
from ferryfit.calibrate.splits import fold_of
from ferryfit.coefficients import load
from ferryfit.engine import Brief, design_many
from ferryfit.fit.refit import refit
from ferryfit.release.backtest_gate import setbacks
from ferryfit.release.versions import objections
from ferryfit.report.page import report_html
from ferryfit.report.terminal.refit import refit_text
from ferryfit.workspace import bundled


def record(audited, ships, measure):
    return next(r for r in audited["backtest"] if (r["ships"], r["measure"]) == (ships, measure))


def test_the_published_figure_is_what_plain_designs_give(shipped, audited, published):
    ships = shipped.data.trusted["vessels"].query("family == 'VM' and code != 'VM21'")
    ships = ships.assign(speed=ships["service_speed_kn"].fillna(0.92 * ships["max_speed_kn"]))
    ships = ships.dropna(subset=["passengers", "cars", "speed", "loa_m"])
    briefs = [Brief("VM", s.passengers, s.speed, s.cars) for s in ships.itertuples()]
    lengths = np.array([design["loa_m"] for design in design_many(briefs, published)])
    errors = lengths / ships["loa_m"] - 1
    found = record(audited, "VM", "length")
    assert found["count"] == len(ships)
    assert found["published"] == pytest.approx(
        {
            "error": errors.abs().median(),
            "mean_error": errors.abs().mean(),
            "bias": errors.median(),
            "log_error": np.log1p(errors).abs().mean(),
            "count": len(ships),
        },
        abs=1e-6,
    )


def test_a_fold_is_fitted_without_its_designs(shipped):
    rows = shipped.results["default_engines"].rows
    for fold, release in enumerate(shipped.folds):
        others = rows.where(fold_of(rows.designs) != fold)
        slope, intercept = np.polyfit(
            np.log(others.inputs["load_places"]), np.log(others.response), 1
        )
        assert len(others) < len(rows)
        assert release["default_engines"].equations[0].coefficients == pytest.approx(
            [np.exp(intercept), slope]
        )


@pytest.mark.slow
def test_nothing_of_a_held_out_ship_reaches_its_own_design(shipped):
    vessels = shipped.data.trusted["vessels"].copy()
    spoiled = fold_of(vessels["design"].to_numpy(), split=2) == 0
    for name in ("beam_m", "draught_m", "deadweight_t", "displacement_t", "installed_power_kw"):
        vessels.loc[spoiled, name] *= 1.15
    for name in ("length_beam_ratio", "plan_area_m2", "price_1999_musd", "range_nm"):
        vessels.loc[spoiled, name] *= 1.1
    data = replace(shipped.data, trusted=shipped.data.trusted | {"vessels": vessels})
    other = calibrate(refit(data, shipped.declared), cross_validate=True)
    in_fold = fold_of(shipped.ships.designs, split=2) == 0
    for name in ("loa_m", "draught_m", "installed_power_kw", "building_cost_musd"):
        before, after = shipped.held_out_by_split[name][2], other.held_out_by_split[name][2]
        assert after[in_fold] == pytest.approx(before[in_fold], rel=1e-7)
        assert after[~in_fold] != pytest.approx(before[~in_fold], rel=1e-3)


def test_the_paired_interval_is_statsmodels_clustered_one():
    generator = np.random.default_rng(0)
    designs = generator.integers(0, 15, 60)
    gaps = generator.normal(size=15)[designs] + generator.normal(size=60)
    fit = OLS(gaps, np.ones(60)).fit(cov_type="cluster", cov_kwds={"groups": designs}, use_t=True)
    assert paired_difference(gaps, designs) == pytest.approx([*fit.params, *fit.conf_int()[0]])


@pytest.mark.parametrize("measure", ["beam", "draught", "power", "deadweight"])
def test_the_refit_beats_the_published_method_and_its_bands_hold(audited, measure):
    found = record(audited, "All", measure)
    assert found["against"]["published"]["verdict"] == "better"
    assert 0.85 <= found["bands_hold"] <= 0.95


def test_no_family_is_biased_in_power(audited):
    biases = [record(audited, f, "power")["refitted"]["bias"] for f in ("PM", "PC", "VM", "VC")]
    assert np.abs(biases).max() < 0.08


@pytest.mark.parametrize("measure", ["length", "power"])
@pytest.mark.parametrize("family", ["PM", "PC", "VM", "VC"])
def test_each_family_s_bands_hold_their_share(audited, family, measure):
    assert 0.8 <= record(audited, family, measure)["bands_hold"] <= 0.97


def with_backtest(run, **changes):
    other = replace(run)
    other.backtest = replace(run.backtest, **changes)
    return other


def with_scaled_power(run, factor):
    own = run.held_out_by_split
    scaled = own | {"installed_power_kw": factor * own["installed_power_kw"]}
    return with_backtest(run, by_split={**run.backtest.by_split, "refitted": scaled})


def test_the_bundled_refit_passes_the_gate(shipped):
    assert setbacks(shipped) == []


@pytest.mark.parametrize("factor", [0.85, 1.15])
def test_scaling_every_power_trips_the_gate(shipped, factor):
    reasons = setbacks(with_scaled_power(shipped, factor))
    assert any("bias in power" in reason for reason in reasons)
    assert all("power" in reason for reason in reasons)


@pytest.mark.parametrize("factor", [0.7, 1.3])
def test_a_gross_bias_in_one_family_trips_the_gate(shipped, factor):
    by_ship = np.where(shipped.ships.families == "PM", factor, 1)
    reasons = setbacks(with_scaled_power(shipped, by_ship))
    assert reasons
    assert all("power" in reason for reason in reasons)


def test_battery_and_combined_plants_are_tested_only_where_the_plant_does_not_matter(shipped):
    ships, codes = shipped.ships, list(shipped.ships.codes)
    combined, battery = codes.index("VM23"), codes.index("BF2")
    for name in ("installed_power_kw", "displacement_t"):
        assert ships.real[name][combined] > 0
        assert np.isnan(ships.counterpart(name)[combined])
    assert ships.counterpart("deadweight_t")[combined] == 233
    assert ships.counterpart("loa_m")[battery] == 129.68
    assert np.isnan(ships.counterpart("building_cost_musd")[battery])
    for step in ("power", "lightship", "deadweight", "cost"):
        excluded = shipped.results[f"{step}_calibration"].selection.excluded
        assert "combined plant" in excluded["VM23"]
        assert "battery plant" in excluded["BF2"]
    assert "propellers" in shipped.results["power_calibration"].selection.excluded["PM37"]


def test_bands_that_hold_too_few_of_one_family_trip_the_gate(shipped):
    holds = shipped.backtest.bands_hold
    narrow = np.where(shipped.ships.families == "PM", 0.65, 1.0) + 0 * holds["loa_m"]
    assert setbacks(with_backtest(shipped, bands_hold=holds | {"loa_m": narrow})) == [
        "the 90% band on length holds only 65% of the PM ships"
    ]


@pytest.mark.slow
def test_the_audit_the_terminal_and_the_report_give_the_gate_s_verdict(shipped, audited):
    run = with_scaled_power(shipped, 0.85)
    since = audited["since_latest"] | {"changes": ["Every power is lower."]}
    changed = audited | {"backtest": run.records, "since_latest": since}
    assert all(each["worse"] == (each["verdict"] == "worse") for each in run.records)
    totals = [each for each in run.records if each["ships"] == "All"]
    assert [each["measure"] for each in totals if each["worse"]] == ["power"]
    text = refit_text(changed)
    rows = re.finditer(r"(?m)^ +(\w+) +\d+ +[\d.]+%.*", text)
    lines = {row[1]: row[0] for row in rows}
    shown = {"unclear": ("unclear", "same"), "worse": "worse", "better": "better"}
    assert all(lines[each["measure"]].endswith(shown[each["verdict"]]) for each in totals)
    assert "the candidate is worse in power;" in text
    assert "the candidate is worse in power;" in report_html(shipped, changed)


def test_the_candidate_answers_for_ships_that_the_published_method_cannot_design(shipped, audited):
    found = record(audited, "All", "power")
    errors = shipped.held_out_by_split["installed_power_kw"] / shipped.ships.counterpart(
        "installed_power_kw"
    )
    assert len(errors) == 3
    assert found["count"] == np.isfinite(errors).all(axis=0).sum()
    assert found["count"] > found["against"]["published"]["count"]
    assert found["refitted"]["error"] == pytest.approx(np.nanmedian(np.abs(errors - 1)))


def test_a_release_is_compared_on_the_splits_that_it_kept(shipped, release):
    for latest, splits in ((load(bundled().releases / "1.1.0"), 1), (release, 3)):
        designs = previous_splits(shipped.ships, latest)
        assert len(designs) == splits
    own = shipped.held_out_by_split["loa_m"]
    assert np.array([each.designs["loa_m"] for each in designs]) == pytest.approx(own, rel=1e-6)
    one_split = {**shipped.backtest.by_split, "latest": shipped.held_out}
    for each in with_backtest(shipped, by_split=one_split).records:
        if found := each["against"].get("latest"):
            assert (found["splits"], found["difference"]["mean"]) == (1, pytest.approx(0))


def test_the_forward_test_is_fitted_without_the_later_ships(shipped, audited):
    first_built = shipped.data.trusted["vessels"].groupby("design")["year"].min()
    earlier = {n: (~(first_built[r.designs] > 2001)).sum() for n, r in shipped.ratios.items()}
    assert sum(earlier.values()) < sum(len(ratio.designs) for ratio in shipped.ratios.values())
    assert {name: shipped.all_folds[-1].ratio(name)["designs"] for name in earlier} == earlier
    length = audited["cross_validation"]["forward"][0]
    later = (first_built[shipped.ships.designs] > 2001).to_numpy()
    assert length["count"] == np.isfinite(shipped.ships.real["loa_m"][later]).sum()


def test_the_plain_regression_is_statsmodels_on_the_other_folds(shipped):
    ships, real = shipped.ships, shipped.ships.real["loa_m"]
    lane = shipped.declared.constants["cars_per_lane_m"].value
    loads = [b.passengers + 12 * (b.cars + lane * (b.lane_m or 0)) for b in ships.briefs]
    kinds = [(1, b.family[1] == "C", b.family[0] == "V") for b in ships.briefs]
    matrix = np.column_stack(
        [kinds, np.log(loads), np.log([b.service_speed_kn for b in ships.briefs])]
    )
    tested = ships.folds == 3
    fit = OLS(np.log(real[~tested]), matrix[~tested], missing="drop").fit()
    found = shipped.backtest.designs["regression"]["loa_m"][tested]
    assert found == pytest.approx(np.exp(fit.predict(matrix[tested])))


@pytest.mark.parametrize(("mistake", "is_refused"), [(1, False), (100, True)])
def test_a_fit_that_gives_way_stops_a_release_only_if_it_predicts_badly(
    shipped, release, mistake, is_refused
):
    result = shipped.results["monohull_depth"]
    fit = result.fits[()]
    response = fit.rows.response * np.where(np.arange(len(fit.rows)) == 0, mistake, 1)
    fits = {(): replace(fit, rows=replace(fit.rows, response=response))}
    carried = replace(
        result, fits=fits, released=result.published, failed_gates=["why"], obstacle="sign"
    )
    run = copy(shipped)
    run.results = shipped.results | {result.name: carried}
    assert (result.name in objections(release, run)) == is_refused
