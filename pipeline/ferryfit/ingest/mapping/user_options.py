"""What a file's headers mean: by the field dictionary, and by the user's `--map` and `--set`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ferryfit.errors import UsageError
from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.files.sheet import tidy
from ferryfit.ingest.mapping.by_name import Header, match_header, spelled_header, split_unit
from ferryfit.ingest.values.units import conversion, units_like
from ferryfit.text import suggestion

PER_ENGINE = "each"
"""After a unit of power in `--map`, it says that the figures are for one engine."""

_LONGEST_HEADER = 100
_FACTOR = re.compile(r"\s*\*\s*(\d{1,9}(?:\.\d+)?)\s*$")


class Mapped(NamedTuple):
    """One `--map` option: the file's header, and the field and unit to read it as."""

    theirs: str
    header: Header | None
    """None for a column that is to be left unread."""

    @property
    def is_per_engine(self) -> bool:
        """Whether the column has the power of one engine, and not that of the ship."""
        return self.header is not None and self.header.unit.endswith(PER_ENGINE)


class Setting(NamedTuple):
    """One `--set` option: a field, and the value for rows that leave it empty."""

    header: Header
    value: str


class Naming:
    """What headers mean for one table, given the user's `--map` and `--set` options.

    Raises `UsageError` for an option that makes no sense for the table.
    """

    def __init__(
        self,
        table: Table,
        maps: Sequence[str] = (),
        sets: Sequence[str] = (),
        by_words: bool = True,
    ) -> None:
        self.table, self.by_words = table, by_words
        self.maps: dict[str, Mapped] = {}
        self._factors: dict[Mapped, float] = {}
        for text in maps:
            factor = _FACTOR.search(text)
            entry = _map(text[: factor.start()] if factor else text, table)
            self.maps[tidy(entry.theirs)] = entry
            if factor:
                self._factors[entry] = _factor(factor[1], entry, text)
        self.sets = [_setting(text, table) for text in sets]
        self.as_options = " ".join(
            [option("map", text) for text in maps] + [option("set", text) for text in sets]
        )
        self.used: set[Mapped] = set()
        self._fields: dict[str, Field | None] = {}

    def mapped(self, text: str) -> Mapped | None:
        """The `--map` option for a header, which it may name with or without the unit."""
        if not self.maps:
            return None
        names = [tidy(text), tidy(split_unit(text)[0])]
        found = [self.maps[name] for name in names if name in self.maps]
        found += [e for n in names for key, e in self.maps.items() if key.lower() == n.lower()]
        return next(iter(found), None)

    def field(self, text: str) -> Field | None:
        """The field that a cell would name if it were a header."""
        if text not in self._fields:
            self._fields[text] = self._field(text)
        return self._fields[text]

    def is_header(self, text: str) -> bool:
        """Whether a cell's text names a field."""
        return self.field(text) is not None

    def _field(self, text: str) -> Field | None:
        if not 0 < len(text) < _LONGEST_HEADER:
            return None
        if (entry := self.mapped(text)) and entry.header:
            return entry.header.field
        if text.lstrip("-.")[:1].isdigit():
            return self.table.fields.get(text)
        # In a workspace, later fields must not change which rows and sheets are found.
        table = self.table if self.by_words else self.table.earlier
        header = match_header(text, table, self.by_words)
        return header.field if header else None


def option(name: str, value: str) -> str:
    """An option as it is typed into a shell."""
    if re.search(r'["$`!\\]', value):
        return f"--{name} '" + value.replace("'", "'\\''") + "'"
    return f'--{name} "{value}"'


def _factor(figure: str, entry: Mapped, text: str) -> float:
    if entry.header is None or entry.header.field.is_text or not float(figure):
        raise UsageError(f"{option('map', text)}: only numbers can be multiplied, and not by 0.")
    return float(figure)


def _map(text: str, table: Table) -> Mapped:
    theirs, equals, target = text.rpartition("=")
    if not equals or not theirs.strip():
        raise UsageError(f'--map "{text}" must be THEIRS=ours or THEIRS=ours:unit.')
    name, _, unit = (part.strip() for part in target.partition(":"))
    if not name:
        return Mapped(theirs.strip(), None)
    field, named_unit = _ours(name, table, option("map", text))
    plain = unit.removesuffix(PER_ENGINE).strip() if field.name == "installed_power_kw" else unit
    fits = conversion(plain, field.given_in) or field.is_own or field.name == "price_million"
    if plain and not fits:
        cure = f"Use one of {units_like(field.given_in)}." if field.given_in else "Leave it out."
        raise UsageError(f'{option("map", text)}: "{unit}" is no unit of {field.name}. {cure}')
    return Mapped(theirs.strip(), Header(field, unit or named_unit))


def _setting(text: str, table: Table) -> Setting:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise UsageError(f'--set "{text}" must be ours=value, such as hull_form=catamaran.')
    header = _ours(name, table, option("set", text))
    return Setting(
        Header(header.field, "million") if name == "price_million" else header, tidy(value)
    )


def _ours(name: str, table: Table, given: str) -> Header:
    header = spelled_header(name, table)
    if header is None:
        raise UsageError(f'{given}: there is no field "{name}". {suggestion(name, table.fields)}')
    return header
