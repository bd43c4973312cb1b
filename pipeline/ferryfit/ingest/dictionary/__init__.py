"""The field dictionary: every field and table that ferryfit knows, and how headers name them.

`fields.toml` declares the fields, `tables.toml` the tables and input files that hold them,
`words.toml` the words by which other headers are matched, and `languages.toml` their translations.
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ferryfit.errors import UsageError
from ferryfit.text import suggestion

EVIDENCE_GRADES = ("measured", "reported", "designed", "computed")
PROVENANCE = (
    "source",
    "evidence",
    "scan_line",
    "source_urls",
    "note",
    "read_with",
    "replaces",
    "amends",
    "added_for",
)


@dataclass(frozen=True, eq=False)
class Field:
    """A quantity or a text that a column may hold. `fields.toml` explains the attributes."""

    name: str
    meaning: str = ""
    kind: str = "number"
    unit: str = ""
    range: Sequence[float] | None = None
    choose: str = "high"
    summed: bool = False
    symbol: str = ""
    headers: Sequence[str] = ()
    words: str = ""
    thousands: bool = False
    dated: bool = False
    own_unit: str = ""
    """For a column of the user's own numbers, the unit in which they are wanted, if any."""
    choices: Sequence[str] = ()

    @property
    def is_text(self) -> bool:
        """Whether the cells are kept as text."""
        return self.kind == "text"

    @property
    def is_own(self) -> bool:
        """Whether this is a column of the user's numbers, with no known unit or range."""
        return not self.is_text and not self.unit and self.range is None

    @property
    def is_ratio(self) -> bool:
        """Whether this is a pure number near one, which may be written as a percentage."""
        is_small = self.range is not None and self.range[1] <= 10
        return is_small and not self.unit and self.kind == "number"

    @property
    def given_in(self) -> str:
        """A unit of the kind that the field's header may state, or "" if it takes none."""
        if self.name == "propulsion":
            return "kW"
        return "%" if self.is_ratio else self.unit

    def allows(self, value: float) -> bool:
        """Whether a value, in the field's unit, is within its possible range."""
        return self.range is None or self.range[0] <= value <= self.range[1]

    def quantity(self, value: float) -> str:
        """A value with the field's unit, for a message."""
        return f"{value:.6g} {self.unit}".rstrip()


@dataclass(frozen=True, eq=False)
class Table:
    """A kind of table and its fields. `tables.toml` explains the attributes."""

    name: str
    meaning: str
    fields: Mapping[str, Field]
    usual: Sequence[str] = ()
    key: Sequence[str] = ()
    required: Sequence[str] = ()
    refers_to: Mapping[str, str] = field(default_factory=dict)
    evidence: str = "reported"
    later: Sequence[str] = ()
    translated_as: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def earlier(self) -> "Table":
        """The table without its `later` fields, as an older workspace knew it."""
        fields = {name: each for name, each in self.fields.items() if name not in self.later}
        return replace(self, fields=fields, later=()) if self.later else self


def _table(name: str, entry: dict[str, Any], further: Sequence[str]) -> Table:
    first, later = entry.pop("fields"), entry.get("later", ())
    fields = {name: FIELDS[name] for name in (*first, *entry.pop("extra", ()), *later, *further)}
    fields |= {name: replace(FIELDS[name], **own) for name, own in entry.pop("own", {}).items()}
    usual = [*first, *entry.pop("also_in_template", ()), *later]
    usual += entry.pop("last_in_template", ())
    return Table(name, fields=fields, usual=usual, **entry)


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


_DOCUMENT = _load("fields.toml") | _load("tables.toml") | _load("words.toml")
FIELDS = {name: Field(name, **entry) for name, entry in _DOCUMENT["fields"].items()}
TABLES = {name: _table(name, entry, PROVENANCE) for name, entry in _DOCUMENT["tables"].items()}
INPUTS = {name: _table(name, entry, ["note"]) for name, entry in _DOCUMENT["inputs"].items()}
WORDS: Mapping[str, Any] = _DOCUMENT["words"]
LANGUAGES: Mapping[str, Any] = _load("languages.toml")

# Only stored fields count, since a user's draught_min is not in minutes as turnaround_min is.
_UNIT_BY_SUFFIX = {
    name.rpartition("_")[2]: FIELDS[name].unit
    for table in TABLES.values()
    for name in table.fields
    if FIELDS[name].unit
}


def translations(section: str) -> list[tuple[str, str, str]]:
    """Every language, our name and its translation, from one section of `languages.toml`."""
    return [
        (language, ours, theirs.strip())
        for language, entry in LANGUAGES.items()
        for ours, listing in entry.get(section, {}).items()
        for theirs in listing.split(",")
    ]


def table_named(name: str) -> Table:
    """The stored table of this name. Raises `UsageError` if there is none."""
    if name not in TABLES:
        raise UsageError(f'There is no table "{name}". {suggestion(name, TABLES)}')
    return TABLES[name]


def describe(name: str) -> Field:
    """The dictionary's field, or for a model's own variable one with the unit of its suffix."""
    if name in FIELDS:
        return FIELDS[name]
    stem, _, suffix = name.rpartition("_")
    unit = _UNIT_BY_SUFFIX.get(suffix, "") if stem else ""
    return Field(name, (stem if unit else name).replace("_", " ").capitalize(), unit=unit)
