"""A workspace with the bundled vessels, a few models and no calibration, which refits quickly.

A `conftest.py` that imports `workspace` from here gives it to its folder's tests. A test that is
marked `with_every_model` gets the whole bundled workspace instead.
"""

import contextlib
import re
import shutil
from functools import cache

import pytest

from ferryfit import cli
from ferryfit.workspace import Workspace
from ferryfit.workspace.create import create
from support import read_rows, write_rows

with_every_model = pytest.mark.usefixtures("released_workspace")

MODELS = {"dimensions.toml": "pm_plan_area", "fleet.toml": "pm_length"}
CONSTANTS = (
    '[constants]\nfast_ferry_least_speed_kn = { value = 20, unit = "kn", source = "Test" }\n'
)
DATA = ("corrections.csv", "scans", "sources.toml", "us_cpi.csv", "exchange_rates.csv", "vessels")


@cache
def _made(folder):
    """Refitted, with its own 1.0.0 as the only release."""
    small = create(folder)
    for version in small.versions():
        shutil.rmtree(small.releases / version)
    for path in small.models.iterdir():
        if name := MODELS.get(path.name):
            text = path.read_text("utf-8")
            # The model's own table and those under it, each up to the next heading.
            tables = re.findall(rf"(?ms)^\[models\.{name}[].].*?(?=^\[|\Z)", text)
            path.write_text("".join(tables), "utf-8")
        else:
            path.unlink()
    (small.models / "constants.toml").write_text(CONSTANTS)
    for path in small.raw.iterdir():
        if path.name not in DATA:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    ledger = read_rows(small.raw / "corrections.csv")
    entries = [entry.values() for entry in ledger if entry["table"] == "vessels"]
    write_rows(small.raw / "corrections.csv", [ledger[0], *entries], lineterminator="\n")
    with contextlib.chdir(small.root):
        assert cli.run(["refit"]) == 0
        assert cli.run(["release"]) == 0
    return small


@pytest.fixture
def workspace(request, tmp_path_factory, tmp_path, monkeypatch):
    """A copy to work in, as the current folder. Its awkward name is deliberate."""
    if "released_workspace" in request.fixturenames:
        source = request.getfixturevalue("released_workspace")
    else:
        source = _made(tmp_path_factory.getbasetemp() / "small")
    root = shutil.copytree(source.root, tmp_path / "fløte's ships")
    monkeypatch.chdir(root)
    return Workspace(root)
