"""The audit of one model as dictionaries, as `ferryfit audit MODEL --json` prints it.

Errors are fractions of the observed value. R² is centred and in the response's own units, unless
its key says otherwise. A figure that cannot be computed is None.
"""

from typing import NotRequired, TypedDict


class Comparison(TypedDict):
    """A fit against a rival, on the same held-out designs."""

    designs: int
    """The number of designs compared."""
    error: float
    """The fit's mean error, with each design counted once."""
    rival_error: float
    """The rival's mean error."""
    gain: float
    """The rival's error less the fit's."""
    gain_interval: list[float]
    """The 95% confidence limits of the gain."""


class ScaleFactor(TypedDict):
    """The factor by which a published equation was rescaled."""

    value: float
    """The factor."""
    low: float
    """Its lower 95% confidence limit."""
    high: float
    """Its upper 95% confidence limit."""


class RowInfluence(TypedDict):
    """How one row bears on a fit."""

    code: str
    """The row's label, such as a ship's code."""
    observed: float | None
    """The observed response."""
    fitted: float | None
    """The fit's value for the row."""
    held_out: float | None
    """The prediction of a fit made without the row's design."""
    leverage: float | None
    """The row's diagonal element of the hat matrix."""
    cooks_distance: float | None
    """Cook's distance."""
    robust_weight: NotRequired[float | None]
    """In a robust fit, the share of its weight that the row kept."""


class EquationRecord(TypedDict):
    """An equation in words and in numbers. The values are None if there is no equation."""

    equation: str | None
    """The right-hand side as text. For a grouped model, the number and kind of its equations."""
    terms: NotRequired[list[str] | None]
    """Each term as text. A grouped model has these under each group."""
    coefficients: list[float] | None
    """One coefficient for each term."""


class OtherR2(TypedDict, total=False):
    """The other kinds of R² that publications print. Each is present only where it applies."""

    r2_log: float | None
    """R² of the logarithms, for a fit in log space."""
    r2_uncentred: float | None
    """R² about zero, for an equation without a constant."""
    r2_weighted: float | None
    """R² with the rows' weights."""


class FitAudit(EquationRecord, OtherR2):
    """An equation and its quality. The optional keys are present if it is one fitted regression."""

    estimator: str | None
    """The estimator that fitted it; None for a published equation."""
    rows: int
    """The number of rows."""
    r2: float | None
    """R² on those rows."""
    q2: float | None
    """R² of the cross-validated predictions."""
    mean_error: float | None
    """The mean absolute error, which for a fit is cross-validated."""
    median_error: float | None
    """The median absolute error, which for a fit is cross-validated."""
    rivals: NotRequired[dict[str, Comparison | None]]
    """The comparison with each other estimator that was tried."""
    factor: NotRequired[ScaleFactor | None]
    """The factor, if the fit rescales the published equation."""
    std_errors: NotRequired[list[float]]
    """The standard error of each coefficient, with the rows of one design counted once."""
    intervals: NotRequired[list[list[float]]]
    """The 95% confidence limits of each coefficient."""
    influence: NotRequired[list[RowInfluence]]
    """Up to 200 rows, the most influential first."""


class PublishedAudit(EquationRecord):
    """The published equation. A model that has one also has the optional keys; a group does not."""

    r2: float | None
    """The R² that the publication states."""
    citation: NotRequired[str]
    """Where it is printed."""
    assumed: NotRequired[bool]
    """Whether it is only an assumption, and comes from no publication."""
    r2_on_current_rows: NotRequired[float | None]
    """Its R² on today's rows."""
    mean_error: NotRequired[float | None]
    """Its mean absolute error on today's rows."""
    median_error: NotRequired[float | None]
    """Its median absolute error on today's rows."""
    against_refit: NotRequired[Comparison | None]
    """The refit against it, on the designs that it was not fitted to."""


class ReproductionAudit(EquationRecord, OtherR2):
    """The published equation, fitted again to the publication's own rows."""

    rows: int
    """The number of those rows."""
    r2: float | None
    """R² on those rows."""
    gap: float | None
    """The largest relative difference from the printed equation."""
    verdict: str
    """How well the printed equation is reproduced, in a word."""
    excluded: NotRequired[dict[str, str]]
    """Of a whole model: the reason for each row that the reproduction leaves out."""


class EquationAudit(FitAudit):
    """The released equation, with the published one and its reproduction."""

    attempt: NotRequired[FitAudit | None]
    """Where no refit is released: the fit that failed its gates, if there was one."""
    published: PublishedAudit
    """The published equation."""
    reproduction: ReproductionAudit
    """Its reproduction."""
    groups: NotRequired[dict[str, "GroupAudit"]]
    """Only in a grouped model: each group, by its name."""


class GroupAudit(EquationAudit):
    """One equation of a grouped model, such as that for one Froude number."""

    at: dict[str, float]
    """The value of each grouping variable."""
    status: str
    """`refit`, `carried` or `withheld`."""
    reason: str
    """Why it has that status."""
    findings: list[str]
    """Always empty, because findings are listed for the whole model."""


class SeriesPrediction(TypedDict):
    """How well one tank series predicts the total resistance of a 60 m ship by another's hulls."""

    hulls: int
    """The number of hulls that were predicted, from Fn 0.4 and at the speeds that both have."""
    mean_error: float
    """The mean absolute error, as a fraction."""
    bias: float
    """The mean signed error, which is positive if the prediction is too high."""
    covered_hulls: int
    """How many of the hulls lie within the range of the series that predicts them."""
    covered_mean_error: float | None
    """The mean absolute error on those."""


class SeriesAudit(TypedDict):
    """What the audit says of a tank series, beyond what it says of any model."""

    name: str
    """The name that `resistance --series` takes."""
    model_length_m: float
    """The length of model to which every CR has been scaled, in metres."""
    covers: dict[str, list[float]]
    """The least and greatest slenderness and B/T for which the series holds."""
    families: list[str]
    """The families that are declared to be designed by it, if it is not the default."""
    predicts: dict[str, SeriesPrediction]
    """By the id of the model whose hulls are predicted. Its own hulls are each held out."""


class UnusedRows(TypedDict):
    """Rows that are stored and not used, for one reason."""

    reason: str
    """Why they are not used."""
    count: int
    """How many they are."""
    rows: list[str]
    """The keys of the first twelve."""


class TableUse(TypedDict):
    """The rows of one table that nothing in the release rests on."""

    rows: int
    """The number of rows in the table."""
    unused_rows: int
    """The number that no model uses."""
    reasons: list[UnusedRows]
    """Those rows by their reason, the commonest first."""


class ModelAudit(EquationAudit):
    """All that the audit says of one model."""

    title: str
    """What the model gives, in words."""
    topic: str
    """The part of the report that it belongs to, such as `masses`."""
    status: str
    """`refit`, `carried` (the published equation is released) or `withheld`."""
    estimators: list[str]
    """The estimators that its declaration allows."""
    reason: str
    """Why it has its status."""
    obstacle: str | None
    """What kind of thing prevents a refit, such as `rows`; None if nothing does."""
    trust: str
    """`poor`, `unchecked`, `caution` or `sound`."""
    evidence: str
    """The kind of evidence behind the released equation."""
    citation: str
    """The source of the released equation."""
    response: str
    """The name of the predicted variable."""
    form: str
    """`power` or `polynomial`."""
    designs: int
    """The number of independent designs among the rows."""
    designs_needed: int
    """The least number that a refit needs."""
    range: dict[str, list[float]]
    """The lowest and highest valid value of each input."""
    findings: list[str]
    """Faults, then cautions, then notes, as sentences."""
    excluded: dict[str, str]
    """The reason for each row that is left out of the fit, for up to 200 rows."""
    incomplete_rows: int
    """The number of rows that lack a value which the model needs."""
    unused_rows: int
    """The number of its stored rows that the released equation was not fitted to."""
    unused_reasons: list[UnusedRows]
    """Those rows by their reason, the commonest first, for up to 200 reasons."""
    against_mean: Comparison | None
    """The refit against the average of the other designs, by errors in logarithms."""
    series: NotRequired[SeriesAudit]
    """Only in the model of a tank series."""
    sensitivity: NotRequired[float | None]
    """In a whole audit: as in `Priority`, or None if no ferry design reads the model."""
