"""Whether two releases give the same numbers, under the same names and units."""

from pathlib import Path

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.release.diff import alike, grid_over

INPUTS = "inputs"
TOLERANCE = 1e-6
"""Relative, on predictions and interval limits over each model's range."""


def verify(folder: Path) -> None:
    """Forwards the name of 1.0.0 to `ferryfit.jobs`. Raises `FerryfitError` on any fault."""
    from ferryfit.jobs.verify import raise_on_failure, verification

    raise_on_failure([verification(folder)])


def unreproduced(stored: Release, fresh: Release) -> list[str]:
    """The names of the models, constants and ratios in which two releases differ."""
    wrong = sorted(set(stored) ^ set(fresh))
    wrong += [name for name in stored if name in fresh and not _same(stored[name], fresh[name])]
    for first, second in ((stored.constants, fresh.constants), (stored.ratios, fresh.ratios)):
        wrong += [
            n for n in {**first, **second} if not alike(first.get(n), second.get(n), TOLERANCE)
        ]
    return wrong


def _same(stored: Model, fresh: Model) -> bool:
    facts = ("status", "inputs", "range", "quality")
    if stored.dof != fresh.dof or not all(
        alike(stored.record[k], fresh.record[k], TOLERANCE) for k in facts
    ):
        return False
    grid = grid_over(stored, stored.range)
    first, second = (
        np.array([m.evaluate(grid), *(m.limits(grid) if m.dof else ())]) for m in (stored, fresh)
    )
    return bool(np.allclose(first, second, TOLERANCE, 1e-3 * TOLERANCE * np.abs(first).max()))
