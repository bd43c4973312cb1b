"""Robust, weighted and rescaled fits, the choice among them, and the reasons for carrying."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from ferryfit.coefficients.equation import Equation
from ferryfit.coefficients.student import critical_value
from ferryfit.errors import FerryfitError
from ferryfit.fit.diagnostics.findings import remarks_on, trust
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ConstantSpec, Declarations, ModelSpec
from ferryfit.fit.refit import equation_from, fit_model
from ferryfit.fit.regression import quick_fit, regress
from ferryfit.fit.solvers.estimator_choice import regress_with_choice
from ferryfit.release.parity import disagreements
from ferryfit.report.audit import model_audit
from ferryfit.report.terminal.audit import model_text

ALL = ["rescaled", "least-squares", "robust"]
LINE = Equation("polynomial", "linear", [{}, {"x": 1}], [2.0, 3.0])
LAW = Equation("power", "log", [{}, {"x": 1}], [2.0, 0.8])
RATIO = Equation("polynomial", "ratio", [{"x": 1}], [2.0])


def observations(x, y, weights=None):
    labels = np.array([f"R{n}" for n in range(len(y))], object)
    return Observations(labels, labels, {"x": x}, y, np.full(len(y), "measured"), weights)


@pytest.fixture
def random():
    return np.random.default_rng(3)


@pytest.fixture(scope="module")
def fitted(shipped):
    """The result of a line, published as 2 + 3x, on the given rows."""
    source = RowSource(shipped.data, shipped.declared)

    def fit(x, y, printed=LINE.coefficients, **keys):
        keys = {"estimators": ALL, "gates": {"signs": ["any", "+"]}} | keys
        published = {"citation": "Test", "coefficients": printed}
        spec = ModelSpec(title="Test", response="y", terms=["1", "x"], published=published, **keys)
        result = fit_model("test", spec, Selection(observations(x, y), {}, 0), source)
        result.remarks += remarks_on(result)
        return result

    return fit


@pytest.mark.parametrize("unit", [1, 1e6])
def test_the_robust_fit_is_statsmodels_in_any_unit(random, unit):
    x = random.uniform(1, 9, 30)
    y = 2 + 3 * x + random.standard_t(2, 30)
    theirs = sm.RLM(y, sm.add_constant(x)).fit()
    rows = observations(x, y * unit)
    ours = regress(LINE, rows, estimator="robust")
    assert ours.equation.coefficients == pytest.approx(theirs.params * unit, rel=1e-6)
    assert ours.estimate.std_errors == pytest.approx(theirs.bse * unit, rel=1e-6)
    assert ours.estimate.robust_weights == pytest.approx(theirs.weights, rel=1e-5)
    quick = quick_fit(LINE, rows, estimator="robust")
    assert quick.coefficients == pytest.approx(theirs.params * unit, rel=1e-6)
    for row in (0, 17):
        without = sm.RLM(np.delete(y, row), sm.add_constant(np.delete(x, row))).fit()
        assert ours.held_out[row] == pytest.approx(without.params @ [1, x[row]] * unit, rel=1e-6)


@pytest.mark.parametrize("blunder", [0, 50])
def test_a_robust_fit_finds_an_exact_line(blunder):
    x = np.arange(1.0, 13)
    y = 2 + 3 * x + blunder * (x == 6)
    fit = regress(LINE, observations(x, y), estimator="robust")
    assert fit.equation.coefficients == pytest.approx([2, 3], rel=1e-5)
    assert fit.held_out == pytest.approx(2 + 3 * x, rel=1e-5)


def test_the_weighted_fit_is_statsmodels(random):
    x, weights = random.uniform(1, 9, 20), random.uniform(0.1, 5, 20)
    y = 2 + 3 * x + random.normal(size=20) / np.sqrt(weights)
    ours = regress(LINE, observations(x, y, weights))
    theirs = sm.WLS(y, sm.add_constant(x), weights).fit()
    assert np.array(ours.estimate.intervals) == pytest.approx(theirs.conf_int())
    assert ours.other_r2()["r2_weighted"] == pytest.approx(theirs.rsquared)
    without = sm.WLS(y[1:], sm.add_constant(x[1:]), weights[1:]).fit()
    assert ours.held_out[0] == pytest.approx(without.params @ [1, x[0]])


def test_in_a_nonlinear_fit_a_weight_of_two_is_the_row_twice(random):
    x, counts = random.uniform(1, 9, 10), random.integers(1, 4, 10)
    y, shape = 2 * x**0.8 + random.normal(0, 0.3, 10), LAW._replace(space="linear")
    repeated = quick_fit(shape, observations(np.repeat(x, counts), np.repeat(y, counts)))
    weighted = quick_fit(shape, observations(x, y, counts.astype(float)))
    assert weighted.coefficients == pytest.approx(repeated.coefficients)


@pytest.mark.parametrize(
    ("estimator", "shape", "count", "tails"),
    [
        ("least-squares", LAW, 8, "normal"),
        ("robust", LAW, 20, "normal"),
        ("robust", LAW, 20, "heavy"),
        ("rescaled", LAW, 4, "normal"),
        ("rescaled", LINE, 5, "normal"),
        ("rescaled", RATIO, 5, "normal"),
        ("rescaled", LAW._replace(space="linear"), 5, "normal"),
    ],
)
@pytest.mark.slow
def test_95_per_cent_intervals_cover_92_to_98(random, estimator, shape, count, tails):
    new_rows, coefficients = [], []
    truth = 0.8 * shape.coefficients[0]
    for _ in range(300):
        x = random.uniform(1, 30, count + 50)
        noise = random.normal(size=len(x)) if tails == "normal" else random.standard_t(3, len(x))
        y = 0.8 * shape.value({"x": x}) * np.exp(0.1 * noise)
        fit = regress(shape, observations(x[:count], y[:count]), None, False, estimator)
        equation, new = fit.equation, {"x": x[count:]}
        t, error = critical_value(0.95, equation.scatter.dof), y[count:] - equation.value(new)
        new_rows.append(
            (equation.deviation(new, -t) < error) & (error < equation.deviation(new, t))
        )
        low, high = fit.estimate.intervals[0]
        coefficients.append(low < truth < high)
    assert 0.92 <= np.mean(new_rows) <= 0.98
    assert 0.92 <= np.mean(coefficients) <= 0.98


def test_each_estimator_wins_where_it_should(fitted, random):
    x, noise = np.linspace(2, 20, 18), random.lognormal(0, 0.02, 18)
    blunders = np.where(np.isin(np.arange(18), [5, 11]), 2.5, 1)
    assert fitted(x, 0.8 * (2 + 3 * x) * noise).estimator == "rescaled"
    assert fitted(x, (30 + x) * noise).estimator == "least-squares"
    gates = {"min_q2": -1}
    assert fitted(x, (30 + 3 * x) * noise * blunders, gates=gates).estimator == "robust"


def test_the_choice_is_made_again_inside_each_fold():
    random = np.random.default_rng(0)
    x = random.uniform(2, 20, 9)
    rows = observations(x, (6 + 2.5 * x) * random.lognormal(0, 0.08, 9))
    refits = [regress_with_choice(LINE, rows.where(np.arange(9) != n), ALL) for n in range(9)]
    assert len({fit.estimator for fit in refits}) > 1
    expected = [fit.equation.value({"x": x[n]}) for n, fit in enumerate(refits)]
    assert regress_with_choice(LINE, rows, ALL).held_out == pytest.approx(expected)


def test_a_rescaled_equation_is_not_tested_on_rows_that_it_was_fitted_to(random):
    x = random.uniform(2, 20, 7)
    rows = observations(x, (2 + 3 * x) * random.lognormal(0, 0.1, 7))
    published = quick_fit(LINE, rows)
    own = regress(published, replace(rows, in_publication=np.ones(7, bool)), estimator="rescaled")
    others = rows.where(slice(1, None))
    unseen = quick_fit(quick_fit(LINE, others), others, "rescaled")
    assert own.held_out[0] == pytest.approx(unseen.value({"x": x[0]}))


def test_a_wrong_sign_gives_way_to_the_factor(fitted):
    x = np.linspace(10, 11, 8)
    result = fitted(x, 30 - 0.5 * x, gates={"signs": ["any", "+"], "min_q2": -1000})
    assert result.estimator == "rescaled"


def test_a_refit_does_not_replace_a_better_published_equation(fitted):
    x = np.linspace(2, 20, 8)
    y = (2 + 3 * x) * np.tile([1.05, 0.95], 4)
    result = fitted(x, y)
    assert (result.status, result.estimator, trust(result)) == ("carried", None, "caution")
    assert result.reason.startswith("Not refitted: the published equation predicts better")
    assert "an error of 5.0% on 8 designs" in result.reason
    assert fitted(x, y, estimators=[]).status == "refit"


def test_a_fit_without_some_rows_decides_everything_afresh(fitted):
    x = np.linspace(2, 20, 10)
    y = (20 + x) * np.tile([1.01, 0.99], 5)
    result = fitted(x, y)
    assert equation_from(result, x < 17) == fitted(x[:8], y[:8]).fits[()].equation
    assert equation_from(result, x < 7) == LINE


def test_rows_too_few_to_refit_still_test(fitted):
    result = fitted(np.array([9.0, 10, 11]), np.array([26.0, 25, 24.5]), estimators=[])
    text = model_text("test", model_audit(result))
    assert "a refit needs 5 independent designs, and there are 3" in result.reason
    assert "28% off (median) on 3 rows, too high." in text
    assert "measured; the rows only test it" in text
    assert "held out" not in text


@pytest.mark.parametrize(
    ("y", "obstacle", "words"),
    [
        (lambda x: 90 - x, "sign", "wrong sign"),
        (lambda x: 9 * x * np.tile([0.5, 1.5], 10), "scatter", "The rows scatter too widely"),
        (lambda x: 90 + 0.1 * x + np.tile([-3, 3], 10), "spread", "wider range"),
    ],
)
def test_the_reason_names_the_true_obstacle(fitted, y, obstacle, words):
    x = np.linspace(2, 20, 20)
    # A published equation that is nearly as good as any refit, so that no limit is waived.
    best = list(1.01 * np.polyfit(x, y(x), 1)[::-1])
    result = fitted(x, y(x), estimators=["least-squares"], printed=best)
    assert result.obstacle == obstacle
    assert words in result.reason
    assert "more independent designs" not in result.reason


def test_the_shipped_diesels_and_prices(shipped, audited):
    diesel, price = audited["models"]["diesel_mass"], audited["models"]["monohull_price"]
    assert (diesel["estimator"], diesel["rows"], diesel["designs"]) == ("least-squares", 18, 13)
    assert diesel["coefficients"] == pytest.approx([6.25, 0.956], rel=1e-3)
    errors = [diesel["median_error"], diesel["published"]["median_error"]]
    assert errors == pytest.approx([0.15, 0.22], abs=0.005)
    assert price["estimator"] == "rescaled"
    assert price["factor"]["value"] == pytest.approx(0.83, abs=0.005)
    assert disagreements(shipped.candidate(), shipped) == []


def test_parity_sees_a_wrong_interval(shipped):
    written = shipped.candidate()
    [equation] = written["monohull_price"].equations
    wider = equation.scatter._replace(sigma=1.01 * equation.scatter.sigma)
    written["monohull_price"].equations[0] = equation._replace(scatter=wider)
    assert disagreements(written, shipped) == ["monohull_price"]


def test_a_result_gives_its_statsmodels_object(shipped, fitted, random):
    diesel, price = shipped.results["diesel_mass"], shipped.results["monohull_price"]
    factor, exponent = diesel.fits[()].equation.coefficients
    assert diesel.statsmodels.params.to_dict() == pytest.approx(
        {"const": np.log(factor), "ln(power_kw*speed_rpm^-1)": exponent}
    )
    assert price.statsmodels.params["const"] == pytest.approx(0.83, abs=0.005)
    x = np.linspace(2, 20, 15)
    robust = fitted(x, 40 + 3 * x + random.standard_t(2, 15), estimators=["robust"])
    assert list(robust.statsmodels.bse) == pytest.approx(robust.fits[()].estimate.std_errors)
    assert "HuberT" in str(robust.statsmodels.summary())
    for name, words in (("npl_residuary", "statsmodels_at"), ("gearbox_mass", "carried")):
        with pytest.raises(FerryfitError, match=words):
            _ = shipped.results[name].statsmodels


def test_engines_without_a_series_are_told_by_name_or_get_a_caution(shipped):
    diesels = shipped.data.trusted["diesels"].iloc[:5].copy()
    diesels["maker"], diesels["series"] = "Test", [None, None, None, "32", None]
    diesels["model"] = ["W6L32", "8L32", "12V 32 E", "Big one", "Small one"]
    data = replace(shipped.data, trusted=shipped.data.trusted | {"diesels": diesels})
    spec = shipped.declared.models["diesel_mass"]
    selection = RowSource(data, shipped.declared).current("diesel_mass", spec)
    assert list(selection.rows.designs) == ["TEST 32"] * 4 + ["TEST SMALL ONE"]
    assert "no series" in selection.rows.cautions[-1]


def test_a_constant_can_stay_out_of_the_published_release(shipped):
    own = ConstantSpec(value=1, unit="", source="Test", published=False)
    run = replace(shipped, declared=Declarations(constants={"own": own}))
    assert run.candidate().constants["own"] == {"value": 1, "unit": "", "source": "Test"}
    assert "own" not in run.published().constants
