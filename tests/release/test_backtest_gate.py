from dataclasses import replace

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from ferryfit.calibrate import calibrate
from ferryfit.calibrate.backtest import paired_difference
from ferryfit.calibrate.ships import fold_of
from ferryfit.engine import Brief, design_many
from ferryfit.fit.refit import refit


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


def test_nothing_of_a_held_out_ship_reaches_its_own_design(shipped):
    vessels = shipped.data.trusted["vessels"].copy()
    spoiled = fold_of(vessels["design"].to_numpy()) == 0
    for name in ("beam_m", "draught_m", "deadweight_t", "displacement_t", "installed_power_kw"):
        vessels.loc[spoiled, name] *= 1.15
    for name in ("length_beam_ratio", "plan_area_m2", "price_1999_musd", "range_nm"):
        vessels.loc[spoiled, name] *= 1.1
    data = replace(shipped.data, trusted=shipped.data.trusted | {"vessels": vessels})
    other, in_fold = calibrate(refit(data, shipped.declared)), shipped.ships.folds == 0
    for name in ("loa_m", "draught_m", "installed_power_kw", "building_cost_musd"):
        before, after = shipped.held_out[name], other.held_out[name]
        assert after[in_fold] == pytest.approx(before[in_fold], rel=1e-9)
        assert after[~in_fold] != pytest.approx(before[~in_fold], rel=1e-3)


def test_the_paired_interval_is_statsmodels_clustered_one():
    generator = np.random.default_rng(0)
    designs = generator.integers(0, 15, 60)
    gaps = generator.normal(size=15)[designs] + generator.normal(size=60)
    fit = OLS(gaps, np.ones(60)).fit(cov_type="cluster", cov_kwds={"groups": designs}, use_t=True)
    assert paired_difference(gaps, designs) == pytest.approx([*fit.params, *fit.conf_int()[0]])


@pytest.mark.parametrize("measure", ["length", "beam", "draught", "power", "deadweight"])
def test_the_refit_beats_the_published_method_and_its_bands_hold(audited, measure):
    found = record(audited, "All", measure)
    assert found["difference"]["high"] < 0
    assert 0.85 <= found["bands_hold"] <= 0.95


def test_no_family_is_biased_in_power(audited):
    biases = [record(audited, f, "power")["refitted"]["bias"] for f in ("PM", "PC", "VM", "VC")]
    assert np.abs(biases).max() < 0.08
