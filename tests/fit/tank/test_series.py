"""The bundled tank series, and made-up series of a user's own, through the one mechanism."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ferryfit.clean.build import build
from ferryfit.coefficients import load
from ferryfit.engine import Brief, design_many
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.engine.hydrodynamics.tank_series import series_named
from ferryfit.fit.model_specs import Declarations
from ferryfit.fit.refit import refit
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.findings import DataError, errors_in
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.physics import friction_coefficient, speed_at
from ferryfit.release.diff import alike
from ferryfit.report.model_audit import model_audit
from ferryfit.report.terminal.model_audit import model_text
from ferryfit.text import to_json
from support import ROOT

pytestmark = pytest.mark.slow

HEADER = (
    "series,hull,model_length_m,slenderness,beam_draught_ratio,block_coefficient,"
    "separation_ratio,froude_number,cr_e3,ct_e3"
)
NEEDED = ("npl_residuary", "monohull_form_factor", "catamaran_form_factor")
FIVE_RUNS = {0.52: 7.9, 0.61: 6.6, 0.72: 5.7, 0.83: 5.2, 0.93: 4.9}


def friction_e3(froude, length_m):
    return 1e3 * friction_coefficient(froude * 9.81**0.5 * length_m**1.5 / 1.14e-6)


def made_up_cr_e3(slenderness, froude):
    return (3 + 3 * np.exp(-(((froude - 0.5) / 0.2) ** 2))) * (slenderness / 7) ** -2.8


def office_lines():
    for froude, total in FIVE_RUNS.items():
        yield f"Büro Ø 2,OFF42,4.05,8.8,2,0.5,0.21,{froude},,{total}"
    # Repeats that average to 3, a speed beyond every bundled series, and both forms of one hull.
    for froude, cr in [(0.3, 2.5), (0.6, 2.9), (0.6, 3.1), (1.7, 1.2)]:
        yield f"Серия,A,2,8,3,0.45,,{froude},{cr},"
        yield f"Серия,A,2,8,3,0.45,0.3,{froude},{1.5 * cr},"
    # Seven hulls, each with its own speeds and length, whose CR would agree at 3 m.
    for index, slenderness in enumerate(np.linspace(6.4, 9.4, 7).round(2)):
        length, k = 1.5 + 0.5 * index, 2.882 * slenderness**-0.4207 - 1
        for froude in (np.linspace(0.3, 1.1, 17) + 0.007 * index).round(3):
            form_drag = k * (friction_e3(froude, length) - friction_e3(froude, 3))
            cr = made_up_cr_e3(slenderness, froude) + form_drag
            yield f"Office,H{index},{length},{slenderness},2,0.45,0,{froude},{cr:.5f},"
    for froude in (0.5, 0.62, 0.7, 1.3):
        yield f"BAILEY,X,2.54,6,4,0.4,,{froude},8,"
        yield f"NPL,Y,1.6,8,2,0.4,,{froude},3.5,"
    yield "nothing,Z,3,8,2,0.4,,0.7,-0.3,"


def with_files(shipped, folder, **texts):
    batches = dict(shipped.data.raw.batches)
    for table, text in texts.items():
        path = folder / f"{table}.csv"
        path.write_text(text, "utf-8")
        batches[table] = [*batches[table], *read_table(path, TABLES[table], ReadOptions())[0]]
    return build(replace(shipped.data.raw, batches=batches))


def series_only(shipped, **design):
    declared = shipped.declared
    return Declarations.model_construct(
        models={name: declared.models[name] for name in NEEDED},
        constants=declared.constants,
        files=declared.files,
        tank_series=declared.tank_series.model_copy(update={"design": design}),
    )


@pytest.fixture(scope="module")
def office(shipped, tmp_path_factory):
    runs = "".join(f"OFF42,s0.21,{froude},{total}\n" for froude, total in FIVE_RUNS.items())
    data = with_files(
        shipped,
        tmp_path_factory.mktemp("office"),
        tank_runs="\n".join([HEADER, *office_lines()]),
        npl_models="model,model_length_m,slenderness\nOFF42,4.05,8.8\n",
        npl_resistance=f"model,config,froude_number,ct_e3\n{runs}OFF42,s0.1,0.6,8\n",
    )
    assert not errors_in(data.findings)
    return refit(data, series_only(shipped, PC="office"))


@pytest.fixture(scope="module")
def office_release(office, shipped):
    own = office.candidate()
    return shipped.candidate().replacing(own.values(), constants=own.constants)


def cr_e3(release, series, speeds, slenderness, ratio=2, separation=0):
    """By `resistance`, for a hull 40 m long with a block coefficient of 0.45."""
    draught = ((40 / slenderness) ** 3 / (40 * 0.45 * ratio)) ** 0.5
    hull = hull_from(40, ratio * draught, draught, None, 0.45, 40 * separation)
    curve = power_curve(hull, release, series, np.array([speed_at(f, 40) for f in speeds]))
    return np.array([row["cr_e3"] for row in curve["rows"]])


@pytest.mark.parametrize(("name", "hulls", "most"), [("bailey", 21, 0.055), ("series64", 27, 0.05)])
def test_the_total_resistance_of_a_hull_held_out(shipped, name, hulls, most):
    """The audit's figure, and the same from the raw file by the hat matrix."""
    runs = pd.read_csv(ROOT / f"data_raw/tank_runs/{name}.csv")
    errors = []
    for froude, rows in runs[runs.flag.isna() & (runs.froude_number >= 0.4)].groupby(
        "froude_number"
    ):
        x = np.log(rows[["slenderness", "beam_draught_ratio"]]).assign(one=1).to_numpy()
        hat, y = x @ np.linalg.pinv(x), np.log(rows.cr_e3.to_numpy())
        held_out = np.exp(y - (y - hat @ y) / (1 - np.diag(hat)))
        factor = 2.882 * rows.slenderness.clip(6.3, 9.5) ** -0.4207
        at_sea = 1e3 * friction_coefficient(froude * 9.81**0.5 * 60**1.5 / 1.19e-6)
        rest = factor * at_sea - (factor - 1) * friction_e3(froude, rows.model_length_m)
        errors += list(abs((held_out + rest) / (rows.cr_e3 + rest) - 1))
    model = f"{name}_residuary"
    audited = model_audit(shipped.results[model])["series"]["predicts"][model]
    assert audited["hulls"] == hulls
    assert audited["mean_error"] == pytest.approx(np.mean(errors), rel=1e-3)
    assert audited["mean_error"] <= most


def test_the_southampton_laws_have_not_moved(shipped):
    old = load(ROOT / "fits/releases/1.1.0")["npl_residuary"].record
    new = shipped.candidate()["npl_residuary"].record
    assert all(alike(old[key], new[key], 1e-9) for key in ("groups", "quality", "range"))
    assert "bailey_residuary" not in shipped.published()


def test_one_hull_is_a_bundled_series_rescaled_through_its_runs(office_release):
    measured = [total - friction_e3(froude, 4.05) for froude, total in FIVE_RUNS.items()]
    found = cr_e3(office_release, "büro ø-2", FIVE_RUNS, 8.8, separation=0.21)
    assert found == pytest.approx(measured, rel=1e-3)
    series = series_named(office_release, "Büro Ø 2")
    assert series.about["rescaled_from"] == "the NPL series"
    assert series.model.range["froude_number"] == [0.52, 0.93]
    stouter = [
        cr_e3(office_release, name, [0.6], 8.2) / cr_e3(office_release, name, [0.6], 8.8)
        for name in ("Büro Ø 2", "npl")
    ]
    assert stouter[0] == pytest.approx(stouter[1])


def test_repeats_are_averaged_and_measured_interference_is_kept(office_release):
    speeds = [0.3, 0.6, 1.7]
    assert cr_e3(office_release, "серия", speeds, 8, 3) == pytest.approx([2.5, 3, 1.2])
    assert cr_e3(office_release, "серия", speeds, 8, 3, 0.3) == pytest.approx([3.75, 4.5, 1.8])


def test_hulls_of_different_lengths_and_speeds_give_back_their_law(office, office_release):
    result, speeds = office.results["office_residuary"], np.array([0.4, 0.63, 0.8, 1.05])
    assert result.spec.inputs == ["slenderness", "froude_number"]
    assert office_release.constant("office_residuary_model_length_m") == 3
    for slenderness in (6.4, 9.4):
        found = cr_e3(office_release, "office", speeds, slenderness)
        assert found == pytest.approx(made_up_cr_e3(slenderness, speeds), rel=0.01)
    fastest_hull = [point for point in result.series.points if point.hull == "H6"]
    assert min(point.froude_number for point in fastest_hull) >= 0.342


def test_runs_join_a_bundled_series_or_are_listed_with_a_reason(office):
    bailey, npl = office.results["bailey_residuary"], office.results["npl_residuary"]
    assert bailey.rows.design_count == 22
    assert "only from Fn 0.238 to 1.22" in bailey.selection.excluded["BAILEY X 0 1.3 1"]
    assert series_named(office.candidate(), "BAILEY").name == "bailey"
    between = [point for point in npl.series.points if point.hull == "OFF42"]
    assert [point.froude_number for point in between] == pytest.approx(np.arange(11, 19) / 20)
    assert {point.separation_ratio for point in between} == {0.2}
    assert "only from S/L 0.2 to 0.5" in npl.selection.excluded["OFF42 s0.1 0.6"]
    assert "Y" in npl.rows.designs
    assert "not above zero" in office.results["nothing_residuary"].reason


def test_every_series_can_be_audited(office):
    for name, result in office.results.items():
        audited = model_audit(result)
        assert to_json(audited)
        assert ("mean error" in model_text(name, audited)) or not result.series


def test_a_family_is_designed_by_its_declared_series(office, office_release, shipped):
    briefs = [Brief("PC", 300, 30), Brief("PM", 300, 30)]
    for ship, series in zip(design_many(briefs, office_release), ["office", "npl"], strict=True):
        sizes = (ship[key] for key in ("lwl_m", "hull_beam_m", "draught_m", "displacement_t"))
        hull = hull_from(*sizes, separation_m=ship["separation_m"])
        [row] = power_curve(hull, office_release, series, np.array([30.0]))["rows"]
        assert ship["effective_power_kw"] == pytest.approx(row["effective_power_kw"], rel=1e-4)
    with pytest.raises(DataError, match='Was "bailey" meant'):
        refit(shipped.data, series_only(shipped, PM="baily"))


def test_runs_that_cannot_be_used_as_typed(shipped, tmp_path):
    lines = [HEADER, "All,a,2,8,2,0.4,,0.5,3,", "x,a,2,8,2,0.4,,0.5,,", "y,a,2,8,2,0.4,,0.5,2,7.5"]
    findings = with_files(shipped, tmp_path, tank_runs="\n".join(lines)).findings
    own = {f.row: (f.level, f.column) for f in findings if f.file.endswith("tank_runs.csv")}
    assert own == {2: ("error", "series"), 3: ("error", "cr_e3"), 4: ("warning", "cr_e3")}
