"""The rules by which the back-test calls a candidate better or worse."""

import pytest

from ferryfit.calibrate.verdict import blocks_release, verdict_on


@pytest.mark.parametrize(
    ("low", "mean", "high", "expected", "blocks"),
    [
        (-0.03, -0.02, -0.01, "better", False),
        (-0.01, 0.02, 0.05, "unclear", False),
        (0.001, 0.003, 0.005, "worse", False),
        (0.01, 0.02, 0.03, "worse", True),
    ],
)
def test_only_a_clear_and_large_loss_blocks_a_release(low, mean, high, expected, blocks):
    difference = {"mean": mean, "low": low, "high": high}
    assert verdict_on(difference) == expected
    assert blocks_release(difference) is blocks
