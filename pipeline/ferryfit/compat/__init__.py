"""Keep the import paths and names of every released version working.

`old_names.py` is the table of what has moved, and `retired.py` holds the functions that only
earlier versions need. ferryfit's own code uses the present names only.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType

from ferryfit.compat.old_names import MODULES, NAMES

_PREFIX = "ferryfit."


class OldNameFinder:
    """An import hook that answers for the modules in the table, and for no others."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Say how to import the module `name`, or return None to leave it to Python."""
        if not name.startswith(_PREFIX):
            return None
        short_name = name.removeprefix(_PREFIX)
        if short_name in MODULES:
            return ModuleSpec(name, _MovedModuleLoader(name, MODULES[short_name]))
        spec = PathFinder.find_spec(name, path) if short_name in NAMES else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _OldNamesLoader(name, spec.loader.path)
        return spec


class _MovedModuleLoader(SourceFileLoader):
    """Gives the module at its new path, so that both paths lead to one and the same object."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_PREFIX + self.path)


class _OldNamesLoader(SourceFileLoader):
    """Loads a module as usual, and then adds the names that it used to have."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        old_names = NAMES[module.__name__.removeprefix(_PREFIX)]

        def look_up(name: str) -> object:
            if name not in old_names:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            path, _, new_name = old_names[name].rpartition(":")
            return attrgetter(new_name)(import_module(_PREFIX + path) if path else module)

        # A name is looked up only when it is asked for, because it may lie in a later stage.
        vars(module)["__getattr__"] = look_up
        for name in old_names:
            owner, _, attribute = name.rpartition(".")
            if owner:
                setattr(getattr(module, owner), attribute, look_up(name))
