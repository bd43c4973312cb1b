"""Forwards the name of 1.0.0 to `ferryfit.jobs`."""

from ferryfit.jobs.validate import findings_in

__all__ = ["findings_in"]
