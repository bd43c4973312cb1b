"""Keep a trial or a sister with the ship that it was added for, though that ship's code changes.

After a merge, a code may belong to a colleague's ship. So `add` also writes down the ship's name
and file, in a cell `added_for` such as `Sea Swift in added_0001_ships_3f9a1c`.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from ferryfit.clean.corrections.row_locations import Place
from ferryfit.clean.table_frame import with_codes
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.findings import Finding

REFERENCES = {"trials": "vessel", "vessels": "design"}
"""By table, the column that may hold the code of another row's ship."""


class _Ship(NamedTuple):
    code: str
    label: str
    """Its name, or else its length."""
    stem: str


def note_ships(batch: Batch, vessels: list[Batch]) -> None:
    """Fill in `added_for` wherever a new row refers to one of the stored `vessels`."""
    codes = batch.column(REFERENCES[batch.table.name])
    ships = _ships(vessels)
    # Where two ships of a file look alike, the cell could lead to the wrong one.
    counts = Counter(ship[1:] for ship in set(ships))
    known = {s.code: f"{s.label} in {s.stem}" for s in reversed(ships) if counts[s[1:]] == 1}
    batch.cells["added_for"] = [known.get(code, "") for code in codes]


def with_own_ships(batches: list[Batch], vessels: list[Batch]) -> tuple[list[Batch], list[Finding]]:
    """The batches with each reference as its ship's present code, and an error where that fails."""
    if not any(any(batch.column("added_for")) for batch in batches):
        return batches, []
    ships, column = _ships(vessels), REFERENCES[batches[0].table.name]
    resolved, findings = [], []
    for batch in batches:
        pairs = list(zip(batch.column(column), batch.column("added_for"), strict=True))
        now = {pair: _present_code(*pair, ships) for pair in dict.fromkeys(pairs) if all(pair)}
        for (code, meant), found in now.items():
            if found is None:
                message = (
                    f"was added for {meant}, but {code} is now another ship. Give the code of the "
                    "ship that is meant, and empty the cell added_for."
                )
                findings.append(batch.finding("error", pairs.index((code, meant)), column, message))
        cells = {column: [now.get(pair) or pair[0] for pair in pairs]} if now else {}
        resolved.append(replace(batch, cells=batch.cells | cells))
    return resolved, findings


def _present_code(code: str, meant: str, ships: list[_Ship]) -> str | None:
    """None if the ship cannot be found, and another has its code."""
    label, _, stem = meant.rpartition(" in ")
    same = {ship.code for ship in ships if (ship.label, ship.stem) == (label, stem)}
    if len(same) == 1:
        return same.pop()
    holders = [ship for ship in ships if ship.code == code]
    # A ship may have been renamed, or moved to another file. One that is gone is reported later.
    is_own = not holders or any(ship.label == label or ship.stem == stem for ship in holders)
    return code if is_own else None


def _ships(vessels: list[Batch]) -> list[_Ship]:
    places = (Place(batch, i) for batch in map(with_codes, vessels) for i in range(len(batch)))
    return [
        _Ship(p.cell("code"), p.cell("name") or f"the ship of {p.cell('loa_m') or '?'} m", p.stem)
        for p in places
        if not p.cell("amends")
    ]
