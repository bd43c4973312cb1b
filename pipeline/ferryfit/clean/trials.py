"""The table `trials`: the ship of each run, and the trial points on the ships' own rows."""

from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from ferryfit.clean.corrections.merge_rows import addition_number
from ferryfit.clean.corrections.row_locations import only
from ferryfit.clean.db.schema_versions import recorded_schemas
from ferryfit.clean.table_frame import columns_of, frame_of
from ferryfit.clean.tank_runs import with_repeats_numbered
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.findings import Finding, errors_in
from ferryfit.ingest.raw import table_of
from ferryfit.text import counted, listed

POINT = ("speed_kn", "power_kw", "displacement_t")
"""What a trial point needs. A ship's row has each with `trial_` before it."""

# A ship's row often quotes a run of its trial in rounder figures.
_SAME_POINT = 0.005


class ShipIndex:
    """Finds the ships of a clean `vessels` table by code or by name, whatever the case."""

    def __init__(self, vessels: pd.DataFrame) -> None:
        self._codes = vessels["code"].dropna().tolist()
        self._by_code, self._by_name = defaultdict(list), defaultdict(list)
        self._names = {}
        for code, name in zip(vessels["code"], vessels["name"], strict=True):
            self._by_code[_plain(code or "")].append(code)
            if name:
                self._by_name[_plain(name)].append(code)
                self._names[_plain(name)] = name

    def codes(self, text: str) -> list[str]:
        """The ships that the text may mean. A code outranks a name."""
        by_code = self._by_code.get(_plain(text), [])
        return [text] if text in by_code else by_code or self._by_name.get(_plain(text), [])

    def closest(self, text: str) -> list[str]:
        """A few names or codes that contain the text, or are spelt nearly like it."""
        known = self._names | {_plain(code): code for code in self._codes}
        close = [name for name in known if _plain(text) in name]
        return [known[name] for name in close[:3] or get_close_matches(_plain(text), known, 3, 0.8)]


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def with_trial_keys(batches: list[Batch], ships: ShipIndex) -> tuple[list[Batch], list[Finding]]:
    """Give each run its ship's code, and number the repeated runs.

    Returns
    -------
    The batches without the runs of unknown or ambiguous ships, and a finding for each such ship. It
    is an error in a new file. In `data_raw/` it is a warning, since the ship may have been deleted.
    """
    resolved, findings = [], []
    for batch in batches:
        written = batch.column("vessel")
        # An empty cell is left for the validation to report.
        codes = {text: ships.codes(text) if text else [""] for text in dict.fromkeys(written)}
        findings += [
            _unidentified(batch, text, found, ships)
            for text, found in codes.items()
            if len(found) != 1
        ]
        known = only(batch, [row for row, text in enumerate(written) if len(codes[text]) == 1])
        vessels = [codes[text][0] for text in known.column("vessel")]
        resolved.append(
            with_repeats_numbered(replace(known, cells=known.cells | {"vessel": vessels}))
        )
    return resolved, findings


def _unidentified(batch: Batch, text: str, codes: list[str], ships: ShipIndex) -> Finding:
    written = batch.column("vessel")
    if codes:
        message = (
            f'"{text}" is the name of {listed(codes)}. Give the code of the one that is meant.'
        )
    elif batch.stored:
        message = f'no ship has the code or name "{text}". Add the ship again, or delete its runs.'
    else:
        close = " or ".join(f'"{name}"' for name in ships.closest(text))
        cure = f"Was {close} meant? If not, add" if close else "Add"
        message = f'no stored ship has the code or name "{text}". {cure} the ship first.'
    if batch.stored:
        message += f" Until then, the table trials lacks its {counted(written.count(text), 'run')}."
    finding = batch.finding(
        "warning" if batch.stored else "error", written.index(text), "vessel", message
    )
    return replace(finding, key=None)


def faulty_files(findings: list[Finding]) -> set[str]:
    """The files in `data_raw/` that have errors, and that an earlier version did not read.

    They have the name of a table that came after release 1.0.0, and `add` did not write them. A
    workspace that holds one must still open.
    """
    files = {finding.file for finding in errors_in(findings)}
    return {file for file in files if _is_of_a_later_table(file) and not addition_number(file)}


def _is_of_a_later_table(file: str) -> bool:
    table = table_of(file)
    return table is not None and table.name not in recorded_schemas()["1.0.0"]


def left_out(finding: Finding) -> Finding:
    """A finding about one of the `faulty_files`, as a warning if it was an error."""
    if finding.level != "error":
        return finding
    message = (
        f"{finding.message} Until then the whole file is left out. If it is not meant for the "
        "table of this name, move it out of data_raw/."
    )
    return replace(finding, level="warning", message=message)


def with_points_of_ships(trials: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    """The clean trials, followed by each point on a ship's row that is not among them already."""
    points = vessels[[f"trial_{name}" for name in POINT]].to_numpy()
    rows = np.flatnonzero(~np.isnan(points).any(axis=1))
    if not len(rows):
        return trials
    runs, runs_of = trials[list(POINT)].to_numpy(), trials.groupby("vessel").indices
    codes, last_repeat = vessels["code"].to_numpy(), trials["repeat"].to_numpy()
    new, repeats = [], []
    for row in rows.tolist():
        own = runs_of.get(codes[row])
        if own is None:
            new.append(row)
            repeats.append(1.0)
            continue
        same = np.abs(runs[own] / points[row] - 1) <= _SAME_POINT
        if not same.all(axis=1).any():
            new.append(row)
            repeats.append(1 + last_repeat[own][same[:, 0] & same[:, 2]].max(initial=0))
    ships = columns_of(vessels.iloc[new])
    added = {name: ships[f"trial_{name}"] for name in (*POINT, "water_depth_m")}
    added |= {"vessel": ships["code"], "repeat": np.array(repeats), "source": ships["source"]}
    added |= {
        "evidence": np.where(ships["evidence"] == "reported", "measured", ships["evidence"]),
        "note": np.full(len(new), "From the ship's row in the table vessels.", object),
    }
    return frame_of(
        {
            name: np.concatenate([values, added.get(name, np.full(len(new), None))])
            for name, values in columns_of(trials).items()
        }
    )
