"""What an update did, or would do."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ferryfit.text import counted, listed

Action = Literal["added", "changed", "removed"]


class Change(NamedTuple):
    """A bundled change that was applied to the workspace."""

    file: str
    action: Action
    subject: str
    """A row's key or a declaration's name; empty for the file as a whole."""


class Conflict(NamedTuple):
    """A bundled change that gave way to the user's, or that takes the place of a user's value."""

    file: str
    subject: str
    why: str

    def __str__(self) -> str:
        place = f"{self.file}, {self.subject}" if self.subject else self.file
        return f"{place}: {self.why}"


class Update(NamedTuple):
    """What an update did, or would do. As text it is the command's report.

    Attributes
    ----------
    changes
        The bundled changes that were applied.
    conflicts
        The bundled changes that were left out in favour of the user's, and the user's edits that
        no longer have their effect. In a workspace that is up to date, those of its last update.
    renamed
        The new name of each bundled row or release whose name the user had taken.
    files
        The paths that were written or removed. Empty if the workspace is up to date.
    dry_run
        Whether this is only a preview, and nothing was written.
    notes
        The user's edits that are still used, but that the calibration now mostly cancels.
    """

    changes: list[Change]
    conflicts: list[Conflict]
    renamed: dict[str, str]
    files: list[str]
    dry_run: bool
    notes: Sequence[str] = ()

    def __str__(self) -> str:
        if not self.files:
            kept = _section("Conflicts of the last update", [str(c) for c in self.conflicts])
            return "\n\n".join(filter(None, ["The workspace is up to date.", kept]))
        tally = (
            f"{counted(len(self.changes), 'change')}, {counted(len(self.conflicts), 'conflict')}"
        )
        blocks = [
            _section("From the bundle", self._changes_by_file()),
            _section(
                "Renamed, because you use the same name",
                [f"The bundled {old} is {new} here." for old, new in self.renamed.items()],
            ),
            _section("Conflicts, where yours is kept", [str(c) for c in self.conflicts]),
            _section("Notes", list(self.notes)),
            f"Dry run: {tally}. Nothing was written."
            if self.dry_run
            else f"Updated: {tally}. Next, run `ferryfit refit`.",
        ]
        return "\n\n".join(filter(None, blocks))

    def _changes_by_file(self) -> list[str]:
        files: dict[str, dict[str, list[str]]] = {}
        for change in sorted(self.changes, key=lambda change: (change.file, change.action)):
            files.setdefault(change.file, {}).setdefault(change.action, []).append(change.subject)
        lines = []
        for file, actions in files.items():
            parts = [f"{action} {listed(names, 6)}".strip() for action, names in actions.items()]
            lines.append(f"{file}: {'; '.join(parts)}")
        return lines


def _section(heading: str, lines: list[str]) -> str:
    return "\n  - ".join([heading, *lines]) if lines else ""
