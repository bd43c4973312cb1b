"""An output file is written whole or not at all, and stays the same file to its user."""

import errno
import os
import stat
import subprocess
import sys

import pytest

from ferryfit.errors import WriteError
from ferryfit.workspace.files import write_output
from support import python, snapshot

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs modes, links and devices")
WRITE = """
import pathlib, sys
from ferryfit.workspace.files import write_output
write_output(pathlib.Path(sys.argv[1]), "new" * int(sys.argv[2]))
"""
SMALL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"


@posix_only
@pytest.mark.parametrize("kind", ["absent", "plain", "linked twice"])
def test_a_write_that_fails_halfway_leaves_things_as_they_were(tmp_path, kind):
    path = tmp_path / "out.f90"
    if kind != "absent":
        path.write_text("old")
    if kind == "linked twice":
        os.link(path, tmp_path / "other")
    before = snapshot(tmp_path)
    said = python(SMALL_DISK + WRITE, path, 1000, flags=["-B"]).stderr.splitlines()[-1]
    assert f"{path}: File too large" in said
    assert said.endswith("No file was made." if kind == "absent" else "The file is as it was.")
    assert snapshot(tmp_path) == before


def test_a_failed_export_keeps_the_old_file(ferryfit, workspace, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (workspace.root / "out.csv").write_text("old")
    before = snapshot(workspace.root)
    monkeypatch.setattr(os, "fsync", full)
    refusal = ferryfit("export latest --format csv --output out.csv")
    assert refusal.refused("out.csv: No space left", "The file is as it was.")
    assert snapshot(workspace.root) == before


@posix_only
def test_permissions_and_links_stay(tmp_path):
    real, soft, hard = (tmp_path / name for name in ("real", "soft", "hard"))
    real.write_text("old")
    real.chmod(0o640)
    soft.symlink_to(real)
    write_output(soft, "through the link")
    assert (soft.is_symlink(), real.read_text()) == (True, "through the link")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    os.link(real, hard)
    write_output(hard, "both")
    assert real.read_text() == "both"


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "out").write_text("old")
    # The tests may run as root, who can write to anything.
    monkeypatch.setattr(os, "access", lambda path, _: path.is_dir())
    with pytest.raises(WriteError, match="Permission denied"):
        write_output(tmp_path / "out", "new")
    assert snapshot(tmp_path) == {"out": b"old"}


@posix_only
def test_standard_output_may_be_a_pipe_or_a_file_that_grows(tmp_path):
    assert python(WRITE, "/dev/stdout", 1).stdout == "new"
    (tmp_path / "log").write_text("old ")
    with (tmp_path / "log").open("a") as log:
        subprocess.run([sys.executable, "-c", WRITE, "/dev/stdout", "1"], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "old new"


@posix_only
def test_a_named_pipe_stays_one(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_output(tmp_path / "pipe", "new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)
    assert (tmp_path / "pipe").is_fifo()
