"""A column's unit goes with it into predictions and saved models. All figures are made up."""

import re
from pathlib import Path

import pytest

from ferryfit.fit.adhoc.predictions import predict
from ferryfit.fit.adhoc.run import FitRequest, fit_table
from ferryfit.fit.adhoc.save_model import save_fit
from ferryfit.fit.model_specs import read_declarations
from ferryfit.ingest.findings import DataError
from ferryfit.report.terminal.adhoc_fit import fit_record, fit_report
from support import write_rows

CASES = Path(__file__).parents[2] / "ingest" / "cases"


def line(tmp_path, header, term, suffix=""):
    """A fit of y = 2 x, almost."""
    rows = [[f"{x}{suffix}", 2 * x + 1e-6 * (x % 20)] for x in range(10, 80, 10)]
    return fit_table(
        write_rows(tmp_path / "t.csv", [[header, "y"], *rows]), FitRequest("y", [term])
    )


@pytest.mark.parametrize(
    ("table", "y", "term", "new", "value"),
    [
        ("hp_fit.csv", "mass", "power", "kw_new.csv", 4.83),
        ("ft_fit.csv", "Mass (t)", "Length (ft)", "m_cell.csv", 65.7),
        ("ft_fit.csv", "Mass (t)", "Length (ft)", "m_new.csv", 65.7),
    ],
)
def test_cases(table, y, term, new, value):
    found = predict(fit_table(CASES / table, FitRequest(y, [term])), CASES / new)
    assert found.rows[0].value == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    ("header", "term", "suffix", "new", "x"),
    [
        ("drag (kN)", "drag", "", [["drag (N)"], [30000]], 30),
        ("drag_kN", "drag_kN", "", [["drag_lbf"], [10000]], 44.4822),
        ("drag", "drag", " kN", [["drag"], ["3 tf"]], 29.41995),
        ("v (kn)", "v (kn)", "", [["v"], ["m/s"], [10]], 19.43844),
        ("v (kn)", "v (kn)", "", [["v (kn)"], ["37.04 km/h"]], 20),
        ("flow (l/h)", "flow", "", [["flow (l/h)"], [20]], 20),
    ],
)
def test_a_prediction_is_converted(tmp_path, header, term, suffix, new, x):
    found = predict(line(tmp_path, header, term, suffix), write_rows(tmp_path / "new.csv", new))
    assert found.rows[0].value == pytest.approx(2 * x, rel=1e-5)


@pytest.mark.parametrize(
    ("fitted", "new"),
    [
        ("kN", "kn"),
        ("kn", "kN"),
        ("Nm", "nm"),
        ("t", "m"),
        ("l/h", "gal/h"),
        ("h", "min"),
        ("dry", "wet"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(tmp_path, fitted, new):
    path = write_rows(tmp_path / "new.csv", [[f"x ({new})"], [20]])
    with pytest.raises(DataError, match="cannot be converted"):
        predict(line(tmp_path, f"x ({fitted})", "x"), path)


@pytest.mark.parametrize(
    ("fitted", "new", "words"),
    [("x (hp)", "x", "taken to be in hp"), ("x", "x (kW)", "the fitted column states no unit")],
)
def test_a_unit_on_one_side_only_gets_a_warning(tmp_path, fitted, new, words):
    found = predict(line(tmp_path, fitted, "x"), write_rows(tmp_path / "new.csv", [[new], [20]]))
    assert [words in finding.message for finding in found.findings] == [True]


def test_the_units_are_shown():
    fitted = fit_table(CASES / "hp_fit.csv", FitRequest("mass", ["power"]))
    assert fit_record(fitted)["units"] == {"power": "hp"}
    assert "power (hp)" in fit_report(fitted)


@pytest.mark.slow
def test_a_saved_model_declares_its_units_and_converts_new_rows(workspace):
    request = FitRequest("Resistance (kN)", ["Speed (kn)"])
    save_fit(workspace, "drag", fit_table(CASES / "kilonewtons.csv", request))
    with (workspace.models / "drag.csv").open("a") as file:
        file.write("190000 N,72.228 km/h\n")
    declared = read_declarations(workspace)
    assert declared.models["drag"].units == {"resistance_kilonewtons": "kN", "speed_kn": "kn"}
    added = [column[-1] for column in declared.table_of("drag").numbers.values()]
    assert added == pytest.approx([190, 39])


def test_the_table_of_coefficients_has_digits_enough():
    report = fit_report(fit_table(CASES / "poly.csv", FitRequest("y", ["year"], degree=3)))
    printed = re.findall(r"^  (?:1|year\S*) +(\S+)", report, re.M)
    assert sum(float(c) * 1990**n for n, c in enumerate(printed)) == pytest.approx(30.0, abs=0.1)
