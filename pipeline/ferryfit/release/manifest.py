"""A release's manifest: the SHA-256 of every file in it, and the libraries that made it."""

import hashlib
import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from ferryfit import __version__
from ferryfit.errors import FerryfitError
from ferryfit.text import to_json
from ferryfit.workspace import files_under, is_clutter

MANIFEST = "manifest.json"
_LIBRARIES = ("duckdb", "numpy", "pandas", "pandera", "scikit-learn", "scipy", "statsmodels")


class _BrokenManifestError(FerryfitError):
    """`fault` is the message without its cure, for a caller that has a cure of its own."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"{fault} Restore it from a good copy.")
        self.fault = fault


def manifest_text(folder: Path, about: dict[str, Any]) -> str:
    """The JSON text of a manifest: `about`, the libraries' versions and each file's checksum."""
    manifest = about | {
        "libraries": _installed(),
        "files": {name: _sha256(path.read_bytes()) for name, path in _files(folder).items()},
    }
    return _sealed(manifest)


def read_manifest(folder: Path) -> dict[str, Any]:
    """Read a release's manifest. Raise `FerryfitError` if it is missing, damaged or changed."""
    try:
        text = (folder / MANIFEST).read_bytes()
        manifest = json.loads(text)
        manifest.pop("manifest_sha256")
        if _sealed(manifest).encode() in _as_committed(text):
            return dict(manifest)
        fault = "has changed"
    except FileNotFoundError:
        fault = "is missing"
    except (ValueError, LookupError, AttributeError, TypeError):
        fault = "is damaged"
    raise _BrokenManifestError(f"{folder / MANIFEST} {fault}.")


def altered_files(folder: Path) -> list[str]:
    """A sentence for each file that is not as it was released."""
    listed, present = read_manifest(folder)["files"], _files(folder)
    faults = [f"{name} is not part of the release" for name in present if name not in listed]
    for name, digest in listed.items():
        # 1.0.0 listed desktop.ini and its like, which come and go.
        if any(map(is_clutter, name.split("/"))):
            continue
        if name not in present:
            faults.append(f"{name} is missing")
        elif digest not in map(_sha256, _as_committed(present[name].read_bytes())):
            faults.append(f"{name} has changed")
    return faults


def changed_libraries(folder: Path) -> list[str]:
    """Each library that made the release and now has another version, with both versions."""
    then = read_manifest(folder)["libraries"]
    return [
        f"{name} {then[name]} (now {version})"
        for name, version in _installed().items()
        if then.get(name, version) != version
    ]


def _installed() -> dict[str, str]:
    own = {"ferryfit": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


def _files(folder: Path) -> dict[str, Path]:
    named = {path.relative_to(folder).as_posix(): path for path in files_under(folder)}
    return {name: path for name, path in named.items() if name != MANIFEST}


def _as_committed(content: bytes) -> list[bytes]:
    """The bytes, and what they were if a Windows checkout turned every line ending into CRLF."""
    converted = content.count(b"\r\n") == content.count(b"\n") > 0
    return [content, content.replace(b"\r\n", b"\n")] if converted else [content]


def _sealed(manifest: dict[str, Any]) -> str:
    return to_json(manifest | {"manifest_sha256": _sha256(to_json(manifest).encode())})


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
