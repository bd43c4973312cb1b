"""A vessel's family, hull form and design, from whichever of them its row gives."""

import math
import re
from pathlib import PurePath
from typing import NamedTuple

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.findings import Finding, Level
from ferryfit.ingest.mapping.by_words import speaks_of_vehicles
from ferryfit.ingest.mapping.user_options import option
from ferryfit.ingest.values.families import (
    HULL_FORMS,
    HULL_LETTERS,
    family_named,
    hull_form_in,
    hull_form_named,
)
from ferryfit.ingest.values.parse_cell import CellError, read_number
from ferryfit.text import suggestion

__all__ = ["HULL_FORMS", "HULL_LETTERS", "design_of", "families", "hull_form_named"]

_CODE = re.compile(r"([A-Za-z]{2,3})[-_ ]?\d")
# Beyond these sizes nearly every craft of the bundled fleet carries vehicles.
_LARGE = {"loa_m": 60, "lwl_m": 55, "lpp_m": 55, "beam_m": 17.5, "deadweight_t": 150}
# These letters are common in owners' own codes, so any other clue overrules them.
_AMBIGUOUS_FAMILIES = ("PH", "VH")


class _Clues(NamedTuple):
    """What a row says of its family: three cells as typed, and what is read from them."""

    stated: str
    code: str
    hull: str
    form: str | None
    by_code: str | None
    by_sheet: str | None
    named: str | None
    """The family that the row itself names, in its family cell or else in its code."""


class _Remark(NamedTuple):
    level: Level
    column: str
    message: str


def design_of(code: str) -> str:
    """The design that a vessel's code stands for.

    Parameters
    ----------
    code
        A code such as VM10a. A small letter after a digit marks a variant.

    Returns
    -------
    The code without that letter: VM10a and VM10c are both of the design VM10.
    """
    return code[:-1] if code[-1:].islower() and code[-2:-1].isdigit() else code


def families(batch: Batch) -> tuple[list[str], list[Finding]]:
    """Find each vessel's family: as stated, else by code, by sheet, or by hull form and load.

    Parameters
    ----------
    batch
        Rows of the vessels table.

    Returns
    -------
    A family for each row, such as PM, and the findings about rows that contradict themselves or say
    too little. The second letter is X if the hull form is unknown.
    """
    by_sheet = family_named(batch.sheet or PurePath(batch.file).stem)
    columns = map(batch.column, ("family", "code", "hull_form"))
    found, findings = [], []
    for index, (stated, code, hull) in enumerate(zip(*columns, strict=True)):
        clues = _read_clues(batch, index, stated, code, hull, by_sheet)
        family, is_assumed = _family(batch, index, clues)
        found.append(family)
        remark = _contradiction(clues, family) or _omission(batch, index, clues, family, is_assumed)
        if remark:
            findings.append(batch.finding(remark.level, index, remark.column, remark.message))
    return found, findings


def _read_clues(
    batch: Batch, index: int, stated: str, code: str, hull: str, by_sheet: str | None
) -> _Clues:
    if hull_form_named(stated):
        # The family column holds a hull form, such as "catamaran".
        stated, hull = "", hull or stated
    form = hull_form_in(hull) if hull else None
    has_other_clue = bool(stated or form or by_sheet or "craft_type" in batch.cells)
    by_code = _family_in_code(code, has_other_clue)
    if form and by_sheet in _AMBIGUOUS_FAMILIES:
        by_sheet = None
    named = family_named(stated) or by_code
    if not (hull or named or by_sheet):
        form = hull_form_in(batch.cell(index, "craft_type"))
    return _Clues(stated, code, hull, form, by_code, by_sheet, named)


def _family_in_code(code: str, has_other_clue: bool) -> str | None:
    match = _CODE.match(code)
    prefix = match[1].upper() if match else ""
    if prefix not in HULL_FORMS or (prefix in _AMBIGUOUS_FAMILIES and has_other_clue):
        return None
    return prefix


def _family(batch: Batch, index: int, clues: _Clues) -> tuple[str, bool]:
    """The row's family, and whether it is only assumed that the ship carries no vehicles."""
    if family := clues.named or clues.by_sheet:
        return family, False
    carries = _carries_vehicles(batch, index)
    return ("V" if carries else "P") + HULL_LETTERS[clues.form or "unknown"], carries is None


def _contradiction(clues: _Clues, family: str) -> _Remark | None:
    """An error if the family or hull form is not a known one, or if the clues disagree."""
    stated, hull = clues.stated, clues.hull
    if stated and not family_named(stated):
        return _Remark("error", "family", f'"{stated}" is not a family. Use PM, PC, VM or VC.')
    if hull and not clues.form:
        message = f'"{hull}" is unknown. {suggestion(hull, HULL_LETTERS)}'
        return _Remark("error", "hull_form", message)
    if clues.by_code and clues.by_code != family:
        message = f"{stated} contradicts the code {clues.code}. Change one of them."
        return _Remark("error", "family", message)
    if clues.form and clues.form != HULL_FORMS[family]:
        return _Remark("error", "hull_form", f'"{hull}" contradicts family {family}. Change one.')
    return None


def _omission(
    batch: Batch, index: int, clues: _Clues, family: str, is_assumed: bool
) -> _Remark | None:
    """A remark if the row leaves out its hull form, or cars that the ship seems to carry."""
    lacks_form = family.endswith("X")
    if lacks_form and not (clues.named or clues.form or _may_lack_a_form(batch)):
        message = (
            "nothing shows which family it is. Give a code such as PM40, a family (PM, PC, VM, VC) "
            "or a hull_form (monohull, catamaran)."
        )
        if not batch.stored:
            message += f" For all rows at once: {option('set', 'hull_form=catamaran')}."
        return _Remark("error", "family", message)
    if is_assumed and (remark := _missing_cars(batch, index)):
        return remark
    if lacks_form and not clues.hull:
        note = "no hull form, so the vessel enters no fit. Give one if it is known."
        return _Remark("note", "hull_form", note)
    return None


def _may_lack_a_form(batch: Batch) -> bool:
    """A file that has a place for the hull form says, by leaving it out, that it is not known."""
    return "hull_form" in batch.cells or "craft_type" in batch.cells


def _missing_cars(batch: Batch, index: int) -> _Remark | None:
    """Where a row says nothing of vehicles, whatever suggests that the ship carries some."""
    header = batch.vehicle_signs.get(batch.row_numbers[index])
    described = f"{batch.cell(index, 'craft_type')} {batch.cell(index, 'hull_form')}".strip()
    large = [name for name, most in _LARGE.items() if _value(name, batch.cell(index, name)) > most]
    advice = "Give its cars, 0 if none, or its family."
    if header:
        sign = f'the unread column "{header}"'
        if not batch.stored:
            advice = f"If it counts cars, give {option('map', f'{header}=cars')}."
    elif speaks_of_vehicles(described):
        sign = f'its type, "{described}",'
    elif large:
        sign = f"its size ({large[0]} {batch.cell(index, large[0])})"
    else:
        return None
    problem = f"no cars are given, but {sign} suggests that it carries vehicles."
    if batch.stored:
        return _Remark("warning", "cars", f"{problem} It counts as passenger-only. {advice}")
    advice += f" If all ships without a figure carry no cars, give {option('set', 'cars=0')}."
    return _Remark("error", "cars", f"{problem} {advice}")


def _carries_vehicles(batch: Batch, index: int) -> bool | None:
    """None if the row does not say."""
    if _value("lane_m", batch.cell(index, "lane_m")) > 0:
        return True
    for name in ("cars", "vehicle_area_m2"):
        if cell := batch.cell(index, name):
            return _value(name, cell) != 0
    return None


def _value(name: str, cell: str) -> float:
    """NaN for a cell that is empty or no number."""
    try:
        return read_number(cell, FIELDS[name]).value if cell else math.nan
    except CellError:
        return math.nan
