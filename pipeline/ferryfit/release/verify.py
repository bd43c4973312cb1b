"""Check that a release is as it was published, and that its own inputs give its numbers."""

from pathlib import Path

import numpy as np

from ferryfit.coefficients import Model, Release, load
from ferryfit.errors import FerryfitError
from ferryfit.release.diff import alike, grid_over
from ferryfit.release.manifest import altered_files
from ferryfit.text import listed
from ferryfit.workspace import PUBLISHED, Workspace

INPUTS = "inputs"
TOLERANCE = 1e-6
"""Relative, on predictions and interval limits over each model's range."""


def verify(folder: Path) -> None:
    if faults := altered_files(folder):
        lines = [f"{folder}: {fault}." for fault in faults]
        raise FerryfitError("\n".join([*lines, "Restore the release from a good copy."]))

    from ferryfit.release.rebuild import rebuild

    run = rebuild(Workspace(folder / INPUTS))
    wrong = unreproduced(load(folder), run.candidate()) + unreproduced(
        load(folder / PUBLISHED), run.published()
    )
    if wrong:
        raise FerryfitError(
            f"{folder}: a refit from the release's own inputs differs by more than {TOLERANCE:g} "
            f"in {listed(wrong)}. Compare your library versions with those in its manifest."
        )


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
