"""A model's entry in the coefficient file."""

from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ferryfit.clean.db.database import QueryError
from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Axis, ModelSpec
from ferryfit.fit.result import Place, Result
from ferryfit.ingest.dictionary import EVIDENCE_GRADES, describe

NO_QUALITY: dict[str, float | None] = {
    "rows": 0,
    "designs": 0,
    "r2": None,
    "q2": None,
    "mean_error": None,
    "median_error": None,
}


def published_model(
    name: str,
    spec: ModelSpec,
    printed: dict[Place, Equation],
    own_rows: Observations,
    source: RowSource,
) -> Model | None:
    """The published equation as a model of a release; None if there is none.

    Its range is the declared one, else that of the publication's rows, else its range of use.
    """
    if spec.published is None:
        return None
    axes = spec.group_by if spec.published.group_by is None else spec.published.group_by
    has_rows = len(own_rows) > len(spec.shape.terms)
    spanned = own_rows.extent() if has_rows else {n: list(limits) for n, limits in spec.use.items()}
    stated = {variable: list(limits) for variable, limits in spec.published.range.items()}
    record = _record(spec, axes, printed, spanned, stated) | {
        "quality": NO_QUALITY,
        "status": "carried",
        "reason": "As assumed." if spec.published.assumed else "As published.",
        "evidence": _grade(own_rows) if has_rows else "none",
        "citation": spec.published.citation,
    }
    return _with_region(name, spec, record, source)


def carried_model(result: Result) -> Model | None:
    """The published equation, scored on the current rows; None if there is none."""
    if result.published is None:
        return None
    r2, mean_error, median_error = result.published_score()
    quality = NO_QUALITY | {"rows": len(result.rows), "designs": result.rows.design_count}
    quality |= {"r2": r2, "mean_error": mean_error, "median_error": median_error}
    record = {**result.published.record, "quality": quality, "reason": result.reason}
    if len(result.rows):
        # Like the quality, this is of the rows that test the equation.
        record["evidence"] = _grade(result.rows)
    return Model(result.name, record)


def refitted_model(result: Result, source: RowSource) -> Model:
    """The current fit as a model of a release, with its range and quality figures."""
    spec, rows = result.spec, result.rows
    passed = {p: fit.equation for p, fit in result.fits.items() if p not in result.failed_groups}
    after = "ferryfit"
    if spec.published and not spec.published.assumed:
        after = f"Refitted; the form is from {spec.published.citation}"
    sampled = {name: list(limits) for name, limits in spec.use.items() if spec.sample}
    spanned = rows.extent()
    if result.published and all(result.fits[place].estimate.factor for place in passed):
        # A rescaled equation keeps its published shape, and so the range of that shape.
        for name, limits in result.published.range.items():
            spanned[name] = [min(*limits, *spanned[name]), max(*limits, *spanned[name])]
    equations = _uncovered(result.printed, passed) | passed
    record = _record(spec, spec.group_by, equations, spanned, sampled) | {
        "quality": quality_of(result),
        "status": "refit",
        "reason": result.reason,
        "evidence": "surrogate" if spec.sample else _grade(rows),
        "citation": spec.citation or after,
    }
    return _with_region(result.name, spec, record, source)


def borrowed_model(result: Result, equations: dict[Place, Equation]) -> Model:
    """A model whose equations were rescaled from another's. Its range is that of its own rows."""
    spec, spanned = result.spec, result.rows.extent()
    record = _record(spec, spec.group_by, equations, spanned, spanned) | {
        "quality": NO_QUALITY,
        "status": "refit",
        "reason": result.reason,
        "evidence": _grade(result.rows),
        "citation": spec.citation,
    }
    return Model(result.name, record)


def quality_of(result: Result) -> dict[str, float | None]:
    """The counts and scores of a current fit, as its record holds them."""
    q2, mean_error, median_error = result.pooled("held_out")
    counts = {"rows": len(result.rows), "designs": result.rows.design_count}
    scores = {"q2": q2, "mean_error": mean_error, "median_error": median_error}
    return {**counts, "r2": result.pooled("fitted").r2, **scores}


def _uncovered(
    printed: dict[Place, Equation], passed: dict[Place, Equation]
) -> dict[Place, Equation]:
    """The printed groups beyond the refitted ones on the last axis, which keep the range whole."""

    def is_covered(place: Place) -> bool:
        line = [other for other in passed if other[:-1] == place[:-1]]
        return bool(line) and min(line) <= place <= max(line)

    return {place: equation for place, equation in printed.items() if not is_covered(place)}


def _record(
    spec: ModelSpec,
    axes: list[Axis],
    equations: dict[Place, Equation],
    spanned: dict[str, list[float]],
    stated: dict[str, list[float]],
) -> dict[str, Any]:
    first, limits = next(iter(equations.values())), dict(spanned)
    for depth, axis in enumerate(axes):
        if nodes := [place[depth] for place in equations if place[depth] not in axis.isolated]:
            limits[axis.name] = [min(nodes), max(nodes)]
    record = {
        "title": spec.title,
        "response": _variable(spec.response, spec),
        "inputs": [_variable(name, spec) for name in spec.inputs],
        "form": first.form,
        "space": first.space,
        "terms": list(first.terms),
        "range": limits | stated,
    }
    if not axes:
        return record | _numbers(first)
    groups = [
        {"at": dict(zip(spec.axes, place, strict=True)), **_numbers(equations[place])}
        for place in sorted(equations)
    ]
    return record | {"group_by": [axis.record() for axis in axes], "groups": groups}


def _numbers(equation: Equation) -> dict[str, Any]:
    scatter = equation.scatter._asdict() if equation.scatter else None
    return {"coefficients": list(equation.coefficients), "scatter": scatter}


def _variable(name: str, spec: ModelSpec) -> dict[str, str]:
    field = describe(name)
    return {"name": name, "unit": spec.units.get(name, field.unit), "meaning": field.meaning}


def _grade(rows: Observations) -> str:
    """The weakest grade among the rows."""
    return max(set(rows.evidence), key=EVIDENCE_GRADES.index)


def _with_region(name: str, spec: ModelSpec, record: dict[str, Any], source: RowSource) -> Model:
    """A region is the convex hull of its points, in the model's first two inputs."""
    if spec.region is None:
        return Model(name, record)
    inputs = spec.inputs[:2]
    columns = source.columns(name, spec.region, inputs)
    points = np.column_stack([columns[variable] for variable in inputs])
    with source.blaming(name):
        try:
            region = {"inputs": inputs, "vertices": points[ConvexHull(points).vertices].tolist()}
        except (QhullError, ValueError):
            raise QueryError("the region's points enclose no area. Give three or more.") from None
    box = {n: [float(columns[n].min()), float(columns[n].max())] for n in inputs}
    return Model(name, record | {"range": box | record["range"], "region": region})
