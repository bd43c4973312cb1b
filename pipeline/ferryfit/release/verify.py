"""Whether two releases give the same numbers, under the same names and units."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.release.diff import alike, grid_over

INPUTS = "inputs"
TOLERANCE = 1e-6
"""Relative, on predictions and interval limits over each model's range."""

_NAMES = ("name", "unit", "status")


def unreproduced(stored: Release, fresh: Release) -> list[str]:
    """The names of the models, constants and ratios in which two releases differ.

    Descriptions do not count, nor does a figure that only `fresh` has: a later version may reword
    the one and add the other.
    """
    wrong = sorted(set(stored) ^ set(fresh))
    if "methods" in stored.document:
        wrong += sorted(stored.methods.names ^ fresh.methods.names)
    for key in ("plants", "propulsors", "price_index"):
        if not alike(stored.document.get(key), fresh.document.get(key), TOLERANCE):
            wrong.append(key)
    wrong += [name for name in stored if name in fresh and not _same(stored[name], fresh[name])]
    for old, new in ((stored.constants, fresh.constants), (stored.ratios, fresh.ratios)):
        wrong += sorted(set(old) ^ set(new))
        wrong += [name for name in old if name in new and not _same_entry(old[name], new[name])]
    return wrong


def _same_entry(stored: Mapping[str, Any], fresh: Mapping[str, Any]) -> bool:
    """Of a constant, a ratio, a variable or a model's quality."""
    for key, value in stored.items():
        if isinstance(value, str) and key not in _NAMES:
            continue
        # A user's own variable has no unit until the dictionary gains a field of its name.
        if key == "unit" and not value:
            continue
        if not alike(value, fresh.get(key), TOLERANCE):
            return False
    return True


def _same(stored: Model, fresh: Model) -> bool:
    old, new = stored.record, fresh.record
    if (stored.status, stored.inputs, stored.dof) != (fresh.status, fresh.inputs, fresh.dof):
        return False
    entries = [(old["response"], new["response"]), (old["quality"], new["quality"])]
    entries += zip(old["inputs"], new["inputs"], strict=True)
    if not all(_same_entry(*pair) for pair in entries):
        return False
    if not alike(stored.range, fresh.range, TOLERANCE):
        return False
    grid = grid_over(stored, stored.range)
    first, second = (
        np.array([m.evaluate(grid), *(m.limits(grid) if m.dof else ())]) for m in (stored, fresh)
    )
    return bool(np.allclose(first, second, TOLERANCE, 1e-3 * TOLERANCE * np.abs(first).max()))
