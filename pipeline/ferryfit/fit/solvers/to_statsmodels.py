"""A fit as statsmodels' own results object, for its `summary()` and its tests."""

from typing import Any

import pandas as pd
from statsmodels.regression.linear_model import OLS, WLS

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.regression import Regression
from ferryfit.fit.solvers import least_squares as lsq
from ferryfit.fit.solvers import rescaled, robust
from ferryfit.fit.terms import term_text


def statsmodels_results(fit: Regression, response: str) -> Any:
    """OLS, WLS or RLM results, with rows and columns named, in the space of the fit.

    In log space `const` is the logarithm of the factor. A rescaled equation has `const` alone: its
    factor. A power law in linear space is linearised at its solution, so that the coefficients and
    their errors hold, but not R². If there are sisters, OLS and WLS cluster their errors by design.
    RLM cannot do that, so its errors then differ from ferryfit's own.
    """
    shape, rows = fit.equation, fit.rows
    if fit.estimate.factor:
        published = rescaled.scaled(shape, 1 / fit.estimate.factor.value)
        shape, rows = rescaled.ratio_problem(published, rows)
        response = f"{response} / published"
    matrix, target = lsq.linear_problem(shape, rows)
    if fit.estimator != "robust":
        matrix, target = matrix / rows.root_weights[:, None], target / rows.root_weights
    target_name, names = _names(shape, response)
    columns = pd.DataFrame(matrix, index=rows.labels, columns=names)
    values = pd.Series(target, index=rows.labels, name=target_name)
    if fit.estimator == "robust":
        return robust.fitted_rlm(columns, values)
    model = OLS(values, columns) if rows.weights is None else WLS(values, columns, rows.weights)
    if not len(shape.terms) < rows.design_count < len(rows):
        return model.fit(method="qr")
    by_design = {"groups": rows.design_numbers()}
    return model.fit(method="qr", cov_type="cluster", cov_kwds=by_design, use_t=True)


def _names(shape: Equation, response: str) -> tuple[str, list[str]]:
    names = [term_text(term) if term else "const" for term in shape.terms]
    if shape.space == "log":
        return f"ln({response})", ["const", *(f"ln({name})" for name in names[1:])]
    if shape.space == "ratio":
        return f"{response} / ({names[0]})", ["const"]
    return f"{response}, linearised" if lsq.is_nonlinear(shape) else response, names
