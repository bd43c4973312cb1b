"""Print how each public function, class, method and command of a released version is called.

Usage, after list_names.py:

    python tests/compat/list_signatures.py > tests/compat/signatures_VERSION.txt

A class is listed with its fields in their order. A parameter that may be left out ends in "=".
"""

import inspect
from enum import Enum
from functools import reduce
from importlib import import_module
from typing import is_typeddict

import typer

from ferryfit import __version__
from ferryfit.cli import app


def look_up(module, path):
    return reduce(lambda owner, name: getattr(owner, name, None), path.split("."), module)


def parameters_of(value):
    """Such as `["sql", "limit=", "*", "strict=", "**"]`. None if `value` is not called."""
    if inspect.isclass(value):
        if is_typeddict(value) or issubclass(value, Enum):
            return None
    elif not (inspect.isfunction(inspect.unwrap(value)) or inspect.ismethod(value)):
        return None
    try:
        signature = inspect.signature(value)
    except ValueError:  # An exception that takes what the built-in ones take.
        return None
    found = []
    for name, each in signature.parameters.items():
        if each.kind in (each.VAR_POSITIONAL, each.KEYWORD_ONLY) and "*" not in found:
            found.append("*")
        if each.kind == each.VAR_KEYWORD:
            found.append("**")
        elif each.kind != each.VAR_POSITIONAL:
            found.append(name if each.default is each.empty else f"{name}=")
    return found


def commands():
    """The arguments of each command in order, and then its flags, marked as parameters are."""
    group = typer.main.get_command(app)
    found = {}
    for name, command in {"ferryfit": group, **group.commands}.items():
        words = [
            word + ("" if each.required else "=")
            for each in command.params
            for word in (*each.opts, *each.secondary_opts)
        ]
        arguments = [word for word in words if not word.startswith("-")]
        found[name] = [*arguments, "*", *(word for word in words if word.startswith("-"))]
    return found


if __name__ == "__main__":
    from list_names import HERE, listed_in

    print("commands", *(f"{name}({','.join(words)})" for name, words in commands().items()))
    for module, entries in listed_in(HERE / f"names_{__version__}.txt").items():
        paths = dict.fromkeys(entry.partition("(")[0] for entry in entries)
        found = {path: parameters_of(look_up(import_module(module), path)) for path in paths}
        if calls := [f"{p}({','.join(words)})" for p, words in found.items() if words is not None]:
            print(module, *calls)
