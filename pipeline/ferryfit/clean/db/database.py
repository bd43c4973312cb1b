"""Read-only SQL on the clean tables, run by DuckDB with no access to other files."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb

from ferryfit.clean.db.schema_versions import SchemaVersion, later_columns, schema_versions_of
from ferryfit.clean.db.sql_parser import Statement, only_query
from ferryfit.errors import FerryfitError, is_interruption
from ferryfit.ingest.dictionary import describe

if TYPE_CHECKING:
    import pandas as pd

LABEL = "row label"

T = TypeVar("T")

_READ_ONLY = (
    "The clean tables are read-only: give exactly one SELECT. To change a value, edit data_raw/ "
    "or use `ferryfit add`."
)
_LOCKED_DOWN: dict[str, Any] = {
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
    """Runs read-only SQL on the clean tables.

    Parameters
    ----------
    tables
        DataFrames by name, each loaded when a query first needs it; or a DuckDB file's path.
    """

    def __init__(self, tables: Mapping[str, pd.DataFrame] | Path) -> None:
        self._file = tables if isinstance(tables, Path) else None
        self._unloaded = {} if isinstance(tables, Path) else dict(tables)
        self._columns: dict[str, tuple[str, ...]] = {}
        self._shown: dict[str, tuple[str, ...]] = {}

    @cached_property
    def _connection(self) -> duckdb.DuckDBPyConnection:
        return duckdb.connect(
            self._file or ":memory:", read_only=bool(self._file), config=_LOCKED_DOWN
        )

    def close(self) -> None:
        """Let go of the file. While it is held, this process sees no newer one in its place."""
        if connection := self.__dict__.pop("_connection", None):
            connection.close()

    def columns(self, sql: str, wanted: Collection[str]) -> dict[str, Any]:
        """The first column as `LABEL`, and those `wanted`, as arrays masked where NULL."""
        with _explaining_errors():
            query = self._prepare(sql, names_in(sql))
            current = self._tables_in(sql)
            schemas = schema_versions_of(current)
            schemas += _without_constants(query.aliases(), schemas)
            return _first_answer(
                schemas, lambda schema: self._wanted_columns(query, wanted, schema, current)
            )

    def rows(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """Run one query, and return its column names, which may repeat, and its rows."""
        return self._answer(sql, lambda result: (_names(result), result.fetchall()))

    def frame(self, sql: str) -> pd.DataFrame:
        """Run one query, and return a DataFrame with its columns under `distinct_names`."""

        def fetch(result: duckdb.DuckDBPyConnection) -> pd.DataFrame:
            names = distinct_names(_names(result))
            return result.df().set_axis(names, axis="columns")

        return self._answer(sql, fetch)

    def _answer(self, sql: str, fetch: Callable[[duckdb.DuckDBPyConnection], T]) -> T:
        """Here `*` shows every column of today, unless the query has its own use for a new name."""

        def ask(schema: SchemaVersion) -> T:
            with self._reading(schema):
                return fetch(self._connection.execute(sql))

        with _explaining_errors():
            query = self._prepare(sql, set(self._unloaded))
            current = self._tables_in(sql)
            schemas = schema_versions_of(current)
            if later_columns(schemas[0], current).isdisjoint(query.words):
                schemas.insert(0, current)
            return _first_answer(schemas, ask)

    def _wanted_columns(
        self,
        query: Statement,
        wanted: Collection[str],
        schema: SchemaVersion,
        current: SchemaVersion,
    ) -> dict[str, Any]:
        # DuckDB renames the second of two like-named columns, which would hide the mistake.
        pattern = f"^({'|'.join(wanted)})([_:]1)?$"
        outer = f"FROM ({query.text}\n) SELECT #1 AS \"{LABEL}\", COLUMNS('{pattern}')"
        with self._reading(schema):
            columns = dict(self._connection.execute(outer).fetchnumpy())
        for name in set(columns) - {LABEL, *wanted}:
            raise QueryError(
                f"two columns are named {name[:-2]}. Use * REPLACE (... AS {name[:-2]})."
            )
        for name in later_columns(schema, current) & (set(wanted) - set(columns)):
            raise QueryError(f"it gives no column {name}. Select it, or name it with AS.")
        return columns

    def _prepare(self, sql: str, tables: set[str]) -> Statement:
        query = only_query(sql, self._connection)
        if query is None:
            raise QueryError(_READ_ONLY)
        for name in tables & set(self._unloaded):
            rows = self._unloaded.pop(name)
            create_table(self._connection, name, rows)
            self._columns[name] = tuple(rows.columns)
        return query

    def _tables_in(self, sql: str) -> SchemaVersion:
        if self._file and not self._columns:
            for (name,) in self._connection.execute("SHOW TABLES").fetchall():
                self._columns[name] = tuple(self._connection.table(name).columns)
        named = names_in(sql)
        return {name: columns for name, columns in self._columns.items() if name in named}

    @contextmanager
    def _reading(self, schema: SchemaVersion) -> Iterator[None]:
        """Show the tables as `schema` has them, and let nothing be written."""
        for table, columns in schema.items():
            if columns != self._shown.get(table, self._columns[table]):
                self._show(table, columns)
        # A DELETE inside WITH passes for a SELECT.
        self._connection.execute("BEGIN TRANSACTION READ ONLY")
        try:
            yield
        except (RuntimeError, duckdb.Error) as error:
            if is_interruption(error) or isinstance(error, duckdb.InterruptException):
                self._connection.interrupt()
                raise KeyboardInterrupt from None
            raise
        finally:
            self._connection.rollback()

    def _show(self, table: str, columns: tuple[str, ...]) -> None:
        """A temporary view hides the table of the same name."""
        self._connection.execute(f'DROP VIEW IF EXISTS temp.main."{table}"')
        if columns != self._columns[table]:
            catalog = self._file.stem if self._file else "memory"
            chosen = ", ".join(f'"{column}"' for column in columns)
            self._connection.execute(
                f'CREATE TEMP VIEW "{table}" AS SELECT {chosen} FROM "{catalog}".main."{table}"'
            )
        self._shown[table] = columns


def _first_answer(schemas: list[SchemaVersion], ask: Callable[[SchemaVersion], T]) -> T:
    """Try each schema version in turn. If all fail, raise the error of the newest."""
    failures = []
    for schema in schemas:
        try:
            return ask(schema)
        except (duckdb.Error, QueryError) as error:
            failures.append((sum(map(len, schema.values())), error))
    raise max(failures, key=lambda failure: failure[0])[1]


def _without_constants(aliases: set[str], schemas: list[SchemaVersion]) -> list[SchemaVersion]:
    """An update may bring a constant whose name a query has given to a column of its own."""
    constants = schemas[-1].get("constants", ())
    others = tuple(name for name in constants if name not in aliases)
    if not others or others == constants:
        return []
    return [{**schema, "constants": others} for schema in schemas]


def _names(result: duckdb.DuckDBPyConnection) -> list[str]:
    return [column[0] for column in result.description or ()]


def distinct_names(names: Sequence[str]) -> list[str]:
    """A second `code` becomes `code_1`, a third `code_2`, passing over names that are taken."""
    distinct: list[str] = []
    for name in names:
        if name in distinct:
            numbered = (f"{name}_{number}" for number in count(1))
            name = next(new for new in numbered if new not in names and new not in distinct)
        distinct.append(name)
    return distinct


def names_in(sql: str) -> set[str]:
    """Every word of the SQL in lower case, which includes each table and column it names."""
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
    """Store a DataFrame as a DuckDB table, with the types of the field dictionary.

    Only the dictionary's names enter the SQL. Users' text is passed as data.
    """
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
        writes = re.search("read-only mode|Can only (delete|update)|is not a.? table", str(error))
        raise QueryError(_READ_ONLY if writes else str(error)) from None
