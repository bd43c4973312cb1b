"""Transpose a sheet that has a ship to a column, as builders print them, to a ship to a row."""

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from ferryfit.ingest.dictionary import WORDS
from ferryfit.ingest.files.sheet import Place, Sheet, is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping.by_name import split_bracket, unit_in
from ferryfit.ingest.mapping.by_words import words_of
from ferryfit.ingest.tables.header_rows import FieldOf
from ferryfit.ingest.values.units import conversion, unit_named
from ferryfit.text import listed

_LABEL_SEARCH_COLUMNS = 5
_NOT_SHIPS = {"symbol", "remark", "remarks", "note", "notes", "comment", "comments", "source"}
_OF_A_WEIGHT = words_of(WORDS["of_a_weight"])
_NO_NAMES = {"value", "values", "data", "specification", "particulars"}


def label_column(rows: list[list[str]], field_of: FieldOf, across: int) -> int | None:
    """The index of a column that names more fields than `across`, the most that any row names."""
    best, most = None, max(across, 1)
    for column in range(_LABEL_SEARCH_COLUMNS):
        labelled = [(tidy(row[column]), row[column + 1 :]) for row in rows if len(row) > column]
        # Ships called B, D and L do not make their column a header.
        named = [(field_of(text), rest) for text, rest in labelled if len(text) > 1 or across < 2]
        fields = {field.name for field, _ in named if field}
        # A list that explains the columns has the names too, but no figures.
        valued = [
            any(map(starts_with_figure, rest))
            for field, rest in named
            if field and not field.is_text and any(map(_is_content, rest))
        ]
        if len(fields) > most and 2 * sum(valued) > len(valued):
            best, most = column, len(fields)
    return best


def _is_content(cell: str) -> bool:
    return not is_empty_mark(cell.strip()) and unit_in(cell) is None


def transposed(sheet: Sheet, labels: int, field_of: FieldOf) -> tuple[Sheet, list[tuple[int, str]]]:
    """The transposed sheet, and the numbered lines of text that are not part of its table.

    `labels` is the index of the column that names the fields. A line with one cell, such as
    "Dimensions (ft)", becomes the group header of the rows under it.
    """
    rows, numbers, groups, remarks, group = [], [], [], [], ""
    for number, row in zip(sheet.row_numbers, sheet.rows, strict=True):
        filled = [cell for cell in map(tidy, row) if cell]
        is_faulty = any((number, c) in sheet.faults for c in range(len(row)))
        if len(filled) > 1 or is_faulty or "".join(row[labels + 1 :]).strip():
            rows.append(list(row))
            numbers.append(number)
            groups.append(group)
            group = ""
        elif filled:
            group = filled[0]
            if not field_of(group):
                remarks.append((number, group))
    corner = tidy("".join(rows[0][labels : labels + 1]))
    has_titles = not sheet.stored and field_of("hull_mass_t") and not field_of(corner)
    if has_titles and _keep_the_weights(sheet, rows, numbers[0], labels):
        del rows[0], numbers[0], groups[0]
    _name_the_ships(rows, labels, field_of)
    _warn_of_uneven_rows(sheet, rows, numbers)
    position = {number: index for index, number in enumerate(numbers)}

    def moved(place: Place) -> Place:
        return place[1] + 1, position.get(place[0], -1)

    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    # A value that is merged across several ships holds for each of them.
    for (top, left), (_, right) in sheet.merged:
        if left > labels and top + 1 in position:
            for column in columns[left + 1 : right + 1]:
                column[position[top + 1]] = columns[left][position[top + 1]]
    upright = replace(
        sheet,
        rows=[groups, *columns],
        row_numbers=list(range(len(columns) + 1)),
        faults={moved(place): text for place, text in sheet.faults.items()},
        doubts={moved(place): text for place, text in sheet.doubts.items()},
        struck=set(map(moved, sheet.struck)),
        merged=[],
        turned=True,
    )
    _clear_side_columns(upright, labels)
    return upright, remarks


def _keep_the_weights(sheet: Sheet, rows: list[list[str]], number: int, labels: int) -> bool:
    """In one ship's weight report the columns are quantities, such as "LCG (m)", and not ships.

    All but the weights are emptied, and their unit goes to the labels. Returns whether it is one.
    """
    titles = {column: tidy(cell) for column, cell in enumerate(rows[0]) if column > labels}
    units = {column: _unit_of_quantity(title) for column, title in titles.items()}
    quantities = [column for column, unit in units.items() if unit is not None]
    weights = [
        i for i in quantities if conversion(units[i] or "", "t") or words_of(titles[i]) == {"mass"}
    ]
    if len(weights) > 1:
        both = " and ".join(f'"{titles[i]}"' for i in weights)
        sheet.report("error", f"has weights under both {both}. Remove all but one.", number)
    if others := [column for column in quantities if column not in weights[:1]]:
        names = listed(f'"{titles[column]}"' for column in others)
        sheet.report("note", f"{names} cannot be a ship, so not read.", number)
    for row in rows:
        row[:] = ["" if column in others else cell for column, cell in enumerate(row)]
        label = "".join(row[labels : labels + 1])
        if weights and units[weights[0]] and label and not split_bracket(label)[1]:
            row[labels] += f" ({units[weights[0]]})"
    return bool(weights)


def _unit_of_quantity(title: str) -> str | None:
    """The unit in a title such as "LCG (m)", "" in one such as "LCG", and None in a ship's name."""
    name, unit = split_bracket(title)
    if unit_named(unit) and title.endswith((")", "]")):
        return unit
    words = words_of(name)
    return unit if words and words <= _OF_A_WEIGHT and unit_in(title) is None else None


def _clear_side_columns(sheet: Sheet, labels: int) -> None:
    """Empty the columns of symbols or remarks, which are not ships."""
    for number, row in enumerate(sheet.rows):
        title = tidy(row[0])
        if number > labels + 1 and title.lower() in _NOT_SHIPS:
            sheet.report("note", f'"{title}" is not a ship, and was not read.', number)
            row[:] = [""] * len(row)


def _name_the_ships(rows: list[list[str]], labels: int, field_of: FieldOf) -> None:
    """Label the top row as the names, if its first cell is empty or says "Particulars"."""
    fields = [field_of(tidy(row[labels])) if len(row) > labels else None for row in rows]
    name = field_of("name")
    if name is None or name in fields or fields[0]:
        return
    cells = [cell for cell in map(tidy, rows[0][labels + 1 :]) if unit_in(cell) is None]
    if not cells or _NO_NAMES & {cell.lower() for cell in cells}:
        return
    # Each further table begins as the first does.
    corner = rows[0][: labels + 1]
    for row, following in zip(rows, fields[1:], strict=False):
        if row[: labels + 1] == corner and following is fields[1]:
            row[labels] = name.name


def _warn_of_uneven_rows(sheet: Sheet, rows: list[list[str]], numbers: list[int]) -> None:
    if all(sum(map(bool, map(starts_with_figure, row))) < 2 for row in rows):
        return
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    for number, row in zip(numbers, rows, strict=True):
        if len(row) < usual or "".join(row[usual:]).strip():
            message = (
                f"has {len(row)} cells where most rows have {usual}, so its values may stand "
                "under the wrong ships. Give every ship a cell, even an empty one."
            )
            sheet.report("warning", message, number)
