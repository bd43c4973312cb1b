"""A run that is killed, out of disk or racing another leaves the workspace old or new."""

import errno
import itertools
import os
import subprocess
import sys

import pytest

from ferryfit.workspace import Workspace, transaction
from support import NEW_SHIPS, python, set_cells, snapshot, write_rows

# Dies without any clean-up, as under SIGKILL, just before the nth step that touches the disk.
DIE_AT = """
import os, sys
steps = iter(range(int(sys.argv[1])))
def mortal(step):
    return lambda *a, **k: step(*a, **k) if next(steps, None) is not None else os._exit(9)
for name in sys.argv[2].split():
    setattr(os, name, mortal(getattr(os, name)))
"""
WRITE_THREE_FILES = """
from pathlib import Path
from ferryfit.workspace import Workspace, transaction as t
workspace = Workspace(Path(sys.argv[3]))
with t.exclusive(workspace), t.staged(workspace) as new:
    for name in ("a/one", "a/two", "b/c/three"):
        t.write(new.root / name, "new")
"""
RUN_COMMAND = "from ferryfit.cli import run; sys.exit(run(sys.argv[3:]))"


def test_death_at_every_step_of_a_write(tmp_path):
    old, new = (
        {"a/one": b"old", "a/two": b"old"},
        dict.fromkeys(["a/one", "a/two", "b/c/three"], b"new"),
    )
    seen = []
    for step in itertools.count():
        root = tmp_path / str(step)
        for name, content in old.items():
            transaction.write(root / name, content)
        done = python(DIE_AT + WRITE_THREE_FILES, step, "fsync rename replace mkdir rmdir", root)
        transaction.recover(Workspace(root))
        seen.append([old, new].index(snapshot(root)))
        if done.returncode != 9:
            break
    assert seen == sorted(seen)
    assert seen.count(0) > 3
    assert seen.count(1) > 3


@pytest.mark.parametrize(
    ("step", "calls", "finishes"), [(10, "fsync", False), (10, "replace", True)]
)
def test_a_killed_refit(ferryfit, workspace, step, calls, finishes):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", passengers="255")
    old = snapshot(workspace.root)
    assert python(DIE_AT + RUN_COMMAND, step, calls, "refit").returncode == 9
    assert ferryfit("releases").status == 0
    recovered = snapshot(workspace.root)
    assert ferryfit("refit").status == 0
    assert recovered == (snapshot(workspace.root) if finishes else old)
    assert snapshot(workspace.root) != old


@pytest.mark.parametrize(("calls", "count"), [("fsync", 0), ("replace", 2)])
def test_a_killed_add(ferryfit, calls, count):
    write_rows("new.csv", NEW_SHIPS)
    assert python(DIE_AT + RUN_COMMAND, 0, calls, "add", "new.csv").returncode == 9
    assert len(ferryfit("query --json", "FROM vessels WHERE source = 'new.csv'").json) == count


@pytest.mark.parametrize("command", ["add new.csv", "refit"])
def test_a_full_disk(ferryfit, workspace, monkeypatch, command):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write_rows("new.csv", NEW_SHIPS)
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", passengers="255")
    before = snapshot(workspace.root)
    monkeypatch.setattr(os, "fsync", full)
    assert ferryfit(command).refused("No space left", "nothing is lost")
    assert snapshot(workspace.root) == before
    assert not (workspace.root / ".ferryfit/staging").exists()


def test_two_runs_at_once_both_count(ferryfit):
    runs = []
    for name, length in (("a", 33.3), ("b", 44.4)):
        write_rows(f"{name}.csv", [["name", "family", "loa"], [name, "PM", length]])
        runs.append(
            subprocess.Popen(
                [sys.executable, "-m", "ferryfit", "add", f"{name}.csv"], stdout=subprocess.DEVNULL
            )
        )
    assert [run.wait() for run in runs] == [0, 0]
    added = ferryfit(
        "query --json", "SELECT code FROM vessels WHERE name IN ('a', 'b') ORDER BY code"
    ).json
    assert added == [{"code": "PM39"}, {"code": "PM40"}]
