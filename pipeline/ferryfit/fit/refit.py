"""Fit every declared model to the clean tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ferryfit.clean.build import CleanData
from ferryfit.clean.db.database import QueryError, names_in
from ferryfit.coefficients import FORMAT_VERSION, Model, Release
from ferryfit.coefficients._methods import KNOWN
from ferryfit.coefficients.equation import Equation
from ferryfit.fit import release_records
from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit._plants import plant_records
from ferryfit.fit.branches import Branches, keep_joined, with_one_factor
from ferryfit.fit.diagnostics import gates
from ferryfit.fit.diagnostics.findings import remarks_on
from ferryfit.fit.diagnostics.reproduction import printed_equations, reproduce
from ferryfit.fit.inputs._wageningen import best_propellers
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.surrogates import sampled
from ferryfit.fit.inputs.weight_reports import COMPLETED
from ferryfit.fit.model_specs import Declarations, Join, ModelSpec
from ferryfit.fit.ratios import Ratio, fit_ratio
from ferryfit.fit.result import Place, Result
from ferryfit.fit.solvers.estimator_choice import regress_with_choice
from ferryfit.fit.solvers.least_squares import FitError
from ferryfit.fit.solvers.supported_terms import regress_supported
from ferryfit.fit.tank.comparison import compare_series
from ferryfit.fit.tank.series import TankFits, model_length_constants
from ferryfit.fit.trials import fit_trials


@dataclass
class Refit:
    """The outcome of fitting every declared model.

    Attributes
    ----------
    data
        The clean tables that were fitted.
    declared
        The declarations of the models, ratios and constants.
    fingerprint
        The SHA-256 sum of the inputs.
    results
        Each model's result, by name.
    ratios
        Each design ratio, by family and name, such as `pm_` and the ratio's name.
    moved_constants
        The joins between two branches that were moved to where the branches now cross.
    """

    data: CleanData
    declared: Declarations
    fingerprint: str
    results: dict[str, Result]
    ratios: dict[str, Ratio]
    moved_constants: dict[str, dict[str, Any]]

    def candidate(self) -> Release:
        """What would be released: each current fit that passes its gates, else the printed one."""
        models = {name: result.released for name, result in self.results.items()}
        ratios = {name: ratio.record() for name, ratio in self.ratios.items()}
        constants = self.moved_constants | model_length_constants(self.results.values())
        return self._release("candidate", models, ratios, constants)

    def published(self) -> Release:
        """The literature's equations, with its misprints corrected."""
        models = {
            name: result.published
            for name, result in self.results.items()
            if result.spec.published and result.spec.published.in_published_release
        }
        ratios = {name: ratio.published_record() for name, ratio in self.ratios.items()}
        return self._release("published", models, ratios, {})

    def _release(
        self,
        version: str,
        models: Mapping[str, Model | None],
        ratios: dict[str, Any],
        moved: dict[str, Any],
    ) -> Release:
        constants = {
            name: constant.model_dump()
            for name, constant in self.declared.constants.items()
            if constant.published or version != "published"
        }
        methods, further = sorted(declared_methods(self.declared).names), {}
        if version == "published":
            entries = {*constants, *models}
            methods = [name for name in methods if entries.intersection(KNOWN[name].entries)]
        else:
            further = plant_records(self.declared)
            if "route" in methods:
                further["price_index"] = {
                    str(year): x for year, x in _price_index(self.data).items()
                }
        return Release(
            {
                "format_version": FORMAT_VERSION,
                "version": version,
                "inputs_sha256": self.fingerprint,
                "methods": methods,
                "models": {name: model.record for name, model in models.items() if model},
                "constants": constants | moved,
                "ratios": ratios,
                **{key: entries for key, entries in further.items() if entries},
            }
        )


def _price_index(data: CleanData) -> dict[int, float]:
    """The dollars of each year that equal one dollar of 1999."""
    rows = data.trusted["us_cpi"].dropna(subset="cpi")
    index = dict(zip(rows["year"].astype(int).tolist(), rows["cpi"].tolist(), strict=True))
    return {year: index[year] / index[1999] for year in sorted(index) if 1999 in index}


def refit(
    data: CleanData,
    declared: Declarations,
    fingerprint: str = "",
    on_model: Callable[[str], None] = lambda _: None,
    source: RowSource | None = None,
) -> Refit:
    """Fit, cross-validate and gate every declared model but the calibration factors.

    Parameters
    ----------
    data
        The clean tables, from `clean.build.build`.
    declared
        The declarations, from `read_declarations`.
    fingerprint
        The SHA-256 sum of the inputs, to be recorded in the release.
    on_model
        Called with each model's name before it is fitted, to show progress.
    source
        Runs the models' SQL. Share one with the calibration to load the tables only once.

    Returns
    -------
    The results of all models and ratios. Nothing is written to disk.
    """
    source = source or RowSource(data, declared)
    run = Refit(data, declared, fingerprint, {}, {}, {})
    tank = TankFits(declared, source, partial(fit_model, source=source), run.candidate)
    # A factor's rows are designs made from the other models: `ferryfit.calibrate` fits it.
    specs = {n: s for n, s in declared.models.items() if not (s.calibrates or s.from_trials)}
    last = [name for name in specs if source.has_weight_reports and _needs_defaults(specs[name])]
    # A composite hull is set against the aluminium equations, so those must be final.
    levels = [
        name for name in last if name == "composite_hull_mass" and source.methods.composite_hulls
    ]
    for name, spec in sorted(specs.items(), key=lambda item: _reads_others(item[1])):
        if name not in last:
            on_model(name)
            is_tank = spec.on_grid is not None
            run.results[name] = tank.fit_on_grid(name, spec) if is_tank else _fit(name, run, source)
    on_model("the tank series")
    run.results |= tank.fit_series()
    compare_series(run.results.values(), run.candidate())
    for name, ratio in declared.ratios.items():
        run.ratios |= fit_ratio(name, ratio, source)
    if last:
        on_model("the weight reports")
        source.complete_reports(run.candidate())
        run.results |= {name: _fit(name, run, source) for name in last if name not in levels}
    for name, spec in specs.items():
        if spec.join:
            _join_branches(run, name, spec.join, source)
    if levels:
        source._weigh_as_aluminium(run.candidate())
        run.results |= {name: _fit(name, run, source) for name in levels}
    for result in run.results.values():
        result.remarks += remarks_on(result)
    fit = partial(fit_model, source=source)
    run.results |= fit_trials(data, declared, source, fit, run.candidate)
    return run


def _reads_others(spec: ModelSpec) -> bool:
    """A surrogate samples other models, and tank runs are scaled by the form factors."""
    return bool(spec.sample or spec.on_grid)


def _needs_defaults(spec: ModelSpec) -> bool:
    """Whether a model reads the weight reports with their gaps filled in by the other models."""
    return COMPLETED in names_in(spec.weight_reports or "")


def _fit(name: str, run: Refit, source: RowSource) -> Result:
    spec = run.declared.models[name]
    if spec.sample and spec.sample.formula == "wageningen_b":
        return fit_model(name, spec, best_propellers(name, spec, source), source)
    if spec.sample:
        return fit_model(name, spec, sampled(spec, spec.sample, run.published()), source)
    result = fit_model(name, spec, source.current(name, spec), source)
    result.gaps = source.gaps(name, spec)
    return result


def _join_branches(run: Refit, above: str, join: Join, source: RowSource) -> None:
    constant = run.declared.constants[join.constant]
    both = Branches(run.results[join.below], run.results[above])
    if join.one_factor:
        both = with_one_factor(both, constant.value, partial(fit_model, source=source))
        run.results |= {result.name: result for result in both}
    if meeting := keep_joined(both, constant.value):
        moved = {"value": meeting, "source": f"Where {join.below} and {above} cross"}
        run.moved_constants[join.constant] = constant.model_dump() | moved


def fit_model(name: str, spec: ModelSpec, selection: Selection, source: RowSource) -> Result:
    """Fit one model, reproduce its published equation, and decide which is released.

    Parameters
    ----------
    name
        The model's name.
    spec
        Its declaration.
    selection
        The rows for the current fit.
    source
        Supplies the publication's own rows and tables.

    Returns
    -------
    The result, whose `released` is the new fit if that passes its gates, else the published
    equation, else None. Its remarks are not yet filled in.
    """
    printed, own = printed_equations(name, spec, source), source.published(name, spec)
    if spec.published and spec.published.price_year:
        with source.blaming(name):
            printed = _in_dollars_of_1999(printed, spec.published.price_year, source)
    published = release_records.published_model(name, spec, printed, own.rows, source)
    result = Result(
        name, spec, selection, {}, printed, published, reproduce(printed, published, spec, own)
    )
    result.least_gain = source.constant(gates.LEAST_GAIN) if source.methods.waived_gates else None
    _fit_and_judge(result)
    if result.failed_gates:
        result.released = release_records.carried_model(result)
    else:
        result.released = release_records.refitted_model(result, source)
    return result


def _in_dollars_of_1999(
    printed: dict[Place, Equation], year: int, source: RowSource
) -> dict[Place, Equation]:
    inflation = _price_index(source._data).get(year)
    if inflation is None:
        raise QueryError(f"its price_year is {year}, which us_cpi lacks. Add that year to us_cpi.")
    converted = {}
    for place, equation in printed.items():
        scaled = 1 if equation.form == "power" else len(equation.terms)
        first = [each / inflation for each in equation.coefficients[:scaled]]
        converted[place] = equation._replace(coefficients=[*first, *equation.coefficients[scaled:]])
    return converted


def equation_from(result: Result, kept: np.ndarray) -> Equation | None:
    """What an ungrouped model would release if it had only the rows flagged in `kept`.

    The terms, the estimator and the gates are all decided afresh, so this may be the published
    equation. None if the model would be withheld.
    """
    rows = result.rows.where(kept)
    if result.outranked:
        rows = result.outranked.followed_by(rows)
    again = replace(result, selection=result.selection._replace(rows=rows))
    again.fits, again.failed_groups = {}, {}
    _fit_and_judge(again)
    return again.printed.get(()) if again.failed_gates else again.fits[()].equation


def _fit_and_judge(result: Result) -> None:
    spec = result.spec
    if spec.built_first:
        _leave_out_designed_hulls(result)
    groups = result.rows.by_group(spec.axes) if len(result.rows) else {}
    for place, indices in groups.items():
        rows, printed = result.rows.where(indices), result.printed.get(place)
        if "rescaled" in spec.estimators:
            own = set(result.reproduction.selection.rows.labels)
            rows = replace(rows, in_publication=np.array([label in own for label in rows.labels]))
        shape = printed or spec.shape
        estimators, failure = gates.eligible_estimators(spec, rows, printed)
        try:
            if spec.min_t_ratio or spec.family_prior:
                fit = regress_supported(spec, rows, estimators[0])
            else:
                fit = regress_with_choice(shape, rows, estimators, spec.gates.signs, spec.select)
        except FitError as error:
            failure = failure or error._fault
        else:
            result.fits[place] = fit
            failure = failure or gates.wrong_sign(spec, fit)
        if failure:
            result.failed_groups[place] = failure
    result.failed_gates = gates.failed_gates(result)
    result.waived_gates = gates.waived_gates(result)
    if result.waived_gates:
        result.failed_gates = []
    result.obstacle = gates.obstacle(result)


def _leave_out_designed_hulls(result: Result) -> None:
    """Built ships outrank designed hulls, as soon as they are enough for a fit of their own."""
    rows, (_, excluded, incomplete) = result.rows, result.selection
    built = rows.where(rows.is_built)
    if built.design_count >= result.spec.fewest_designs:
        result.outranked = rows.where(~rows.is_built)
        why = "it is a designed hull, and there are enough built ships"
        excluded = excluded | dict.fromkeys(result.outranked.labels, why)
        result.selection = Selection(built, excluded, incomplete)
