"""A vessel's family, hull form and design, from whichever of them its row gives."""

import re
import unicodedata
from functools import lru_cache
from pathlib import PurePath

from ferryfit.ingest.batch import Batch, key_text
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.findings import Finding
from ferryfit.text import suggestion

# A family is P (passengers only) or V (vehicles too), then the letter of its hull form.
HULL_LETTERS = {
    "monohull": "M",
    "catamaran": "C",
    "wavepiercer": "W",
    "trimaran": "T",
    "foil-assisted": "F",
    "ses": "S",
    "swath": "SW",
    "unknown": "X",
}
HULL_FORMS = {load + letter: form for form, letter in HULL_LETTERS.items() for load in "PV"}

_SPELLINGS = {form.replace("-", ""): form for form in HULL_LETTERS} | {
    "mono": "monohull",
    "cat": "catamaran",
    "wavepiercing": "wavepiercer",
    "wavepiercingcatamaran": "wavepiercer",
    "wpc": "wavepiercer",
    "foil": "foil-assisted",
    "hydrofoil": "foil-assisted",
    "surfaceeffectship": "ses",
    "other": "unknown",
}
_CODE = re.compile(r"([A-Za-z]{2,3})[-_ ]?\d")


@lru_cache(maxsize=256)
def hull_form_named(text: str) -> str | None:
    return _SPELLINGS.get(re.sub(r"[\s_.-]", "", unicodedata.normalize("NFKC", text).lower()))


def design_of(code: str) -> str:
    """VM10a and VM10c are variants of one design, VM10."""
    return code[:-1] if code[-1:].islower() and code[-2:-1].isdigit() else code


def families(batch: Batch) -> tuple[list[str], list[Finding]]:
    """Each row's family: as stated, else by code, else by sheet, else by hull form and cars."""
    by_sheet = (batch.sheet or PurePath(batch.file).stem).upper()
    names = ("family", "code", "hull_form", "cars", "vehicle_area_m2")
    found, findings = [], []
    for index, row in enumerate(zip(*map(batch.column, names), strict=True)):
        stated, code, hull, cars, vehicle_area = row
        if hull_form_named(stated):
            stated, hull = "", hull or stated
        prefix = match[1].upper() if (match := _CODE.match(code)) else ""
        named = [name for name in (stated.upper(), prefix) if name in HULL_FORMS]
        form = hull_form_named(hull) if hull else None
        if named or by_sheet in HULL_FORMS:
            family = named[0] if named else by_sheet
        else:
            carries = key_text(cars or vehicle_area or "0", FIELDS["vehicle_area_m2"]) != "0"
            family = ("V" if carries else "P") + HULL_LETTERS[form or "unknown"]
        found.append(family)

        if stated and stated.upper() not in HULL_FORMS:
            column, fault = "family", f'"{stated}" is no family. Use PM, PC, VM or VC.'
        elif hull and not form:
            column, fault = "hull_form", f'"{hull}" is unknown. {suggestion(hull, HULL_LETTERS)}'
        elif len(set(named)) > 1:
            column, fault = "family", f"{stated} contradicts the code {code}. Change one of them."
        elif form and form != HULL_FORMS[family]:
            column, fault = "hull_form", f'"{hull}" contradicts family {family}. Change one.'
        elif family.endswith("X") and not named and "hull_form" not in batch.cells:
            column, fault = (
                "family",
                (
                    "nothing tells the family. Give a code such as PM40, a family (PM, PC, VM, VC) "
                    "or a hull_form (monohull, catamaran)."
                ),
            )
        else:
            if family.endswith("X") and not hull:
                remark = "no hull form, so the vessel enters no fit. Give one if it is known."
                findings.append(batch.finding("note", index, "hull_form", remark))
            continue
        findings.append(batch.finding("error", index, column, fault))
    return found, findings
