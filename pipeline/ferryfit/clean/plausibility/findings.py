"""The questions about vessels and trial runs, each at its cell. They keep nothing out of a fit."""

from collections.abc import Container, Iterator

import numpy as np
import pandas as pd

from ferryfit.clean.build import CleanData
from ferryfit.clean.corrections.row_locations import Place
from ferryfit.clean.plausibility.scatter import FleetScatter, Ships
from ferryfit.clean.plausibility.vessels import questioned
from ferryfit.clean.table_frame import columns_of
from ferryfit.ingest.batch import typed
from ferryfit.ingest.findings import Finding, Level

_STILL_USED = "The value is used as it stands."
# Engines may run at 110% of their rating for an hour, and a ship may be tried slightly overloaded.
_MOST_OVERLOAD = 1.1
_LEAST_OF_LIGHTSHIP = 0.98


def vessel_findings(
    data: CleanData, ships: pd.DataFrame, fleet: pd.DataFrame, level: Level
) -> list[Finding]:
    """A finding for each value that is implausible beside its ship's other figures.

    Parameters
    ----------
    data
        The clean data that hold the ships, which locate each cell in its file.
    ships
        The rows of `data.trusted["vessels"]` to judge.
    fleet
        The ships whose scatter they are judged by. Each is judged without itself and its sisters.
    level
        The level of the findings.
    """
    columns = columns_of(ships)
    questions = [
        *questioned(columns, FleetScatter(columns_of(fleet))),
        *(
            (columns["code"][row], f"trial_{name}", message)
            for row, name, message in _beyond_the_ship(
                columns["trial_power_kw"], columns["trial_displacement_t"], columns
            )
        ),
    ]
    codes = {code for code, _, _ in questions}
    # A row that was merged from several comes after them, and names the one that gave each cell.
    places = {
        code: Place(batch, index)
        for batch in data.merged["vessels"].batches
        for index, code in enumerate(batch.column("code"))
        if code in codes
    }
    return [
        places[code].finding(level, column, f"{message} {_STILL_USED}")
        for code, column, message in questions
    ]


def trial_findings(data: CleanData, keys: Container[str] | None, level: Level) -> list[Finding]:
    """A finding for each run, of those with these keys or of all, that its ship could not make."""
    vessels = data.trusted["vessels"].set_index("code")
    findings: dict[str, list[Finding]] = {}
    displacements: dict[tuple[str, float, float], float] = {}
    for batch in filter(len, data.merged["trials"].batches):
        runs, run_keys = typed(batch).columns, batch.keys()
        for key in run_keys:
            # An amended run comes later, and stands in for the run as it was first stored.
            findings[key] = []
        power, displacement = np.array(runs["power_kw"]), np.array(runs["displacement_t"])
        ships = columns_of(vessels.loc[runs["vessel"]])
        for row, name, message in _beyond_the_ship(power, displacement, ships):
            finding = batch.finding(level, row, name, f"{message} {_STILL_USED}")
            findings[run_keys[row]].append(finding)
        points = zip(runs["vessel"], runs["speed_kn"], runs["power_kw"], strict=True)
        for row, point in enumerate(points):
            if (earlier := displacements.setdefault(point, displacement[row])) != displacement[row]:
                message = (
                    f"a run of this ship with the same speed and power is stored at {earlier:g} t. "
                    "Both count. If this row corrects that run, delete that run from data_raw/."
                )
                findings[run_keys[row]].append(batch.finding(level, row, "displacement_t", message))
    return [each for key, own in findings.items() if keys is None or key in keys for each in own]


def _beyond_the_ship(
    power: np.ndarray, displacement: np.ndarray, ships: Ships
) -> Iterator[tuple[int, str, str]]:
    """The row, column and message of each trial figure that its ship's own figures rule out."""
    installed, light, full = (
        ships[n] for n in ("installed_power_kw", "lightship_t", "displacement_t")
    )
    for row in np.flatnonzero(power > _MOST_OVERLOAD * installed).tolist():
        said = f"{power[row]:g} kW is more than the ship's installed power, {installed[row]:g} kW."
        yield row, "power_kw", f"{said} Is it in horsepower?"
    for row in np.flatnonzero(displacement < _LEAST_OF_LIGHTSHIP * light).tolist():
        said = f"{displacement[row]:g} t is less than the ship's lightship, {light[row]:g} t."
        yield row, "displacement_t", f"{said} Is it the load, and not the displacement?"
    for row in np.flatnonzero(displacement > _MOST_OVERLOAD * full).tolist():
        said = f"{displacement[row]:g} t is well over the ship's displacement, {full[row]:g} t."
        yield row, "displacement_t", f"{said} Check both against the source."
