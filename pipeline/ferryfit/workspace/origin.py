"""The bundle that a workspace began as or was last updated to: the base of its next update.

It is recorded whole in `fits/bundled.json`, because neither a later ferryfit nor the workspace's
own release folders need hold it.
"""

import json
from dataclasses import dataclass, field, replace

import ferryfit
from ferryfit.errors import FerryfitError
from ferryfit.workspace import Workspace, bundled, is_version, version_numbers
from ferryfit.workspace.files import with_plain_line_ends

ORIGIN = "fits/bundled.json"

_FORMAT = 1
# This version kept no record. What it bundled is exactly the inputs of its release.
_UNRECORDED = "1.0.0"


@dataclass(frozen=True)
class Origin:
    """A bundle of data, models and releases, and how it was last merged into a workspace."""

    version: str
    """Of the ferryfit that carried the bundle."""
    releases: list[str]
    files: dict[str, bytes]
    """The bundle's inputs, by their names in a workspace."""
    codes: dict[str, dict[str, str]] = field(default_factory=dict)
    """By table, the code that a bundled row has here, where its own was taken.

    Under `files`, the same for the path of a bundled file.
    """
    conflicts: list[list[str]] = field(default_factory=list)
    """Where the last update kept the user's side: each a file, a subject and why."""

    def is_same_bundle(self, other: "Origin") -> bool:
        """Whether both have the same releases and the same files."""
        return (self.releases, self.files) == (other.releases, other.files)

    def is_from_later_ferryfit(self) -> bool:
        """Whether a ferryfit newer than this one carried the bundle."""
        if not (is_version(self.version) and is_version(ferryfit.__version__)):
            return False
        return version_numbers(self.version) > version_numbers(ferryfit.__version__)

    def text(self) -> str:
        """The record, with each file as a list of lines so that git shows what changed."""
        record = {
            "about": "What `ferryfit update` merges from. Commit this file, and do not edit it.",
            "format": _FORMAT,
            "ferryfit": self.version,
            "releases": self.releases,
            "codes": self.codes,
            "conflicts": self.conflicts,
            "files": {
                name: content.decode(errors="surrogateescape").split("\n")
                for name, content in self.files.items()
            },
        }
        return json.dumps(record, indent=1) + "\n"


def origin_from(bundle: Workspace) -> Origin:
    """The origin of a workspace that is made from `bundle` now."""
    files = {
        bundle.name_of(path): with_plain_line_ends(path.read_bytes()) for path in bundle.inputs()
    }
    return Origin(ferryfit.__version__, bundle.versions(), files)


def origin_of(workspace: Workspace, bundle: Workspace) -> Origin:
    """The workspace's record, or for one without a record what 1.0.0 bundled."""
    path = workspace.root / ORIGIN
    if not path.exists():
        first = origin_from(Workspace(bundle.releases / _UNRECORDED / "inputs"))
        return replace(first, version=_UNRECORDED, releases=[_UNRECORDED])
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > _FORMAT:
            raise FerryfitError(f"{ORIGIN} was written by a later ferryfit. Upgrade ferryfit.")
        files = {
            name: "\n".join(lines).encode(errors="surrogateescape")
            for name, lines in record["files"].items()
        }
        codes = {table: dict(renamed) for table, renamed in record["codes"].items()}
        conflicts = [[file, subject, why] for file, subject, why in record["conflicts"]]
        return Origin(str(record["ferryfit"]), list(record["releases"]), files, codes, conflicts)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise FerryfitError(
            f"{ORIGIN} is damaged. Restore it from a good copy; after a conflict in git, take the "
            "side of the later ferryfit."
        ) from None


def update_notice(workspace: Workspace) -> str | None:
    """One line if `ferryfit update` has something to bring, else None."""
    bundle = bundled()
    if workspace.root.resolve() == bundle.root:
        return None
    try:
        origin = origin_of(workspace, bundle)
    except FerryfitError as error:
        return str(error)
    offered = origin_from(bundle)
    if origin.is_from_later_ferryfit() or origin.is_same_bundle(offered):
        return None
    # The last update was to this bundle, but had to move or leave out what the user had named.
    is_adapted = origin.conflicts or "files" in origin.codes
    if is_adapted and (origin.version, origin.releases) == (offered.version, offered.releases):
        return None
    # The checkout that a wheel was built from has no record, and yet lacks nothing.
    if origin_from(workspace).is_same_bundle(offered):
        return None
    return (
        f"ferryfit {ferryfit.__version__} bundles newer data, models or releases than this "
        "workspace has. `ferryfit update --dry-run` lists them."
    )
