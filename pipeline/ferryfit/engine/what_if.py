"""Design in one batch ships that each have a release of their own."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.basis import Basis, Mask
from ferryfit.engine.brief import Brief, Briefs, Method, with_defaults
from ferryfit.engine.particulars import particulars
from ferryfit.physics import Array


def what_if(
    cases: Sequence[tuple[Sequence[Brief], Release]], figures: Sequence[str], method: Method
) -> Array:
    """A row of `figures` for each brief, all of one kind; NaN where there is no design."""
    parts = [with_defaults(briefs, release) for briefs, release in cases]
    arrays = (np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Briefs)[2:])
    basis = _MixedBasis([release for _, release in cases], [len(part) for part in parts])
    values, failures = particulars(Briefs(parts[0].family, parts[0].engine, *arrays), basis, method)
    found = np.column_stack([values[name] for name in figures])
    found[list(failures)] = np.nan
    return found


class _MixedBasis(Basis):
    def __init__(self, releases: list[Release], counts: list[int]) -> None:
        super().__init__(releases[0])
        self._releases, self._case = releases, np.repeat(np.arange(len(releases)), counts)

    def constant(self, name: str) -> Any:
        return np.array([release.constant(name) for release in self._releases])[self._case]

    def predict(self, name: str, where: Mask | bool = True, **inputs: Array) -> Array:
        value = super().predict(name, where, **inputs)
        others: dict[Model, list[int]] = {}
        for case, release in enumerate(self._releases):
            if release[name] is not self.release[name]:
                others.setdefault(release[name], []).append(case)
        for cases in others.values():
            other = Basis(self._releases[cases[0]]).predict(name, where, **inputs)
            value = np.where((self._case[:, None] == cases).any(axis=1), other, value)
        return value
