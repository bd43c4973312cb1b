"""A workspace: a folder with `data_raw/` and `fits/`, and where everything in it lives."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

import ferryfit
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.text import listed
from ferryfit.workspace.files import _is_generated_readme, with_plain_line_ends
from ferryfit.workspace.files import files_under as files_under
from ferryfit.workspace.files import is_clutter as is_clutter

INPUT_FOLDERS = ("data_raw", "fits/models")
COEFFICIENTS = "coefficients.json"
PUBLISHED = "published.json"
VESSELS = "vessels.csv"
TRIALS = "trials.csv"
AUDIT = "audit.json"
REPORT = "report.html"
STAMP = "stamp.txt"
STATE = ".ferryfit"
COMMITTED, WITHDRAWN = "committed", "withdrawn"

_VERSION = re.compile(r"(0|[1-9][0-9]*)\.(0|[1-9][0-9]*)\.(0|[1-9][0-9]*)")


class Workspace(NamedTuple):
    """The places in a workspace, from its root folder."""

    root: Path

    @property
    def raw(self) -> Path:
        """The folder of the data as they were printed or added, with the ledger."""
        return self.root / "data_raw"

    @property
    def clean(self) -> Path:
        """The folder of the corrected and validated tables, which each refit writes."""
        return self.root / "data_clean"

    @property
    def database(self) -> Path:
        """The clean tables as a DuckDB file."""
        return self.clean / "ferryfit.duckdb"

    @property
    def models(self) -> Path:
        """The folder of the TOML files that declare the models."""
        return self.root / "fits" / "models"

    @property
    def candidate(self) -> Path:
        """The folder of the last refit's results, which `release` would publish."""
        return self.root / "fits" / "candidate"

    @property
    def releases(self) -> Path:
        """The folder that has a folder for each release."""
        return self.root / "fits" / "releases"

    def name_of(self, path: Path) -> str:
        """The path from the root, with forward slashes on every system."""
        return path.relative_to(self.root).as_posix()

    def inputs(self) -> list[Path]:
        """Every file that a refit depends on."""
        paths = (path for folder in INPUT_FOLDERS for path in files_under(self.root / folder))
        return [path for path in paths if not _is_generated_readme(path)]

    def fingerprint(self) -> str:
        """A hash of the inputs, blind to line endings so that it survives a Windows checkout."""
        digest = hashlib.sha256()
        for path in self.inputs():
            content = hashlib.sha256(with_plain_line_ends(path.read_bytes())).hexdigest()
            digest.update(f"{self.name_of(path)} {content}\n".encode(errors="replace"))
        return digest.hexdigest()

    def has_unfinished_write(self) -> bool:
        """Whether a command was interrupted after it had begun to replace files."""
        return any((self.root / STATE / name).exists() for name in (COMMITTED, WITHDRAWN))

    def candidate_stamp(self) -> str:
        """This version of ferryfit, and a hash of the candidate.

        The hash shows up a refit by 1.0.0, which knows no stamp and leaves the last one lying.
        """
        digest = hashlib.sha256()
        for name in (COEFFICIENTS, PUBLISHED, AUDIT):
            digest.update((self.candidate / name).read_bytes())
        return f"ferryfit {ferryfit.__version__}\n{digest.hexdigest()}\n"

    def candidate_is_of_this_version(self) -> bool:
        """Whether this version of ferryfit wrote the candidate, as it now is."""
        try:
            return (self.candidate / STAMP).read_bytes() == self.candidate_stamp().encode()
        except OSError:
            return False

    def candidate_is_fresh(self) -> bool:
        """Whether the last refit was by this version of ferryfit, of the inputs as they are now."""
        if self.has_unfinished_write() or not self.candidate_is_of_this_version():
            return False
        with (self.candidate / COEFFICIENTS).open(encoding="utf-8", errors="replace") as file:
            return self.fingerprint() in file.read(500)

    def release_names(self) -> list[str]:
        """Every release, oldest first: the versions, and those set apart as `1.1.0-bundled`."""
        found = []
        for path in self.releases.glob("*"):
            version = path.name.partition("-")[0]
            if path.is_dir() and is_version(version):
                found.append((version_numbers(version), path.name))
        return [name for _, name in sorted(found)]

    def versions(self) -> list[str]:
        """The workspace's line of versions, oldest first. The last is `latest`."""
        return [name for name in self.release_names() if is_version(name)]

    def locate(self, release: str) -> Path:
        """The coefficient file for a name, a path, `latest`, `candidate` or `published`."""
        names = self.release_names()
        newest = [self.releases / version for version in self.versions()[-1:]]
        by_name = {
            "latest": [folder / COEFFICIENTS for folder in newest],
            "candidate": [self.candidate / COEFFICIENTS],
            "published": [folder / PUBLISHED for folder in newest],
        }
        if release == "published" and self.candidate_is_of_this_version():
            return self.candidate / PUBLISHED
        if release in by_name:
            for path in by_name[release]:
                if path.is_file():
                    return path
            cure = "`ferryfit release`" if release == "latest" else "`ferryfit refit`"
            raise FerryfitError(f"There is no {release} release yet. Run {cure} in a workspace.")
        path = self.releases / release if release in names else Path(release)
        if not path.exists():
            raise UsageError(
                f'There is no release "{release}". Give a path, or one of: '
                f"{listed(['latest', 'candidate', 'published', *reversed(names)])}."
            )
        return path / COEFFICIENTS if path.is_dir() else path


def is_version(text: str) -> bool:
    """Whether the text is three whole numbers, such as 1.2.0."""
    return _VERSION.fullmatch(text) is not None


def version_numbers(version: str) -> tuple[int, ...]:
    """The numbers of a version, for sorting."""
    return tuple(int(part) for part in version.split("."))


def bundled() -> Workspace:
    """The data that ships with ferryfit: inside the wheel, or else the checkout itself."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "bundled"
    return Workspace(in_wheel if in_wheel.is_dir() else package.parents[1])


def nearest(start: Path | None = None) -> Workspace | None:
    """The workspace at or above the folder `start`, which defaults to the current one."""
    here = start or Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "data_raw").is_dir() and (folder / "fits").is_dir():
            return Workspace(folder)
    return None


def find(start: Path | None = None) -> Workspace:
    """The same as `nearest`, but raises `UsageError` if there is no workspace."""
    workspace = nearest(start)
    if workspace is None:
        raise UsageError(
            f"{start or Path.cwd()} is not in a workspace: neither it nor a folder above it has "
            "data_raw/ and fits/. Make one with `ferryfit init DIR`, and work in that folder."
        )
    return workspace


def nearest_or_bundled() -> Workspace:
    """For work that only reads, which needs no workspace of its own."""
    return nearest() or bundled()
