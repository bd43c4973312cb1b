"""All-or-nothing writes.

New files are first written under `.ferryfit/staging`. Renaming that folder to `committed` is the
moment of decision: a run killed before it has changed nothing, and one killed after it is finished
by the next command. Moving the files into place takes no disk space, so a full disk stops a run
only before the decision.
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ferryfit.workspace import Workspace

_STATE = ".ferryfit"


@contextmanager
def exclusive(workspace: Workspace, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
    """Hold the workspace against other writers. The system frees the lock of a killed run."""
    from filelock import FileLock, Timeout

    state = workspace.root / _STATE
    state.mkdir(exist_ok=True)
    lock = FileLock(state / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        if on_wait:
            on_wait()
        lock.acquire()
    try:
        _move_into_place(state / "committed", workspace.root)
        shutil.rmtree(state / "staging", ignore_errors=True)
        yield
    finally:
        lock.release()


def recover(workspace: Workspace) -> None:
    """Finish the write of a run that was killed after its moment of decision."""
    if (workspace.root / _STATE / "committed").exists():
        with exclusive(workspace):
            pass


@contextmanager
def staged(workspace: Workspace) -> Iterator[Workspace]:
    """An empty twin of the workspace, whose files replace the real ones on success.

    The caller holds `exclusive`.
    """
    staging = workspace.root / _STATE / "staging"
    staging.mkdir(parents=True)
    try:
        yield Workspace(staging)
        committed = staging.rename(staging.with_name("committed"))
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    _move_into_place(committed, workspace.root)


def write(path: Path, content: str | bytes) -> None:
    """Write through to the disk, so that a power cut cannot leave a renamed but empty file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _move_into_place(source: Path, target: Path) -> None:
    if not source.exists():
        return
    for path in sorted(source.iterdir()):
        if path.is_dir() and (target / path.name).is_dir():
            _move_into_place(path, target / path.name)
        else:
            os.replace(path, target / path.name)
    source.rmdir()
