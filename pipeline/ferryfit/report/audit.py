"""The whole audit as data. The terminal, `--json` and the report all show this one object."""

from dataclasses import asdict
from typing import cast

import pandas as pd

from ferryfit.calibrate import calibrate
from ferryfit.clean.derived.families import HULL_FORMS
from ferryfit.fit.diagnostics._regression_rows import regression_rows
from ferryfit.fit.diagnostics.findings import TRUST_LEVELS
from ferryfit.fit.refit import Refit
from ferryfit.release.backtest_gate import backtest
from ferryfit.release.design_changes import design_changes
from ferryfit.report.audit_records import (
    Audit,
    CorrectionRecord,
    Misprint,
    RatioAudit,
    SourceRecord,
)
from ferryfit.report.model_audit import MOST_LISTED, model_audit, regression_audit
from ferryfit.report.model_records import ModelAudit
from ferryfit.report.summaries._battery_check import battery_check
from ferryfit.report.summaries.attention import attention
from ferryfit.report.summaries.measure_next import _for_other_plants, priorities
from ferryfit.report.summaries.row_use import row_use
from ferryfit.report.summaries.since_latest import since_latest
from ferryfit.report.trials import trial_records

__all__ = ["COVERAGE", "MOST_LISTED", "audit", "model_audit", "regression_audit"]

COVERAGE = (
    "loa_m", "lwl_m", "beam_m", "draught_m", "passengers", "cars", "service_speed_kn",
    "installed_power_kw", "passenger_area_m2", "vehicle_area_m2", "price_1999_musd",
)  # fmt: skip


def audit(run: Refit) -> Audit:
    """Gather all that is known about a refit, as `ferryfit audit --json` prints it.

    Parameters
    ----------
    run
        A refit. It is calibrated first if it is not already.

    Returns
    -------
    A dictionary that can be written as JSON. `Audit` describes each key.
    """
    run = calibrate(run)
    candidate, data = run.candidate(), run.data
    ranked, sensitivities = priorities(run, candidate)
    other_plants = _for_other_plants(run, candidate, ranked)
    influences = other_plants.sensitivities | sensitivities
    tested = backtest(run)
    use = row_use(run)
    models = {name: model_audit(result, use.models[name]) for name, result in run.results.items()}
    for name, model in models.items():
        model["sensitivity"] = influences.get(name)
    return {
        "inputs_sha256": run.fingerprint,
        "models": dict(sorted(models.items(), key=lambda item: _rank(item[1]))),
        "ratios": _ratios(run),
        "designs": design_changes(run.published(), candidate),
        "since_latest": since_latest(run, candidate),
        "measure_next": ranked,
        "attention": list(attention(run, sensitivities, tested)),
        "backtest": tested,
        "cross_validation": run.cross_validation(),
        "builders": run._builders_record(),
        "checks": run.checks,
        "trials": trial_records(run),
        "coverage": _coverage(data.trusted["vessels"]),
        "tables": {name: len(data.tables[name]) for name in data.trusted},
        "unused": use.tables,
        "warnings": [str(f) for f in data.findings if f.level == "warning"][:MOST_LISTED],
        "corrections": [cast(CorrectionRecord, asdict(entry)) for entry in data.corrections],
        "misprints": _misprints(run),
        "sources": _sources(run),
        "regressions": regression_rows(run.results),
        "battery_ferries": battery_check(run, run.without_bands()),
        "measure_next_other_plants": other_plants.ranked,
    }


def _ratios(run: Refit) -> dict[str, RatioAudit]:
    ratios = {}
    for name, ratio in run.ratios.items():
        record = {**ratio.record(), "published": list(ratio.printed), "finding": ratio.remark}
        ratios[name] = cast(RatioAudit, record)
    return ratios


def _sources(run: Refit) -> dict[str, SourceRecord]:
    return {
        name: {
            "cite": str(entry.get("cite", "")),
            "title": str(entry.get("title", "")),
            "remark": str(entry.get("remark", "")),
        }
        for name, entry in run.data.raw.sources.items()
    }


def _rank(entry: ModelAudit) -> tuple[int, float]:
    """Sort the least trusted models first, and among equals the one with the largest error."""
    return TRUST_LEVELS.index(entry["trust"]), -(entry["median_error"] or 0)


def _coverage(vessels: pd.DataFrame) -> dict[str, dict[str, int]]:
    """How many vessels of each family have each value."""
    known, families = vessels[list(COVERAGE)].notna().to_numpy(), vessels["family"].to_numpy()
    return {
        family: {"vessels": int(own.sum())}
        | dict(zip(COVERAGE, known[own].sum(axis=0).tolist(), strict=True))
        for family in HULL_FORMS
        if (own := families == family).any()
    }


def _misprints(run: Refit) -> list[Misprint]:
    """Those listed in `misprints.csv`, and those that the ledger corrects in a table."""
    raw = run.data.raw
    found = [cast(Misprint, misprint) for misprint in raw.misprints]
    for entry in run.data.corrections:
        if entry.kind == "misprint":
            credits = [raw.credit_for(batch.file) for batch in raw.batches[entry.table]]
            source = next((credit.source for credit in credits if credit), "")
            place = f"{entry.table}, {entry.key}, {entry.column}"
            found.append(
                {
                    "source": source,
                    "place": place,
                    "printed": entry.expected,
                    "reading": entry.value,
                    "evidence": entry.evidence,
                }
            )
    cites = {name: entry["cite"] for name, entry in raw.sources.items()}
    found.sort(key=lambda misprint: misprint["source"])
    return [
        {**misprint, "source": cites.get(misprint["source"], misprint["source"])}
        for misprint in found
    ]
