"""The rows of one regression."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ferryfit.physics import Array


@dataclass(frozen=True)
class Observations:
    """The data of one regression, as arrays with an entry for each row."""

    labels: np.ndarray
    designs: np.ndarray
    """Rows of one design are sisters, and are held out together."""
    inputs: Mapping[str, Array]
    response: Array
    evidence: np.ndarray
    weights: Array | None = None
    """The inverse of each row's variance, in the space of the fit. None for equal weights."""
    in_publication: np.ndarray | None = None
    """Flags for the rows that the published equation was fitted to."""
    cautions: np.ndarray | None = None
    """A caution about each row for the audit to show, or an empty text."""

    def __len__(self) -> int:
        return len(self.response)

    @property
    def design_count(self) -> int:
        """The number of independent designs among the rows."""
        return len(set(self.designs))

    @property
    def is_built(self) -> np.ndarray:
        """Flags for the rows that were measured on, or reported of, something that was built."""
        return np.isin(self.evidence, ("measured", "reported"))

    @property
    def root_weights(self) -> Array:
        """The square root of each row's weight; ones if there are no weights."""
        return np.ones(len(self)) if self.weights is None else np.sqrt(self.weights)

    @property
    def typical_weight(self) -> float:
        """The weight of a row with the mean variance, for which prediction intervals hold."""
        return 1.0 if self.weights is None else float(1 / np.mean(1 / self.weights))

    def design_numbers(self) -> np.ndarray:
        """Each row's design as an integer, counting from 0."""
        return numbered(self.designs)

    def where(self, wanted: Any) -> "Observations":
        """The rows that a Boolean mask or an array of indices selects."""
        inputs = {name: values[wanted] for name, values in self.inputs.items()}
        return Observations(
            self.labels[wanted],
            self.designs[wanted],
            inputs,
            self.response[wanted],
            self.evidence[wanted],
            None if self.weights is None else self.weights[wanted],
            None if self.in_publication is None else self.in_publication[wanted],
            None if self.cautions is None else self.cautions[wanted],
        )

    def followed_by(self, other: "Observations") -> "Observations":
        """These rows, and then those of `other`, which has the same inputs."""

        def joined(name: str, default: Any = None) -> Any:
            parts = [(len(rows), getattr(rows, name)) for rows in (self, other)]
            if all(values is None for _, values in parts):
                return None
            return np.concatenate([np.full(n, default) if v is None else v for n, v in parts])

        inputs = {n: np.concatenate([values, other.inputs[n]]) for n, values in self.inputs.items()}
        return Observations(
            joined("labels"),
            joined("designs"),
            inputs,
            joined("response"),
            joined("evidence"),
            joined("weights", 1.0),
            cautions=joined("cautions", ""),
        )

    def extent(self) -> dict[str, list[float]]:
        """The lowest and highest value of each input, by name."""
        return {n: [float(v.min()), float(v.max())] for n, v in self.inputs.items() if len(v)}

    def by_group(self, axes: Sequence[str]) -> dict[tuple[float, ...], np.ndarray]:
        """The row indices at each place on the grouping axes."""
        if not axes:
            return {(): np.arange(len(self))}
        groups: dict[tuple[float, ...], list[int]] = {}
        for row, place in enumerate(zip(*(self.inputs[a].tolist() for a in axes), strict=True)):
            groups.setdefault(place, []).append(row)
        return {place: np.array(groups[place]) for place in sorted(groups)}


def numbered(designs: np.ndarray) -> np.ndarray:
    """Each row's design as an integer, counting from 0 in the order in which they appear."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(design, len(numbers)) for design in designs], int)
