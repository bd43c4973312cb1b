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


class WriteError(FerryfitError, OSError):
    """A write has failed. The message says what state the files are in."""

    @classmethod
    def after(cls, error: OSError, outcome: str, path: object = None) -> "WriteError":
        """The system's `error` on `path`, followed by the sentence `outcome`."""
        failure = cls(f"{_explained(error, path)} {outcome}")
        failure.errno = error.errno
        return failure


@contextmanager
def explaining_system_errors() -> Iterator[None]:
    """Raise an error of the operating system as a `FerryfitError` that says what to try."""
    try:
        yield
    except FerryfitError:
        raise
    except OSError as error:
        raise FerryfitError(_explained(error)) from error


def is_interruption(error: BaseException | None) -> bool:
    """Whether Ctrl-C lies behind an error. Compiled libraries report it as one of their own."""
    while error:
        # DuckDB raises this in place of the KeyboardInterrupt, and keeps no trace of that.
        if isinstance(error, KeyboardInterrupt) or error.args == ("Query interrupted",):
            return True
        error = error.__cause__ or error.__context__
    return False


def _explained(error: OSError, path: object = None) -> str:
    place = f"{path or error.filename}: " if path or error.filename else ""
    return (
        f"{place}{error.strerror or error}. Check the path and the free disk space, close any "
        "program that has the file open, and try again."
    )
