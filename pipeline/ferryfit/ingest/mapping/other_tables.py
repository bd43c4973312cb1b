"""Which other table of the dictionary takes the columns that this one leaves unread."""

import shlex
from typing import NamedTuple

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import PROVENANCE, TABLES, Field, Table
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, match_header
from ferryfit.ingest.mapping.by_words import words_of
from ferryfit.ingest.mapping.suggestions import share_that_fits
from ferryfit.ingest.mapping.user_options import option
from ferryfit.ingest.values.units import conversion
from ferryfit.text import listed

# The other tables only hold what a publication computed or took as an example.
_OBSERVED = ("measured", "reported")
# These parts of a key have a default.
_FILLED_IN = {"repeat", "separation_ratio"}
_OF_ALL_RUNS = {
    "trials": {"vessel", "displacement_t"},
    "tank_runs": {"series", "hull", "model_length_m", "slenderness", "beam_draught_ratio"},
}
_OWN_SERIES = (
    " Tests of hulls that are not of the NPL form go into the table tank_runs instead, and "
    "`ferryfit template runs.xlsx --table tank_runs` writes a sheet for them."
)


class Home(NamedTuple):
    """A table, the unread columns that it takes, and the fields it needs that the file lacks."""

    table: Table
    columns: list[int]
    lacking: list[str]


def other_table(matcher: Matcher, unread: list[int]) -> Home | None:
    """The table that takes most of these columns and lacks least; None if none takes any."""
    homes = [home for table in _others(matcher.table) if (home := _home(matcher, unread, table))]
    return max(homes, key=lambda home: (len(home.columns), -len(home.lacking)), default=None)


def table_for_whole(batch: Batch) -> Home | None:
    """Another table that has all it needs in the batch's columns, and takes more of them."""
    texts, homes = [*batch.headers.values(), *batch.unread], []
    for table in _others(batch.table):
        found = {i: header for i, text in enumerate(texts) if (header := match_header(text, table))}
        lacking = _lacking(table, {header.field.name for header in found.values()})
        # A trial's columns all pass for a ship's.
        least = len(batch.headers) + (table.name != "trials")
        has_figures = sum(not header.field.is_text for header in found.values()) > 1
        # The runs of a trial or a tank test seldom repeat what `--set` can give for all of them.
        can_be_set = _OF_ALL_RUNS.get(table.name, set())
        if "displacement_t" in lacking and "direction" not in {
            h.field.name for h in found.values()
        }:
            continue
        if has_figures and set(lacking) <= can_be_set and len(found) >= least:
            homes.append(Home(table, list(found), lacking))
    return max(homes, key=lambda home: len(home.columns), default=None)


def how_to_store(home: Home, file: str, sheet: str | None) -> str:
    """What to tell the user: the command that stores a file's figures in the other table."""
    command = f"ferryfit add {shlex.quote(file)} --table {home.table.name}"
    command += f" {option('sheet', sheet)}" if sheet else ""
    if "vessel" in home.lacking and set(home.lacking) <= _OF_ALL_RUNS["trials"]:
        step = f"run `{command} --set vessel=SHIP`, with the ship's code or name"
    elif set(home.lacking) - _OF_ALL_RUNS.get(home.table.name, set()):
        step = f"add the columns that it needs ({listed(home.lacking)}) and run `{command}`"
    else:
        step = f"run `{command}`"
    is_npl = home.table.name.startswith("npl_")
    return f"To store them there, {step}.{_OWN_SERIES if is_npl else ''}"


def _others(table: Table) -> list[Table]:
    return [t for t in TABLES.values() if t is not table and t.evidence in _OBSERVED]


def _lacking(table: Table, present: set[str]) -> list[str]:
    return [name for name in (*table.key, *table.required) if name not in present | _FILLED_IN]


def _home(matcher: Matcher, unread: list[int], table: Table) -> Home | None:
    texts = matcher.layout.headers
    if not any(match_header(texts[index], table) for index in unread):
        return None
    headers = {i: header for i, text in enumerate(texts) if (header := match_header(text, table))}
    taken = [i for i in unread if i in headers and _suits(matcher, i, headers[i])]
    lacking = _lacking(table, {header.field.name for header in headers.values()})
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
