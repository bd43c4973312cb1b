"""Bring this version's bundled data, models and releases into a workspace."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ferryfit.errors import FerryfitError
from ferryfit.ingest.raw import LEDGER
from ferryfit.jobs import Progress, quiet
from ferryfit.update.merge import Files, Merge
from ferryfit.update.outcome import Change, Conflict, Update
from ferryfit.workspace import Workspace, bundled, files_under
from ferryfit.workspace.create import GIT_FILES
from ferryfit.workspace.files import broken_links, with_plain_line_ends
from ferryfit.workspace.origin import ORIGIN, Origin, origin_from, origin_of
from ferryfit.workspace.transaction import staged, write

if TYPE_CHECKING:
    from ferryfit.fit.refit import Refit


def update(workspace: Workspace, dry_run: bool = False, progress: Progress = quiet) -> Update:
    """Merge the bundle in, all or nothing. The caller holds the workspace, unless `dry_run`."""
    bundle = bundled()
    if workspace.root.resolve() == bundle.root:
        return Update([], [], {}, [], dry_run)
    origin, offered = origin_of(workspace, bundle), origin_from(bundle)
    up_to_date = Update([], [Conflict(*each) for each in origin.conflicts], {}, [], dry_run)
    if origin.is_same_bundle(offered):
        return up_to_date
    _check(workspace, origin, offered)

    from ferryfit.update._taken_names import offer_to
    from ferryfit.update.releases import new_releases

    before = _inputs(workspace)
    offered, moved, waiting = offer_to(workspace, before, origin, offered)
    if origin.is_same_bundle(offered):
        return up_to_date
    merge, after, notes = _valid_merge(workspace, origin, offered, before, progress)
    merge.conflicts += waiting
    merge.codes["files"] = moved
    writes = {
        name: content for name, content in after.items() if _differs(content, before.get(name))
    }
    removals = [name for name in before if name not in after]
    changes = list(merge.changes)
    renamed: dict[str, str] = {}
    for table, codes in merge.codes.items():
        earlier = origin.codes.get(table, {})
        renamed |= {old: new for old, new in codes.items() if old not in earlier}

    for version, name in new_releases(workspace, bundle, origin.releases).items():
        folder = bundle.releases / version
        for path in files_under(folder):
            writes[f"fits/releases/{name}/{path.relative_to(folder).as_posix()}"] = (
                path.read_bytes()
            )
        changes.append(Change("fits/releases", "added", name))
        if name != version:
            renamed[f"release {version}"] = name
    codes_by_table = {table: codes for table, codes in merge.codes.items() if codes}
    record = replace(offered, codes=codes_by_table, conflicts=[*map(list, merge.conflicts)])
    writes |= _git_attributes(workspace) | {ORIGIN: record.text().encode()}

    if not dry_run:
        progress("Writing")
        with staged(workspace, removals) as new:
            for name, content in writes.items():
                write(new.root / name, content)
            if _inputs(workspace) != before:
                raise FerryfitError(
                    "A file in data_raw/ or fits/models/ was saved during the update, so nothing "
                    "was written. Run the command again."
                )
    return Update(changes, merge.conflicts, renamed, sorted([*writes, *removals]), dry_run, notes)


def _check(workspace: Workspace, origin: Origin, offered: Origin) -> None:
    if origin.is_from_later_ferryfit():
        raise FerryfitError(
            f"This workspace has the bundle of ferryfit {origin.version}, which is newer than "
            f"this ferryfit, {offered.version}. Upgrade ferryfit."
        )
    if links := broken_links(workspace.raw) + broken_links(workspace.models):
        raise FerryfitError(
            f"{workspace.name_of(links[0])} links to {links[0].readlink()}, which is not there, "
            "and may hold rows of yours. Connect that drive, or remove the link."
        )


class _Merged(NamedTuple):
    merge: Merge
    files: Files
    notes: list[str]


def _valid_merge(
    workspace: Workspace, origin: Origin, offered: Origin, own: Files, progress: Progress
) -> _Merged:
    """A merge that refits. A change that an error names is left out of the next try."""
    from ferryfit.jobs.stages import rebuild
    from ferryfit.update.inputs import merge_inputs

    held: dict[str, str] = {}
    while True:
        with tempfile.TemporaryDirectory(prefix="ferryfit-") as scratch:
            progress("Merging")
            merge = merge_inputs(origin, offered.files, own, held, Path(scratch))
            try:
                run = rebuild(merge.own.workspace, progress)
            except FerryfitError as error:
                fault = str(error)
            else:
                notes = _check_edits(workspace, merge, run, progress)
                return _Merged(merge, _inputs(merge.own.workspace), notes)
        if not held:
            # Faults that were there before are shown in the user's own files.
            rebuild(workspace, progress)
        blamed = {s: line for s, line in _blamed(merge, fault).items() if s not in held}
        if not blamed:
            raise FerryfitError(
                f"With the bundled changes the workspace would not be valid:\n{fault}\n"
                "Nothing was written. Correct or remove what the error names, and update again."
            )
        held |= blamed


def _check_edits(workspace: Workspace, merge: Merge, run: "Refit", progress: Progress) -> list[str]:
    """Add a conflict for each edit that loses its effect in `run`, and return the notes."""
    from ferryfit.fit.model_specs import read_declarations
    from ferryfit.jobs.stages import rebuild
    from ferryfit.update.superseded import Stage, edits_in, offset, superseded

    try:
        sides = (merge.base.workspace, workspace, merge.new.workspace)
        # An edit has lost nothing if a constant that takes over from it was given its value.
        inherited = {
            new.takes_over_from
            for new in run.declared.constants.values()
            if (older := run.declared.constants.get(new.takes_over_from or ""))
            and older.value == new.value
        }
        edits = [e for e in edits_in(*map(read_declarations, sides)) if e.name not in inherited]
        if not edits:
            return []
        before, after = Stage(rebuild(workspace, progress)), Stage(run)
    except FerryfitError:
        # The workspace could not be refitted before the update, so no edit had an effect to lose.
        return []
    notes = []
    for edit in edits:
        progress(f"Checking your change to {edit.name}")
        if conflict := superseded(edit, before, after):
            merge.conflicts.append(conflict)
        elif note := offset(edit, before, after):
            notes.append(note)
    return notes


def _blamed(merge: Merge, fault: str) -> dict[str, str]:
    """The changed subjects that the error names, each with its line."""
    blamed = {}
    for change in merge.changes:
        # A ledger entry's subject is its table, key and column; errors name the key.
        key = change.subject
        if change.file == LEDGER:
            key = key.partition(" ")[2].rpartition(" ")[0]
        named = re.compile(rf"(?<![\w/-])(?<!row ){re.escape(key)}(?![\w-])")
        if key and (line := next(filter(named.search, fault.splitlines()), None)):
            blamed[change.subject] = line
    return blamed


def _inputs(workspace: Workspace) -> dict[str, bytes]:
    return {workspace.name_of(path): path.read_bytes() for path in workspace.inputs()}


def _differs(content: bytes, old: bytes | None) -> bool:
    return old is None or with_plain_line_ends(content) != with_plain_line_ends(old)


def _git_attributes(workspace: Workspace) -> dict[str, bytes]:
    """The file with the lines that a new workspace has and it lacks; nothing if it has them all."""
    name = ".gitattributes"
    path = workspace.root / name
    present = path.read_bytes().splitlines() if path.exists() else []
    missing = [line for line in GIT_FILES[name].encode().splitlines() if line not in present]
    # Git lets later lines win, so the user's come last.
    return {name: b"\n".join([*missing, *present, b""])} if missing else {}
