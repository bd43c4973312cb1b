"""The back-test over all ships as one small table, for the terminal and for a release's notes."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

Record = Mapping[str, Any]


class Scorecard(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def scorecard(backtest: Iterable[Record], latest: str | None, own: str = "candidate") -> Scorecard:
    """`latest` and `own` name the last release, if there is one, and the refit."""
    variants = {"published": "published", "latest": latest, "refitted": own}
    names = {variant: name for variant, name in variants.items() if name}
    rows = [
        [
            record["measure"],
            f"{record['count']:,}",
            *(f"{record[v]['error']:.1%}" if record[v] else "-" for v in names),
            "-" if record["bands_hold"] is None else f"{record['bands_hold']:.0%}",
            _interval(record["difference"]),
            verdict(record),
        ]
        for record in backtest
        if record["ships"] == "All" and record["count"]
    ]
    header = ["measure", "ships", *names.values(), "in band", "mean vs published, points", ""]
    return Scorecard(header, rows)


def verdict(record: Record) -> str:
    """`better` or `worse` than the published method, where the 95% limits agree; else `unclear`."""
    difference = record["difference"]
    if difference is None:
        return ""
    if difference["high"] < 0:
        return "better"
    return "worse" if difference["low"] > 0 else "unclear"


def _interval(difference: Mapping[str, float] | None) -> str:
    if difference is None:
        return "-"
    mean, low, high = (100 * difference[key] for key in ("mean", "low", "high"))
    return f"{mean:+5.1f} ({low:+.1f} to {high:+.1f})"
