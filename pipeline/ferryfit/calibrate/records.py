"""The back-test's results as dictionaries, as `ferryfit audit --json` prints them.

Errors are fractions of the real ship's figure: 0.07 is 7%.
"""

from typing import Literal, TypedDict

Variant = Literal["published", "latest", "refitted", "fleet", "regression"]
"""A way of designing the ships. Each is a key of `BacktestRecord`."""
Verdict = Literal["better", "worse", "unclear"]
"""The candidate against a rival, by the rule in `ferryfit.calibrate.verdict`."""


class ErrorSummary(TypedDict):
    """One variant's errors over a set of ships. An error is designed over real, less 1."""

    error: float
    """The median absolute error."""
    mean_error: float
    """The mean absolute error."""
    bias: float
    """The median signed error. It is positive if the designs are too large."""
    log_error: float
    """The mean absolute logarithm of designed over real. Verdicts rest on this."""
    count: int
    """The number of ships: those that both this variant and the candidate design."""


class ErrorDifference(TypedDict):
    """The candidate's absolute error in logarithms less a rival's, ship by ship."""

    mean: float
    """The mean difference. It is negative if the candidate is closer."""
    low: float
    """Its lower 95% confidence limit, with sister ships counted as one design."""
    high: float
    """Its upper 95% confidence limit."""


class Comparison(TypedDict):
    """The candidate against one rival, on the same ships."""

    count: int
    """The number of ships."""
    splits: int
    """The number of splits. Against a release, only those for which it kept designs count."""
    error: float
    """The candidate's median absolute error on these ships and splits."""
    rival_error: float
    """The rival's."""
    difference: ErrorDifference
    """The difference in mean error."""
    verdict: Verdict
    """Whether the candidate is clearly better, clearly worse, or neither."""
    reasons: list[str]
    """A clause for each reason why it is worse."""


class BacktestRecord(TypedDict):
    """The errors in one measure over one set of ships. A variant that designs none is None."""

    ships: str
    """The set of ships: a family, "All" or "Reported fleet"."""
    measure: str
    """What is compared: one of `backtest.MEASURES`, such as length, lightship or price."""
    count: int
    """The number of ships whose figure is known and that the candidate can design."""
    published: ErrorSummary | None
    """The errors of the published method."""
    latest: ErrorSummary | None
    """The errors of the latest release."""
    refitted: ErrorSummary | None
    """The cross-validated errors of the candidate."""
    fleet: ErrorSummary | None
    """The cross-validated errors of the candidate with fleet sizing, in the first split."""
    regression: ErrorSummary | None
    """The cross-validated errors of a plain regression on load and speed."""
    best: Variant | None
    """Of the first four variants, that with the least median error. It is no verdict."""
    rival: Variant
    """What the verdict is against: `latest`, or `published` before the first release."""
    verdict: Verdict
    """The candidate against that rival. `release` refuses if it is `worse` over all ships."""
    worse: bool
    """Whether the verdict is `worse`."""
    against: dict[Variant, Comparison]
    """The comparison with each of `latest`, `published` and `regression` that has three designs."""
    difference: ErrorDifference | None
    """The candidate against the published method. None with fewer than three designs."""
    bands_hold: float | None
    """The share of ships inside their error bands, which are meant to hold 90%."""


class CrossValidationRecord(TypedDict):
    """How the candidate was tested, and the outcome of the test forward in time."""

    splits: int
    """How many times the designs were dealt into folds."""
    folds: int
    """The number of folds in each split."""
    forward_year: int | None
    """The last year of the ships that the forward test was fitted to; None without that test."""
    forward: list[BacktestRecord]
    """The errors in each measure on the ships built later. Their rival is the published method."""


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


class _BuilderRecord(TypedDict):
    """One builder's level, and its test with each of the builder's designs left out in turn."""

    builder: str
    designs: int
    families: list[str]
    levels: dict[str, float]
    """By step, what the fleet's calibration factor is multiplied by."""
    against_fleet: dict[str, Comparison]
    """By measure, the designs at this level against those at the fleet's."""


class _BuildersRecord(TypedDict):
    """The builders that have a level, one by one and together."""

    each: list[_BuilderRecord]
    against_fleet: dict[str, Comparison]
    bands_hold: dict[str, float]
    """By measure, the share of ships inside the band from their builder's other designs."""
