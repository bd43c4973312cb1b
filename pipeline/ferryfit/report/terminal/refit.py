"""What `refit` prints: one screen with what changed, the scorecard and what needs attention."""

import textwrap
from collections.abc import Iterable, Sequence

from ferryfit.fit.diagnostics._publications import refitted_count
from ferryfit.release.design_changes import FIGURES
from ferryfit.release.records import DesignChange
from ferryfit.release.scorecard import BacktestSummary
from ferryfit.report.audit_records import Audit, Priority, SinceLatest
from ferryfit.report.terminal.audit import checks_tally, summary_table, tally
from ferryfit.report.terminal.page_width import WIDEST, filled, page_width
from ferryfit.report.terminal.tables import paragraphs, table

WIDTH = WIDEST
_MOST_CONCERNS, _MOST_TO_MEASURE = 2, 3
_LONGEST_CAUSE, _LONGEST_TITLE = 44, 38
# Less than this prints as 0.0%.
_NO_MOVE = 0.0005
_SOURCES = {"fit": "by its fit", "rows": "on real rows", "assumption": "assumed"}


def refit_text(audit: Audit, everything: bool = False) -> str:
    """Summarise a refit on one screen.

    Parameters
    ----------
    audit
        The audit of the refit.
    everything
        Whether to add the table of models, and to list every point that needs attention.

    Returns
    -------
    The text that `ferryfit refit` prints.
    """
    models, since = audit["models"], audit["since_latest"]
    refitted, vessels = refitted_count(audit.get("regressions", [])), audit["tables"]["vessels"]
    return paragraphs(
        f"{summary_table(models)}\n\n{tally(models)}." if everything else "",
        wrapped(f"{refitted} Vessels: {vessels:,}. {checks_tally(audit.get('checks', []))}"),
        _changes(since) if since else _first_changes(audit["designs"]),
        _scorecard(BacktestSummary(audit["backtest"], since["version"] if since else None)),
        _attention(audit["attention"], len(audit["attention"]) if everything else _MOST_CONCERNS),
        _measure_next(audit["measure_next"][:_MOST_TO_MEASURE]),
        "Wrote data_clean/ and fits/candidate/coefficients.json. Open fits/candidate/report.html.\n"
        "`ferryfit audit` shows each equation beside its refit, and with --all every finding.",
    )


def wrapped(text: str, first: str = "") -> str:
    """The text wrapped to the page, with `first` before its first line and later lines indented."""
    return filled(text, first, "    ")


def _section(heading: str, *blocks: str) -> str:
    return "\n".join([heading, *filter(None, blocks)]) if any(blocks) else ""


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(wrapped(line, "  - ") for line in lines)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Without the rule under its header, to save a line."""
    head, _, *body = table(header, rows, "  ").splitlines()
    lines = [line if len(line) <= page_width() else wrapped(line) for line in (head, *body)]
    return "\n".join(lines) if body else ""


def _changes(since: SinceLatest) -> str:
    if not since["changes"]:
        return f"No ship, equation or constant has changed since {since['version']}."
    heading = f"Changed since {since['version']}, in four reference designs and in the inputs"
    return _section(heading, _designs(since["designs"]), _bullets(since["changes"]))


def _first_changes(designs: list[DesignChange]) -> str:
    return _section("No release yet; changed from the published method", _designs(designs))


def _designs(designs: list[DesignChange]) -> str:
    moves = (abs(move) for design in designs for move in design.get("change", {}).values())
    if all("change" in design for design in designs) and max(moves) < _NO_MOVE:
        return _bullets(["The reference designs do not move."])
    rows = [
        (
            f"{design['family']}, {design['passengers']} pax",
            *(f"{design['change'][figure]:+z.1%}" for figure in FIGURES),
            textwrap.shorten(design["explanation"], _LONGEST_CAUSE, placeholder=" ..."),
        )
        for design in designs
        if "change" in design
    ]
    failures = _bullets(design["summary"] for design in designs if "change" not in design)
    changes = _table(("design", *FIGURES.values(), "largest change mostly from"), rows)
    return "\n".join(filter(None, [changes, failures]))


def _scorecard(backtest: BacktestSummary) -> str:
    if not backtest.rows:
        return ""
    heading = (
        "Scorecard: median error on real ships, by cross-validation (each left out of its own fit)"
    )
    note = "The change is that of the mean error, in percentage points, with its 95% limits."
    remarks = filter(None, [backtest.headline, backtest.setback, note, backtest.like_for_like])
    prose = filled(" ".join(remarks), "  ", "  ")
    return _section(heading, _table(*backtest.table()), prose)


def _attention(concerns: list[str], most: int) -> str:
    heading = "Needs attention"
    if len(concerns) > most:
        heading += f": the first {most} of {len(concerns)}"
    return _section(heading, _bullets(concerns[:most])) or "Nothing needs attention."


def _measure_next(ranked: list[Priority]) -> str:
    rows = (
        (
            textwrap.shorten(entry["title"], _LONGEST_TITLE, placeholder=" ..."),
            f"{entry['uncertainty']:.0%}, {_SOURCES[entry['source']]}",
            entry["effect"],
            entry["table"] or "-",
        )
        for entry in ranked
    )
    header = ("what", "uncertainty", "moves the", "add rows to")
    return _section("Measure next (with the calibration held fixed)", _table(header, rows))
