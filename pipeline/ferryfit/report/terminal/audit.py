"""The whole audit in the terminal. `model_audit` has the text for one model."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ferryfit.calibrate.records import CheckRecord
from ferryfit.fit.diagnostics._publications import published_only, refitted_count
from ferryfit.release.physics_gate import allowed, worst_value
from ferryfit.report import _battery_records as batteries
from ferryfit.report._builders import builders_text
from ferryfit.report.audit_records import Audit, Priority, RatioAudit
from ferryfit.report.model_records import ModelAudit, TableUse
from ferryfit.report.terminal._regressions import regressions_text
from ferryfit.report.terminal.model_audit import (
    choice_text,
    facts,
    fit_text,
    model_text,
    priority_text,
    unused_text,
)
from ferryfit.report.terminal.page_width import filled, items, labelled, narrow_table
from ferryfit.report.terminal.tables import number, paragraphs, r_squared
from ferryfit.report.terminal.trials import ratio_text, ship_title, trials_text
from ferryfit.text import counted, listed
from ferryfit.trial_records import Trial

__all__ = ["facts", "fit_text", "model_text", "overview", "short_equation", "tally"]

HELD_FIXED = (
    "Each number is moved alone by its uncertainty, while all the others and the calibration are "
    "held fixed. In a real refit, the calibration factors would take back most of a change in one "
    "equation. So more ships for a factor improve a design's totals, while more rows for an "
    "equation improve its breakdown, and the designs that are unlike the fleet. The scatter that "
    "comes from owners' choices is left out, because no further rows would reduce it."
)

_MOST_CONCERNS, _MOST_TRIALS, _FIRST_TO_MEASURE = 4, 5, 3
_LONGEST_EQUATION = 44
_MOST_TO_MEASURE = 10
_OTHER_PLANTS = "What to measure for batteries, propellers and composite hulls"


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
    """A table with each model's rows, quality, status and trust, and then each one's equation."""
    equations = (f"{name}: {short_equation(m)}" for name, m in models.items() if m["equation"])
    return paragraphs(_quality_table(models), items("Equations", equations))


def _quality_table(models: Mapping[str, ModelAudit]) -> str:
    header = ("model", "status", "trust", "rows", "unused", "R²", "held-out R²", "published R²")
    rows = (
        (
            name,
            m["status"],
            m["trust"],
            m["rows"],
            m.get("unused_rows", "-"),
            r_squared(m["r2"]),
            r_squared(m["q2"]),
            number(m["published"]["r2"]),
        )
        for name, m in models.items()
    )
    return narrow_table(header, rows)


def overview(audit: Audit, everything: bool = False) -> str:
    """Put the audit into words and tables that fit the terminal.

    Parameters
    ----------
    audit
        The audit.
    everything
        Whether to give every model and finding. Otherwise the text has the published regressions,
        and one screen on the rest.

    Returns
    -------
    The text that `ferryfit audit` prints, or with `everything` that of `ferryfit audit --all`.
    """
    if everything:
        return _in_full(audit)
    models, ranked = audit["models"], audit.get("measure_next", [])
    return paragraphs(
        regressions_text(published_only(audit.get("regressions", []))),
        filled(_counts(audit)),
        items("Needs attention", audit.get("attention", []), _MOST_CONCERNS),
        _by_trust(models),
        _trials_in_short(audit.get("trials", [])),
        filled(batteries.summary(audit.get("battery_ferries", []))),
        builders_text(audit.get("builders")),
        _stored_only_tally(audit.get("unused", {})),
        items("What to measure next", map(_short_priority, ranked), _FIRST_TO_MEASURE),
        items(_OTHER_PLANTS, map(_short_priority, audit.get("measure_next_other_plants", [])), 2),
        filled(
            "`ferryfit audit WORDS` finds models by words, symbols or an equation's number, such "
            "as depth, CR, 2.1 or calibration. `ferryfit audit --all` has every model and finding."
        ),
    )


def _counts(audit: Audit) -> str:
    """Sentences that count the refitted regressions, the other models and the physical checks."""
    rows = audit.get("regressions", [])
    others = counted(len(audit["models"]) - len(published_only(rows)), "other model")
    checks = checks_tally(audit.get("checks", []))
    return f"{refitted_count(rows)} The audit also has {others}. {checks}".rstrip()


def checks_tally(checks: list[CheckRecord]) -> str:
    """One sentence that counts the physical checks that hold; empty if there are none."""
    held = sum(check["holds"] for check in checks)
    return f"Physical checks: {held} of {len(checks)} hold." if checks else ""


def _by_trust(models: Mapping[str, ModelAudit]) -> str:
    """How many models have each level of trust. The poor ones are named."""
    counts = Counter(model["trust"] for model in models.values())
    poor = listed((name for name, model in models.items() if model["trust"] == "poor"), 6)
    meanings = {
        "sound": "Clearly better than the average on unseen designs, with no caution.",
        "caution": "Usable, but the rows are few or scattered. Read the findings.",
        "unchecked": "Published or assumed, with too few observations to test it.",
        "poor": f"A check fails: {poor}.",
    }
    levels = [
        (f"{counts[level]} {level}", text) for level, text in meanings.items() if counts[level]
    ]
    return f"Trust in all the models\n{labelled(levels)}"


def _trials_in_short(trials: list[Trial]) -> str:
    """One ship's curve in full. Several would not fit the screen, so each then has a line."""
    if len(trials) <= 1:
        return trials_text(trials)
    models = dict.fromkeys(trial.get("trial_model") or "trial_power" for trial in trials)
    commands = " or ".join(f"`ferryfit audit {name}`" for name in models)
    heading = f"Sea trials: measured over predicted power. {commands} has more"
    return items(heading, map(_trial_line, trials), _MOST_TRIALS)


def _trial_line(trial: Trial) -> str:
    points = trial["points"]
    ends = points if len(points) <= 3 else [points[0], points[len(points) // 2], points[-1]]
    ratios = ", ".join(f"{ratio_text(point)} at {point['speed_kn']:g} kn" for point in ends)
    return f"{ship_title(trial)}: {ratios}"


def _stored_only_tally(unused: Mapping[str, TableUse]) -> str:
    tables = sorted(unused, key=lambda table: -unused[table]["unused_rows"])
    counts = listed((f"{unused[table]['unused_rows']:,} in {table}" for table in tables), 4)
    return filled(f"Rows that are only stored, and that no model uses: {counts}.") if unused else ""


def _short_priority(entry: Priority) -> str:
    return f"{entry['title']} ({entry['id']}) moves the {entry['effect']}."


def _in_full(audit: Audit) -> str:
    models = audit["models"]
    misprints = [
        "{source}, {place}: {printed} -> {reading}. {evidence}.".format(**misprint)
        for misprint in audit["misprints"]
    ]
    stored_only = [
        f"In {table}, {unused_text(group)}"
        for table, use in audit.get("unused", {}).items()
        for group in use["reasons"]
    ]
    return paragraphs(
        regressions_text(audit.get("regressions", [])),
        _quality_table(models),
        *(items(f"{m['title']} ({name})", _about(m)) for name, m in models.items()),
        builders_text(audit.get("builders"), everything=True),
        _ratio_table(audit["ratios"]),
        items("Findings on the ratios", _ratio_findings(audit["ratios"])),
        items("Rows that are only stored, and that no model uses", stored_only),
        items("Misprints in the publications", misprints),
        trials_text(audit.get("trials", [])),
        _batteries_text(audit.get("battery_ferries", [])),
        _checks_table(audit.get("checks", [])),
        items("Needs attention", audit.get("attention", [])),
        measure_next_text(audit.get("measure_next", [])),
        items(_OTHER_PLANTS, map(priority_text, audit.get("measure_next_other_plants", []))),
        filled(f"{tally(models)}. `ferryfit audit MODEL` shows one model."),
    )


def _about(model: ModelAudit) -> Iterator[str]:
    if model["equation"]:
        yield f"{model['response']} = {short_equation(model)}"
    if model["status"] != "refit":
        yield model["reason"]
    elif len(model["estimators"]) > 1:
        yield f"The estimator is {choice_text(model)}"
    yield from model["findings"]


def _ratio_findings(ratios: Mapping[str, RatioAudit]) -> Iterator[str]:
    return (f"{name}: {ratio['finding']}" for name, ratio in ratios.items() if ratio["finding"])


def _batteries_text(ships: list[batteries.BatteryFerry]) -> str:
    if not ships:
        return ""
    return paragraphs(
        filled(f"{batteries.summary(ships)} {batteries.ABOUT}".strip()),
        narrow_table(batteries.HEADER, map(batteries.cells, ships), 0),
        items("Notes", (f"{ship['name']}: {ship['note']}" for ship in ships if ship["note"])),
    )


def _checks_table(checks: list[CheckRecord]) -> str:
    rows = [(c["title"], "yes" if c["holds"] else "NO", worst_value(c), allowed(c)) for c in checks]
    return narrow_table(("physical check", "holds", "worst", "allowed"), rows, 0) if rows else ""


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
    return narrow_table(("ratio", "low", "typical", "high", "designs", "published", "status"), rows)


def measure_next_text(ranked: list[Priority]) -> str:
    """The first ten of the audit's `measure_next`, with a note on how to read them."""
    top = ranked[:_MOST_TO_MEASURE]
    if not top:
        return ""
    heading = f"What to measure next: the first {len(top)} of {len(ranked)}"
    return paragraphs(
        items(heading, map(priority_text, top)), items("How to read it", [HELD_FIXED])
    )
