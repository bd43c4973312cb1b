"""The clean tables in DuckDB, behind a door that lets only a SELECT on them through."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from ferryfit.errors import FerryfitError
from ferryfit.ingest.dictionary import describe

if TYPE_CHECKING:
    import pandas as pd

LABEL = "row label"

_SEALED: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
    # One thread keeps the order of rows, and so the last bit of every sum, the same in each run.
    "threads": 1,
    "lock_configuration": True,
}


class QueryError(FerryfitError):
    """The SQL is wrong, or asks for more than reading the clean tables."""


class Database:
    """Tables held in memory, each loaded when a query first names it; or a stored file."""

    def __init__(self, tables: Mapping[str, pd.DataFrame] | Path) -> None:
        self._file = tables if isinstance(tables, Path) else None
        self._waiting = {} if isinstance(tables, Path) else dict(tables)

    @cached_property
    def _connection(self) -> duckdb.DuckDBPyConnection:
        return duckdb.connect(self._file or ":memory:", read_only=bool(self._file), config=_SEALED)

    def columns(self, sql: str, wanted: Collection[str]) -> dict[str, Any]:
        """The first column as `LABEL`, and those `wanted`, as arrays masked where NULL."""
        # DuckDB renames the second of two like-named columns, which would hide the mistake.
        pattern = f"^({'|'.join(wanted)})([_:]1)?$"
        with _explaining_errors():
            self._admit(sql, names_in(sql))
            outer = f"SELECT #1 AS \"{LABEL}\", COLUMNS('{pattern}') FROM query(?)"
            columns = dict(self._connection.execute(outer, [sql]).fetchnumpy())
        for name in set(columns) - {LABEL, *wanted}:
            raise QueryError(
                f"two columns are named {name[:-2]}. Use * REPLACE (... AS {name[:-2]})."
            )
        return columns

    def rows(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        with _explaining_errors():
            self._admit(sql, set(self._waiting))
            cursor = self._connection.execute(sql)
            return [column[0] for column in cursor.description or ()], cursor.fetchall()

    def _admit(self, sql: str, tables: set[str]) -> None:
        statements = self._connection.extract_statements(sql)
        if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
            raise QueryError(
                "The clean tables are read-only: give exactly one SELECT. To change a value, "
                "edit data_raw/ or use `ferryfit add`."
            )
        for name in tables & set(self._waiting):
            create_table(self._connection, name, self._waiting.pop(name))


def names_in(sql: str) -> set[str]:
    return set(re.findall(r"\w+", sql.lower()))


def plain_value(value: Any) -> Any:
    """A cell of a result as strict JSON can hold it."""
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [plain_value(each) for each in value]
    if isinstance(value, dict):
        return {str(key): plain_value(each) for key, each in value.items()}
    return value if value is None or isinstance(value, int | str) else str(value)


def create_table(connection: duckdb.DuckDBPyConnection, name: str, rows: pd.DataFrame) -> None:
    """Only the names of the field dictionary enter the SQL; users' text travels as data."""
    casts = []
    for column, dtype in rows.dtypes.items():
        number = "INTEGER" if describe(column).kind == "count" else "DOUBLE"
        casts.append(f'"{column}"::{number if dtype.kind == "f" else "VARCHAR"} AS "{column}"')
    connection.register("incoming", rows)
    connection.execute(f'CREATE TABLE "{name}" AS SELECT {", ".join(casts)} FROM incoming')
    connection.unregister("incoming")


@contextmanager
def _explaining_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.PermissionException:
        raise QueryError(
            "SQL can read only the clean tables, not files. `SHOW TABLES` lists them."
        ) from None
    except duckdb.IOException as error:
        raise QueryError(f"{error} Run `ferryfit refit` to write the database again.") from None
    except duckdb.Error as error:
        raise QueryError(str(error)) from None
