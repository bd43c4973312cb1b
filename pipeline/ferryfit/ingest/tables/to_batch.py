"""From a table that was found on a sheet to a batch of rows under their field names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse

from ferryfit.errors import UsageError
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.files.sheet import NO_TEXT, Sheet, is_empty_mark, starts_with_figure, tidy
from ferryfit.ingest.mapping._weight_groups import Part, WeightReport
from ferryfit.ingest.mapping.assign import Matcher
from ferryfit.ingest.mapping.by_name import Header, match_header
from ferryfit.ingest.mapping.by_words import speaks_of_vehicles
from ferryfit.ingest.mapping.doubts import settle_doubts
from ferryfit.ingest.mapping.suggestions import Column
from ferryfit.ingest.mapping.unread_columns import report_unread, warn_of_feet
from ferryfit.ingest.mapping.user_options import Naming, Setting, option
from ferryfit.ingest.tables._reckoned import add_up, multiply, with_opposite_runs_averaged
from ferryfit.ingest.tables.detect import Layout
from ferryfit.ingest.tables.partial_rows import continuation_rows
from ferryfit.ingest.values.construction import _engine_in, propulsor_in
from ferryfit.ingest.values.currency import read_money
from ferryfit.ingest.values.custom_units import in_one_unit
from ferryfit.ingest.values.decimals import Shown, rough_figure
from ferryfit.ingest.values.parse_cell import CellError, read_number
from ferryfit.ingest.values.parse_column import NumberColumn, NumberStyle
from ferryfit.ingest.values.propulsion import read_plants
from ferryfit.ingest.values.units_from_context import apply_outer_units

_NEEDS_NO_TIDYING = re.compile(r"[A-Za-z][\w .,-]*+(?<! )", re.ASCII)
_LABELLED = re.compile(r"([^\W\d][^:=;,\n]{0,30})[:=],? *([^;\n]+?)(?=, \D|[;\n]|$)")
# As in "2 x MTU 16V2000 M72".
_ENGINES_OF_A_MODEL = re.compile(
    r"([1-8]) ?[x×] ?[A-Za-z]{3,}(?: [A-Za-z]+)? \w*\d[\w-]*(?: \w*\d\w*)?"
)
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
        weights = WeightReport(sheet, layout, as_found, self.naming, remarks)
        matcher = Matcher(sheet, layout, as_found, self.naming, weights.parts)
        apply_outer_units(matcher, remarks)
        weights.check(matcher)
        settle_doubts(matcher)
        if table.meaning:
            report_unread(matcher)
            warn_of_feet(matcher)
        headers = matcher.headers
        batch = Batch(table, sheet.file, sheet.name, layout.row_numbers)
        batch.stored, batch.turned, batch.units = sheet.stored, sheet.turned, self._own_units
        read = headers | {index: part.header for index, part in weights.parts.items()}
        batch.unread = [text for i, text in enumerate(layout.headers) if text and i not in read]
        figures = self._fill(batch, sheet, matcher)
        for name, column in figures.items():
            _report(sheet, layout, batch, name, column)
        _report_faults(sheet, layout, batch, read)
        if table.meaning and {"name", "model"} & set(table.fields):
            sheet.findings += continuation_rows(batch, sheet, layout)
        for field, unit in headers.values():
            if field.name == "propulsion" and (note := read_plants(batch, unit)):
                sheet.report("note", note, layout.header_row, batch.headers[field.name])
            elif field.name == "price_million" and "price_currency" in table.fields:
                _take_currency(sheet, batch, unit, figures[field.name])
        _note_vehicles(batch, matcher)
        if self.naming.as_options and "read_with" in table.fields:
            batch.cells["read_with"] = [self.naming.as_options] * len(batch)
        for index, (field, _) in headers.items():
            self._scale(batch, matcher, index, field.name)
        self._fill_weights(batch, matcher, weights.parts, read)
        self._apply_settings(batch, self.naming.sets)
        return batch if sheet.stored else self._completed(batch, sheet, layout, remarks)

    def _completed(
        self, batch: Batch, sheet: Sheet, layout: Layout, remarks: Sequence[str]
    ) -> Batch:
        """These steps are for new files only, so that stored rows keep the values they have."""
        if batch.table.meaning and "engine" in batch.table.fields:
            _name_the_plant(batch)
        if batch.table.name in ("trials", "tank_runs"):
            self._take_from_remarks(batch, sheet, remarks)
        if batch.table.name == "trials":
            return with_opposite_runs_averaged(batch, sheet, layout.header_row)
        return batch

    def _scale(self, batch: Batch, matcher: Matcher, index: int, name: str) -> None:
        """Apply the factor of a `--map` option, or bring a plain CR or CT to thousandths."""
        entry = matcher._entry_for(index)
        if entry and entry in self.naming._factors:
            multiply(batch, name, self.naming._factors[entry])
        elif name in ("cr_e3", "ct_e3") and not batch.stored and not entry:
            is_plain = not any(map(str.isdigit, batch.headers[name]))
            if is_plain and not any(rough_figure(cell) >= 0.1 for cell in batch.cells[name]):
                multiply(batch, name, 1000)
                matcher.say("note", index, f"multiplied by 1,000, as {name}.")

    def _fill_weights(
        self, batch: Batch, matcher: Matcher, parts: dict[int, Part], read: dict[int, Header]
    ) -> None:
        if not parts:
            return
        sheet, layout = matcher.sheet, matcher.layout
        style, groups = NumberStyle(sheet, matcher.columns, read, self.decimal), defaultdict(list)
        for index, part in parts.items():
            name, figures = part.header.field.name, style.figures(index)
            cells, headers = batch.cells | {name: figures.cells}, {name: matcher.name(index)}
            column = replace(batch, cells=cells, headers=headers)
            _report(sheet, layout, column, name, figures)
            self._scale(column, matcher, index, name)
            groups[name].append((part, column))
        for group in groups.values():
            add_up(batch, sheet, group, layout.header_row)

    def _take_from_remarks(self, batch: Batch, sheet: Sheet, remarks: Sequence[str]) -> None:
        """A title such as "Displacement: 100 t" gives what the rows need and have no column for."""
        needed = {*batch.table.key, *batch.table.required} - {"repeat", *batch.cells}
        for label, value in _LABELLED.findall("\n".join(remarks)):
            header = match_header(label.strip(), batch.table)
            if header and header.field.name in needed:
                setting = Setting(header, value.strip())
                with suppress(UsageError):
                    self._apply_settings(batch, [setting])
                    sheet.report(
                        "note", f'read "{value.strip()}" as {header.field.name}, from a remark.'
                    )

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

    def _apply_settings(self, batch: Batch, settings: Sequence[Setting]) -> None:
        for setting in settings:
            name, value = setting.header.field.name, self._value_of(setting)
            batch.cells[name] = [cell or value for cell in batch.column(name)]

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


def _name_the_plant(batch: Batch) -> None:
    """Spell the engines in the standard way, and take what `propulsion` says of the plant."""
    engines, plants = batch.column("engine"), batch.column("propulsion")
    choices = batch.table.fields["engine"].choices
    kinds = {cell: kind for cell in {*engines, *plants} if (kind := _engine_in(cell)) in choices}
    propulsors = {cell: propulsor_in(cell) for cell in set(plants)}
    for row, (engine, plant) in enumerate(zip(engines, plants, strict=True)):
        if kind := kinds.get(engine or plant):
            batch.set_cell(row, "engine", kind)
        if (propulsor := propulsors[plant]) and not batch.cell(row, "propulsor"):
            batch.set_cell(row, "propulsor", propulsor)
        counted = None if propulsor else _ENGINES_OF_A_MODEL.fullmatch(plant)
        if counted and not batch.cell(row, "engines"):
            batch.set_cell(row, "engines", counted[1])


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
