"""Publish, list, compare and export releases. Only publishing loads the fitting libraries."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ferryfit.coefficients import Release, load
from ferryfit.errors import UsageError
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.display import Displayed
from ferryfit.release.manifest import read_manifest
from ferryfit.text import suggestion
from ferryfit.workspace import Workspace, version_numbers

if TYPE_CHECKING:
    import pandas as pd


class Listing(NamedTuple):
    """A release, with how many of its models are refitted and carried."""

    version: str
    date: str
    refit: int
    carried: int


@dataclass(repr=False)
class Released(Displayed):
    """A release that was published, or in a dry run would be."""

    version: str
    """The version of the release."""
    proposed: str
    """The version that the changes call for."""
    why: str
    """The reason for that version."""
    notes: str
    """The release notes, as Markdown."""
    folder: Path | None
    """The folder of the release. None after a dry run."""
    warnings: list[str]
    """Any warnings, such as that the version understates the changes."""

    def outcome(self) -> str:
        """What the command prints."""
        if self.folder is None:
            return f"{self.notes}\nDry run: {self.version} was not published."
        return (
            f"Published fits/releases/{self.version} ({self.why}). Its NOTES.md says what changed."
        )

    def _headline(self) -> str:
        return self.outcome()

    def _sections(self) -> dict[str, list[str]]:
        return {"Warnings": self.warnings}


@dataclass(repr=False, eq=False)
class ReleaseDiff(Displayed, Mapping[str, Any]):
    """The differences between two releases. As a mapping, it is what `diff --json` prints."""

    old: str
    new: str
    changes: dict[str, Any]
    sections: dict[str, list[str]]
    """The changes as lines under headings. Empty if the releases do not differ."""

    def __getitem__(self, key: str) -> Any:
        return self.changes[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)

    @property
    def models(self) -> "pd.DataFrame":
        """A row for each model that changed, the largest change first."""
        from ferryfit.jobs.api._frames import flat_frame

        changed = self.changes["models"]["changed"]
        frame = flat_frame(changed).drop(columns="id", errors="ignore")
        return frame.set_axis([change["id"] for change in changed]).rename_axis("model")

    def _headline(self) -> str:
        if self.sections:
            return f"{self.old} -> {self.new}"
        return f"No differences between {self.old} and {self.new}."

    def _sections(self) -> dict[str, list[str]]:
        return self.sections


def release(
    workspace: Workspace,
    version: str | None,
    accepted: Mapping[str, str],
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Released:
    """Publish the candidate. `accepted` gives a reason for each model that now fails."""
    from ferryfit.jobs.stages import rebuild
    from ferryfit.release.publish import check_candidate, publish_run

    for name, why in accepted.items():
        if not why or not why.strip():
            raise UsageError(f'--accept {name} has no reason. Write --accept "{name}=your reason".')
    check_candidate(workspace, version)
    run = rebuild(workspace, progress)
    done = publish_run(workspace, run, version, accepted, dry_run, progress)
    warnings = []
    if version_numbers(done.version) < version_numbers(done.proposed):
        warnings.append(
            f"the changes call for {done.proposed}, so {done.version} understates them."
        )
    folder = None if dry_run else workspace.releases / done.version
    return Released(done.version, done.proposed, done.why, done.notes, folder, warnings)


def listings(workspace: Workspace) -> list[Listing]:
    """Oldest first."""
    found = []
    for version in workspace.release_names():
        folder = workspace.releases / version
        counts = Counter(model.status for model in load(folder).values())
        date = read_manifest(folder)["date"]
        found.append(Listing(version, date, counts["refit"], counts["carried"]))
    return found


def diff(old: Release, new: Release) -> ReleaseDiff:
    """What differs between two releases, and between the ships that they design."""
    from ferryfit.release.design_changes import design_changes
    from ferryfit.release.diff import compare
    from ferryfit.release.notes import describe_changes

    changes = compare(old, new)
    differs = bool(describe_changes(changes))
    changes["designs"] = design_changes(old, new)
    sections = describe_changes(changes) if differs else {}
    return ReleaseDiff(_name_of(old), _name_of(new), changes, sections)


def _name_of(release: Release) -> str:
    """Its version, or the name that sets it apart from another of that version."""
    folder = Path(release.path or "").parent.name
    return folder if folder.startswith(f"{release.version}-") else release.version


def exported(release: Release, format: str) -> str | bytes:
    """The content of a `fortran` module, an `xlsx` workbook or a `csv` table."""
    from ferryfit.release.exports import flat, fortran, workbook

    writers = {
        "fortran": fortran.fortran_module,
        "xlsx": workbook.excel_workbook,
        "csv": flat.flat_csv,
    }
    if format not in writers:
        raise UsageError(f'There is no format "{format}". {suggestion(format, writers)}')
    return writers[format](release)
