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
)
from ferryfit.report.terminal.tables import bullets, number, paragraphs, percent, r_squared, table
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


def model_text(name: str, model: ModelAudit, ranked: Iterable[Priority] = ()) -> str:
    """Put one model's audit into words and tables.

    Parameters
    ----------
    name, model
        The model's name, and its entry in the audit.
    ranked
        The audit's `measure_next`.

    Returns
    -------
    The text that `ferryfit audit MODEL` prints.
    """
    fit = model if model["status"] == "refit" else model.get("attempt")
    if fit and model["obstacle"] == "rows" and model["designs"] < model["designs_needed"]:
        # The figures of a fit to so few rows would only mislead.
        fit = None
    heading = "" if fit is model else "The fit that failed its gates"
    return paragraphs(
        f"{name}: {model['title']}\n" + table(("", ""), facts(model), "  "),
        bullets("Findings", model["findings"]),
        _series_text(name, model["series"]) if "series" in model else "",
        bullets("In the reference designs", (priority_text(e) for e in ranked if e["id"] == name)),
        table(GROUP_HEADER, group_rows(model["groups"]), "  ") if "groups" in model else "",
        fit_text(fit, heading) if fit and "intervals" in fit else "",
        bullets("Excluded", (f"{code}: {why}" for code, why in model["excluded"].items())),
    )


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
    return f"{heading}\n{table(header, rows, '  ')}" if rows else ""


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
    only_tested = model["status"] == "carried" and model["rows"]
    yield "Evidence", model["evidence"] + ("; the rows only test it" if only_tested else "")
    if model["status"] == "refit":
        yield "Estimator", estimator_text(model)
        yield "Quality", quality(model)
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
    yield "Published", f"{equation}{stated} ({published['citation']})"
    if published["median_error"] is not None:
        r2 = r_squared(published["r2_on_current_rows"])
        yield "On these rows", f"R² {r2}, error {_errors(published)}"
    if against := published["against_refit"]:
        yield "On new rows", _against_published_text(against)
    text = reproduction["verdict"]
    if reproduction["rows"]:
        text += (
            f": {reproduction['equation']}, R² {r_squared(reproduction['r2'])}"
            f"{_other_r2(reproduction)}, from {reproduction['rows']} rows; up to "
            f"{percent(reproduction['gap'])} from the printed equation"
        )
    yield "Reproduction", text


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
    text = f"{model['estimator']}, {own} off held out (mean by design), against {others}"
    if any(each["gain"] < 0 for each in rivals.values()):
        text += "; no rival with the right signs is clearly better"
    return text


def _against_published_text(comparison: Comparison) -> str:
    return (
        f"{percent(comparison['rival_error'])} off on the {comparison['designs']} designs that it "
        f"was not fitted to, and the refit {percent(comparison['error'])} held out "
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
        f"R² {r_squared(fit['r2'])}{_other_r2(fit)}; held out, R² {r_squared(fit['q2'])} and "
        f"error {_errors(fit)}"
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


def fit_text(fit: FitAudit, heading: str = "") -> str:
    """Tabulate a fit's coefficients and its most influential rows.

    Parameters
    ----------
    fit
        The audit of a regression.
    heading
        If given, it opens a first paragraph with the equation and its quality.

    Returns
    -------
    Text for the terminal.
    """
    return paragraphs(
        f"{heading}: {fit['equation']}\n  {quality(fit)}" if heading else "",
        table(COEFFICIENT_HEADER, coefficient_rows(fit), "  "),
        table(INFLUENCE_HEADER, influence_rows(fit, _MOST_ROWS), "  "),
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
        f"{entry['id']} moves the {entry['effect']}. It is uncertain by "
        f"{entry['uncertainty']:.1%} ({entry['basis']}). Would help: {entry['needs']}"
    )
    if entry["table"]:
        text += f" Columns of {entry['table']}: {', '.join(entry['columns'])}."
    return text
