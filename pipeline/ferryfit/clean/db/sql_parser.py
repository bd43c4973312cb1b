"""What a user's SQL says, as DuckDB's own lexer and parser read it."""

import re
from itertools import pairwise
from typing import NamedTuple

import duckdb

# DuckDB plans a PIVOT as a temporary type and then a query: two statements, or one "MULTI".
_PIVOT_PARTS = {"CREATE", "SELECT", "MULTI"}
_WORD = re.compile(rb'"?(\w+)')


class Statement(NamedTuple):
    """One SQL statement, as text and as words."""

    text: str
    """Without its semicolons."""
    words: list[str]
    """Its names and keywords in lower case, without quoted text and comments."""

    def aliases(self) -> set[str]:
        """The names that follow AS."""
        return {word for before, word in pairwise(self.words) if before == "as"}


def statements_in(sql: str) -> list[Statement]:
    """Split SQL into its statements, leaving out the empty ones."""
    encoded = sql.encode()  # The lexer counts bytes.
    statements, start = [], 0
    words: list[str] = []
    for position, kind in [*duckdb.tokenize(sql), (len(encoded), None)]:
        if kind is None or encoded[position : position + 1] == b";":
            if words:
                statements.append(Statement(encoded[start:position].decode(), words))
            start, words = position + 1, []
        elif kind != duckdb.token_type.string_const:
            word = _WORD.match(encoded, position)
            if word:
                words.append(word[1].decode().lower())
    return statements


def only_query(sql: str, connection: duckdb.DuckDBPyConnection) -> Statement | None:
    """The statement, if `sql` is exactly one query. Raises DuckDB's error on wrong syntax."""
    kinds = [part.type.name for part in connection.extract_statements(sql)]
    statements = statements_in(sql)
    if len(statements) != 1:
        return None
    if kinds == ["SELECT"]:
        return statements[0]
    if not set(kinds) <= _PIVOT_PARTS:
        return None
    try:
        # Only a query can stand in brackets, so this tells PIVOT from CREATE TABLE AS PIVOT.
        connection.extract_statements(f"FROM ({statements[0].text}\n)")
    except duckdb.ParserException:
        return None
    return statements[0]
