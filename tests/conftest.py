import contextlib
import gc
import os
import shlex
import shutil

import pytest
from hypothesis import settings

from ferryfit import cli
from ferryfit.coefficients import load
from ferryfit.jobs.stages import rebuild
from ferryfit.report.audit import audit
from ferryfit.workspace import Workspace, bundled
from ferryfit.workspace.create import create
from remembered import Memory, remember_stages
from support import Outcome

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None
)
settings.load_profile("seeded")
# The output is wrapped to the terminal, which differs from one run of the tests to another.
os.environ["COLUMNS"] = "100"

# The libraries and the shared results are millions of objects, which are slow to search for cycles.
gc.set_threshold(100_000, 20, 20)
remember_stages()
gc.freeze()


def pytest_addoption(parser):
    parser.addoption("--afresh", action="store_true", help="Reuse the result of no stage.")


def pytest_configure(config):
    Memory.is_on = not config.getoption("--afresh")


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def nothing_remembered(monkeypatch):
    """Every stage runs in full. See `remembered.afresh`."""
    monkeypatch.setattr(Memory, "is_on", False)


@pytest.fixture(scope="session")
def shipped():
    """The refit of the shipped data, in memory."""
    return rebuild(bundled())


@pytest.fixture(scope="session")
def audited(shipped):
    return audit(shipped)


@pytest.fixture(scope="session")
def released_workspace(tmp_path_factory):
    """Refitted, with its own 1.0.0 as the only release. Tests only read it."""
    workspace = create(tmp_path_factory.mktemp("released"))
    for version in workspace.versions():
        shutil.rmtree(workspace.releases / version)
    with contextlib.chdir(workspace.root):
        assert cli.run(["refit"]) == 0
        assert cli.run(["release"]) == 0
    return workspace


@pytest.fixture(scope="session")
def release(released_workspace):
    return load(released_workspace.locate("latest"))


@pytest.fixture(scope="session")
def published(released_workspace):
    return load(released_workspace.locate("published"))


@pytest.fixture(scope="session")
def first_release():
    """The bundled 1.0.0, which has no calibration."""
    return load(bundled().releases / "1.0.0")


@pytest.fixture
def workspace(released_workspace, tmp_path, monkeypatch):
    """A copy to work in, as the current folder. Its awkward name is deliberate."""
    root = shutil.copytree(released_workspace.root, tmp_path / "fløte's ships")
    monkeypatch.chdir(root)
    return Workspace(root)


@pytest.fixture
def ferryfit(workspace, capsys, monkeypatch):
    """Run a command line in the workspace, on a terminal that wraps no line."""
    monkeypatch.setenv("COLUMNS", "10000")

    def run(line, *more):
        capsys.readouterr()
        status = cli.run([*shlex.split(line), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return run
