"""The methods that a workspace's refit uses."""

from collections.abc import Collection, Mapping

from ferryfit.coefficients import load
from ferryfit.coefficients._methods import (
    KNOWN,
    LAST_UNLISTED_VERSION,
    Methods,
    methods_of_version,
    version_by_entries,
)
from ferryfit.fit._specs import Declarations
from ferryfit.workspace import COEFFICIENTS, Workspace, bundled, is_version
from ferryfit.workspace.origin import ORIGIN, origin_of


def declared_methods(declared: Declarations) -> Methods:
    """The same record as a release's `methods`, for the steps that come before there is one."""
    # Declarations that a program has built for itself list none.
    listed = declared.methods or dict.fromkeys(methods_of_version(LAST_UNLISTED_VERSION), True)
    constants = {name: {"value": each.value} for name, each in declared.constants.items()}
    return Methods((name for name in listed if listed[name]), constants, declared.models)


def with_unlisted_methods(
    listed: Mapping[str, bool], entries: Collection[str], workspace: Workspace
) -> dict[str, bool]:
    """Whether each method is used: as `[methods]` lists it, or as the workspace's version did."""
    unlisted = [] if listed.keys() >= KNOWN.keys() else _unlisted(entries, workspace)
    return {name: listed.get(name, name in unlisted) for name in KNOWN}


def _unlisted(entries: Collection[str], workspace: Workspace) -> Collection[str]:
    release = workspace.root.parent / COEFFICIENTS
    if workspace.root.name == "inputs" and release.is_file():
        return load(release).methods.names
    if (workspace.root / ORIGIN).is_file():
        version = origin_of(workspace, bundled()).version
        if is_version(version):
            return methods_of_version(version)
    return methods_of_version(version_by_entries(entries))
