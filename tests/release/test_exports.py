"""The exports are run by a real compiler and a real spreadsheet, and must agree with Python."""

import subprocess

import numpy as np
import openpyxl
import pytest

from ferryfit.coefficients import Model
from ferryfit.release.exports.fortran import fortran_module
from ferryfit.release.exports.workbook import excel_workbook
from support import read_rows, tool

HOSTILE = "=1+1\nend module\n" + "x" * 200


def cases(model, seed):
    """Inputs in and just beyond the range; for seed 0, a monohull where the model has one."""
    random = np.random.default_rng(seed)
    inputs = {
        name: float(random.uniform(0.95 * model.range[name][0], 1.05 * model.range[name][1]))
        for name in model.inputs
    }
    return inputs | {
        axis["name"]: node for axis in model.axes for node in axis["isolated"] if seed == 0
    }


@pytest.fixture(params=["release", "published"])
def exported(request):
    release = request.getfixturevalue(request.param)
    return release.replacing(
        [Model("pm_plan_area", release["pm_plan_area"].record | {"title": HOSTILE})]
    )


def test_fortran(exported, tmp_path):
    trials = [(model, cases(model, seed)) for model in exported.values() for seed in range(8)]
    calls = [
        (model.name, ", &\n".join(f"{x:.17e}".replace("e", "d") for x in inputs.values()))
        for model, inputs in trials
    ]
    lines = [
        f"print *, {name}({arguments}), &\n{name}_in_range({arguments})"
        for name, arguments in calls
    ]
    (tmp_path / "module.f90").write_bytes(fortran_module(exported))
    (tmp_path / "main.f90").write_text(
        "\n".join(["use ferryfit_coefficients", *lines, "print *, passenger_mass_t", "end", ""])
    )
    subprocess.run(
        [
            tool("gfortran"),
            "-std=f2003",
            "-Wall",
            "-Werror",
            "module.f90",
            "main.f90",
            "-o",
            "check",
        ],
        cwd=tmp_path,
        check=True,
    )
    *words, constant = subprocess.run(
        [tmp_path / "check"], capture_output=True, text=True, check=True
    ).stdout.split()
    assert [float(word) for word in words[::2]] == pytest.approx(
        [model.evaluate(inputs) for model, inputs in trials], rel=1e-9
    )
    boxed = [
        all(low <= inputs[n] <= high or inputs[n] == 0 for n, (low, high) in model.range.items())
        for model, inputs in trials
    ]
    assert [word == "T" for word in words[1::2]] == boxed
    assert float(constant) == 0.105


@pytest.mark.parametrize("seed", [0, 4])
def test_workbook(exported, tmp_path, seed):
    path = tmp_path / "book.xlsx"
    path.write_bytes(excel_workbook(exported))
    book = openpyxl.load_workbook(path)
    for row in book["Models"].iter_rows(min_row=2):
        for cell, value in zip(
            row[7::2], cases(exported[row[0].value], seed).values(), strict=False
        ):
            cell.value = value
    book.save(path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        tool("soffice", "libreoffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
        path,
    ]
    subprocess.run(command, check=True, capture_output=True)
    sheet = openpyxl.load_workbook(tmp_path / "out/book.xlsx", data_only=True)["Models"]
    rows = {row[0]: row for row in sheet.iter_rows(min_row=2, values_only=True)}
    expected = {name: model.evaluate(cases(model, seed)) for name, model in exported.items()}
    assert {name: row[1] for name, row in rows.items()} == pytest.approx(expected, rel=1e-9)
    assert {row[3] for row in rows.values()} == {"in range", "OUT OF RANGE"}
    assert rows["pm_plan_area"][5].startswith("=1+1")


def test_flat_csv_has_every_digit(ferryfit, release):
    assert ferryfit("export 1.0.0 --format csv --output flat.csv").status == 0
    rows = read_rows("flat.csv")
    assert [float(row["value"]) for row in rows if row["kind"] == "model"] == [
        c for model in release.values() for e in model.equations for c in e.coefficients
    ]
    assert {row["id"] for row in rows} == {*release, *release.constants, *release.ratios}
