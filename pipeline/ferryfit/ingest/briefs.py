"""A table of design briefs, in which a bad row spoils only itself."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ferryfit.engine.brief import Brief
from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.findings import Finding, errors_in, raise_on_error, unreadable
from ferryfit.ingest.reader import Contents, ReadOptions, read_table


class BriefTable(NamedTuple):
    briefs: list[Brief]
    places: list[str]
    faults: dict[int, str]
    """The rows with a cell that cannot be read."""
    findings: list[Finding]

    def with_places(self, designs: list[dict[str, Any]]) -> list[dict[str, Any]]:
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
    return briefs_in(read_table(path, INPUTS["briefs"], options), defaults)


def briefs_in(contents: Contents, defaults: Mapping[str, Any]) -> BriefTable:
    """One brief for each row. `defaults` fills the cells that are empty."""
    batches, findings = contents
    table = BriefTable([], [], {}, findings)
    index_of: dict[tuple[str | None, int], int] = {}
    for batch in batches:
        values = typed(batch)
        findings += values.failures
        columns = [
            # NaN, the mark of an empty number, is the one value that differs from itself.
            [defaults.get(name) if v is None or v != v else v for v in values.columns[name]]
            if name in values.columns
            else [defaults.get(name)] * len(batch)
            for name in Brief._fields
        ]
        index_of |= {
            (batch.sheet, n): len(table.briefs) + i for i, n in enumerate(batch.row_numbers)
        }
        table.briefs.extend(map(Brief._make, zip(*columns, strict=True)))
        sheet = f', sheet "{batch.sheet}"' if batch.sheet else ""
        table.places.extend(f"{batch.file}{sheet}, row {number}" for number in batch.row_numbers)
    errors = {(error.sheet, error.row or 0): error for error in errors_in(findings)}
    raise_on_error(error for place, error in errors.items() if place not in index_of)
    if not table.briefs:
        raise unreadable(batches[0].file, "has no briefs under its header. Fill some in.")
    table.faults.update({index_of[place]: str(error) for place, error in errors.items()})
    return table
