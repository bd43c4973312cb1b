"""Which bundled releases a workspace gains, and under which names."""

import itertools
from pathlib import Path

from ferryfit.release.manifest import MANIFEST
from ferryfit.workspace import Workspace, version_numbers
from ferryfit.workspace.files import with_plain_line_ends


def new_releases(workspace: Workspace, bundle: Workspace, offered: list[str]) -> dict[str, str]:
    """Decide which bundled releases to copy into a workspace.

    Parameters
    ----------
    workspace, bundle
        The user's workspace, and the one that comes with the package.
    offered
        The versions that were bundled before. One that the user deleted stays deleted.

    Returns
    -------
    For each bundled version to copy, its name in the workspace.
    """
    present = {name: _manifest(workspace.releases / name) for name in workspace.release_names()}
    bundled = {version: _manifest(bundle.releases / version) for version in bundle.versions()}
    own = [version for version in workspace.versions() if present[version] not in bundled.values()]
    names = {}
    for version, manifest in bundled.items():
        if manifest in present.values() or (version in offered and version not in own):
            continue
        would_be_latest = own and version_numbers(version) > version_numbers(own[-1])
        is_taken = would_be_latest or (workspace.releases / version).exists()
        names[version] = _name_apart(workspace, version) if is_taken else version
    return names


def _name_apart(workspace: Workspace, version: str) -> str:
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (f"{version}-bundled{ending}" for ending in endings)
    return next(name for name in names if not (workspace.releases / name).exists())


def _manifest(folder: Path) -> bytes | None:
    """It has the sum of every file, so it tells one release from another of the same number."""
    path = folder / MANIFEST
    return with_plain_line_ends(path.read_bytes()) if path.is_file() else None
