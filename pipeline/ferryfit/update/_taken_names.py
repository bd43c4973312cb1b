"""What a newer bundle offers to a workspace in which the user has taken some of its new names.

The user's file, model or constant keeps its name, and must not be taken for the bundled one. So a
bundled file gets another path, and a bundled declaration waits with all that would read it.
"""

import re
import tomllib
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ferryfit.coefficients._methods import KNOWN
from ferryfit.ingest.files.config_files import read_toml
from ferryfit.ingest.raw import SOURCES, table_of
from ferryfit.text import listed
from ferryfit.update.declarations import is_declaration
from ferryfit.update.merge import Files
from ferryfit.update.outcome import Conflict
from ferryfit.update.toml_text import rewritten
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import with_plain_line_ends
from ferryfit.workspace.origin import Origin

_NAMED = ("models", "ratios", "constants")

_Entries = dict[tuple[str, str], Any]
"""Declarations by section and name."""


class Offer(NamedTuple):
    """The bundle as this workspace can take it."""

    bundle: Origin
    moved: dict[str, str]
    """The new path of each bundled file whose own is taken."""
    conflicts: list[Conflict]


def offer_to(workspace: Workspace, own: Files, base: Origin, bundle: Origin) -> Offer:
    """`own` has the workspace's inputs, and `base` is the bundle that it last took."""
    files, conflicts = dict(bundle.files), []
    documents = {
        file: read_toml(workspace.root / file, file) for file in own if is_declaration(file)
    }
    old, new = _declared(base.files), _declared(files)
    known = {name for section, name in old if section in _NAMED}
    offered = {name: new[section, name] for section, name in new if section in _NAMED}
    for file, document in documents.items():
        for (section, name), entry in _entries(document).items():
            if section in _NAMED and name not in known and offered.get(name, entry) != entry:
                waiting = _readers_of(name, old, new)
                _withhold(files, waiting, old)
                conflicts.append(Conflict(file, name, _why(name, waiting)))

    moved = {file: _other_path(file) for file in files if _is_taken(file, own, base, bundle)}
    for file, path in moved.items():
        files[path] = files.pop(file)
        # A file's credit goes by its path.
        was, now = (f'"{each.removeprefix("data_raw/")}"'.encode() for each in (file, path))
        files |= {SOURCES: files[SOURCES].replace(was, now)} if SOURCES in files else {}
    return Offer(replace(bundle, files=files), moved, conflicts)


def _is_taken(file: str, own: Files, base: Origin, bundle: Origin) -> bool:
    """Credit ignores a file's ending, and some disks ignore the case of its name."""
    if file in base.files or not (table_of(file) or is_declaration(file)):
        return False
    stem = file.rpartition(".")[0].casefold()
    rivals = (
        content for name, content in own.items() if name.rpartition(".")[0].casefold() == stem
    )
    return any(with_plain_line_ends(content) != bundle.files[file] for content in rivals)


def _other_path(file: str) -> str:
    path = PurePosixPath(file)
    if path.parent.name == "data_raw":
        return f"data_raw/{path.stem}/bundled{path.suffix}"
    return str(path.with_stem(f"{path.stem}-bundled"))


def _entries(document: dict[str, Any]) -> _Entries:
    sections = {name: content for name, content in document.items() if isinstance(content, dict)}
    return {(section, n): each for section in sections for n, each in sections[section].items()}


def _declared(files: Files) -> _Entries:
    documents = (tomllib.loads(files[file].decode()) for file in files if is_declaration(file))
    return {key: entry for document in documents for key, entry in _entries(document).items()}


def _readers_of(name: str, old: _Entries, new: _Entries) -> list[tuple[str, str]]:
    """The entry of this name, and the new or changed ones that need it, directly or not."""
    needs = {
        (section, own): {own} if section in _NAMED else set()
        for (section, own), entry in new.items()
        if old.get((section, own)) != entry
    }
    for (section, own), names in needs.items():
        is_method = section == "methods" and own in KNOWN
        names.update(
            KNOWN[own].entries if is_method else re.findall(r"\w+", str(new[section, own]))
        )
    absent, waiting = {name}, list[tuple[str, str]]()
    while found := [key for key in needs if key not in waiting and needs[key] & absent]:
        waiting += found
        absent |= {own for section, own in found if section in _NAMED and (section, own) not in old}
    return waiting


def _withhold(files: dict[str, bytes], waiting: list[tuple[str, str]], old: _Entries) -> None:
    """Put these entries back as they were. A new method is switched off."""
    for file in filter(is_declaration, files):
        text = files[file].decode()
        document = tomllib.loads(text)
        here = _entries(document).keys() & set(waiting)
        for section, name in here:
            if (section, name) in old or section == "methods":
                document[section][name] = old.get((section, name), False)
            else:
                del document[section][name]
        if here:
            wanted = {section: content for section, content in document.items() if content != {}}
            files[file] = rewritten(text, wanted, text).encode()


def _why(name: str, waiting: list[tuple[str, str]]) -> str:
    others = [f"{section}.{own}" for section, own in waiting if own != name]
    also = f", and so is what would read it ({listed(others, 6)})" if others else ""
    return (
        f"the bundle now has a different one of this name. It is left out{also}. To take it, "
        "rename yours and update again."
    )
