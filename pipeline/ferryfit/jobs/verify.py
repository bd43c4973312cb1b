"""Ask two questions of a release: are its files intact, and do its inputs give its numbers?"""

from dataclasses import dataclass, field
from pathlib import Path

from ferryfit.coefficients import load
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.display import Displayed
from ferryfit.release.manifest import _BrokenManifestError, altered_files, changed_libraries
from ferryfit.release.verify import INPUTS, TOLERANCE, unreproduced
from ferryfit.text import listed
from ferryfit.workspace import PUBLISHED, Workspace


@dataclass(repr=False)
class Verification(Displayed):
    """The verdict on one release."""

    folder: Path
    damage: list[str] = field(default_factory=list)
    """A sentence for each file that is not as it was released. If any, nothing is refitted."""
    refusal: str | None = None
    """Why this version of ferryfit cannot refit the release's inputs at all."""
    differing: list[str] = field(default_factory=list)
    """The models, constants and ratios that this version refits differently."""

    @property
    def intact(self) -> bool:
        """Whether every file is as it was released."""
        return not self.damage

    @property
    def reproduced(self) -> bool:
        """Whether the files are intact, and a refit from the release's inputs gives its numbers."""
        return self.intact and not self.refusal and not self.differing

    def _headline(self) -> str:
        if self.damage:
            return "\n".join([*self.damage, "Restore the release from a good copy."])
        if self.reproduced:
            return (
                f"{self.folder.name}: the files are intact (every sum matches), and a refit from "
                f"its inputs agrees to {TOLERANCE:g}."
            )
        if self.refusal:
            fault = f"cannot refit them: {self.refusal}"
        else:
            fault = (
                f"refits them differently: the result differs by more than {TOLERANCE:g} in "
                f"{listed(self.differing)}."
            )
        return (
            f"{self.folder.name}: the files are intact (every sum matches), and load as they "
            f"were released.\nBut this version of ferryfit {fault}\n{self._cure()}"
        )

    def _cure(self) -> str:
        if changed := changed_libraries(self.folder):
            return f"To repeat the fit, install the versions that made it: {', '.join(changed)}."
        return (
            "It was made with the versions that are installed now, so its numbers do not come "
            "from its inputs. Restore the release from a good copy."
        )


class Verdicts(Displayed, list[Verification]):
    """A list of `Verification`s that a notebook displays."""

    def _headline(self) -> str:
        return "\n".join(map(str, self))


class VerificationError(FerryfitError):
    """`verdicts` has every release that was checked, whether it failed or not."""

    def __init__(self, verdicts: list[Verification]) -> None:
        super().__init__("\n".join(str(verdict) for verdict in verdicts if not verdict.reproduced))
        self.verdicts = verdicts


def folders_to_verify(workspace: Workspace, version: str | None) -> list[Path]:
    """That of a version, a path or `latest`; for None, those of every release."""
    if version in ("candidate", "published"):
        raise UsageError(f"{version} has no manifest to verify. Give a version, or latest.")
    names = [version] if version else workspace.release_names()
    # Where there is no release, looking for the latest says so.
    return [workspace.locate(name).parent for name in names or ["latest"]]


def verification(folder: Path, progress: Progress = quiet) -> Verification:
    """The verdict on one release, good or bad."""
    progress(f"Verifying {folder.name}")
    try:
        damage = [f"{folder}: {fault}." for fault in altered_files(folder)]
    except _BrokenManifestError as error:
        damage = [error.fault]
    if damage:
        return Verification(folder, damage)

    from ferryfit.jobs.stages import rebuild

    stored, published = load(folder), load(folder / PUBLISHED)
    try:
        run = rebuild(Workspace(folder / INPUTS))
    except FerryfitError as error:
        return Verification(folder, refusal=str(error))
    differing = unreproduced(stored, run.candidate()) + unreproduced(published, run.published())
    return Verification(folder, differing=list(dict.fromkeys(differing)))


def raise_on_failure(verdicts: list[Verification]) -> None:
    """Raise `VerificationError` unless every release was reproduced."""
    if not all(verdict.reproduced for verdict in verdicts):
        raise VerificationError(verdicts)
