"""Name the constants that a user has edited or added, and that nothing in ferryfit reads."""

import tomllib
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypedDict

from ferryfit.errors import FerryfitError
from ferryfit.workspace import Workspace, bundled
from ferryfit.workspace.files import files_under
from ferryfit.workspace.origin import origin_of

if TYPE_CHECKING:
    from ferryfit.fit.refit import Refit


class UnreadConstant(TypedDict):
    """A constant of the user's that changes no result of the candidate."""

    name: str
    file: str
    bundled: bool
    """True if the user edited a bundled constant, and False if the constant is their own."""
    message: str


def unread_constants(workspace: Workspace, run: "Refit") -> list[UnreadConstant]:
    """The user's constants that no design, curve, estimate or fit of `run` reads.

    The engine is run only if the workspace has edited or added a constant.
    """
    edited = _edited(workspace, run)
    if not edited:
        return []

    from ferryfit.update.uses import read_by_fits, uses_of

    unread, release = set(edited) - read_by_fits(run.declared), run.candidate()
    for use in uses_of(run):
        if unread:
            unread -= use.constants_read(release)
    return [_described(name, edited[name], run) for name in sorted(unread)]


def _edited(workspace: Workspace, run: "Refit") -> dict[str, bool]:
    """The constants whose values came with no bundle, and for each whether its name did."""
    bundle = bundled()
    is_the_bundle = workspace.root.resolve() == bundle.root
    if is_the_bundle:
        # In ferryfit's own checkout, the last release is the only record of what was bundled.
        newest = [Workspace(bundle.releases / name / "inputs") for name in bundle.versions()[-1:]]
        bundles = [_declaration_files(each) for each in newest]
    else:
        bundles = [_declaration_files(bundle)]
        if _declaration_files(workspace) == bundles[0]:
            return {}
        try:
            bundles.append(origin_of(workspace, bundle).files)
        except FerryfitError:
            # `refit` reports a damaged record. Without it, an edit cannot be told from an update.
            return {}
    known = [_constants_in(files) for files in bundles]
    edited = {}
    for name, constant in run.declared.constants.items():
        values = [constants[name] for constants in known if name in constants]
        if constant.value not in values and (values or not is_the_bundle):
            edited[name] = bool(values)
    return edited


def _declaration_files(workspace: Workspace) -> dict[str, bytes]:
    paths = (path for path in files_under(workspace.models) if path.suffix == ".toml")
    return {workspace.name_of(path): path.read_bytes() for path in paths}


def _constants_in(files: Mapping[str, bytes]) -> dict[str, float]:
    return {
        name: entry["value"]
        for file, content in files.items()
        if file.startswith("fits/models/") and b"[constants" in content
        for name, entry in tomllib.loads(content.decode("utf-8-sig")).get("constants", {}).items()
    }


def _described(name: str, is_bundled: bool, run: "Refit") -> UnreadConstant:
    from ferryfit.update.superseded import successor
    from ferryfit.update.uses import uses_of

    file, value = run.declared.files[name], run.declared.constants[name].value
    if not is_bundled:
        message = (
            f"ferryfit itself does not read your constant {name} in {file}. It is released and "
            "exported for your own programs."
        )
        return {"name": name, "file": file, "bundled": False, "message": message}
    message = f"You set the constant {name} to {value:g} in {file}, but no design or fit reads it."
    published, candidate = run.published(), run.candidate()
    if use := next((use for use in uses_of(run) if name in use.constants_read(published)), None):
        message += " It counts only with `--release published`."
        cure = successor(
            name,
            run.declared,
            published,
            candidate,
            lambda release: name in use.constants_read(release),
        )
        message += f" {cure}" if cure else ""
    return {"name": name, "file": file, "bundled": True, "message": message}
