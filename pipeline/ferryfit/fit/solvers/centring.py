"""Polynomials in a variable that lies far from zero, such as a timestamp.

Its powers then differ only in digits that a float lacks. Counted from a nearer origin they are
independent, and the curve is the same.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.terms import variables_in
from ferryfit.physics import Array

_FAR = 100
"""A variable's distance from zero, over its span."""


def near_origins(shape: Equation, rows: Observations) -> dict[str, float]:
    """A round origin just below each variable that lies far from zero, by name."""
    origins = {}
    for name in variables_in(shape.terms):
        low, high = float(rows.inputs[name].min()), float(rows.inputs[name].max())
        if 0 < _FAR * (high - low) < abs(low):
            step = 10.0 ** math.ceil(math.log10(high - low))
            origins[name] = float(f"{math.floor(low / step) * step:.15g}")
    return origins


def can_move(shape: Equation, name: str) -> bool:
    """Whether the curve stays the same: with each power of `name`, the next lower is a term too."""
    if shape.form != "polynomial":
        return False
    for term in shape.terms:
        lower = {other: power - (other == name) for other, power in term.items()}
        if {other: power for other, power in lower.items() if power} not in shape.terms:
            return False
    return True


def is_lost(shape: Equation, rows: Observations, name: str) -> bool:
    """Whether under half of a float's digits tell the highest power of `name` from the lower."""
    degree = max(term.get(name, 0) for term in shape.terms)
    values = rows.inputs[name]
    return bool((np.ptp(values) / np.abs(values).max()) ** degree < 1e-8)


def moved_name(name: str, origins: Mapping[str, float]) -> str:
    """The variable as it reads from its new origin, such as `year - 1990`."""
    if name not in origins:
        return name
    return f"{name} {'-' if origins[name] > 0 else '+'} {abs(origins[name]):.15g}"


def moved_inputs(inputs: Mapping[str, Array], origins: Mapping[str, float]) -> dict[str, Array]:
    """The inputs measured from their new origins, under their `moved_name`."""
    return {moved_name(name, origins): x - origins.get(name, 0) for name, x in inputs.items()}


def moved(
    shape: Equation, rows: Observations, origins: Mapping[str, float]
) -> tuple[Equation, Observations]:
    """The equation's form and the rows, with the variables measured from `origins`."""
    terms = [{moved_name(name, origins): e for name, e in term.items()} for term in shape.terms]
    return shape._replace(terms=terms), replace(rows, inputs=moved_inputs(rows.inputs, origins))
