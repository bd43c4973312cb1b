"""Failures that the user can put right. The command line prints them without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class FerryfitError(Exception):
    """A check has failed: the data are faulty, a gate objects, or a release is damaged.

    The message names the place, the value and the fix. Every error that ferryfit raises on purpose
    is of this class, and `exit_status` is the status with which the command line then ends.
    """

    exit_status = 1


class UsageError(FerryfitError):
    """The command was asked for something that makes no sense."""

    exit_status = 2


@contextmanager
def explaining_system_errors() -> Iterator[None]:
    """Raise an error of the operating system as a `FerryfitError` that says what to try."""
    try:
        yield
    except FerryfitError:
        raise
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise FerryfitError(
            f"{place}{error.strerror or error}. Check the path and the free disk space, close any "
            "program that has the file open, and try again; nothing is lost."
        ) from error
