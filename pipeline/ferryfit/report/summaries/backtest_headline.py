"""The back-test's headline: the candidate beside the last release and the published method."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ferryfit.calibrate import Calibrated
from ferryfit.engine.brief import FAMILIES
from ferryfit.text import listed

Row = Mapping[str, Any]
"""One of `Backtest.records`."""

# Medians this close count as level.
_LEVEL = 0.002
# Fewer ships than this say little of a family.
_FEWEST_SHIPS = 10


class BacktestHeadline(NamedTuple):
    titles: dict[str, str]
    """By variant, the candidate first."""
    rows: list[Row]
    """One for each measure, over all ships."""
    headline: str
    leading: str | None
    """The measure whose error has moved most."""
    fairness: str
    """Which variant had seen the ships that it is judged on."""
    setback: str
    """The family and measure in which the candidate is furthest behind; empty if in none."""

    def closest(self, row: Row) -> list[str]:
        """The variants with the least median error, as far as it is printed."""
        errors = {
            variant: round(row[variant]["error"], 3) for variant in self.titles if row[variant]
        }
        return [variant for variant, error in errors.items() if error == min(errors.values())]


def backtest_headline(run: Calibrated, backtest: Sequence[Row]) -> BacktestHeadline:
    titles = {"refitted": "Candidate", "latest": "", "published": "Published"}
    if run.latest is None:
        del titles["latest"]
        rival, rival_name = "published", "the published method"
    else:
        titles["latest"] = f"Release {run.latest.version}"
        rival, rival_name = "latest", run.latest.version
    rows = [row for row in backtest if row["ships"] == "All" and row["count"]]
    gains = {
        row["measure"]: row[rival]["error"] - row["refitted"]["error"]
        for row in rows
        if row[rival] and row["refitted"]
    }
    leading = max(gains, key=lambda measure: abs(gains[measure]), default=None)
    if rows and not leading:
        leading = rows[0]["measure"]
    headline, setback = _headline(gains, rival_name), _setback(backtest, rival, rival_name)
    return BacktestHeadline(titles, rows, headline, leading, _fairness(run), setback)


def _headline(gains: Mapping[str, float], rival: str) -> str:
    if not gains:
        return f"No real ship allows a comparison with {rival}."
    groups = {
        "closer to real ships in": [name for name, gain in gains.items() if gain > _LEVEL],
        "level in": [name for name, gain in gains.items() if abs(gain) <= _LEVEL],
        "further off in": [name for name, gain in gains.items() if gain < -_LEVEL],
    }
    if len(groups["level in"]) == len(gains):
        return f"The candidate is as close to real ships as {rival}."
    parts = [f"{words} {listed(measures)}" for words, measures in groups.items() if measures]
    return f"Against {rival}, the candidate is {'; '.join(parts)}."


def _setback(backtest: Sequence[Row], rival: str, rival_name: str) -> str:
    """The totals can hide it."""

    def loss(row: Row) -> float:
        return row["refitted"]["error"] - row[rival]["error"]

    rows = [row for row in backtest if row["ships"] in FAMILIES and row["count"] >= _FEWEST_SHIPS]
    worst = max((row for row in rows if row["refitted"] and row[rival]), key=loss, default=None)
    if worst is None or loss(worst) <= _LEVEL:
        return ""
    return (
        f"The worst loss to {rival_name} in one family is {worst['ships']} {worst['measure']}: "
        f"{worst['refitted']['error']:.1%} against {worst[rival]['error']:.1%}."
    )


def _fairness(run: Calibrated) -> str:
    if not (run.latest and run.history):
        return "The candidate never saw the ship that it designs."
    seen = int((~run.history.blind).sum())
    if not seen:
        return f"Neither the candidate nor {run.latest.version} saw the ship that it designs."
    return (
        f"The candidate never saw the ship that it designs; {run.latest.version} had seen "
        f"{seen:,} of the {len(run.ships):,}, which flatters its figures."
    )
