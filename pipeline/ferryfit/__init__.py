"""Refit, audit and release the regressions that fast ferries are sized from."""

__version__ = "1.1.0"
