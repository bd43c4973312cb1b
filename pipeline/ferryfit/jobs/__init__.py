"""The jobs that run the stages in turn, for the commands and for `ferryfit.open_workspace`.

A job takes a workspace and returns a named record. It never prints or exits, and never looks at
the current folder. The caller of a job that writes holds `workspace.transaction.exclusive`.
"""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Is told each step as it begins."""


def quiet(step: str) -> None:
    """The `Progress` that shows nothing."""
