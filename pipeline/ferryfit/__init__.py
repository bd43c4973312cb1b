"""Refit, audit and release the regressions that fast ferries are sized from.

    fleet = ferryfit.open_workspace("fleet")
    run = fleet.refit()
    run.summary

The names below load on first use, so that `import ferryfit` itself loads no library.
"""

import sys

from ferryfit.compat import OldNameFinder

__version__ = "1.3.0"
__all__ = ["FerryfitError", "Fleet", "create_workspace", "open_workspace"]

sys.meta_path.insert(0, OldNameFinder())

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ferryfit.errors import FerryfitError
    from ferryfit.jobs.api import Fleet, create_workspace, open_workspace
else:

    def __getattr__(name):
        from importlib import import_module

        if name not in __all__:
            raise AttributeError(f"module 'ferryfit' has no attribute {name!r}")
        home = "ferryfit.errors" if name == "FerryfitError" else "ferryfit.jobs.api"
        return getattr(import_module(home), name)

    def __dir__():
        return sorted({*globals(), *__all__})
