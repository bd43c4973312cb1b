"""Helpers that the tests share. Every row made here is synthetic."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"

NEW_SHIPS = [
    [
        "Name",
        "Builder",
        "Hull form",
        "LOA",
        "LWL",
        "Beam",
        "Draft",
        "Pax",
        "Cars",
        "Speed",
        "Power",
        "Ap",
    ],
    ["Ålesund Test", "Bazán", "monohull", 36.5, 31.8, 7.3, 1.45, 287, 0, 29.5, 2460, 232.5],
    [
        "Trial Two",
        "Smith, Sons & Co",
        "catamaran",
        88.4,
        77.2,
        24.6,
        3.35,
        1130,
        212,
        37.5,
        28800,
        1650.5,
    ],
]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refused(self, *words, status=1):
        """Whether the command failed with this status, in a message that has all these words."""
        return self.status == status and all(word in self.err for word in words)


def write_rows(path, rows, encoding="utf-8", **dialect):
    with Path(path).open("w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)
    return Path(path)


def read_rows(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def set_cells(path, code, **cells):
    rows = read_rows(path)
    next(row for row in rows if row["code"] == code).update(cells)
    write_rows(path, [list(rows[0]), *(row.values() for row in rows)])


def replace_text(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def snapshot(folder):
    """Every visible file's bytes. DuckDB's own file differs from run to run, and is left out."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and ".ferryfit" not in path.parts and path.suffix != ".duckdb"
    }


def python(code, *arguments, flags=(), **options):
    command = [sys.executable, *flags, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def tool(*names):
    """A program on PATH. Without it the test is skipped, except in CI, which must run them all."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("FERRYFIT_ALL_TOOLS") else pytest.skip)(f"needs {names[0]}")
    return found
