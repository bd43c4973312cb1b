"""Before publishing: the written file must answer as statsmodels does on the fitted rows."""

import numpy as np
from statsmodels.regression.linear_model import OLS

from ferryfit.coefficients import Release
from ferryfit.coefficients.equation import Equation
from ferryfit.coefficients.student import critical_value
from ferryfit.fit.least_squares import in_response_units, is_nonlinear, linear_problem
from ferryfit.fit.refit import Refit
from ferryfit.fit.regression import Regression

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
        if equation.scatter and not _agrees(equation, result.fits[tuple(at.values())])
    ]


def _agrees(equation: Equation, fit: Regression) -> bool:
    matrix, target = linear_problem(fit.equation, fit.rows)
    matrix = matrix / np.abs(matrix).max(axis=0)
    result, some = OLS(target, matrix).fit(method="qr"), fit.rows.where(slice(_MOST_ROWS))
    prediction = result.get_prediction(matrix[:_MOST_ROWS])
    expected = np.array([prediction.predicted_mean, prediction.conf_int(obs=True)[:, 1]])
    expected = in_response_units(equation, some, expected)
    if is_nonlinear(equation):
        expected += fit.fitted[:_MOST_ROWS] - expected[0]
    value = equation.value(some.inputs)
    upper = value + equation.deviation(some.inputs, critical_value(0.95, int(result.df_resid)))
    return bool(np.allclose([value, upper], expected, _TOLERANCE, 1e-9 * np.abs(expected).max()))
