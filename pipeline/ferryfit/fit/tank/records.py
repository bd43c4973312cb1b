"""The records that pass between the steps of fitting a tank series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ferryfit.physics import Array


class Run(NamedTuple):
    """One measured or interpolated point of a model's resistance curve. NaN is unknown."""

    label: str
    hull: str
    evidence: str
    excluded: str
    """Why the run may not be used; empty if it may."""
    model_length_m: float
    slenderness: float
    beam_draught_ratio: float
    block_coefficient: float
    separation_ratio: float
    froude_number: float
    cr_e3: float


NUMBERS = Run._fields[Run._fields.index("model_length_m") :]


def numbers_of(runs: Sequence[Run]) -> dict[str, Array]:
    """The runs' numbers as one array for each, by name."""
    table = np.array([run[-len(NUMBERS) :] for run in runs], float).reshape(-1, len(NUMBERS))
    return dict(zip(NUMBERS, table.T.copy(), strict=True))


class Prediction(NamedTuple):
    """How well one series predicts the total resistance of another's hulls. Errors are fractions.

    A series predicts its own hulls with each one held out.
    """

    hulls: int
    mean_error: float
    bias: float
    """The mean of the signed errors, which is positive if the prediction is too high."""
    covered_hulls: int
    """How many of the hulls lie within the range of the series that predicts them."""
    covered_mean_error: float | None


@dataclass
class SeriesFit:
    """What the audit shows of a tank series, beyond what it shows of any model."""

    points: list[Run]
    """One for each row of the fit, in the same order."""
    model_length_m: float
    """The length of model to which every CR has been scaled."""
    held_out: Array
    """Each point's CR as predicted without its hull; NaN where there is no such prediction."""
    predicts: dict[str, Prediction] = field(default_factory=dict)
    """By the id of the model whose hulls are predicted."""
