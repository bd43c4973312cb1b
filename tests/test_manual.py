"""The manual's commands and examples run as written."""

import re
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from ferryfit.engine.hull.offsets import simple_form
from ferryfit.report.data_dictionary import data_dictionary
from support import NEW_SHIPS, ROOT, write_rows

PAGES = {
    path.name: path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"^```(sh|python|toml|csv)\n(.*?)^```", re.M | re.S)


def write_the_readers_files():
    book = openpyxl.Workbook()
    for row in NEW_SHIPS:
        book.active.append(row)
    book.save("new_ships.xlsx")
    write_rows("fixes.csv", [["code", "pax"], ["PM9", 255]])
    write_rows(
        "engines.csv", [["maker", "model", "power", "rpm", "mass"], ["Test", "T1", 2000, 2100, 6.5]]
    )
    write_rows("briefs.csv", [["family", "pax", "speed"], ["PM", 300, 30]])
    x, z, y = simple_form(100, 10, 4, 0.45)
    write_rows(
        "offsets.csv", [["x", "z", "y"], *((x[i], z[j], y[i, j]) for i, j in np.ndindex(y.shape))]
    )


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "\nferryfit " in text])
def test_page(page, ferryfit, monkeypatch):
    write_the_readers_files()
    for language, block in BLOCK.findall(PAGES[page]):
        if language == "python":
            exec(block, {})
        elif language == "toml":
            Path("fits/models/mine.toml").write_text(block)
        elif language == "csv":
            Path("ships.csv").write_text(block)
        for program, *words in (
            shlex.split(line, comments=True) for line in block.splitlines() if language == "sh"
        ):
            if program == "cd":
                monkeypatch.chdir(words[0])
            elif program == "ferryfit":
                outcome = ferryfit("", *words)
                assert outcome.status == 0, (words, outcome.err)
                if words[0] == "template":
                    write_the_readers_files()


def test_the_data_dictionary_is_current():
    assert PAGES["data-dictionary.md"] == data_dictionary(), "run `make docs`"


def test_the_readmes_counts_are_the_releases(release):
    counts = Counter(model.status for model in release.values())
    assert (
        f"Of {len(release)} models, {counts['refit']} are refitted and {counts['carried']} are "
        "carried" in PAGES["README.md"]
    )


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    assert [
        link for link in re.findall(r"\]\(([^)#]+)", PAGES[page]) if not (folder / link).exists()
    ] == []
