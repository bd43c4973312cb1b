"""Calibrate the design method on real ships, and test it on ships that it has not seen.

    component fits -> a design for each real ship -> real over designed -> factor models -> release

All of it is done once with every ship, and once more without each fold of designs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ferryfit.calibrate.calibrated import Calibrated, calibrate

__all__ = ["Calibrated", "calibrate"]


def __getattr__(name: str) -> object:
    """Load the calibration on first use, so that `records` and `verdict` need no heavy library."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("ferryfit.calibrate.calibrated"), name)
