"""The whole audit as dictionaries, as `ferryfit audit --json` prints it."""

from typing import TypedDict

from ferryfit.calibrate.records import (
    BacktestRecord,
    CheckRecord,
    CrossValidationRecord,
    _BuildersRecord,
)
from ferryfit.fit.diagnostics._publications import RegressionRow
from ferryfit.release.records import DesignChange
from ferryfit.report._battery_records import BatteryFerry
from ferryfit.report.model_records import ModelAudit, TableUse
from ferryfit.trial_records import Trial


class RatioAudit(TypedDict):
    """A default ratio, such as the deck area for each passenger."""

    low: float
    """The low end of its usual range: for a refit, the fleet's 5% point."""
    typical: float
    """The value that a design uses: for a refit, the fleet's median."""
    high: float
    """The high end of its usual range: for a refit, the fleet's 95% point."""
    unit: str
    """The unit of those three."""
    status: str
    """`refit` or `carried`."""
    designs: int
    """The number of designs that give it."""
    source: str
    """Where the values come from."""
    published: list[float]
    """The published low, typical and high values."""
    finding: str
    """A remark on the ratio, or an empty text."""


class SinceLatest(TypedDict):
    """What the candidate changes since the latest release."""

    version: str
    """The version of that release."""
    designs: list[DesignChange]
    """The change in each reference design."""
    changes: list[str]
    """Sentences that name the ships, models, constants and ratios that changed."""
    objections: dict[str, str]
    """Why `release` would refuse, by the name that `--accept` takes."""


class Priority(TypedDict):
    """A number whose uncertainty moves the reference designs, and the data that would help."""

    id: str
    """The name of the model, ratio or constant."""
    kind: str
    """`model`, `ratio` or `constant`."""
    title: str
    """What it is, in words."""
    table: str | None
    """The table to add rows to, if there is one."""
    columns: list[str]
    """The columns that those rows need."""
    needs: str
    """The data that would help, in a sentence."""
    uncertainty: float
    """One standard error, as a fraction of the value."""
    source: str
    """Where the standard error comes from: `fit`, `rows` or `assumption`."""
    basis: str
    """The same in words."""
    sensitivity: float
    """The largest relative change that one standard error makes in a reference design."""
    figure: str
    """The key of the figure that changes most."""
    family: str
    """The family of the design that changes most."""
    effect: str
    """That change in words."""
    moves: dict[str, dict[str, float]]
    """Every relative change, by family and then by figure."""


class CorrectionRecord(TypedDict):
    """One entry of the ledger of corrections."""

    table: str
    """The table that it corrects."""
    key: str
    """The key of the row."""
    column: str
    """The column."""
    expected: str
    """The cell as it is printed."""
    value: str
    """The corrected cell."""
    kind: str
    """The kind of correction, such as `misprint`."""
    evidence: str
    """The reason for it."""


class Misprint(TypedDict):
    """A misprint in a publication."""

    source: str
    """The publication, by author and year."""
    place: str
    """Where in the publication it is."""
    printed: str
    """What is printed."""
    reading: str
    """What was meant."""
    evidence: str
    """The reason for that reading."""


class SourceRecord(TypedDict):
    """A source of data."""

    cite: str
    """Its short citation."""
    title: str
    """Its title."""
    remark: str
    """What to know about it, or an empty text."""


class Audit(TypedDict):
    """All that is known about a refit. The terminal, `--json` and the report show this object."""

    inputs_sha256: str
    """The fingerprint of the data and declarations that were fitted."""
    models: dict[str, ModelAudit]
    """Each model by name, the least trusted first."""
    ratios: dict[str, RatioAudit]
    """Each default ratio by name."""
    designs: list[DesignChange]
    """The reference designs, from the published method to the candidate."""
    since_latest: SinceLatest | None
    """The changes since the latest release; None before the first release."""
    measure_next: list[Priority]
    """The uncertain numbers, the most influential first."""
    attention: list[str]
    """What to look at before a release, the gravest first."""
    backtest: list[BacktestRecord]
    """The errors on real ships, for each measure and set of ships."""
    cross_validation: CrossValidationRecord
    """How those errors were measured, and the test forward in time."""
    trials: list[Trial]
    """Each ship that has a sea trial, with its measured power beside the prediction."""
    builders: _BuildersRecord | None
    """The builders that have a level, and whether it helps; None if there are none."""
    checks: list[CheckRecord]
    """The outcome of each physical check. Empty if none is declared."""
    coverage: dict[str, dict[str, int]]
    """By family: the number of `vessels`, and how many have each main field."""
    tables: dict[str, int]
    """The number of rows in each table."""
    unused: dict[str, TableUse]
    """For each table that has them, the rows that are stored and that no model uses."""
    warnings: list[str]
    """Up to 200 warnings about the data."""
    corrections: list[CorrectionRecord]
    """The corrections that were applied."""
    misprints: list[Misprint]
    """The known misprints in the publications."""
    sources: dict[str, SourceRecord]
    """Each source of data by name."""
    regressions: list[RegressionRow]
    """The published regressions in their publications' order, and then every other model."""
    battery_ferries: list[BatteryFerry]
    """The real battery ferries beside their designs. Empty if no battery plant is declared."""
    measure_next_other_plants: list[Priority]
    """As `measure_next`, of the numbers that only a battery ship with propellers and a composite
    hull reads."""
