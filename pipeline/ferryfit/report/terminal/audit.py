"""The whole audit in the terminal. `model_audit` has the text for one model."""

from collections import Counter
from collections.abc import Iterator

from ferryfit.calibrate.records import CheckRecord
from ferryfit.release.physics_gate import allowed, worst_value
from ferryfit.report.audit_records import Audit, Priority, RatioAudit
from ferryfit.report.model_records import ModelAudit
from ferryfit.report.terminal.model_audit import (
    choice_text,
    facts,
    fit_text,
    model_text,
    priority_text,
)
from ferryfit.report.terminal.tables import bullets, number, paragraphs, r_squared, table
from ferryfit.text import counted

__all__ = ["facts", "fit_text", "model_text", "overview", "short_equation", "tally"]

HELD_FIXED = (
    "Each number is moved alone by its uncertainty, with all others and the calibration held "
    "fixed. A refit would take most of an equation's shift back into the factors, so rows for a "
    "factor move the totals, while rows for an equation mend the breakdown and the ships unlike "
    "the fleet. No rows shrink the scatter of owners' choices, which is left out."
)

_LONGEST_EQUATION = 44
_MOST_TO_MEASURE = 10


def short_equation(model: ModelAudit) -> str:
    """Give a model's equation in a form that fits a table.

    Parameters
    ----------
    model
        A model's entry in the audit.

    Returns
    -------
    The equation or, if it is long, only its kind and its number of terms.
    """
    text, terms = model["equation"] or "-", model.get("terms") or []
    if len(text) <= _LONGEST_EQUATION or len(terms) <= 4:
        return text
    kind = "power law" if model.get("form") == "power" else "polynomial"
    return f"{len(terms)}-term {kind}"


def tally(models: dict[str, ModelAudit]) -> str:
    """Count the models by status.

    Parameters
    ----------
    models
        The audit's `models`.

    Returns
    -------
    A phrase such as "59 models: 37 refit, 22 carried".
    """
    counts = Counter(model["status"] for model in models.values())
    parts = [
        f"{counts[status]} {status}"
        for status in ("refit", "carried", "withheld")
        if counts[status]
    ]
    return f"{counted(len(models), 'model')}: {', '.join(parts)}"


def summary_table(models: dict[str, ModelAudit]) -> str:
    """A table with a row for each model: its equation, quality, status and trust."""
    header = (
        "model",
        "equation",
        "rows",
        "R²",
        "held-out R²",
        "published R²",
        "verdict",
        "status",
        "estimator",
        "trust",
    )
    rows = (
        (
            name,
            short_equation(m),
            m["rows"],
            r_squared(m["r2"]),
            r_squared(m["q2"]),
            number(m["published"]["r2"]),
            m["reproduction"]["verdict"] if m["published"]["equation"] else "-",
            m["status"],
            m["estimator"] or "-",
            m["trust"],
        )
        for name, m in models.items()
    )
    return table(header, rows)


def overview(audit: Audit) -> str:
    """Put the whole audit into words and tables.

    Parameters
    ----------
    audit
        The audit.

    Returns
    -------
    The text that `ferryfit audit` prints.
    """
    models = audit["models"]
    choices = [
        f"{name}: {choice_text(model)}"
        for name, model in models.items()
        if model["estimator"] and len(model["estimators"]) > 1
    ]
    not_refitted = [
        f"{name}: {m['reason']}" for name, m in models.items() if m["status"] != "refit"
    ]
    misprints = [
        "{source}, {place}: {printed} -> {reading}. {evidence}.".format(**misprint)
        for misprint in audit["misprints"]
    ]
    return paragraphs(
        summary_table(models),
        bullets("Findings", _findings(audit)),
        bullets("Choice of estimator", choices),
        bullets("Not refitted", not_refitted),
        _ratio_table(audit["ratios"]),
        bullets("Misprints in the publications", misprints),
        _checks_table(audit.get("checks", [])),
        bullets("Needs attention", audit.get("attention", [])),
        measure_next_text(audit.get("measure_next", [])),
        f"{tally(models)}. `ferryfit audit MODEL` shows one in full.",
    )


def _findings(audit: Audit) -> Iterator[str]:
    for name, model in audit["models"].items():
        for finding in model["findings"]:
            yield f"{name}: {finding}"
    for name, ratio in audit["ratios"].items():
        if ratio["finding"]:
            yield f"{name}: {ratio['finding']}"


def _checks_table(checks: list[CheckRecord]) -> str:
    rows = [(c["title"], "yes" if c["holds"] else "NO", worst_value(c), allowed(c)) for c in checks]
    return table(("physical check", "holds", "worst", "allowed"), rows) if rows else ""


def _ratio_table(ratios: dict[str, RatioAudit]) -> str:
    rows = [
        (
            name,
            *(number(value, 3) for value in (ratio["low"], ratio["typical"], ratio["high"])),
            ratio["designs"],
            " / ".join(number(value, 3) for value in ratio["published"]),
            ratio["status"],
        )
        for name, ratio in ratios.items()
    ]
    return table(("ratio", "low", "typical", "high", "designs", "published", "status"), rows)


def measure_next_text(ranked: list[Priority]) -> str:
    """The first ten of the audit's `measure_next`, with a note on how to read them."""
    top = ranked[:_MOST_TO_MEASURE]
    if not top:
        return ""
    heading = f"What to measure next: the first {len(top)} of {len(ranked)}"
    return paragraphs(
        bullets(heading, map(priority_text, top)), bullets("How to read it", [HELD_FIXED])
    )
