"""What to look at before a release, out of all the findings."""

from collections.abc import Iterable, Iterator, Mapping

from ferryfit.calibrate import Calibrated
from ferryfit.release.scorecard import Record, verdict
from ferryfit.release.versions import objections
from ferryfit.report.summaries.measure_next import is_setting
from ferryfit.text import counted, listed, suggestion


def attention(
    run: Calibrated, sensitivities: Mapping[str, float], backtest: Iterable[Record]
) -> Iterator[str]:
    """Sentences, the gravest first. `sensitivities` has the models that ferry designs read."""
    refused = objections(run.latest, run)
    for objection in refused.values():
        yield f"`release` will refuse: {objection}"
    if worse := [r["measure"] for r in backtest if r["ships"] == "All" and verdict(r) == "worse"]:
        yield f"The published method is clearly closer to real ships in {listed(worse)}."
    if warnings := sum(finding.level == "warning" for finding in run.data.findings):
        yield f"The data have {counted(warnings, 'warning')}, which `ferryfit validate` lists."
    known = [*run.results, *run.declared.constants]
    for name in run.declared.assumptions:
        if name not in known:
            yield f"assumptions.{name} names no model or constant. {suggestion(name, known)}"
        elif name in run.declared.constants and is_setting(name):
            yield f"assumptions.{name} is of a switch or a bound, which is not ranked. Delete it."
    for name, result in run.results.items():
        if result.status == "withheld" and name not in refused:
            yield f"{name} is withheld. {result.reason}"
    for name in sorted(run.results, key=lambda name: -sensitivities.get(name, -1)):
        faults = [remark.text for remark in run.results[name].remarks if remark.weight == "fault"]
        if faults and name not in refused:
            yield f"{name}: {faults[0]}"
