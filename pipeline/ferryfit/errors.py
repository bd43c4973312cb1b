"""Failures that the user can cure. The command line prints them without a traceback."""


class FerryfitError(Exception):
    """A check failed: bad data, a gate, a damaged release."""

    exit_status = 1


class UsageError(FerryfitError):
    """The command was asked for something that makes no sense."""

    exit_status = 2
