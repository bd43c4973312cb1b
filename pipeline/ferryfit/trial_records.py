"""The keys of a sea trial in `audit --json` and `resistance --json`.

They stand outside the engine, so that a stored audit can be shown without loading numpy.
"""

from typing import NotRequired, TypedDict


class TrialPoint(TypedDict):
    """One measured point of a sea trial, beside the prediction for it."""

    speed_kn: float
    """Speed, in knots."""
    displacement_t: float
    """Displacement on the trial, in tonnes."""
    water_depth_m: float | None
    """Depth of water, in metres; None if it is not known, when the water is taken to be deep."""
    power_kw: float
    """Measured delivered power of the whole ship, in kilowatts."""
    predicted_power_kw: float | None
    """Delivered power in deep water by the tank series and the propulsor's efficiency alone.

    It is in kilowatts, for this hull at this displacement. None if the hull is not known.
    """
    delivered_power_kw: float | None
    """The same with the release's correction from sea trials, as `resistance` gives it."""
    left_out: str | None
    """Why the point cannot test the prediction; None if it can."""


class Trial(TypedDict):
    """The sea trial of one ship."""

    vessel: str
    """The ship's code."""
    name: str | None
    """The ship's name, if it is known."""
    series: str
    """The tank series that gave the prediction."""
    estimates: list[str]
    """How each gap in the ship's dimensions was filled."""
    points: list[TrialPoint]
    """The points, in order of displacement and speed."""
    propulsor_title: NotRequired[str]
    """The propulsors of the prediction, such as `water jets`. An older audit lacks this key."""
    trial_model: NotRequired[str | None]
    """The id of the model that trials with these propulsors refit. An older audit lacks it too."""
