"""One merge in progress: its three sides, and what it has taken and left so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ferryfit.update.outcome import Action, Change, Conflict
from ferryfit.workspace import Workspace

Files = Mapping[str, bytes]
"""Contents by name in the workspace."""


@dataclass
class Side:
    """A bundle or a copy of the user's inputs: as a folder to read, and as bytes to compare."""

    workspace: Workspace
    files: Files
    """As they were before the merge, with plain line endings."""


@dataclass
class Merge:
    """A three-way merge of the old bundle (`base`), the new one and the user's inputs."""

    base: Side
    new: Side
    own: Side
    """A scratch copy, which becomes the result."""
    codes: dict[str, dict[str, str]]
    """By table, the code that a bundled row has in this workspace, where its own is taken."""
    held: Mapping[str, str]
    """The subjects whose bundled change made an earlier try invalid, each with the error."""
    changes: list[Change] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)

    def changed_in_bundle(self) -> list[str]:
        """The files that the new bundle adds, changes or removes, sorted by path."""
        names = sorted({*self.base.files, *self.new.files})
        return [name for name in names if self.base.files.get(name) != self.new.files.get(name)]

    def is_untouched(self, file: str) -> bool:
        """Whether the user has the file as it was bundled, or lacks one that was not."""
        return self.own.files.get(file) == self.base.files.get(file)

    def take(self, file: str, action: Action, subject: str = "") -> None:
        """Record that a bundled change was applied."""
        self.changes.append(Change(file, action, subject))

    def keep(self, file: str, subject: str, why: str) -> None:
        """Record a conflict, in which the user's side is kept."""
        self.conflicts.append(Conflict(file, subject, why))

    def holds_back(self, file: str, subject: str) -> bool:
        """Whether the subject's change must be left out, which is then listed as a conflict."""
        if subject in self.held:
            why = f"with the bundled change the workspace is not valid: {self.held[subject]}"
            self.keep(file, subject, why)
        return subject in self.held

    def put(self, file: str, content: bytes | None) -> None:
        """Write a file of the result, or with None remove it."""
        path = self.own.workspace.root / file
        if content is None:
            path.unlink(missing_ok=True)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def take_whole(self, file: str) -> None:
        """Make the file exactly the bundled one."""
        path = self.new.workspace.root / file
        self.put(file, path.read_bytes() if file in self.new.files else None)


def action_between(old: object, new: object) -> Action:
    """Whether a thing was added, removed or changed. None stands for absence."""
    if old is None:
        return "added"
    return "removed" if new is None else "changed"


def both_acted(base: object, own: object, new: object) -> str:
    """Why two changes to one thing conflict. None stands for absence."""
    if base is None:
        return "the bundle now has a different one of this name."
    yours = "deleted" if own is None else "changed"
    return f"you {yours} it, and the bundle {action_between(base, new)} it."
