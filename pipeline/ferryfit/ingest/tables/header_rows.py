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
    """The name and unit of each column, put together from one or more header rows."""

    first: int
    last: int
    """The indices of the first and last header row."""
    names: list[str]
    units: list[str]
    group_units: list[str]
    """Units that a group of columns shares. Each holds only where it suits the field."""


def read_header_rows(sheet: Sheet, index: int, floor: int, field_of: FieldOf) -> HeaderRows:
    """Read the header at row `index` and in the rows next to it, but not above row `floor`."""
    width = len(sheet.rows[index])
    header = HeaderRows(index, index, _cells(sheet, index, width), [""] * width, [""] * width)
    for _ in range(_MOST_ROWS_BESIDE):
        if not _take_row_below(sheet, header, field_of):
            break
    for _ in range(_MOST_ROWS_BESIDE):
        if not _take_row_above(sheet, header, floor, field_of):
            break
    return header


def units_row(row: list[str], headers: list[str]) -> list[str] | None:
    """The row's units, if it is a units row: no figures, and more units than other words."""
    cells = [tidy(cell) for cell in (row + [""] * len(headers))[: len(headers)]]
    # A header merged over both rows repeats in this one.
    cells = ["" if cell == name else cell for cell, name in zip(cells, headers, strict=True)]
    units = [unit_in(cell) for cell in cells]
    others = [cell for cell, unit in zip(cells, units, strict=True) if unit is None]
    bracketed = all(cell[0] in "([" for cell in others)
    mostly_units = sum(map(bool, units)) >= len(others)
    if any(map(starts_with_figure, others)) or not (bracketed or mostly_units):
        return None
    return [cell.strip("()[] ") if u is None else u for cell, u in zip(cells, units, strict=True)]


def _cells(sheet: Sheet, index: int, width: int) -> list[str]:
    return [tidy(cell) for cell in (sheet.rows[index] + [""] * width)[:width]]


def _take_row_below(sheet: Sheet, header: HeaderRows, field_of: FieldOf) -> bool:
    """Add the row below to the header if it holds units or more names, and say whether it did."""
    following = range(header.last + 1, len(sheet.rows))
    index = next((i for i in following if "".join(sheet.rows[i]).strip()), None)
    if index is None:
        return False
    lower = _cells(sheet, index, max(len(header.names), len(sheet.rows[index])))
    if index == header.last + 1 and _is_second_header_row(header.names, lower, field_of):
        # A CSV file may end the upper row at the first column of its last group.
        for cells in (header.names, header.units, header.group_units):
            cells += [""] * (len(lower) - len(cells))
        _join(header, header.names, lower, _merges(sheet, header.last), field_of)
    elif (units := units_row(lower, header.names)) and not _names_a_ship(lower, header, field_of):
        header.units = [old or new for old, new in zip(header.units, units, strict=True)]
    else:
        return False
    header.last = index
    return True


def _take_row_above(sheet: Sheet, header: HeaderRows, floor: int, field_of: FieldOf) -> bool:
    """Add the row above to the header if it holds units or group names, and say whether it did."""
    above = range(header.first - 1, floor - 1, -1)
    index = next((i for i in above if "".join(sheet.rows[i]).strip()), None)
    if index is None:
        return False
    upper = _cells(sheet, index, len(header.names))
    if not any(upper) or any(map(starts_with_figure, upper)):
        return False
    if _take_units(sheet, header, index, upper) or _take_groups(
        sheet, header, index, upper, field_of
    ):
        header.first = index
        return True
    return False


def _take_units(sheet: Sheet, header: HeaderRows, index: int, upper: list[str]) -> bool:
    units = units_row(upper, header.names)
    if not (units and any(map(unit_named, units)) and all(map(_is_no_group, upper[1:], units[1:]))):
        return False
    merges = _merges(sheet, index)
    spread = [units[merges.get(column, column)] for column in range(len(units))]
    # In a workspace, a unit that does not suit its column must not be an error.
    target = header.group_units if sheet.stored else header.units
    target[:] = [old or new for old, new in zip(target, spread, strict=True)]
    return True


def _take_groups(
    sheet: Sheet, header: HeaderRows, index: int, upper: list[str], field_of: FieldOf
) -> bool:
    is_title = not any(upper[1:]) and not field_of(upper[0]) and not sheet.turned
    if is_title or index < header.first - 1:
        return False
    before = (header.names, list(header.units), list(header.group_units))
    _join(header, upper, header.names, _merges(sheet, index), field_of)
    return before != (header.names, header.units, header.group_units)


def _is_no_group(cell: str, unit: str) -> bool:
    """Whether the cell is a bare unit, and not a group such as "Speed (kn)"."""
    return not unit or not split_unit(cell)[1] or unit_in(cell) is not None


def _names_a_ship(row: list[str], header: HeaderRows, field_of: FieldOf) -> bool:
    """Once the units are known, a further row of dashes is a row without values."""
    return any(header.units) and any(
        cell and unit_in(cell) is None and (field := field_of(name)) and field.is_text
        for name, cell in zip(header.names, row, strict=False)
    )


def _is_second_header_row(upper: list[str], lower: list[str], field_of: FieldOf) -> bool:
    """Whether `lower` is a second row of names, and not the first row of values or of units."""
    if any(map(starts_with_figure, lower)):
        return False
    adds_a_name, has_names = False, sum(field_of(cell) is not None for cell in lower) > 1
    for top, cell in zip(upper + [""] * len(lower), lower, strict=False):
        if cell == top or is_empty_mark(cell) or unit_in(cell) is not None:
            continue
        above, own, joined = field_of(top), field_of(cell), field_of(_joined(top, cell))
        is_name = joined or (own and has_names)
        if above and above.is_text and not is_name:
            return False
        adds_a_name |= _is_numeric(own or joined) or (not top and any(upper))
    return adds_a_name and any(map(_is_numeric, map(field_of, upper + lower)))


def _is_numeric(field: Field | None) -> bool:
    return field is not None and not field.is_text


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
    header: HeaderRows,
    upper: list[str],
    lower: list[str],
    merges: dict[int, int],
    field_of: FieldOf,
) -> None:
    """Name each column from both rows: its group above, and its own cell below.

    Without merged cells, a group extends to the right until its unit no longer suits a column.
    """
    names, group = [], ""
    for column, cell in enumerate(lower):
        above = upper[merges.get(column, column)]
        if above or merges:
            group = above
        if group and (above or cell) and _is_unit_of(cell, group, field_of):
            names.append(group)
            header.units[column] = header.units[column] or unit_in(cell) or ""
        elif not group or cell in ("", group):
            names.append(cell)
        else:
            name, unit, ends_group = _column_in_group(group, cell, bool(above), field_of)
            names.append(name)
            header.group_units[column] = header.group_units[column] or unit
            if ends_group:
                group = ""
    header.names = names


def _column_in_group(
    group: str, cell: str, directly: bool, field_of: FieldOf
) -> tuple[str, str, bool]:
    """The column's name, the unit that it takes from the group, and whether the group has ended."""
    bare_unit = unit_in(group)
    title, unit = ("", bare_unit) if bare_unit else split_unit(group)
    name = _name_in_group(title, cell, directly, field_of)
    field = field_of(name)
    if not unit or field is None:
        return name, "", False
    if field.is_own or conversion(unit, field.given_in):
        return name, unit, False
    return name, "", name == cell


def _is_unit_of(cell: str, group: str, field_of: FieldOf) -> bool:
    """Whether the cell is a unit. T is tonnes under Deadweight, but draught under Dimensions."""
    unit, field = unit_in(cell), field_of(group)
    if unit is None or not field_of(cell):
        return unit is not None
    return field is not None and (field.is_own or bool(conversion(unit, field.given_in)))


def _name_in_group(group: str, cell: str, directly: bool, field_of: FieldOf) -> str:
    """The cell alone, or with its group in front if that names another field."""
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
