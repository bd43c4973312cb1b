"""The job of `ferryfit fit`: a regression on any table, or one for each group of its rows."""

from dataclasses import dataclass, field

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.errors import UsageError
from ferryfit.fit.adhoc.columns import Source
from ferryfit.fit.adhoc.request import FitRequest, _read
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.regression import Regression, regress
from ferryfit.fit.solvers import centring
from ferryfit.fit.solvers.least_squares import CollinearError, FitError
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.mapping.by_name import split_bracket
from ferryfit.ingest.reader import ReadOptions

__all__ = ["FitRequest", "GroupFit", "TableFit", "fit_table", "group_key"]


@dataclass(frozen=True)
class GroupFit:
    """The regression for one group of rows, or for all rows.

    Attributes
    ----------
    fit
        The equation, its rows and its diagnostics.
    shape
        The equation that was asked for. Under `select` it has every candidate term.
    origins
        What was subtracted from each variable that lies far from zero, in the variable's unit.
    """

    fit: Regression
    shape: Equation
    origins: dict[str, float]


@dataclass
class TableFit:
    """The result of `fit_table`.

    Attributes
    ----------
    file, request
        What was fitted, and how.
    variables
        The columns that the terms name.
    findings
        Notes and warnings about the file and its rows.
    groups
        The fits, by the value in the column `by`. Without `by` there is one, named "".
    failed_groups
        The reason why each other group has no fit.
    units
        The unit in which each column was fitted, for those that have one.
    """

    file: Source
    request: FitRequest
    variables: list[str]
    findings: list[Finding]
    groups: dict[str, GroupFit] = field(default_factory=dict)
    failed_groups: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    _headers: set[str] = field(default_factory=set, init=False, repr=False)

    def label(self, column: str) -> str:
        """A column's name with its unit, unless the name shows it already."""
        unit = self.units.get(column)
        return f"{column} ({unit})" if unit and not split_bracket(column)[1] else column


def fit_table(file: Source, request: FitRequest, options: ReadOptions | None = None) -> TableFit:
    """Fit a regression to the rows of any table.

    Parameters
    ----------
    file
        A table in any format that ferryfit reads.
    request
        The response, the terms and the method.
    options
        How to read the file, where it is ambiguous.

    Returns
    -------
    The fit of each group of rows, in the units of the file's columns.

    Raises
    ------
    DataError
        If the file cannot be read.
    FitError
        If no group can be fitted.
    """
    if request.robust and request.power == "linear":
        raise UsageError("A robust power law is fitted in log space. Use --power log.")
    (shape, rows, groups, findings), columns = _read(file, request, options or ReadOptions())
    found = TableFit(file, request, list(rows.inputs), findings, units=dict(columns.units))
    found._headers = columns.headers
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
    """The key by which rows are grouped, so that 0.60 and 0.6 are one group, as are Cat and cat.

    Parameters
    ----------
    name
        A cell of the column `by`.

    Returns
    -------
    Its number if it is one, and otherwise its text in small letters.
    """
    try:
        return float(name) if np.isfinite(float(name)) else name.casefold()
    except ValueError:
        return name.casefold()


def _fit_group(shape: Equation, rows: Observations, request: FitRequest) -> GroupFit:
    def fitted(moves: dict[str, float]) -> GroupFit:
        moved_shape, moved_rows = centring.moved(shape, rows, moves)
        fit = regress(moved_shape, moved_rows, request.select, estimator=request.estimator)
        return GroupFit(fit, moved_shape, moves)

    far = centring.near_origins(shape, rows) if len(rows) else {}
    movable = {name: origin for name, origin in far.items() if centring.can_move(shape, name)}
    try:
        # Selection skips a collinear power and raises no error, so centre such variables first.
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
