"""Merge all of `data_raw/` and `fits/models/`, in a scratch folder."""

import copy
from collections.abc import Mapping
from pathlib import Path

from ferryfit.clean.build import build
from ferryfit.clean.corrections.merge_rows import addition_number
from ferryfit.clean.trials import _is_of_a_later_table
from ferryfit.ingest.raw import LEDGER, MISPRINTS, SOURCES, read_raw, table_of
from ferryfit.update.declarations import is_declaration, merge_declarations
from ferryfit.update.ledger import Ledger, merge_misprints
from ferryfit.update.merge import Files, Merge, Side, action_between, both_acted
from ferryfit.update.tables import merge_table
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import with_plain_line_ends
from ferryfit.workspace.origin import Origin


def merge_inputs(
    origin: Origin, bundled: Files, own: Files, held: Mapping[str, str], scratch: Path
) -> Merge:
    """Merge a newer bundle into a copy of the user's inputs, three ways.

    Parameters
    ----------
    origin
        The bundle that the workspace was made from, or last updated to.
    bundled, own
        The contents of the newer bundle's files and of the user's, by path.
    held
        The subjects whose bundled change is to be left out, each with the reason.
    scratch
        An empty folder to work in.

    Returns
    -------
    The merge, with its changes and conflicts. The merged files are in its `own.workspace`, under
    `scratch`, and are not yet validated.
    """
    merge = Merge(
        _side(scratch / "base", origin.files),
        _side(scratch / "new", bundled),
        _side(scratch / "own", own),
        copy.deepcopy(origin.codes),
        held,
    )
    changed = merge.changed_in_bundle()
    _overlook_files_left_out(merge)
    ledger = Ledger(merge)
    corrected, kept = ledger.own_corrections(), set()
    for table in dict.fromkeys(filter(None, map(table_of, changed))):
        kept |= merge_table(merge, table, corrected)
    ledger.combine_after_tables(kept)
    merge_misprints(merge)
    merge_declarations(merge)
    for file in changed:
        if not (table_of(file) or is_declaration(file) or file in (LEDGER, MISPRINTS, SOURCES)):
            _merge_whole(merge, file)
    return merge


def _overlook_files_left_out(merge: Merge) -> None:
    """A file that a refit leaves out has no rows to merge. It stays as it is."""
    own = merge.own
    doubted = {f for f in own.files if _is_of_a_later_table(f) and f not in merge.base.files}
    if doubted := {file for file in doubted if not addition_number(file)}:
        tables = build(read_raw(own.workspace)).merged.values()
        doubted -= {batch.file for table in tables for batch in table.batches}
        own.files = {name: content for name, content in own.files.items() if name not in doubted}


def _merge_whole(merge: Merge, file: str) -> None:
    base, own, new = (side.files.get(file) for side in (merge.base, merge.own, merge.new))
    if own == base:
        merge.take_whole(file)
        merge.take(file, action_between(own, new))
    elif own != new:
        merge.keep(file, "", both_acted(base, own, new))


def _side(folder: Path, files: Files) -> Side:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    plain = {name: with_plain_line_ends(content) for name, content in files.items()}
    return Side(Workspace(folder), plain)
