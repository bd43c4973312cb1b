"""The declaration of a physical check: how a design must respond to a change, or add up."""

from typing import Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PositiveFloat,
    field_validator,
    model_validator,
)

from ferryfit.coefficients._methods import KNOWN
from ferryfit.fit.terms import _parsed_terms

Changeable = Literal[
    "passengers",
    "cars",
    "service_speed_kn",
    "range_nm",
    "deadweight_t",
    "fixed_loa_m",
    "fixed_beam_m",
    "max_loa_m",
    "max_beam_m",
    "max_draught_m",
    "decks",
]


class CheckSpec(BaseModel):
    """A number that is worked out for every design of a grid, and the limits that it must keep.

    With `change`, the number is the changed design's `figure` over the first design's. With `per`
    as well, it is the exponent n in figure ~ per^n. With `parts`, it is the sum of the parts over
    the design's `figure`.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    title: str
    figure: str
    """The key of a figure of a design."""
    change: dict[Changeable, PositiveFloat] = {}
    """Fields to state in a second brief, each as a multiple of the first design's own value."""
    per: str | None = None
    parts: list[dict[str, int | float]] = []
    """Figures of a design, or products of their powers, written as the terms of a model are."""
    times: list[float | str] = []
    """Numbers, and constants of the release, by which the sum of the parts is multiplied."""
    least: float | None = None
    most: float | None = None
    brief: dict[
        Literal["engine", "propulsor", "hull_material", "range_nm"], str | PositiveFloat
    ] = {}
    """Fields to state in every brief of the grid."""
    method: str | None = None
    """A method without which the check is not made."""
    families: list[Literal["PM", "PC", "VM", "VC"]] = Field(["PM", "PC", "VM", "VC"], min_length=1)

    _parse_parts = field_validator("parts", mode="before")(_parsed_terms)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if bool(self.change) == bool(self.parts):
            raise ValueError("give exactly one of change and parts")
        if (self.per and self.parts) or (self.times and self.change):
            raise ValueError("per goes with change, and times goes with parts")
        if self.method and self.method not in KNOWN:
            raise ValueError(f'ferryfit has no method "{self.method}". See methods.toml')
        if self.least is None and self.most is None:
            raise ValueError("give least, most or both")
        if self.least is not None and self.most is not None and self.least > self.most:
            raise ValueError("least must not exceed most")
        return self
