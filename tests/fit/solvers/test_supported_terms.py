"""Terms and levels that the rows must support. The rows are made up."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from ferryfit.engine.calibration.factors import family_marks
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.solvers.supported_terms import as_statsmodels, regress_supported

LEVELS = {
    "power": ["hulls", "load_kinds", "vehicle_hulls"],
    "polynomial": ["1", "hulls", "load_kinds", "hulls*load_kinds"],
}


def spec_of(terms, form="power", **keys):
    return ModelSpec(title="Test", response="y", form=form, terms=terms, rows="SELECT 1", **keys)


def rows_of(inputs, response, designs=None):
    names = np.arange(len(response)).astype(str).astype(object)
    designs = names if designs is None else designs.astype(str).astype(object)
    return Observations(names, designs, inputs, response, np.full(len(names), "reported"))


def fleet(**levels):
    """Each keyword is a family, with its number of ships and its true level."""
    marks = [family_marks(f) for f, (count, _) in levels.items() for _ in range(count)]
    scatter = [
        level * np.exp(0.2 * np.linspace(-1, 1, n) * (n > 1)) for n, level in levels.values()
    ]
    inputs = {name: np.array([each[name] for each in marks]) for name in marks[0]}
    return rows_of(inputs, np.concatenate(scatter))


def test_a_term_of_noise_is_dropped_and_the_rest_is_statsmodels_clustered_fit():
    generator = np.random.default_rng(1)
    designs = np.repeat(np.arange(20), 4)
    x, noise = np.exp(generator.normal(size=(2, 20))[:, designs])
    y = 2 * x**0.5 * np.exp(generator.normal(0, 0.2, 20)[designs] + generator.normal(0, 0.02, 80))
    spec, rows = (
        spec_of(["x", "noise"], min_t_ratio=2),
        rows_of({"x": x, "noise": noise}, y, designs),
    )
    fit = regress_supported(spec, rows, "least-squares")
    matrix = np.column_stack([np.ones(80), np.log(x)])
    expected = OLS(np.log(y), matrix).fit(
        cov_type="cluster", cov_kwds={"groups": designs}, use_t=True
    )
    assert fit.equation.terms == [{}, {"x": 1}]
    assert fit.equation.coefficients[1] == pytest.approx(expected.params[1])
    assert fit.estimate.intervals[1] == pytest.approx(expected.conf_int()[1])
    others = designs % 10 != 0
    again = regress_supported(spec, rows.where(others), "least-squares")
    assert fit.held_out[~others] == pytest.approx(again.equation.value(rows.inputs)[~others])


@pytest.mark.parametrize("form", LEVELS)
def test_a_thin_family_leans_towards_no_correction_and_not_towards_the_others(form):
    spec = spec_of(LEVELS[form], form, family_prior=0.15)
    fit = regress_supported(spec, fleet(PM=(1, 0.8), VM=(40, 1.3), VC=(40, 0.7)), "robust")
    level = {
        family: fit.equation.value(family_marks(family)) for family in ("PM", "PC", "VM", "VC")
    }
    assert level["PC"] == pytest.approx(1)
    assert 0.85 < level["PM"] < 0.95
    assert [level["VM"], level["VC"]] == pytest.approx([1.3, 0.7], rel=0.02)
    assert as_statsmodels(spec, fit).params.iloc[1:].tolist() == pytest.approx(
        fit.equation.coefficients[1:]
    )
