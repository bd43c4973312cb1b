"""All-or-nothing writes.

New files are first written under `.ferryfit/staging`, and copies of those that they replace under
`undo`. Renaming `staging` to `committed` is the moment of decision: a run killed before it has
changed nothing, and one killed after it is finished by the next command. If a file will not move,
renaming `undo` to `withdrawn` reverses the decision, and the copies move into place the same way.
A file that was edited between the kill and the next command is kept: see `later_edits`.
"""

import errno
import json
import os
import shutil
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ferryfit.errors import FerryfitError, WriteError
from ferryfit.workspace import COMMITTED, STATE, WITHDRAWN, Workspace, later_edits
from ferryfit.workspace.later_edits import KNOWN, UNTOLD
from ferryfit.workspace.whole_files import is_held, patiently

_STAGING, _UNDO, _DONE = "staging", "undo", "done"
_REMOVALS = ".removals.json"


class BlockedError(WriteError):
    """A file cannot be replaced, as on Windows while Excel has it open."""


@contextmanager
def exclusive(
    workspace: Workspace,
    on_wait: Callable[[], None] | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> Iterator[None]:
    """Hold the workspace against other writers, and finish the write of a killed run.

    `on_wait` is called if another run holds it. `warn` is told of each edited file that had to be
    set aside. The system frees the lock of a killed run.
    """
    from filelock import FileLock, Timeout

    state = workspace.root / STATE
    state.mkdir(exist_ok=True)
    lock = FileLock(state / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        if on_wait:
            on_wait()
        lock.acquire()
    try:
        try:
            _settle(workspace)
        except BlockedError as error:
            raise BlockedError(f"An interrupted write is unfinished. {error}") from None
        finally:
            _tell_untold(workspace, warn)
        yield
    finally:
        lock.release()


def recover(workspace: Workspace) -> str | None:
    """Finish the write of a killed run, for a command that only reads.

    Returns a warning if an edited file was set aside, or if the write cannot be finished yet.
    """
    if not (workspace.has_unfinished_write() or (workspace.root / UNTOLD).exists()):
        return None
    told: list[str] = []
    try:
        with exclusive(workspace, warn=told.append):
            pass
    except BlockedError as error:
        told.append(str(error))
    except OSError as error:
        told.append(f"An interrupted write is unfinished. {error.filename}: {error.strerror}.")
    return "\n".join(told) or None


@contextmanager
def staged(workspace: Workspace, removing: Sequence[str] = ()) -> Iterator[Workspace]:
    """An empty twin of the workspace, whose files replace the real ones on success.

    The files named in `removing` go in the same step. After an error nothing has changed, and
    nothing changes later. The caller holds `exclusive`.
    """
    state = workspace.root / STATE
    staging, undo = state / _STAGING, state / _UNDO
    try:
        staging.mkdir(parents=True)
        yield Workspace(staging)
        _prepare_undo(workspace, staging, undo, removing)
        known = later_edits.known_sums(workspace, staging, list(removing))
        write(staging / KNOWN, known)
        write(undo / KNOWN, known)
        if removing:
            write(staging / _REMOVALS, json.dumps(list(removing)))
        for folder, _, _ in (*os.walk(staging), *os.walk(undo)):
            _sync(Path(folder))
        _commit(workspace)
    except BlockedError as error:
        raise BlockedError(f"{error} {_state_after_failure(workspace)}") from None
    except FerryfitError:
        raise
    except OSError as error:
        raise WriteError.after(error, _state_after_failure(workspace)) from None
    finally:
        _clear(state)


def write(path: Path, content: str | bytes) -> None:
    """Write through to the disk, so that a power cut cannot leave a renamed but empty file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _state_after_failure(workspace: Workspace) -> str:
    if (workspace.root / STATE / WITHDRAWN).exists():
        return "The next ferryfit command will put back the files that were already replaced."
    if workspace.has_unfinished_write():
        return "The write could not be taken back, so the next ferryfit command will finish it."
    return "Nothing was changed, so nothing is lost."


def _prepare_undo(workspace: Workspace, staging: Path, undo: Path, removing: Sequence[str]) -> None:
    """Stage the opposite write: the files as they are now, and the removal of the new ones."""
    added, replaced = [], list(removing)
    for source, target in _moves(staging, workspace.root):
        if not os.path.lexists(target):
            added.append(workspace.name_of(target))
        elif not _is_same(source, target):
            replaced.append(workspace.name_of(target))
    for name in replaced:
        with _naming(workspace, workspace.root / name):
            content = (workspace.root / name).read_bytes()
        write(undo / name, content)
    write(undo / _REMOVALS, json.dumps(added))


def _commit(workspace: Workspace) -> None:
    state = workspace.root / STATE
    try:
        patiently(os.rename, state / _STAGING, state / COMMITTED)
        _carry_out(state / COMMITTED, workspace)
    except BaseException:
        patiently(os.rename, state / _UNDO, state / WITHDRAWN)
        # What cannot be put back now is put back by the next command.
        with suppress(OSError):
            _settle(workspace)
        raise


def _settle(workspace: Workspace) -> None:
    """Carry out the decision that stands, and clear away what was never decided."""
    state = workspace.root / STATE
    _clear(state)
    if (state / WITHDRAWN).exists():
        _sync(state)
        if (state / COMMITTED).exists():
            shutil.rmtree(state / COMMITTED)
        _carry_out(state / WITHDRAWN, workspace)
    elif (state / COMMITTED).exists():
        _carry_out(state / COMMITTED, workspace)
    _clear(state)


def _clear(state: Path) -> None:
    for name in (_STAGING, _UNDO, _DONE):
        shutil.rmtree(state / name, ignore_errors=True)


def _carry_out(decided: Path, workspace: Workspace) -> None:
    """Move a decided write into place. This may stop anywhere, and be run again."""
    _sync(decided.parent)
    touched = set()
    for source, target in _moves(decided, workspace.root):
        with _naming(workspace, target):
            _keep_edits(workspace, decided, target, source)
            touched.add(_move(source, target).parent)
    removals = decided / _REMOVALS
    for name in json.loads(removals.read_bytes()) if removals.exists() else []:
        target = workspace.root / name
        with _naming(workspace, target):
            _keep_edits(workspace, decided, target, removals)
            patiently(_remove, target)
        touched.add(target.parent)
    for folder in touched:
        _sync(folder)
    patiently(os.rename, decided, decided.with_name(_DONE))


def _keep_edits(workspace: Workspace, decided: Path, target: Path, source: Path) -> None:
    """Copy whatever was edited at `target` since the decision, and note that for the user."""
    for path in later_edits.edited_since(workspace, decided, target, source):
        copy, untold = later_edits.place_to_keep(workspace, path), workspace.root / UNTOLD
        write(copy, path.read_bytes())
        for folder in copy.relative_to(workspace.root).parents:
            _sync(workspace.root / folder)
        earlier = untold.read_bytes() if untold.exists() else b""
        line = later_edits.notice(workspace, path, copy).encode(errors="replace")
        write(untold, earlier + line + b"\n")


def _tell_untold(workspace: Workspace, warn: Callable[[str], None]) -> None:
    untold = workspace.root / UNTOLD
    if untold.exists():
        for line in dict.fromkeys(untold.read_text("utf-8", "replace").splitlines()):
            warn(line)
        untold.unlink()


def _moves(source: Path, target: Path) -> Iterator[tuple[Path, Path]]:
    """What goes where. A new folder moves whole, so that it is never seen half full."""
    for path in sorted(source.iterdir()):
        if path.is_dir() and (target / path.name).is_dir():
            yield from _moves(path, target / path.name)
        elif path.name not in (_REMOVALS, KNOWN):
            yield path, target / path.name


def _move(source: Path, target: Path) -> Path:
    """Returns the real place of the target: a linked file is written through its link."""
    target = target.resolve()
    try:
        os.replace(source, target)
    except OSError as error:
        if error.errno == errno.EXDEV:
            _move_to_another_disk(source, target)
        elif not _is_same(source, target):
            if not is_held(error):
                raise
            patiently(os.replace, source, target)
    return target


def _move_to_another_disk(source: Path, target: Path) -> None:
    hidden = target.with_name(f".{target.name}.new")
    try:
        if source.is_file():
            write(hidden, source.read_bytes())
        for folder, _, names in os.walk(source):
            copy = hidden / Path(folder).relative_to(source)
            for name in names:
                write(copy / name, Path(folder, name).read_bytes())
            _sync(copy)
        patiently(os.replace, hidden, target)
    finally:
        _remove(hidden)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _is_same(source: Path, target: Path) -> bool:
    try:
        is_same_size = source.stat().st_size == target.stat().st_size
        return is_same_size and source.read_bytes() == target.read_bytes()
    except OSError:
        return False


def _sync(folder: Path) -> None:
    """Make a folder's list of names durable, where the system offers that. Windows does not."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except (PermissionError, FileNotFoundError):
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):
            raise
    finally:
        os.close(descriptor)


@contextmanager
def _naming(workspace: Workspace, target: Path) -> Iterator[None]:
    """The system's own error names the staged file, which means nothing to the user."""
    try:
        yield
    except OSError as error:
        if not is_held(error):
            raise OSError(error.errno, error.strerror, os.fspath(target)) from None
        raise BlockedError(
            f"{workspace.name_of(target)} cannot be replaced ({error.strerror}). Close the program "
            "that has it open, such as Excel, or make it writable, and try again."
        ) from None
