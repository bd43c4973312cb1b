"""Checks on the shape of an equation over its range of use, and on the meeting of two branches."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from scipy.optimize import brentq

from ferryfit.coefficients import Model
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.result import Remark
from ferryfit.fit.terms import in_words
from ferryfit.text import figure

JUMP_TOLERANCE = 0.01


def shape_remarks(spec: ModelSpec, model: Model) -> Iterator[Remark]:
    """Yield a fault if the equation turns over or goes negative in its range of use."""
    limits = {**model.range, **spec.use}
    if not spec.positive or spec.sample or set(limits) != set(model.inputs):
        return
    if len(model.inputs) == 1:
        [name] = model.inputs
        grid = {name: np.linspace(limits[name][0], limits[name][1], 2001)}
        slopes = np.sign(np.diff(model.evaluate(grid)))
        for turn in np.flatnonzero(slopes * slopes[0] < 0)[:1]:
            where = f"{in_words(name)} is about {figure(float(f'{grid[name][turn]:.2g}'))}"
            after = "falls" if slopes[turn] < 0 else "rises"
            yield Remark("fault", f"The curve turns over where the {where}, and {after} beyond it.")
    else:
        grid = _corners(model, limits)
    values = model.evaluate(grid)
    if values.min() < 0:
        where = ", ".join(f"{name} = {figure(x[values.argmin()])}" for name, x in grid.items())
        yield Remark(
            "fault",
            f"The equation goes negative within its range of use: {values.min():.3g} at {where}.",
        )


def jump(below: Model, above: Model, at: float) -> float:
    """The relative step from one branch to the other."""
    return float(above.evaluate({above.inputs[0]: at}) / below.evaluate({below.inputs[0]: at}) - 1)


def crossing(below: Model, above: Model, near: float) -> float | None:
    """Where the branches meet, within a factor of two of `near`."""
    if jump(below, above, near / 2) * jump(below, above, near * 2) > 0:
        return None
    return float(brentq(lambda at: jump(below, above, at), near / 2, near * 2))


def _corners(model: Model, limits: Mapping[str, Sequence[float]]) -> dict[str, np.ndarray]:
    """The corners of the range; where two inputs have a region, its vertices serve for them."""
    region = model.record.get("region", {"inputs": [], "vertices": [[]]})
    others = [name for name in model.inputs if name not in region["inputs"]]
    other_limits = [limits[name] for name in others]
    points = [(*vertex, *rest) for vertex, *rest in product(region["vertices"], *other_limits)]
    return dict(zip([*region["inputs"], *others], np.array(points, float).T, strict=True))
