"""The names of hull materials, propulsors and engines, as people write them."""

import re
from functools import cache

from ferryfit.ingest.dictionary import WORDS, translations
from ferryfit.ingest.values.typography import without_accents, without_footnotes

_IDLE = "idle"
_SUPERSTRUCTURE = re.compile(r"super|sovra|aufbau|overbygg|deckhouse|cabin|yap")


def hull_material_in(text: str) -> str | None:
    """The standard name of the hull material that a cell describes.

    Returns
    -------
    aluminium, steel, composite, wood or mixed; None if any word is unknown. A steel hull
    with an aluminium superstructure is steel. Only a ship that is all aluminium is aluminium,
    because the hull's mass includes the superstructure.
    """
    clauses = re.split(r"[,;/+&]|\b(?:and|with|und|mit|og|med|e|y|con|et|avec|ve)\b", text.lower())
    of_hull = " ".join(c for c in clauses if not _SUPERSTRUCTURE.search(without_accents(c)))
    materials, hull = (
        _named(_words(text), "hull_material"),
        _named(_words(of_hull), "hull_material"),
    )
    if not materials:
        return None
    if len(materials) == 1:
        # "Aluminium superstructure" says nothing of the hull.
        return materials.pop() if hull else None
    return hull.pop() if len(hull) == 1 and hull != {"aluminium"} else "mixed"


def propulsor_in(text: str) -> str | None:
    """`waterjet` or `propeller` if a cell names just one, whatever else it says; or None."""
    kinds = _named(_words(text), "propulsor", may_have_unknown=True)
    return kinds.pop() if len(kinds) == 1 else None


def _engine_in(text: str) -> str | None:
    """`diesel`, `gas_turbine`, `battery` or `combined`; None if any word is unknown."""
    kinds = _named(_words(text), "engine")
    return "combined" if len(kinds) > 1 else next(iter(kinds), None)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", without_accents(without_footnotes(text)).lower())


def _named(words: list[str], field: str, may_have_unknown: bool = False) -> set[str]:
    """The standard names that the words stand for; none if a word is unknown, unless allowed."""
    spellings, found, start = _spellings(field), set(), 0
    while start < len(words):
        # The longest name wins, so that "lega leggera" is read as one.
        phrases = (tuple(words[start : start + length]) for length in (3, 2, 1))
        phrase = next(filter(spellings.__contains__, phrases), ())
        if not phrase and not may_have_unknown:
            return set()
        found.add(spellings.get(phrase, _IDLE))
        start += len(phrase) or 1
    return found - {_IDLE}


@cache
def _spellings(field: str) -> dict[tuple[str, ...], str]:
    english = WORDS[field]
    pairs = [(_IDLE, word) for word in english.get(_IDLE, "").split()]
    pairs += [(ours, theirs) for _, ours, theirs in translations(field)]
    pairs += [(ours, name) for ours, names in english["names"].items() for name in names.split(",")]
    return {tuple(_words(theirs)): ours for ours, theirs in pairs}
