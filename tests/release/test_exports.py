"""The exports are run by a real compiler and a real spreadsheet, and must agree with Python."""

import codecs
import io
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ferryfit.coefficients import Model
from ferryfit.fit.terms import all_terms
from ferryfit.release.exports.fortran import fortran_module
from ferryfit.release.exports.workbook import excel_workbook
from support import tool

HOSTILE = "=1+1\nend module\n" + "x" * 200
AWKWARD = [("dp", 1.5), ("max", 2.5), ("pm_seat_area_m2_low", 3.5), ("own_in_range", 4.5)]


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


def declared(name, template, terms, form="polynomial"):
    """A synthetic model with these terms."""
    inputs = list(dict.fromkeys(variable for term in terms for variable in term))
    record = template.record | {
        "title": HOSTILE,
        "form": form,
        "space": "linear",
        "terms": terms,
        "coefficients": [(1 + index % 7) / 9 for index in range(len(terms))],
        "scatter": None,
        "inputs": [{"name": variable} for variable in inputs],
        "range": {variable: [0.8, 1.3] for variable in inputs},
    }
    return Model(name, record)


@pytest.fixture(scope="module")
def exported(release, published):
    """The fitted and the printed models, beside the most awkward that a user may declare."""
    template = published["pm_plan_area"]
    long_names = [f"{letter}_{'x' * 48}" for letter in "abcdef"]
    models = [Model(f"{name}_printed", model.record) for name, model in published.items()]
    models += [
        declared("m" * 50, template, [{}, dict.fromkeys(long_names, 2)], "power"),
        declared("many_terms", template, [{}, *all_terms(list("abcdef"), 6)]),
        declared("many_inputs", template, [{f"x{index}": 1} for index in range(130)]),
        declared("own", template, [{n: 1} for n in ("dp_", "abs", "own", "own_", "part__")]),
    ]
    constants = {
        name: {"value": value, "unit": "t", "source": "<r>&</r>"} for name, value in AWKWARD
    }
    ratios = {f"pm_{'r' * 50}": release.ratios["pm_seat_area_m2"]}
    return release.replacing(models, constants=constants, ratios=ratios)


@pytest.mark.slow
def test_fortran(exported, tmp_path):
    trials = [(model, cases(model, seed)) for model in exported.values() for seed in range(4)]
    calls = [
        (model.name, ", &\n".join(f"{x:.17e}".replace("e", "d") for x in inputs.values()))
        for model, inputs in trials
    ]
    lines = [
        f"print *, {name}({arguments})\nprint *, {name}_in_range({arguments})"
        for name, arguments in calls
    ]
    lines.append("print *, dp, max_, pm_seat_area_m2_low_, own_in_range_, pm_seat_area_m2_low")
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
    words = subprocess.run(
        [tmp_path / "check"], capture_output=True, text=True, check=True
    ).stdout.split()
    words, constants = words[:-6], [float(word) for word in words[-6:]]
    assert [float(word) for word in words[::2]] == pytest.approx(
        [model.evaluate(inputs) for model, inputs in trials], rel=1e-9
    )
    boxed = [
        all(low <= inputs[n] <= high or inputs[n] == 0 for n, (low, high) in model.range.items())
        for model, inputs in trials
    ]
    assert [word == "T" for word in words[1::2]] == boxed
    low = exported.ratio("pm_seat_area_m2")["low"]
    assert constants == [1.5, 2.5, 3.5, 4.5, low, exported.constant("passenger_mass_t")]


@pytest.fixture(scope="module")
def workbook(exported):
    return excel_workbook(exported)


def test_a_workbook_shows_numbers_before_it_is_calculated(exported, workbook):
    sheets = pd.read_excel(io.BytesIO(workbook), None, engine="openpyxl", header=None, skiprows=1)
    rows = sheets["Models"].values.tolist()
    assert len(rows) == len(exported)
    for name, prediction, _, check, _, _, *labelled in rows:
        inputs = dict(zip(labelled[::2], labelled[1::2], strict=True))
        assert prediction == pytest.approx(exported[name].evaluate(inputs), rel=1e-9)
        assert check == "in range"
    parts = sheets["Parts"].groupby(0)[1].sum()
    assert parts["many_terms"] == pytest.approx(sheets["Models"].set_index(0)[1]["many_terms"])
    assert sheets["Constants"].values[-1, 3].strip() == "<r>&</r>"


def test_no_formula_is_too_long_for_excel(workbook):
    book = openpyxl.load_workbook(io.BytesIO(workbook), read_only=True)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    lengths = [len(cell.value) for cell in cells if cell.data_type == "f"]
    assert max(lengths) <= 8192 < sum(sorted(lengths)[-3:])


@pytest.mark.parametrize("seed", [0, 4])
@pytest.mark.slow
def test_workbook(exported, workbook, tmp_path, seed):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook)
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
    assert rows["own"][5].startswith("=1+1")


def test_flat_csv_has_every_digit(ferryfit, release):
    assert ferryfit("export 1.0.0 --format csv --output flat.csv").status == 0
    rows = pd.read_csv("flat.csv", dtype=str).to_dict("records")
    assert [float(row["value"]) for row in rows if row["kind"] == "model"] == [
        c for model in release.values() for e in model.equations for c in e.coefficients
    ]
    assert {row["id"] for row in rows} == {*release, *release.constants, *release.ratios}


def test_a_csv_tells_excel_of_its_accents(ferryfit, workspace):
    (workspace.root / "briefs.csv").write_text("name,family,pax,speed\nÆrø,PM,300,30\n", "utf-8")
    assert ferryfit("export 1.0.0 --format csv --output flat.csv").status == 0
    assert ferryfit("design --briefs briefs.csv --output designs.csv").status == 0
    for file, word in (("flat.csv", "Saraç"), ("designs.csv", "Ærø")):
        content = (workspace.root / file).read_bytes()
        assert content.startswith(codecs.BOM_UTF8)
        assert word.encode() in content
        assert pd.read_csv(file).columns[0].isascii()
