"""Design ships for the command line and for Python, from one brief or from a table of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ferryfit.coefficients import Release
from ferryfit.engine import Brief, Method, design_many
from ferryfit.engine.concept import Design, completed
from ferryfit.errors import UsageError
from ferryfit.report.terminal.design import designs_csv
from ferryfit.text import json_text
from ferryfit.workspace.files import write_output

if TYPE_CHECKING:
    from ferryfit.ingest.findings import Finding
    from ferryfit.ingest.reader import ReadOptions
    from ferryfit.jobs.incoming import Rows

_REQUIRED = ("family", "passengers", "service_speed_kn")


class DesignedTable(NamedTuple):
    """The designs for a table of briefs. A brief that has no design has an `error` instead."""

    designs: list[Design]
    findings: list["Finding"]
    """What the reader has to say of the table."""
    row_numbers: list[int]
    """The row of each brief on the first sheet, counted as a spreadsheet does."""


def design_one(
    given: Mapping[str, Any], release: Release, method: Method, seed: int | None
) -> Design:
    """Design the brief whose fields are `given`. With a `seed`, the design has error bands."""
    for name in _REQUIRED:
        if name not in given and "parent" not in given:
            raise UsageError(f"--{name.replace('_', '-')} is missing. Give it, or --briefs FILE.")
    whole = completed([Brief.from_mapping(given)], release)
    return design_many(whole, release, method, uncertainty_seed=seed)[0]


def design_table(
    briefs: "Rows",
    defaults: Mapping[str, Any],
    release: Release,
    method: Method,
    seed: int | None,
    options: "ReadOptions",
) -> DesignedTable:
    """Design each row of a file or a DataFrame. `defaults` fills the cells that are empty."""
    # A single design does not wait for the reader to load.
    from ferryfit.ingest.briefs import briefs_in
    from ferryfit.ingest.dictionary import INPUTS
    from ferryfit.jobs.incoming import read

    contents = read(briefs, INPUTS["briefs"], options)
    table = briefs_in(contents, defaults)
    designs = design_many(table.briefs, release, method, uncertainty_seed=seed)
    row_numbers = list(contents.batches[0].row_numbers)
    return DesignedTable(table.with_places(designs), table.findings, row_numbers)


def check_output(output: Path | None) -> None:
    """Refuse a file that `write_designs` cannot write, before any work is done."""
    if output and output.suffix.lower() not in (".csv", ".json"):
        raise UsageError(f"--output {output} must end in .csv or .json.")


def write_designs(output: Path, designs: list[Design]) -> None:
    """Write the designs as CSV or JSON, whichever the file's ending names."""
    is_json = output.suffix.lower() == ".json"
    write_output(output, json_text(designs) if is_json else designs_csv(designs))
