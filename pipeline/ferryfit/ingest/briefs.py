"""Read a table of design briefs. An error in one row does not stop the other rows."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ferryfit.engine.brief import Brief
from ferryfit.engine.design_record import Design
from ferryfit.ingest.batch import Batch, Typed, typed
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.findings import Finding, errors_in, raise_on_error, unreadable
from ferryfit.ingest.reader import Contents, ReadOptions, read_table
from ferryfit.ingest.values.construction import hull_material_in, propulsor_in

_STANDARD_WORD = {"hull_material": hull_material_in, "propulsor": propulsor_in}


class BriefTable(NamedTuple):
    """The briefs of a file, and for each the place where it stands in the file."""

    briefs: list[Brief]
    places: list[str]
    faults: dict[int, str]
    """By the brief's index, the error of each row with a cell that cannot be read."""
    findings: list[Finding]

    def with_places(self, designs: list[Design]) -> list[Design]:
        """The designs, with each failure traced to its row of the file."""
        for index, design in enumerate(designs):
            if index in self.faults or "error" in design:
                error = self.faults.get(index) or f"{self.places[index]}: {design['error']}"
                designs[index] = {
                    "name": design["name"],
                    "family": design["family"],
                    "error": error,
                }
        return designs


def read_briefs(path: Path, defaults: Mapping[str, Any], options: ReadOptions) -> BriefTable:
    """Read a file with one design brief to a row.

    Parameters
    ----------
    path
        The file, in any format that `read_table` reads.
    defaults
        Values for empty cells and missing columns, by the name of the brief's field.
    options
        As for `read_table`.

    Returns
    -------
    The briefs in the order of the file. A row that cannot be read is listed in `faults`.
    """
    return briefs_in(read_table(path, INPUTS["briefs"], options), defaults)


def briefs_in(contents: Contents, defaults: Mapping[str, Any]) -> BriefTable:
    """One brief for each row. `defaults` fills the cells that are empty."""
    batches, findings = contents
    table = BriefTable([], [], {}, findings)
    starts = []
    for batch in batches:
        values = typed(batch)
        findings += values.failures
        findings += [_range_note(batch, index, name, values) for index, name in values.chosen]
        columns = [_column(values, name, defaults.get(name), len(batch)) for name in Brief._fields]
        starts.append(len(table.briefs))
        table.briefs.extend(map(Brief._make, zip(*columns, strict=True)))
        table.places.extend(batch.places())
    errors = {(error.sheet, error.row): error for error in reversed(errors_in(findings))}
    placed = set()
    for batch, start in zip(batches, starts, strict=True):
        for index, number in enumerate(batch.row_numbers, start):
            if error := errors.get((batch.sheet, number)):
                table.faults[index] = str(error)
                placed.add((batch.sheet, number))
    raise_on_error(error for error in errors_in(findings) if (error.sheet, error.row) not in placed)
    if not table.briefs:
        raise unreadable(batches[0].file, "has no briefs under its header. Add one brief to a row.")
    return table


def _column(values: Typed, name: str, default: Any, rows: int) -> list[Any]:
    if name not in values.columns:
        return [default] * rows
    if standard := _STANDARD_WORD.get(name):
        words = {text: standard(text) or text for text in set(values.columns[name]) if text}
        return [words.get(text, default) for text in values.columns[name]]
    # NaN, the mark of an empty number, is the one value that differs from itself.
    return [default if value is None or value != value else value for value in values.columns[name]]


def _range_note(batch: Batch, index: int, name: str, values: Typed) -> Finding:
    message = f'"{batch.cell(index, name)}" was read as {values.columns[name][index]:g}.'
    return batch.finding("note", index, name, message)
