"""pandera schemas, made from the field dictionary and the rules."""

from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pandas as pd

from ferryfit.clean.derived.columns import CONFIG, Tables
from ferryfit.clean.derived.families import HULL_LETTERS
from ferryfit.errors import FerryfitError
from ferryfit.ingest.dictionary import EVIDENCE_GRADES, Table

try:
    import pandera.pandas as pa
    from pandera import config
    from pandera.errors import SchemaErrors
except ValueError as error:
    if "ValidationDepth" not in str(error):
        raise
    raise FerryfitError(f"PANDERA_VALIDATION_DEPTH: {error}. Unset this variable.") from None


class Failure(NamedTuple):
    """One cell that fails one check of a schema."""

    row: int
    column: str
    check: str
    """`required`, `unique`, `range`, or for text what it must be."""


def schema_for(
    table: Table,
    tables: Tables,
    bounds: Mapping[str, tuple[float, float]],
    empty: Container[str] = (),
) -> pa.DataFrameSchema:
    """The pandera schema of a table. `tables` supplies the keys that it may refer to.

    `bounds` limits further columns, which hold the quantities that the rules check. An optional
    column that is `empty` has nothing to fail, and is left out to save time.
    """
    needed = {*table.key, *table.required}
    limits = {name: field.range for name, field in table.fields.items() if field.range}
    columns = {
        name: pa.Column(
            float,
            pa.Check(lambda values, a=low, b=high: _within(values, a, b), error="range"),
            nullable=name not in needed,
            required=False,
        )
        for name, (low, high) in (limits | dict(bounds)).items()
        if name in needed or name not in empty
    }
    choices = {"evidence": EVIDENCE_GRADES} | {
        name: tuple(tables[other][name].dropna()) for name, other in table.refers_to.items()
    }
    if "hull_form" in table.required:
        choices["hull_form"] = tuple(HULL_LETTERS)
    text = {
        name: pa.Check(
            lambda values, a=allowed: values.isin(a), error="one of " + ", ".join(allowed)
        )
        for name, allowed in choices.items()
    }
    if "config" in table.fields:
        wanted = "mono, or s and the separation ratio, such as s0.3"
        text["config"] = pa.Check(lambda values: values.map(CONFIG.fullmatch).notna(), error=wanted)
    for name in sorted({*text, *needed} - {*columns}):
        columns[name] = pa.Column(checks=text.get(name), nullable=name not in needed)
    columns["key"] = pa.Column(unique=True, nullable=True, report_duplicates="exclude_first")
    return pa.DataFrameSchema(columns, name=table.name)


def failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> Iterator[Failure]:
    """Validate the rows against the schema, and yield every failure."""
    try:
        with _own_settings():
            schema.validate(rows, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        kinds = {"not_nullable": "required", "field_uniqueness": "unique"}
        for row, column, check in zip(cases["index"], cases["column"], cases["check"], strict=True):
            yield Failure(int(row), column, kinds.get(check, check))


@contextmanager
def _own_settings() -> Iterator[None]:
    """PANDERA_VALIDATION_ENABLED and its like are meant for other programs, and come back after."""
    # Newer versions offer a second backend, which does not say in which row a check failed.
    other_backend = getattr(config.CONFIG, "use_narwhals_backend", False)
    if other_backend:
        config.set_config(use_narwhals_backend=False)
    try:
        everything = config.ValidationDepth.SCHEMA_AND_DATA
        with config.config_context(validation_enabled=True, validation_depth=everything):
            yield
    finally:
        if other_backend:
            config.set_config(use_narwhals_backend=True)


def _within(values: pd.Series, low: float, high: float) -> pd.Series:
    array = values.to_numpy()
    return pd.Series(np.logical_and(array >= low, array <= high), values.index)
