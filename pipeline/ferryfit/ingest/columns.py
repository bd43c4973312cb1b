"""Which field each column of a table holds, and what to say about those that hold none."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from ferryfit.ingest.craft import family_named
from ferryfit.ingest.findings import Level
from ferryfit.ingest.headers import Header, match_header, spelled_header, split_unit
from ferryfit.ingest.hints import Column, hint_for, lacks_length_unit, seem_in_feet, share_that_fits
from ferryfit.ingest.layout import Layout
from ferryfit.ingest.money import read_money
from ferryfit.ingest.naming import Naming, option
from ferryfit.ingest.sheet import Sheet, tidy
from ferryfit.ingest.units import conversion, unit_named, units_like
from ferryfit.ingest.words import adds_nothing, is_partial
from ferryfit.text import counted, listed

_MOST_NAMED_SINGLY = 6


class _By(IntEnum):
    """How a column came by its field. Of two with one field, the earlier way wins."""

    MAP = 0
    FIELD_NAME = 1
    OTHER_NAME = 2
    WORDS = 3


class _Claim(NamedTuple):
    by: _By
    header: Header


class Matcher:
    """`headers` has the columns that are read, by index, each with the unit that it states."""

    def __init__(
        self, sheet: Sheet, layout: Layout, columns: Sequence[Column], naming: Naming
    ) -> None:
        self.sheet, self.layout, self.columns, self.naming = sheet, layout, columns, naming
        self.table = naming.table
        self.explained: set[int] = set()
        """The unread columns of which enough has been said."""
        self.declined: set[int] = set()
        """Those that --map leaves out."""
        claims = {i: claim for i in range(len(columns)) if (claim := self._claim(i))}
        claims = self._without_lengths_in_feet(self._without_twins(claims))
        self.headers = {index: claim.header for index, claim in claims.items()}
        worded = [
            f'"{layout.headers[index]}" as {_target(claim.header)}'
            for index, claim in claims.items()
            if claim.by is _By.WORDS
        ]
        if worded:
            sheet.report("note", f"read {listed(worded, 30)}.", layout.header_row)

    def report_unread(self) -> None:
        unread = [
            index
            for index, cells in enumerate(self.columns)
            if index not in self.headers
            and index not in self.explained
            and (self.layout.headers[index] or "".join(cells).strip())
        ]
        for index in [index for index in unread if self.layout.headers[index] == "doubtful"]:
            self._say("note", index, "is worked out anew for every clean table, so not read.")
            unread.remove(index)
        hints = self._hints(unread)
        for index, hint in hints.items():
            cure = "Rename the column." if self.sheet.stored else ""
            message = f'unknown, so not read. The nearest known name is "{hint.field.name}". {cure}'
            self._say("warning", index, message.strip())
        others = [index for index in unread if index not in hints]
        if len(others) > _MOST_NAMED_SINGLY:
            names = listed((f'"{self._name(index)}"' for index in others), 1000)
            message = f"{counted(len(others), 'column')} are unknown, so not read: {names}."
            self.sheet.report("warning", message, self.layout.header_row)
        else:
            for index in others:
                named = self.layout.headers[index]
                self._say(
                    "warning", index, f"{'unknown' if named else 'has no header'}, so not read."
                )
        if unread and not self.sheet.stored:
            self.sheet.report("note", self._advice(hints, others), self.layout.header_row)

    def _claim(self, index: int) -> _Claim | None:
        text = self.layout.headers[index]
        entry = self.naming.mapped(f"#{index + self.layout.first_column + 1}")
        if entry := entry or self.naming.mapped(text):
            self.naming.used.add(entry)
            if entry.header is None:
                self.explained.add(index)
                self.declined.add(index)
                return None
            if entry.header.unit:
                return _Claim(_By.MAP, entry.header)
            header = self._with_unit(index, Header(entry.header.field, split_unit(text)[1]), True)
            return header and _Claim(_By.MAP, header)
        symbols = [other.partition("(")[0].strip() for other in self.layout.headers]
        # The thesis tells the demihull's beam from the ship's by case alone.
        if symbols[index] == "b" and "B" in symbols and "demihull_beam_m" in self.table.fields:
            text = "BH" + text[1:]
        header = match_header(text, self.table, self.naming.by_words) if text else None
        if header is None:
            return None
        if text == header.field.name:
            by = _By.FIELD_NAME
        elif header == match_header(text, self.table, by_words=False) and (
            spelled_header(text, self.table) or not self.naming.by_words or header.unit
        ):
            by = _By.OTHER_NAME
        else:
            by = _By.WORDS
        if header.field.name == "family" and by is not _By.FIELD_NAME:
            header = self._family_or_type(index, header)
        elif header.field.name == "engines" and conversion(header.unit, "kW"):
            header = self._plant(header)
        header = header and self._with_unit(index, header)
        if header and by is _By.WORDS and share_that_fits(self.columns[index], header) < 0.5:
            return None
        return header and _Claim(by, header)

    def _family_or_type(self, index: int, header: Header) -> Header | None:
        """A column such as `Type` holds families only if it has some."""
        if any(family_named(tidy(cell)) for cell in set(self.columns[index])):
            return header
        if self.layout.headers[index].lower() == "family" and "craft_type" not in self.table.fields:
            return header
        text = self.table.fields.get("craft_type")
        return Header(text) if text else None

    def _plant(self, header: Header) -> Header:
        """`Engines (kW)` holds no count of engines, but cells such as 2 x 1000."""
        field = self.table.fields.get("propulsion")
        return Header(field, header.unit) if field and not self.sheet.stored else header

    def _with_unit(self, index: int, header: Header, is_mapped: bool = False) -> Header | None:
        """The header with the unit that holds for its column, or None if it cannot be read."""
        field, below = header.field, self.layout.units[index]
        unit = header.unit or below
        if field.is_text:
            return Header(field, unit if conversion(unit, field.given_in) else "")
        if unit_named(below) and unit_named(unit) not in (None, unit_named(below)):
            message = f'says both "{unit}" and "{below}". Keep the one that is right.'
            self._say(self.sheet.doubt, index, message)
        if not unit or conversion(unit, field.given_in):
            return Header(field, unit)
        if field.is_own:
            return Header(field, unit if unit_named(unit) or "/" in unit else "")
        if field.name == "price_million":
            money = read_money(unit)
            if (money and money.in_millions) or unit.lower().startswith("m"):
                return Header(field, unit)
            fault = f'prices are in millions, not "{unit}". Use price_million and price_currency.'
        elif field.unit and (self.sheet.stored or not is_partial(unit)):
            fault = f'"{unit}" is no unit of {field.name}. Use one of {units_like(field.unit)}.'
            if not self.sheet.stored and not is_mapped:
                fault += f" {self._choice(index, header._replace(unit=field.unit))}"
        else:
            return Header(field) if is_mapped else self._despite_remark(index, header, unit)
        self._say("error", index, fault)
        return None

    def _despite_remark(self, index: int, header: Header, remark: str) -> Header | None:
        field = header.field
        if adds_nothing(remark, field) or (field.name == "gross_tonnage" and unit_named(remark)):
            return Header(field)
        is_amount = field.kind == "count" or bool(field.unit)
        is_other = is_amount and (is_partial(remark) or bool(unit_named(remark)))
        if is_other and not field.dated and not self.sheet.stored:
            message = (
                f'"{remark}" suggests that this is not the total of {field.name}, so it was not '
                f"read. If it is, give {self._option(index, Header(field, field.unit))}."
            )
            self._say("warning", index, message)
            return None
        level: Level = "note" if self.sheet.stored and not is_other else "warning"
        self._say(level, index, f'read as {field.name}, whatever "{remark}" says of it.')
        return Header(field)

    def _without_twins(self, claims: dict[int, _Claim]) -> dict[int, _Claim]:
        kept = {}
        for index, claim in claims.items():
            rivals = [i for i, other in claims.items() if other.header.field is claim.header.field]
            if len(rivals) > 1:
                rivals = [i for i in rivals if "".join(self.columns[i]).strip()] or rivals[:1]
            best = min(claims[i].by for i in rivals)
            first, *tied = (i for i in rivals if claims[i].by == best)
            is_text = claim.header.field.name == "craft_type"
            if index == first and not (tied and best is _By.WORDS):
                kept[index] = claim
                continue
            rival = self._name(tied[0] if index == first else first)
            twin = f'means {claim.header.field.name}, as "{rival}" does'
            is_converted = conversion(claim.header.unit, claims[first].header.unit) not in (None, 1)
            if index in tied and best is not _By.WORDS and not is_text and not is_converted:
                leave_out = "" if self.sheet.stored else f", or give {self._option(index, None)}"
                self._say("error", index, f"{twin}. Rename or remove one{leave_out}.")
            elif self.table.meaning:
                cure = (
                    ""
                    if self.sheet.stored
                    else f" To read it, give {self._option(index, claim.header)}."
                )
                self._say("warning", index, f"{twin}, so it was not read.{cure}")
        return kept

    def _without_lengths_in_feet(self, claims: dict[int, _Claim]) -> dict[int, _Claim]:
        """Another tool's names may come with its units. A hint then asks the user."""
        headers = {index: claim.header for index, claim in claims.items()}
        bare = [i for i in self._bare_lengths(headers) if claims[i].by is _By.WORDS]
        if bare and self._seem_in_feet(headers):
            return {index: claim for index, claim in claims.items() if index not in bare}
        return claims

    def warn_of_feet(self) -> None:
        """Call once every unit that the sheet states is known."""
        bare = [i for i in self._bare_lengths(self.headers) if not split_unit(self._name(i))[1]]
        if bare and not self.sheet.stored and self._seem_in_feet(self.headers):
            options = " ".join(self._option(i, Header(self.headers[i].field, "ft")) for i in bare)
            message = (
                "the lengths have no unit and were read as metres, but are large for what the "
                f"ships carry. If they are feet, give {options}"
            )
            self.sheet.report("warning", message, self.layout.header_row)

    def _bare_lengths(self, headers: dict[int, Header]) -> list[int]:
        return [i for i, header in headers.items() if lacks_length_unit(header, self.columns[i])]

    def _seem_in_feet(self, headers: dict[int, Header]) -> bool:
        bare = self._bare_lengths(headers)
        judged = [i for i, header in headers.items() if i in bare or header.field.kind == "count"]
        return seem_in_feet({headers[i].field.name: self.columns[i] for i in judged})

    def _hints(self, unread: list[int]) -> dict[int, Header]:
        hints, taken = {}, {header.field for header in self.headers.values()}
        for index in unread:
            hint = hint_for(self.layout.headers[index], self.columns[index], self.table)
            if hint and hint.field not in taken:
                hints[index] = hint._replace(unit=hint.unit or self.layout.units[index])
                taken.add(hint.field)
        some_in_feet = any(hint.unit == "ft" for hint in hints.values())
        if some_in_feet or self._seem_in_feet(self.headers | hints):
            hints |= {i: Header(hints[i].field, "ft") for i in self._bare_lengths(hints)}
        return hints

    def _advice(self, hints: dict[int, Header], others: list[int]) -> str:
        if not hints:
            example = option("map", f"{self._name(others[0])}=FIELD")
            return f"to read an unknown column, give {example}, or FIELD:unit."
        options = " ".join(self._option(index, hint) for index, hint in hints.items())
        guessed = any(
            hint.field.unit and not split_unit(self.layout.headers[index])[1] and hint.unit == "ft"
            for index, hint in hints.items()
        )
        feet = " (by their size, the lengths are in feet)" if guessed else ""
        return f"if the nearest names are right{feet}, add these options: {options}"

    def _choice(self, index: int, header: Header) -> str:
        return f"Or give {self._option(index, header)}, or {self._option(index, None)} to leave it."

    def _option(self, index: int, header: Header | None) -> str:
        is_unique = self.layout.headers.count(self.layout.headers[index]) == 1
        name = self._name(index) if is_unique else f"#{index + self.layout.first_column + 1}"
        return option("map", f"{name}={_target(header) if header else ''}")

    def _name(self, index: int) -> str:
        return self.layout.headers[index] or f"#{index + self.layout.first_column + 1}"

    def _say(self, level: Level, index: int, message: str) -> None:
        self.explained.add(index)
        self.sheet.report(level, message, self.layout.header_row, self._name(index))


def _target(header: Header) -> str:
    unit = unit_named(header.unit)
    return f"{header.field.name}:{unit.symbol}" if unit else header.field.name
