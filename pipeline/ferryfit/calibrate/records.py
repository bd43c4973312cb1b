"""The back-test's results as dictionaries, as `ferryfit audit --json` prints them.

Errors are fractions of the real ship's figure: 0.07 is 7%.
"""

from typing import Literal, TypedDict

Variant = Literal["published", "latest", "refitted", "fleet"]
"""A way of designing the ships. Each is a key of `BacktestRecord`."""


class ErrorSummary(TypedDict):
    """One variant's errors over a set of ships. An error is designed over real, less 1."""

    error: float
    """The median absolute error."""
    mean_error: float
    """The mean absolute error."""
    bias: float
    """The median signed error. It is positive if the designs are too large."""


class ErrorDifference(TypedDict):
    """The candidate's absolute error less a rival's, ship by ship."""

    mean: float
    """The mean difference. It is negative if the candidate is closer."""
    low: float
    """Its lower 95% confidence limit, with sister ships counted as one design."""
    high: float
    """Its upper 95% confidence limit."""


class BacktestRecord(TypedDict):
    """The errors in one measure over one set of ships. A variant that designs none is None."""

    ships: str
    """The set of ships: a family, "All" or "Reported fleet"."""
    measure: str
    """What is compared: length, beam, draught, power, deadweight, displacement or price."""
    count: int
    """The number of ships whose figure is known and that every working variant can design."""
    published: ErrorSummary | None
    """The errors of the published method."""
    latest: ErrorSummary | None
    """The errors of the latest release."""
    refitted: ErrorSummary | None
    """The cross-validated errors of the candidate."""
    fleet: ErrorSummary | None
    """The cross-validated errors of the candidate with fleet sizing."""
    best: Variant | None
    """The variant with the least median error."""
    worse: bool
    """Whether the candidate's median error exceeds the published method's, however slightly."""
    difference: ErrorDifference | None
    """The candidate against the published method. None with fewer than three designs."""
    bands_hold: float | None
    """The share of ships inside their error bands, which are meant to hold 90%."""


class CheckRecord(TypedDict):
    """The outcome of one physical check, over the whole grid of briefs."""

    name: str
    """The check's id in `fits/models/`."""
    holds: bool
    """Whether every brief of the grid keeps within the limits."""
    value: float | None
    """The check's number on its worst brief; None if that brief has no design."""
    title: str
    """What is checked, in words."""
    measure: str
    """What the number is: `exponent`, `after over before` or `parts over whole`."""
    least: float | None
    """The lowest value allowed, if there is one."""
    most: float | None
    """The highest value allowed, if there is one."""
    brief: str
    """The worst brief: the one nearest to failing, or that fails by most."""
    briefs: int
    """The number of briefs that were checked."""
    failures: int
    """The number of those that fail."""
