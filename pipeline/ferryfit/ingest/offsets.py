"""Read a hull's table of offsets from a file."""

import math
from pathlib import Path

from ferryfit.engine.hull.offsets import Offsets, from_points
from ferryfit.errors import FerryfitError
from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.findings import raise_on_error, unreadable
from ferryfit.ingest.reader import read_table


def read_offsets(path: Path, draught_m: float | None) -> Offsets:
    """Read a table of offsets, with one point of the hull to a row.

    Parameters
    ----------
    path
        The file. Each row gives a station, a height and a half-breadth.
    draught_m
        The draught in metres at which to cut the hull, or None to keep all of it.

    Returns
    -------
    The offsets in metres. A cell that is missing or out of range raises `DataError`.
    """
    table = INPUTS["offsets"]
    points: list[tuple[float, float, float]] = []
    batches, findings = read_table(path, table)
    for batch in batches:
        values = typed(batch)
        raise_on_error(values.failures)
        x, z, y = (values.columns.get(name, [math.nan] * len(batch)) for name in table.usual)
        for name, column in zip(table.usual, (x, z, y), strict=True):
            low, high = table.fields[name].range or (-math.inf, math.inf)
            findings += [
                batch.finding(
                    "error",
                    index,
                    name,
                    f'"{batch.cell(index, name)}" is not from {low:g} to {high:g} m. Correct it.',
                )
                for index, value in enumerate(column)
                if not low <= value <= high
            ]
        points += zip(x, z, y, strict=True)
    raise_on_error(findings)
    try:
        return from_points(points, draught_m)
    except FerryfitError as error:
        raise unreadable(str(path), str(error)) from None
