"""Design a table of briefs."""

import pandas as pd

from ferryfit.coefficients import Release
from ferryfit.engine import Method, design_many
from ferryfit.ingest.briefs import briefs_in
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.api_results import flat_frame
from ferryfit.jobs.incoming import Rows, read

_FIRST_ROW = 2
"""The reader counts as a spreadsheet does, with the header as row 1."""


def design_frame(
    briefs: Rows, release: Release, method: Method, seed: int | None, options: ReadOptions
) -> pd.DataFrame:
    """A row for each brief, under its index. One that has no design has an `error`."""
    contents = read(briefs, INPUTS["briefs"], options)
    table = briefs_in(contents, {})
    designs = table.with_places(design_many(table.briefs, release, method, uncertainty_seed=seed))
    # What the reader passed over, such as a misspelt column, bears on every design.
    remarks = [str(finding) for finding in table.findings if finding.level != "error"]
    for design in designs:
        design["warnings"] = [*remarks, *design.get("warnings", ())]
    frame = flat_frame(designs)
    if "error" not in frame:
        frame["error"] = None
    if isinstance(briefs, pd.DataFrame):
        numbers = contents.batches[0].row_numbers
        frame.index = briefs.index[[number - _FIRST_ROW for number in numbers]]
    return frame
