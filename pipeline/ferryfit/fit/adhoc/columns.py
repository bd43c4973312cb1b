"""Named columns of any table, through the one reader."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ferryfit.ingest.batch import Batch, Typed, typed
from ferryfit.ingest.dictionary import FIELDS, Field, Table
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.physics import Array
from ferryfit.text import counted, suggestion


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


def read_columns(
    path: Path,
    numeric: Sequence[str],
    textual: Sequence[str],
    options: ReadOptions,
    label: str | None = None,
    optional: Collection[str] = (),
) -> Columns:
    """Read the columns with these headers, some as numbers and some as text.

    A field of the dictionary is also found by its other names, and converted to its unit. `label`
    names the file in messages. The `optional` columns may be absent.
    """
    fields = {name: replace(FIELDS.get(name, Field(name)), kind="text") for name in textual}
    fields |= {name: replace(FIELDS.get(name, Field(name)), kind="number") for name in numeric}
    batches, findings = read_table(path, Table("", "", fields, list(fields)), options, label)
    labels, headers = [], set()
    cells = {name: list[object]() for name in fields}
    for batch in batches:
        values = typed(batch)
        findings += [*values.failures, *_ends_chosen(batch, values)]
        for name in fields:
            if name not in batch.cells and name not in optional:
                message = f'has no column "{name}". {suggestion(name, batch.unread or batch.cells)}'
                findings.append(Finding("error", message, batch.file, batch.sheet))
            cells[name] += values.columns.get(name, [None] * len(batch))
        sheet = f"{batch.sheet} " if len(batches) > 1 and batch.sheet else ""
        labels += [f"{sheet}row {number}" for number in batch.row_numbers]
        headers |= {*batch.headers.values(), *batch.unread}
    numbers = {name: np.array(cells[name], float) for name in numeric}
    texts = {name: np.array([_text(cell) for cell in cells[name]], object) for name in textual}
    return Columns(np.array(labels, object), numbers, texts, headers, findings)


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
