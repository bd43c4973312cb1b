"""The report: one HTML file that needs no network. Its script only filters and marks."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.calibrate.backtest import MEASURES
from ferryfit.clean.corrections.ledger import KINDS
from ferryfit.fit.diagnostics import _publications as publications
from ferryfit.fit.refit import Refit
from ferryfit.ingest.dictionary import describe
from ferryfit.release.physics_gate import CHECKS, allowed, objection, worst_value
from ferryfit.release.scorecard import _is_same, judged, summarise_backtest
from ferryfit.report import _battery_records, _builders
from ferryfit.report.audit import COVERAGE
from ferryfit.report.audit_records import Audit
from ferryfit.report.figures._as_published import as_published, ratio_plots, small_plot
from ferryfit.report.figures.fleet import FAMILY_COLOURS, NEAR, factor_plots, parity_plots
from ferryfit.report.figures.model import (
    MOST_POINTS,
    SIZE,
    _model_charts,
    rows_to_plot,
    series_plot,
)
from ferryfit.report.figures.trials import trial_plots
from ferryfit.report.model_records import ModelAudit
from ferryfit.report.summaries.ship_names import ship_label, with_names
from ferryfit.report.summaries.topics import TOPICS
from ferryfit.report.terminal import audit as audit_text
from ferryfit.report.terminal import model_audit as model_text
from ferryfit.report.terminal.tables import number, percent, r_squared

TRUST = {
    "poor": (
        "A check fails: circular evidence, a curve that misbehaves in its range of use, or large "
        "errors on real ships."
    ),
    "unchecked": "Published or assumed, with too few observations to test it.",
    "caution": (
        "Refitted, but on few, designed or scattered rows, or no better than their average. Or "
        "carried, and tested on a few designs."
    ),
    "sound": (
        "Refitted on ten or more designs, and clearly better than their average on designs that it "
        "has not seen."
    ),
}
_MOST_BYTES = 2_450_000
_EXPONENT = re.compile(r"\^(-?[\d.]+|[⅓⅔])")
_ROWS_TO_TRY = (MOST_POINTS, 150, 60, 20)


class TableOfContents(NamedTuple):
    """The models' names as the report orders them, in each part the most influential first."""

    topics: dict[str, list[str]]
    without_data: list[str]
    unused: list[str]
    """Those with data that no ferry design reads."""
    ranked: list[str]
    """All of them."""


def report_html(run: Refit, audit: Audit) -> str:
    """Write the report as one HTML page.

    Parameters
    ----------
    run
        The refit, which supplies the rows to plot.
    audit
        The audit of that refit.

    Returns
    -------
    The page. To keep it under 2.5 MB, the plots and tables of a large fleet show fewer rows.
    """
    run = calibrate(run)
    for most in _ROWS_TO_TRY:
        page = _page(run, audit, most)
        if len(page.encode(errors="replace")) < _MOST_BYTES:
            break
    return page


def _page(run: Calibrated, audit: Audit, most: int) -> str:
    vessels = run.data.tables["vessels"]
    names = dict(zip(vessels["code"].tolist(), vessels["name"].fillna("").tolist(), strict=True))
    contents = _contents(run, audit["models"])
    card = summarise_backtest(run, audit["backtest"])
    published = [row["id"] for row in publications.published_only(audit["regressions"])]
    with_data = [name for name in run.results if name not in contents.without_data]
    charts = {
        name: _model_charts(run.results[name], names, most)
        for name in {*published, *with_data}
        if not run.results[name].spec.calibrates
    }
    drawn = as_published(run, published)
    firsts = {
        name: (drawn[name].charts if name in drawn else charts.get(name)) for name in published
    }
    return (
        _environment(names)
        .get_template("report.html")
        .render(
            audit,
            text=audit_text,
            model_text=model_text,
            card=card,
            objections=_objections(audit),
            contents=contents,
            most_rows=most,
            parity={
                m: parity_plots(run.backtest, m, list(card.titles), names, most) for m in MEASURES
            },
            plots={
                name: [chart.svg(*SIZE) for chart in charts[name]]
                if name in charts
                else factor_plots(run, run.results[name], names, most)
                for name in with_data
            },
            words=publications,
            battery_text=_battery_records,
            drawn=drawn,
            small_plots={name: (own[0], small_plot(own[0])) for name, own in firsts.items() if own},
            ratio_plots=list(ratio_plots(run, names, most)),
            series_plots={name: series_plot(r) for name, r in run.results.items() if r.series},
            trial_plots=trial_plots(audit["trials"], most),
            family_colours=FAMILY_COLOURS,
            near=NEAR,
            trust_levels=TRUST,
            trust_counts=Counter(model["trust"] for model in audit["models"].values()),
            covered=[describe(name) for name in COVERAGE],
            kinds=KINDS,
            builder_words=_builders,
        )
    )


def _objections(audit: Audit) -> dict[str, str]:
    """Before the first release, only the physical checks can object."""
    if since := audit["since_latest"]:
        return since["objections"]
    unphysical = objection(audit["checks"])
    return {CHECKS: unphysical} if unphysical else {}


def _environment(names: Mapping[str, str]) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Each template runs once, so optimising it costs more than it saves.
        optimized=False,
    )
    environment.filters.update(
        number=number,
        percent=percent,
        r_squared=r_squared,
        signed=_signed,
        judged=judged,
        is_same=_is_same,
        raised=_raised,
        allowed=allowed,
        worst_value=worst_value,
        whole_percent=lambda share: "-" if share is None else f"{share:.0%}",
        ship=partial(ship_label, names=names),
        named=partial(with_names, names=names),
    )
    return environment


def _raised(equation: str) -> Markup:
    """An equation as HTML, with its exponents raised."""
    return Markup(_EXPONENT.sub(r"<sup>\1</sup>", str(escape(equation))))


def _signed(share: float) -> str:
    """In hundredths, with a true minus, and no sign on a zero."""
    rounded = round(100 * share, 1)
    return f"{rounded:+.1f}".replace("-", "−") if rounded else "0.0"


def _contents(run: Calibrated, models: Mapping[str, ModelAudit]) -> TableOfContents:
    def influence(name: str) -> float:
        sensitivity = models[name]["sensitivity"]
        return -1 if sensitivity is None else sensitivity

    ranked = sorted(models, key=influence, reverse=True)
    contents = TableOfContents({topic: [] for topic in TOPICS}, [], [], ranked)
    for name in ranked:
        if not len(rows_to_plot(run.results[name])):
            contents.without_data.append(name)
        elif models[name]["sensitivity"] is None:
            contents.unused.append(name)
        else:
            contents.topics[models[name]["topic"]].append(name)
    return contents
