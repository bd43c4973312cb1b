"""The one screen that `refit` prints."""

import re
import sys
from dataclasses import replace

import pytest

from ferryfit.cli.colour import show
from ferryfit.report.summaries.attention import attention
from ferryfit.report.summaries.since_latest import since_latest
from ferryfit.report.terminal.refit import refit_text

COLOUR = re.compile(r"\x1b\[\d+m")


@pytest.mark.slow
def test_it_fits_one_screen_even_against_the_first_release(shipped, audited, first_release):
    since = since_latest(replace(shipped, latest=first_release), shipped.candidate())
    lines = refit_text(audited | {"since_latest": since}).splitlines()
    assert max(map(len, lines)) <= 100
    assert len(lines) <= 44
    headings = [line.split()[0].rstrip(":") for line in lines if line[:1].isupper()]
    assert headings[:4] == ["Changed", "Scorecard", "Needs", "Measure"]
    assert any(line.startswith("  - Models changed: ") and "(up to " in line for line in lines)


def test_before_the_first_release_designs_are_compared_with_the_published(shipped, audited):
    assert since_latest(replace(shipped, latest=None), shipped.candidate()) is None
    text = refit_text(audited | {"since_latest": None})
    assert "No release yet" in text
    assert f"{audited['designs'][2]['change']['installed_power_kw']:+.1%}" in text


def test_a_long_or_hostile_name_stays_text_within_the_width(audited):
    changes = [f"Ships added: \x1b[2J{'Long' * 50}."]
    text = refit_text(audited | {"since_latest": audited["since_latest"] | {"changes": changes}})
    assert "\x1b" not in text
    assert max(map(len, text.splitlines())) <= 100


@pytest.mark.slow
def test_what_release_would_refuse_comes_first(shipped, release):
    failed = replace(shipped.results["pm_plan_area"], released=release["pc_plan_area"], fits={})
    run = replace(shipped, latest=release, results=shipped.results | {"pm_plan_area": failed})
    worse = {"ships": "All", "measure": "beam", "count": 9}
    worse["against"] = {"published": {"verdict": "worse"}}
    first, *rest = attention(run, {}, [worse])
    assert first.startswith("`release` will refuse: pm_plan_area was refitted")
    assert "The published method is clearly closer to real ships in beam." in rest


@pytest.mark.parametrize(
    ("is_terminal", "no_color", "is_coloured"),
    [(True, "", True), (True, "1", False), (False, "", False)],
)
def test_colour_is_for_terminals(capsys, monkeypatch, is_terminal, no_color, is_coloured):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    text = "Scorecard\n  power  -2.0 (-3.0 to -1.0)  better"
    show(text)
    out = capsys.readouterr().out
    assert ("\x1b[32m" in out) == ("\x1b" in out) == is_coloured
    assert COLOUR.sub("", out) == f"{text}\n"
