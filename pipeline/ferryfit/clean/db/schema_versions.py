"""The tables as earlier versions of ferryfit had them, so that SQL keeps its meaning.

A new column can break a query in many ways: it clashes with an alias, makes a name ambiguous in
a join, takes an alias's place in WHERE, or lengthens one side of a UNION. All are avoided alike,
by running the query on the oldest schema version of its tables that answers it.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

SchemaVersion = Mapping[str, tuple[str, ...]]
"""The columns of each table, in order."""


@cache
def recorded_schemas() -> dict[str, SchemaVersion]:
    """The schema of each released version, oldest first, with only the tables it changed."""
    document = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        version: {table: tuple(columns.split()) for table, columns in tables.items()}
        for version, tables in document.items()
    }


def schema_versions_of(current: SchemaVersion) -> list[SchemaVersion]:
    """Each form that these tables have had, oldest first. The last is `current`."""
    schemas: list[SchemaVersion] = []
    schema = dict(current)
    for changed in recorded_schemas().values():
        for table in current.keys() & changed.keys():
            schema[table] = tuple(name for name in changed[table] if name in current[table])
        if schema != current and schema not in schemas:
            schemas.append(dict(schema))
    return [*schemas, current]


def later_columns(edition: SchemaVersion, current: SchemaVersion) -> set[str]:
    """The names of the columns that `current` has and the earlier schema version lacks."""
    return {name for table in current for name in current[table] if name not in edition[table]}
