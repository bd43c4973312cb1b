"""Clean the data on a second core while the fitting libraries load.

This saves about a sixth of a refit's time, and changes nothing else. Wherever it cannot or does not
work, the caller does the work itself, and so also raises whatever error there is.
"""

import multiprocessing
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ferryfit.workspace import Workspace

if TYPE_CHECKING:
    from ferryfit.clean.build import CleanData

# Beyond this, handing the tables over costs more time and memory than it saves.
_MOST_BYTES = 2_000_000


class HeadStart:
    """What the worker has made. Ask for each thing once, in this order; None if there is none."""

    def __init__(self, receiver: Connection | None = None) -> None:
        self._receiver = receiver

    def clean_data(self, fingerprint: str) -> "CleanData | None":
        """Only if it was made from inputs with this fingerprint."""
        if self._next() != fingerprint:
            self._receiver = None
        return self._next()

    def clean_files(self) -> dict[str, bytes] | None:
        """The content of `data_clean/`, by name."""
        return self._next()

    def _next(self) -> Any:
        with suppress(EOFError, OSError):
            return self._receiver.recv() if self._receiver else None
        return None


@contextmanager
def head_start(workspace: Workspace) -> Iterator[HeadStart]:
    """Start cleaning the workspace's data in a second process, where that is safe and pays."""
    if not _pays(workspace):
        yield HeadStart()
        return
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    with receiver:
        with sender, suppress(OSError):
            context.Process(target=_work, args=(workspace, receiver, sender)).start()
        yield HeadStart(receiver)


def _pays(workspace: Workspace) -> bool:
    """Forking is safe only on Linux, and before any library has started a thread."""
    if sys.platform != "linux" or "numpy" in sys.modules or threading.active_count() > 1:
        return False
    size = sum(path.stat().st_size for path in workspace.inputs())
    return len(os.sched_getaffinity(0)) > 1 and size < _MOST_BYTES


def _work(workspace: Workspace, receiver: Connection, sender: Connection) -> None:
    # Without its own copy of the other end, the worker stops when nobody listens any more.
    receiver.close()
    with suppress(Exception, KeyboardInterrupt):
        from ferryfit.clean.build import build
        from ferryfit.clean.db.write import store
        from ferryfit.ingest.raw import read_raw

        fingerprint = workspace.fingerprint()
        data = build(read_raw(workspace))
        if workspace.fingerprint() != fingerprint:
            return
        sender.send(fingerprint)
        sender.send(data)
        with tempfile.TemporaryDirectory() as folder:
            scratch = Workspace(Path(folder))
            store(data.tables, scratch)
            files = {path.name: path.read_bytes() for path in scratch.clean.iterdir()}
        sender.send(files)
