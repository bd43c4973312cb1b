"""The rows of one regression."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ferryfit.physics import Array


@dataclass(frozen=True)
class Observations:
    labels: np.ndarray
    designs: np.ndarray
    """Rows of one design are sisters, and are held out together."""
    inputs: Mapping[str, Array]
    response: Array
    evidence: np.ndarray

    def __len__(self) -> int:
        return len(self.response)

    @property
    def design_count(self) -> int:
        return len(set(self.designs))

    def where(self, wanted: Any) -> "Observations":
        inputs = {name: values[wanted] for name, values in self.inputs.items()}
        return Observations(
            self.labels[wanted],
            self.designs[wanted],
            inputs,
            self.response[wanted],
            self.evidence[wanted],
        )

    def extent(self) -> dict[str, list[float]]:
        return {n: [float(v.min()), float(v.max())] for n, v in self.inputs.items() if len(v)}

    def by_group(self, axes: Sequence[str]) -> dict[tuple[float, ...], np.ndarray]:
        """The row indices at each place on the grouping axes."""
        if not axes:
            return {(): np.arange(len(self))}
        groups: dict[tuple[float, ...], list[int]] = {}
        for row, place in enumerate(zip(*(self.inputs[a].tolist() for a in axes), strict=True)):
            groups.setdefault(place, []).append(row)
        return {place: np.array(groups[place]) for place in sorted(groups)}
