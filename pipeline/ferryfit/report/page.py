"""The report: one HTML file that needs no network and no script."""

from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ferryfit.clean.ledger import KINDS
from ferryfit.fit.refit import Refit
from ferryfit.ingest.dictionary import describe
from ferryfit.release.backtest import FOLDS, VARIANTS
from ferryfit.report import audit_text
from ferryfit.report.audit import COVERAGE
from ferryfit.report.layout import number, percent, r_squared
from ferryfit.report.plots import model_plots

TRUST = {
    "poor": (
        "A check fails: circular evidence, a curve that misbehaves in its range of use, or large "
        "errors on real ships."
    ),
    "unchecked": "Carried from its publication, because there are too few observations to test it.",
    "caution": "Refitted and past its gates, but on thin, designed or scattered data.",
    "sound": "Refitted on ten or more designs, and predicts those held out.",
}


def report_html(run: Refit, audit: dict[str, Any]) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, percent=percent, r_squared=r_squared)
    vessels = run.data.tables["vessels"]
    names = {
        code: name for code, name in zip(vessels["code"], vessels["name"], strict=True) if name
    }
    return environment.get_template("report.html").render(
        audit,
        text=audit_text,
        plots={name: model_plots(result, names) for name, result in run.results.items()},
        trust_levels=TRUST,
        trust_counts=Counter(model["trust"] for model in audit["models"].values()),
        covered=[describe(name) for name in COVERAGE],
        kinds=KINDS,
        variants=VARIANTS,
        folds=FOLDS,
    )
