"""Every rule by which the back-test calls the candidate better or worse than a rival.

The terminal, the report, the release notes, the audit and the release gate all ask here.
"""

from typing import Literal

from ferryfit.calibrate.records import BacktestRecord, ErrorDifference, ErrorSummary

Verdict = Literal["better", "worse", "unclear"]

# Median errors that differ by no more than this count as level.
_LEVEL = 0.002
# With seven measures, one would often be worse by chance. Half a point also matters to nobody.
_LEAST_SETBACK = 0.005


def verdict_on(difference: ErrorDifference) -> Verdict:
    """Judge a paired difference in error. It is `unclear` if its 95% limits include zero."""
    if difference["high"] < 0:
        return "better"
    return "worse" if difference["low"] > 0 else "unclear"


def verdict(record: BacktestRecord) -> Verdict | Literal[""]:
    """Judge the candidate against the published method. Empty if there are too few ships."""
    difference = record["difference"]
    return "" if difference is None else verdict_on(difference)


def blocks_release(difference: ErrorDifference) -> bool:
    """Whether a difference from the latest release is both clear and large enough to refuse."""
    return verdict_on(difference) == "worse" and difference["mean"] > _LEAST_SETBACK


def verdict_on_medians(gain: float) -> Verdict:
    """Judge the rival's median error less the candidate's, as the report's headline does."""
    if abs(gain) <= _LEVEL:
        return "unclear"
    return "better" if gain > 0 else "worse"


def has_larger_median(candidate: ErrorSummary | None, rival: ErrorSummary | None) -> bool:
    """Whether the candidate's median error is the larger. This is a record's `worse` key."""
    return candidate is not None and rival is not None and candidate["error"] > rival["error"]
