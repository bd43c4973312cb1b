"""Columns whose header names a field, but whose meaning the rest of the table puts in doubt."""

import difflib
import re

from ferryfit.ingest.dictionary import WORDS
from ferryfit.ingest.files.sheet import _distinct_cells, is_empty_mark, tidy
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header
from ferryfit.ingest.mapping.by_words import may_be_per_engine, words_of
from ferryfit.ingest.mapping.user_options import option
from ferryfit.ingest.values.decimals import rough_figure
from ferryfit.ingest.values.families import HULL_LETTERS, hull_form_in

_PRODUCT = re.compile(r"[\dW]\s*[x×*@]\s*\d|total", re.I)


def settle_doubts(matcher: Matcher) -> None:
    """Ask about the columns of a new file that could mean two things, or apply the answer."""
    if matcher.sheet.stored:
        return
    columns = {header.field.name: index for index, header in matcher.headers.items()}
    power, hull = columns.get("installed_power_kw"), columns.get("hull_form")
    engines = columns.get("engines", columns.get("propulsion"))
    if power is not None and power in matcher.per_engine:
        _multiply_by_engines(matcher, power, engines)
    elif power is not None and power not in matcher.mapped:
        _ask_if_per_engine(matcher, power, engines)
    if hull is not None and hull not in matcher.mapped:
        _ask_if_hull_form(matcher, hull)
    trial = columns.get("power_kw") if matcher.table.name == "trials" else None
    if trial is not None and trial not in matcher.mapped:
        _ask_if_delivered(matcher, trial)


def _ask_if_delivered(matcher: Matcher, index: int) -> None:
    name = matcher.name(index)

    def times(factor: str) -> str:
        return option("map", f"{name}=power_kw{factor}")

    words = words_of(name)
    is_of_one = may_be_per_engine(name) or "per" in words
    doubts = []
    if is_of_one:
        doubts.append(f"If it is one engine's or shaft's, multiply it, as in {times('*2')}.")
    if words & words_of(f"{WORDS['of_the_brake']} {WORDS['of_an_engine']}"):
        doubts.append(
            "If it is brake power, take off what the gearbox and the shaft lose, as in "
            f"{times('*0.97')} for 3%{', or both in one factor' if is_of_one else ''}."
        )
    if doubts:
        message = f"may not be the delivered power of the whole ship. {' '.join(doubts)}"
        matcher.say("error", index, f"{message} To read it as it is, give {times('')}.")


def _engine_counts(matcher: Matcher, index: int | None) -> list[float]:
    """Each row's number of engines, from a count or from a text such as `2 x MTU`; else NaN."""
    cells = matcher.columns[index] if index is not None else [""] * len(matcher.layout.rows)
    counts = {cell: rough_figure(cell) for cell in set(cells)}
    return [counts[cell] for cell in cells]


def _ask_if_per_engine(matcher: Matcher, index: int, engines: int | None) -> None:
    if not may_be_per_engine(matcher.name(index)):
        return
    rows = zip(matcher.columns[index], _engine_counts(matcher, engines), strict=True)
    counts = [n for cell, n in rows if not is_empty_mark(tidy(cell)) and not _PRODUCT.search(cell)]
    if any(count > 1 for count in counts):
        total = matcher.map_option(index, Header(matcher.headers[index].field))
        message = (
            f"may be the power per engine or the ship's total. If it is the total, give {total}. "
            f"If it is per engine, give {matcher.per_engine_option(index)}."
        )
        matcher.say("error", index, message)
    elif any(count != 1 for count in counts):
        message = (
            "read as the ship's total power. If it is per engine, write the number of engines "
            "before each figure, as in 2 x 1080."
        )
        matcher.say("warning", index, message)


def _multiply_by_engines(matcher: Matcher, index: int, engines: int | None) -> None:
    cells = list(matcher.columns[index])
    for row, count in enumerate(_engine_counts(matcher, engines)):
        if is_empty_mark(tidy(cells[row])) or _PRODUCT.search(cells[row]):
            continue
        if not count >= 1:
            message = "is the power of one engine, but the row has no number of engines. Give it."
            number = matcher.layout.row_numbers[row]
            matcher.sheet.report("error", message, number, matcher.name(index))
        else:
            # A workbook's number has a decimal point, whatever the typed cells have.
            is_typed = type(cells[row]) is str
            figure = tidy(cells[row]) if is_typed else re.sub(r"(\.\d{3})\b", r"\g<1>0", cells[row])
            cells[row] = f"{count:g} x {figure}"
    matcher.columns[index] = cells


def _ask_if_hull_form(matcher: Matcher, index: int) -> None:
    """Under `Hull` may stand hull numbers or materials. One error then serves for all rows."""
    cells = _distinct_cells(matcher.columns[index])
    if matcher.name(index) == "hull_form" or not cells or any(map(_resembles_hull_form, cells)):
        return
    message = (
        f'has "{cells[0]}", and no hull form such as monohull or catamaran. If the column holds '
        f"something else, such as hull numbers, give {matcher.map_option(index, None)}."
    )
    matcher.say("error", index, message)
    matcher.columns[index] = [""] * len(matcher.columns[index])


def _resembles_hull_form(cell: str) -> bool:
    return bool(
        hull_form_in(cell) or difflib.get_close_matches(cell.lower(), HULL_LETTERS, 1, 0.75)
    )
