"""Which field each column of a table holds."""

from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import Sheet, _distinct_cells, is_empty_mark, tidy
from ferryfit.ingest.findings import Level
from ferryfit.ingest.mapping.by_name import Header, match_header, split_bracket, unit_in
from ferryfit.ingest.mapping.by_words import NEAR, adds_nothing, is_partial, unit_among, words_of
from ferryfit.ingest.mapping.suggestions import (
    Column,
    lacks_length_unit,
    seem_in_feet,
    share_that_fits,
)
from ferryfit.ingest.mapping.user_options import PER_ENGINE, Mapped, Naming, option
from ferryfit.ingest.tables.detect import Layout
from ferryfit.ingest.values.construction import propulsor_in
from ferryfit.ingest.values.currency import names_millions, read_money
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.families import family_named
from ferryfit.ingest.values.units import conversion, unit_for, unit_named, units_like
from ferryfit.text import listed

_MASS_OF = {"hull_form": "hull_mass_t", "propulsion": "machinery_mass_t"}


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
    """Matches the columns of one table to fields, and reports its doubts to the sheet.

    `headers` has the columns that are read, by index, each with its field and its unit. The
    columns that are `set_aside` are read elsewhere.
    """

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        columns: Sequence[Column],
        naming: Naming,
        set_aside: Collection[int] = (),
    ) -> None:
        self.sheet, self.layout, self.naming = sheet, layout, naming
        self.columns = list(columns)
        self.table = naming.table
        self.explained: set[int] = set(set_aside)
        """The unread columns that a finding has named already."""
        self.declined: set[int] = set()
        """Those that --map leaves out."""
        self.per_engine: set[int] = set()
        """The columns that --map declares to hold the power of one engine."""
        self.mapped: set[int] = set()
        """The columns that --map names."""
        free = (index for index in range(len(columns)) if index not in set_aside)
        claims = {index: claim for index in free if (claim := self._claim(index))}
        if not sheet.stored:
            claims = self._with_inches_joined(claims)
        claims = self._without_lengths_in_feet(self._without_duplicates(claims))
        self.headers = {index: claim.header for index, claim in claims.items()}
        worded = [
            f'"{layout.headers[index]}" as {_target(claim.header)}'
            for index, claim in claims.items()
            if claim.by is _By.WORDS
        ]
        if worded:
            sheet.report("note", f"read {listed(worded, 30)}.", layout.header_row)

    def _claim(self, index: int) -> _Claim | None:
        """The field that a column would hold if no other column named the same one."""
        text = self.layout.headers[index]
        if entry := self._entry_for(index):
            return self._mapped(index, entry)
        claim = self._named(text)
        if claim is None or self._is_for_its_twin(text, claim.header.field.name):
            return None
        header: Header | None = claim.header
        if claim.header.field.name == "family" and claim.by is not _By.FIELD_NAME:
            header = self._family_or_type(index, claim.header)
        elif claim.header.field.name == "engines" and conversion(claim.header.unit, "kW"):
            header = self._plant(claim.header)
        elif claim.header.field.name in _MASS_OF and conversion(claim.header.unit, "t"):
            header = self._weight_group(claim.header)
        elif claim.header.field.name == "propulsion" and self._names_propulsors(index):
            header = Header(self.table.fields["propulsor"])
        header = header and self._with_unit(index, header)
        if header and self._needs_its_unit(text, header):
            header = None
        if header and claim.by is _By.WORDS:
            header = self._if_values_fit(index, header)
        return _Claim(claim.by, header) if header else None

    def _entry_for(self, index: int) -> Mapped | None:
        text = self.layout.headers[index]
        entry = self.naming.mapped(self._number(index)) or self.naming.mapped(text)
        return None if entry and self._is_for_its_twin(text, entry.theirs) else entry

    def _is_for_its_twin(self, text: str, name: str) -> bool:
        """Whether `name` is the exact symbol of another column, which differs only in case."""
        own, wanted = _symbol(text), _symbol(name)
        is_twin = own != wanted and own.lower() == wanted.lower() and not self.sheet.stored
        return is_twin and wanted in map(_symbol, self.layout.headers)

    def _names_propulsors(self, index: int) -> bool:
        """Whether `Propulsion` holds cells such as "Waterjet" and "2 x FPP", and no engines."""
        cells = _distinct_cells(self.columns[index])
        if self.sheet.stored or not cells or self._has_column("propulsor"):
            return False
        return all(propulsor_in(cell) and len(cell.split()) < 4 for cell in cells)

    def _has_column(self, name: str) -> bool:
        return self.table.fields[name] in map(self.naming.field, self.layout.headers)

    def _named(self, text: str) -> _Claim | None:
        """The field that a header's text names, and how it names it."""
        # The thesis tells the demihull's beam from the ship's by case alone.
        is_new_symbol = self.sheet.stored and "[" in text
        if _symbol(text) == "b" and "demihull_beam_m" in self.table.fields and not is_new_symbol:
            text = "BH" + text[1:] if "B" in map(_symbol, self.layout.headers) else text
        # A small d is the draught, unless another column is.
        if _symbol(text) == "d" and "draught_m" in self.table.fields and not self.sheet.stored:
            draught = match_header("T" + text[1:], self.table)
            if draught and not self._has_column("draught_m"):
                return _Claim(_By.WORDS, draught)
        # A column that was read before keeps its field, though a later one may suit it.
        may_be_old = self.sheet.stored or not self.table.key
        was_read = may_be_old and match_header(text, self.table.earlier, self.naming.by_words)
        table = self.table.earlier if was_read else self.table
        header = match_header(text, table, self.naming.by_words) if text else None
        if header is None:
            return None
        if text == header.field.name:
            if header.field.is_own:
                # A saved model declares its units; any other name may end in its own.
                unit = header.field.own_unit if self.sheet.stored else split_bracket(text)[1]
                header = Header(header.field, unit)
            return _Claim(_By.FIELD_NAME, header)
        is_known_name = header == match_header(text, table, by_words=False)
        return _Claim(_By.OTHER_NAME if is_known_name else _By.WORDS, header)

    def _needs_its_unit(self, text: str, header: Header) -> bool:
        """In an old table of briefs, a bare `Route` or `Freight` may be a number of any kind."""
        field = header.field
        if self.table.key or field.name not in self.table.later or text == field.name:
            return False
        return not header.unit and not words_of(field.unit) <= words_of(text)

    def _if_values_fit(self, index: int, header: Header) -> Header | None:
        """A match by words holds only if at least half of the values are possible for the field."""
        if header.field.name == "ct_e3":
            # A plain CT is multiplied by 1,000 later.
            return header
        shared = self.layout.group_units[index]
        if not header.unit and conversion(shared, header.field.given_in):
            header = Header(header.field, shared)
        return header if share_that_fits(self.columns[index], header) >= 0.5 else None

    def _mapped(self, index: int, entry: Mapped) -> _Claim | None:
        self.naming.used.add(entry)
        self.mapped.add(index)
        header = entry.header
        if header is None:
            self.explained.add(index)
            self.declined.add(index)
            return None
        if entry.is_per_engine:
            self.per_engine.add(index)
            header = Header(header.field, header.unit.removesuffix(PER_ENGINE).strip())
        if not header.unit:
            stated = split_bracket(self.layout.headers[index])[1]
            header = self._with_unit(index, Header(header.field, stated), is_mapped=True)
        return _Claim(_By.MAP, header) if header else None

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

    def _weight_group(self, header: Header) -> Header:
        """`Hull (t)` holds no hull form, and `Machinery (t)` no propulsion plant."""
        field = self.table.fields.get(_MASS_OF[header.field.name])
        return Header(field, header.unit) if field and not self.sheet.stored else header

    def _with_unit(self, index: int, header: Header, is_mapped: bool = False) -> Header | None:
        """The header with the unit that holds for its column, or None if it cannot be read."""
        field, below = header.field, self.layout.units[index]
        unit = header.unit or below
        if field.is_text:
            return Header(field, unit if conversion(unit, field.given_in) else "")
        if unit_named(below) and unit_named(unit) not in (None, unit_named(below)):
            message = f'says both "{unit}" and "{below}". Keep the one that is right.'
            self.say(self.sheet.doubt, index, message)
        if field.name == "price_million":
            return self._price(index, Header(field, unit))
        if not unit or conversion(unit, field.given_in):
            return Header(field, unit)
        if field.is_own:
            is_kept = not self.sheet.stored or unit_named(unit) or "/" in unit
            return Header(field, unit if is_kept else "")
        return self._with_other_text(index, Header(field, unit), is_mapped)

    def _price(self, index: int, header: Header) -> Header | None:
        """A price's header, with a unit only if it says that the figures are millions."""
        field, text = header
        money = read_money(text)
        if (money and money.in_millions) or text.lower().startswith("m"):
            return header
        if not text:
            return Header(field, "million" if names_millions(self.name(index)) else "")
        fault = (
            f'prices are stored in millions, and "{text}" does not say that these are. Divide them '
            'if need be, and write a header such as "Price (EUR million)".'
        )
        self.say("error", index, fault)
        return None

    def _with_other_text(self, index: int, header: Header, is_mapped: bool) -> Header | None:
        """Judge a header that has, in place of a unit of its field, some other text."""
        field, text = header
        if is_mapped and (unit := unit_among(text, field)):
            return Header(field, unit)
        is_remark = is_partial(text) or (is_mapped and adds_nothing(text, field, NEAR))
        if not field.unit or (is_remark and not self.sheet.stored):
            return Header(field) if is_mapped else self._despite_remark(index, header, text)
        fault = f'"{text}" is no unit of {field.name}. Use one of {units_like(field.unit)}.'
        if not self.sheet.stored:
            fault += f" To leave the column unread, give {self.map_option(index, None)}."
            if not unit_named(text):
                # Only the user knows what the text means, so no unit is offered.
                mapping = option("map", f"{self.name(index)}={field.name}:UNIT")
                fault += f" If its figures are in one of those, name it in {mapping}."
        self.say("error", index, fault)
        return None

    def _despite_remark(self, index: int, header: Header, remark: str) -> Header | None:
        """Judge a header with words in brackets. In a new file they must be understood."""
        field = header.field
        is_number = remark.lower() == "n" and field.kind == "count"
        if (
            adds_nothing(remark, field)
            or is_number
            or (field.name == "gross_tonnage" and unit_named(remark))
        ):
            return Header(field)
        is_amount = field.kind == "count" or bool(field.unit)
        is_part = is_amount and (is_partial(remark) or bool(unit_named(remark)))
        if self.sheet.stored or (not is_part and adds_nothing(remark, field, NEAR)):
            level: Level = "note" if self.sheet.stored and not is_part else "warning"
            self.say(level, index, f'read as {field.name}, although it says "{remark}".')
            return Header(field)
        meant = f"the total of {field.name}" if is_part and not field.dated else field.name
        message = (
            f'"{remark}" suggests that this is not {meant}, so it was not read. '
            f"If it is, give {self.map_option(index, Header(field))}."
        )
        if field.name == "installed_power_kw":
            message += f" If it is for one engine, give {self.per_engine_option(index)}."
        self.say("warning", index, message)
        return None

    def _with_inches_joined(self, claims: dict[int, _Claim]) -> dict[int, _Claim]:
        """Read a column of feet and the next, of inches, as one length."""
        for index, claim in list(claims.items()):
            is_feet = conversion(claim.header.unit, "ft") == 1 and claim.by is not _By.FIELD_NAME
            if is_feet and self._holds_inches(index + 1, claim.header.field, claims):
                pairs = zip(self.columns[index], self.columns[index + 1], strict=True)
                self.columns[index] = [_feet_and_inches(*pair) for pair in pairs]
                claims.pop(index + 1, None)
                self.say("note", index + 1, f'read as the inches of "{self.name(index)}".')
        return claims

    def _holds_inches(self, index: int, field: Field, claims: dict[int, _Claim]) -> bool:
        """Whether a column has this field's inches. The whole length in inches is 12 or more."""
        if index >= len(self.columns) or index in self.declined:
            return False
        if index in claims:
            unit = claims[index].header.unit if claims[index].header.field is field else ""
        else:
            unit = unit_in(self.layout.headers[index] or self.layout.units[index]) or ""
        return conversion(unit, "in") == 1 and not any(
            rough_figure(cell) >= 12 for cell in self.columns[index]
        )

    def _without_duplicates(self, claims: dict[int, _Claim]) -> dict[int, _Claim]:
        """Keep one column for each field, and report the others."""
        kept = {}
        for index, claim in claims.items():
            first, *tied = self._best_claims(claims, claim.header.field)
            # Between two columns that match only by their words, there is no ground to choose.
            is_by_words = claims[first].by is _By.WORDS
            if index == first and not (tied and is_by_words):
                kept[index] = claim
                continue
            is_text = claim.header.field.name == "craft_type"
            is_converted = conversion(claim.header.unit, claims[first].header.unit) not in (None, 1)
            is_error = index in tied and not (is_by_words or is_text or is_converted)
            self._report_duplicate(index, claim, tied[0] if index == first else first, is_error)
        return kept

    def _best_claims(self, claims: dict[int, _Claim], field: Field) -> list[int]:
        """The columns that name a field in the surest way. A filled one outranks an empty one."""
        rivals = [index for index, claim in claims.items() if claim.header.field is field]
        if len(rivals) > 1:
            rivals = [i for i in rivals if "".join(self.columns[i]).strip()] or rivals[:1]
        best = min(claims[index].by for index in rivals)
        return [index for index in rivals if claims[index].by == best]

    def _report_duplicate(self, index: int, claim: _Claim, rival: int, is_error: bool) -> None:
        same = f'means {claim.header.field.name}, as "{self.name(rival)}" does'
        if is_error:
            leave_out = "" if self.sheet.stored else f", or give {self.map_option(index, None)}"
            self.say("error", index, f"{same}. Rename or remove one{leave_out}.")
        elif self.table.meaning:
            choice = self.map_option(index, claim.header)
            cure = "" if self.sheet.stored else f" To read it, give {choice}."
            self.say("warning", index, f"{same}, so it was not read.{cure}")

    def _without_lengths_in_feet(self, claims: dict[int, _Claim]) -> dict[int, _Claim]:
        """Leave unread the lengths matched by words that look like feet, so that a hint asks."""
        headers = {index: claim.header for index, claim in claims.items()}
        bare = self.bare_lengths({i: headers[i] for i in claims if claims[i].by is _By.WORDS})
        if bare and self.look_like_feet(headers):
            return {index: claim for index, claim in claims.items() if index not in bare}
        return claims

    def bare_lengths(self, headers: dict[int, Header]) -> list[int]:
        """The indices of those columns that hold a ship's dimension and state no unit."""
        return [i for i, header in headers.items() if lacks_length_unit(header, self.columns[i])]

    def look_like_feet(self, headers: dict[int, Header]) -> bool:
        """Whether the lengths without a unit are too large to be metres, given the ships' loads."""
        bare = self.bare_lengths(headers)
        judged = [i for i, header in headers.items() if i in bare or header.field.kind == "count"]
        return seem_in_feet({headers[i].field.name: self.columns[i] for i in judged})

    def map_option(self, index: int, header: Header | None) -> str:
        """The `--map` option that reads a column as `header`, or with None leaves it unread."""
        is_unique = self.layout.headers.count(self.layout.headers[index]) == 1
        name = self.name(index) if is_unique else self._number(index)
        return option("map", f"{name}={_target(header) if header else ''}")

    def per_engine_option(self, index: int) -> str:
        """The `--map` option that reads a column as the power of one engine."""
        return option("map", f"{self.name(index)}=installed_power_kw:{PER_ENGINE}")

    def name(self, index: int) -> str:
        """A column's header, or its number, such as #3, if it has none."""
        return self.layout.headers[index] or self._number(index)

    def _number(self, index: int) -> str:
        return f"#{index + self.layout.first_column + 1}"

    def say(self, level: Level, index: int, message: str) -> None:
        """Report a finding about a column."""
        self.explained.add(index)
        self.sheet.report(level, message, self.layout.header_row, self.name(index))


def _feet_and_inches(feet: str, inches: str) -> str:
    feet, inches = tidy(feet), tidy(inches)
    if is_empty_mark(inches):
        return feet
    return f"{'0' if is_empty_mark(feet) else feet} ft {inches} in"


def _symbol(text: str) -> str:
    return split_bracket(text)[0] if "[" in text else text.partition("(")[0].strip()


def _target(header: Header) -> str:
    unit = unit_for(header.unit, header.field.given_in) or unit_named(header.unit)
    return f"{header.field.name}:{unit.symbol}" if unit else header.field.name
