import json
import math
import warnings
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from ferryfit.coefficients import InputError, OutOfRangeError, OutOfRangeWarning, ReleaseError, load
from ferryfit.coefficients.student import critical_value
from support import ROOT, python

FORMAT_1 = Path(__file__).with_name("format_1.json")


@pytest.mark.parametrize("dof", [1, 2, 5, 30, 1000, 10**6])
@pytest.mark.parametrize("level", [0.1, 0.5, 0.95, 0.9999])
def test_t_quantiles_are_scipys(level, dof):
    assert critical_value(level, dof) == pytest.approx(stats.t.ppf((1 + level) / 2, dof), rel=1e-6)


def test_intervals_are_statsmodels(release, shipped):
    rows = shipped.results["pm_plan_area"].rows
    fit = sm.OLS(rows.response, sm.add_constant(rows.inputs["passenger_area_m2"] ** 2)).fit()
    expected = fit.get_prediction([[1, 276**2]])
    assert release["pm_plan_area"].predict(passenger_area_m2=276) == pytest.approx(
        expected.predicted_mean[0], rel=1e-12
    )
    assert release["pm_plan_area"].interval(0.8, passenger_area_m2=276) == pytest.approx(
        expected.conf_int(obs=True, alpha=0.2)[0], rel=1e-10
    )

    rows = shipped.results["pm_length"].rows
    fit = sm.OLS(np.log(rows.response), sm.add_constant(np.log(rows.inputs["passengers"]))).fit()
    expected = np.exp(fit.get_prediction([[1, math.log(300)]]).conf_int(obs=True)[0])
    assert release["pm_length"].interval(passengers=300) == pytest.approx(expected, rel=1e-10)

    rows = shipped.results["deadweight_factor"].rows
    x = rows.inputs["listed_mass_t"]
    expected = (
        sm.WLS(rows.response, x, weights=x**-2).fit().get_prediction([300], weights=[300.0**-2])
    )
    assert release["deadweight_factor"].interval(listed_mass_t=300) == pytest.approx(
        expected.conf_int(obs=True)[0], rel=1e-10
    )


def test_arrays_answer_as_floats_do(release):
    model, speeds = release["npl_residuary"], np.array([[0.42, 0.6], [0.77, 1.0]])
    hull = {"slenderness": 8, "separation_ratio": 0.23}
    singly = [[model.predict(**hull, froude_number=fn) for fn in row] for row in speeds.tolist()]
    assert type(singly[0][0]) is float
    assert model.predict(**hull, froude_number=speeds) == pytest.approx(np.array(singly))
    assert model.interval(**hull, froude_number=speeds)[1][1, 0] == pytest.approx(
        model.interval(**hull, froude_number=0.77)[1]
    )


def test_groups_are_interpolated_by_their_rule(release, published):
    def cr(source, separation, fn):
        return source["npl_residuary"].evaluate(
            {"slenderness": 8.0, "separation_ratio": separation, "froude_number": fn}
        )

    assert cr(release, 0.25, 0.625) == pytest.approx(
        np.mean([cr(release, s, fn) for s in (0.2, 0.3) for fn in (0.6, 0.65)])
    )
    assert cr(release, 0.1, 0.6) == cr(release, 0.2, 0.6) != cr(release, 0, 0.6)
    parabola = np.polyfit([0.6, 0.8, 1.0], [1702 * 8**-2.96, 533 * 8**-2.58, 122 * 8**-1.96], 2)
    assert cr(published, 0, 0.45) == pytest.approx(np.polyval(parabola, 0.45))

    ferry, hull = release["ferry_series_residuary"], {"slenderness": 6.5, "beam_draught_ratio": 3.5}
    quintic = np.polyfit(
        [at["froude_number"] for at in ferry.places], [e.value(hull) for e in ferry.equations], 5
    )
    assert ferry.predict(**hull, froude_number=0.263) == pytest.approx(np.polyval(quintic, 0.263))


def test_out_of_range(release):
    with pytest.warns(
        OutOfRangeWarning, match="passenger_area_m2 = 900 is outside its range, 117 to 314"
    ):
        release["pm_plan_area"].predict(passenger_area_m2=np.array([200, 900]))
    with pytest.raises(OutOfRangeError):
        release["pm_plan_area"].interval(passenger_area_m2=900, strict=True)
    with pytest.raises(OutOfRangeError, match="region"):
        release["ferry_series_wetted_surface"].predict(
            slenderness=8.3, beam_draught_ratio=5.9, strict=True
        )
    with warnings.catch_warnings(action="error"):
        assert (
            release["npl_residuary"].predict(slenderness=8, separation_ratio=0, froude_number=0.4)
            > 0
        )


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"pax": 1}, "takes passengers"),
        ({"passengers": -1}, "above zero"),
        ({"passengers": math.nan}, "finite"),
        ({"passengers": "9"}, "not a number"),
    ],
)
def test_unusable_inputs(release, inputs, words):
    with pytest.raises(InputError, match=words):
        release["pm_length"].predict(**inputs)


def test_what_a_release_cannot_give(release):
    with pytest.raises(InputError, match="carried"):
        release["pc_plan_area"].interval(passenger_area_m2=300)
    with pytest.raises(KeyError, match='Was "pm_plan_area" meant'):
        release["pm_planarea"]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:900], "damaged"),
        (lambda text: "[]", "damaged"),
        (
            lambda text: text.replace('"format_version": 1', '"format_version": 2'),
            "Upgrade ferryfit",
        ),
        (lambda text: text.replace('"terms"', '"trems"'), "lacks 'terms'"),
        (lambda text: text.replace('"coefficients": [', '"coefficients": [1.0,'), "numbers where"),
        (lambda text: text.replace('"dof": 5', '"dof": NaN'), "in place of a number"),
    ],
)
def test_a_damaged_or_newer_file(tmp_path, damage, words):
    (tmp_path / "coefficients.json").write_text(damage(FORMAT_1.read_text()))
    with pytest.raises(ReleaseError, match=words):
        load(tmp_path)


def test_format_1_loads_with_the_standard_library_alone():
    """The fixture and these figures must never change: they stand for files that users hold."""
    code = f"""
import json, sys
sys.path.insert(0, {str(ROOT / "pipeline")!r})
from ferryfit.coefficients import load
release = load(sys.argv[1])
print(json.dumps([
    release["pm_plan_area"].predict(passenger_area_m2=276),
    *release["pm_plan_area"].interval(passenger_area_m2=276),
    release["npl_residuary"].predict(slenderness=8, separation_ratio=0, froude_number=0.6),
    release["ferry_series_residuary"].predict(
        slenderness=6.49, beam_draught_ratio=3.54, froude_number=0.25),
    release.constant("passenger_mass_t"),
]))"""
    done = python(code, FORMAT_1, flags=["-I", "-S"])
    assert json.loads(done.stdout) == pytest.approx(
        [287.55, 266.86, 308.24, 1649 * 8**-2.9505, 0.669, 0.105], rel=2e-3
    )
