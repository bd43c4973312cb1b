"""Everything that a refit learns about one model."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation
from ferryfit.fit.declarations import ModelSpec
from ferryfit.fit.observations import Observations
from ferryfit.fit.regression import Regression, Score, score
from ferryfit.fit.rows import Selection

Place = tuple[float, ...]
"""A group's values on the grouping axes; empty for a model without groups."""


class Remark(NamedTuple):
    weight: Literal["fault", "caution", "note"]
    text: str


class Reproduction(NamedTuple):
    verdict: str
    selection: Selection
    fits: dict[Place, Regression]
    gaps: dict[Place, float]
    """The largest relative gap between the refitted and the printed equation."""


@dataclass
class Result:
    name: str
    spec: ModelSpec
    selection: Selection
    fits: dict[Place, Regression]
    """The current fits, whether or not they passed their gates."""
    printed: dict[Place, Equation]
    published: Model | None
    reproduction: Reproduction
    released: Model | None = None
    failed_gates: list[str] = field(default_factory=list)
    failed_groups: dict[Place, str] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)

    @property
    def rows(self) -> Observations:
        return self.selection.rows

    @property
    def status(self) -> str:
        """`withheld` if the fit fails and there is no published equation to carry."""
        return self.released.status if self.released else "withheld"

    @property
    def reason(self) -> str:
        if not self.failed_gates:
            return f"Passes its gates on {self.rows.design_count:,} independent designs."
        why = "; ".join(self.failed_gates)
        return f"{why[0].upper()}{why[1:]}. A refit needs {self.spec.needs}."

    def pooled(self, predictions: Literal["fitted", "held_out"]) -> Score:
        fits = [f for place, f in self.fits.items() if place not in self.failed_groups]
        if not (fits := fits or list(self.fits.values())):
            return Score()
        observed = np.concatenate([fit.rows.response for fit in fits])
        return score(observed, np.concatenate([getattr(fit, predictions) for fit in fits]))

    def published_score(self) -> Score:
        """The published equation on the current rows."""
        if self.published is None or not len(self.rows):
            return Score()
        return score(self.rows.response, self.published.evaluate(self.rows.inputs))


def place_name(spec: ModelSpec, place: Place) -> str:
    return ", ".join(f"{axis}={value:g}" for axis, value in zip(spec.axes, place, strict=True))
