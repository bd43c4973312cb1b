"""The whole ship as the judge of a release: its errors on real ships, and their gate."""

from collections.abc import Iterator

import numpy as np

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.calibrate.backtest import MEASURES, VARIANTS, paired_difference
from ferryfit.calibrate.records import BacktestRecord
from ferryfit.calibrate.ships import FOLDS
from ferryfit.calibrate.verdict import blocks_release
from ferryfit.fit.refit import Refit

__all__ = ["BACKTEST", "FOLDS", "MEASURES", "VARIANTS", "backtest", "setbacks"]

BACKTEST = "backtest"
"""The name under which a setback is accepted."""


def backtest(run: Refit) -> list[BacktestRecord]:
    """Compare real ships with the designs made from their load and speed.

    Parameters
    ----------
    run
        A refit. It is calibrated first if it is not already.

    Returns
    -------
    A record of the errors in each measure: for each family, for all ships, and for the reported
    fleet.
    """
    return calibrate(run).backtest.records()


def setbacks(run: Calibrated) -> list[str]:
    """Find the measures in which the candidate is clearly worse than the latest release.

    Parameters
    ----------
    run
        A calibrated refit.

    Returns
    -------
    A clause for each such measure, with both mean errors. Empty before the first release.
    """
    found: dict[str, str] = {}
    if run.history:
        # Bad new ships could hide behind their own good fit, so the old ones are judged apart too.
        everyone = np.ones(len(run.ships), bool)
        for whose, chosen in (("ships", everyone), ("ships that both have", run.history.had)):
            found = dict(_setbacks_among(run, chosen, whose)) | found
    return list(found.values())


def _setbacks_among(run: Calibrated, chosen: np.ndarray, whose: str) -> Iterator[tuple[str, str]]:
    assert run.history
    for measure, figure in MEASURES.items():
        real = run.ships.counterpart(figure)
        before = np.abs(run.history.designs[figure] / real - 1)
        # Like with like: a ship is held out from both releases, or from neither.
        designed = np.where(run.history.blind, run.held_out[figure], run.designed[figure])
        # A ship that can no longer be designed counts as an error of 100%.
        now = np.nan_to_num(np.abs(designed / real - 1), nan=1.0)
        tested = chosen & np.isfinite(before)
        gap = paired_difference((now - before)[tested], run.ships.designs[tested])
        if gap and blocks_release(gap.record()):
            clause = (
                f"the mean error in {measure} rises from {before[tested].mean():.1%} to "
                f"{now[tested].mean():.1%} on {tested.sum():,} {whose} (by {100 * gap.low:.1f} to "
                f"{100 * gap.high:.1f} points)"
            )
            yield measure, clause
