"""What `ferryfit fit` shows: as plain data, and in the terminal."""

from collections.abc import Sequence
from typing import Any, NotRequired

from ferryfit.fit.adhoc.predictions import Predictions
from ferryfit.fit.adhoc.run import GroupFit, TableFit
from ferryfit.fit.adhoc.save_model import SavedModel
from ferryfit.fit.diagnostics.findings import FEW_DESIGNS, fit_remarks
from ferryfit.report.model_audit import regression_audit
from ferryfit.report.model_records import FitAudit
from ferryfit.report.terminal.model_audit import fit_text, quality
from ferryfit.report.terminal.tables import bullets, number, paragraphs, percent, r_squared, table
from ferryfit.text import listed


class GroupRecord(FitAudit):
    """One regression's audit, with what `fit --json` adds to it."""

    designs: int
    """The number of rows, or groups of rows, that are held out in turn."""
    range: dict[str, list[float]]
    """The least and greatest value of each variable."""
    sigma: float
    """The standard deviation of the residuals, for a row of typical weight."""
    origins: dict[str, float]
    """What was subtracted from each variable that lies far from zero."""
    findings: list[str]
    """Remarks on the fit."""
    typical_weight: NotRequired[float]
    """For a weighted fit, the harmonic mean of the weights."""


def fit_record(
    fitted: TableFit, predicted: Predictions | None = None, saved: Sequence[SavedModel] = ()
) -> dict[str, Any]:
    """The value of `fit --json`. With `by`, each group's figures are under `groups`."""
    groups = {name: _group_record(group) for name, group in fitted.groups.items()}
    if fitted.request.by:
        record: dict[str, Any] = {
            "by": fitted.request.by,
            "rows": sum(group["rows"] for group in groups.values()),
            "groups": groups,
            "failed_groups": fitted.failed_groups,
        }
    else:
        record = dict(groups[""])
    record["units"] = fitted.units
    if predicted:
        record["predictions"] = [row._asdict() for row in predicted.rows]
    if saved:
        record["saved"] = [model._asdict() for model in saved]
    return record


def fit_report(fitted: TableFit, predicted: Predictions | None = None) -> str:
    """The text that `ferryfit fit` prints: each group's fit, then any predictions."""
    request, blocks = fitted.request, []
    groups = {name: _group_record(group) for name, group in fitted.groups.items()}
    manner = ", robust" if request.robust else ""
    manner += f", weighted by {request.weights}" if request.weights else ""
    for name, group in groups.items():
        where = f" with {request.by} {name}" if request.by else ""
        heading = f"{fitted.label(request.y)}, from {group['rows']:,} rows{where}{manner}"
        # The equation stays on one line, so that it can be copied.
        blocks.append(f"{heading}: {group['equation']}\n  {quality(group)}")
        blocks += [fit_text(group), bullets("Findings", group["findings"])]
    labelled = [fitted.label(name) for name in fitted.variables]
    if unnamed := [label for label in labelled if label not in fitted.variables]:
        blocks.append(f"Units: {listed(unnamed, len(unnamed))}.")
    if request.by:
        header = (request.by, "equation", "rows", "R²", "held-out R²", "median error")
        rows = [
            (
                name,
                group["equation"],
                group["rows"],
                r_squared(group["r2"]),
                r_squared(group["q2"]),
                percent(group["median_error"]),
            )
            for name, group in groups.items()
        ]
        blocks.append(table(header, rows))
    if predicted:
        blocks.append(_predictions_text(predicted, fitted))
    return paragraphs(*blocks)


def saved_text(saved: Sequence[SavedModel]) -> str:
    """The message that says what `--save` wrote, and what to do next."""
    lines = []
    for model in saved:
        lines.append(f"Saved {model.name} in {' and '.join(model.files)}.")
        if renamed := [f'"{old}" is {new}' for old, new in model.columns.items() if old != new]:
            lines.append(f"  In it, {listed(renamed, 20)}.")
        if eased := [f"{gate} = {limit}" for gate, limit in model.eased_gates.items()]:
            lines.append(
                f"Warning: {model.name} is too weak for the default gates, the tests that a fit "
                "must pass to be released. So its file sets "
                f"{listed(eased)}. Delete those lines to keep it out of releases."
            )
    return "\n".join([*lines, "Next, run `ferryfit refit`."])


def _group_record(group: GroupFit) -> GroupRecord:
    fit, rows = group.fit, group.fit.rows
    findings = [remark.text for remark in fit_remarks(fit, "row")]
    findings += [
        f"{name} lies too far from zero for its powers to be told apart, so it is counted from "
        f"{origin:.15g}."
        for name, origin in group.origins.items()
    ]
    # The audit has none of the keys that are added, which mypy cannot know.
    record: GroupRecord = {
        **regression_audit(fit),  # type: ignore[typeddict-item]
        "designs": rows.design_count,
        "range": rows.extent(),
        "sigma": fit.estimate.scatter.sigma * rows.typical_weight**0.5,
        "origins": group.origins,
        "findings": findings,
    }
    if FEW_DESIGNS <= rows.design_count < len(rows):
        findings.append(
            f"The standard errors and limits count each of the {rows.design_count:,} groups once."
        )
    if rows.weights is not None:
        record["typical_weight"] = rows.typical_weight
        findings.append(
            f"Prediction intervals are for a row of weight {rows.typical_weight:.4g}, the harmonic "
            "mean, unless the row gives its own."
        )
    return record


def _predictions_text(predicted: Predictions, fitted: TableFit) -> str:
    given, response = predicted.given, fitted.label(fitted.request.y)
    columns = {name: [text or "-" for text in texts] for name, texts in given.texts.items()}
    for name, values in given.numbers.items():
        columns[fitted.label(name)] = [f"{x:.10g}".replace("nan", "-") for x in values.tolist()]
    rows = [
        (label, *cells, *(number(x, 5) for x in prediction))
        for label, prediction, *cells in zip(
            given.labels, predicted.rows, *columns.values(), strict=True
        )
    ]
    return "Predictions\n" + table(("", *columns, response, "95% from", "to"), rows, "  ")
