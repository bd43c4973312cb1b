"""Which other table of the dictionary takes the columns that this one leaves unread."""

from typing import NamedTuple

from ferryfit.ingest.dictionary import PROVENANCE, TABLES, Field, Table
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, match_header
from ferryfit.ingest.mapping.by_words import words_of
from ferryfit.ingest.mapping.suggestions import share_that_fits
from ferryfit.ingest.values.units import conversion

# The other tables only hold what a publication computed or took as an example.
_OBSERVED = ("measured", "reported")


class Home(NamedTuple):
    """A table, the unread columns that it takes, and the fields it needs that the file lacks."""

    table: Table
    columns: list[int]
    lacking: list[str]


def other_table(matcher: Matcher, unread: list[int]) -> Home | None:
    """The table that takes most of these columns and lacks least; None if none takes any."""
    tables = [t for t in TABLES.values() if t is not matcher.table and t.evidence in _OBSERVED]
    homes = [home for table in tables if (home := _home(matcher, unread, table))]
    return max(homes, key=lambda home: (len(home.columns), -len(home.lacking)), default=None)


def _home(matcher: Matcher, unread: list[int], table: Table) -> Home | None:
    texts = matcher.layout.headers
    if not any(match_header(texts[index], table) for index in unread):
        return None
    headers = {i: header for i, text in enumerate(texts) if (header := match_header(text, table))}
    taken = [i for i in unread if i in headers and _suits(matcher, i, headers[i])]
    present = {header.field.name for header in headers.values()}
    # A part of the key that the template lacks, such as the number of a repeat, is filled in.
    needed = [name for name in (*table.key, *table.required) if name in table.usual]
    lacking = [name for name in needed if name not in present]
    # A header as vague as "Weight" points to a table only in a file that has all it needs.
    is_pointed_to = any(
        not headers[i].field.is_text
        and (not lacking or _is_named_in_full(texts[i], headers[i].field))
        for i in taken
    )
    return Home(table, taken, lacking) if is_pointed_to else None


def _suits(matcher: Matcher, index: int, header: Header) -> bool:
    """Whether a column's unit and values are possible for the field."""
    if header.field.name in PROVENANCE:
        return False
    has_fit_unit = not header.unit or conversion(header.unit, header.field.given_in)
    return bool(has_fit_unit) and share_that_fits(matcher.columns[index], header) >= 0.8


def _is_named_in_full(text: str, field: Field) -> bool:
    """Whether a header has two words or more of the field's names, as `Outfit mass` does."""
    names = words_of(f"{field.name.rpartition('_')[0]} {field.meaning} {' '.join(field.headers)}")
    return text == field.name or len(words_of(text) & names) > 1
