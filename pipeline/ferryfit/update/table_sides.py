"""One table on the three sides of a merge, whichever files hold its rows."""

from collections.abc import Callable

from ferryfit.ingest.dictionary import Table
from ferryfit.update.merge import Merge, Side
from ferryfit.update.table_file import Row, TableFile


class TableSides:
    """One table's rows in the old bundle, the new bundle and the user's files."""

    def __init__(self, merge: Merge, table: Table, belongs: Callable[[str], bool]) -> None:
        """`belongs` says whether the file of that name is one of the table's."""
        self.merge, self.table = merge, table

        def files_of(side: Side) -> dict[str, TableFile]:
            names = filter(belongs, side.files)
            return {name: TableFile(side.workspace.root / name, name, table) for name in names}

        self._new_files, self._own_files = files_of(merge.new), files_of(merge.own)
        self.base, self.new = _rows(files_of(merge.base)), _rows(self._new_files)
        self.own = _rows(self._own_files)

    def own_file(self, name: str) -> TableFile:
        """The user's file of a bundled name. One that is not there starts as a header."""
        if name not in self._own_files:
            self.merge.put(name, self.merge.new.files[name].partition(b"\n")[0] + b"\n")
            path = self.merge.own.workspace.root / name
            self._own_files[name] = TableFile(path, name, self.table)
        return self._own_files[name]

    def can_edit(self, file: TableFile, subject: str, change: str) -> bool:
        """Whether the file can be rewritten. If not, `change` is listed as a conflict."""
        if not file.is_editable:
            why = f"the update edits only plain CSV files. To take the bundled change, {change}."
            self.merge.keep(file.name, subject, why)
        return file.is_editable

    def save(self) -> None:
        """Write the merged files. One that the user left alone becomes the bundled one if equal."""
        for name, file in self._own_files.items():
            bundled_rows = []
            if name in self._new_files:
                # Read again, because `new` has the codes that its rows take in this workspace.
                bundled_rows = TableFile(self._new_files[name].path, name, self.table).rows
            if self.merge.is_untouched(name) and file.has_rows(bundled_rows):
                self.merge.take_whole(name)
            else:
                file.save()
        for name, file in self._new_files.items():
            if not file.rows and name not in {*self._own_files, *self.merge.base.files}:
                self.merge.take_whole(name)


def _rows(files: dict[str, TableFile]) -> list[Row]:
    return [row for file in files.values() for row in file.rows]
