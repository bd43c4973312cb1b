"""What `audit MODEL --without CODE` prints."""

from typing import Any

from ferryfit.fit.terms import symbols_for
from ferryfit.release.design_changes import FIGURES
from ferryfit.report.terminal.page_width import filled, narrow_table
from ferryfit.report.terminal.tables import number, paragraphs, r_squared
from ferryfit.text import joined


def without_text(found: dict[str, Any]) -> str:
    """Both fits, both curves, the effect on the reference designs, and how to make it last."""
    left_out = joined(found["left_out"], 5)
    fits = [
        (name, fit["equation"] or "-", r_squared(fit["r2"]), r_squared(fit["q2"]), fit["designs"])
        for name, fit in (("with", found["with"]), ("without", found["without"]))
    ]
    header = ("", found["response"], "R²", "cross-validated", "designs")
    return paragraphs(
        filled(f"{found['title']} ({found['model']}), with and without {left_out}")
        + f"\n{narrow_table(header, fits, 1)}",
        filled(" ".join(_remarks(found["with"], found["without"]))),
        f"The two curves\n{_curves(found['curves'])}",
        filled("The reference designs, with the calibration fitted again")
        + f"\n{_designs(found['designs'])}",
        _for_good(found, left_out),
    )


def _remarks(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    remarks = []
    if after["estimator"] not in (None, before["estimator"]):
        remarks += [f"The estimator changes from {before['estimator']} to {after['estimator']}."]
    if after["status"] != "refit":
        instead = f"keep {after['released']}" if after["released"] else "lack this model"
        gates = "; ".join(after["failed_gates"])
        which = "The second fit fails" if before["status"] == "refit" else "Both fits fail"
        remarks += [f"{which} the gates: {gates}. A release would {instead}."]
    return remarks


def _curves(points: list[dict[str, Any]]) -> str:
    inputs = symbols_for(points[0]["inputs"])
    shown = inputs if len(inputs) <= 3 else {}
    rows = [
        (
            point["row"] + (" (left out)" if point["left_out"] else ""),
            *(number(point["inputs"][name]) for name in shown),
            *(number(point[key]) for key in ("observed", "with", "without")),
            f"{point['without'] / point['with'] - 1:+z.1%}"
            if point["without"] and point["with"]
            else "-",
        )
        for point in points
    ]
    return narrow_table(("at", *shown.values(), "observed", "with", "without", "change"), rows, 0)


def _designs(designs: list[dict[str, Any]]) -> str:
    rows = [
        (
            f"{design['family']}, {design['passengers']} passengers",
            *(f"{design['change'][key]:+z.1%}" if "change" in design else "-" for key in FIGURES),
        )
        for design in designs
    ]
    return narrow_table(("design", *FIGURES.values()), rows, 0)


def _for_good(found: dict[str, Any], left_out: str) -> str:
    opening = f"Nothing was stored. To leave {left_out} out for good,"
    by_query = (
        f"give the model's rows in {found['declared_in']} a column `excluded` that holds your "
        "reason, and run `ferryfit refit`."
    )
    if not found["ledger_lines"]:
        return filled(f"{opening} {by_query}")
    by_ledger = (
        f"{opening} add this to data_raw/corrections.csv, and run `ferryfit refit`. It marks the "
        "value as doubtful, so that no fit uses it."
    )
    return "\n".join([filled(by_ledger), *(f"  {line}" for line in found["ledger_lines"])])
