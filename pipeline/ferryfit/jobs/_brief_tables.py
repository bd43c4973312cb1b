"""Design a table of briefs in pieces, so that a million rows fit in the memory."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine import Brief, Design, Method, design_many
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.briefs import BriefTable, briefs_in
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.findings import Finding, raise_on_error
from ferryfit.ingest.reader import Contents, ReadOptions
from ferryfit.jobs.incoming import Rows, read

_ROWS_IN_A_PIECE = 10_000
_ENGINES_OF_1_2_0 = ("diesel", "gas_turbine")


class TableOfBriefs:
    """A table that has been read. Going through it designs one piece after another.

    The arguments are those of `design_table`.
    """

    def __init__(
        self,
        rows: Rows,
        defaults: Mapping[str, Any],
        release: Release,
        method: Method,
        seed: int | None,
        options: ReadOptions,
    ) -> None:
        self._defaults = defaults
        self._designer = partial(design_many, release=release, method=method, uncertainty_seed=seed)
        self._batches, findings = contents = read(rows, INPUTS["briefs"], options)
        self.row_numbers = [number for batch in self._batches for number in batch.row_numbers]
        if not self.row_numbers:
            briefs_in(contents, defaults)  # It words the error.
        by_place = defaultdict(list)
        for finding in findings:
            by_place[finding.sheet, finding.row].append(finding)
        places = ((batch.sheet, number) for batch in self._batches for number in batch.row_numbers)
        self._of_rows = {place: by_place.pop(place) for place in places if place in by_place}
        self._general = [each for each in findings if (each.sheet, each.row) in by_place]
        raise_on_error(self._general)
        self.findings: list[Finding] = []
        """What there is to say of the table, as far as it has been gone through."""
        self.failed = 0
        self.is_large = len(self) > _ROWS_IN_A_PIECE

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __iter__(self) -> Iterator[tuple[list[Brief], list[Design]]]:
        self.findings, self.failed = list(self._general), 0
        for batch in self._batches:
            for start in range(0, len(batch), _ROWS_IN_A_PIECE):
                rows = slice(start, start + _ROWS_IN_A_PIECE)
                cells = {name: column[rows] for name, column in batch.cells.items()}
                yield self._piece(replace(batch, row_numbers=batch.row_numbers[rows], cells=cells))

    def _piece(self, batch: Batch) -> tuple[list[Brief], list[Design]]:
        found = [
            each for n in batch.row_numbers for each in self._of_rows.get((batch.sheet, n), ())
        ]
        table = briefs_in(Contents([batch], found), self._defaults)
        designs = self._designer(table.briefs)
        self._leave_out_later_values(batch, table, designs)
        table.with_places(designs)
        self.findings += table.findings
        self.failed += sum("error" in design for design in designs)
        return table.briefs, designs

    def _leave_out_later_values(
        self, batch: Batch, table: BriefTable, designs: list[Design]
    ) -> None:
        """Keep each design that version 1.2.0 made, when it left some of these columns unread.

        A failed brief is designed without those columns. Its values are then put back one by one,
        and each that leaves no design draws a warning.
        """
        later = [n for n in Brief._fields if n in batch.table.later and n in batch.cells]
        failed = {
            index: brief
            for index, brief in enumerate(table.briefs)
            if later and "error" in designs[index] and brief.kind[1] in _ENGINES_OF_1_2_0
        }

        def attempt(briefs: Mapping[int, Brief]) -> dict[int, str]:
            """Keep the briefs that have a design, and give the errors of the others."""
            errors = {}
            for index, design in zip(briefs, self._designer([*briefs.values()]), strict=True):
                if "error" in design:
                    errors[index] = design["error"]
                else:
                    table.briefs[index], designs[index] = briefs[index], design
            return errors

        unread: dict[str, Any] = {name: self._defaults.get(name) for name in later}
        for index in attempt({index: brief._replace(**unread) for index, brief in failed.items()}):
            del failed[index]
        left_out = []
        for name in later:
            with_value = {
                index: table.briefs[index]._replace(**{name: getattr(brief, name)})
                for index, brief in failed.items()
                if batch.cell(index, name)
            }
            left_out += [(index, name, error) for index, error in attempt(with_value).items()]
        for index, name, error in sorted(left_out):
            message = f"The ship is designed without this value. {error}"
            table.findings.append(batch.finding("warning", index, name, message))
            designs[index]["warnings"].append(str(table.findings[-1]))
