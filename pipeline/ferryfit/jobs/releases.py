"""Publish, list, compare and export releases. Only publishing loads the fitting libraries."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ferryfit.coefficients import Release, load
from ferryfit.errors import UsageError
from ferryfit.jobs import Progress, quiet
from ferryfit.release.manifest import read_manifest
from ferryfit.text import suggestion
from ferryfit.workspace import Workspace

if TYPE_CHECKING:
    from ferryfit.release.publish import Publication


class Listing(NamedTuple):
    """A release, with how many of its models are refitted and carried."""

    version: str
    date: str
    refit: int
    carried: int


class Comparison(NamedTuple):
    changes: dict[str, Any]
    """What `ferryfit diff --json` prints."""
    sections: dict[str, list[str]]
    """The changes as lines under headings. Empty if the releases do not differ."""


def publish(
    workspace: Workspace,
    version: str | None,
    accepted: Mapping[str, str],
    dry_run: bool = False,
    progress: Progress = quiet,
) -> "Publication":
    """The caller holds the workspace. `accepted` gives a reason for each model that now fails."""
    from ferryfit.jobs.stages import rebuild
    from ferryfit.release.publish import check_candidate, publish_run

    check_candidate(workspace, version)
    run = rebuild(workspace, progress)
    return publish_run(workspace, run, version, accepted, dry_run, progress)


def listings(workspace: Workspace) -> list[Listing]:
    """Oldest first."""
    found = []
    for version in workspace.versions():
        folder = workspace.releases / version
        counts = Counter(model.status for model in load(folder).values())
        date = read_manifest(folder)["date"]
        found.append(Listing(version, date, counts["refit"], counts["carried"]))
    return found


def diff(old: Release, new: Release) -> Comparison:
    """What differs between two releases, and between the ships that they design."""
    from ferryfit.release.design_changes import design_changes
    from ferryfit.release.diff import compare
    from ferryfit.release.notes import describe_changes

    changes = compare(old, new)
    differs = bool(describe_changes(changes))
    changes["designs"] = design_changes(old, new)
    return Comparison(changes, describe_changes(changes) if differs else {})


def diff_text(found: Comparison) -> str:
    from ferryfit.report.layout import bullets, paragraphs

    old, new = found.changes["old"], found.changes["new"]
    if not found.sections:
        return f"No differences between {old} and {new}."
    sections = [bullets(heading, lines) for heading, lines in found.sections.items()]
    return paragraphs(f"{old} -> {new}", *sections)


def exported(release: Release, format: str) -> str | bytes:
    """The content of a `fortran` module, an `xlsx` workbook or a `csv` table."""
    from ferryfit.release.exports import flat, fortran, workbook

    writers = {
        "fortran": fortran.fortran_module,
        "xlsx": workbook.excel_workbook,
        "csv": flat.flat_csv,
    }
    if format not in writers:
        raise UsageError(f'There is no export format "{format}". {suggestion(format, writers)}')
    return writers[format](release)
