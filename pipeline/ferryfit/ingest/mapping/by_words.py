"""Headers as sets of words, so that `MaxPassengerCount` and `passenger_capacity` are understood."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from ferryfit.ingest.dictionary import LANGUAGES, WORDS, Field, Table, translations
from ferryfit.ingest.values.typography import without_accents
from ferryfit.ingest.values.units import conversion, unit_named

NEAR = frozenset(WORDS["near"].split())

_IDLE = frozenset(WORDS["idle"].split())
_IDLE_BESIDE_A_NUMBER = _IDLE | frozenset(WORDS["idle_beside_a_number"].split())
_PARTIAL = frozenset(WORDS["partial"].split())
_VEHICLES = frozenset(WORDS["vehicles"].split())
_VEHICLE_STARTS = (
    "vehic",
    "fahrzeug",
    "carferr",
    "carcap",
    "cardeck",
    "autocap",
    "autodeck",
    "autof",
)
_SAME = {other: word for word, others in WORDS["same"].items() for other in others.split()}
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+|%")
# A header such as Horsepower or Knots names its quantity by the unit alone.
_NAMED_BY_UNIT = ("power", "speed")
_UMLAUTS_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class _Name(NamedTuple):
    """One name of a field, the words that may stand beside it, and its language's own units."""

    words: frozenset[str]
    field: Field
    idle: frozenset[str]
    units: Mapping[str, str]


def words_of(text: str) -> frozenset[str]:
    """The words of a text: in small letters, singular, and with one word for all its synonyms."""
    return frozenset(map(_canonical, _tokens(text)))


def is_partial(text: str) -> bool:
    """Whether words such as `upper deck` or `per engine` make a quantity less than the whole."""
    return bool(words_of(text) & _PARTIAL)


def adds_nothing(text: str, field: Field, allowed: frozenset[str] = frozenset()) -> bool:
    """Whether each word of a text is `allowed`, or leaves the field's meaning as it is."""
    return words_of(text) - allowed <= _own_words(field)


def may_be_per_engine(header: str) -> bool:
    """Whether the header of a power speaks of an engine, and not of the ship's total."""
    text = without_accents(header).lower()
    of_an_engine, of_the_ship = (WORDS[key].split() for key in ("of_an_engine", "of_the_ship"))
    return any(w in text for w in of_an_engine) and not any(w in text for w in of_the_ship)


def speaks_of_vehicles(text: str) -> bool:
    """Whether a header has a word for cars, lorries or their deck."""
    tokens = _tokens(text)
    pairs = {first + second for first, second in pairwise(tokens)}
    if pairs & {"aircushion", "waterbus"}:
        return False
    joined = any(token.startswith(_VEHICLE_STARTS) for token in tokens)
    return joined or bool(
        (words_of(text) | pairs & {"roro", "ropax", "deckspace"} | set(tokens)) & _VEHICLES
    )


def field_by_words(
    text: str, table: Table, allowed: frozenset[str] = frozenset()
) -> tuple[Field, str] | None:
    """The one field whose name the header holds, with only idle or `allowed` words beside it.

    Also returns the unit that the header states, or "".
    """
    for words, unit in _readings(_tokens(text)):
        found: dict[tuple[Field, str], int] = {}
        for name in (name for word in words for name in _names_by_word(table).get(word, ())):
            if match := _match(name, words - (allowed - name.words), unit):
                found[match] = max(found.get(match, 0), len(name.words - _IDLE) * 2 or 1)
        best = [match for match, size in found.items() if size == max(found.values())]
        if len(best) == 1:
            return best[0]
    return None


def unit_among(text: str, field: Field) -> str:
    """The unit of this field in a remark such as `hp per engine`, or ""."""
    units = (unit for _, unit in _readings(_tokens(text)) if conversion(unit, field.given_in))
    return next(units, "")


def _match(name: _Name, words: frozenset[str], unit: str) -> tuple[Field, str] | None:
    """The field and its unit, if the words are this name and the unit suits the field."""
    others = words - name.words - name.idle
    if not unit and len(others) == 1 and others <= name.units.keys():
        unit, others = name.units[min(others)], frozenset()
    suits = not unit or (not name.field.is_text and conversion(unit, name.field.given_in))
    return (name.field, unit) if suits and name.words <= words and not others else None


def _tokens(text: str) -> list[str]:
    return [token.lower() for token in _TOKEN.findall(without_accents(text))]


def _canonical(token: str) -> str:
    if token.endswith("ies"):
        token = token[:-3] + "y"
    elif len(token) > 3 and token.endswith("s") and not token.endswith("ss"):
        token = token[:-1]
    return _SAME.get(token, token)


def _readings(tokens: list[str]) -> Iterator[tuple[frozenset[str], str]]:
    """The words with each run that spells a unit taken out, longest first; then all the words."""
    for length in (3, 2, 1):
        for start in range(len(tokens) - length + 1):
            spelling, end = "".join(tokens[start : start + length]), start + length
            # In Italian, f.t. stands for "overall".
            unit = unit_named(spelling) if tokens[start:end] != ["f", "t"] else None
            # In the middle of a header, a letter or "in" is hardly a unit.
            if unit is None or (end < len(tokens) and (len(spelling) < 2 or spelling == "in")):
                continue
            before = tokens[: start - 1] if tokens[start - 1 : start] == ["in"] else tokens[:start]
            words = frozenset(map(_canonical, before + tokens[end:]))
            yield words, spelling
            if unit.dimension in _NAMED_BY_UNIT:
                yield words | {unit.dimension}, spelling
    yield frozenset(map(_canonical, tokens)), ""


@cache
def _idle_words(field: Field) -> frozenset[str]:
    return (_IDLE if field.is_text else _IDLE_BESIDE_A_NUMBER) | words_of(field.words)


@cache
def _own_words(field: Field) -> frozenset[str]:
    return _idle_words(field) | words_of(f"{field.name} {field.meaning} {' '.join(field.headers)}")


@cache
def _names_by_word(table: Table) -> dict[str, list[_Name]]:
    """Every name of the table's fields, filed under one of its words."""
    filed: dict[str, list[_Name]] = {}
    for name in (*_english_names(table), *_translated_names(table)):
        filed.setdefault(min(name.words), []).append(name)
    return filed


def _english_names(table: Table) -> Iterator[_Name]:
    """Single letters and formulas such as L/B are left out: they count only as they stand."""
    for field in table.fields.values():
        if not field.meaning:
            continue
        stem = field.name.rpartition("_")[0] if field.unit else field.name
        # The stem of engine_rpm is another field.
        stem = field.name if stem in table.fields else stem
        for name in (stem, field.meaning, field.symbol, *field.headers):
            words = words_of(name)
            if len(name) > 2 and words and not re.search(r"[/*·]| x |_over_", name):
                yield _Name(words, field, _idle_words(field), {})
    for name, listing in WORDS["headers"].get(table.name, {}).items():
        if further := table.fields.get(name):
            yield from (
                _Name(words_of(n), further, _idle_words(further), {}) for n in listing.split(",")
            )


def _translated_names(table: Table) -> Iterator[_Name]:
    idle = {language: words_of(entry.get("idle", "")) for language, entry in LANGUAGES.items()}
    own_names = {other: name for name, other in table.translated_as.items()}
    for language, ours, theirs in translations("headers"):
        if field := table.fields.get(own_names.get(ours, ours)):
            units = LANGUAGES[language].get("header_units", {})
            beside = idle[language] | _idle_words(field) | ({"year"} if field.dated else set())
            for spelling in {theirs, theirs.translate(_UMLAUTS_WRITTEN_OUT)}:
                words = words_of(spelling)
                yield _Name(words - idle[language] or words, field, beside, units)
