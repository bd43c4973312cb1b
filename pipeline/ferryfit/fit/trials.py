"""Refit the step from predicted to delivered power to sea trials, with one row for each design."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ferryfit.clean.build import CleanData
from ferryfit.clean.db.database import LABEL
from ferryfit.clean.db.write import csv_text
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine._plant import WATERJET
from ferryfit.engine.hydrodynamics.sea_trials import _own_propulsor, trial_points
from ferryfit.engine.stored_ships import Row, StoredShip, StoredShips
from ferryfit.fit.diagnostics.findings import remarks_on
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ABOUT_A_ROW, Declarations, ModelSpec
from ferryfit.fit.result import Result
from ferryfit.ingest.dictionary import EVIDENCE_GRADES, TABLES
from ferryfit.ingest.findings import unreadable
from ferryfit.physics import Array

_PREDICTED = "predicted_power_kw"
_NOT_SELECTED = "the ship is not a fast ferry, or the model's SQL does not select it"


class _ShipAverage(NamedTuple):
    """The usable points of one ship, as the mean logarithms of measured and predicted power."""

    code: str
    evidence: str
    logarithms: Array


def fit_trials(
    data: CleanData,
    declared: Declarations,
    source: RowSource,
    fit: Callable[[str, ModelSpec, Selection], Result],
    candidate: Callable[[], Release],
) -> dict[str, Result]:
    """Fit each model that is declared `from_trials`.

    Parameters
    ----------
    data, declared
        The clean tables and the declarations.
    source
        Runs the model's SQL, which selects the ships whose trials may count.
    fit
        Fits and gates one model on its rows.
    candidate
        Gives the release with the other models, which predicts each point.

    Returns
    -------
    The result of each such model. Its `runs` are the keys of the points of the ships with its
    propulsor. Each of those that it does not use is in its selection's `excluded`.
    """
    results = {}
    for name, spec in declared.models.items():
        if not spec.from_trials:
            continue
        if spec.inputs != [_PREDICTED] or not spec.rows:
            needs = f'terms = ["{_PREDICTED}"], and rows that select its ships'
            raise unreadable(declared.files[name], f"{name} is from_trials, so it needs {needs}.")
        selection, ships = Selection(_observations({}), {}, 0), []
        if len(data.tables["trials"]):
            release, columns = candidate(), source.columns(name, spec.rows, (), ABOUT_A_ROW)
            ships = [s for s in ships_on_trial(data) if _is_for(name, s, declared, release)]
            selection = _selection(spec, ships, columns, release)
        result = results[name] = fit(name, spec, selection)
        result.runs = [point_key(ship, row) for ship in ships for row in ship.trials]
        result.remarks += remarks_on(result)
    return results


def ships_on_trial(data: CleanData) -> StoredShips:
    """The ships that have a sea trial, each with its points."""
    vessels, trials = data.tables["vessels"], data.tables["trials"]
    return stored_ships(vessels[vessels["code"].isin(trials["vessel"])], trials)


def stored_ships(vessels: pd.DataFrame, trials: pd.DataFrame) -> StoredShips:
    """Clean tables as the engine would read them from the files of a release."""
    return StoredShips(*(csv.DictReader(io.StringIO(csv_text(t))) for t in (vessels, trials)))


def point_key(ship: StoredShip, point: Row) -> str:
    """The key of a row of the table `trials`."""
    numbers = (f"{float(point[name]):.10g}" for name in TABLES["trials"].key[1:] if point[name])
    return " ".join([ship.code, *numbers])


def _is_for(model: str, ship: StoredShip, declared: Declarations, release: Release) -> bool:
    """Whether the ship's propulsor names the model. One that none names is for water jets."""
    own = _own_propulsor(ship, release)
    is_named = any(each.trial_model == model for each in declared.propulsors.values())
    return own.trial_model == model if is_named else own.name == WATERJET


def _selection(
    spec: ModelSpec, ships: list[StoredShip], columns: Mapping[str, np.ndarray], release: Release
) -> Selection:
    def texts(name: str) -> dict[str, str]:
        values = np.ma.asarray(columns[name], object).tolist() if name in columns else []
        return {str(code): str(v or "") for code, v in zip(columns[LABEL], values, strict=False)}

    selected, designs, barred = texts(LABEL), texts("design"), texts("excluded")
    by_design, excluded = defaultdict(list), {}
    for ship in ships:
        reason = barred.get(ship.code, "") if ship.code in selected else _NOT_SELECTED
        used = []
        for row, powers, own_reason in _judged_points(spec, ship, release):
            if reason or own_reason:
                excluded[point_key(ship, row)] = reason or own_reason
            else:
                used.append((row["evidence"], powers))
        if used:
            grades, figures = zip(*used, strict=True)
            grade = max(grades, key=EVIDENCE_GRADES.index)
            average = _ShipAverage(ship.code, grade, np.log(figures).mean(axis=0))
            by_design[designs.get(ship.code) or ship.code].append(average)
    return Selection(_observations(by_design), excluded, 0)


def _judged_points(
    spec: ModelSpec, ship: StoredShip, release: Release
) -> Iterator[tuple[Row, tuple[float, float], str]]:
    """Each row of a ship's trial, its measured and predicted power, and why it is left out."""
    try:
        points = trial_points(ship, release)
    except ReleaseError as error:
        yield from ((row, (0, 0), f"no power can be predicted: {error}") for row in ship.trials)
        return
    for row, point in zip(ship.trials, points, strict=True):
        reason = point["left_out"] or ""
        if row["evidence"] not in spec.gates.evidence:
            reason = f"its evidence is only {row['evidence']}"
        yield row, (point["power_kw"], point["predicted_power_kw"] or 0), reason


def _observations(by_design: Mapping[str, list[_ShipAverage]]) -> Observations:
    """A row for each design, in which each of its ships counts alike."""
    sisters = by_design.values()
    means = [np.mean([ship.logarithms for ship in ships], axis=0) for ships in sisters]
    measured, predicted = np.exp(np.reshape(means, (-1, 2))).T
    grades = [max((s.evidence for s in ships), key=EVIDENCE_GRADES.index) for ships in sisters]
    return Observations(
        labels=np.array([" and ".join(s.code for s in ships) for ships in sisters], object),
        designs=np.array(list(by_design), object),
        inputs={_PREDICTED: predicted},
        response=measured,
        evidence=np.array(grades, object),
    )
