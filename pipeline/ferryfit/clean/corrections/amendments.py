"""An amendment is a row that holds only the cells that it changes in another row.

Its `amends` cell says what its author saw: `in=pm; beam_m=6.50; after=added_0001_fix_3f9a1c`.
That, and not the order of the files, decides between two amendments of one cell, so that branches
can be merged in any order.
"""

from collections import defaultdict
from typing import NamedTuple
from urllib.parse import unquote

from ferryfit.clean.corrections.row_locations import Place, same_value
from ferryfit.ingest.dictionary import PROVENANCE
from ferryfit.ingest.findings import Finding

# These say something of the ship. The rest of the provenance says only how its row came in.
_ABOUT_THE_SHIP = ("evidence", "note", "source_urls")
INCIDENTAL = frozenset(PROVENANCE) - frozenset(_ABOUT_THE_SHIP)
# Two authors' texts in these stand side by side, and are no conflict.
REMARKS = frozenset(PROVENANCE) - {"evidence"}


class AmendmentContext(NamedTuple):
    """What an `amends` cell holds. Files are named without folder and ending."""

    original: str
    """The file of the row that is amended: a code alone may be given to another ship later."""
    was: dict[str, str]
    """What that row had in each cell that is changed."""
    after: list[str]
    """The files whose amendments of those cells are overruled."""

    def __str__(self) -> str:
        pairs = [("in", self.original), *self.was.items(), *(("after", s) for s in self.after)]
        return "; ".join(f"{name}={_quote(text)}" for name, text in pairs)

    @classmethod
    def read(cls, cell: str) -> "AmendmentContext":
        """Parse the text of an `amends` cell."""
        parts = [part.partition("=") for part in cell.split(";")]
        pairs = [(name.strip(), unquote(text.strip())) for name, _, text in parts]
        was = {name: text for name, text in pairs if name != "after"}
        return cls(was.pop("in", ""), was, [text for name, text in pairs if name == "after"])


def _quote(text: str) -> str:
    return text.replace("%", "%25").replace(";", "%3B")


def stated(place: Place) -> dict[str, str]:
    """The cells in which a row says something of its subject."""
    key = place.batch.table.key
    return {n: text for n, text in place.row().items() if n not in INCIDENTAL and n not in key}


def belonging(amendments: list[Place], rows: list[Place]) -> tuple[list[Place], list[Finding]]:
    """The amendments that were made for one of these rows, and a warning for each other."""
    stems = {row.stem for row in rows}
    kept, findings = [], []
    for place in amendments:
        original = AmendmentContext.read(place.cell("amends")).original
        if original in stems:
            kept.append(place)
            continue
        if not original:
            message = "names no file. Leave this cell empty: `add --replace` writes it."
            findings.append(place.finding("error", "amends", message))
            continue
        message = f'changes nothing: the row that it amends is gone from "{original}". Delete it'
        if rows:
            message += f", or write in={_quote(rows[0].stem)} if {rows[0]} is that row"
        findings.append(place.finding("warning", "amends", f"{message}."))
    return kept, findings


def in_force(amendments: list[Place]) -> dict[str, list[Place]]:
    """For each amended cell, the amendments of it that no other overrules."""
    by_cell = defaultdict(list)
    for place in amendments:
        for name in stated(place):
            by_cell[name].append(place)
    standing = {}
    for name, places in by_cell.items():
        overruled = {
            stem for place in places for stem in AmendmentContext.read(place.cell("amends")).after
        }
        # Renamed files can overrule each other in a ring. Then all stand, and conflict.
        standing[name] = [place for place in places if place.stem not in overruled] or places
    return standing


def conflict(name: str, amendments: list[Place], holder: Place) -> Finding | None:
    """An error if one cell was changed in two ways, each in ignorance of the other.

    `holder` is the row whose cell they change.
    """
    *others, last = amendments
    entry, new, now = last.batch.table.fields[name], last.cell(name), holder.cell(name)
    for other in others:
        if name not in REMARKS and not same_value(other.cell(name), new, entry):
            message = (
                f'changes it to "{new}", but {other} changes it to "{other.cell(name)}". '
                "Empty the cell that is wrong."
            )
            return last.finding("error", name, message)
    seen = [AmendmentContext.read(place.cell("amends")).was.get(name, now) for place in amendments]
    if any(same_value(now, text, entry) for text in (*seen, *(p.cell(name) for p in amendments))):
        return None
    message = (
        f'changes "{seen[-1]}" to "{new}", but {holder} has "{now}" by now. '
        "Write the right value in both places."
    )
    return last.finding("error", name, message)
