"""Results go to standard output; messages and progress to standard error."""

import codecs
import io
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ferryfit.text import json_text
from ferryfit.workspace import files

if TYPE_CHECKING:
    from ferryfit.ingest.findings import Finding
    from ferryfit.workspace import Workspace

_MOST_FINDINGS = 30
_IN_ASCII = {
    "²": "^2",
    "³": "^3",
    "·": "*",
    "×": "x",
    "∇": "V",
    "⅓": "(1/3)",
    "⅔": "(2/3)",
    "°": " deg",
    "Σ": "sum ",
    "→": "->",
}


def tolerate_any_console() -> None:
    """Spell out what the console's encoding lacks, instead of failing on it."""

    def spelled(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        letters = error.object[error.start : error.end]
        plain = (
            _IN_ASCII.get(c) or unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode()
            for c in letters
        )
        return "".join(text or "?" for text in plain), error.end

    codecs.register_error("ferryfit", spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ferryfit")


def tell(message: str) -> None:
    """Print a message on standard error, where it cannot get into a result."""
    print(message, file=sys.stderr)


def tell_findings(findings: Iterable["Finding"], *levels: str) -> None:
    """Print the findings of these levels, and count those that are too many to print."""
    chosen = [finding for finding in findings if finding.level in levels]
    for finding in chosen[:_MOST_FINDINGS]:
        tell(f"{finding.level.capitalize()}: {finding}")
    if len(chosen) > _MOST_FINDINGS:
        tell(f"... and {len(chosen) - _MOST_FINDINGS:,} more, which `ferryfit validate` lists.")


def print_json(value: Any) -> None:
    """Print a value as the one result of a command."""
    print(json_text(value), end="")


def write_output(path: Path, content: str | bytes) -> None:
    """Write a file that the user has asked for, and say so."""
    files.write_output(path, content)
    tell_written(path)


def tell_written(*paths: Path | None) -> None:
    """Name each file that the command has written."""
    for path in filter(None, paths):
        tell(f"Wrote {path}.")


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """One line that says what is going on, on a terminal only."""
    start = time.monotonic()

    def show(step: str) -> None:
        if sys.stderr.isatty():
            line = f"[{time.monotonic() - start:4.1f} s] {step}..." if step else ""
            print(f"\r{line:<70.70}\r", end="", file=sys.stderr, flush=True)

    show("Starting")
    try:
        yield show
    finally:
        show("")


def open_workspace(needed: bool = True) -> "Workspace":
    """The nearest workspace, made whole; if none is `needed`, the bundled one will do."""
    from ferryfit import workspace
    from ferryfit.workspace.transaction import recover

    found = workspace.find() if needed else workspace.nearest_or_bundled()
    if unfinished := recover(found):
        tell(f"Warning: {unfinished}")
    return found


@contextmanager
def writing() -> Iterator["Workspace"]:
    """The nearest workspace, locked against other writers. Says so if it has to wait."""
    from ferryfit.workspace import find
    from ferryfit.workspace.transaction import exclusive

    workspace = find()
    with exclusive(
        workspace, lambda: tell("Waiting for another ferryfit run in this workspace...")
    ):
        yield workspace
