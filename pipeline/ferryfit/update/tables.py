"""Merge a table of observations, row by row and cell by cell."""

from collections import defaultdict
from collections.abc import Set

from ferryfit.ingest.dictionary import PROVENANCE, Table
from ferryfit.ingest.raw import table_of
from ferryfit.text import listed
from ferryfit.update.codes import give_free_codes
from ferryfit.update.merge import Merge, both_acted
from ferryfit.update.table_file import Row, differing
from ferryfit.update.table_sides import TableSides

Place = tuple[str, str, str]
"""A cell: its table, its row's key and its column."""

# A replacement is credited to whoever made it, not to the source of the row that it replaces.
_NOT_INHERITED = ("source", "evidence", "scan_line")


def merge_table(merge: Merge, table: Table, corrected: Set[Place]) -> set[Place]:
    """Merge one table, and return the cells that keep the user's value against the bundle.

    `corrected` holds the cells of the user's own ledger entries, which a new value would make
    stale.
    """
    if not any(table_of(file) is table for file in (*merge.base.files, *merge.new.files)):
        # Nothing is bundled, as with trials, so the user's files need not even be read.
        return set()
    sides = TableSides(merge, table, lambda file: table_of(file) is table)
    if list(table.key) == ["code"]:
        give_free_codes(sides, merge.codes.setdefault(table.name, {}))
    base = {row.key.casefold(): row for row in sides.base}
    new = {row.key.casefold(): row for row in sides.new}
    own = defaultdict(list)
    for row in sides.own:
        own[row.key.casefold()].append(row)

    rows = _Rows(sides, corrected)
    for key, row in (base | new).items():
        old = base.get(key)
        is_changed = not old or key not in new or differing(old.cells, row.cells, table)
        if is_changed and merge.holds_back(row.file.name, row.key):
            rows.kept |= {(table.name, row.key, name) for name in table.fields}
        elif old is None:
            rows.add(row, own[key])
        elif key not in new:
            rows.remove(old, own[key])
        else:
            if is_changed:
                rows.change(old, row, own[key])
            rows.follow_to_new_file(old, row, own[key])
    _keep_own_credit(sides)
    sides.save()
    return rows.kept


class _Rows:
    """Each method takes the user's rows of one key: the row itself, and its replacements."""

    def __init__(self, sides: TableSides, corrected: Set[Place]) -> None:
        self.sides, self.merge, self.table = sides, sides.merge, sides.table
        self.corrected = corrected
        self.kept: set[Place] = set()

    def add(self, new: Row, own: list[Row]) -> None:
        if not own:
            file = self.sides.own_file(new.file.name)
            if self.sides.can_edit(file, new.key, "add this row"):
                file.rows.append(Row(file, new.key, dict(new.cells)))
                self.merge.take(file.name, "added", new.key)
            return
        # The user entered the same thing. Where the two agree, the bundled row fills the gaps.
        for row in own:
            names = differing(row.cells, new.cells, self.table)
            names = [n for n in names if n in new.cells and n not in (*PROVENANCE, *self.table.key)]
            if any(name in row.cells for name in names):
                self._keep_cells(row, new, names)
            elif not row.is_amendment:
                self._set_cells(row, new, names)

    def remove(self, old: Row, own: list[Row]) -> None:
        is_corrected = any(place[:2] == (self.table.name, old.key) for place in self.corrected)
        if own and (is_corrected or any(differing(r.cells, old.cells, self.table) for r in own)):
            self.merge.keep(own[0].file.name, old.key, both_acted(old, own, None))
            self.kept |= {(self.table.name, old.key, name) for name in self.table.fields}
            return
        for row in own:
            if self.sides.can_edit(row.file, old.key, "delete this row"):
                row.file.rows.remove(row)
                self.merge.take(row.file.name, "removed", old.key)

    def change(self, old: Row, new: Row, own: list[Row]) -> None:
        if not own:
            self.merge.keep(new.file.name, new.key, both_acted(old, None, new))
        changed = differing(old.cells, new.cells, self.table)
        # Amendments first: one is an error unless the cell that it amends stays as it was.
        for row in sorted(own, key=lambda row: not row.is_amendment):
            names = [n for n in differing(row.cells, new.cells, self.table) if n in changed]
            if row.is_amendment or row.is_copy:
                names = [name for name in names if name not in _NOT_INHERITED]
            if row.is_amendment:
                edited = [name for name in names if name in row.cells]
                changed = [name for name in changed if name not in edited]
            else:
                edited = [n for n in differing(row.cells, old.cells, self.table) if n in names]
                self._set_cells(row, new, [name for name in names if name not in edited])
            self._keep_cells(row, new, edited)

    def follow_to_new_file(self, old: Row, new: Row, own: list[Row]) -> None:
        """A row's credit goes by its file, so it moves when the bundle moves it."""
        if old.file.name == new.file.name or not self.merge.is_untouched(old.file.name):
            return
        # An amendment names the file of its row, which must then stay.
        if len(own) == 1 and (target := self.sides.own_file(new.file.name)).is_editable:
            own[0].file.rows.remove(own[0])
            target.rows.append(Row(target, own[0].key, own[0].cells))

    def _set_cells(self, row: Row, new: Row, names: list[str]) -> None:
        pinned = [name for name in names if (self.table.name, row.key, name) in self.corrected]
        for name in pinned:
            why = f"your ledger corrects {name}, which the bundle now gives as {_shown(new, name)}."
            self.merge.keep(row.file.name, row.key, why)
        free = [name for name in names if name not in pinned]
        settings = listed((f"{name} to {_shown(new, name)}" for name in free), 30)
        if free and self.sides.can_edit(row.file, row.key, f"set {settings}"):
            cells = row.cells | {name: new.cells.get(name, "") for name in free}
            row.cells = {name: text for name, text in cells.items() if text}
            self.merge.take(row.file.name, "changed", row.key)
        else:
            self.kept |= {(self.table.name, row.key, name) for name in free}

    def _keep_cells(self, row: Row, new: Row, names: list[str]) -> None:
        if not names:
            return
        pairs = (f"{name} is {_shown(row, name)}, bundled {_shown(new, name)}" for name in names)
        self.merge.keep(row.file.name, row.key, f"{'; '.join(pairs)}.")
        if not row.is_copy:
            self.kept |= {(self.table.name, row.key, name) for name in names}


def _keep_own_credit(sides: TableSides) -> None:
    """Rows typed into a file that the bundle now fills must not pass for the bundled source's."""
    filled = {row.file.name for row in sides.new} - {row.file.name for row in sides.base}
    bundled = {row.key: row for row in sides.new}
    for row in sides.own:
        is_own = row.key not in bundled or differing(row.cells, bundled[row.key].cells, sides.table)
        if row.file.name in filled and is_own:
            row.cells.setdefault("source", row.file.name)


def _shown(row: Row, name: str) -> str:
    return f'"{row.cells[name]}"' if name in row.cells else "empty"
