"""The change in a reference design, as the audit and `ferryfit diff --json` print it."""

from typing import NotRequired, TypedDict


class ReferenceBrief(TypedDict):
    """The load and speed of a reference design."""

    family: str
    """PM, PC, VM or VC."""
    passengers: float
    """The number of passengers."""
    cars: float | None
    """The number of cars; None for a passenger ferry."""
    service_speed_kn: float
    """The service speed in knots."""


class DesignChange(ReferenceBrief):
    """One reference design under two releases. The figures are absent if either has no design."""

    old: NotRequired[dict[str, float]]
    """Length, power, displacement and cost under the old release, by their keys in a design."""
    new: NotRequired[dict[str, float]]
    """The same under the new release."""
    change: NotRequired[dict[str, float]]
    """New over old, less 1, for each figure."""
    mostly_from: NotRequired[dict[str, str]]
    """For each figure that moved, the model, ratio or constant that explains most of its change.
    The figure that moved most comes first."""
    explanation: NotRequired[str]
    """The cause for that figure, in words."""
    summary: str
    """The change in one line, or the reason why there is no design."""
