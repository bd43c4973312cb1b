"""The audit in the terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ferryfit.report.terminal.tables import bullets, number, paragraphs, percent, r_squared, table
from ferryfit.text import counted

Entry = dict[str, Any]

HELD_FIXED = (
    "Each number is moved alone by its uncertainty, with all others and the calibration held "
    "fixed. A refit would take most of an equation's shift back into the factors, so rows for a "
    "factor move the totals, while rows for an equation mend the breakdown and the ships unlike "
    "the fleet. No rows shrink the scatter of owners' choices, which is left out."
)

_LONGEST_EQUATION = 44
_MOST_ROWS = 12
_MOST_TO_MEASURE = 10


def short_equation(model: Entry) -> str:
    text = model["equation"] or "-"
    too_long = len(text) > _LONGEST_EQUATION and model.get("terms") and len(model["terms"]) > 4
    kind = "power law" if model.get("form") == "power" else "polynomial"
    return f"{len(model['terms'])}-term {kind}" if too_long else text


def tally(models: dict[str, Entry]) -> str:
    counts = Counter(model["status"] for model in models.values())
    parts = [
        f"{counts[status]} {status}"
        for status in ("refit", "carried", "withheld")
        if counts[status]
    ]
    return f"{counted(len(models), 'model')}: {', '.join(parts)}"


def summary_table(models: dict[str, Entry]) -> str:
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


def overview(audit: Entry) -> str:
    models = audit["models"]
    findings = [f"{name}: {text}" for name, model in models.items() for text in model["findings"]]
    findings += [
        f"{name}: {ratio['finding']}" for name, ratio in audit["ratios"].items() if ratio["finding"]
    ]
    ratios = [
        (
            name,
            *(number(r[end], 3) for end in ("low", "typical", "high")),
            r["designs"],
            " / ".join(number(x, 3) for x in r["published"]),
            r["status"],
        )
        for name, r in audit["ratios"].items()
    ]
    return paragraphs(
        summary_table(models),
        bullets("Findings", findings),
        bullets(
            "Choice of estimator",
            (
                f"{n}: {_choice_text(m)}"
                for n, m in models.items()
                if m["estimator"] and len(m["estimators"]) > 1
            ),
        ),
        bullets(
            "Not refitted",
            (f"{n}: {m['reason']}" for n, m in models.items() if m["status"] != "refit"),
        ),
        table(("ratio", "low", "typical", "high", "designs", "published", "status"), ratios),
        bullets(
            "Misprints in the publications",
            (
                "{source}, {place}: {printed} -> {reading}. {evidence}.".format(**m)
                for m in audit["misprints"]
            ),
        ),
        bullets("Needs attention", audit.get("attention", [])),
        measure_next_text(audit.get("measure_next", [])),
        f"{tally(models)}. `ferryfit audit MODEL` shows one in full.",
    )


def measure_next_text(ranked: list[Entry]) -> str:
    """The top of the list, with what it means."""
    top = ranked[:_MOST_TO_MEASURE]
    if not top:
        return ""
    heading = f"What to measure next: the first {len(top)} of {len(ranked)}"
    return paragraphs(
        bullets(heading, map(priority_text, top)), bullets("How to read it", [HELD_FIXED])
    )


def priority_text(entry: Entry) -> str:
    text = (
        f"{entry['id']} moves the {entry['effect']}. It is uncertain by "
        f"{entry['uncertainty']:.1%} ({entry['basis']}). Would help: {entry['needs']}"
    )
    if entry["table"]:
        text += f" Columns of {entry['table']}: {', '.join(entry['columns'])}."
    return text


def model_text(name: str, model: Entry, ranked: Iterable[Entry] = ()) -> str:
    """`ranked` is the audit's `measure_next`."""
    fit = model if model["status"] == "refit" else model.get("attempt")
    if fit and model["obstacle"] == "rows" and model["designs"] < model["designs_needed"]:
        # The figures of a fit to so few rows would only mislead.
        fit = None
    return paragraphs(
        f"{name}: {model['title']}\n" + table(("", ""), facts(model), "  "),
        bullets("Findings", model["findings"]),
        bullets("In the reference designs", (priority_text(e) for e in ranked if e["id"] == name)),
        _groups(model["groups"]) if "groups" in model else "",
        fit_text(fit, "The fit that failed its gates" * (fit is not model))
        if fit and "intervals" in fit
        else "",
        bullets("Excluded", (f"{code}: {why}" for code, why in model["excluded"].items())),
    )


def facts(model: Entry) -> Iterator[tuple[str, str]]:
    """A model's figures as labelled lines, which the report shows too."""
    published, again = model["published"], model["reproduction"]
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
    if model["range"]:
        yield (
            "Range",
            ", ".join(
                f"{n} {number(low)} to {number(high)}" for n, (low, high) in model["range"].items()
            ),
        )
    if published["equation"]:
        stated = f", R² {published['r2']:g}" if published["r2"] else ""
        equation = published["equation"] if model["status"] == "refit" else "As released"
        yield "Published", f"{equation}{stated} ({published['citation']})"
        if published["median_error"] is not None:
            yield (
                "On these rows",
                f"R² {r_squared(published['r2_on_current_rows'])}, error {_errors(published)}",
            )
        if against := published["against_refit"]:
            yield "On new rows", _against_published_text(against)
        found = (
            f": {again['equation']}, R² {r_squared(again['r2'])}{_other_r2(again)}, from "
            f"{again['rows']} rows; up to {percent(again['gap'])} from the printed equation"
            if again["rows"]
            else ""
        )
        yield "Reproduction", again["verdict"] + found


def estimator_text(model: Entry) -> str:
    """Which estimator won, and by how much. Errors are held out, and means by design."""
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


def _against_published_text(comparison: Entry) -> str:
    return (
        f"{percent(comparison['rival_error'])} off on the {comparison['designs']} designs that it "
        f"was not fitted to, and the refit {percent(comparison['error'])} held out "
        f"({_gain(comparison)})"
    )


def _choice_text(model: Entry) -> str:
    text = f"{estimator_text(model)}."
    if against := model["published"].get("against_refit"):
        text += f" The published equation is {_against_published_text(against)}."
    return text


def _gain(comparison: Entry) -> str:
    gain, low, high = (100 * x for x in (comparison["gain"], *comparison["gain_interval"]))
    return f"gain {gain:.1f} points, 95% limits {low:.1f} to {high:.1f}"


def quality(fit: Entry) -> str:
    return (
        f"R² {r_squared(fit['r2'])}{_other_r2(fit)}; held out, R² {r_squared(fit['q2'])} and "
        f"error {_errors(fit)}"
    )


def _errors(score: Entry) -> str:
    return f"{percent(score['mean_error'])} mean, {percent(score['median_error'])} median"


def coefficient_rows(fit: Entry) -> list[tuple[str, ...]]:
    rows = zip(fit["terms"], fit["coefficients"], fit["std_errors"], fit["intervals"], strict=True)
    return [
        (term, f"{c:.6g}", f"{error:.3g}", f"{low:.4g}", f"{high:.4g}")
        for term, c, error, (low, high) in rows
    ]


def influence_rows(fit: Entry, most: int | None = None) -> list[tuple[str, ...]]:
    return [
        (
            row["code"],
            *(number(row[key]) for key in ("observed", "fitted", "held_out")),
            f"{row['leverage']:.2f}",
            "-" if row["cooks_distance"] is None else f"{row['cooks_distance']:.2f}",
        )
        for row in fit["influence"][:most]
    ]


def group_rows(groups: dict[str, Entry]) -> list[tuple[Any, ...]]:
    return [
        (
            name,
            g["equation"] or "-",
            g["rows"],
            r_squared(g["q2"]),
            percent(g["mean_error"]),
            g["published"]["equation"] if g["status"] == "refit" else "",
            g["status"],
        )
        for name, g in groups.items()
    ]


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


def fit_text(fit: Entry, heading: str = "") -> str:
    return paragraphs(
        f"{heading}: {fit['equation']}\n  {quality(fit)}" if heading else "",
        table(COEFFICIENT_HEADER, coefficient_rows(fit), "  "),
        table(INFLUENCE_HEADER, influence_rows(fit, _MOST_ROWS), "  "),
    )


def _groups(groups: dict[str, Entry]) -> str:
    return table(GROUP_HEADER, group_rows(groups), "  ")


def _other_r2(fit: Entry) -> str:
    names = {"r2_log": "in log space", "r2_uncentred": "uncentred", "r2_weighted": "weighted"}
    return "".join(f" ({r_squared(fit[key])} {name})" for key, name in names.items() if key in fit)
