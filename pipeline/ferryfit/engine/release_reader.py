"""The engine's only door to the release. It remembers what each design rested on."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.physics import Array

Mask = NDArray[np.bool_]


class ReleaseReader:
    """`scatter` gives, for a model, how many standard errors each ship lies off its curve."""

    def __init__(self, release: Release, scatter: Callable[[Model], Array] | None = None) -> None:
        self.release, self._scatter = release, scatter
        self._calls: dict[str, tuple[dict[str, Array], Mask | bool]] = {}

    def constant(self, name: str) -> float:
        return self.release.constant(name)

    def predict(self, name: str, where: Mask | bool = True, **inputs: Array) -> Array:
        """`where` marks the ships whose design uses the answer."""
        model = self.release[name]
        if unknown := set(model.inputs) - set(inputs):
            raise ReleaseError(
                f"In release {self.release.version}, {name} needs {', '.join(sorted(unknown))}, "
                "which the engine does not have at that step. Give the new form another id."
            )
        self._calls[name] = (inputs, where)
        value = model.evaluate(inputs)
        if self._scatter and model.dof:
            value = value + model.deviation(inputs, self._scatter(model))
        return value

    def used(self, count: int) -> dict[str, Mask]:
        """For each model read, the ships that it counts for."""
        return {name: np.broadcast_to(where, count) for name, (_, where) in self._calls.items()}

    def extrapolations(self, count: int) -> list[list[str]]:
        """For each ship, the equations that it last used outside their range."""
        messages: list[list[str]] = [[] for _ in range(count)]
        for name, (inputs, where) in self._calls.items():
            for breach in self.release[name].breaches(inputs):
                ships = np.flatnonzero(np.broadcast_to(breach.where & where, count))
                values = np.broadcast_to(breach.values, count)[ships]
                for ship, value in zip(ships.tolist(), values.tolist(), strict=True):
                    messages[ship].append(breach.describe(value))
        return messages

    def carried(self) -> list[str]:
        return [name for name in self._calls if self.release[name].status == "carried"]
