"""What the report says, read without a browser."""

import dataclasses

from ferryfit.release.scorecard import summarise_backtest
from ferryfit.report.page import report_html
from ferryfit.report.summaries.ship_names import with_names


def row(ships, measure, refitted, latest, count=50):
    scores = {"refitted": {"error": refitted}, "latest": {"error": latest}, "published": None}
    return {"ships": ships, "measure": measure, "count": count, **scores}


def test_the_headline_reports_a_miss_as_a_miss(shipped):
    rows = [
        row("All", "length", 0.05, 0.08),
        row("All", "beam", 0.061, 0.06),
        row("All", "power", 0.30, 0.20),
        row("PM", "length", 0.09, 0.06),
        row("VC", "length", 0.50, 0.06, count=3),
    ]
    card = summarise_backtest(shipped, rows)
    assert "closer to real ships in length; level in beam; further off in power" in card.headline
    assert card.leading == "power"
    assert card.setback.endswith("PM length: 9.0% against 6.0%.")
    assert card.closest(rows[2]) == ["latest"]


def test_it_says_when_the_last_release_had_seen_the_ships(shipped, first_release):
    run = dataclasses.replace(shipped, latest=first_release)
    assert f"1.0.0 had seen {run.history.had.sum()} of" in summarise_backtest(run, []).fairness


def test_an_objection_leads_the_page(shipped, audited):
    since = audited["since_latest"] | {"objections": {"backtest": "Ships come out <worse>."}}
    page = report_html(shipped, audited | {"since_latest": since})
    assert "Do not release yet." in page
    assert "Ships come out &lt;worse&gt;. Mend it, or release with <code>--accept backtest" in page
    assert page == report_html(shipped, audited | {"since_latest": since})
    assert len(page.encode()) < 3_000_000


def test_before_a_first_release_the_rival_is_the_published_method(released_workspace):
    page = (released_workspace.candidate / "report.html").read_text("utf-8")
    assert "Against the published method, the candidate is" in page
    assert "There is no earlier release." in page


def test_only_codes_become_names():
    names = {"RF3": "Alpha", "RF38": "Beta", "PM6": "", "5": "Five", "ship": "Word"}
    assert with_names("One ship, RF38, and PM6 (0.5), 5 rows.", names) == (
        "One ship, Beta · RF38, and PM6 (0.5), 5 rows."
    )


def test_a_page_that_would_be_too_large_shows_fewer_rows(shipped, audited, monkeypatch):
    whole = report_html(shipped, audited)
    monkeypatch.setattr("ferryfit.report.page._MOST_BYTES", len(whole) - 1)
    smaller = report_html(shipped, audited)
    assert len(smaller) < len(whole)
    assert "Real length (m), 150 of" in smaller
