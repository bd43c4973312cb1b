"""The rule by which the back-test calls a candidate better or worse."""

import numpy as np
import pytest
from scipy.stats import binom

from ferryfit.calibrate.splits import fold_of
from ferryfit.calibrate.verdict import compare, narrow_band, verdict_on

DESIGNS = np.array([f"ship {number}" for number in range(200)], object)
ERRORS = np.random.default_rng(0).normal(0, 0.2, (1, 100)) @ np.hstack([np.eye(100), -np.eye(100)])


@pytest.mark.parametrize(
    ("low", "mean", "high", "expected"),
    [
        (-0.03, -0.02, -0.01, "better"),
        (-0.005, -0.003, -0.001, "unclear"),
        (-0.01, 0.02, 0.05, "unclear"),
        (0.001, 0.003, 0.005, "unclear"),
        (0.01, 0.02, 0.03, "worse"),
    ],
)
def test_only_a_clear_and_large_difference_counts(low, mean, high, expected):
    assert verdict_on({"mean": mean, "low": low, "high": high}) == expected


@pytest.mark.parametrize(("factor", "expected"), [(1.02, "unclear"), (1.08, "worse")])
def test_too_large_and_too_small_are_judged_alike(factor, expected):
    up, down = (compare(ERRORS + np.log(f), ERRORS, DESIGNS, "power") for f in (factor, 1 / factor))
    assert up["verdict"] == down["verdict"] == expected
    assert up["difference"] == pytest.approx(down["difference"])


def test_a_new_bias_is_worse_even_if_the_error_shrinks():
    found = compare(ERRORS / 3 - 0.1, ERRORS, DESIGNS, "power")
    assert found["difference"]["high"] < 0
    assert found["reasons"] == ["the mean bias in power goes from +0.0% to -9.5% on 200 ships"]


def test_ships_that_lose_their_design_count_against_the_candidate():
    own = np.where(np.arange(200) < 10, np.nan, ERRORS)
    assert compare(own, ERRORS, DESIGNS, "power")["verdict"] == "worse"


@pytest.mark.parametrize("designs", [5, 12, 30])
def test_a_narrow_band_is_the_binomial_test(designs):
    for inside in range(designs + 1):
        expected = inside / designs < 0.8 and binom.cdf(inside, designs, 0.9) < 0.025
        assert narrow_band(inside / designs, designs) == expected


def test_the_splits_are_unlike_each_other_and_never_change():
    first, second, third = (fold_of(DESIGNS, split) for split in range(3))
    for one, other in ((first, second), (first, third), (second, third)):
        assert len(set(zip(one, other, strict=True))) == 25
    assert ["".join(map(str, each[:8])) for each in (first, second, third)] == [
        "14211444",
        "44113321",
        "14012041",
    ]
