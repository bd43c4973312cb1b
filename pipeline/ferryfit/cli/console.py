"""Results go to standard output; messages and progress to standard error."""

import codecs
import io
import os
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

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


def warn(message: str) -> None:
    """Print a warning on standard error."""
    tell(f"Warning: {message}")


def flush(stream: TextIO | None) -> None:
    """Write out what is buffered. If that fails, drop it, or it would fail again at exit."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


@contextmanager
def reporting(stored: str | None) -> Iterator[None]:
    """Print the report of a command that may have changed the workspace.

    `stored` is a sentence that says what was stored, or None if nothing was. A failing exit status
    means that the workspace is unchanged. So once something is stored, a full device or a closed
    pipe gives only a warning.
    """
    try:
        try:
            yield
        finally:
            flush(sys.stdout)
    except OSError as error:
        if stored is None:
            raise
        with suppress(OSError):
            warn(f"{stored} The report of it could not be printed ({error.strerror or error}).")
        with suppress(OSError):
            flush(sys.stderr)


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
    """The nearest workspace, after any interrupted write has been finished.

    Outside a workspace it is the bundled one, unless a workspace is `needed`.
    """
    from ferryfit import workspace
    from ferryfit.workspace.transaction import recover

    found = workspace.find() if needed else workspace.nearest_or_bundled()
    if unfinished := recover(found):
        warn(unfinished)
    return found


@contextmanager
def writing() -> Iterator["Workspace"]:
    """The nearest workspace, locked against other writers. Says so if it has to wait."""
    from ferryfit.workspace import find
    from ferryfit.workspace.transaction import exclusive

    workspace = find()
    with exclusive(
        workspace, lambda: tell("Waiting for another ferryfit run in this workspace..."), warn
    ):
        yield workspace
