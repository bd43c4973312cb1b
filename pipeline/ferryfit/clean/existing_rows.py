"""The rows that a table has already, and how incoming rows relate to them."""

import hashlib
import itertools
import math
from collections import defaultdict
from collections.abc import Container
from typing import Any, NamedTuple

from ferryfit.clean.build import CleanData
from ferryfit.clean.corrections.amendments import INCIDENTAL
from ferryfit.clean.corrections.merge_rows import RowHistory
from ferryfit.clean.corrections.row_locations import Place, is_yes, same_value
from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import PROVENANCE, Table
from ferryfit.ingest.findings import Finding
from ferryfit.text import listed

_NOT_PARTICULARS = {"code", "family", "design", *PROVENANCE}
# No vowels, so that a code spells no word, and no small letters, which would mark a sister.
_CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
_CODE_CHARACTERS = _CODE_LETTERS + "23456789"


class CellChange(NamedTuple):
    """The old and the new text of one field."""

    field: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.field} {self.old or '(empty)'} -> {self.new}"


class StoredRows:
    """A table's stored rows by key, as their files print them, with their amendments."""

    def __init__(self, data: CleanData, table: Table) -> None:
        self.table = table
        self._histories = data.merged[table.name].histories
        self._places: dict[str, Place] = {}
        for batch in data.merged[table.name].batches:
            for index, key in enumerate(batch.keys()):
                if key not in self._places or is_yes(batch.cell(index, "replaces")):
                    self._places[key] = Place(batch, index)
        self.rows = {key: place.row() for key, place in self._places.items()}
        self.spelling = {key.casefold(): key for key in self.rows if key}
        clean = data.tables[table.name]
        self._vessels = clean.set_index("code") if table.name == "vessels" else None
        self._corrected = {
            (c.key, c.column): c.value for c in data.corrections if c.table == table.name
        }

    def find(self, key: str) -> str | None:
        """The stored key, which may differ in case."""
        return key if key in self.rows else self.spelling.get(key.casefold())

    def history(self, key: str) -> RowHistory:
        """The original rows and the amendments of a stored key."""
        return self._histories.get(key) or RowHistory([self._places[key]], unamended=self.rows[key])

    def clean_value(self, key: str, name: str) -> str:
        """A vessel's clean value as text, or in other tables the ledger's; empty if none."""
        if self._vessels is None:
            return self._corrected.get((key, name), "")
        value: Any = self._vessels.at[key, name]
        if isinstance(value, float):
            return "" if math.isnan(value) else f"{value:.10g}"
        return value or ""

    def differences(self, key: str, row: dict[str, str]) -> list[CellChange]:
        """A cell differs if it matches neither what was printed nor what that was read as."""
        found = []
        for name, text in row.items():
            printed, entry = self.rows[key].get(name, ""), self.table.fields[name]
            if name in INCIDENTAL or name in self.table.key or same_value(text, printed, entry):
                continue
            clean = self.clean_value(key, name)
            if not same_value(text, clean, entry):
                found.append(CellChange(name, clean or printed, text))
        return found

    def amendment(self, key: str, row: dict[str, str], changes: list[CellChange]) -> dict[str, str]:
        """The cells that make these changes, and say how `row` came in."""
        seen = self.history(key).seen([change.field for change in changes])
        cells = {name: text for name, text in row.items() if name in INCIDENTAL}
        cells |= {name: self.rows[key][name] for name in self.table.key}
        cells |= {change.field: change.new for change in changes}
        return cells | {"scan_line": "", "amends": str(seen)}


def assign_codes(batches: list[Batch], stored: StoredRows) -> list[Finding]:
    """A row without a code takes that of the ship it repeats, or else a new one.

    Returns an error for each row whose name several stored ships have.
    """
    places = [Place(b, i) for b in batches for i, code in enumerate(b.column("code")) if not code]
    if not places:
        return []
    identical, named = _index_stored_rows(stored)
    given = {code.casefold() for batch in batches for code in batch.column("code")}
    taken, matched, findings = given | set(stored.spelling), set(), []
    for place in places:
        particulars, name = _particulars(place.row(), stored.table), place.cell("name").casefold()
        same = [key for key in identical.get(particulars, ()) if key not in matched]
        known = same[:1] or named.get(name, [])
        if len(known) > 1:
            message = f"is the name of {listed(known)}. Give the code of the one that is meant."
            findings.append(place.finding("error", "name", message))
        code = known[0] if known else _new_code(place.cell("family"), name or particulars, taken)
        matched.add(code)
        taken.add(code.casefold())
        place.batch.set_cell(place.position, "code", code)
    return findings


def _index_stored_rows(stored: StoredRows) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The stored keys by their ships' particulars, and by their names in lower case."""
    identical, named = defaultdict(list), defaultdict(list)
    for key, row in stored.rows.items():
        # A ship is also known by what it was when it was added.
        first = stored.history(key).unamended
        for version in [row] if first is row else [row, first]:
            identical[_particulars(version, stored.table)].append(key)
        if "name" in row:
            named[row["name"].casefold()].append(key)
    return identical, named


def _particulars(row: dict[str, str], table: Table) -> str:
    names = sorted(row.keys() - _NOT_PARTICULARS)
    return "\n".join(f"{name}={key_text(row[name], table.fields[name])}" for name in names)


def _new_code(family: str, identity: str, taken: Container[str]) -> str:
    """A code such as VC-K7M2Q, one of 12 million in its family.

    It follows from the ship and not from a count. So colleagues who work apart give one ship the
    same code, and different ships different ones. A letter comes first, or the code would fix the
    family, which can still be unknown.
    """
    codes = (f"{family or 'new'}-{_hashed_suffix(f'{n} {identity}')}" for n in itertools.count())
    return next(code for code in codes if code.casefold() not in taken)


def _hashed_suffix(text: str) -> str:
    number = int.from_bytes(hashlib.sha256(text.encode()).digest()[:8])
    suffix = ""
    for choices in (
        _CODE_LETTERS,
        _CODE_CHARACTERS,
        _CODE_CHARACTERS,
        _CODE_CHARACTERS,
        _CODE_CHARACTERS,
    ):
        number, choice = divmod(number, len(choices))
        suffix += choices[choice]
    return suffix
