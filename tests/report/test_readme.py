"""The README's commands run as they are pasted, with no file of the reader's own."""

import re
import shlex

import pytest

from support import ROOT

pytestmark = pytest.mark.slow
README = (ROOT / "README.md").read_text("utf-8")
FIRST, SECOND = re.findall(r"^```\w+\n(.*?)^```", README, re.M | re.S)


def pasted(block, ferryfit, monkeypatch):
    printed = ""
    for line in block.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            monkeypatch.chdir(*words)
            continue
        outcome = ferryfit("", *words)
        assert (program, outcome.status) == ("ferryfit", 0), (line, outcome.err)
        printed += outcome.out
    return printed


def test_the_first_block_runs_in_an_empty_folder(ferryfit, monkeypatch, tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    monkeypatch.chdir(folder)
    assert "DOA = 4 + 0.6 B" in pasted(FIRST, ferryfit, monkeypatch)
    for name in ("fits/candidate/report.html", "ship.html", "new_ships.xlsx", "data_raw/README.md"):
        assert (folder / "fleet" / name).is_file()


def test_the_second_block_designs_for_a_builder_and_a_route(ferryfit, monkeypatch):
    printed = pasted(SECOND, ferryfit, monkeypatch)
    assert "Austal" in printed
    assert "battery" in printed
