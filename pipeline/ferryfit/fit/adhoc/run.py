"""The job of `ferryfit fit`: a regression on any table, or one for each group of its rows."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.errors import UsageError
from ferryfit.fit.adhoc.request import FitRequest, read_request
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.regression import Regression, regress
from ferryfit.fit.solvers import centring
from ferryfit.fit.solvers.least_squares import CollinearError, FitError
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.reader import ReadOptions

__all__ = ["FitRequest", "GroupFit", "TableFit", "fit_table", "group_key"]


@dataclass(frozen=True)
class GroupFit:
    fit: Regression
    shape: Equation
    """Under `select`, with every candidate term."""
    origins: dict[str, float]
    """What was subtracted from each variable that lies far from zero."""


@dataclass
class TableFit:
    file: Path
    request: FitRequest
    variables: list[str]
    """The columns that the terms name."""
    findings: list[Finding]
    groups: dict[str, GroupFit] = field(default_factory=dict)
    """By the value in the column `by`. Without one there is a single group, named ""."""
    failed_groups: dict[str, str] = field(default_factory=dict)
    """Why each other group has no fit."""


def fit_table(file: Path, request: FitRequest, options: ReadOptions | None = None) -> TableFit:
    """Raises `DataError` if the file cannot be read, and `FitError` if no group can be fitted."""
    if request.robust and request.power == "linear":
        raise UsageError("A robust power law is fitted in log space. Use --power log.")
    shape, rows, groups, findings = read_request(file, request, options or ReadOptions())
    found = TableFit(file, request, list(rows.inputs), findings)
    if groups is None or not len(rows):
        found.groups[""] = _fit_group(shape, rows, request)
        return found
    members: dict[float | str, list[int]] = {}
    for row, group in enumerate(groups):
        members.setdefault(group_key(group), []).append(row)
    for key in sorted(members, key=lambda key: (isinstance(key, str), key)):
        name = groups[members[key][0]]
        try:
            found.groups[name] = _fit_group(shape, rows.where(np.array(members[key])), request)
        except FitError as error:
            found.failed_groups[name] = str(error)
    if not found.groups:
        name, why = next(iter(found.failed_groups.items()))
        raise FitError(f"No group by {request.by} can be fitted. In {name}, {why}")
    for name, why in found.failed_groups.items():
        findings.append(Finding("warning", f"no fit for {request.by} {name}: {why}", str(file)))
    return found


def group_key(name: str) -> float | str:
    """0.60 and 0.6 are one group."""
    try:
        return float(name) if np.isfinite(float(name)) else name
    except ValueError:
        return name


def _fit_group(shape: Equation, rows: Observations, request: FitRequest) -> GroupFit:
    def fitted(moves: dict[str, float]) -> GroupFit:
        moved_shape, moved_rows = centring.moved(shape, rows, moves)
        fit = regress(moved_shape, moved_rows, request.select, estimator=request.estimator)
        return GroupFit(fit, moved_shape, moves)

    far = centring.near_origins(shape, rows) if len(rows) else {}
    movable = {name: origin for name, origin in far.items() if centring.can_move(shape, name)}
    try:
        # Selection would pass over a collinear power in silence, and so does not wait to fail.
        lost = {name: movable[name] for name in movable if centring.is_lost(shape, rows, name)}
        return fitted(lost if request.select else {})
    except CollinearError as error:
        if movable:
            return fitted(movable)
        if not far or shape.form == "power":
            raise
        name, origin = next(iter(far.items()))
        advice = f"Or else the cause is that {name} lies far from zero: subtract {origin:.15g}."
        raise CollinearError(f"{error} {advice}") from None
