"""Named columns of any table, through the one reader."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np

from ferryfit.ingest.batch import Batch, Typed, typed
from ferryfit.ingest.dictionary import FIELDS, Field, Table
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.mapping.by_name import split_bracket
from ferryfit.ingest.reader import Contents, ReadOptions, read_table
from ferryfit.ingest.values.units import looks_like_unit
from ferryfit.physics import Array
from ferryfit.text import counted, suggestion


@dataclass(frozen=True)
class TableInMemory:
    """A table that is no file: what messages call it, and the function that reads it."""

    name: str
    read: Callable[[Table, ReadOptions], Contents]

    def __str__(self) -> str:
        return self.name


Source: TypeAlias = Path | TableInMemory


class Columns(NamedTuple):
    """Named columns of a file.

    A column that a sheet lacks is empty there, and has an error among the findings.
    """

    labels: np.ndarray
    """Each row's place in the file."""
    numbers: dict[str, Array]
    """NaN for an empty cell."""
    texts: dict[str, np.ndarray]
    """None for an empty cell."""
    headers: set[str]
    """Every header in the file, read or not."""
    findings: list[Finding]
    units: Mapping[str, str] = MappingProxyType({})
    """The unit of each column of numbers that has one, as the dictionary or the file gives it."""


def read_columns(
    path: Source,
    numeric: Sequence[str],
    textual: Sequence[str],
    options: ReadOptions,
    label: str | None = None,
    optional: Collection[str] = (),
    units: Mapping[str, str] | None = None,
) -> Columns:
    """Read the columns with these headers, some as numbers and some as text.

    A field of the dictionary is also found by its other names, and converted to its unit. `label`
    names the file in messages. The `optional` columns may be absent. Any other column is converted
    to its unit in `units`, or else to the one in its name, as in `Length (ft)`.
    """
    fields = {name: replace(FIELDS.get(name, Field(name)), kind="text") for name in textual}
    fields |= {name: _number_field(name, (units or {}).get(name, ""), options) for name in numeric}
    table = Table("", "", fields, list(fields))
    if isinstance(path, TableInMemory):
        batches, findings = path.read(table, options)
    else:
        batches, findings = read_table(path, table, options, label)
    labels, headers = [], set()
    cells = {name: list[object]() for name in fields}
    for batch in batches:
        values = typed(batch)
        findings += [*values.failures, *_ends_chosen(batch, values), *_absent(batch, optional)]
        findings += _units_assumed(batch)
        for name in fields:
            cells[name] += values.columns.get(name, [None] * len(batch))
        sheet = f"{batch.sheet} " if len(batches) > 1 and batch.sheet else ""
        labels += [f"{sheet}row {number}" for number in batch.row_numbers]
        headers |= {*batch.headers.values(), *batch.unread}
    numbers = {name: np.array(cells[name], float) for name in numeric}
    texts = {name: np.array([_text(cell) for cell in cells[name]], object) for name in textual}
    found = _units_of([fields[name] for name in numeric], batches)
    return Columns(np.array(labels, object), numbers, texts, headers, findings, found)


def _number_field(name: str, unit: str, options: ReadOptions) -> Field:
    """The dictionary's field of this name, or else one of the user's own, wanted in `unit`."""
    known = FIELDS.get(name)
    if known and unit in ("", known.unit):
        return replace(known, kind="number")
    stem, named = split_bracket(name)
    if options.stored or not looks_like_unit(named):
        return Field(name, own_unit=unit)
    # Length (ft) is also found as Length (m).
    return Field(name, headers=[stem], own_unit=unit or named)


def _units_of(fields: list[Field], batches: list[Batch]) -> dict[str, str]:
    stated = {name: unit for batch in batches for name, unit in batch.units.items()}
    units = {f.name: f.unit or f.own_unit or stated.get(f.name, "") for f in fields}
    return {name: unit for name, unit in units.items() if unit}


def _absent(batch: Batch, optional: Collection[str]) -> list[Finding]:
    """An error for each column that is needed and that the batch lacks."""
    names = [
        name for name in batch.table.fields if name not in batch.cells and name not in optional
    ]
    others = batch.unread or batch.cells
    messages = [f'has no column "{name}". {suggestion(name, others)}' for name in names]
    return [Finding("error", message, batch.file, batch.sheet) for message in messages]


def _units_assumed(batch: Batch) -> list[Finding]:
    """A warning for each column that is wanted in some unit, and states none."""
    return [
        Finding(
            "warning",
            f"states no unit, so it was taken to be in {unit}.",
            batch.file,
            batch.sheet,
            column=header,
        )
        for name, header in batch.headers.items()
        if (unit := batch.table.fields[name].own_unit)
        and name not in batch.units
        and not batch.stored
    ]


def _text(cell: object) -> str | None:
    """A column may be wanted as text and as numbers, and is then read as numbers."""
    if isinstance(cell, float):
        return None if np.isnan(cell) else f"{cell:.15g}"
    return None if cell is None else str(cell)


def _ends_chosen(batch: Batch, values: Typed) -> list[Finding]:
    """A warning for each column in which a cell gave a range, and one end of it was taken."""
    rows_by_name: dict[str, list[int]] = {}
    for row, name in values.chosen:
        rows_by_name.setdefault(name, []).append(row)
    findings = []
    for name, (first, *others) in rows_by_name.items():
        end = "lower" if batch.table.fields[name].choose == "low" else "upper"
        cell, value = batch.cell(first, name), values.columns[name][first]
        end = "lower" if cell.endswith("+") else end
        more = f" One end was also taken in {counted(len(others), 'more row')}." if others else ""
        message = (
            f'"{cell}" is a range, and its {end} end, {value:g}, was taken.{more} '
            "Give one number to use another."
        )
        findings.append(batch.finding("warning", first, name, message))
    return findings
