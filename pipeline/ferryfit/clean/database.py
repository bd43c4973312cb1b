"""The clean tables in DuckDB, behind a door that lets only a SELECT on them through."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from ferryfit.errors import FerryfitError
from ferryfit.ingest.dictionary import describe

if TYPE_CHECKING:
    import pandas as pd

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
        stored = isinstance(tables, Path)
        self._waiting = {} if isinstance(tables, Path) else dict(tables)
        try:
            self._connection = duckdb.connect(
                str(tables) if stored else ":memory:", read_only=stored, config=_SEALED
            )
        except duckdb.Error as error:
            raise QueryError(f"{tables} cannot be opened: {error}. Run `ferryfit refit`.") from None

    def load_all(self) -> Database:
        while self._waiting:
            create_table(self._connection, *self._waiting.popitem())
        return self

    def columns(self, sql: str, wanted: Collection[str] = ()) -> dict[str, Any]:
        """The first column and the `wanted` ones (else all), as arrays masked where NULL."""
        try:
            result = self._select(sql)
            names = [n for i, n in enumerate(result.columns) if not (i and wanted) or n in wanted]
            if repeated := [name for name in names if names.count(name) > 1]:
                raise QueryError(
                    f"two columns are named {repeated[0]}. Use * REPLACE (... AS ...)."
                )
            quoted = ", ".join('"' + name.replace('"', '""') + '"' for name in names)
            return dict(result.project(quoted).fetchnumpy())
        except duckdb.Error as error:
            raise _explained(error) from None

    def rows(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        try:
            result = self._select(sql)
            return result.columns, result.fetchall()
        except duckdb.Error as error:
            raise _explained(error) from None

    def _select(self, sql: str) -> duckdb.DuckDBPyRelation:
        statements = self._connection.extract_statements(sql)
        if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
            raise QueryError(
                "The clean tables are read-only: give exactly one SELECT. To change a value, "
                "edit data_raw/ or use `ferryfit add`."
            )
        for name in names_in(sql) & set(self._waiting):
            create_table(self._connection, name, self._waiting.pop(name))
        return self._connection.sql(sql)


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


def _explained(error: duckdb.Error) -> QueryError:
    if isinstance(error, duckdb.PermissionException):
        return QueryError(
            "SQL can read only the clean tables, not files. `SHOW TABLES` lists them."
        )
    return QueryError(str(error))
