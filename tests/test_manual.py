"""The manual's commands and examples run as written, and its generated parts are current.

A page is followed from top to bottom in a workspace of its own. A block with `title="FILE"` is
saved as that file. `sh` blocks and `python` blocks are run. In a `shell` block, which is for
commands that are slow or need files of the reader's own, only the options are checked.
"""

import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import generate
from ferryfit.engine.hull.offsets import simple_form
from support import NEW_SHIPS, ROOT, write_rows

PAGES = {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in generate.PAGES}
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.M | re.S)
WITH_EXAMPLES = [
    name
    for name, text in PAGES.items()
    if re.search(r"^```python\n|^```sh\n[^`]*^ferryfit ", text, re.M)
]


def write_the_readers_files():
    """The files that the pages suppose their reader to have."""
    book = openpyxl.Workbook()
    for row in NEW_SHIPS:
        book.active.append(row)
    book.save("new_ships.xlsx")
    x, z, y = simple_form(100, 10, 4, 0.45)
    points = ((x[i], z[j], y[i, j]) for i, j in np.ndindex(y.shape))
    write_rows("offsets.csv", [["x", "z", "y"], *points])


def commands_in(block):
    lines = block.replace("\\\n", " ").splitlines()
    return filter(None, (shlex.split(line, comments=True) for line in lines))


def run_commands(block, ferryfit, monkeypatch):
    for program, *words in commands_in(block):
        if program == "cd":
            monkeypatch.chdir(words[0])
        elif program == "ferryfit":
            if words[:2] == ["template", "new_ships.xlsx"]:
                # This reader has no such file yet, and fills in the template instead.
                Path(words[1]).unlink()
            outcome = ferryfit("", *words)
            assert outcome.status == 0, (words, outcome.err)
        if program == "cd" or words[0] == "template":
            write_the_readers_files()


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_page(page, ferryfit, monkeypatch):
    write_the_readers_files()
    names = {}
    for language, file, block in BLOCK.findall(PAGES[page]):
        if file:
            Path(file).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(block, names)
        elif language == "sh":
            run_commands(block, ferryfit, monkeypatch)


@pytest.mark.slow
def test_the_commands_that_are_only_shown_have_real_options(ferryfit):
    blocks = [found for text in PAGES.values() for found in BLOCK.findall(text)]
    shown = [line for kind, _, block in blocks if kind == "shell" for line in commands_in(block)]
    lines = [words for program, *words in shown if program == "ferryfit"]
    assert lines
    assert [words for words in lines if ferryfit("", *words, "--help").status != 0] == []
    assert ferryfit("add ships.csv --no-such-option --help").status == 2


def test_the_generated_parts_are_current(audited):
    stale = [name for name, text in PAGES.items() if generate.regenerated(text, audited) != text]
    assert stale == [], "run `make docs`"


def test_a_stale_figure_is_rewritten(audited):
    page = generate.regenerated("Of <!-- generated: vessels -->7<!-- end --> ships", audited)
    assert f"-->{audited['tables']['vessels']}<!--" in page
