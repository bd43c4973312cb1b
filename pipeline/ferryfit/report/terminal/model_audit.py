"""The audit of one model as text. The report shows the same lines and tables."""

from collections.abc import Iterable, Iterator

from ferryfit.report.audit_records import Priority
from ferryfit.report.model_records import (
    Comparison,
    FitAudit,
    GroupAudit,
    ModelAudit,
    OtherR2,
    PublishedAudit,
    SeriesAudit,
    UnusedRows,
)
from ferryfit.report.terminal.page_width import filled, items, labelled, narrow_table
from ferryfit.report.terminal.tables import number, paragraphs, percent, r_squared
from ferryfit.text import counted

COEFFICIENT_HEADER = ("term", "coefficient", "std. error", "95% from", "to")
INFLUENCE_HEADER = (
    "most influential",
    "observed",
    "fitted",
    "held out",
    "leverage",
    "Cook's distance",
)
GROUP_HEADER = ("group", "equation", "rows", "held-out R²", "mean error", "published", "status")
_MOST_ROWS = 12
# What one screen has room for.
_FEW_ROWS, _FEW_FINDINGS, _FEW_REASONS, _FEW_LINES, _FEW_TERMS = 5, 8, 4, 16, 15
_VERDICTS = {
    "no-data": "The publication does not give the rows that it was fitted to.",
    "circular": "The publication's rows are computed from formulas, so they prove nothing.",
}


def model_text(
    name: str, model: ModelAudit, ranked: Iterable[Priority] = (), everything: bool = False
) -> str:
    """Put one model's audit into words and tables.

    Parameters
    ----------
    name, model
        The model's name, and its entry in the audit.
    ranked
        The audit's `measure_next`.
    everything
        Whether to give every finding, group, term and excluded row, and not only the first few.

    Returns
    -------
    The text that `ferryfit audit MODEL` prints.
    """
    fit = model if model["status"] == "refit" else model.get("attempt")
    if fit and model["obstacle"] == "rows" and model["designs"] < model["designs_needed"]:
        # The figures of a fit to so few rows would only mislead.
        fit = None
    blocks = [
        filled(f"{model['title']} ({name})") + "\n" + labelled(facts(model)),
        items("Findings", model["findings"], None if everything else _FEW_FINDINGS),
        _series_text(name, model["series"]) if "series" in model else "",
        items("In the reference designs", (priority_text(e) for e in ranked if e["id"] == name)),
    ]
    heading = "" if fit is model else "The fit that is not released"
    fit = fit if fit and "intervals" in fit else None
    groups = narrow_table(GROUP_HEADER, group_rows(model["groups"]), 1) if "groups" in model else ""
    unused = [unused_text(group) for group in model.get("unused_reasons", [])]
    if everything:
        return paragraphs(
            *blocks,
            groups,
            fit_text(fit, heading) if fit else "",
            items("Stored but not used", unused),
            items("Excluded", (f"{code}: {why}" for code, why in model["excluded"].items())),
        )
    return paragraphs(
        *blocks,
        groups if groups.count("\n") <= _FEW_LINES else "",
        fit_text(fit, heading, _FEW_ROWS) if fit and len(fit["intervals"]) <= _FEW_TERMS else "",
        items("Stored but not used", unused, _FEW_REASONS),
        filled(f"`ferryfit audit {name} --all` shows more."),
    )


def unused_text(group: UnusedRows) -> str:
    """A sentence on rows that are not used for one reason, which names the first few."""
    named, count = group["rows"][:3], group["count"]
    if count == 1:
        return f"{named[0]}: {group['reason'].removesuffix('.')}."
    rest = f" and {count - len(named):,} more" if count > len(named) else ""
    return f"{count:,} rows ({', '.join(named)}{rest}): {group['reason'].removesuffix('.')}."


def _series_text(name: str, series: SeriesAudit) -> str:
    """How well a tank series predicts the hulls of each series."""
    rows = [
        (
            f"{other}, each held out" if other == name else other,
            each["hulls"],
            percent(each["mean_error"]),
            f"{each['bias']:+z.1%}",
            each["covered_hulls"],
            percent(each["covered_mean_error"]),
        )
        for other, each in series["predicts"].items()
    ]
    header = ("on the hulls of", "hulls", "mean error", "bias", "in range", "their error")
    heading = "Error in the total resistance of a 60 m monohull, from Fn 0.4"
    return f"{filled(heading)}\n{narrow_table(header, rows, 0)}" if rows else ""


def facts(model: ModelAudit) -> Iterator[tuple[str, str]]:
    """List a model's main figures.

    Parameters
    ----------
    model
        A model's entry in the audit.

    Returns
    -------
    Pairs of a label, such as "Status", and a line of text.
    """
    yield "Status", f"{model['status']}. {model['reason']}"
    if model["equation"]:
        yield "Released", f"{model['response']} = {model['equation']}"
    if model["rows"]:
        yield "Rows", f"{model['rows']:,}, from {counted(model['designs'], 'design')}"
    if unused := model.get("unused_rows"):
        yield "Not used", counted(unused, "stored row")
    only_tested = model["status"] == "carried" and model["rows"]
    yield "Evidence", model["evidence"] + ("; the rows only test it" if only_tested else "")
    if model["status"] == "refit":
        yield "Estimator", estimator_text(model)
        yield "Quality", quality(model)
    if against := model.get("against_mean"):
        yield "Against a mean", _against_mean_text(against)
    ranges = [f"{n} {number(low)} to {number(high)}" for n, (low, high) in model["range"].items()]
    if ranges:
        yield "Range", ", ".join(ranges)
    if series := model.get("series"):
        yield "Series", f"{series['name']}; CR is that of a {series['model_length_m']:g} m model"
    if model["published"]["equation"]:
        yield from _published_facts(model)


def _published_facts(model: ModelAudit) -> Iterator[tuple[str, str]]:
    published, reproduction = model["published"], model["reproduction"]
    stated = f", R² {published['r2']:g}" if published["r2"] else ""
    equation = published["equation"] if model["status"] == "refit" else "As released"
    label = "Assumed" if published.get("assumed") else "Published"
    yield label, f"{equation}{stated} ({published['citation']})"
    if published["median_error"] is not None:
        r2 = r_squared(published["r2_on_current_rows"])
        yield "On these rows", f"R² {r2}, error {_errors(published)}"
    if against := published["against_refit"]:
        yield "On new rows", _against_published_text(against)
    if published.get("assumed"):
        return
    text = reproduction["verdict"]
    if not reproduction["rows"]:
        text = _VERDICTS.get(text, text)
    if reproduction["rows"]:
        text += (
            f": {reproduction['equation']}, R² {r_squared(reproduction['r2'])}"
            f"{_other_r2(reproduction)}, from {reproduction['rows']} rows; up to "
            f"{percent(reproduction['gap'])} from the printed equation"
        )
    yield "Reproduction", text


def _against_mean_text(comparison: Comparison) -> str:
    return (
        f"cross-validated error {percent(comparison['error'])} in logarithms, and "
        f"{percent(comparison['rival_error'])} for the average of the other designs "
        f"({_gain(comparison)})"
    )


def estimator_text(model: ModelAudit) -> str:
    """Which estimator was chosen, and its cross-validated error beside those of the others."""
    rivals = {name: each for name, each in model.get("rivals", {}).items() if each}
    if not rivals:
        is_alone = len(model["estimators"]) > 1 and "groups" not in model
        return f"{model['estimator']}{', the only one that these rows allow' if is_alone else ''}"
    own = percent(next(iter(rivals.values()))["error"])
    others = " and ".join(
        f"{percent(each['rival_error'])} for {name} ({_gain(each)})"
        for name, each in rivals.items()
    )
    text = f"{model['estimator']}, with a mean cross-validated error of {own}, against {others}"
    if any(each["gain"] < 0 for each in rivals.values()):
        text += ". No other estimator with the right signs is clearly better"
    return text


def _against_published_text(comparison: Comparison) -> str:
    return (
        f"{percent(comparison['rival_error'])} off on the {comparison['designs']} designs that it "
        f"was not fitted to, and the refit {percent(comparison['error'])} cross-validated "
        f"({_gain(comparison)})"
    )


def choice_text(model: ModelAudit) -> str:
    """Sentences on how the chosen estimator compares with the others and the publication."""
    text = f"{estimator_text(model)}."
    if against := model["published"].get("against_refit"):
        text += f" The published equation is {_against_published_text(against)}."
    return text


def _gain(comparison: Comparison) -> str:
    gain, low, high = (100 * x for x in (comparison["gain"], *comparison["gain_interval"]))
    return f"gain {gain:.1f} points, 95% limits {low:.1f} to {high:.1f}"


def quality(fit: FitAudit) -> str:
    """A fit's R², and its cross-validated R² and errors, in one line."""
    return (
        f"R² {r_squared(fit['r2'])}{_other_r2(fit)}; cross-validated, "
        f"R² {r_squared(fit['q2'])} and error {_errors(fit)}"
    )


def _errors(score: FitAudit | PublishedAudit) -> str:
    return f"{percent(score['mean_error'])} mean, {percent(score['median_error'])} median"


def coefficient_rows(fit: FitAudit) -> list[tuple[str, ...]]:
    """A row of text for each of a fit's coefficients, to go under `COEFFICIENT_HEADER`."""
    terms, coefficients = fit["terms"] or [], fit["coefficients"] or []
    rows = zip(terms, coefficients, fit["std_errors"], fit["intervals"], strict=True)
    digits = _digits_in(fit["equation"] or "", coefficients)
    return [
        (term, f"{c:.{digits}g}", f"{error:.3g}", f"{low:.4g}", f"{high:.4g}")
        for term, c, error, (low, high) in rows
    ]


def _digits_in(equation: str, coefficients: list[float]) -> int:
    """Six digits, or as many as the equation's text has where its terms nearly cancel."""
    shown = (d for d in range(7, 18) if all(f"{abs(c):.{d}g}" in equation for c in coefficients))
    return next(shown, 6)


def influence_rows(fit: FitAudit, most: int | None = None) -> list[tuple[str, ...]]:
    """Rows of text for up to `most` influential observations, to go under `INFLUENCE_HEADER`."""
    return [
        (
            row["code"],
            *map(number, (row["observed"], row["fitted"], row["held_out"])),
            f"{row['leverage']:.2f}",
            "-" if row["cooks_distance"] is None else f"{row['cooks_distance']:.2f}",
        )
        for row in fit["influence"][:most]
    ]


def group_rows(groups: dict[str, GroupAudit]) -> list[tuple[object, ...]]:
    """A row for each group of a grouped model, to go under `GROUP_HEADER`."""
    return [
        (
            name,
            group["equation"] or "-",
            group["rows"],
            r_squared(group["q2"]),
            percent(group["mean_error"]),
            group["published"]["equation"] if group["status"] == "refit" else "",
            group["status"],
        )
        for name, group in groups.items()
    ]


def fit_text(fit: FitAudit, heading: str = "", most_rows: int = _MOST_ROWS) -> str:
    """Tabulate a fit's coefficients and its most influential rows.

    Parameters
    ----------
    fit
        The audit of a regression.
    heading
        If given, it opens a first paragraph with the equation and its quality.
    most_rows
        How many of the influential rows to list.

    Returns
    -------
    Text for the terminal.
    """
    opening = (
        filled(f"{heading}: {fit['equation']}", later="    "),
        filled(quality(fit), "  ", "  "),
    )
    return paragraphs(
        "\n".join(opening) if heading else "",
        narrow_table(COEFFICIENT_HEADER, coefficient_rows(fit), 0),
        narrow_table(INFLUENCE_HEADER, influence_rows(fit, most_rows), 0),
    )


def _other_r2(fit: OtherR2) -> str:
    text = ""
    if "r2_log" in fit:
        text += f" ({r_squared(fit['r2_log'])} in log space)"
    if "r2_uncentred" in fit:
        text += f" ({r_squared(fit['r2_uncentred'])} uncentred)"
    if "r2_weighted" in fit:
        text += f" ({r_squared(fit['r2_weighted'])} weighted)"
    return text


def priority_text(entry: Priority) -> str:
    """One entry of the audit's `measure_next` as sentences."""
    text = (
        f"{entry['title']} ({entry['id']}) moves the {entry['effect']}. It is uncertain by "
        f"{entry['uncertainty']:.1%} ({entry['basis']}). What would help: {entry['needs']}"
    )
    if entry["table"]:
        text += f" Columns of {entry['table']}: {', '.join(entry['columns'])}."
    return text
