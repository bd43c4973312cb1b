"""Units that stand outside a column's own header: over its group, in a note, or in a column."""

import re
from collections.abc import Sequence

from ferryfit.ingest.files.sheet import is_empty_mark, tidy
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, split_unit, unit_in
from ferryfit.ingest.values.decimals import Shown, Stored
from ferryfit.ingest.values.parse_cell import with_unit
from ferryfit.ingest.values.units import conversion, unit_for, unit_named
from ferryfit.text import listed

_STATEMENT = re.compile(
    r"\b(?:dimension|length|measurement|speed|power|weight|mass|masse|unit|value|figure)s?"
    r"(?: are| is| given| shown| stated)*(?: in |\s*[:(\[]\s*(?:in )?)(?=([^.;()\[\]]+))",
    re.I,
)
_UNIT_WORD = re.compile(r"[\W_]*(?:units?|uom|einheit)\W*$", re.I)


def apply_outer_units(matcher: Matcher, remarks: Sequence[str]) -> None:
    """Give each of the matcher's headers that lacks a unit one that suits it.

    Where a column of units gives each row its own, they are written into the cells.
    """
    layout, columns = matcher.layout, list(matcher.columns)
    bare = [
        index
        for index, header in matcher.headers.items()
        if not header.unit and not _names_its_unit(layout.headers[index], header)
    ]
    for index in range(len(columns)):
        for target in _served_by(matcher, index, bare):
            columns[target] = list(map(_in_unit, columns[target], columns[index]))
            matcher.explained.add(index)
            bare.remove(target)
    stated, noted = _stated_units(remarks), []
    for index in bare:
        field, shared = matcher.headers[index].field, layout.group_units[index]
        wanted = field.given_in
        fitting = {unit.symbol for text in stated if (unit := unit_for(text, wanted))}
        if shared and (conversion(shared, wanted) or field.is_own):
            matcher.headers[index] = Header(field, shared)
        elif len(fitting) == 1 and wanted not in fitting:
            matcher.headers[index] = Header(field, *fitting)
            noted.append(f'"{layout.headers[index]}" in {matcher.headers[index].unit}')
    if noted:
        message = f"read {listed(noted, 30)}, as a remark on the sheet says."
        matcher.sheet.report("note", message, layout.header_row)
    matcher.columns = columns


def _names_its_unit(text: str, header: Header) -> bool:
    return bool(conversion(split_unit(text)[1], header.field.unit))


def _stated_units(remarks: Sequence[str]) -> list[str]:
    """The units of remarks such as `All dimensions in feet, speeds in mph`."""
    units = []
    for remark in remarks:
        for phrase in re.split(r",| and ", ",".join(_STATEMENT.findall(remark))):
            words = phrase.split()
            spellings = (" ".join(words[:2]), *words[:1])
            units += [text for text in spellings if unit_named(text)][:1]
    # "Feet and inches" is one way of writing.
    return [unit for unit in units if conversion(unit, "in") != 1 or len(units) == 1]


def _units_in_column(matcher: Matcher, index: int) -> set[str]:
    """The units that an unread column holds; none unless it holds nothing else."""
    if index in matcher.headers or index in matcher.declined:
        return set()
    text = matcher.layout.headers[index]
    if text and not _UNIT_WORD.search(text):
        return set()
    units = {unit_in(tidy(cell)) for cell in set(matcher.columns[index])}
    return set() if None in units else {unit for unit in units if unit}


def _served_by(matcher: Matcher, index: int, bare: list[int]) -> list[int]:
    """The columns to which a column of units applies: the one it names, else those to its left."""
    units = _units_in_column(matcher, index)
    if not units:
        return []
    fields = {i: matcher.headers[i].field for i in bare}
    if index - 1 in bare and fields[index - 1].is_own:
        return [index - 1]
    suited = [i for i in bare if all(conversion(unit, fields[i].given_in) for unit in units)]
    named = matcher.naming.field(_UNIT_WORD.sub("", matcher.layout.headers[index]))
    own = [i for i in suited if fields[i] is named]
    return own or [i for i in suited if i < index] or suited


def _in_unit(cell: str, given: str) -> str:
    unit = unit_in(tidy(given))
    if not unit or is_empty_mark(tidy(cell)) or type(cell) is Shown:
        return cell
    return Shown(f"{cell} {unit}") if type(cell) is Stored else with_unit(tidy(cell), unit)
