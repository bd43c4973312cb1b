"""`ferryfit fit`: awkward tables, groups, predictions, the plot and saved models."""

import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from ferryfit.clean.derived.prices import unconverted
from ferryfit.coefficients import load
from ferryfit.fit.adhoc.predictions import predict
from ferryfit.fit.adhoc.run import FitRequest, fit_table
from ferryfit.fit.model_specs import read_declarations
from ferryfit.fit.terms import parse_term
from ferryfit.ingest.findings import DataError
from ferryfit.report.figures.adhoc_fit import fit_plot
from ferryfit.report.terminal.adhoc_fit import fit_record
from support import replace_text, snapshot, tool, write_rows

HEADER = ["Hull-mass", "L*B", "level", "w", "Yard <&>", "class"]


@pytest.fixture
def table(tmp_path):
    """Two yards with a line each, under names that no program takes as they are."""
    random = np.random.default_rng(4)
    area, level, weights = random.uniform(1, 9, (3, 24)).round(3)
    yard = np.tile(['A "1"', "=b"], 12)
    mass = np.where(yard == "=b", 40, 20) + 3 * area + random.normal(size=24) / np.sqrt(weights)
    columns = [mass, area, level, weights, yard, np.arange(24) // 3]
    write_rows(tmp_path / "t.csv", [HEADER, *zip(*columns, strict=True)])
    return tmp_path / "t.csv", *columns


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("L*B", {"L*B": 1}),
        ("(L*B)^2*L", {"L*B": 2, "L": 1}),
        ("B*L", {"B": 1, "L": 1}),
        ("L*Beam", {"L": 1, "Beam": 1}),
        ("Area m^2", {"Area m^2": 1}),
        ("Area m^2 ** (-0.5) * L", {"Area m^2": -0.5, "L": 1}),
    ],
)
def test_a_header_outranks_the_term_that_it_spells(text, term):
    assert parse_term(text, ["L", "B", "L*B", "Area m^2"]) == term


@pytest.mark.parametrize("text", ["", "x*", "*x", "x^", "x^0", "x^y", "x^2^3", "x***2"])
def test_what_is_no_term(text):
    with pytest.raises(ValueError, match="is no term"):
        parse_term(text)


def test_each_group_and_its_predictions_are_statsmodels(table, tmp_path):
    path, mass, area, _, weights, yard, _ = table
    fitted = fit_table(path, FitRequest("Hull-mass", ["L*B"], weights="w", by="Yard <&>"))
    new = [["=b", 5, 2], ["=b", 50, ""], ["other", 5, 1], ["=b", "", 1]]
    found = predict(fitted, write_rows(tmp_path / "new.csv", [["Yard <&>", "L*B", "w"], *new]))
    own = yard == "=b"
    theirs = sm.WLS(mass[own], sm.add_constant(area[own]), weights[own]).fit()
    group = fit_record(fitted)["groups"]["=b"]
    assert [*group["coefficients"], group["sigma"]] == pytest.approx(
        [*theirs.params, theirs.scale**0.5]
    )
    typical = 1 / np.mean(1 / weights[own])
    expected = theirs.get_prediction([[1, 5], [1, 50], [1, 0]], weights=np.array([2, typical, 1]))
    assert np.array(found.rows[:2]) == pytest.approx(
        np.column_stack([expected.predicted_mean, expected.conf_int(obs=True)])[:2]
    )
    assert found.rows[2:] == [(None, None, None)] * 2
    assert [finding.message[:17] for finding in found.findings] == [
        "row 3: outside th",
        "row 4: no predict",
        "row 5: no predict",
    ]


def test_rows_and_groups_that_are_left_out_are_named(tmp_path):
    rows = [[1, 2, 1, 0.6], [2, 4, 1, "0.60"], [3, 7, 1, 0.6], [4, 8, 0, 0.6], [5, 9, 1, 10]]
    path = write_rows(tmp_path / "t.csv", [["x", "y", "w", "g"], *rows, [6, "9-11", 1, ""]])
    fitted = fit_table(path, FitRequest("y", ["x"], weights="w", by="g"))
    assert (list(fitted.groups), list(fitted.failed_groups)) == (["0.6"], ["10"])
    said = " ".join(map(str, fitted.findings))
    assert 'row 7, column "y": "9-11" is a range, and its upper end, 11, was taken' in said
    assert "an empty cell: row 7" in said
    assert "a weight of zero: row 5" in said
    assert "no fit for g 10: too few rows" in said
    replace_text(path, "4,8,0", "4,8,-1")
    with pytest.raises(DataError, match="row 5 has the weight -1"):
        fit_table(path, FitRequest("y", ["x"], weights="w"))


@pytest.mark.parametrize("select", [None, 2])
def test_timestamps_are_counted_from_a_near_origin(tmp_path, select):
    seconds = np.arange(10) * 300 + 600
    rows = zip(1_790_000_000 + seconds, 3 + 0.01 * seconds + 5e-6 * seconds**2, strict=True)
    path = write_rows(tmp_path / "t.csv", [["t", "y"], *rows])
    fitted = fit_table(path, FitRequest("y", ["t", "t^2"], select=select))
    record = fit_record(fitted)
    assert record["terms"] == ["1", "t - 1790000000", "(t - 1790000000)^2"]
    assert record["coefficients"] == pytest.approx([3, 0.01, 5e-6])
    [row] = predict(fitted, write_rows(tmp_path / "new.csv", [["t"], [1_790_001_000]])).rows
    assert row.value == pytest.approx(18)


@pytest.mark.parametrize("terms", [["L*B"], ["L*B", "level"]])
def test_the_plot_has_every_row_twice_and_keeps_text_as_text(table, terms):
    fitted = fit_table(table[0], FitRequest("Hull-mass", terms, by="Yard <&>", robust=True))
    picture = ET.fromstring(fit_plot(fitted))
    assert len(picture.findall(".//{*}circle/{*}title")) == 2 * 24
    assert any(text.startswith('Yard <&> A "1": Hull-mass = ') for text in picture.itertext())


@pytest.mark.slow
def test_saved_models_are_released_as_they_were_shown(ferryfit, workspace, table):
    common = f"fit {table[0]} --y Hull-mass --predict {table[0]} --json"
    by_yard = ferryfit(
        f"{common} --term L*B --by 'Yard <&>' --weights w --robust --group class --save yard"
    ).json
    outcome = ferryfit(f"{common} --term L*B level --degree 2 --select 1 --plot p.svg --save loose")
    assert "too weak for the default gates" in outcome.err
    assert Path("p.svg").read_text("utf-8").startswith("<svg")
    table[0].unlink()
    drag = Path(__file__).parents[2] / "ingest" / "cases" / "kilonewtons.csv"
    assert ferryfit("fit --y 'Resistance (kN)' --term 'Speed (kn)' --save drag", drag).status == 0

    assert ferryfit("refit").status == ferryfit("release").status == 0
    assert ferryfit("verify 1.1.0").status == 0
    release = load(workspace.locate("latest"))
    [equation], shown = release["yard_b"].equations, by_yard["groups"]["=b"]
    assert equation.coefficients == pytest.approx(shown["coefficients"], rel=1e-12)
    assert release["yard_b"].record["quality"]["q2"] == pytest.approx(shown["q2"])
    first = outcome.json["predictions"][0]
    limits = release["loose"].interval(l_b=table[2][0], level_2=table[3][0])
    assert limits == pytest.approx((first["low"], first["high"]))
    for kind in ("csv", "xlsx", "fortran"):
        name = f"out.{kind.replace('fortran', 'f90')}"
        assert ferryfit(f"export latest --format {kind} --output {name}").status == 0
    assert "yard_a_1" in Path("out.csv").read_text("utf-8")
    units = [
        each["unit"]
        for each in (release["drag"].record["response"], *release["drag"].record["inputs"])
    ]
    assert units == ["kN", "kn"]
    assert "in kN." in Path("out.f90").read_text("utf-8")
    subprocess.run([tool("gfortran"), "-fsyntax-only", "out.f90"], check=True)


@pytest.mark.parametrize(
    ("options", "words", "status"),
    [
        ("--save diesel_mass", "declared in fits/models/masses.toml", 1),
        ("--save costs", "fits/models/costs.toml exists", 1),
        ("--save ../Up", "cannot name a model", 2),
        ("--save one --by 'Yard <&>' --group 'Yard <&>'", "cannot be cross-validated", 1),
        ("--plot p.png", "must end in .svg", 2),
        ("--robust --power linear", "--power log", 2),
    ],
)
def test_a_refusal_writes_nothing(ferryfit, workspace, table, options, words, status):
    before = snapshot(workspace.root)
    outcome = ferryfit(f"fit {table[0]} --y Hull-mass --term L*B {options}")
    assert outcome.refused(words, status=status)
    assert snapshot(workspace.root) == before


def test_a_fault_in_a_saved_table_is_placed(ferryfit, workspace, table):
    assert ferryfit(f"fit {table[0]} --y Hull-mass --term L*B --save mine").status == 0
    with (workspace.models / "mine.csv").open("a") as file:
        file.write("30,wide\n")
    with pytest.raises(DataError, match=r'fits/models/mine\.csv, row 26, column "l_b"'):
        read_declarations(workspace)


def test_a_missing_rate_is_told_once(shipped):
    rows = pd.DataFrame({"price_currency": ["XYZ", "xyz"], "price_year": 2010.0})
    rows = rows.assign(price_million=5.0, price_1999_musd=np.nan)
    [(_, _, why)] = unconverted(rows, shipped.data.trusted)
    assert "no XYZ for 2010" in why
    assert "only the price is left out" in why
