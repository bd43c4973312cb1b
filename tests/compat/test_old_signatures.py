"""Every call and command line that a released version accepted is still accepted."""

from importlib import import_module
from pathlib import Path

import pytest

from compat.list_names import listed_in
from compat.list_signatures import commands, look_up, parameters_of

LISTS = sorted(Path(__file__).parent.glob("signatures_*.txt"))


def by_place(parameters):
    places = parameters[: parameters.index("*")] if "*" in parameters else parameters
    return [word.rstrip("=") for word in places if word != "**"]


def takes_every_old_call(old, new):
    """Nothing has gone or changed its place, and nothing more is required."""
    if new is None:
        return False
    kept = all(word in new or f"{word}=" in new for word in old if word != "*")
    optional = all(word in old or word.endswith(("=", "*")) for word in new)
    return kept and optional and by_place(new)[: len(by_place(old))] == by_place(old)


@pytest.mark.slow
@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_arguments_fields_and_flags_are_as_before(path):
    changed, flags = [], commands()
    for module, entries in listed_in(path).items():
        for name, listed in (entry.rstrip(")").split("(") for entry in entries):
            if module == "commands":
                new = flags.get(name)
            else:
                new = parameters_of(look_up(import_module(module), name))
            if not takes_every_old_call(listed.split(",") if listed else [], new):
                changed.append(f"{module}:{name} took ({listed}), and takes {new}")
    assert changed == []


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ("a,b=,*,c=", True),
        ("a=,b=,d=,*,e=,c=", True),
        ("a,b=,c=", True),
        ("b=,a=,*,c=", False),
        ("a,b,*,c=", False),
        ("a,*,b=,c=", False),
        ("a,b=,*,d=", False),
        ("a,b=,*,c=,d", False),
    ],
)
def test_which_changes_break_a_call(new, accepted):
    assert takes_every_old_call(["a", "b=", "*", "c="], new.split(",")) is accepted
