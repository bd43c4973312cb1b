"""The columns of a weight report, which are read by the words of one and not of a list of ships."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ferryfit.ingest.dictionary import WORDS
from ferryfit.ingest.files.sheet import Sheet, _distinct_cells
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, split_bracket, split_unit
from ferryfit.ingest.mapping.by_words import words_of
from ferryfit.ingest.mapping.suggestions import Column
from ferryfit.ingest.mapping.user_options import Naming, option
from ferryfit.ingest.tables.detect import Layout
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.parse_cell import unit_of
from ferryfit.ingest.values.units import conversion
from ferryfit.ingest.values.units_from_context import _stated_units
from ferryfit.text import listed

_GROUPS = WORDS["weight_groups"]["parts"]
_IDLE = words_of(WORDS["weight_groups"]["idle"])
_NEVER_WHOLE = words_of(WORDS["weight_groups"]["never_whole"])
_LOADS = ("passengers", "cars", "crew")
# So many columns with the names of weight groups are no coincidence.
_SURE_PARTS = 3
_GROUP_NUMBER = re.compile(r"^\s*\d[\d.]*[\s:)-]+")


class Part(NamedTuple):
    """A column that is a weight group, or is to be added to one."""

    header: Header
    kind: int | None
    """Its place among the group's parts in the dictionary. None if `--map` names it."""


class WeightReport:
    """Finds the weight groups among the columns of a new table of ships."""

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        columns: Sequence[Column],
        naming: Naming,
        remarks: Sequence[str],
    ) -> None:
        self._layout, self._columns, self._naming = layout, columns, naming
        self._applies = naming.table.name == "vessels" and not sheet.stored
        self._title_unit = _unit_in_title(remarks)
        found = ((i, self._part(i)) for i in range(len(columns)) if self._applies)
        self.parts = {index: part for index, part in found if part}
        # Without a sure sign of a weight report, bare figures under "Machinery" are a power.
        doubtful = (self._is_ambiguous(i) or self._is_for_another_table(i) for i in self.parts)
        if len(self.parts) < _SURE_PARTS and all(doubtful):
            self.parts = {}

    def check(self, matcher: Matcher) -> None:
        """Report an error for each column that leaves a weight in doubt."""
        by_group = defaultdict(list)
        for index, part in self.parts.items():
            by_group[part.header.field.name].append(index)
            if self._is_ambiguous(index):
                weight = matcher.map_option(index, Header(part.header.field, "t"))
                message = f"has bare figures. If they are weights in tonnes, give {weight}."
                matcher.say("error", index, f"{message} If not, give them their unit.")
        for group, indices in by_group.items():
            self._check_group(matcher, group, indices)
        for index in range(len(self._columns)) if self.parts else ():
            is_unread = index not in matcher.headers and index not in matcher.explained
            if is_unread and self._unit(index) and self._has_figures(index):
                mapping = option("map", f"{matcher.name(index)}=GROUP")
                message = (
                    f"is a weight, but of no known group. Give {mapping}, where GROUP is one of "
                    f"{listed(_GROUPS)}, or give {matcher.map_option(index, None)} to leave it out."
                )
                matcher.say("error", index, message)
        if self._applies and self._title_unit:
            self._ask_if_loads_are_weights(matcher)

    def _check_group(self, matcher: Matcher, group: str, indices: list[int]) -> None:
        kinds = [self.parts[index].kind for index in indices]
        whole = [i for i, header in matcher.headers.items() if header.field.name == group]
        for position, (index, kind) in enumerate(zip(indices, kinds, strict=True)):
            rivals = [i for i in indices[:position] if self.parts[i].kind == kind is not None]
            if rivals := whole + rivals:
                message = (
                    f'may be included in "{matcher.name(rivals[0])}", or include it. Leave out the '
                    f"one that is a part, as with {matcher.map_option(index, None)}, or --map both "
                    f"to {group} to have them added up."
                )
                matcher.say("error", index, message)
        is_short = 0 not in kinds or (len(kinds) == 1 and self._is_never_whole(indices[0]))
        if is_short and not whole and None not in kinds and group != "margin_mass_t":
            as_whole = matcher.map_option(indices[0], self.parts[indices[0]].header)
            message = (
                f"is only a part of {group}. Add the other parts, or give "
                f"{matcher.map_option(indices[0], None)}. If it is the whole, give {as_whole}."
            )
            matcher.say("error", indices[0], message)

    def _ask_if_loads_are_weights(self, matcher: Matcher) -> None:
        """In a loading condition, "Passengers" stands among the weights, and is one of them."""
        masses = {h.field.name: i for i, h in matcher.headers.items() if h.field.unit == "t"}
        loads = {i: h for i, h in matcher.headers.items() if h.field.name in _LOADS}
        first = masses.get("lightship_t", len(self._columns))
        last = max(masses.get("deadweight_t", 0), masses.get("displacement_t", 0))
        is_light = "deadweight_t" in masses and all(
            sum(map(rough_figure, counts)) <= rough_figure(deadweight)
            for deadweight, *counts in zip(
                *(self._columns[i] for i in (masses["deadweight_t"], *loads)), strict=True
            )
        )
        for index, header in loads.items():
            is_among = first < index < last or (is_light and conversion(self._title_unit, "t") == 1)
            if is_among and index not in matcher.mapped:
                message = (
                    f"may be a weight in {self._title_unit}, as the title says, and not a count. "
                    f"If it is a weight, give {matcher.map_option(index, None)}. If it is a count, "
                    f"give {matcher.map_option(index, header)}."
                )
                matcher.say("error", index, message)

    def _part(self, index: int) -> Part | None:
        text, fields = self._layout.headers[index], self._naming.table.fields
        number = f"#{index + self._layout.first_column + 1}"
        if entry := self._naming.mapped(number) or self._naming.mapped(text):
            if entry.header is None or entry.header.field.name not in _GROUPS:
                return None
            if not entry.header.unit and self._own_unit(index) and not self._unit(index):
                return None
            self._naming.used.add(entry)
            return Part(Header(entry.header.field, entry.header.unit or self._unit(index)), None)
        found = _parts_by_words().get(words_of(_GROUP_NUMBER.sub("", split_unit(text)[0])) - _IDLE)
        if found is None or text in fields or (self._own_unit(index) and not self._unit(index)):
            return None
        known = self._naming.field(text)
        is_weight = (known and not known.is_text) or self._own_unit(index)
        if not is_weight and not self._has_figures(index):
            return None
        return Part(Header(fields[found[0]], self._unit(index)), found[1])

    def _is_ambiguous(self, index: int) -> bool:
        """Whether nothing says that the column is a weight, though its header may mean a text."""
        part, known = self.parts[index], self._naming.field(self._layout.headers[index])
        is_bare = not part.header.unit and not any(map(unit_of, self._cells(index)))
        return is_bare and part.kind is not None and not (known and not known.is_text)

    def _is_for_another_table(self, index: int) -> bool:
        """As "Propulsion mass" is, which the table `machinery_masses` takes."""
        return self._is_never_whole(index) and not self._naming.field(self._layout.headers[index])

    def _is_never_whole(self, index: int) -> bool:
        return bool(words_of(self._layout.headers[index]) & _NEVER_WHOLE)

    def _own_unit(self, index: int) -> str:
        return split_bracket(self._layout.headers[index])[1] or self._layout.units[index]

    def _unit(self, index: int) -> str:
        """The unit of mass that the column, its group or the title states; else ""."""
        unit = self._own_unit(index) or self._layout.group_units[index] or self._title_unit
        return unit if conversion(unit, "t") else ""

    def _cells(self, index: int) -> list[str]:
        return _distinct_cells(self._columns[index])

    def _has_figures(self, index: int) -> bool:
        """Whether most cells are figures, bare or with a unit of mass."""
        cells = self._cells(index)
        figures = [
            cell
            for cell in cells
            if (rest := cell.lstrip("0123456789.,' ~")) != cell
            and (not rest or conversion(rest, "t"))
        ]
        return 2 * len(figures) > len(cells)


def _unit_in_title(remarks: Sequence[str]) -> str:
    """From "All weights in tonnes" or "Weight summary (t)"; empty unless there is just one."""
    units = _stated_units(remarks)
    units += [split_bracket(each)[1] for each in remarks if words_of(each) & words_of("weight")]
    of_mass = {conversion(unit, "t"): unit for unit in units if conversion(unit, "t")}
    return next(iter(of_mass.values())) if len(of_mass) == 1 else ""


@cache
def _parts_by_words() -> dict[frozenset[str], tuple[str, int]]:
    return {
        words_of(name) - _IDLE: (group, kind)
        for group, parts in _GROUPS.items()
        for kind, names in enumerate(parts)
        for name in names.split(",")
    }
