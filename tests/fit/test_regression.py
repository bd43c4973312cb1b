from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.regression import folds, regress, score
from ferryfit.fit.solvers.stepwise import best_columns
from ferryfit.fit.terms import equation_text
from support import write_rows

LINE = Equation("polynomial", "linear", [{}, {"x": 1}], [])


def observations(y, designs=None, **inputs):
    labels = np.arange(len(y)).astype(str).astype(object)
    return Observations(
        labels, labels if designs is None else designs, inputs, y, np.full(len(y), "measured")
    )


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_held_out_predictions_are_scikit_learns(random):
    x, designs = random.uniform(1, 9, 30), random.integers(0, 8, 30)
    y = 2 * x**1.5 * random.lognormal(0, 0.1, 30)
    fit = regress(LINE._replace(form="power", space="log"), observations(y, designs, x=x))
    expected = cross_val_predict(
        LinearRegression(), np.log(x)[:, None], np.log(y), groups=designs, cv=LeaveOneGroupOut()
    )
    assert fit.held_out == pytest.approx(np.exp(expected))


def test_diagnostics_are_statsmodels(random):
    x = random.uniform(1, 9, 15)
    y = 3 + x + random.normal(size=15)
    ours, theirs = regress(LINE, observations(y, x=x)).estimate, sm.OLS(y, sm.add_constant(x)).fit()
    influence = theirs.get_influence()
    assert ours.leverage == pytest.approx(influence.hat_matrix_diag)
    assert ours.cooks_distance == pytest.approx(influence.cooks_distance[0])
    assert ours.studentized == pytest.approx(influence.resid_studentized_external)
    assert np.array(ours.intervals) == pytest.approx(theirs.conf_int())


def test_many_designs_have_bounded_folds_that_keep_sisters_together():
    designs = np.repeat(np.arange(500), 2)
    splits = list(folds(designs, 200, 10))
    assert len(splits) == 10
    assert not any(set(designs[train]) & set(designs[test]) for train, test in splits)


def test_a_swap_undoes_a_greedy_first_choice(random):
    a, b, noise, other = random.normal(size=(4, 60))
    matrix, y = (
        np.column_stack([a + b + 0.3 * noise, a, b, other]),
        a + b + 0.01 * random.normal(size=60),
    )
    best = min(
        combinations(range(4), 2), key=lambda pair: np.linalg.lstsq(matrix[:, pair], y)[1][0]
    )
    assert best_columns(matrix, y, 1, 0) == [0]
    assert best_columns(matrix, y, 2, 0) == list(best) == [1, 2]


def test_selection_inside_the_folds_finds_nothing_in_noise(random):
    inputs = {f"x{n}": random.normal(size=25) for n in range(40)}
    y, shape = random.normal(size=25), LINE._replace(terms=[{}, *({name: 1} for name in inputs)])
    fit = regress(shape, observations(y, **inputs), select=5)
    assert score(y, fit.fitted).r2 > 0.5
    assert score(y, fit.held_out).r2 < 0


def test_a_printed_equation_has_the_digits_it_needs():
    equation = LINE._replace(coefficients=[-123456.789, 123.456987])
    assert equation_text(equation, {"x": np.array([0.0])}) == "-1.235e+05 + 123.5 x"
    assert equation_text(equation, {"x": np.array([1001.0])}) == "-123456.8 + 123.457 x"


def test_select_recovers_the_terms(ferryfit, random):
    x, z = random.uniform(1, 3, (2, 80))
    write_rows("t.csv", [["x", "z", "y"], *zip(x, z, 1 + 2 * x - 0.5 * x * z**2, strict=True)])
    fit = ferryfit("fit t.csv --y y --term x --term z --degree 3 --select 2 --json").json
    assert dict(zip(fit["terms"], fit["coefficients"], strict=True)) == pytest.approx(
        {"1": 1, "x": 2, "x*z^2": -0.5}
    )


def test_r2_is_centred_also_through_the_origin(ferryfit):
    write_rows("t.csv", [["x", "y", "g"], [1, 11, "a"], [2, 12, "a"], [3, 13, "b"], [4, "", "b"]])
    outcome = ferryfit("fit t.csv --y y --term x --no-intercept --group g --json")
    assert (outcome.json["rows"], outcome.json["designs"]) == (3, 2)
    assert outcome.json["r2"] < 0 < 0.8 < outcome.json["r2_uncentred"]
    assert "1 row left out" in outcome.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--term x x^2 x^3", "too few rows"),
        ("--term x --term twice", "twice is collinear"),
        ("--term signed --power log", "row 3: signed is -1, but must be positive"),
        ("--term signed^0.5", "must be finite"),
        ("--term x twice --select 2", "collinear"),
        ("--term singed", 'Was "signed" meant?'),
    ],
)
def test_what_cannot_be_fitted_gets_a_message_and_no_number(ferryfit, options, words):
    write_rows(
        "t.csv",
        [["y", "x", "twice", "signed"], [1, 1, 2, 1], [3, 2, 4, -1], [4, 3, 6, 2], [7, 4, 8, 3]],
    )
    outcome = ferryfit(f"fit t.csv --y y {options}")
    assert outcome.refused(words)
    assert outcome.out == ""
