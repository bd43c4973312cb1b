"""Edit a TOML text until it holds given values, keeping its comments and layout."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable, Item, Null, Table


def rewritten(text: str, wanted: dict[str, Any], donor: str) -> str:
    """`text` with the values `wanted`. What it lacks comes from `donor`, comments and all."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").rstrip("\n") + "\n"
    with suppress(TOMLKitError, ValueError, LookupError):
        document, source = tomlkit.parse(text), tomlkit.parse(donor)
        ending = _attach_comments(document)
        _attach_comments(source)
        _edit(document, tomllib.loads(text), wanted, source)
        edited = tomlkit.dumps(document) + ending
        if _without_empty(tomllib.loads(edited)) == wanted:
            return edited.replace("\n", line_end)
    # tomlkit cannot edit every layout. The old text then stays in sight, comments included.
    former = "".join(f"# {line}".rstrip() + "\n" for line in text.splitlines())
    return f"{tomlkit.dumps(wanted)}\n# Before the update:\n{former}".replace("\n", line_end)


def _edit(table: Any, present: dict[str, Any], wanted: dict[str, Any], source: Any) -> None:
    for key, value in wanted.items():
        given = source.get(key) if isinstance(source, Mapping) else None
        if key in present and present[key] == value:
            continue
        if isinstance(value, dict) and isinstance(present.get(key), dict):
            _edit(table[key], present[key], value, given)
        elif isinstance(table, InlineTable):
            table[key] = value
        elif isinstance(given, Item) and given.unwrap() == value:
            _set(table, key, given, is_new=key not in present)
        elif isinstance(value, dict) and isinstance(given, Mapping):
            table[key] = tomlkit.table()
            _edit(table[key], {}, value, given)
        else:
            _set(table, key, tomlkit.item(value), is_new=key not in present)
    for key in present:
        if key not in wanted:
            del table[key]


def _set(table: Any, key: str, item: Item, is_new: bool) -> None:
    """A new item brings the comments above it; one that replaces another keeps the user's."""
    above = item.trivia.indent
    if not is_new and isinstance(table[key], Item):
        above = table[key].trivia.indent
        if table[key].trivia.comment:
            item.trivia.comment = table[key].trivia.comment
            item.trivia.comment_ws = table[key].trivia.comment_ws
    elif "#" in above:
        # What a blank line parts from the item is about its whole file.
        above = re.sub(r"(?s).*\n\n", "\n", above)
    table[key] = item
    item.trivia.indent = above


def _attach_comments(container: Container, pending: str = "") -> str:
    """Make comments part of the item below them, so that nothing is ever put between the two.

    tomlkit counts them to the table above. Returns those that end the container.
    """
    for index, (key, item) in enumerate(container.body):
        if key is None:
            pending += item.as_string()
            container.body[index] = (None, Null())
            continue
        for part in item.body if isinstance(item, AoT) else [item]:
            is_unwritten = isinstance(part, Table) and (part.is_super_table() or key.is_dotted())
            if not is_unwritten:
                part.trivia.indent, pending = pending + part.trivia.indent, ""
            if isinstance(part, Table):
                pending = _attach_comments(part.value, pending)
    return pending


def _without_empty(document: dict[str, Any]) -> dict[str, Any]:
    return {section: content for section, content in document.items() if content != {}}
