"""The header of a table: one row of names, with any rows of groups and units above or below."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import Sheet, is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping.by_name import split_unit, unit_in
from ferryfit.ingest.mapping.by_words import is_partial
from ferryfit.ingest.values.units import conversion, unit_named

FieldOf: TypeAlias = Callable[[str], Field | None]

_MOST_ROWS_BESIDE = 2


@dataclass
class HeaderRows:
    first: int
    last: int
    """The indices of its first and last row."""
    names: list[str]
    units: list[str]
    group_units: list[str]
    """Units that a group of columns shares. Each holds only where it suits the field."""


def read_header_rows(sheet: Sheet, index: int, floor: int, field_of: FieldOf) -> HeaderRows:
    """The heading round the row at `index`. Rows before `floor` belong to something else."""
    width = len(sheet.rows[index])
    heading = HeaderRows(index, index, _cells(sheet, index, width), [""] * width, [""] * width)
    for _ in range(_MOST_ROWS_BESIDE):
        if not _take_row_below(sheet, heading, field_of):
            break
    for _ in range(_MOST_ROWS_BESIDE):
        if not _take_row_above(sheet, heading, floor, field_of):
            break
    return heading


def units_row(row: list[str], headers: list[str]) -> list[str] | None:
    """The row's units, if it is a units row: no figures, and more units than other words."""
    cells = [tidy(cell) for cell in (row + [""] * len(headers))[: len(headers)]]
    # A header merged over both rows repeats in this one.
    cells = ["" if cell == header else cell for cell, header in zip(cells, headers, strict=True)]
    units = [unit_in(cell) for cell in cells]
    others = [cell for cell, unit in zip(cells, units, strict=True) if unit is None]
    bracketed = all(cell[0] in "([" for cell in others)
    mostly_units = sum(map(bool, units)) >= len(others)
    if any(map(starts_with_figure, others)) or not (bracketed or mostly_units):
        return None
    return [cell.strip("()[] ") if u is None else u for cell, u in zip(cells, units, strict=True)]


def _cells(sheet: Sheet, index: int, width: int) -> list[str]:
    return [tidy(cell) for cell in (sheet.rows[index] + [""] * width)[:width]]


def _take_row_below(sheet: Sheet, heading: HeaderRows, field_of: FieldOf) -> bool:
    following = range(heading.last + 1, len(sheet.rows))
    index = next((i for i in following if "".join(sheet.rows[i]).strip()), None)
    if index is None:
        return False
    lower = _cells(sheet, index, max(len(heading.names), len(sheet.rows[index])))
    if index == heading.last + 1 and _continues(heading.names, lower, field_of):
        # A CSV file may end the upper row at the first column of its last group.
        for cells in (heading.names, heading.units, heading.group_units):
            cells += [""] * (len(lower) - len(cells))
        _join(heading, heading.names, lower, _merges(sheet, heading.last), field_of)
    elif (units := units_row(lower, heading.names)) and not _names_a_ship(lower, heading, field_of):
        heading.units = [old or new for old, new in zip(heading.units, units, strict=True)]
    else:
        return False
    heading.last = index
    return True


def _take_row_above(sheet: Sheet, heading: HeaderRows, floor: int, field_of: FieldOf) -> bool:
    above = range(heading.first - 1, floor - 1, -1)
    index = next((i for i in above if "".join(sheet.rows[i]).strip()), None)
    if index is None:
        return False
    upper = _cells(sheet, index, len(heading.names))
    filled = [cell for cell in upper if cell]
    if not filled or any(map(starts_with_figure, filled)):
        return False
    merges = _merges(sheet, index)
    is_title = filled == upper[:1] and not field_of(upper[0]) and not sheet.turned
    before = (heading.names, list(heading.units), list(heading.group_units))
    units = units_row(upper, heading.names)
    if units and any(map(unit_named, units)) and all(map(_is_no_group, upper[1:], units[1:])):
        spread = [units[merges.get(column, column)] for column in range(len(units))]
        # In a workspace, one that does not suit its column must be no error.
        target = heading.group_units if sheet.stored else heading.units
        target[:] = [old or new for old, new in zip(target, spread, strict=True)]
    elif is_title or index < heading.first - 1:
        return False
    else:
        _join(heading, upper, heading.names, merges, field_of)
        if before == (heading.names, heading.units, heading.group_units):
            return False
    heading.first = index
    return True


def _is_no_group(cell: str, unit: str) -> bool:
    return not unit or not split_unit(cell)[1] or unit_in(cell) is not None


def _names_a_ship(row: list[str], heading: HeaderRows, field_of: FieldOf) -> bool:
    """Once the units are known, a further row of dashes is a row without values."""
    return any(heading.units) and any(
        cell and unit_in(cell) is None and (field := field_of(name)) and field.is_text
        for name, cell in zip(heading.names, row, strict=False)
    )


def _continues(upper: list[str], lower: list[str], field_of: FieldOf) -> bool:
    """Whether `lower` is a second row of names, and not the first row of values or of units."""
    if any(map(starts_with_figure, lower)):
        return False
    telling, has_names = False, sum(field_of(cell) is not None for cell in lower) > 1
    for top, cell in zip(upper + [""] * len(lower), lower, strict=False):
        if cell == top or is_empty_mark(cell) or unit_in(cell) is not None:
            continue
        above, own = field_of(top), field_of(cell)
        is_name = (own and has_names) or field_of(_joined(top, cell))
        if above and above.is_text and not is_name:
            return False
        named = own or field_of(_joined(top, cell))
        telling |= bool(named and not named.is_text) or (not top and any(upper))
    return telling and any(field and not field.is_text for field in map(field_of, upper + lower))


def _merges(sheet: Sheet, index: int) -> dict[int, int]:
    """For each column under a merge in this row, the merge's first column."""
    return {
        column: left
        for (top, left), (bottom, right) in sheet.merged
        if top <= index <= bottom
        for column in range(left, right + 1)
        if right > left
    }


def _join(
    heading: HeaderRows,
    upper: list[str],
    lower: list[str],
    merges: dict[int, int],
    field_of: FieldOf,
) -> None:
    """Name each column by both rows. Without merges, a group reaches as far as it makes sense."""
    names, reaching = [], ""
    for column, cell in enumerate(lower):
        above = upper[merges.get(column, column)]
        reaching = above or ("" if merges else reaching)
        if _is_unit_of(cell, reaching, field_of) and (above or (cell and reaching)):
            names.append(reaching)
            heading.units[column] = heading.units[column] or unit_in(cell) or ""
            continue
        if not cell or cell == reaching or not reaching:
            names.append(cell)
            continue
        group, unit = split_unit(reaching)
        if unit_in(reaching):
            group, unit = "", unit_in(reaching) or ""
        name = _name_in_group(group, cell, bool(above), field_of)
        field = field_of(name)
        if unit and field and (field.is_own or conversion(unit, field.given_in)):
            heading.group_units[column] = heading.group_units[column] or unit
        elif field and name == cell and unit:
            reaching = ""
        names.append(name)
    heading.names = names


def _is_unit_of(cell: str, group: str, field_of: FieldOf) -> bool:
    """T is tonnes under Deadweight, but the draught under Dimensions."""
    unit, field = unit_in(cell), field_of(group)
    if unit is None or not field_of(cell):
        return unit is not None
    return field is not None and (field.is_own or bool(conversion(unit, field.given_in)))


def _name_in_group(group: str, cell: str, directly: bool, field_of: FieldOf) -> str:
    joined, own = _joined(group, cell), field_of(cell)
    both = field_of(joined)
    if both and both is not own and (directly or not own or not own.is_text):
        return joined
    if own is None:
        return joined if field_of(group) else cell
    # Passengers under "Upper deck" are not the ship's passengers.
    is_part = directly and not own.is_text and is_partial(group) and not field_of(group)
    return joined if is_part and not both else cell


def _joined(group: str, cell: str) -> str:
    return f"{group} {cell}".strip()
