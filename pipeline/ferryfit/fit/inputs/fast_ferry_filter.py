"""Which vessels are fast ferries. The others are stored, and enter no fit."""

import numpy as np
import pandas as pd

from ferryfit.clean.build import CleanData
from ferryfit.clean.table_frame import with_codes
from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit.model_specs import Declarations
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.findings import Finding, Level
from ferryfit.physics import froude_number

LEAST_SPEED = "fast_ferry_least_speed_kn"
LEAST_FROUDE = "fast_ferry_least_froude_number"


def too_slow(vessels: pd.DataFrame, declared: Declarations) -> dict[str, str]:
    """Why each vessel that is too slow for the population is so, by code.

    A vessel is judged by its highest known speed. A limit that is not declared excludes nothing.
    """
    methods = declared_methods(declared)
    least_speed, least_froude = methods.setting(LEAST_SPEED, 0), methods.setting(LEAST_FROUDE, 0)
    speed = np.fmax(vessels["service_speed_kn"], vessels["max_speed_kn"]).to_numpy()
    froude = froude_number(speed, vessels["loa_m"].fillna(vessels["lwl_m"]).to_numpy())
    codes, reasons = vessels["code"].to_numpy(), {}
    for row in np.flatnonzero(froude < least_froude):
        reasons[codes[row]] = (
            f"{speed[row]:g} kn is a Froude number of {froude[row]:.2f} on its length, and a fast "
            f"ferry has at least {least_froude:g}"
        )
    for row in np.flatnonzero(speed < least_speed):
        reasons[codes[row]] = (
            f"it makes {speed[row]:g} kn, and a fast ferry at least {least_speed:g}"
        )
    return reasons


def fast_ferries(vessels: pd.DataFrame, declared: Declarations) -> pd.DataFrame:
    """The vessels that are fast enough to be fitted; the same frame if all are."""
    slow = too_slow(vessels, declared)
    return vessels[~vessels["code"].isin(slow)] if slow else vessels


def slow_findings(
    batches: list[Batch], data: CleanData, declared: Declarations, level: Level
) -> list[Finding]:
    """A finding for each row of the batches that is too slow. `data` has those rows."""
    slow, findings = too_slow(data.trusted["vessels"], declared), []
    for batch in map(with_codes, batches):
        for index, code in enumerate(batch.column("code")):
            if code in slow:
                message = (
                    f"{slow[code]}. The vessel is kept, but enters no fit. Check its speed, or "
                    "change the fast_ferry limits in fits/models/."
                )
                findings.append(batch.finding(level, index, None, message))
    return findings
