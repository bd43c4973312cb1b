"""The printed equation: where it is declared, and whether the publication's rows give it."""

from collections.abc import Mapping
from itertools import chain

import numpy as np

from ferryfit.clean.db.database import QueryError
from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation, Term
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.regression import regress
from ferryfit.fit.result import Place, Reproduction
from ferryfit.fit.solvers.least_squares import FitError
from ferryfit.physics import Array

_Exponents = tuple[float, ...]

# Printed to three or four digits, a computed value matches its formula this closely. Real ships
# and tank tests never do in half their rows.
_COMPUTED_TOLERANCE = 0.001


def printed_equations(name: str, spec: ModelSpec, source: RowSource) -> dict[Place, Equation]:
    """A model's published equation for each group; empty if it has none."""
    published = spec.published
    if published is None:
        return {}
    if published.table is not None:
        return _equations_from_table(name, spec, published.table, source)
    groups = {tuple(group.at): group.coefficients for group in published.groups}
    listed = groups or {(): published.coefficients}
    return {place: spec.shape._replace(coefficients=listed[place]) for place in sorted(listed)}


def _equations_from_table(
    name: str, spec: ModelSpec, sql: str, source: RowSource
) -> dict[Place, Equation]:
    """Read the equations from a table with a row for each term: its exponents and coefficient."""
    variables = [variable for variable in spec.inputs if variable not in spec.axes]
    columns = source.columns(name, sql, ["coefficient", *spec.inputs])
    groups = _coefficients_by_group(columns, spec.axes, variables)
    order = [tuple(term.get(variable, 0) for variable in variables) for term in spec.shape.terms]
    # A model that declares no terms takes those of the table's first group.
    order = order or list(next(iter(groups.values()), ()))
    with source.blaming(name):
        if not groups or not all(_is_complete(group, order) for group in groups.values()):
            raise QueryError("the published table lacks a term of the equation. Restore its row.")
    shape = spec.shape._replace(terms=[_term(variables, exponents) for exponents in order])
    return {
        place: shape._replace(coefficients=[groups[place][exponents] for exponents in order])
        for place in sorted(groups)
    }


def _coefficients_by_group(
    columns: Mapping[str, Array], axes: list[str], variables: list[str]
) -> dict[Place, dict[_Exponents, float]]:
    groups: dict[Place, dict[_Exponents, float]] = {}
    for row, coefficient in enumerate(columns["coefficient"].tolist()):
        place = tuple(float(columns[axis][row]) for axis in axes)
        exponents = tuple(float(columns[variable][row]) for variable in variables)
        groups.setdefault(place, {})[exponents] = coefficient
    return groups


def _is_complete(group: dict[_Exponents, float], terms: list[_Exponents]) -> bool:
    """Whether the group has exactly these terms, with no exponent or coefficient missing."""
    numbers = [*group.values(), *chain.from_iterable(group)]
    return set(group) == set(terms) and not np.isnan(numbers).any()


def _term(variables: list[str], exponents: _Exponents) -> Term:
    return {name: int(power) for name, power in zip(variables, exponents, strict=True) if power}


def copies(published: Model | None, rows: Observations) -> int:
    """How many rows are the published equation's own output, if at least half are; else 0."""
    if published is None or len(rows) < 3:
        return 0
    predicted = published.evaluate(rows.inputs)
    count = int(
        np.sum(np.abs(predicted - rows.response) <= _COMPUTED_TOLERANCE * np.abs(rows.response))
    )
    return count if count >= max(3, len(rows) / 2) else 0


def reproduce(
    printed: dict[Place, Equation], published: Model | None, spec: ModelSpec, selection: Selection
) -> Reproduction:
    """Refit the published form to the publication's own rows, and judge the agreement."""
    rows, fits, gaps = selection.rows, {}, {}
    for place, indices in rows.by_group(spec.axes).items():
        if place in printed:
            try:
                fits[place] = regress(printed[place], rows.where(indices), hold_out=False)
            except FitError:
                continue
            expected = printed[place].value(fits[place].rows.inputs)
            gaps[place] = float(np.max(np.abs(fits[place].fitted / expected - 1)))
    if copies(published, rows) or (len(rows) and set(rows.evidence) == {"computed"}):
        verdict = "circular"
    else:
        verdict = verdict_for(max(gaps.values())) if gaps else "no-data"
    return Reproduction(verdict, selection, fits, gaps)


def verdict_for(gap: float) -> str:
    """Name a relative gap: `reproduced` up to 2%, `close` up to 10%, else `differs`."""
    if gap <= 0.02:
        return "reproduced"
    return "close" if gap <= 0.10 else "differs"
