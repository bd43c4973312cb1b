"""Forwards the name of 1.0.0 to `ferryfit.jobs`."""

from ferryfit.jobs.refit import write_candidate

__all__ = ["write_candidate"]
