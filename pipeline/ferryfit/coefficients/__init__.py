"""Load a coefficient release and evaluate its models, with the standard library alone.

    model = load("fits/releases/1.0.0")["pm_plan_area"]
    model.predict(passenger_area_m2=276)
    model.interval(passenger_area_m2=276)

Inputs are floats or numpy arrays. The pipeline evaluates its own fits with this code too.
"""

from ferryfit.coefficients.model import InputError, Model, OutOfRangeError, OutOfRangeWarning
from ferryfit.coefficients.release import FORMAT_VERSION, Release, ReleaseError, load

__all__ = [
    "FORMAT_VERSION",
    "InputError",
    "Model",
    "OutOfRangeError",
    "OutOfRangeWarning",
    "Release",
    "ReleaseError",
    "load",
]
