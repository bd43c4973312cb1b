"""The clean tables in DuckDB, behind a door that lets only a query on them through."""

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
from ferryfit.errors import FerryfitError
from ferryfit.ingest.dictionary import describe

if TYPE_CHECKING:
    import pandas as pd

LABEL = "row label"

T = TypeVar("T")

_READ_ONLY = (
    "The clean tables are read-only: give exactly one SELECT. To change a value, edit data_raw/ "
    "or use `ferryfit add`."
)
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
        self._columns: dict[str, tuple[str, ...]] = {}
        self._shown: dict[str, tuple[str, ...]] = {}

    @cached_property
    def _connection(self) -> duckdb.DuckDBPyConnection:
        return duckdb.connect(self._file or ":memory:", read_only=bool(self._file), config=_SEALED)

    def close(self) -> None:
        """Let go of the file. While it is held, this process sees no newer one in its place."""
        if connection := self.__dict__.pop("_connection", None):
            connection.close()

    def columns(self, sql: str, wanted: Collection[str]) -> dict[str, Any]:
        """The first column as `LABEL`, and those `wanted`, as arrays masked where NULL."""
        with _explaining_errors():
            query = self._admit(sql, names_in(sql))
            current = self._tables_in(sql)
            editions = schema_versions_of(current)
            editions += _without_constants(query.aliases(), editions)
            return _first_answer(
                editions, lambda edition: self._wanted_columns(query, wanted, edition, current)
            )

    def rows(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The columns' names, which may repeat, and the rows."""
        return self._answer(sql, lambda result: (_names(result), result.fetchall()))

    def frame(self, sql: str) -> pd.DataFrame:
        """The result, with its columns under `distinct_names`."""

        def fetch(result: duckdb.DuckDBPyConnection) -> pd.DataFrame:
            names = distinct_names(_names(result))
            return result.df().set_axis(names, axis="columns")

        return self._answer(sql, fetch)

    def _answer(self, sql: str, fetch: Callable[[duckdb.DuckDBPyConnection], T]) -> T:
        """Here `*` shows every column of today, unless the query has its own use for a new name."""

        def ask(edition: SchemaVersion) -> T:
            with self._reading(edition):
                return fetch(self._connection.execute(sql))

        with _explaining_errors():
            query = self._admit(sql, set(self._waiting))
            current = self._tables_in(sql)
            editions = schema_versions_of(current)
            if later_columns(editions[0], current).isdisjoint(query.words):
                editions.insert(0, current)
            return _first_answer(editions, ask)

    def _wanted_columns(
        self,
        query: Statement,
        wanted: Collection[str],
        edition: SchemaVersion,
        current: SchemaVersion,
    ) -> dict[str, Any]:
        # DuckDB renames the second of two like-named columns, which would hide the mistake.
        pattern = f"^({'|'.join(wanted)})([_:]1)?$"
        outer = f"FROM ({query.text}\n) SELECT #1 AS \"{LABEL}\", COLUMNS('{pattern}')"
        with self._reading(edition):
            columns = dict(self._connection.execute(outer).fetchnumpy())
        for name in set(columns) - {LABEL, *wanted}:
            raise QueryError(
                f"two columns are named {name[:-2]}. Use * REPLACE (... AS {name[:-2]})."
            )
        for name in later_columns(edition, current) & (set(wanted) - set(columns)):
            raise QueryError(f"it gives no column {name}. Select it, or name it with AS.")
        return columns

    def _admit(self, sql: str, tables: set[str]) -> Statement:
        query = only_query(sql, self._connection)
        if query is None:
            raise QueryError(_READ_ONLY)
        for name in tables & set(self._waiting):
            rows = self._waiting.pop(name)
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
    def _reading(self, edition: SchemaVersion) -> Iterator[None]:
        """Show the tables as `edition` has them, and let nothing be written."""
        for table, columns in edition.items():
            if columns != self._shown.get(table, self._columns[table]):
                self._show(table, columns)
        # A DELETE inside WITH passes for a SELECT.
        self._connection.execute("BEGIN TRANSACTION READ ONLY")
        try:
            yield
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


def _first_answer(editions: list[SchemaVersion], ask: Callable[[SchemaVersion], T]) -> T:
    """If no edition answers, the error is that of the fullest, which is today's."""
    failures = []
    for edition in editions:
        try:
            return ask(edition)
        except (duckdb.Error, QueryError) as error:
            failures.append((sum(map(len, edition.values())), error))
    raise max(failures, key=lambda failure: failure[0])[1]


def _without_constants(aliases: set[str], editions: list[SchemaVersion]) -> list[SchemaVersion]:
    """An update may bring a constant whose name a query has given to a column of its own."""
    constants = editions[-1].get("constants", ())
    others = tuple(name for name in constants if name not in aliases)
    if not others or others == constants:
        return []
    return [{**edition, "constants": others} for edition in editions]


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
        writes = re.search("read-only mode|Can only (delete|update)|is not a.? table", str(error))
        raise QueryError(_READ_ONLY if writes else str(error)) from None
