"""Keep a file that was edited between the interruption of a write and its completion."""

import hashlib
import itertools
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ferryfit.workspace import STATE, Workspace

RECOVERED = "recovered"
"""The folder of a workspace that holds such files. It lies outside the inputs."""
KNOWN = ".known.json"
"""In a staged write: the sums that each file has before and after the write."""
UNTOLD = f"{STATE}/untold.txt"
"""What the user has yet to hear. It is a file, because the run that keeps an edit may die too."""


def known_sums(workspace: Workspace, staging: Path, removing: list[str]) -> str:
    """The text of `KNOWN` for a staged write."""
    names = [Workspace(staging).name_of(path) for path in _files(staging)]
    sums: dict[str, list[str]] = {name: [] for name in (*names, *removing)}
    for name, found in sums.items():
        for path in (workspace.root / name, staging / name):
            # A file that is new has no sum before the write, and one that goes has none after.
            with suppress(OSError):
                found.append(_sum(path))
    return json.dumps(sums)


def edited_since(workspace: Workspace, decided: Path, target: Path, source: Path) -> list[Path]:
    """The files at or under `target` that hold something which the `decided` write never saw.

    ferryfit 1.1.0 and earlier recorded no sums, so their writes go by the date of `source`.
    """
    if not (decided / KNOWN).exists():
        return [path for path in _files(target) if path.stat().st_mtime > source.stat().st_mtime]
    known = json.loads((decided / KNOWN).read_bytes())
    return [
        path for path in _files(target) if _sum(path) not in known.get(workspace.name_of(path), ())
    ]


def place_to_keep(workspace: Workspace, path: Path) -> Path:
    """Where a copy of the file goes. An earlier copy with other content is never replaced."""
    folders = (workspace.root / RECOVERED / str(number) for number in itertools.count(1))
    places = (folder / workspace.name_of(path) for folder in folders)
    return next(place for place in places if not place.exists() or _sum(place) == _sum(path))


def notice(workspace: Workspace, path: Path, copy: Path) -> str:
    """What the user is told of one kept file."""
    return (
        f"{workspace.name_of(path)} was changed after a ferryfit command had been interrupted, and "
        "finishing that command replaces or removes it. Your version is kept as "
        f"{workspace.name_of(copy)}. Copy your changes back from there."
    )


def _files(path: Path) -> Iterator[Path]:
    return filter(Path.is_file, [path, *sorted(path.rglob("*"))] if path.is_dir() else [path])


def _sum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
