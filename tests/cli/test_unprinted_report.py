"""When the output cannot be written, the exit status still says whether anything was stored."""

import contextlib
import os
import subprocess
import sys

import pytest

from ferryfit import cli
from remembered import afresh
from support import NEW_SHIPS, snapshot, write_rows


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@afresh
def test_on_a_full_device(workspace, capsys):
    write_rows("new.csv", NEW_SHIPS)
    for command, stores in (
        ("add new.csv --dry-run", False),
        ("add new.csv", True),
        ("refit --json", True),
        ("release", True),
        ("releases", False),
    ):
        before = snapshot(workspace.root)
        with open("/dev/full", "w") as full, contextlib.redirect_stdout(full):
            status = cli.run(command.split())
        assert (status == 0, snapshot(workspace.root) != before) == (stores, stores), command
        assert "No space left" in capsys.readouterr().err


@pytest.mark.slow
def test_with_both_streams_on_a_closed_pipe(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ferryfit", "init", tmp_path / "new"]
    done = subprocess.run(command, stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert done.returncode == 0
    assert (tmp_path / "new/data_raw").is_dir()
