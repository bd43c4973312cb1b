"""A run that is killed, out of disk or racing another leaves the workspace old or new."""

import collections
import contextlib
import errno
import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ferryfit.workspace import Workspace, bundled, transaction
from ferryfit.workspace.files import write_output
from support import NEW_SHIPS, python, read_rows, set_cells, snapshot, write_rows

OLD = {"a/one": b"old", "a/two": b"old", "a/gone": b"old", "z/last": b"old"}
NEW = dict.fromkeys(["a/one", "a/two", "a/added", "b/c/three", "z/last"], b"new")

# Dies without any clean-up, as under SIGKILL, just before the nth step that touches the disk.
DIE_AT = """
import os, sys
steps = iter(range(int(sys.argv[1])))
def mortal(step):
    return lambda *a, **k: step(*a, **k) if next(steps, None) is not None else os._exit(9)
for name in sys.argv[2].split():
    setattr(os, name, mortal(getattr(os, name)))
"""
DESIGN = "design --family PM --passengers 300 --service-speed-kn 30 --release"
RUN_COMMAND = "from ferryfit.cli import run; sys.exit(run(sys.argv[3:]))"


def old_workspace(root):
    for name, content in OLD.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return Workspace(root)


def write_new(workspace):
    with transaction.exclusive(workspace), transaction.staged(workspace, ["a/gone"]) as new:
        for name, content in NEW.items():
            transaction.write(new.root / name, content)


def open_in_excel(patch, path):
    """What Windows does to a file that another program has open."""
    replace = os.replace

    def refusing(source, target):
        if path in (Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        replace(source, target)

    patch.setattr(os, "replace", refusing)


def before_each_step(patch, action):
    def watched(step):
        return lambda *arguments, **options: (action(), step(*arguments, **options))[1]

    for name in ("fsync", "rename", "replace", "unlink"):
        patch.setattr(os, name, watched(getattr(os, name)))


@pytest.mark.parametrize(("blocked", "course"), [(False, [OLD, NEW]), (True, [OLD, NEW, OLD])])
@pytest.mark.slow
def test_death_at_every_step_of_a_write(tmp_path, blocked, course):
    """A copy of the folder, taken before a step, is what a kill at that step would leave."""
    workspace, remains = old_workspace(tmp_path / "live"), []
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(transaction.BlockedError):
        if blocked:
            open_in_excel(patch, workspace.root / "z/last")
        before_each_step(
            patch,
            lambda: remains.append(shutil.copytree(workspace.root, tmp_path / str(len(remains)))),
        )
        write_new(workspace)
    assert len(remains) > 20
    assert {transaction.recover(Workspace(root)) for root in remains} == {None}
    assert [state for state, _ in itertools.groupby(map(snapshot, remains))] == course


@pytest.mark.parametrize("lasting", [False, True])
def test_a_reported_failure_never_takes_effect(tmp_path, lasting):
    """Each move fails in turn: once, or from then on, so that nothing can be put back either."""
    replace = os.replace
    for step in range(len(NEW)):
        workspace, calls = old_workspace(tmp_path / str(step)), itertools.count()

        def failing(source, target, step=step, calls=calls):
            call = next(calls)
            if call == step or (lasting and call > step):
                raise OSError(errno.EIO, "Input/output error")
            replace(source, target)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "replace", failing)
            with pytest.raises(OSError, match="Input/output") as failure:
                write_new(workspace)
        assert ("nothing is lost" in str(failure.value)) != workspace.has_unfinished_write()
        assert lasting or snapshot(workspace.root) == OLD
        transaction.recover(workspace)
        assert snapshot(workspace.root) == OLD


def killed_after_deciding(root, blocked):
    """The workspace as a kill leaves it before its first move, or before the first move back."""
    live, remains = old_workspace(root / "live"), root / "remains"
    marker = live.root / ".ferryfit" / ("withdrawn" if blocked else "committed")

    def die():
        if marker.exists() and not remains.exists():
            shutil.copytree(live.root, remains)

    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(transaction.BlockedError):
        if blocked:
            open_in_excel(patch, live.root / "z/last")
        before_each_step(patch, die)
        write_new(live)
    return Workspace(remains)


@pytest.mark.parametrize("blocked", [False, True])
@pytest.mark.parametrize("name", ["a/one", "a/gone", "a/added", "b/c/three"])
def test_recovery_keeps_a_later_edit_and_says_so(tmp_path, name, blocked):
    workspace = killed_after_deciding(tmp_path, blocked)
    transaction.write(workspace.root / name, "mine")
    assert f"kept as recovered/1/{name}" in transaction.recover(workspace)
    kept = {f"recovered/1/{name}": b"mine"}
    assert snapshot(workspace.root) == (OLD if blocked else NEW) | kept
    assert transaction.recover(workspace) is None


@pytest.mark.slow
def test_a_kill_during_recovery_loses_neither_the_edit_nor_the_warning(tmp_path):
    workspace, remains = killed_after_deciding(tmp_path, blocked=False), []
    (workspace.root / "a/one").write_text("mine")
    transaction.write(workspace.root / "recovered/1/a/one", "earlier")
    with pytest.MonkeyPatch.context() as patch:
        before_each_step(
            patch,
            lambda: remains.append(shutil.copytree(workspace.root, tmp_path / str(len(remains)))),
        )
        transaction.recover(workspace)
    assert len(remains) > 10
    for root in remains:
        assert transaction.recover(Workspace(root)).count("kept as recovered/2/a/one") == 1
        assert snapshot(root / "recovered") == {"1/a/one": b"earlier", "2/a/one": b"mine"}


@pytest.mark.parametrize("command", ["releases", "update"])
def test_a_ledger_line_added_after_a_kill_of_1_1_0_is_kept(ferryfit, workspace, command):
    """That version left no sums with its write."""
    ledger = workspace.raw / "corrections.csv"
    staged = workspace.root / ".ferryfit/committed/data_raw/corrections.csv"
    transaction.write(staged, ledger.read_bytes())
    os.utime(staged, (0, 0))
    ledger.write_bytes(ledger.read_bytes() + b"my line\n")
    assert "kept as recovered/1/data_raw/corrections.csv" in ferryfit(command).err
    assert (workspace.root / "recovered/1/data_raw/corrections.csv").read_bytes()[
        -8:
    ] == b"my line\n"


def test_every_rename_waits_for_a_virus_scanner(tmp_path, monkeypatch):
    workspace, tries = old_workspace(tmp_path), collections.Counter()

    def scanned(rename):
        def held_at_first(source, target):
            tries[source] += 1
            if tries[source] <= 3:
                raise PermissionError(errno.EACCES, "Access is denied", str(source))
            rename(source, target)

        return held_at_first

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, scanned(getattr(os, name)))
    write_new(workspace)
    write_output(tmp_path / "out", "new")
    assert snapshot(tmp_path) == NEW | {"out": b"new"}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot sync a folder")
def test_folders_are_synced_before_and_after_the_decision(tmp_path, monkeypatch):
    workspace, synced = old_workspace(tmp_path), []

    def note(descriptor):
        synced.append((os.fstat(descriptor).st_ino, workspace.has_unfinished_write()))

    monkeypatch.setattr(os, "fsync", note)
    write_new(workspace)
    for folder, decided in (("b/c", False), ("b", False), (".ferryfit", True), ("a", True)):
        assert ((tmp_path / folder).stat().st_ino, decided) in synced


def test_a_linked_folder_on_another_disk(tmp_path, monkeypatch):
    workspace, replace = old_workspace(tmp_path), os.replace

    def across(source, target):
        if ".ferryfit" in Path(source).parts:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        replace(source, target)

    monkeypatch.setattr(os, "replace", across)
    write_new(workspace)
    assert snapshot(tmp_path) == NEW


@pytest.mark.slow
def test_a_file_that_is_open_stops_a_refit_and_no_reader(ferryfit, workspace, monkeypatch):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", passengers="255")
    before = snapshot(workspace.root)
    open_in_excel(monkeypatch, workspace.clean / "vessels.csv")
    assert ferryfit("refit").refused("data_clean/vessels.csv cannot", "Close", "Nothing was")
    assert ferryfit(DESIGN, bundled().releases / "1.0.0").status == 0
    assert snapshot(workspace.root) == before
    assert not workspace.has_unfinished_write()


def test_an_open_file_that_stays_the_same_stops_nothing(tmp_path, monkeypatch):
    workspace = old_workspace(tmp_path)
    (tmp_path / "a/two").write_bytes(b"new")
    open_in_excel(monkeypatch, tmp_path / "a/two")
    write_new(workspace)
    assert snapshot(tmp_path) == NEW


def test_readers_go_on_while_a_killed_write_cannot_be_finished(ferryfit, workspace):
    transaction.write(workspace.root / ".ferryfit/committed/data_clean/vessels.csv", "new")
    with pytest.MonkeyPatch.context() as patch:
        open_in_excel(patch, workspace.clean / "vessels.csv")
        designed = ferryfit(DESIGN, bundled().releases / "1.0.0")
        assert designed.status == 0
        assert "data_clean/vessels.csv" in designed.err
        assert ferryfit("refit").refused("unfinished", "data_clean/vessels.csv")
    assert transaction.recover(workspace) is None
    assert (workspace.clean / "vessels.csv").read_text() == "new"


@pytest.mark.slow
def test_a_killed_refit_is_finished_by_the_next_command(ferryfit, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", passengers="255")
    assert python(DIE_AT + RUN_COMMAND, 10, "replace", "refit").returncode == 9
    assert not workspace.candidate_is_fresh()
    assert ferryfit("releases").status == 0
    assert workspace.candidate_is_fresh()
    vessels = {row["code"]: row for row in read_rows(workspace.clean / "vessels.csv")}
    assert vessels["PM9"]["passengers"] == "255"


@pytest.mark.slow
def test_an_add_killed_before_its_decision_stores_nothing(ferryfit):
    write_rows("new.csv", NEW_SHIPS)
    assert python(DIE_AT + RUN_COMMAND, 0, "fsync", "add", "new.csv").returncode == 9
    assert ferryfit("query --json", "FROM vessels WHERE source = 'new.csv'").json == []


@pytest.mark.parametrize("command", ["add new.csv", "refit"])
@pytest.mark.slow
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


@pytest.mark.slow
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
    added = ferryfit("query --json", "SELECT code FROM vessels WHERE name IN ('a', 'b')").json
    assert len({row["code"] for row in added}) == 2
