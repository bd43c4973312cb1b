"""The whole ship as the judge of a release: its errors on real ships, and their gate."""

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.calibrate.backtest import MEASURES, VARIANTS
from ferryfit.calibrate.records import BacktestRecord
from ferryfit.calibrate.splits import FOLDS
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
    return calibrate(run).records


def setbacks(run: Calibrated) -> list[str]:
    """Say why the candidate is worse than the latest release, wherever that is the verdict.

    Parameters
    ----------
    run
        A calibrated refit.

    Returns
    -------
    A clause for each reason, over all ships. Empty before the first release.
    """
    return [
        reason
        for record in run.records
        if record["ships"] == "All" and "latest" in record["against"]
        for reason in record["against"]["latest"]["reasons"]
    ]
