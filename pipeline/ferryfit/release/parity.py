"""Before publishing: the written file must answer as statsmodels does on the fitted rows."""

from dataclasses import replace

import numpy as np
from scipy import stats
from statsmodels.regression.linear_model import OLS, WLS

from ferryfit.coefficients import Release
from ferryfit.coefficients.equation import Equation
from ferryfit.coefficients.student import critical_value
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.refit import Refit
from ferryfit.fit.regression import Regression
from ferryfit.fit.solvers.least_squares import in_response_units, is_nonlinear, linear_problem
from ferryfit.fit.solvers.rescaled import ratio_problem, scaled
from ferryfit.fit.solvers.robust import fitted_rlm
from ferryfit.fit.solvers.supported_terms import as_statsmodels
from ferryfit.physics import Array

# statsmodels forms the covariance matrix, which costs a cubic polynomial half its digits.
_TOLERANCE = 1e-5
_MOST_ROWS = 200


def disagreements(written: Release, run: Refit) -> list[str]:
    """The models whose predictions or intervals in the file are not those of their fits."""
    return [
        name
        for name, result in run.results.items()
        if result.status == "refit"
        for at, equation in zip(written[name].places, written[name].equations, strict=True)
        if equation.scatter and not _agrees(equation, result.fits[tuple(at.values())], result.spec)
    ]


def _agrees(equation: Equation, fit: Regression, spec: ModelSpec) -> bool:
    some = fit.rows.where(slice(_MOST_ROWS))
    value = equation.value(some.inputs) + np.zeros(len(some))
    t = critical_value(0.95, fit.estimate.scatter.dof)
    upper = value + equation.deviation(some.inputs, t)
    is_supported = spec.min_t_ratio or spec.family_prior
    expected = _with_prior(fit, spec) if is_supported else _by_statsmodels(fit)
    return bool(np.allclose([value, upper], expected, _TOLERANCE, 1e-9 * np.abs(expected).max()))


def _by_statsmodels(fit: Regression) -> Array:
    """The predictions and upper limits of the first rows, from a fit made afresh."""
    shape, rows, some = fit.equation, fit.rows, fit.rows.where(slice(_MOST_ROWS))
    multiplier = 1.0
    if fit.estimate.factor:
        published = scaled(shape, 1 / fit.estimate.factor.value)
        shape, rows = ratio_problem(published, rows)
        multiplier = published.value(some.inputs)
    matrix, target = linear_problem(shape, rows)
    matrix = matrix / np.abs(matrix).max(axis=0)
    result = OLS(target, matrix).fit(method="qr")
    prediction = result.get_prediction(matrix[:_MOST_ROWS])
    mean = prediction.predicted_mean
    # The rows are multiplied by the roots of their weights; a new one has the typical weight.
    variance = prediction.var_pred_mean + result.scale * some.root_weights**2 / rows.typical_weight
    if fit.estimator == "robust":
        huber = fitted_rlm(np.linalg.qr(matrix)[0], target)
        mean = huber.fittedvalues[:_MOST_ROWS]
        variance *= np.sum(huber.resid**2) / result.ssr if result.ssr else 0
    upper = mean + stats.t.ppf(0.975, result.df_resid) * np.sqrt(variance)
    expected = in_response_units(shape, some, np.array([mean, upper])) * multiplier
    if is_nonlinear(shape):
        expected += fit.fitted[:_MOST_ROWS] - expected[0]
    return expected


def _with_prior(fit: Regression, spec: ModelSpec) -> Array:
    """The same for a fit of `supported_terms`. Its interval gives every row its full weight."""
    weighted, size, some = (
        as_statsmodels(spec, fit),
        len(fit.rows),
        fit.rows.where(slice(_MOST_ROWS)),
    )
    model = weighted.model
    plain = WLS(
        model.endog, model.exog, np.concatenate([np.ones(size), model.weights[size:]])
    ).fit()
    first = model.exog[: len(some)]
    leverage = np.sum(first @ plain.normalized_cov_params * first, axis=1)
    dof = size - first.shape[1]
    variance = np.sum(weighted.resid.to_numpy()[:size] ** 2) / dof * (1 + leverage)
    mean = weighted.fittedvalues.to_numpy()[: len(some)]
    upper = mean + stats.t.ppf(0.975, dof) * np.sqrt(variance)
    return in_response_units(fit.equation, replace(some, weights=None), np.array([mean, upper]))
