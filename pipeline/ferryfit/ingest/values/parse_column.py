"""Rewrite a column of numbers with decimal points, no footnotes, and its unit if foreign."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import Sheet, is_empty_mark, tidy
from ferryfit.ingest.findings import Level
from ferryfit.ingest.mapping.by_name import Header
from ferryfit.ingest.mapping.by_words import adds_nothing
from ferryfit.ingest.mapping.suggestions import Column
from ferryfit.ingest.values import decimals
from ferryfit.ingest.values.cell_parts import is_bound
from ferryfit.ingest.values.currency import in_millions, names_millions, split_price
from ferryfit.ingest.values.decimals import DIVIDED_BY, AmbiguousNumberError, Shown, rough_figure
from ferryfit.ingest.values.parse_cell import (
    CellError,
    has_remark,
    read_number,
    unit_of,
    with_unit,
)
from ferryfit.ingest.values.typography import RAISED_DIGITS, has_footnote, plain_type
from ferryfit.ingest.values.units import conversion, unit_for, unit_named
from ferryfit.text import listed

_SIMPLE = re.compile(r"-?(?:[0-9]+|[0-9]*\.(?![0-9]{3}$)[0-9]+)|")
_POWER_OF_TEN = re.compile(f"10⁻?[{RAISED_DIGITS}]+")
_TWO_LINES = re.compile(r"\d\s*[\t-\r\x85\u2028\u2029]\s*\d{3}(?!\d)")
_SPACED_DECIMAL = re.compile(r"(\d+) ([.,]) ?(\d\d?)")
_ENOUGH_EVIDENCE = 1000
_BARE_DECIMAL = {mark: re.compile(f"-?[0-9]+[{mark}][0-9]+") for mark in ".,"}
_NOTES = {
    has_footnote: "the footnote marks in {} were not read.",
    has_remark: "in {}, the first figure was read as the value.",
    is_bound: "in {}, the limit was read as the value.",
}


class _Cell(NamedTuple):
    text: str
    problem: tuple[Level, str] | None = None
    currency: str = ""


class NumberColumn:
    """A column's cells, and by row index their problems and currencies."""

    def __init__(self, cells: list[str]) -> None:
        self.cells = cells
        self.problems: dict[int, tuple[Level, str]] = {}
        self.currencies: dict[int, str] = {}
        self.notes: list[str] = []

    def put(self, position: int, cell: _Cell) -> None:
        """Set the cell at this row index, with its problem and its currency."""
        self.cells[position] = cell.text
        if cell.problem:
            self.problems[position] = cell.problem
        if cell.currency:
            self.currencies[position] = cell.currency


class NumberStyle:
    """How one table writes its numbers. `decimal` is the mark that the user gave, if any."""

    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[Column],
        headers: dict[int, Header],
        decimal: str | None,
    ) -> None:
        self.sheet, self.columns, self.headers, self.decimal = sheet, columns, headers, decimal
        self._typed: dict[int, set[str]] = {}
        for index, cells in enumerate(columns):
            header = headers.get(index)
            if header is None or not header.field.is_text:
                self._typed[index] = {cell for cell in cells if type(cell) is str}
        self._not_simple = {
            index: list(filterfalse(_SIMPLE.fullmatch, typed))
            for index, typed in self._typed.items()
            if index in headers
        }

    def figures(self, index: int) -> NumberColumn:
        """The column at this index in standard writing, with what was wrong in its cells."""
        cells, (field, stated) = self.columns[index], self.headers[index]
        unit = _unit_to_append(stated, field)
        suffix = f" {unit}" if unit else ""
        mark, doubted = self._mark(index)
        written, unusual = self._with_points(index, mark, doubted, suffix)
        odd = {cell: self._rewritten(cell, field, unit, mark, doubted) for cell in unusual}
        written |= {cell: each.text for cell, each in odd.items()}
        result = NumberColumn(_replaced(cells, written, suffix))
        notable = {cell: each for cell, each in odd.items() if each.problem or each.currency}
        if notable or Shown in set(map(type, cells)):
            self._put_notable(result, index, notable, unit)
        if field.name == "price_million" and not self.sheet.stored:
            _put_in_millions(result, cells, bool(stated))
        for is_noted, note in _NOTES.items():
            noted = [cell for cell in unusual if is_noted(tidy(cell))]
            if read := sorted(tidy(cell) for cell in noted if _is_read(odd[cell].text, field)):
                result.notes.append(note.format(listed(read)))
        return result

    def _put_notable(
        self, result: NumberColumn, index: int, typed: dict[str, _Cell], unit: str
    ) -> None:
        """Enter the typed cells with a problem or a currency, and those whose format shows text."""
        cells, header = self.columns[index], self.headers[index]
        shown = {c: self._shown(c, header, unit) for c in {c for c in cells if type(c) is Shown}}
        for position, cell in enumerate(cells):
            if type(cell) is Shown:
                result.put(position, shown[cell])
            elif type(cell) is str and cell in typed:
                result.put(position, typed[cell])

    def _with_points(
        self, index: int, mark: str | None, doubted: bool, suffix: str
    ) -> tuple[dict[str, str], list[str]]:
        """The cells that are bare decimals, rewritten if need be, and the others.

        This only saves time: in a large file nearly every cell is of the first kind.
        """
        cells, field = self._not_simple[index], self.headers[index].field
        if mark is None or doubted or field.kind == "count" or field.dated:
            return {}, cells
        is_bare = _BARE_DECIMAL[mark].fullmatch
        unusual = list(filterfalse(is_bare, cells))
        if mark == ".":
            return {}, unusual
        return {cell: cell.replace(",", ".") + suffix for cell in filter(is_bare, cells)}, unusual

    def _rewritten(
        self, cell: str, field: Field, unit: str, mark: str | None, doubted: bool
    ) -> _Cell:
        text = _closed_up(tidy(cell), field)
        if is_empty_mark(text):
            return _Cell("")
        if field.is_own and _POWER_OF_TEN.fullmatch(text):
            return _Cell(
                text, ("error", f"{text} is a power of ten, or 10 with a footnote. Retype it.")
            )
        text, currency = split_price(text) if field.name == "price_million" else (text, "")
        try:
            written = with_unit(self._with_point(text, field, mark), unit)
        except AmbiguousNumberError as error:
            return _Cell(text, ("error", str(error)))
        if _TWO_LINES.search(cell) and not field.dated:
            message = f'has figures on two lines, which would read as "{written}". Give one number.'
            return _Cell(written, (self.sheet.doubt, message))
        for number in decimals.either_way(text):
            if doubted and "." in number and _is_doubted(number, field):
                return _Cell(written, (self.sheet.doubt, str(AmbiguousNumberError(number))))
        return _Cell(written, None, currency)

    def _with_point(self, text: str, field: Field, mark: str | None) -> str:
        # 13.05.2008 and May 13,2008 have separators of their own.
        if field.dated and re.search(r"\d\D+\d{4}|\d{4}\D+\d+\D", text):
            return plain_type(text)
        # Where commas delimit, or nothing suggests decimal commas, 1.250 is read as it looks.
        if (
            mark is None
            and "," not in text
            and self.sheet.delimiter != ";"
            and not self._table_marks
        ):
            mark = "."
        # 352,000 passengers, among decimal commas, are 352.
        is_padded = mark == "," and text.endswith(",000") and not field.allows(rough_figure(text))
        is_whole = field.kind == "count" and not is_padded
        return decimals.with_point(text, mark, is_whole)

    def _mark(self, index: int) -> tuple[str | None, bool]:
        """The column's decimal mark, and whether a point in it may still mark thousands."""
        if self.decimal or not self._not_simple[index]:
            return self.decimal, False
        if own := self._own_marks(index):
            return _only(own), False
        header = self.headers[index]
        open_cells = sorted(filter(decimals.either_way, map(tidy, self._not_simple[index])))
        if own := _marks_by_range(open_cells, header) - self._ruled_out:
            return _only(own), False
        mark = _only(self._table_marks)
        if mark == "," or (self.sheet.stored and self.sheet.delimiter == ","):
            return mark, False
        if header.field.is_own:
            # Nobody who writes 1.050 for a decimal writes 850 without three places.
            is_padded = any(text.endswith("0") for text in open_cells)
            has_bare = any(cell.isdigit() and len(cell) == 3 for cell in self._typed[index])
            return mark, is_padded and has_bare
        return mark, header.field.thousands or header.field.kind == "count"

    def _own_marks(self, index: int) -> set[str]:
        header = self.headers.get(index)
        return set() if header and header.field.dated else decimals.marks_used(self._typed[index])

    @cached_property
    def _table_marks(self) -> set[str]:
        """The table's decimal marks. Failing any, 1.200 passengers show that it is not a point."""
        marks = set().union(*map(self._own_marks, self._typed))
        if marks:
            return marks
        counts = {i: h.field for i, h in self.headers.items() if h.field.kind == "count"}
        # Beside 200 cars, 1.000 passengers are not one passenger to three decimals.
        has_bare = not self.sheet.stored and any(
            cell.isdigit()
            for i, field in counts.items()
            if not field.dated
            for cell in self._typed[i]
        )
        for index, field in counts.items():
            for number in decimals.either_way("\n".join(self._not_simple[index])):
                is_possible = field.allows(float(re.sub("[.,]", "", number)))
                if not number.endswith("000") or (has_bare and is_possible):
                    marks.add("," if "." in number else ".")
        return marks

    @cached_property
    def _ruled_out(self) -> set[str]:
        return {".", ","} - self._table_marks if self._table_marks else set()

    def _shown(self, cell: str, header: Header, unit: str) -> _Cell:
        """A number format's text is the cell's unit, unless it only names what the column is."""
        field, (number, _, shown) = header.field, cell.partition(" ")
        if shown.startswith(DIVIDED_BY):
            # A header's unit describes the figure that is shown. Without one, the scale is unsaid.
            if header.unit and not self.sheet.stored:
                number = f"{float(number) / float(shown[1:]):.15g}"
            return _Cell(with_unit(number, unit))
        if field.name == "price_million":
            return _Cell(number, None, split_price(cell)[1])
        if field.is_own or conversion(shown, field.given_in):
            return _Cell(
                with_unit(number, shown if field.is_own else _unit_to_append(shown, field))
            )
        if field.unit and not adds_nothing(shown, field):
            message = f'is shown with "{shown}", which is no unit of {field.name}. Change that.'
            return _Cell(with_unit(number, unit), (self.sheet.doubt, message))
        return _Cell(with_unit(number, unit))


def _replaced(cells: Column, written: dict[str, str], suffix: str) -> list[str]:
    """Each typed cell as `written` has it, and every other with the suffix."""
    if not suffix and not written:
        return list(map(str, cells))
    written = written | {"": ""}
    return [written[c] if type(c) is str and c in written else c + suffix for c in cells]


def _is_read(cell: str, field: Field) -> bool:
    """Whether a cell gives a number. One that is refused needs no note beside its error."""
    try:
        read_number(cell, replace(field, unit=unit_of(cell)) if field.is_own else field)
    except CellError:
        return False
    return True


def _closed_up(text: str, field: Field) -> str:
    """`32 , 5` without its spaces, unless it could as well be a list of two values."""
    match = _SPACED_DECIMAL.fullmatch(text)
    if match and (len(match[3]) == 1 or not field.allows(float(match[3]))):
        return "".join(match.groups())
    return text


def _put_in_millions(prices: NumberColumn, printed: Column, is_stated: bool) -> None:
    """Divide the prices that are written out in full. `is_stated`: the header says millions."""
    figures = {cell: rough_figure(cell) for cell in set(prices.cells)}
    large = {c: x for c, x in figures.items() if x > 0 and in_millions(x, False) != x}
    in_full = []
    for position, cell in enumerate(prices.cells if large else ()):
        if (figure := large.get(cell)) is None:
            continue
        millions = in_millions(figure, is_stated or names_millions(tidy(printed[position])))
        if millions == figure:
            continue
        if millions is None or not _SIMPLE.fullmatch(cell):
            message = (
                f"{cell} may be the price in full or in millions. Write it in millions, and say "
                f'so, as in "{figure / 1e6:g} million".'
            )
            prices.problems.setdefault(position, ("error", message))
        else:
            prices.cells[position] = f"{millions:.12g}"
            in_full.append(f"{cell} as {millions:g} million")
    if in_full:
        prices.notes.append(f"prices are stored in millions, so read {listed(in_full, 3)}.")


def _unit_to_append(unit: str, field: Field) -> str:
    """The unit to write after the column's numbers: none if it is the field's."""
    if field.is_own:
        return unit if unit_named(unit) and unit != field.own_unit else ""
    named = unit_for(unit, field.given_in)
    return named.symbol if named and named.symbol != field.unit else ""


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _is_doubted(number: str, field: Field) -> bool:
    """A count such as 1.200 can only be in thousands, but 1.000 could be either."""
    return field.kind != "count" or number.endswith("000")


def _marks_by_range(cells: list[str], header: Header) -> set[str]:
    """The marks that must be decimal, because a draught of 1.250 cannot be in thousands."""
    field, unit = header.field, _unit_to_append(header.unit, header.field)

    def is_possible(cell: str, mark: str) -> bool:
        try:
            text = with_unit(decimals.with_point(cell, mark), unit)
            return field.allows(read_number(text, field).value)
        except CellError:
            return False

    marks: set[str] = set()
    if field.is_own:
        return marks
    for cell in cells[:: len(cells) // _ENOUGH_EVIDENCE + 1]:
        mark = decimals.either_way(cell)[0][-4]
        other = "," if mark == "." else "."
        if mark not in marks and is_possible(cell, mark) and not is_possible(cell, other):
            marks.add(mark)
    return marks
