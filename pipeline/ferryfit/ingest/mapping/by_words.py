"""Headers as sets of words, so that `MaxPassengerCount` and `passenger_capacity` are understood."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from ferryfit.ingest.dictionary import WORDS, Field, Table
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


def words_of(text: str) -> frozenset[str]:
    """The words of a text: in small letters, singular, and with one word for all its synonyms."""
    return frozenset(map(_canonical, _tokens(text)))


def is_partial(text: str) -> bool:
    """Whether words such as `upper deck` or `per engine` make a quantity less than the whole."""
    return bool(words_of(text) & _PARTIAL)


def adds_nothing(text: str, field: Field) -> bool:
    """Whether the words of a text leave the field's meaning as it is."""
    own = words_of(f"{field.name} {field.meaning} {' '.join(field.headers)}")
    return words_of(text) <= _idle_words(field) | own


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
        found: dict[Field, int] = {}
        for name, field in _names(table):
            fits = not unit or (not field.is_text and conversion(unit, field.given_in))
            if fits and name <= words and words - name <= _idle_words(field) | allowed:
                found[field] = max(found.get(field, 0), len(name - _IDLE) * 2 or 1)
        best = [field for field, size in found.items() if size == max(found.values())]
        if len(best) == 1:
            return best[0], unit
    return None


def _tokens(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return [token.lower() for token in _TOKEN.findall(plain)]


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
            unit = unit_named(spelling)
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
def _names(table: Table) -> list[tuple[frozenset[str], Field]]:
    """Single letters and formulas such as L/B mean something only as they stand."""
    names = []
    for field in table.fields.values():
        if not field.meaning:
            continue
        stem = field.name.rpartition("_")[0] if field.unit else field.name
        # The stem of engine_rpm is another field.
        stem = field.name if stem in table.fields else stem
        for name in (stem, field.meaning, field.symbol, *field.headers):
            words = words_of(name)
            if len(name) > 2 and words and not re.search(r"[/*·]| x |_over_", name):
                names.append((words, field))
    return names
