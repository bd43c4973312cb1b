"""The two measures that shorten a command's start change nothing but its time."""

import os
import sys

import pytest

from support import python

COLLECTIONS = """
import gc, sys
from ferryfit import cli
runs = []
gc.callbacks.append(lambda phase, info: runs.append(phase))
try:
    cli.main()
except SystemExit as stop:
    print(stop.code, len(runs))
"""

# The second process is started before numpy is imported, so this needs a process of its own.
SECOND_PROCESS = """
from ferryfit.jobs.prefetch import head_start
from ferryfit.workspace import bundled
workspace = bundled()
with head_start(workspace) as ahead, head_start(workspace) as outdated:
    from ferryfit.jobs.stages import clean_data
    theirs, ours = ahead.clean_data(workspace.fingerprint()), clean_data(workspace)
    print(all(theirs.tables[name].equals(table) for name, table in ours.tables.items()))
    print("vessels.csv" in ahead.clean_files())
    print(outdated.clean_data("the fingerprint after an edit"), outdated.clean_files())
"""


@pytest.mark.slow
def test_a_command_runs_without_the_garbage_collector(tmp_path):
    brief = ["--family", "PM", "--passengers", "300", "--service-speed-kn", "30"]
    done = python(COLLECTIONS, "design", *brief, cwd=tmp_path, encoding="utf-8")
    assert done.stdout.splitlines()[-1] == "0 0"


@pytest.mark.slow
@pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)
def test_the_second_process_cleans_the_data_as_the_first_would_and_only_if_it_is_unchanged():
    done = python(SECOND_PROCESS)
    assert done.stdout.split() == ["True", "True", "None", "None"], done.stderr
