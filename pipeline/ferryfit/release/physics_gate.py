"""The physical checks as a release gate, and their outcome in words."""

from collections.abc import Iterable

from ferryfit.calibrate.records import CheckRecord

CHECKS = "checks"
"""The name under which failed physical checks are accepted."""


def objection(checks: Iterable[CheckRecord]) -> str | None:
    """Why the checks stand against a release, in whole sentences; None if they all hold."""
    failures = [_failure(check) for check in checks if not check["holds"]]
    return " ".join(["The designs fail a physical check.", *failures]) if failures else None


def allowed(check: CheckRecord) -> str:
    """A check's limits in words, such as "1 to 3.5" or "at least 0.95"."""
    least, most = check["least"], check["most"]
    if least is None or most is None:
        return f"at most {most:g}" if least is None else f"at least {least:g}"
    return f"{least:g} to {most:g}"


def worst_value(check: CheckRecord) -> str:
    """A check's value on its worst brief, as text."""
    return "no design" if check["value"] is None else f"{check['value']:.3f}"


def _failure(check: CheckRecord) -> str:
    return (
        f'"{check["title"]}" ({check["name"]}) fails on {check["failures"]} of {check["briefs"]} '
        f"briefs: {check['brief']} gives {worst_value(check)}, where the limit is {allowed(check)}."
    )
