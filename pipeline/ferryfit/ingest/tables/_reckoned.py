"""Cells that are worked out from a new file's own: sums, multiples and the means of two runs.

The row's `read_with` says how, with the figures that the file gave.
"""

import math
import statistics
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from ferryfit.ingest.batch import Batch, typed
from ferryfit.ingest.dictionary import WORDS
from ferryfit.ingest.files.sheet import Sheet
from ferryfit.ingest.mapping._weight_groups import Part
from ferryfit.ingest.mapping.by_name import split_unit
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.parse_cell import CellError, read_number
from ferryfit.text import counted, joined

# A run is the reciprocal of another if the course and the power are this close, in degrees and
# as a share.
_OFF_COURSE, _SAME_POWER = 30, 0.1
_AVERAGED = {"speed_kn", "power_kw", "water_depth_m", "keel_clearance_m"}


def multiply(batch: Batch, name: str, factor: float) -> None:
    """Multiply a column. A cell that gives no number is left for the validation to report."""
    products = {}
    for cell in set(batch.cells[name]) - {""}:
        with suppress(CellError):
            products[cell] = f"{factor * read_number(cell, batch.table.fields[name]).value:.10g}"
    batch.cells[name] = [products.get(cell, cell) for cell in batch.cells[name]]


def add_up(batch: Batch, sheet: Sheet, parts: list[tuple[Part, Batch]], header_row: int) -> None:
    """Fill a weight group from its parts, each of which was read as a batch of one column."""
    name = parts[0][0].header.field.name
    titles = [column.headers[name] for _, column in parts]
    batch.headers[name] = " + ".join(titles)
    if len(parts) == 1:
        batch.cells[name] = parts[0][1].cells[name]
        return
    columns = [typed(column) for _, column in parts]
    sheet.findings += [f for c in columns for f in c.failures if f.column in titles]
    quoted = joined((f'"{title}"' for title in titles), len(titles))
    sheet.report("note", f"added up {quoted} as {name}.", header_row)
    main = next((i for i, (part, _) in enumerate(parts) if part.kind == 0), None)
    for row, masses in enumerate(zip(*(column.columns[name] for column in columns), strict=True)):
        known = {t: mass for t, mass in zip(titles, masses, strict=True) if not math.isnan(mass)}
        if known and main is not None and titles[main] not in known:
            message = f'has no "{titles[main]}", so the other parts of {name} were not read.'
            sheet.findings.append(batch.finding("warning", row, None, message))
        elif known:
            batch.set_cell(row, name, f"{sum(known.values()):.10g}")
            terms = (f"{split_unit(title)[0]} {mass:g}" for title, mass in known.items())
            _record(batch, row, f"{name} = {' + '.join(terms)}")


def with_opposite_runs_averaged(batch: Batch, sheet: Sheet, header_row: int) -> Batch:
    """Make one point of each two runs in opposite directions, which cancels a steady current."""
    values = typed(batch)
    if values.failures or not {"speed_kn", "power_kw", "direction"} <= batch.cells.keys():
        return batch
    pairs = _reciprocal_runs(batch, values.columns["power_kw"])
    for first, second in pairs.items():
        runs = (
            f"{values.columns['speed_kn'][row]:g} kn at {values.columns['power_kw'][row]:g} kW"
            for row in (first, second)
        )
        _record(batch, first, f"the mean of {' and '.join(runs)}")
        for name in batch.cells.keys() & _AVERAGED:
            known = [x for row in (first, second) if not math.isnan(x := values.columns[name][row])]
            batch.set_cell(first, name, f"{statistics.mean(known):.10g}" if known else "")
        directions = (batch.cell(row, "direction") for row in (first, second))
        batch.set_cell(first, "direction", " and ".join(directions))
    if pairs:
        message = f"averaged {counted(len(pairs), 'pair')} of runs in opposite directions."
        sheet.report("note", message, header_row)
    kept = sorted(set(range(len(batch))) - set(pairs.values()))
    cells = {name: [column[row] for row in kept] for name, column in batch.cells.items()}
    return replace(batch, cells=cells, row_numbers=[batch.row_numbers[row] for row in kept])


def _reciprocal_runs(batch: Batch, power: list[float]) -> dict[int, int]:
    """For each run that has one, the next run of that ship and loading that reverses it."""
    pairs, waiting = {}, defaultdict[tuple[str, str], list[int]](list)
    for row, direction in enumerate(batch.column("direction")):
        if batch.cell(row, "flag") or not batch.cell(row, "speed_kn"):
            continue
        earlier = waiting[batch.cell(row, "vessel"), batch.cell(row, "displacement_t")]
        reverse = [
            other
            for other in earlier
            if _are_opposite(direction, batch.cell(other, "direction"))
            and math.isclose(power[row], power[other], rel_tol=_SAME_POWER)
        ]
        if reverse:
            nearest = min(reverse, key=lambda other: abs(power[row] - power[other]))
            pairs[nearest] = row
            earlier.remove(nearest)
        else:
            earlier.append(row)
    return pairs


def _are_opposite(first: str, second: str) -> bool:
    words = {first.lower(), second.lower()}
    turn = abs(rough_figure(first) - rough_figure(second))
    return abs(turn - 180) <= _OFF_COURSE or words in map(set, WORDS["opposite"].items())


def _record(batch: Batch, row: int, how: str) -> None:
    batch.set_cell(row, "read_with", "; ".join(filter(None, (batch.cell(row, "read_with"), how))))
