"""The back-test as the terminal, the report and the release notes present it.

What counts as better or worse is decided in `ferryfit.calibrate.verdict`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ferryfit.calibrate.records import BacktestRecord, Comparison, ErrorDifference, Variant
from ferryfit.text import counted, listed

if TYPE_CHECKING:
    from ferryfit.calibrate import Calibrated

# Fewer ships than this say little of a family.
_FEWEST_SHIPS = 5
_MIXED_FAMILIES = ("All", "Reported fleet")
_PHRASES = {
    "worse": "worse in",
    "better": "better in",
    "unclear": "not clearly different in",
    "same": "the same in",
}
# A release rounds the designs that it keeps for this comparison.
_NO_DIFFERENCE = 1e-5


class Scorecard(NamedTuple):
    """The back-test over all ships as cells of text, with a row for each measure."""

    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class BacktestSummary:
    """The back-test as a table and as sentences.

    The candidate's rival is the latest release, or the published method if there is no release.
    """

    records: Sequence[BacktestRecord]
    latest: str | None
    """The version of the latest release."""
    seen_by_latest: int = 0
    """How many of the ships that release had been calibrated on."""
    ship_count: int = 0
    """How many ships were tested in all."""

    @property
    def rows(self) -> list[BacktestRecord]:
        """The record over all ships, for each measure that has any."""
        return [record for record in self.records if record["ships"] == "All" and record["count"]]

    @property
    def titles(self) -> dict[Variant, str]:
        """A title for each variant that is compared, the candidate first."""
        if self.latest is None:
            return {"refitted": "Candidate", "published": "Published"}
        release = f"Release {self.latest}"
        return {"refitted": "Candidate", "latest": release, "published": "Published"}

    def table(self, own: str = "candidate") -> Scorecard:
        """The scorecard as text, with the oldest variant first. `own` names the candidate."""
        variants = list(reversed(self.titles))
        names = {"published": "published", "latest": str(self.latest), "refitted": own}
        header = ["measure", "ships", *(names[variant] for variant in variants)]
        header += ["in 90% band", f"change from {self.latest or 'published'}", "verdict"]
        return Scorecard(header, [_cells(record, variants) for record in self.rows])

    def closest(self, row: BacktestRecord) -> list[Variant]:
        """The variants with the least median error in a record, as far as it is printed."""
        errors = {v: round(summary["error"], 3) for v in self.titles if (summary := row[v])}
        return [variant for variant, error in errors.items() if error == min(errors.values())]

    @property
    def headline(self) -> str:
        """A sentence on the measures in which the candidate beats its rival, and loses to it."""
        verdicts = {record["measure"]: _shown(record) for record in _compared(self.rows)}
        if not verdicts:
            return f"No real ship allows a comparison with {self._rival_name}."
        if set(verdicts.values()) == {"same"}:
            return f"On real ships, the candidate's errors are those of {self._rival_name}."
        if set(verdicts.values()) <= {"unclear", "same"}:
            return f"On real ships, the candidate is not clearly different from {self._rival_name}."
        parts = []
        for outcome, phrase in _PHRASES.items():
            if measures := [measure for measure in verdicts if verdicts[measure] == outcome]:
                parts.append(f"{phrase} {listed(measures)}")
        return f"Against {self._rival_name}, the candidate is {'; '.join(parts)}."

    @property
    def leading(self) -> str | None:
        """The measure whose error has moved most; None if no ship was tested."""
        if compared := _compared(self.rows):
            return max(compared, key=lambda r: (r["worse"], abs(_change(r))))["measure"]
        return self.rows[0]["measure"] if self.rows else None

    @property
    def setback(self) -> str:
        """A sentence on the worst loss in one family, which totals can hide. Empty if none."""
        by_family = [
            record
            for record in self.records
            if record["ships"] not in _MIXED_FAMILIES and record["count"] >= _FEWEST_SHIPS
        ]
        worst = max((r for r in by_family if r["worse"]), key=_change, default=None)
        if worst is None:
            return ""
        [reason, *_] = worst["against"][worst["rival"]]["reasons"]
        return f"For {worst['ships']} ships alone, it is worse: {reason}."

    @property
    def warning(self) -> str:
        """A sentence on the measures in which the published method wins. Empty if none."""
        worse = [record["measure"] for record in self.rows if verdict(record) == "worse"]
        if not worse:
            return ""
        return f"The published method is clearly closer to real ships in {listed(worse)}."

    @property
    def fairness(self) -> str:
        """A sentence on whether each side had seen the ships that it is judged on."""
        if self.latest is None:
            return "The candidate never saw the ship that it designs."
        if not self.seen_by_latest:
            return f"Neither the candidate nor {self.latest} saw the ship that it designs."
        return (
            f"The candidate never saw the ship that it designs; {self.latest} had seen "
            f"{self.seen_by_latest:,} of the {self.ship_count:,}, which flatters its figures."
        )

    @property
    def like_for_like(self) -> str:
        """A sentence, if the latest release kept fewer splits than the candidate. Else empty."""
        for record in self.rows:
            latest, published = (record["against"].get(v) for v in ("latest", "published"))
            if latest and published and latest["splits"] < published["splits"]:
                return (
                    f"The candidate was tested {published['splits']} times over; the verdict uses "
                    f"only the {counted(latest['splits'], 'test')} that {self.latest} also had."
                )
        return ""

    @property
    def _rival_name(self) -> str:
        return f"release {self.latest}" if self.latest else "the published method"


def verdict(record: BacktestRecord) -> str:
    """The verdict against the published method. Empty if there are too few ships for one."""
    comparison = record["against"].get("published")
    return comparison["verdict"] if comparison else ""


def judged(record: BacktestRecord) -> Comparison | None:
    """The comparison behind a record's verdict; None if it has too few ships for one."""
    return record["against"].get(record["rival"])


def _is_same(comparison: Comparison | None) -> bool:
    """Whether both sides have the same errors, which the records call `unclear`."""
    if comparison is None or comparison["verdict"] != "unclear":
        return False
    difference = comparison["difference"]
    return max(-difference["low"], difference["high"]) < _NO_DIFFERENCE


def _shown(record: BacktestRecord) -> str:
    """A record's verdict as people are told it."""
    return "same" if _is_same(judged(record)) else record["verdict"]


def _compared(records: Iterable[BacktestRecord]) -> list[BacktestRecord]:
    return [record for record in records if judged(record)]


def _change(record: BacktestRecord) -> float:
    return record["against"][record["rival"]]["difference"]["mean"]


def summarise_backtest(run: "Calibrated", backtest: Iterable[BacktestRecord]) -> BacktestSummary:
    """Summarise the back-test records of a calibrated refit."""
    latest = run.latest.version if run.latest else None
    seen = int((~run.history.blind).sum()) if run.history else 0
    return BacktestSummary(list(backtest), latest, seen, len(run.ships))


def _cells(record: BacktestRecord, variants: Sequence[Variant]) -> list[str]:
    summaries, comparison = [record[variant] for variant in variants], judged(record)
    return [
        record["measure"],
        f"{record['count']:,}",
        *(f"{summary['error']:.1%}" if summary else "-" for summary in summaries),
        "-" if record["bands_hold"] is None else f"{record['bands_hold']:.0%}",
        _interval(comparison["difference"] if comparison and not _is_same(comparison) else None),
        _shown(record),
    ]


def _interval(difference: ErrorDifference | None) -> str:
    if difference is None:
        return "-"
    mean, low, high = 100 * difference["mean"], 100 * difference["low"], 100 * difference["high"]
    return f"{mean:+z5.1f} ({low:+z.1f} to {high:+z.1f})"
