"""What the report says, read without a browser."""

import dataclasses

import pytest

from ferryfit.release.scorecard import summarise_backtest
from ferryfit.report.page import report_html
from ferryfit.report.summaries.ship_names import with_names


def row(ships, measure, verdict, change, count=50):
    found = {
        "difference": {"mean": change, "low": change - 0.01, "high": change + 0.01},
        "verdict": verdict,
        "reasons": ["its error grew"],
    }
    about = {"ships": ships, "measure": measure, "count": count, "rival": "latest"}
    return about | {"verdict": verdict, "worse": verdict == "worse", "against": {"latest": found}}


def test_the_headline_reports_a_miss_as_a_miss(shipped):
    rows = [
        row("All", "length", "better", -0.2),
        row("All", "beam", "unclear", 0.001),
        row("All", "power", "worse", 0.1),
        row("PM", "length", "worse", 0.03),
        row("VC", "length", "worse", 0.4, count=3),
    ]
    card = summarise_backtest(shipped, rows)
    assert "worse in power; better in length; not clearly different in beam" in card.headline
    assert card.leading == "power"
    assert card.setback.startswith("For PM ships alone, it is worse")


def test_it_says_when_the_last_release_had_seen_the_ships(shipped, first_release):
    run = dataclasses.replace(shipped, latest=first_release)
    assert f"1.0.0 had seen {run.history.had.sum()} of" in summarise_backtest(run, []).fairness


@pytest.mark.slow
def test_an_objection_leads_the_page(shipped, audited):
    since = audited["since_latest"] | {"objections": {"backtest": "Ships come out <worse>."}}
    page = report_html(shipped, audited | {"since_latest": since})
    assert "Do not release yet." in page
    assert "Ships come out &lt;worse&gt;. Mend it, or release with <code>--accept backtest" in page
    assert page == report_html(shipped, audited | {"since_latest": since})
    assert len(page.encode()) < 2_500_000


def test_before_a_first_release_the_rival_is_the_published_method(released_workspace):
    page = (released_workspace.candidate / "report.html").read_text("utf-8")
    assert "Against the published method, the candidate is better in" in page
    assert "There is no earlier release." in page


def test_only_codes_become_names():
    names = {"RF3": "Alpha", "RF38": "Beta", "PM6": "", "5": "Five", "ship": "Word"}
    assert with_names("One ship, RF38, and PM6 (0.5), 5 rows.", names) == (
        "One ship, Beta · RF38, and PM6 (0.5), 5 rows."
    )


@pytest.mark.slow
def test_a_page_that_would_be_too_large_shows_fewer_rows(shipped, audited, monkeypatch):
    whole = report_html(shipped, audited)
    monkeypatch.setattr("ferryfit.report.page._MOST_BYTES", len(whole) - 1)
    smaller = report_html(shipped, audited)
    assert len(smaller) < len(whole)
    assert "Real length (m), 150 of" in smaller
