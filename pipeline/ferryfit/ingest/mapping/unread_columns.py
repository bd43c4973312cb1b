"""What to tell the user about a table's unread columns, and about lengths that look like feet."""

from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, split_unit
from ferryfit.ingest.mapping.other_tables import how_to_store, other_table
from ferryfit.ingest.mapping.suggestions import hint_for
from ferryfit.ingest.mapping.user_options import option
from ferryfit.text import counted, listed

_MOST_NAMED_SINGLY = 6


def report_unread(matcher: Matcher) -> None:
    """Name each column that was not read, with the option or the command that may read it."""
    sheet, layout = matcher.sheet, matcher.layout
    unread = _unread(matcher)
    if matcher.table.key and not sheet.stored:
        unread = _without_other_tables(matcher, unread)
    hints = _hints(matcher, unread)
    for index, hint in hints.items():
        cure = " Rename the column." if sheet.stored else ""
        nearest = f'The nearest known name is "{hint.field.name}".'
        matcher.say("warning", index, f"unknown, so not read. {nearest}{cure}")
    others = [index for index in unread if index not in hints]
    if len(others) > _MOST_NAMED_SINGLY:
        message = (
            f"{counted(len(others), 'column')} are unknown, so not read: {_names(matcher, others)}."
        )
        sheet.report("warning", message, layout.header_row)
    else:
        for index in others:
            cause = "unknown" if layout.headers[index] else "has no header"
            matcher.say("warning", index, f"{cause}, so not read.")
    if unread and not sheet.stored:
        sheet.report("note", _options(matcher, hints, others), layout.header_row)


def warn_of_feet(matcher: Matcher) -> None:
    """Warn if lengths without a unit look like feet. Call it once all stated units are applied."""
    headers = matcher.headers
    if matcher.sheet.stored:
        return
    bare = [i for i in matcher.bare_lengths(headers) if not split_unit(matcher.name(i))[1]]
    if bare and matcher.look_like_feet(headers):
        options = " ".join(matcher.map_option(i, Header(headers[i].field, "ft")) for i in bare)
        message = (
            "the lengths have no unit and were read as metres, but are large for what the "
            f"ships carry. If they are feet, give {options}"
        )
        matcher.sheet.report("warning", message, matcher.layout.header_row)


def _unread(matcher: Matcher) -> list[int]:
    """The columns with a header or values that are not read, and that no finding has named."""
    unread = []
    for index, text in enumerate(matcher.layout.headers):
        if index in matcher.headers or index in matcher.explained:
            continue
        if text == "doubtful":
            matcher.say(
                "note", index, "is a column that ferryfit fills in itself, so it was not read."
            )
        elif text or "".join(matcher.columns[index]).strip():
            unread.append(index)
    return unread


def _without_other_tables(matcher: Matcher, unread: list[int]) -> list[int]:
    """Report the unread columns that other tables take, and return the rest."""
    sheet = matcher.sheet
    while unread and (home := other_table(matcher, unread)):
        message = (
            f"{_names(matcher, home.columns)} cannot go into the table {matcher.table.name}, so "
            f"{'it was' if len(home.columns) == 1 else 'they were'} not read. The table "
            f"{home.table.name} ({home.table.meaning}) takes such figures. "
            f"{how_to_store(home, sheet.file, sheet.name)}"
        )
        sheet.report("warning", message, matcher.layout.header_row)
        unread = [index for index in unread if index not in home.columns]
    return unread


def _names(matcher: Matcher, columns: list[int]) -> str:
    return listed((f'"{matcher.name(index)}"' for index in columns), len(columns))


def _hints(matcher: Matcher, unread: list[int]) -> dict[int, Header]:
    layout = matcher.layout
    hints, taken = {}, {header.field for header in matcher.headers.values()}
    for index in unread:
        hint = hint_for(layout.headers[index], matcher.columns[index], matcher.table)
        if hint and hint.field not in taken:
            hints[index] = Header(hint.field, hint.unit or layout.units[index])
            taken.add(hint.field)
    some_in_feet = any(hint.unit == "ft" for hint in hints.values())
    if some_in_feet or (hints and matcher.look_like_feet(matcher.headers | hints)):
        hints |= {i: Header(hints[i].field, "ft") for i in matcher.bare_lengths(hints)}
    return hints


def _options(matcher: Matcher, hints: dict[int, Header], others: list[int]) -> str:
    if not hints:
        example = option("map", f"{matcher.name(others[0])}=FIELD")
        return (
            f"to read an unknown column, give {example}, where FIELD is a name from the data "
            "dictionary. Write FIELD:UNIT if its unit is not the field's."
        )
    options = " ".join(matcher.map_option(index, hint) for index, hint in hints.items())
    in_feet = [index for index, hint in hints.items() if hint.unit == "ft"]
    is_guessed = any(not split_unit(matcher.name(index))[1] for index in in_feet)
    feet = " and the lengths are in feet, as their size suggests" if is_guessed else ""
    return f"if the nearest names are right{feet}, add these options: {options}"
