"""What to look at before a release, out of all the findings."""

from collections.abc import Iterable, Iterator, Mapping

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.records import BacktestRecord
from ferryfit.release.scorecard import summarise_backtest
from ferryfit.release.versions import objections
from ferryfit.report.summaries.measure_next import is_setting
from ferryfit.text import counted, suggestion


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
    if warnings := sum(finding.level == "warning" for finding in run.data.findings):
        yield f"The data have {counted(warnings, 'warning')}, which `ferryfit validate` lists."
    yield from _unusable_assumptions(run)
    yield from _model_faults(run, sensitivities, refused)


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
