"""Standard errors and confidence limits count the rows of one design once."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.stats.sandwich_covariance import cov_cluster

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.adhoc.run import FitRequest, fit_table
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.regression import regress
from ferryfit.fit.solvers.to_statsmodels import statsmodels_results
from support import write_rows

LINE = Equation("polynomial", "linear", [{}, {"x": 1}], [2.0, 3.0])
LAW = Equation("power", "log", [{}, {"x": 1}], [2.0, 0.8])
RATIO = Equation("polynomial", "ratio", [{"x": 1}], [2.0])


def sisters(designs=12):
    random = np.random.default_rng(5)
    groups = np.repeat(np.arange(designs), random.integers(2, 6, designs))
    x = random.uniform(2, 9, designs)[groups] + random.uniform(0, 0.5, len(groups))
    noise = 0.1 * random.standard_t(3, designs)[groups] + random.normal(0, 0.02, len(groups))
    labels = np.array([f"R{n}" for n in range(len(groups))], object)
    evidence = np.full(len(groups), "measured")
    return Observations(labels, groups, {"x": x}, (2 + 3 * x) * np.exp(noise), evidence)


def clustered(model, rows):
    return model.fit(cov_type="cluster", cov_kwds={"groups": rows.designs}, use_t=True)


@pytest.mark.parametrize("designs", [3, 12])
@pytest.mark.parametrize("weighted", [False, True])
def test_least_squares_equals_statsmodels(designs, weighted):
    rows = sisters(designs)
    x = rows.inputs["x"]
    rows = replace(rows, weights=1 / x if weighted else None)
    theirs = clustered(sm.WLS(rows.response, sm.add_constant(x), 1 / x if weighted else 1), rows)
    fit = regress(LINE, rows)
    assert fit.estimate.std_errors == pytest.approx(theirs.bse)
    assert fit.estimate.intervals == pytest.approx(theirs.conf_int())
    assert list(statsmodels_results(fit, "y").bse) == pytest.approx(theirs.bse)


def test_a_power_law_a_ratio_and_a_rescaled_equation_equal_statsmodels():
    rows = sisters()
    x, y, ones = rows.inputs["x"], rows.response, np.ones(len(rows))
    limits = clustered(sm.OLS(np.log(y), sm.add_constant(np.log(x))), rows).conf_int()
    assert regress(LAW, rows).estimate.intervals == pytest.approx(
        np.array([np.exp(limits[0]), limits[1]])
    )
    theirs = clustered(sm.OLS(y / x, ones), rows)
    assert regress(RATIO, rows).estimate.std_errors == pytest.approx(theirs.bse)
    [limits] = clustered(sm.OLS(y / (2 + 3 * x), ones), rows).conf_int()
    assert regress(LINE, rows, estimator="rescaled").estimate.factor[1:] == pytest.approx(limits)


def test_the_robust_fit_has_the_sandwich_of_its_scores():
    """RLM has no clustered errors, so statsmodels' sandwich is given RLM's own scores."""
    rows = sisters()
    matrix = sm.add_constant(rows.inputs["x"])
    rlm = sm.RLM(rows.response, matrix).fit(tol=1e-12)
    scores = matrix * (rlm.model.M.psi(rlm.sresid) * rlm.scale)[:, None]
    bread = np.linalg.inv(matrix.T @ matrix) / rlm.model.M.psi_deriv(rlm.sresid).mean()
    theirs = np.sqrt(np.diag(cov_cluster((scores, bread), rows.designs)))
    fit = regress(LINE, rows, estimator="robust")
    assert fit.estimate.robust_weights.min() < 1
    assert fit.estimate.std_errors == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize("designs", [1, 2])
def test_too_few_designs_do_not_pass_for_certainty(designs):
    rows = sisters(designs)
    fit, alone = regress(LINE, rows), regress(LINE, replace(rows, designs=rows.labels))
    wider = np.array(alone.estimate.std_errors) * np.sqrt(len(rows) / designs)
    assert fit.estimate.std_errors == pytest.approx(wider)
    assert np.isfinite(fit.estimate.intervals).all()


def test_repeating_each_row_adds_no_certainty_and_moves_no_prediction_interval(tmp_path):
    rows = sisters()
    once = list(zip(rows.labels, rows.inputs["x"], rows.response, strict=True))
    path = write_rows(tmp_path / "rows.csv", [["ship", "x", "y"], *once * 5])
    grouped, naive = (
        fit_table(path, FitRequest(y="y", terms=["1", "x"], group=group)).groups[""].fit
        for group in ("ship", None)
    )
    single = sm.OLS(rows.response, sm.add_constant(rows.inputs["x"])).fit(cov_type="HC1")
    assert grouped.estimate.std_errors == pytest.approx(single.bse, rel=0.02)
    assert grouped.equation.scatter == naive.equation.scatter
