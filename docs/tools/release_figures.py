"""The figures that the manual quotes from the current release, each made from its audit.

None may use the back-test's comparison with the latest release, which changes when one is made.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from ferryfit.calibrate.records import BacktestRecord, ErrorSummary, Variant
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration.factors import family_marks
from ferryfit.fit.diagnostics._publications import published_only, refitted_count
from ferryfit.fit.model_specs import Declarations, read_declarations
from ferryfit.release.notes import _regression_table
from ferryfit.report._battery_records import summary
from ferryfit.report.audit_records import Audit
from ferryfit.workspace import bundled

MEASURES = {
    "length": "Length",
    "beam": "Beam",
    "draught": "Draught",
    "power": "Installed power",
    "lightship": "Lightship",
    "deadweight": "Deadweight",
    "displacement": "Displacement",
    "price": "Price",
}
METHODS: dict[Variant, str] = {
    "published": "The published method",
    "regression": "A plain regression",
    "refitted": "This release",
}
# Too few ships give a lightship or a displacement for these to stand among the headline figures.
HEADLINE = [measure for measure in MEASURES if measure not in ("lightship", "displacement")]


def version(audit: Audit) -> str:
    """The latest bundled release."""
    return bundled().versions()[-1]


def vessels(audit: Audit) -> str:
    """The number of bundled vessels."""
    return f"{audit['tables']['vessels']:,}"


def constant(audit: Audit, name: str, times: str = "1") -> str:
    """A constant as the bundled models declare it. `times` converts it, as from tonnes to kg."""
    return f"{_declared().constants[name].value * float(times):,.10g}"


def refitted_regressions(audit: Audit) -> str:
    """A sentence on how many of the published regressions are refitted."""
    return refitted_count(audit["regressions"])


def regressions(audit: Audit) -> str:
    """A table of the equations for the main dimensions, and of the other short ones refitted."""
    rows = published_only(audit["regressions"])
    short = [
        row | {"lacks": ""}
        for row in rows
        if row["topic"] == rows[0]["topic"] or (row["refit"] and row["number"][0].isdigit())
    ]
    return "\n".join(_regression_table(short))


def battery_misses(audit: Audit) -> str:
    """A sentence on how far the designs of real battery ferries are from the ships."""
    return summary(audit["battery_ferries"])


def bias(audit: Audit, measure: str, ships: str) -> str:
    """By how much the designs of one family are too large or too small, and on how many ships."""
    record = _record(audit, measure, ships)
    share = record["refitted"]["bias"]
    return f"{abs(share):.0%} too {'high' if share > 0 else 'low'} on {record['count']} ships"


def headline_errors(audit: Audit) -> str:
    """A table of each method's median errors on real ships."""
    rows = [
        [method, *(_error(_record(audit, measure)[variant]) for measure in HEADLINE)]
        for variant, method in METHODS.items()
    ]
    return _table(["Median error", *(MEASURES[measure] for measure in HEADLINE)], rows)


def band_coverage(audit: Audit) -> str:
    """The least and greatest share of all ships that a figure's band holds."""
    held = (_record(audit, measure)["bands_hold"] for measure in MEASURES)
    shares = [100 * share for share in held if share is not None]
    return f"{min(shares):.0f} to {max(shares):.0f}%"


def backtest_errors(audit: Audit) -> str:
    """A table of the cross-validated median errors, with the number of ships behind each."""
    return _errors_table(_record(audit, measure) for measure in MEASURES)


def backtest_verdicts(audit: Audit) -> str:
    """A table of the release's verdicts against its two yardsticks."""
    rows = [
        [name, *(_verdict(_record(audit, measure), rival) for rival in ("published", "regression"))]
        for measure, name in MEASURES.items()
    ]
    return _table(["Figure", "Against the published method", "Against a plain regression"], rows)


def forward_errors(audit: Audit) -> str:
    """A table of the median errors on later ships, designed from the earlier ones alone."""
    return _errors_table(audit["cross_validation"]["forward"])


def errors_by_family(audit: Audit) -> str:
    """A table of the release's median error and bias in each family."""

    def cell(record: BacktestRecord) -> str:
        own = record["refitted"]
        return f"{own['error']:.0%} ({own['bias']:+z.0%})"

    return _family_table(audit, cell)


def bands_by_family(audit: Audit) -> str:
    """A table of the share of each family's ships that the bands hold."""

    def cell(record: BacktestRecord) -> str:
        share = record["bands_hold"]
        return "-" if share is None else f"{share:.0%} of {record['count']}"

    return _family_table(audit, cell)


def physical_checks(audit: Audit) -> str:
    """A table of the physical checks, with their limits and their values on the worst brief."""
    rows = [
        [
            check["title"],
            check["measure"].capitalize(),
            _limits(check["least"], check["most"]),
            f"{check['value']:.2f}",
        ]
        for check in audit["checks"]
    ]
    return _table(["Check", "Number", "Allowed", "Worst brief"], rows)


def factor_evidence(audit: Audit) -> str:
    """A table of the calibration factors, with the evidence for each."""
    factors = [model for model in audit["models"].values() if model["topic"] == "calibration"]
    rows = [
        [
            model["title"],
            str(model["designs"]),
            f"{model['median_error']:.0%}",
            f"{model['q2']:.2f}",
            model["trust"],
        ]
        for model in sorted(factors, key=lambda model: -model["designs"])
    ]
    return _table(["Factor", "Designs", "Median error", "R²", "Trust"], rows)


def factor_levels(audit: Audit) -> str:
    """A table of the factors that are one number for each family."""
    steps = {
        "lightship": "Hull and outfit mass",
        "draught": "Draught",
        "power": "Power",
        "cost": "Building cost",
    }
    rows = [
        [name, *(f"{_level(audit, step, family):.2f}" for family in FAMILIES)]
        for step, name in steps.items()
    ]
    return _table(["Factor on", *FAMILIES], rows)


def thin_evidence(audit: Audit) -> str:
    """A table of three equations that rest on few designs."""
    rows = []
    for name in ("diesel_mass", "monohull_price", "vm_plan_area"):
        model = audit["models"][name]
        fit = model["estimator"].replace("-", " ").capitalize()
        if factor := model["factor"]:
            fit += f" by {factor['value']:.2f} ({factor['low']:.2f} to {factor['high']:.2f})"
        errors = (model["median_error"], model["published"]["median_error"])
        title = f"{model['title']} (`{name}`)"
        rows.append([title, str(model["designs"]), fit, *(f"{error:.0%}" for error in errors)])
    return _table(["Model", "Designs", "Released fit", "Its error", "Published error"], rows)


def tank_series_errors(audit: Audit) -> str:
    """A table of how well each bundled tank series predicts the hulls of each."""
    series = {"npl": "Southampton", "bailey": "Bailey", "series64": "Series 64"}
    rows = []
    for name in series:
        predicts = audit["models"][f"{name}_residuary"]["series"]["predicts"]
        errors = [predicts[f"{other}_residuary"] for other in series]
        rows.append([f"`{name}`", *(f"{e['mean_error']:.1%} ({e['bias']:+.1%})" for e in errors)])
    return _table(["Predicted by", *(f"{title} hulls" for title in series.values())], rows)


@cache
def _declared() -> Declarations:
    return read_declarations(bundled())


def _record(audit: Audit, measure: str, ships: str = "All") -> BacktestRecord:
    return next(r for r in audit["backtest"] if (r["measure"], r["ships"]) == (measure, ships))


def _error(errors: ErrorSummary | None) -> str:
    return f"{errors['error']:.1%}" if errors else "-"


def _verdict(record: BacktestRecord, rival: Variant) -> str:
    comparison = record["against"].get(rival)
    if comparison is None:
        return "-"
    mean, low, high = (100 * comparison["difference"][end] for end in ("mean", "low", "high"))
    return f"{comparison['verdict']}: {mean:+.1f} ({low:+.1f} to {high:+.1f})"


def _limits(least: float | None, most: float | None) -> str:
    if least is None:
        return f"At most {most:g}"
    return f"At least {least:g}" if most is None else f"{least:g} to {most:g}"


def _level(audit: Audit, step: str, family: str) -> float:
    """A factor's value for one family. A term in load or speed raises a KeyError."""
    model, marks = audit["models"][f"{step}_calibration"], {"1": 1, **family_marks(family)}
    terms = [math.prod(marks[name] for name in term.split("*")) for term in model["terms"]]
    pairs = list(zip(terms, model["coefficients"], strict=True))
    if model["form"] == "polynomial":
        return sum(term * coefficient for term, coefficient in pairs)
    return model["coefficients"][0] * math.prod(term**exponent for term, exponent in pairs[1:])


def _errors_table(records: Iterable[BacktestRecord]) -> str:
    rows = [
        [MEASURES[record["measure"]], str(record["count"]), *(_error(record[v]) for v in METHODS)]
        for record in records
        if record["count"]
    ]
    return _table(["Figure", "Ships", *METHODS.values()], rows)


def _family_table(audit: Audit, cell: Callable[[BacktestRecord], str]) -> str:
    rows = []
    for measure, name in MEASURES.items():
        records = (_record(audit, measure, family) for family in FAMILIES)
        rows.append([name, *(cell(record) if record["count"] else "-" for record in records)])
    return _table(["Figure", *FAMILIES], rows)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    heading, *lines = (f"| {' | '.join(cells)} |" for cells in (headings, *rows))
    return "\n".join([heading, "|---" * len(headings) + "|", *lines])
