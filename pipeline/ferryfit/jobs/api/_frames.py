"""The jobs' records as DataFrames."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import pandas as pd

from ferryfit.ingest.findings import Finding
from ferryfit.jobs.designs import DesignedTable
from ferryfit.jobs.incoming import Rows
from ferryfit.report._design_table import earlier_first

_FIRST_ROW = 2
"""The reader counts as a spreadsheet does, with the header as row 1."""


def findings_frame(findings: Iterable[Finding]) -> pd.DataFrame:
    """A row for each finding, with its level, message and place."""
    columns = [field.name for field in fields(Finding)]
    return pd.DataFrame(map(asdict, findings), columns=columns).astype({"row": "Int64"})


def flat_frame(records: Iterable[Mapping[str, Any]], always: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each record. `{"fleet": {"error": x}}` gives the column `fleet_error`.

    The columns in `always` are there even if no record has them.
    """
    records = list(records)
    nested = {key for each in records for key, value in each.items() if isinstance(value, dict)}
    # Where a record has None for such a key, its columns are simply empty.
    filled = [
        {key: (value or {}) if key in nested else value for key, value in each.items()}
        for each in records
    ]
    frame = pd.json_normalize(filled, sep="_")
    return frame.assign(**{name: None for name in always if name not in frame})


def designs_frame(designs: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each design, with the columns of earlier versions first."""
    frame = flat_frame(designs, always=["error"])
    return frame[earlier_first(frame.columns)]


def design_frame(table: DesignedTable, briefs: Rows) -> pd.DataFrame:
    """A row for each design, under the index of its brief if the briefs are a DataFrame."""
    rows, remarks = set(table.row_numbers), defaultdict(list)
    for finding in table.findings:
        if finding.level != "error":
            # A misspelt column bears on every design, and a cell on its own row.
            remarks[finding.row if finding.row in rows else None].append(str(finding))
    designs = []
    for design, row in zip(table.designs, table.row_numbers, strict=True):
        warnings = dict.fromkeys([*remarks[None], *remarks[row], *design.get("warnings", ())])
        designs.append({**design, "warnings": list(warnings)})
    frame = designs_frame(designs)
    if isinstance(briefs, pd.DataFrame):
        frame.index = briefs.index[[number - _FIRST_ROW for number in table.row_numbers]]
    return frame


def curve_frame(curve: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each speed of a speed-power curve. Its other results are the frame's `attrs`."""
    frame = pd.DataFrame(curve["rows"])
    frame.attrs = {key: value for key, value in curve.items() if key != "rows"}
    return frame


def comparison_frame(curves: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each series and speed. The other results of each series are in `attrs`."""
    frame = pd.DataFrame([{"series": c["series"], **row} for c in curves for row in c["rows"]])
    frame.attrs = {
        "series": {curve["series"]: curve_frame(curve).attrs for curve in curves},
        "warnings": list(dict.fromkeys(text for curve in curves for text in curve["warnings"])),
    }
    if "vessel" in curves[0]:
        frame.attrs["vessel"] = curves[0]["vessel"]
    return frame
