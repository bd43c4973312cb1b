"""From a table that was found on a sheet to a batch of rows under their field names."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from ferryfit.errors import UsageError
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.files.sheet import NO_TEXT, Sheet, is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header
from ferryfit.ingest.mapping.by_words import speaks_of_vehicles
from ferryfit.ingest.mapping.doubts import settle_doubts
from ferryfit.ingest.mapping.suggestions import Column
from ferryfit.ingest.mapping.unread_columns import report_unread, warn_of_feet
from ferryfit.ingest.mapping.user_options import Naming, Setting, option
from ferryfit.ingest.tables.detect import Layout
from ferryfit.ingest.tables.partial_rows import continuation_rows
from ferryfit.ingest.values.construction import _engine_in
from ferryfit.ingest.values.currency import read_money
from ferryfit.ingest.values.custom_units import in_one_unit
from ferryfit.ingest.values.decimals import Shown
from ferryfit.ingest.values.parse_cell import CellError, read_number
from ferryfit.ingest.values.parse_column import NumberColumn, NumberStyle
from ferryfit.ingest.values.propulsion import read_plants
from ferryfit.ingest.values.units_from_context import apply_outer_units

_NEEDS_NO_TIDYING = re.compile(r"[A-Za-z][\w .,-]*+(?<! )", re.ASCII)
_NO_VEHICLES = {"0", "0.0", "no", "n", "false"}


class Batcher:
    """Makes the batches of one file. Findings go to each table's sheet."""

    def __init__(self, naming: Naming, decimal: str | None) -> None:
        self.naming, self.decimal = naming, decimal
        self._own_units: dict[str, str] = {}

    def batch(self, sheet: Sheet, layout: Layout, remarks: Sequence[str]) -> Batch:
        """Match the table's columns to fields and read its cells. `remarks` may name units."""
        table = self.naming.table
        as_found = list(zip(*layout.rows, strict=True)) or [() for _ in layout.headers]
        matcher = Matcher(sheet, layout, as_found, self.naming)
        apply_outer_units(matcher, remarks)
        settle_doubts(matcher)
        if table.meaning:
            report_unread(matcher)
            warn_of_feet(matcher)
        headers = matcher.headers
        batch = Batch(table, sheet.file, sheet.name, layout.row_numbers)
        batch.stored, batch.turned, batch.units = sheet.stored, sheet.turned, self._own_units
        batch.unread = [text for i, text in enumerate(layout.headers) if text and i not in headers]
        figures = self._fill(batch, sheet, matcher)
        for name, column in figures.items():
            _report(sheet, layout, batch, name, column)
        _report_faults(sheet, layout, batch, headers)
        if table.meaning and {"name", "model"} & set(table.fields):
            sheet.findings += continuation_rows(batch, sheet, layout)
        for field, unit in headers.values():
            if field.name == "propulsion" and (note := read_plants(batch, unit)):
                sheet.report("note", note, layout.header_row, batch.headers[field.name])
            elif field.name == "price_million" and "price_currency" in table.fields:
                _take_currency(sheet, batch, unit, figures[field.name])
        _note_vehicles(batch, matcher)
        self._apply_options(batch)
        if "engine" in batch.cells and table.meaning and not sheet.stored:
            _standardise_engines(batch)
        return batch

    def _fill(self, batch: Batch, sheet: Sheet, matcher: Matcher) -> dict[str, NumberColumn]:
        """Put each matched column into the batch, and return the numeric ones by field name."""
        style, figures = NumberStyle(sheet, matcher.columns, matcher.headers, self.decimal), {}
        for index, (field, unit) in matcher.headers.items():
            batch.headers[field.name] = matcher.layout.headers[index] or field.name
            if field.is_text:
                batch.cells[field.name] = _texts(matcher.columns[index])
                continue
            figures[field.name] = style.figures(index)
            if field.is_own:
                in_one_unit(figures[field.name], field, unit, self._own_units)
            batch.cells[field.name] = figures[field.name].cells
        return figures

    def _apply_options(self, batch: Batch) -> None:
        for setting in self.naming.sets:
            name, value = setting.header.field.name, self._value_of(setting)
            batch.cells[name] = [cell or value for cell in batch.column(name)]
        if self.naming.as_options and "read_with" in batch.table.fields:
            batch.cells["read_with"] = [self.naming.as_options] * len(batch)

    def _value_of(self, setting: Setting) -> str:
        """The value of a --set option, read by the same rules as a cell."""
        field = setting.header.field
        if field.is_text:
            return setting.value
        given = option("set", f"{field.name}={setting.value}")
        style = NumberStyle(
            Sheet("", None, [], []), [[setting.value]], {0: setting.header}, self.decimal
        )
        figures = style.figures(0)
        if figures.problems:
            raise UsageError(f"{given}: {figures.problems[0][1]}")
        try:
            value = read_number(figures.cells[0], field).value
        except CellError as error:
            raise UsageError(f"{given}: {error}") from None
        if field.range and not field.allows(value):
            low, high = field.range
            raise UsageError(f"{given}: give a value from {low:g} to {field.quantity(high)}.")
        return figures.cells[0]


def _texts(cells: Column) -> list[str]:
    texts = {}
    for cell in filterfalse(_NEEDS_NO_TIDYING.fullmatch, set(cells)):
        text = tidy(cell.partition(" ")[0] if type(cell) is Shown else cell)
        texts[cell] = "" if text.lower() in NO_TEXT else text
    return list(map(texts.get, cells, cells))


def _standardise_engines(batch: Batch) -> None:
    """This is done as a file is added, so that stored rows keep the words that they have."""
    cells, choices = batch.cells["engine"], batch.table.fields["engine"].choices
    kinds = {cell: kind for cell in set(cells) if (kind := _engine_in(cell)) in choices}
    batch.cells["engine"] = [kinds.get(cell) or cell for cell in cells]


def _report(sheet: Sheet, layout: Layout, batch: Batch, name: str, figures: NumberColumn) -> None:
    for position, (level, message) in figures.problems.items():
        sheet.findings.append(batch.finding(level, position, name, message))
        if level == "error":
            batch.cells[name][position] = ""
    for note in figures.notes:
        sheet.report("note", note, layout.header_row, batch.headers[name])


def _report_faults(sheet: Sheet, layout: Layout, batch: Batch, headers: dict[int, Header]) -> None:
    if not sheet.faults and not sheet.doubts:
        return
    positions = {number: position for position, number in enumerate(layout.row_numbers)}
    for (number, column), fault in (sheet.doubts | sheet.faults).items():
        header = headers.get(column - layout.first_column)
        if header and number in positions:
            level = "error" if (number, column) in sheet.faults else sheet.doubt
            sheet.findings.append(batch.finding(level, positions[number], header.field.name, fault))


def _take_currency(sheet: Sheet, batch: Batch, unit: str, prices: NumberColumn) -> None:
    money = read_money(unit)
    for index, price in enumerate(prices.cells):
        shown = prices.currencies.get(index) or (money.currency if money and price else "")
        stated = batch.cell(index, "price_currency")
        if shown and not stated:
            batch.set_cell(index, "price_currency", shown)
        elif shown and shown != stated.upper():
            message = f"is shown in {shown}, but the currency column says {stated}. Correct one."
            sheet.findings.append(batch.finding(sheet.doubt, index, "price_million", message))


def _note_vehicles(batch: Batch, matcher: Matcher) -> None:
    headers = matcher.layout.headers
    unread = [
        i for i in range(len(headers)) if i not in matcher.headers and i not in matcher.declined
    ]
    signs = [index for index in unread if speaks_of_vehicles(headers[index])]
    # A column of figures comes first, as it may be the count of cars itself.
    signs.sort(key=lambda index: not any(map(starts_with_figure, matcher.columns[index])))
    for index in signs:
        for number, cell in zip(batch.row_numbers, matcher.columns[index], strict=True):
            if not is_empty_mark(cell.strip()) and cell.strip().lower() not in _NO_VEHICLES:
                batch.vehicle_signs.setdefault(number, headers[index])
