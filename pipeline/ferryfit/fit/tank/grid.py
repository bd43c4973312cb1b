"""Bring added runs to the speeds and separations of a series that was tested on a grid."""

from collections import defaultdict

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit.tank.records import Run, numbers_of
from ferryfit.fit.tank.runs import excluding, with_residuary

Grid = dict[float, list[float]]
"""The Froude numbers at each separation."""

# How far in S/L a run may lie beyond the narrowest or the widest separation of the grid.
_SEPARATION_REACH = 0.025


def grid_of(runs: list[Run], least_hulls: int, least_froude_number: float) -> Grid:
    """The speeds and separations at which enough hulls were measured."""
    hulls = defaultdict(set)
    for run in runs:
        if not run.excluded and run.froude_number >= least_froude_number:
            hulls[run.separation_ratio, run.froude_number].add(run.hull)
    grid = defaultdict(list)
    for separation, froude in sorted(hulls):
        if len(hulls[separation, froude]) >= least_hulls:
            grid[separation].append(froude)
    return dict(grid)


def at_grid_separations(runs: list[Run], grid: Grid, law: Model) -> list[Run]:
    """Move each catamaran run to the nearest separation of the grid.

    Its CR changes in the ratio that `law`, fitted to the runs on the grid, gives for that move.
    """
    nodes = np.array([separation for separation in grid if separation])
    if not nodes.size:
        return runs
    low, high = nodes.min(), nodes.max()

    def fault(run: Run) -> str:
        beyond = max(low - run.separation_ratio, run.separation_ratio - high)
        if run.separation_ratio and beyond > _SEPARATION_REACH + 1e-9:
            return f"the equation is fitted only from S/L {low:g} to {high:g}"
        return ""

    runs = excluding(runs, fault)
    values = numbers_of(runs)
    given = values["separation_ratio"]
    nearest = np.where(given > 0, nodes[np.abs(given[:, None] - nodes).argmin(axis=1)], given)
    nearest = np.where([bool(run.excluded) for run in runs], given, nearest)
    ratio = law.evaluate(values | {"separation_ratio": nearest}) / law.evaluate(values)
    moved = zip(with_residuary(runs, values["cr_e3"] * ratio), nearest.tolist(), strict=True)
    return [run._replace(separation_ratio=separation) for run, separation in moved]
