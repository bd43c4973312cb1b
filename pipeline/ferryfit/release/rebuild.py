"""Forwards the names of 1.0.0 to `ferryfit.jobs`."""

from ferryfit.jobs import Progress
from ferryfit.jobs.stages import clean_data, rebuild

__all__ = ["Progress", "clean_data", "rebuild"]
