"""Files as other programs leave and expect them: clutter, links, line endings and encoding."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ferryfit.errors import UsageError
from ferryfit.workspace.whole_files import write_whole

_CLUTTER = {
    "$recycle.bin",
    "@eadir",
    "__macosx",
    "desktop.ini",
    "ehthumbs.db",
    "icon\r",
    "system volume information",
    "thumbs.db",
}
_README_MARK = "<!-- Written by ferryfit"
_READMES = ("data_raw/README.md", "data_clean/README.md", "fits/README.md")


def _is_generated_readme(path: Path) -> bool:
    """Whether ferryfit wrote this README. A user's own has always counted as an input."""
    return path.name == "README.md" and _README_MARK.encode() in path.read_bytes()[:40]


def is_clutter(name: str) -> bool:
    """Whether a file or folder of this name is hidden, or is a system's or an editor's own."""
    name = name.lower()
    return name in _CLUTTER or name.startswith((".", "~$")) or name.endswith(("~", ".tmp"))


def files_under(folder: Path) -> list[Path]:
    """Files in one order on every system, through linked folders and without clutter."""
    return sorted((path for path in _entries(folder) if path.is_file()), key=Path.as_posix)


def broken_links(folder: Path) -> list[Path]:
    """Links that lead nowhere, such as to a drive that is not connected."""
    return sorted(path for path in _entries(folder) if not os.path.exists(path))


def with_plain_line_ends(content: bytes) -> bytes:
    """A Windows checkout turns every line ending into CRLF, which is no change."""
    return content.replace(b"\r\n", b"\n")


def for_excel(text: str) -> bytes:
    """A CSV's bytes. Excel reads UTF-8 only after a byte-order mark, which ASCII can do without."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def check_plot_name(path: Path | None) -> None:
    """Refuse a name for a plot that does not end in .svg, before any work is done."""
    if path and path.suffix.lower() != ".svg":
        raise UsageError(f"--plot {path} must end in .svg, which any browser opens.")


def write_output(path: Path, content: str | bytes | Iterable[bytes]) -> None:
    """Write a file that the user has asked for, whole or not at all.

    Text is written as UTF-8, and a CSV file so that Excel reads it rightly.
    """
    if isinstance(content, str):
        content = for_excel(content) if path.suffix.lower() == ".csv" else content.encode()
    write_whole(path, content)


def _entries(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """All but the folders. `above` holds the real places of the folders on the way here."""
    if not folder.is_dir():
        return
    real = folder.resolve()
    if any(passed.is_relative_to(real) for passed in above):
        # A link back up the tree would never end.
        return
    for path in folder.iterdir():
        if is_clutter(path.name):
            continue
        if path.is_dir():
            yield from _entries(path, (*above, real))
        else:
            yield path
