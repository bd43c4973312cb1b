"""Design in one batch ships that each have a release of their own."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.brief import Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.particulars import figures_of
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.physics import Array

Case = tuple[Sequence[Brief], Release]


def what_if(cases: Sequence[Case], figures: Sequence[str], method: Method) -> Array:
    """A row of `figures` for each brief under its own release; NaN where there is no design.

    All briefs have one family and plant. The first release's default balance method and its
    bounds on a realistic hull apply to all.
    """
    found = figures_of(*one_batch(cases, method), method)
    return np.column_stack([found[name] for name in figures])


def one_batch(cases: Sequence[Case], method: Method) -> tuple[Briefs, ReleaseReader]:
    """The briefs of all cases as one batch, and a reader that gives each its own release."""
    parts = [with_defaults(briefs, release, method) for briefs, release in cases]
    briefs = Briefs(
        **{f.name: _joined([getattr(p, f.name) for p in parts]) for f in fields(Briefs)}
    )
    return briefs, _MultiReleaseReader(
        [release for _, release in cases], [len(part) for part in parts]
    )


def _joined(parts: list[Any]) -> Any:
    """One field of several batches of one kind."""
    first = parts[0]
    if isinstance(first, str):
        return first
    if isinstance(first, Factors):
        return Factors._make(np.concatenate(parts, axis=1))
    if isinstance(first, dict):
        return {name: np.concatenate([part[name] for part in parts]) for name in first}
    return np.concatenate(parts)


class _MultiReleaseReader(ReleaseReader):
    """Gives each ship of a batch the constants and models of its own release."""

    def __init__(self, releases: list[Release], counts: list[int]) -> None:
        super().__init__(releases[0])
        self._releases, self._case = releases, np.repeat(np.arange(len(releases)), counts)
        self._constants: dict[str, Any] = {}
        self._others: dict[str, list[tuple[ReleaseReader, Mask]]] = {}

    def constant(self, name: str) -> Any:
        if name not in self._constants:
            values = [release.constant(name) for release in self._releases]
            is_shared = len(set(values)) == 1
            self._constants[name] = values[0] if is_shared else np.array(values)[self._case]
        return self._constants[name]

    def predict(self, name: str, where: Mask | bool = True, **inputs: Array) -> Array:
        value = super().predict(name, where, **inputs)
        if name not in self._others:
            self._others[name] = self._differing(name)
        for other, ships in self._others[name]:
            value = np.where(ships, other.predict(name, where, **inputs), value)
        return value

    def _differing(self, name: str) -> list[tuple[ReleaseReader, Mask]]:
        """Each other version of a model, and the ships that have it."""
        cases: dict[Model, list[int]] = {}
        for case, release in enumerate(self._releases):
            if release[name] is not self.release[name]:
                cases.setdefault(release[name], []).append(case)
        return [
            (ReleaseReader(self._releases[own[0]]), np.isin(self._case, own))
            for own in cases.values()
        ]
