"""The names of families and hull forms."""

import re
from functools import lru_cache

from ferryfit.ingest.dictionary import translations
from ferryfit.ingest.values.typography import without_accents, without_footnotes

# A family is P (passengers only) or V (vehicles too), then the letter of its hull form.
HULL_LETTERS = {
    "monohull": "M",
    "catamaran": "C",
    "wavepiercer": "W",
    "trimaran": "T",
    "foil-assisted": "F",
    "ses": "S",
    "swath": "SW",
    "hovercraft": "H",
    "unknown": "X",
}
HULL_FORMS = {load + letter: form for form, letter in HULL_LETTERS.items() for load in "PV"}

_SPELLINGS = {form.replace("-", ""): form for form in HULL_LETTERS} | {
    "mono": "monohull",
    "singlehull": "monohull",
    "cat": "catamaran",
    "twinhull": "catamaran",
    "wavepiercing": "wavepiercer",
    "wavepiercingcatamaran": "wavepiercer",
    "wavepiercercatamaran": "wavepiercer",
    "wpc": "wavepiercer",
    "foil": "foil-assisted",
    "hydrofoil": "foil-assisted",
    "jetfoil": "foil-assisted",
    "foilassistedcatamaran": "foil-assisted",
    "hydrofoilcatamaran": "foil-assisted",
    "surfaceeffectship": "ses",
    "acv": "hovercraft",
    "aircushion": "hovercraft",
    "aircushionvehicle": "hovercraft",
    "other": "unknown",
}


def _plain(text: str) -> str:
    return re.sub(r"[\s_.-]", "", without_accents(without_footnotes(text)).lower())


_SPELLINGS |= {_plain(name): form for _, form, name in translations("hull_forms")}


@lru_cache(maxsize=256)
def hull_form_named(text: str) -> str | None:
    """The hull form of which the whole text is a name, or None."""
    return _SPELLINGS.get(_plain(text))


@lru_cache(maxsize=256)
def hull_form_in(text: str) -> str | None:
    """The one hull form that a phrase such as `high-speed catamaran ferry` names."""
    words, forms, start = re.findall(r"[^\W\d_]+", text), set(), 0
    while start < len(words):
        # The longest name wins, so that a wave-piercing catamaran is no plain catamaran.
        lengths = (n for n in (3, 2, 1) if hull_form_named("".join(words[start : start + n])))
        length = next(lengths, 0)
        if length:
            forms.add(hull_form_named("".join(words[start : start + length])))
        start += length or 1
    forms.discard("unknown")
    return forms.pop() if len(forms) == 1 else hull_form_named(text)


@lru_cache(maxsize=256)
def family_named(text: str) -> str | None:
    """The family code, such as PC, that the text is, or None."""
    name = without_footnotes(text).upper()
    return name if name in HULL_FORMS else None
