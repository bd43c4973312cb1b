"""The printed equation: where it is declared, and whether the publication's rows give it."""

import numpy as np

from ferryfit.clean.db.database import QueryError
from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.regression import regress
from ferryfit.fit.result import Place, Reproduction
from ferryfit.fit.solvers.least_squares import FitError

# Printed to three or four digits, a computed value matches its formula this closely. Real ships
# and tank tests never do in half their rows.
_COPY = 0.001


def printed_equations(name: str, spec: ModelSpec, source: RowSource) -> dict[Place, Equation]:
    published, shape = spec.published, spec.shape
    if published is None:
        return {}
    if published.table is None:
        groups = {tuple(group.at): group.coefficients for group in published.groups}
        listed = groups or {(): published.coefficients}
        return {place: shape._replace(coefficients=each) for place, each in sorted(listed.items())}

    variables = [variable for variable in spec.inputs if variable not in spec.axes]
    columns = source.columns(name, published.table, ["coefficient", *spec.inputs])
    tabled: dict[Place, dict[tuple[float, ...], float]] = {}
    for row, coefficient in enumerate(columns["coefficient"].tolist()):
        place = tuple(float(columns[axis][row]) for axis in spec.axes)
        exponents = tuple(float(columns[variable][row]) for variable in variables)
        tabled.setdefault(place, {})[exponents] = coefficient
    order = [tuple(term.get(v, 0) for v in variables) for term in shape.terms]
    order = order or list(next(iter(tabled.values()), ()))
    with source.blaming(name):
        numbers = [x for terms in tabled.values() for key, c in terms.items() for x in (*key, c)]
        if (
            not tabled
            or any(set(t) != set(order) for t in tabled.values())
            or np.isnan(numbers).any()
        ):
            raise QueryError("the published table lacks a term of the equation. Restore its row.")
    terms = [{v: int(e) for v, e in zip(variables, each, strict=True) if e} for each in order]
    return {
        place: shape._replace(terms=terms, coefficients=[tabled[place][each] for each in order])
        for place in sorted(tabled)
    }


def copies(published: Model | None, rows: Observations) -> int:
    """How many rows are the published equation's own output, if at least half are; else 0."""
    if published is None or len(rows) < 3:
        return 0
    predicted = published.evaluate(rows.inputs)
    count = int(np.sum(np.abs(predicted - rows.response) <= _COPY * np.abs(rows.response)))
    return count if count >= max(3, len(rows) / 2) else 0


def reproduce(
    printed: dict[Place, Equation], published: Model | None, spec: ModelSpec, selection: Selection
) -> Reproduction:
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
    return "reproduced" if gap <= 0.02 else "close" if gap <= 0.10 else "differs"
