"""The tables as earlier versions of ferryfit had them, so that SQL keeps its meaning.

A new column can break a query in many ways: it clashes with an alias, makes a name ambiguous in
a join, takes an alias's place in WHERE, or lengthens one side of a UNION. All are avoided alike,
by running the query on the oldest edition of its tables that answers it.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

SchemaVersion = Mapping[str, tuple[str, ...]]
"""The columns of each table, in order."""


@cache
def recorded() -> dict[str, SchemaVersion]:
    """By version, oldest first. A version holds only the tables that it changed."""
    document = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        version: {table: tuple(columns.split()) for table, columns in tables.items()}
        for version, tables in document.items()
    }


def schema_versions_of(current: SchemaVersion) -> list[SchemaVersion]:
    """Each form that these tables have had, oldest first. The last is `current`."""
    editions: list[SchemaVersion] = []
    edition = dict(current)
    for changed in recorded().values():
        for table in current.keys() & changed.keys():
            edition[table] = tuple(name for name in changed[table] if name in current[table])
        if edition != current and edition not in editions:
            editions.append(dict(edition))
    return [*editions, current]


def later_columns(edition: SchemaVersion, current: SchemaVersion) -> set[str]:
    """The names that some table has gained since `edition`."""
    return {name for table in current for name in current[table] if name not in edition[table]}
