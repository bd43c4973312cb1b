"""Replace one file, whole or not at all, and wait for a program that holds it briefly."""

import errno
import os
import stat
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from ferryfit.errors import WriteError

# On Windows, a virus scanner or a synced folder holds each new file for a moment.
PAUSES_S = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8)
_STANDARD_STREAMS = (1, 2)


def is_held(error: OSError) -> bool:
    """Whether the error is one that a system gives while another program has the file open."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def patiently(step: Callable[..., object], *paths: Path) -> None:
    """Rename or remove a file with `step`, trying for a second or two while the file is held."""
    for pause in PAUSES_S:
        try:
            step(*paths)
            return
        except OSError as error:
            if not is_held(error):
                raise
        time.sleep(pause)
    step(*paths)


def write_whole(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Give a file new content, or else leave it as it was.

    Parameters
    ----------
    path
        The file. It keeps its permissions, and links to it stay links. A pipe, a device or
        `/dev/stdout` is simply written to, because what was sent there cannot be taken back.
    content
        All that the file is to hold, whole or in pieces.

    Raises
    ------
    WriteError
        If the file cannot be written. The message says what state it is in.
    """
    pieces = [content] if isinstance(content, bytes) else content
    outcome = "No file was made."
    try:
        old = path.stat() if path.exists() else None
        if old and _is_stream(path, old):
            outcome = "The output may be incomplete."
            _send(path, old, pieces)
            return
        if old:
            outcome = "The file is as it was."
        if old and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        target = Path(os.path.realpath(path))
        if old and (old.st_nlink > 1 or not os.access(target.parent, os.W_OK)):
            _overwrite(path, b"".join(pieces))
        else:
            _swap(target, old, pieces)
    except WriteError:
        raise
    except OSError as error:
        raise WriteError.after(error, outcome, path) from None


def _is_stream(path: Path, status: os.stat_result) -> bool:
    """Whether it is no ordinary file, or is one that the shell has opened for this process."""
    is_descriptor = path.absolute().match("/dev/fd/*") or _standard_stream(status) is not None
    return is_descriptor or not stat.S_ISREG(status.st_mode)


def _standard_stream(status: os.stat_result) -> int | None:
    for descriptor in _STANDARD_STREAMS:
        with suppress(OSError):
            # Windows gives a console and a pipe no number, so there all of them look alike.
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _send(path: Path, status: os.stat_result, pieces: Iterable[bytes]) -> None:
    # Opening /dev/stdout anew would empty a file that the shell is appending to.
    descriptor = _standard_stream(status)
    with open(descriptor or path, "wb", closefd=descriptor is None) as stream:
        stream.writelines(pieces)


def _swap(target: Path, old: os.stat_result | None, pieces: Iterable[bytes]) -> None:
    """Write a hidden file beside the target, and then give it the target's name."""
    hidden = target.with_name(f".ferryfit-{os.urandom(6).hex()}.tmp")
    try:
        with hidden.open("xb") as file:
            if old:
                _copy_permissions(old, hidden)
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        patiently(os.replace, hidden, target)
    finally:
        with suppress(OSError):
            hidden.unlink()


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    # Windows has no chown, only root may give a file away, and some disks keep no modes.
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(AttributeError, OSError):
            os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def _overwrite(path: Path, content: bytes) -> None:
    """For a file that cannot be swapped: it has a second name, or its folder is read-only."""
    old = path.read_bytes()
    try:
        _write_in_place(path, content)
    except BaseException as error:
        with suppress(OSError):
            _write_in_place(path, old)
        if isinstance(error, OSError) and path.read_bytes() != old:
            raise WriteError.after(error, "The file is now damaged.", path) from None
        raise


def _write_in_place(path: Path, content: bytes) -> None:
    # The file is cut to length last, so the disk keeps room for the old content until then.
    with path.open("r+b") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
        file.truncate()
