"""The parts of the manual that are made from the code: commands, keys and fields."""

import ast
import inspect
from collections.abc import Iterator
from enum import Enum, EnumType
from itertools import pairwise
from typing import Any, get_args

import typer

from ferryfit import cli
from ferryfit.engine import design_record
from ferryfit.report import data_dictionary as dictionary_page


def data_dictionary() -> str:
    """Every table and field."""
    return dictionary_page.data_dictionary().partition("\n\n")[2].strip()


def commands() -> str:
    """A section for each command, with the text of its `--help`."""
    group: Any = typer.main.get_command(cli.app)
    return "\n\n".join(_command(name, command) for name, command in group.commands.items())


def design_keys() -> str:
    """The keys of a design."""
    return _keys(design_record.Design)


def uncertainty_keys() -> str:
    """The keys of a design's `uncertainty`."""
    return _keys(design_record.Uncertainty)


def nearest_ship_keys() -> str:
    """The keys of each of a design's `nearest_ships`."""
    return _keys(design_record.NearestShip)


def _command(name: str, command: Any) -> str:
    text, _, examples = inspect.cleandoc(command.help).replace("\b", "").partition("Example")
    blocks = [f"## {name}", text.strip()]
    if rows := list(_options(command)):
        blocks.append("\n".join(["| Argument or option | Meaning |", "|---|---|", *rows]))
    examples = inspect.cleandoc("\n" + examples.partition(":")[2])
    return "\n\n".join([*blocks, f"```text\n{examples}\n```"])


def _options(command: Any) -> Iterator[str]:
    parameters = inspect.signature(inspect.unwrap(command.callback)).parameters
    for option in command.params:
        is_option = option.opts[0].startswith("-")
        names = option.opts if is_option else [option.metavar or option.name.upper()]
        # Some versions of Typer lose an argument's help, so it is read where it is declared.
        kind, declared = get_args(parameters[option.name].annotation)
        meaning = declared.help or ""
        if choices := _choices(kind):
            meaning += f" One of: {', '.join(map(_plain, choices))}."
        if option.default is not None and option.default is not False and not option.required:
            meaning += f" The default is {_plain(option.default)}."
        yield f"| {', '.join(f'`{name}`' for name in names)} | {_in_a_cell(meaning)} |"


def _choices(annotation: object) -> list[Enum]:
    """The members of the enumeration in an option's annotation, if it has one."""
    if isinstance(annotation, EnumType):
        return list(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _keys(record: type) -> str:
    """A table from the docstring that follows each key of a TypedDict."""
    [definition] = ast.parse(inspect.getsource(record)).body
    rows = [
        f"| `{key.target.id}` | {_in_a_cell(below.value.value)} |"
        for key, below in pairwise(definition.body)
        if isinstance(key, ast.AnnAssign)
    ]
    return "\n".join(["| Key | Meaning |", "|---|---|", *rows])


def _plain(value: object) -> str:
    return str(value.value if isinstance(value, Enum) else value)


def _in_a_cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")
