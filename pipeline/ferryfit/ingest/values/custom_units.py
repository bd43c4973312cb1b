"""Units in a column of the user's own, for which the dictionary names none."""

from contextlib import suppress
from dataclasses import replace

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.values.parse_cell import CellError, read_number, unit_of
from ferryfit.ingest.values.parse_column import NumberColumn
from ferryfit.ingest.values.units import exact_conversion, looks_like_unit, unit_named
from ferryfit.text import listed


def in_one_unit(
    figures: NumberColumn, field: Field, header_unit: str, chosen: dict[str, str]
) -> None:
    """Strip the units from the cells, converting to the field's `own_unit` or else the first met.

    `chosen` keeps that unit by field, for the file's further tables. A unit that cannot be
    converted is a problem of the first cell that has it.
    """
    units = _units_in_cells(figures.cells)
    if units and not looks_like_unit(header_unit):
        header_unit = ""
    stated = header_unit or next(iter(units.values()), "")
    if not stated:
        return
    target = chosen.setdefault(field.name, field.own_unit or stated)
    bare = next((i for i, cell in enumerate(figures.cells) if cell and cell not in units), None)
    if bare is not None and not header_unit and not unit_named(target):
        # The words are no unit, so each cell that has them is refused when it is read.
        return
    if bare is not None and (fault := _fault_of_bare(header_unit, units, target)):
        figures.problems[bare] = "error", fault
    _convert(figures, units, replace(field, unit=target))
    if converted := _converted(set(units.values()), target):
        figures.notes.append(f"converted from {listed(converted)} to {target}.")
    elif not header_unit:
        figures.notes.append(f"its values are in {target}.")


def _units_in_cells(cells: list[str]) -> dict[str, str]:
    worded = (cell for cell in dict.fromkeys(cells) if cell and not _is_plain(cell))
    return {cell: unit for cell in worded if (unit := unit_of(cell))}


def _converted(units: set[str], target: str) -> list[str]:
    return sorted(unit for unit in units if exact_conversion(unit, target) not in (None, 1))


def _fault_of_bare(header_unit: str, units: dict[str, str], target: str) -> str:
    """Why the cells without a unit cannot be taken to be in the target unit, or ""."""
    if header_unit:
        return "" if _same(header_unit, target) else _not_convertible(header_unit, target)
    if _same(target, "%") or not all(_same(unit, target) for unit in units.values()):
        return (
            f'has no unit, but "{next(iter(units))}" has. Give a unit for all of them, or for none.'
        )
    return ""


def _convert(figures: NumberColumn, units: dict[str, str], field: Field) -> None:
    plain = {cell: _in_unit(cell, unit, field) for cell, unit in units.items()}
    for unit in set(units.values()):
        if unit_named(unit) and not exact_conversion(unit, field.unit):
            first = next(i for i, cell in enumerate(figures.cells) if units.get(cell) == unit)
            figures.problems[first] = "error", _not_convertible(unit, field.unit)
            plain |= {cell: "" for cell in units if units[cell] == unit}
    figures.cells = [plain.get(cell, cell) for cell in figures.cells]


def _not_convertible(unit: str, target: str) -> str:
    return f'is in "{unit}", which cannot be converted to "{target}". Give it in "{target}".'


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
    return exact_conversion(one, other) == 1
