"""What a set of changes calls for: a version number, and perhaps an acceptance."""

from typing import Any

from ferryfit.calibrate import Calibrated
from ferryfit.coefficients import Release
from ferryfit.fit.refit import Refit
from ferryfit.release.backtest_gate import BACKTEST, setbacks
from ferryfit.release.diff import UNCHANGED
from ferryfit.release.physics_gate import CHECKS, objection
from ferryfit.text import listed
from ferryfit.workspace import version_numbers

FIRST_VERSION = "1.0.0"
_SECTIONS = ("models", "constants", "ratios")


def proposal(last: str, changes: dict[str, Any]) -> tuple[str, str]:
    """The version that follows `last` for the changes that `compare` found, and the reason."""
    major, minor, patch = version_numbers(last)
    changed = [entry for section in _SECTIONS for entry in changes[section]["changed"]]
    gone = [name for section in _SECTIONS for name in changes[section]["removed"]]
    gone += [entry["id"] for entry in changed if entry["meaning_changed"]]
    if gone:
        return f"{major + 1}.0.0", f"removed or changed in meaning: {listed(gone)}"
    moved = [name for section in _SECTIONS for name in changes[section]["added"]]
    moved += [
        e["id"]
        for e in changed
        if "largest_change" not in e or e["largest_change"]["relative"] > UNCHANGED
    ]
    if moved:
        why = f"these models, constants and ratios are new or have moved: {listed(moved, 3)}"
        return f"{major}.{minor + 1}.0", why
    return f"{major}.{minor}.{patch + 1}", "no prediction moves"


def regressions(last: Release | None, run: Refit) -> dict[str, str]:
    """The models that the last release refitted and that now fail their gates, with why."""
    return {
        name: result.reason
        for name, result in run.results.items()
        if last and name in last and last[name].status == "refit" and result.status != "refit"
    }


def objections(last: Release | None, run: Calibrated) -> dict[str, str]:
    """All that a release must mend or accept, as sentences, by the name that accepts each."""
    found = {
        name: f"{name} was refitted in the last release, and now fails its gates. {reason}"
        for name, reason in regressions(last, run).items()
    }
    if unphysical := objection(run.checks):
        found[CHECKS] = unphysical
    if last and (worse := setbacks(run)):
        found[BACKTEST] = (
            f"Real ships are designed worse than by {last.version}: {'; '.join(worse)}."
        )
    return found
