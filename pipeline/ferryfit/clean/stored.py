"""The rows that a table has already, and how incoming rows relate to them."""

import math
import re
from collections import Counter
from typing import Any, NamedTuple

from ferryfit.clean.build import CleanData
from ferryfit.clean.draft import with_codes
from ferryfit.clean.relations import RELATIONS
from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import PROVENANCE, Table

_NOT_PARTICULARS = {"code", "family", "design", *PROVENANCE}
_NOT_COMPARED = {"code", "source", "scan_line", "replaces"}
_NOT_INHERITED = {"source", "evidence", "scan_line"}


class Difference(NamedTuple):
    field: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.field} {self.old or '(empty)'} -> {self.new}"


class StoredRows:
    """By key, as their files print them."""

    def __init__(self, data: CleanData, table: Table) -> None:
        self.table = table
        self.rows: dict[str, dict[str, str]] = {}
        for batch in data.raw.batches[table.name]:
            keys = (with_codes(batch) if table.name == "vessels" else batch).keys()
            for index, key in enumerate(keys):
                row = batch.row(index)
                if key not in self.rows or "replaces" in row:
                    self.rows[key] = row
        self.spelling = {key.casefold(): key for key in self.rows if key}
        clean = data.tables[table.name]
        self._vessels = clean.set_index("code") if table.name == "vessels" else None
        self._corrected = {
            (c.key, c.column): c.value for c in data.corrections if c.table == table.name
        }

    def clean_value(self, key: str, name: str) -> str:
        if self._vessels is None:
            return self._corrected.get((key, name), "")
        value: Any = self._vessels.at[key, name]
        if isinstance(value, float):
            return "" if math.isnan(value) else f"{value:.10g}"
        return value or ""

    def differences(self, key: str, row: dict[str, str]) -> list[Difference]:
        """A cell differs if it matches neither what was printed nor what that was read as."""
        found = []
        for name, text in row.items():
            printed, entry = self.rows[key].get(name, ""), self.table.fields[name]
            if name in _NOT_COMPARED or name in self.table.key or text == printed:
                continue
            clean = self.clean_value(key, name)
            if key_text(text, entry).casefold() not in (
                key_text(old, entry).casefold() for old in (printed, clean)
            ):
                found.append(Difference(name, clean or printed, text))
        return found

    def updated(self, key: str, row: dict[str, str], changes: list[Difference]) -> dict[str, str]:
        """The old row under the new cells, less the printed ratios that they make untrue."""
        old = {name: text for name, text in self.rows[key].items() if name not in _NOT_INHERITED}
        changed = {change.field for change in changes}
        for relation in RELATIONS if self._vessels is not None else ():
            if changed & set(relation.parts) and old.pop(relation.ratio, ""):
                old = {part: self.clean_value(key, part) for part in relation.parts} | old
        if self._vessels is not None:
            old["family"] = self.clean_value(key, "family")
        return old | row | {name: old.get(name, key) for name in self.table.key}


def assign_codes(batches: list[Batch], stored: StoredRows) -> None:
    """A row without a code takes that of the ship it repeats, or else its family's next."""
    places = [(b, i) for b in batches for i, code in enumerate(b.column("code")) if not code]
    if not places:
        return

    def particulars(row: dict[str, str]) -> frozenset[tuple[str, str]]:
        fields = stored.table.fields
        return frozenset(
            (n, key_text(t, fields[n])) for n, t in row.items() if n not in _NOT_PARTICULARS
        )

    identical: dict[frozenset[tuple[str, str]], list[str]] = {}
    for key, row in stored.rows.items():
        identical.setdefault(particulars(row), []).append(key)
    named = {row["name"].casefold(): key for key, row in stored.rows.items() if "name" in row}
    highest: Counter[str] = Counter()
    for code in (*stored.rows, *(code for batch in batches for code in batch.column("code"))):
        if match := re.match(r"([A-Z]+)(\d{1,9})", code.upper()):
            highest[match[1]] = max(highest[match[1]], int(match[2]))
    for batch, index in places:
        row, family = batch.row(index), batch.cell(index, "family")
        same = identical.get(particulars(row))
        known = same.pop(0) if same else named.get(row.get("name", "").casefold())
        highest[family] += known is None
        batch.set_cell(index, "code", known or f"{family or 'new'}{highest[family]}")
