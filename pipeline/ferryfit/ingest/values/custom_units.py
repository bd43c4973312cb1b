"""Units in a column of the user's own, for which the dictionary names none."""

from contextlib import suppress
from dataclasses import replace

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.values.parse_cell import CellError, read_number, unit_of
from ferryfit.ingest.values.parse_column import NumberColumn
from ferryfit.ingest.values.units import conversion, unit_named


def in_one_unit(
    figures: NumberColumn, field: Field, header_unit: str, chosen: dict[str, str]
) -> None:
    """Strip the units from the cells, converting to the first that was met.

    `chosen` keeps that unit by field, for the file's further tables. A cell that cannot be
    converted keeps its unit, and so is refused when it is read.
    """
    worded = (cell for cell in dict.fromkeys(figures.cells) if cell and not _is_plain(cell))
    units = {cell: unit for cell in worded if (unit := unit_of(cell))}
    if not units:
        return
    target = chosen.setdefault(field.name, header_unit or next(iter(units.values())))
    bare = next((i for i, cell in enumerate(figures.cells) if cell and cell not in units), None)
    if bare is not None:
        if not unit_named(target):
            return
        if _same(target, "%") or not all(_same(unit, target) for unit in units.values()):
            message = f'has no unit, but "{next(iter(units))}" has. Give all or none a unit.'
            figures.problems[bare] = "error", message
    plain = {
        cell: _in_unit(cell, unit, replace(field, unit=target)) for cell, unit in units.items()
    }
    figures.cells = [plain.get(cell, cell) for cell in figures.cells]
    if not _same(header_unit, target):
        figures.notes.append(f"its values are in {target}.")


def _in_unit(cell: str, unit: str, field: Field) -> str:
    figure = cell.removesuffix(unit).strip()
    # Left as text, a range is still known to be one.
    if _same(unit, field.unit) and figure != cell and unit not in figure:
        return figure
    with suppress(CellError):
        return f"{read_number(cell, field).value:.12g}"
    return cell


def _is_plain(cell: str) -> bool:
    return cell.replace(".", "", 1).isdigit()


def _same(one: str, other: str) -> bool:
    return one == other or conversion(one, other) == 1
