"""The release again without each fold: every model and default that reads ships, refitted."""

import numpy as np

from ferryfit.calibrate.splits import FOLDS, Splits
from ferryfit.clean.db.database import names_in
from ferryfit.coefficients import Model, Release
from ferryfit.coefficients.equation import Equation
from ferryfit.engine.brief import FAMILIES
from ferryfit.fit.refit import Refit, equation_from
from ferryfit.fit.result import Result

# The engine can do without a default model, if the remaining ships are too few to fit it.
_OPTIONAL = "default_"
_TABLES_OF_SHIPS = {"vessels", "trials"}
# Fleet sizing is not the default method, so only the first split tests it.
_FLEET_SIZING = {f"{family.lower()}_{name}" for family in FAMILIES for name in ("length", "beam")}


def held_out_releases(run: Refit, whole: Release, splits: Splits | None = None) -> list[Release]:
    """For each fit of `splits`, the release `whole` refitted without its designs, uncalibrated."""
    splits = splits or Splits()
    codes = set(run.data.trusted["vessels"]["code"].tolist())
    results = [r for r in run.results.values() if _shapes_designs(r, codes)]
    rows_out = [splits.left_out(result.rows.designs) for result in results]
    ratios_out = {name: splits.left_out(ratio.designs) for name, ratio in run.ratios.items()}
    releases = []
    for fold in range(len(splits.left_out(np.array([], object)))):
        models, withheld = [], []
        for result, left_out in zip(results, rows_out, strict=True):
            if fold >= FOLDS and result.name in _FLEET_SIZING:
                withheld.append(result.name)
            elif left_out[fold].any():
                if model := _refitted(whole[result.name], result, ~left_out[fold]):
                    models.append(model)
                else:
                    withheld.append(result.name)
        records = {name: run.ratios[name].record(~out[fold]) for name, out in ratios_out.items()}
        releases.append(whole.replacing(models, withheld, ratios=records))
    return releases


def _refitted(model: Model, result: Result, kept: np.ndarray) -> Model | None:
    """The model as the rows flagged in `kept` would give it; None if a design can do without."""
    if equation := equation_from(result, kept):
        return with_equation(model, equation)
    if result.name.startswith(_OPTIONAL):
        return None
    # The full fit has seen these ships, so it may not stand in. NaN gives no design.
    unknown = [np.nan] * len(model.equations[0].terms)
    return Model(model.name, {**model.record, "coefficients": unknown})


def with_equation(model: Model, equation: Equation) -> Model:
    """A copy of the model with the terms and coefficients of `equation`, and no scatter."""
    numbers = {"terms": equation.terms, "coefficients": equation.coefficients, "scatter": None}
    return Model(model.name, {**model.record, **numbers})


def _shapes_designs(result: Result, codes: set[str]) -> bool:
    """Whether a model is fitted to ships and affects a design. A price regression does not."""
    spec = result.spec
    if not result.released or spec.axes or spec.response == "price_1999_musd":
        return False
    has_reports = bool(spec.weight_reports) and not codes.isdisjoint(result.rows.labels)
    return (
        has_reports
        or spec.from_trials
        or not _TABLES_OF_SHIPS.isdisjoint(names_in(spec.rows or ""))
    )
