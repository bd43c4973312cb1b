"""What a set of changes calls for: a version number, and perhaps an acceptance."""

from typing import Any

import numpy as np

from ferryfit.calibrate import Calibrated
from ferryfit.coefficients import Release
from ferryfit.fit.diagnostics.gates import too_few_designs
from ferryfit.fit.refit import Refit
from ferryfit.fit.regression import score
from ferryfit.fit.result import Result
from ferryfit.release._builders import unlikely_levels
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
    moved.sort(key=lambda name: name.startswith("builder_"))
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
        if not _gives_way_harmlessly(run.results[name])
    }
    if unphysical := objection(run.checks):
        found[CHECKS] = unphysical
    if last is None:
        return found
    sentences = []
    if worse := setbacks(run):
        sentences.append(
            f"Real ships are designed worse than by {last.version}: {'; '.join(worse)}."
        )
    priors = {name: spec.builder_prior or 0 for name, spec in run.declared.models.items()}
    if unlikely := list(unlikely_levels(last, run.candidate(), priors)):
        sentences.append(f"A column or its unit may be wrong, since {'; '.join(unlikely)}.")
    if sentences:
        found[BACKTEST] = " ".join(sentences)
    return found


def _gives_way_harmlessly(result: Result) -> bool:
    """Whether a fit that still predicts its rows well gave way to the published equation.

    Correct ships can cause that: they may agree with it, tip a weak term's sign, or be too alike in
    size for a good R². A mistake in the data spoils the predictions too.
    """
    spec, fit = result.spec, result.fits.get(())
    if not (fit and result.released) or result.obstacle in ("circular", "join"):
        return False
    if too_few_designs(spec, fit.rows, fit.estimator):
        return False
    observed, q2 = fit.rows.response, score(fit.rows.response, fit.held_out).r2
    is_close = np.abs(fit.held_out - observed) <= spec.gates.max_error * np.abs(observed)
    return bool(is_close.all()) or (q2 is not None and q2 >= spec.gates.min_q2)
