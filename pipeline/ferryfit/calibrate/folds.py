"""The release again without each fold: every model and default that reads `vessels`, refitted."""

import numpy as np

from ferryfit.calibrate.ships import FOLDS, fold_of
from ferryfit.clean.db.database import names_in
from ferryfit.coefficients import Model, Release
from ferryfit.coefficients.equation import Equation
from ferryfit.fit.refit import Refit, equation_from
from ferryfit.fit.result import Result

# The engine can do without a default model, if the remaining ships are too few to fit it.
_OPTIONAL = "default_"


def held_out_releases(run: Refit, whole: Release) -> list[Release]:
    """For each fold, the release `whole` refitted without that fold's designs, uncalibrated."""
    results = [(r, fold_of(r.rows.designs)) for r in run.results.values() if _shapes_designs(r)]
    ratios = {name: (ratio, fold_of(ratio.designs)) for name, ratio in run.ratios.items()}
    releases = []
    for fold in range(FOLDS):
        models, withheld = [], []
        for result, folds in results:
            if not (folds == fold).any():
                continue
            model, equation = whole[result.name], equation_from(result, folds != fold)
            if equation:
                models.append(with_equation(model, equation))
            elif result.name.startswith(_OPTIONAL):
                withheld.append(result.name)
            else:
                # The full fit has seen these ships, so it may not stand in. NaN gives no design.
                unknown = [np.nan] * len(model.equations[0].terms)
                models.append(Model(model.name, {**model.record, "coefficients": unknown}))
        records = {name: ratio.record(folds != fold) for name, (ratio, folds) in ratios.items()}
        releases.append(whole.replacing(models, withheld, ratios=records))
    return releases


def with_equation(model: Model, equation: Equation) -> Model:
    """A copy of the model with the terms and coefficients of `equation`, and no scatter."""
    numbers = {"terms": equation.terms, "coefficients": equation.coefficients, "scatter": None}
    return Model(model.name, {**model.record, **numbers})


def _shapes_designs(result: Result) -> bool:
    """Whether a model is fitted to ships and affects a design. A price regression does not."""
    spec = result.spec
    reads_ships = "vessels" in names_in(spec.rows or "") and not spec.axes
    return bool(result.released) and reads_ships and spec.response != "price_1999_musd"
