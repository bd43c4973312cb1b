"""Evaluate a release's models for a batch of ships, and record which ship used which."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.physics import Array

Mask = NDArray[np.bool_]


class ReleaseReader:
    """Evaluates the models of a release, and records the inputs that each was last given.

    For sampling, `scatter` gives the number of standard errors by which each ship lies off a
    model's curve.
    """

    def __init__(self, release: Release, scatter: Callable[[Model], Array] | None = None) -> None:
        self.release, self.methods, self._scatter = release, release.methods, scatter
        self._calls: dict[str, tuple[dict[str, Array], Mask | bool]] = {}

    def constant(self, name: str) -> float:
        """The value of one of the release's constants."""
        return self.release.constant(name)

    def predict(self, name: str, where: Mask | bool = True, **inputs: Array) -> Array:
        """Evaluate a model with no check of range. `where` marks the ships that use the result."""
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
        """For each model that was evaluated, which of the `count` ships used its result."""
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
        """The ids of the evaluated models that are carried from the literature, not refitted."""
        return [name for name in self._calls if self.release[name].status == "carried"]
