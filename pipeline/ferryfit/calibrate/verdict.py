"""The one rule by which the back-test calls the candidate better or worse than a rival.

Errors are logarithms of designed over real, so that too large and too small count alike. The
candidate is *worse* in a figure if its error has clearly grown, or if it has a new bias. Against a
release it is also worse if one family has a gross new bias, or if its bands hold too few ships.
Otherwise it is *better* if its error has clearly shrunk, and else the verdict is *unclear*. The
terminal, the report, the release notes, the audit and the release gate all show these verdicts.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betainc

from ferryfit.calibrate.records import Comparison, ErrorDifference, Verdict
from ferryfit.coefficients.student import critical_value
from ferryfit.physics import Array

__all__ = [
    "PairedDifference",
    "Verdict",
    "compare",
    "narrow_band",
    "paired_difference",
    "verdict_on",
]

_LEAST_DESIGNS = 3
# With seven figures, one would often differ by chance. Half a point also matters to nobody.
_LEAST_CHANGE = 0.005
_LEAST_NEW_BIAS = 0.05
# Four families give four more chances of a false alarm, and a few good ships can move a small one.
_GROSS_BIAS, _LEAST_FAMILY_DESIGNS = 0.15, 8
_BAND_SHARE, _LEAST_BAND_SHARE, _CHANCE = 0.9, 0.8, 0.025
# The error of a ship that can no longer be designed.
_LOST = 1.0


class PairedDifference(NamedTuple):
    """The mean of one method's absolute error less another's, with its 95% interval."""

    mean: float
    low: float
    high: float

    def record(self) -> ErrorDifference:
        """The same three numbers as a dictionary."""
        return {"mean": self.mean, "low": self.low, "high": self.high}


def paired_difference(gaps: Array, designs: np.ndarray) -> PairedDifference | None:
    """The mean of paired differences in error, with its 95% confidence limits.

    Sister ships have similar errors, so the standard error is clustered by design.

    Parameters
    ----------
    gaps
        For each ship, one method's absolute error less the other's.
    designs
        The name of each ship's design.

    Returns
    -------
    The mean and its limits, or None if there are fewer than three designs.
    """
    numbers, names = pd.factorize(designs)
    count = len(names)
    if count < _LEAST_DESIGNS:
        return None
    mean = float(gaps.mean())
    sums = np.bincount(numbers, gaps - mean)
    standard_error = np.sqrt(count / (count - 1) * np.sum(sums**2)) / len(gaps)
    half = float(critical_value(0.95, count - 1) * standard_error)
    return PairedDifference(mean, mean - half, mean + half)


def verdict_on(difference: ErrorDifference) -> Verdict:
    """Judge a difference in error. It must be over half a point, with limits that exclude 0."""
    if difference["high"] < 0 and difference["mean"] < -_LEAST_CHANGE:
        return "better"
    return "worse" if difference["low"] > 0 and difference["mean"] > _LEAST_CHANGE else "unclear"


def compare(
    own: Array, rival: Array, designs: np.ndarray, measure: str, least_loss: float | None = None
) -> Comparison | None:
    """Judge the candidate against a rival, ship by ship.

    Parameters
    ----------
    own, rival
        Logarithms of designed over real, with a line for each split and a column for each ship.
        NaN in `own` is a ship that the candidate cannot design, and counts as a very large error.
    designs
        The name of each ship's design.
    measure
        The figure in words, for the reasons.
    least_loss
        If given, a mean error that grows by less than this is not worse.

    Returns
    -------
    The comparison, or None if there are fewer than three designs.
    """
    sizes, rival_sizes = np.nan_to_num(np.abs(own), nan=_LOST), np.abs(rival)
    gap = paired_difference(sizes.mean(axis=0) - rival_sizes.mean(axis=0), designs)
    if gap is None:
        return None
    outcome, reasons = verdict_on(gap.record()), []
    if outcome == "worse" and gap.mean < (least_loss or 0):
        outcome = "unclear"
    if outcome == "worse":
        reasons.append(
            f"the mean error in {measure} rises from {rival_sizes.mean():.1%} to "
            f"{sizes.mean():.1%} on {len(designs):,} ships (by {100 * gap.low:.1f} to "
            f"{100 * gap.high:.1f} points)"
        )
    reasons += _new_bias(own, rival, designs, measure)
    return {
        "count": len(designs),
        "splits": len(own),
        "error": float(np.median(np.nan_to_num(np.abs(np.expm1(own)), nan=_LOST))),
        "rival_error": float(np.median(np.abs(np.expm1(rival)))),
        "difference": gap.record(),
        "verdict": "worse" if reasons else outcome,
        "reasons": reasons,
    }


def _gross_bias(
    own: Array, rival: Array, designs: np.ndarray, measure: str, family: str
) -> Iterator[str]:
    """A clause if one family's ships have a large new bias, which the other families can hide."""
    if len(set(designs)) >= _LEAST_FAMILY_DESIGNS:
        yield from _new_bias(own, rival, designs, measure, _GROSS_BIAS, f"{family} ships")


def _new_bias(
    own: Array,
    rival: Array,
    designs: np.ndarray,
    measure: str,
    least: float = _LEAST_NEW_BIAS,
    ships: str = "ships",
) -> Iterator[str]:
    """A bias is new if its limits exclude zero, and it is larger than the rival's by `least`."""
    designed = np.isfinite(own).all(axis=0)
    bias = paired_difference(own[:, designed].mean(axis=0), designs[designed])
    if bias is None or bias.low <= 0 <= bias.high:
        return
    before = rival[:, designed].mean()
    if abs(bias.mean) > abs(before) + least:
        yield (
            f"the mean bias in {measure} goes from {np.expm1(before):+z.1%} to "
            f"{np.expm1(bias.mean):+.1%} on {designed.sum():,} {ships}"
        )


def narrow_band(share: float, designs: int) -> bool:
    """Whether a band holds under 80% of ships, and too few of these designs for chance to explain.

    A band that truly holds 90% would do so badly less than one time in forty.
    """
    inside = share * designs
    return share < _LEAST_BAND_SHARE and bool(
        betainc(designs - inside, inside + 1, 1 - _BAND_SHARE) < _CHANCE
    )
