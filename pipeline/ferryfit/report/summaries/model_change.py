"""How far a refit has moved one equation."""

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit.result import Result

NOTICEABLE = 0.05
"""A smaller change in an equation's values is not worth a line of its own."""


def median_change(old: Model | None, new: Result) -> float | None:
    """The median change in an equation's values over its rows, as a fraction of the old values.

    None if there is nothing to compare: a model is missing, is grouped, or has other inputs now.
    """
    inputs = new.rows.inputs
    if old is None or new.released is None or new.spec.axes or not len(new.rows):
        return None
    if not set(old.inputs) <= set(inputs):
        return None
    with np.errstate(all="ignore"):
        change = float(np.median(new.released.evaluate(inputs) / old.evaluate(inputs))) - 1
    return change if np.isfinite(change) else None
