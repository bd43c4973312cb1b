"""Fit the factors, for the whole fleet and for each fold at once.

A factor's row is what it would have to be for the design to match one real ship. Mass, power and
fuel feed each other, so the fleet is designed several times, and each pass refits the factors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferryfit.calibrate._tested_ships import column_of
from ferryfit.calibrate.fleet_designs import BEFORE_WEIGHING, FleetDesigns
from ferryfit.calibrate.folds import with_equation
from ferryfit.calibrate.ships import RealShips
from ferryfit.clean.db.database import LABEL
from ferryfit.coefficients import Release
from ferryfit.coefficients.equation import Equation
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration._builders import builder_key
from ferryfit.engine.calibration.factors import Factors, factor_name, family_marks
from ferryfit.fit import release_records
from ferryfit.fit.diagnostics.findings import remarks_on
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations, numbered
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.refit import Refit, equation_from, fit_model
from ferryfit.fit.regression import quick_fit
from ferryfit.fit.result import Result
from ferryfit.fit.solvers.least_squares import FitError
from ferryfit.fit.solvers.supported_terms import supported_equations
from ferryfit.fit.terms import variables_in
from ferryfit.ingest.findings import unreadable
from ferryfit.physics import Array
from ferryfit.text import suggestion

GATES_IN_FOLDS = "cross_validation_gates"
"""The constant by which each fold decides for itself whether a factor passes its gates."""

# In one family. Released factors were fitted with this number, so never alter it.
_MOST_DESIGNS_OF_A_BUILDER = 4
_MASS, _HULL = ("deadweight", "lightship"), ("draught", "power")
# The steps that are refitted after each design of the fleet. Mass and power take turns, because
# moved together they overshoot. Ten more turns change the median design by under 0.5%.
_PASSES = (("length_beam",), ("plan_area",), ("power",), *[_MASS, _HULL] * 3, ("cost",))


class _Factor(NamedTuple):
    name: str
    spec: ModelSpec
    selected: np.ndarray
    """A line for each release, which marks the ships that are its calibration data."""
    excluded: dict[str, str]
    in_use: np.ndarray
    """Marks the releases in which it has not failed its gates."""
    yards: np.ndarray
    """A number for each ship, which the ships of one builder and family share."""
    designs: np.ndarray
    """A number for each ship, which the sisters among those share."""


class FittedFactors(NamedTuple):
    """The factors fitted to the whole fleet, by model name, and the releases of the folds."""

    results: dict[str, Result]
    folds: list[Release]
    """The folds' releases, each with factors of its own."""


def fit_factors(
    run: Refit,
    source: RowSource,
    ships: RealShips,
    whole: Release,
    folds: list[Release],
    left_out: np.ndarray | None = None,
) -> FittedFactors:
    """Fit every declared factor, given the uncalibrated releases of the fleet and of each fold.

    `left_out` has a line for each fold, which flags its ships. By default it is the first split.
    """
    specs = {name: spec for name, spec in run.declared.models.items() if spec.calibrates}
    if not specs:
        return FittedFactors({}, folds)
    if left_out is None:
        left_out = ships.folds == np.arange(len(folds))[:, None]
    seen = np.vstack([np.ones(len(ships), bool), ~left_out])
    fleet = FleetDesigns(ships, [whole, *folds])
    factors = {str(s.calibrates): _factor(n, s, fleet, source, run, seen) for n, s in specs.items()}
    results: dict[str, Result] = {}
    # If a factor is withheld, the others were fitted beside it, and must be fitted again.
    is_settled = False
    while not is_settled:
        factors = {step: factor for step, factor in factors.items() if factor.in_use.any()}
        needed, equations = _iterate(fleet, factors)
        is_settled = True
        for step, factor in factors.items():
            if factor.in_use[0]:
                rows = _rows(factor, fleet, needed[step], 0)
                incomplete = int(factor.selected[0].sum()) - len(rows)
                selection = Selection(rows, factor.excluded, incomplete)
                results[factor.name] = fit_model(factor.name, factor.spec, selection, source)
            result = results[factor.name]
            passes = np.full(len(seen), result.released is not None)
            if whole.methods.setting(GATES_IN_FOLDS, 0.0):
                passes[1:] = _passes_in_folds(result, factor, fleet, needed[step])
            is_settled &= bool(passes[factor.in_use].all())
            factor.in_use[~passes] = False
    for result in results.values():
        result.remarks += remarks_on(result)
    return FittedFactors(results, _with_factors(folds, equations, results, source))


def _passes_in_folds(
    result: Result, factor: _Factor, fleet: FleetDesigns, needed: Array
) -> list[bool]:
    """Whether the factor passes its gates on each fold's own rows."""
    passes = []
    for number in range(1, len(needed)):
        rows = _rows(factor, fleet, needed, number)
        own = replace(result, selection=result.selection._replace(rows=rows))
        passes.append(equation_from(own, np.ones(len(rows), bool)) is not None)
    return passes


def _factor(
    name: str, spec: ModelSpec, fleet: FleetDesigns, source: RowSource, run: Refit, seen: np.ndarray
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
    ships = fleet.ships
    builders = map(builder_key, column_of(ships, run.data.trusted["vessels"], "builder"))
    kinds = zip(builders, ships.families, ships.codes, strict=True)
    yards = numbered(np.array([f"{f} by {b}" if b else code for b, f, code in kinds], object))
    designs = numbered(yards * len(ships) + numbered(ships.designs))
    in_use = np.ones(len(seen), bool)
    return _Factor(name, spec, selected & seen, excluded, in_use, yards, designs)


def _declaration_fault(name: str, spec: ModelSpec, fleet: FleetDesigns) -> str:
    """What is wrong with a factor's declaration, to follow its name. Empty if nothing is."""
    step = str(spec.calibrates)
    if step not in Factors._fields:
        return f'calibrates "{step}", which is no step. {suggestion(step, Factors._fields)}'
    if name != factor_name(step):
        return f"calibrates {step}, so the engine looks for it as {factor_name(step)}. Rename it."
    is_levels = spec.form == "polynomial" and spec.family_prior and _marks_only(spec)
    is_power_law = spec.shape.space == "log"
    if not (is_power_law or is_levels) or spec.axes or spec.published or len(spec.estimators) > 1:
        return "is a factor. Make it one power law in log space, with one estimator, unpublished."
    if spec.builder_prior and not (spec.family_prior and spec.least_scatter):
        return "has a builder_prior. Give it a family_prior and a least_scatter too."
    if unknown := sorted(set(spec.inputs) - set(fleet.traits)):
        return f"uses {unknown[0]}, which no brief gives. {suggestion(unknown[0], fleet.traits)}"
    return ""


def _marks_only(spec: ModelSpec) -> bool:
    """Whether the terms give no more than a level for each family."""
    return set(variables_in(spec.terms)) <= set(family_marks(FAMILIES[0]))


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
            equations[step] = _equations(factors[step], fleet, needed[step])
    return needed, equations


def _equations(factor: _Factor, fleet: FleetDesigns, needed: Array) -> list[Equation | None]:
    """The factor under each release; None where it is withheld or cannot be fitted."""
    spec = factor.spec
    if spec.min_t_ratio or spec.family_prior:
        used = _usable(factor, fleet, needed) & factor.in_use[:, None]
        some = used.any(axis=0)
        inputs = {name: fleet.traits[name][:, some] for name in spec.inputs}
        designs = numbered(fleet.ships.designs[some])
        shares = np.array([_shares(factor, flags)[some] for flags in used])
        return supported_equations(spec, inputs, needed[:, some], shares, designs)
    return [
        _fit_if_possible(spec, _rows(factor, fleet, needed, number)) if in_use else None
        for number, in_use in enumerate(factor.in_use)
    ]


def _shares(factor: _Factor, used: np.ndarray) -> Array:
    """Each ship's weight. A builder's designs share its habits, so many count only as a few."""
    if not factor.spec.builder_prior:
        return used.astype(float)
    sisters = np.bincount(factor.designs, used)[factor.designs]
    designs = np.bincount(factor.yards, used / np.maximum(sisters, 1))[factor.yards]
    return np.asarray(used / np.maximum(designs / _MOST_DESIGNS_OF_A_BUILDER, 1))


def _usable(factor: _Factor, fleet: FleetDesigns, needed: Array) -> np.ndarray:
    figures = [needed, *(fleet.traits[name] for name in factor.spec.inputs)]
    return np.asarray(factor.selected & np.isfinite(figures).all(axis=0))


def _rows(factor: _Factor, fleet: FleetDesigns, needed: Array, number: int) -> Observations:
    """The rows of one release. The first sees every ship, and each later one all but its fold."""
    ships, inputs = fleet.ships, {name: fleet.traits[name][number] for name in factor.spec.inputs}
    used = _usable(factor, fleet, needed)[number]
    shares = _shares(factor, used) if factor.spec.builder_prior else None
    rows = Observations(ships.codes, ships.designs, inputs, needed[number], ships.evidence, shares)
    return rows.where(used)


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
    source: RowSource,
) -> list[Release]:
    models = {}
    for step in equations:
        result = results[factor_name(step)]
        if result.fits:
            # A fold may keep a factor that the whole fleet withholds.
            passed = replace(result, failed_groups={})
            models[step] = result.released or release_records.refitted_model(passed, source)
    return [
        release.replacing(
            with_equation(model, equation)
            for step, model in models.items()
            if (equation := equations[step][number])
        )
        for number, release in enumerate(folds, start=1)
    ]
