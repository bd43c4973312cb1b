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


class _Remark(NamedTuple):
    level: Level
    column: str
    message: str


def design_of(code: str) -> str:
    """VM10a and VM10c are variants of one design, VM10."""
    return code[:-1] if code[-1:].islower() and code[-2:-1].isdigit() else code


def families(batch: Batch) -> tuple[list[str], list[Finding]]:
    """Each row's family: as stated, else by code, else by sheet, else by hull form and load."""
    by_sheet = family_named(batch.sheet or PurePath(batch.file).stem)
    columns = map(batch.column, ("family", "code", "hull_form"))
    found, findings = [], []
    for index, (stated, code, hull) in enumerate(zip(*columns, strict=True)):
        family, remark = _family(batch, index, stated, code, hull, by_sheet)
        found.append(family)
        if remark:
            findings.append(batch.finding(remark.level, index, remark.column, remark.message))
    return found, findings


def _family(
    batch: Batch, index: int, stated: str, code: str, hull: str, by_sheet: str | None
) -> tuple[str, _Remark | None]:
    if hull_form_named(stated):
        stated, hull = "", hull or stated
    form = hull_form_in(hull) if hull else None
    prefix = match[1].upper() if (match := _CODE.match(code)) else ""
    by_code = prefix if prefix in HULL_FORMS else None
    # PH and VH are common in owners' own codes, so they yield to anything else that is said.
    if (stated or form or by_sheet or "craft_type" in batch.cells) and prefix in ("PH", "VH"):
        by_code = None
    if form and by_sheet in ("PH", "VH"):
        by_sheet = None
    named = family_named(stated) or by_code
    family = named or by_sheet
    if not hull and not family:
        form = hull_form_in(batch.cell(index, "craft_type"))
    is_assumed = False
    if family is None:
        carries = _carries_vehicles(batch, index)
        family = ("V" if carries else "P") + HULL_LETTERS[form or "unknown"]
        is_assumed = carries is None

    if stated and not family_named(stated):
        column, fault = "family", f'"{stated}" is no family. Use PM, PC, VM or VC.'
    elif hull and not form:
        column, fault = "hull_form", f'"{hull}" is unknown. {suggestion(hull, HULL_LETTERS)}'
    elif by_code and by_code != family:
        column, fault = "family", f"{stated} contradicts the code {code}. Change one of them."
    elif form and form != HULL_FORMS[family]:
        column, fault = "hull_form", f'"{hull}" contradicts family {family}. Change one.'
    elif family.endswith("X") and not (named or form or _may_lack_a_form(batch)):
        column = "family"
        fault = (
            "nothing tells the family. Give a code such as PM40, a family (PM, PC, VM, VC) "
            "or a hull_form (monohull, catamaran)."
        )
        if not batch.stored:
            fault += f" For all rows at once: {option('set', 'hull_form=catamaran')}."
    elif is_assumed and (doubt := _doubt_of_no_cars(batch, index)):
        return family, doubt
    elif family.endswith("X") and not hull:
        note = "no hull form, so the vessel enters no fit. Give one if it is known."
        return family, _Remark("note", "hull_form", note)
    else:
        return family, None
    return family, _Remark("error", column, fault)


def _may_lack_a_form(batch: Batch) -> bool:
    """A file that has a place for the hull form says, by leaving it out, that it is not known."""
    return "hull_form" in batch.cells or "craft_type" in batch.cells


def _doubt_of_no_cars(batch: Batch, index: int) -> _Remark | None:
    """Where a row says nothing of vehicles, whatever suggests that the ship carries some."""
    header = batch.vehicle_signs.get(batch.row_numbers[index])
    described = f"{batch.cell(index, 'craft_type')} {batch.cell(index, 'hull_form')}".strip()
    large = [name for name, most in _LARGE.items() if _value(name, batch.cell(index, name)) > most]
    cure = "Give its cars, 0 if none, or its family."
    if header:
        sign = f'the unread column "{header}"'
        if not batch.stored:
            cure = f"If it counts cars, give {option('map', f'{header}=cars')}."
    elif speaks_of_vehicles(described):
        sign = f'its type, "{described}",'
    elif large:
        sign = f"its size ({large[0]} {batch.cell(index, large[0])})"
    else:
        return None
    doubt = f"no cars are given, but {sign} suggests that it carries vehicles."
    if batch.stored:
        return _Remark("warning", "cars", f"{doubt} It counts as passenger-only. {cure}")
    cure += f" If no ship without a figure has cars, give {option('set', 'cars=0')}."
    return _Remark("error", "cars", f"{doubt} {cure}")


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
