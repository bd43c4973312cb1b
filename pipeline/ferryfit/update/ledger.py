"""Merge the ledger and the list of misprints, entry by entry."""

from collections import Counter
from collections.abc import Sequence, Set
from functools import cache

from ferryfit.clean.corrections import excel_damage
from ferryfit.ingest.dictionary import TABLES, Field, Table
from ferryfit.ingest.raw import LEDGER, LEDGER_COLUMNS, MISPRINT_COLUMNS, MISPRINTS, table_of
from ferryfit.update.merge import Merge, action_between, both_acted
from ferryfit.update.table_file import Row, TableFile, differing, is_same_cell
from ferryfit.update.table_sides import TableSides
from ferryfit.update.tables import Place
from ferryfit.workspace import Workspace


class _Entries:
    """A file of entries that are taken or left whole. Two with one key go by their order."""

    def __init__(self, merge: Merge, file: str, columns: Sequence[str], key: Sequence[str]) -> None:
        table = Table(file, "", {name: Field(name, kind="text") for name in columns}, columns, key)
        self.merge, self.file, self.table = merge, file, table
        self.sides = TableSides(merge, table, lambda name: name == file)

    def combine(self) -> None:
        base, new, own = map(self._by_key, (self.sides.base, self.sides.new, self.sides.own))
        for key, entry in (base | new).items():
            old, theirs, ours = base.get(key), new.get(key), own.get(key)
            if self._is_same(old, theirs) or self._is_unedited(ours, theirs):
                continue
            if not self._is_unedited(ours, old):
                self.merge.keep(self.file, entry.key, self._conflict(old, ours, theirs))
            elif self._may_take(entry, is_removal=theirs is None):
                self._take(entry.key, ours, theirs)
        self.sides.save()

    def _conflict(self, old: Row | None, ours: Row | None, theirs: Row | None) -> str:
        return both_acted(old, ours, theirs)

    def _may_take(self, entry: Row, is_removal: bool) -> bool:
        return True

    def _take(self, subject: str, ours: Row | None, theirs: Row | None) -> None:
        file = ours.file if ours else self.sides.own_file(self.file)
        if not self.sides.can_edit(file, subject, "copy its entry"):
            return
        if ours and theirs:
            ours.cells = dict(theirs.cells)
        elif ours:
            file.rows.remove(ours)
        elif theirs:
            file.rows.append(Row(file, subject, dict(theirs.cells)))
        self.merge.take(self.file, action_between(ours, theirs), subject)

    def _by_key(self, rows: list[Row]) -> dict[tuple[str, int], Row]:
        seen: Counter[str] = Counter()
        found = {}
        for row in rows:
            key = self._key(row)
            seen[key] += 1
            found[key, seen[key]] = row
        return found

    def _key(self, entry: Row) -> str:
        return " ".join(
            excel_damage.plain_key(entry.cells.get(name, "")) for name in self.table.key
        )

    def _is_unedited(self, ours: Row | None, bundled: Row | None) -> bool:
        """What a spreadsheet does to a cell on saving, such as -30 for (30.000), is no edit."""
        if ours is None or bundled is None:
            return ours is bundled
        for name in differing(ours.cells, bundled.cells, self.table):
            cells = ours.cells.get(name, ""), bundled.cells.get(name, "")
            if not (excel_damage.is_resaved(*cells) or excel_damage.lost_its_point(*cells)):
                return False
        return True

    def _is_same(self, first: Row | None, second: Row | None) -> bool:
        if first is None or second is None:
            return first is second
        return not differing(first.cells, second.cells, self.table)


class Ledger(_Entries):
    """Merges the ledger. Neither an entry nor its cell changes if the entry would go stale."""

    def __init__(self, merge: Merge) -> None:
        super().__init__(merge, LEDGER, LEDGER_COLUMNS, LEDGER_COLUMNS[:3])
        self._kept: Set[Place] = set()
        self._rows_of = cache(lambda table: _rows_of(merge.own.workspace, table))
        self._recoded: set[Row] = set()
        self._recode()

    def own_corrections(self) -> set[Place]:
        """The cells for which the user has an entry that is not the bundle's."""
        base, new = self._by_key(self.sides.base), self._by_key(self.sides.new)
        return {
            _place(entry)
            for key, entry in self._by_key(self.sides.own).items()
            if not any(self._is_unedited(entry, side.get(key)) for side in (base, new))
        }

    def combine_after_tables(self, kept: Set[Place]) -> None:
        """Merge the entries. `kept` holds the cells whose bundled change was left out."""
        self._kept = kept
        self._recode()
        self.combine()

    def _recode(self) -> None:
        for entry in (*self.sides.base, *self.sides.new):
            table, key, column = _place(entry)
            code = self.merge.codes.get(table, {}).get(key)
            if code and entry not in self._recoded:
                entry.cells["key"], entry.key = code, f"{table} {code} {column}"
                self._recoded.add(entry)

    def _conflict(self, old: Row | None, ours: Row | None, theirs: Row | None) -> str:
        if ours and theirs:
            names = differing(ours.cells, theirs.cells, self.table)
            pairs = (
                f'{name} is "{ours.cells.get(name, "")}", bundled "{theirs.cells.get(name, "")}"'
                for name in names
            )
            return f"{'; '.join(pairs)}."
        return both_acted(old, ours, theirs)

    def _may_take(self, entry: Row, is_removal: bool) -> bool:
        table, key, column = place = _place(entry)
        if self.merge.holds_back(LEDGER, entry.key):
            return False
        if place in self._kept:
            self.merge.keep(
                LEDGER,
                entry.key,
                "the cell that it corrects keeps your value, so the entry was not updated.",
            )
            return False
        if is_removal:
            return True
        field, expected = TABLES[table].fields[column], entry.cells.get("expected", "")
        found = self._own_cells(table, key, column)
        if any(is_same_cell(cell, expected, field) for cell in found):
            return True
        value = entry.cells.get("value", "")
        if not any(is_same_cell(cell, value, field) for cell in found):
            yours = f'you have "{found[0]}" there' if found else "you have no such row"
            why = f'the bundled entry reads "{expected}" as "{value}", but {yours}.'
            self.merge.keep(LEDGER, entry.key, why)
        return False

    def _own_cells(self, table: str, key: str, column: str) -> list[str]:
        """What the user's rows have in a cell: its amendments, or else its original text."""
        rows = [row for row in self._rows_of(table) if row.key == key]
        amended = [row.cells[column] for row in rows if row.is_amendment and column in row.cells]
        return amended or [row.cells.get(column, "") for row in rows if not row.is_amendment]


def merge_misprints(merge: Merge) -> None:
    """Merge the bundle's changes to the list of misprints into `merge.own`."""
    _Entries(merge, MISPRINTS, MISPRINT_COLUMNS, MISPRINT_COLUMNS[:2]).combine()


def _place(entry: Row) -> Place:
    table, key, column = (entry.cells.get(name, "") for name in LEDGER_COLUMNS[:3])
    return table, key, column


def _rows_of(workspace: Workspace, table: str) -> list[Row]:
    rows = []
    for path in workspace.inputs():
        name = workspace.name_of(path)
        if table_of(name) is TABLES[table]:
            rows += TableFile(path, name, TABLES[table]).rows
    return rows
