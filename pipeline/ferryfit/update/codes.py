"""A new bundled row whose code the user has taken gets another, and keeps it in later updates."""

import itertools

from ferryfit.clean.derived.families import design_of
from ferryfit.ingest.dictionary import PROVENANCE, Table
from ferryfit.update.table_file import Row, differing
from ferryfit.update.table_sides import TableSides


def give_free_codes(sides: TableSides, codes: dict[str, str]) -> None:
    """Put the codes that they have here on the bundled rows. `codes` gains the new ones."""
    bundled_before = {row.key for row in sides.base}
    _recode(sides.base, codes)
    known = {row.key.casefold() for row in sides.base}
    known_designs = {design_of(row.key).casefold() for row in sides.base}
    own = {row.key.casefold(): row for row in sides.own if row.key.casefold() not in known}
    own_designs = {design_of(row.key).casefold() for row in own.values()}
    taken = {design_of(row.key).casefold() for row in (*sides.own, *sides.base, *sides.new)}

    for row in sides.new:
        rival, design = own.get(row.key.casefold()), design_of(row.key)
        if row.key in bundled_before or (rival and _is_same_thing(rival, row, sides.table)):
            continue
        # RF7 and RF7a would count as sisters, so a code is taken together with its design.
        joins_own_design = design.casefold() in own_designs - known_designs
        if rival or joins_own_design or row.key.casefold() in known:
            codes[row.key] = _free_code(row.key, taken)
    _recode(sides.new, codes)


def _free_code(code: str, taken: set[str]) -> str:
    """RF7a becomes RF7-2a, or the first such code whose design is not taken."""
    design = design_of(code)
    others = (f"{design}-{number}" for number in itertools.count(2))
    free = next(other for other in others if other.casefold() not in taken)
    return free + code.removeprefix(design)


def _recode(rows: list[Row], codes: dict[str, str]) -> None:
    designs = {design_of(row.key) for row in rows if row.key not in codes}
    for row in rows:
        if row.cells.get("design") in codes:
            row.cells["design"] = codes[row.cells["design"]]
        if row.key in codes:
            # Its code no longer shows that it is a sister of those that kept theirs.
            if design_of(row.key) in designs and "design" in row.file.table.fields:
                row.cells.setdefault("design", design_of(row.key))
            row.key = row.cells["code"] = codes[row.key]


def _is_same_thing(own: Row, bundled: Row, table: Table) -> bool:
    """By name where both have one, else by the user's values all being the bundled ones."""
    if "name" in own.cells and "name" in bundled.cells:
        return own.cells["name"].casefold() == bundled.cells["name"].casefold()
    compared = set(own.cells) - {"code", "family", "name", *PROVENANCE}
    return bool(compared) and compared.isdisjoint(differing(own.cells, bundled.cells, table))
