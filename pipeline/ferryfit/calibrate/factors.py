"""Fit the factors, for the whole fleet and for each fold at once.

A factor's row is what it would have to be for the design to match one real ship. Mass, power and
fuel feed each other, so the fleet is designed several times, and each pass refits the factors.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ferryfit.calibrate.fleet_designs import BEFORE_WEIGHING, FleetDesigns
from ferryfit.calibrate.folds import with_equation
from ferryfit.calibrate.ships import RealShips
from ferryfit.clean.db.database import LABEL
from ferryfit.coefficients import Release
from ferryfit.coefficients.equation import Equation
from ferryfit.engine.calibration.factors import Factors, factor_name
from ferryfit.fit.diagnostics.findings import remarks_on
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.refit import Refit, fit_model
from ferryfit.fit.regression import quick_fit
from ferryfit.fit.result import Result
from ferryfit.fit.solvers.least_squares import FitError
from ferryfit.ingest.findings import unreadable
from ferryfit.physics import Array
from ferryfit.text import suggestion

_MASS, _HULL = ("deadweight", "lightship"), ("draught", "power")
# The steps that are refitted after each design of the fleet. Mass and power take turns, because
# moved together they overshoot. Ten more turns change the median design by under 0.5%.
_PASSES = (("length_beam",), ("plan_area",), ("power",), *[_MASS, _HULL] * 3, ("cost",))


class _Factor(NamedTuple):
    name: str
    spec: ModelSpec
    selected: np.ndarray
    """Marks the ships that are its calibration data."""
    excluded: dict[str, str]


class FittedFactors(NamedTuple):
    """The factors fitted to the whole fleet, by model name, and the releases of the folds."""

    results: dict[str, Result]
    folds: list[Release]
    """The folds' releases, each with factors of its own."""


def fit_factors(
    run: Refit, source: RowSource, ships: RealShips, whole: Release, folds: list[Release]
) -> FittedFactors:
    """Fit every declared factor, given the uncalibrated releases of the fleet and of each fold."""
    specs = {name: spec for name, spec in run.declared.models.items() if spec.calibrates}
    if not specs:
        return FittedFactors({}, folds)
    fleet = FleetDesigns(ships, [whole, *folds])
    factors = {str(s.calibrates): _factor(n, s, fleet, source, run) for n, s in specs.items()}
    results: dict[str, Result] = {}
    while True:
        needed, equations = _iterate(fleet, factors)
        for step, factor in factors.items():
            rows = _rows(factor, fleet, needed[step], 0)
            incomplete = int(factor.selected.sum()) - len(rows)
            selection = Selection(rows, factor.excluded, incomplete)
            results[factor.name] = fit_model(factor.name, factor.spec, selection, source)
        passed = {step: each for step, each in factors.items() if results[each.name].released}
        if len(passed) == len(factors):
            break
        # The others were fitted beside a factor that is now withheld.
        factors = passed
    for result in results.values():
        result.remarks += remarks_on(result)
    return FittedFactors(results, _with_factors(folds, equations, results))


def _factor(
    name: str, spec: ModelSpec, fleet: FleetDesigns, source: RowSource, run: Refit
) -> _Factor:
    """Check a factor's declaration, and find the ships that it selects."""
    if fault := _declaration_fault(name, spec, fleet):
        raise unreadable(run.declared.files[name], f"{name} {fault}")
    columns = source.columns(name, spec.rows or "", [], ["code", "excluded"])
    codes = columns[LABEL].tolist()
    reasons = columns["excluded"].tolist() if "excluded" in columns else []
    excluded = {code: str(why) for code, why in zip(codes, reasons, strict=False) if why}
    kept = set(codes) - set(excluded)
    selected = np.array([code in kept for code in fleet.ships.codes], bool)
    selected &= np.isin(fleet.ships.evidence, spec.gates.evidence)
    return _Factor(name, spec, selected, excluded)


def _declaration_fault(name: str, spec: ModelSpec, fleet: FleetDesigns) -> str:
    """What is wrong with a factor's declaration, to follow its name. Empty if nothing is."""
    step = str(spec.calibrates)
    if step not in Factors._fields:
        return f'calibrates "{step}", which is no step. {suggestion(step, Factors._fields)}'
    if name != factor_name(step):
        return f"calibrates {step}, so the engine looks for it as {factor_name(step)}. Rename it."
    if spec.shape.space != "log" or spec.axes or spec.published or len(spec.estimators) > 1:
        return "is a factor. Make it one power law in log space, with one estimator, unpublished."
    if unknown := sorted(set(spec.inputs) - set(fleet.traits)):
        return f"uses {unknown[0]}, which no brief gives. {suggestion(unknown[0], fleet.traits)}"
    return ""


def _iterate(
    fleet: FleetDesigns, factors: Mapping[str, _Factor]
) -> tuple[dict[str, Array], dict[str, list[Equation | None]]]:
    """By step: the factor that each ship needs under each release, and each release's equation."""
    needed: dict[str, Array] = {}
    equations: dict[str, list[Equation | None]] = {}
    for steps in _PASSES:
        steps = tuple(step for step in steps if step in factors)
        if not steps:
            continue
        found = fleet.needed_factors(equations, balance=steps[0] not in BEFORE_WEIGHING)
        for step in steps:
            needed[step] = getattr(found, step)
            equations[step] = [
                _fit_if_possible(
                    factors[step].spec, _rows(factors[step], fleet, needed[step], number)
                )
                for number in range(len(needed[step]))
            ]
    return needed, equations


def _rows(factor: _Factor, fleet: FleetDesigns, needed: Array, number: int) -> Observations:
    """The rows of one release. The first sees every ship, and each later one all but its fold."""
    ships, inputs = fleet.ships, {name: fleet.traits[name][number] for name in factor.spec.inputs}
    rows = Observations(ships.codes, ships.designs, inputs, needed[number], ships.evidence)
    is_known = np.isfinite([rows.response, *inputs.values()]).all(axis=0)
    return rows.where(factor.selected & is_known & (ships.folds != number - 1))


def _fit_if_possible(spec: ModelSpec, rows: Observations) -> Equation | None:
    """None if these ships are too few, or too alike, to fit the factor."""
    if rows.design_count < spec.min_designs:
        return None
    try:
        return quick_fit(spec.shape, rows, estimator=(spec.estimators or ["least-squares"])[0])
    except FitError:
        return None


def _with_factors(
    folds: Sequence[Release],
    equations: Mapping[str, list[Equation | None]],
    results: Mapping[str, Result],
) -> list[Release]:
    releases = []
    for number, release in enumerate(folds, start=1):
        models = []
        for step, by_release in equations.items():
            released, equation = results[factor_name(step)].released, by_release[number]
            if released and equation:
                models.append(with_equation(released, equation))
        releases.append(release.replacing(models))
    return releases
