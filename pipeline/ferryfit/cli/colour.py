"""Colour for a terminal. The text is laid out plain, so it reads the same without."""

import os
import re
import sys

import typer

# A heading starts at the margin, and what belongs to it is indented.
_HEADING = re.compile(r"^\S.*(?=\n  \S)", re.MULTILINE)
_MARKS = {
    r"(?<=\)) +better$": "green",
    r"(?<=\)) +worse$": "red",
    r"`release` will refuse": "red",
    r"Needs attention": "yellow",
}


def show(text: str) -> None:
    """Print a result: in colour on a terminal, unless NO_COLOR is set (no-color.org)."""
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        print(text)
        return
    text = _HEADING.sub(lambda found: typer.style(found[0], bold=True), text)
    for pattern, colour in _MARKS.items():
        text = re.sub(pattern, typer.style(r"\g<0>", fg=colour), text, flags=re.MULTILINE)
    # Unlike print, this also colours an older Windows console.
    typer.echo(text, color=True)
