"""What to look at before a release, out of all the findings."""

from collections.abc import Iterable, Iterator, Mapping

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.records import BacktestRecord
from ferryfit.fit.diagnostics.findings import is_an_average
from ferryfit.fit.result import Result
from ferryfit.release.scorecard import summarise_backtest
from ferryfit.release.versions import objections
from ferryfit.report.summaries.measure_next import is_setting
from ferryfit.report.summaries.model_change import NOTICEABLE, median_change
from ferryfit.text import counted, suggestion

_FAR, _WEAK_R2 = 0.2, 0.5


def attention(
    run: Calibrated, sensitivities: Mapping[str, float], backtest: Iterable[BacktestRecord]
) -> Iterator[str]:
    """List what to look at before a release.

    Parameters
    ----------
    run
        The calibrated refit.
    sensitivities
        For each model that ferry designs read, how far its uncertainty moves them.
    backtest
        The back-test's records.

    Returns
    -------
    Sentences, the gravest first.
    """
    refused = objections(run.latest, run)
    for objection in refused.values():
        yield f"`release` will refuse: {objection}"
    if warning := summarise_backtest(run, backtest).warning:
        yield warning
    yield from _bold_refits(run)
    if warnings := sum(finding.level == "warning" for finding in run.data.findings):
        yield f"The data have {counted(warnings, 'warning')}, which `ferryfit validate` lists."
    yield from _unusable_assumptions(run)
    yield from _model_faults(run, sensitivities, refused)


def _bold_refits(run: Calibrated) -> list[str]:
    """The equations that have moved far, or are changed and weak, with the largest move first.

    The calibration factors are left to the back-test.
    """
    found = []
    for name, result in run.results.items():
        if result.status != "refit" or result.spec.calibrates:
            continue
        old, since = result.published, "the published ones"
        if run.latest and name in run.latest:
            old, since = run.latest[name], f"those of release {run.latest.version}"
        change, weakness = median_change(old, result) or 0, _weakness(result)
        is_changed = old is None or old.status != "refit" or abs(change) >= NOTICEABLE
        if abs(change) >= _FAR or (is_changed and weakness):
            side = "above" if change > 0 else "below"
            moved = f", and its values are {abs(change):.0%} {side} {since}" if change else ""
            text = (
                f"{result.spec.title} ({name}) is refitted on "
                f"{counted(result.rows.design_count, 'design')}{moved}. {weakness}"
                f"Check its rows with `ferryfit audit {name}`."
            )
            found.append((-abs(change), text))
    return [text for _, text in sorted(found)]


def _weakness(result: Result) -> str:
    """A sentence, with a space after it, on why a released refit is weak; empty if it is not."""
    if result.waived_gates:
        return f"It beats the published equation on new designs, but {result.waived_gates[0]}. "
    r2 = result.pooled("held_out").r2
    # The rows of a grouped model or of a default scatter widely by their nature.
    if r2 is not None and r2 < _WEAK_R2 and not (result.spec.axes or is_an_average(result)):
        return f"Its cross-validated R² is only {r2:z.2f}. "
    return ""


def _unusable_assumptions(run: Calibrated) -> Iterator[str]:
    known = [*run.results, *run.declared.constants]
    for name in run.declared.assumptions:
        if name not in known:
            yield f"assumptions.{name} names no model or constant. {suggestion(name, known)}"
        elif name in run.declared.constants and is_setting(name):
            yield f"assumptions.{name} is of a switch or a bound, which is not ranked. Delete it."


def _model_faults(
    run: Calibrated, sensitivities: Mapping[str, float], refused: Mapping[str, str]
) -> Iterator[str]:
    """The withheld models, then each model's first fault. The `refused` are already reported."""
    for name, result in run.results.items():
        if result.status == "withheld" and name not in refused:
            yield f"{result.spec.title} ({name}) is withheld. {result.reason}"
    for name in sorted(run.results, key=lambda name: -sensitivities.get(name, -1)):
        faults = [remark.text for remark in run.results[name].remarks if remark.weight == "fault"]
        if faults and name not in refused:
            yield f"{run.results[name].spec.title} ({name}): {faults[0]}"
