"""The design sheet as an Excel workbook, and a table of many designs as another.

Each formula is stored with its value, for previews and programs that do not calculate.
"""

import io
import math
import re
from collections.abc import Sequence
from itertools import cycle
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from ferryfit.engine.design_record import Design
from ferryfit.errors import UsageError
from ferryfit.report._design_table import designs_table
from ferryfit.report.design_sheet.records import Cell, Number, Plot, Sheet, Table, Trace

_A4, _EXCEL_ROWS = 9, 1_048_576
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_BLUE, _GREY = "#174F87", "#555555"
_RULED = {"bottom": 1, "bottom_color": "#E4E4E4"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "section": {"bold": True, "font_size": 12, "font_color": _BLUE},
    "header": {"bold": True, "bottom": 1, "font_color": _GREY},
    "text": {},
    "note": {"font_size": 9, "font_color": _GREY},
    "warning": {"bg_color": "#FFF8E5"},
    "item": _RULED,
    "stressed": _RULED | {"bold": True},
    "part": _RULED | {"italic": True, "font_color": _GREY},
    "heading": {"italic": True, "font_color": _GREY},
    "total": {"bold": True, "top": 1, "bg_color": "#EEF3F9"},
}
_FONT_SIZE, _CHART_ROWS, _MOST_PRINTED_ROWS = 10, 18, 35
_MARKER_SIZES = {"dots": 4, "named dots": 7, "design": 9}


def sheet_xlsx(sheet: Sheet) -> bytes:
    """The sheet as the bytes of a workbook with four tabs, each of which prints on A4."""
    buffer = io.BytesIO()
    font = {"font_name": "Arial", "font_size": _FONT_SIZE}
    with Workbook(buffer, {"in_memory": True, "default_format_properties": font}) as book:
        book.set_properties({"title": _plain(sheet.title), "subject": "Design sheet"})
        tab = _Tab(book, "Design", [34, 20, 10, 20, 20], sheet)
        tab.table(sheet.brief)
        tab.table(sheet.particulars)
        tab.paragraph("Warnings", "section")
        for warning in sheet.warnings or [sheet.if_no_warnings]:
            tab.paragraph(warning, "warning" if sheet.warnings else "text")
        tab.row += 1
        tab.table(sheet.origin)
        tab = _Tab(book, "Weights and costs", [28, 50, 44, 12, 9, 12], sheet)
        for statement in sheet.statements:
            tab.table(statement)
        _Tab(book, "Speed and power", [12, 16, 16, 16, 16, 18], sheet).plot(sheet.curve)
        tab = _Tab(book, "Real ships", [30, 12, 18, 11, 11, 11, 12], sheet)
        tab.table(sheet.ships)
        tab.plot(sheet.fleet)
    return buffer.getvalue()


def designs_xlsx(designs: list[Design]) -> bytes:
    """The bytes of a workbook with one design to a row, in the columns of the CSV file."""
    if len(designs) >= _EXCEL_ROWS:
        raise UsageError(f"Excel has no room for {len(designs):,} designs. Write a .csv file.")
    header, rows = designs_table(designs)
    buffer = io.BytesIO()
    with Workbook(buffer, {"constant_memory": True}) as book:
        cells = book.add_worksheet("Designs")
        cells.write_row(0, 0, header, book.add_format(_STYLES["header"]))
        for column, name in enumerate(header):
            cells.set_column(column, column, max(len(name) + 4, 12))
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values):
                if isinstance(value, int | float):
                    cells.write(row, column, value)
                elif value:
                    cells.write_string(row, column, _plain(str(value)))
        cells.freeze_panes(1, 1)
        cells.autofilter(0, 0, len(designs), len(header) - 1)
        cells.set_paper(_A4)
        cells.set_landscape()
        cells.repeat_rows(0)
    return buffer.getvalue()


class _Tab:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], sheet: Sheet) -> None:
        self._book, self._widths = book, widths
        self._cells = cells = book.add_worksheet(name)
        self.row = 0
        for column, width in enumerate(widths):
            cells.set_column(column, column, width)
        cells.hide_gridlines(2)
        cells.set_paper(_A4)
        cells.fit_to_pages(1, 1)
        cells.set_margins(0.6, 0.6, 0.6, 0.8)
        cells.set_footer("&Lferryfit design sheet&C&A&RPage &P of &N")
        self.paragraph(sheet.title, "title")
        self.paragraph(sheet.subtitle, "text")
        self.row += 1

    def paragraph(self, words: str, style: str, first: int = 0) -> None:
        """Text across the columns from `first` on. Excel fits no row to a merged cell itself."""
        look = self._format(style, text_wrap=True)
        self._cells.merge_range(self.row, first, self.row, len(self._widths) - 1, "", look)
        self._cells.write_string(self.row, first, _plain(words), look)
        size = _STYLES[style].get("font_size", _FONT_SIZE)
        lines = math.ceil(len(words) * size / _FONT_SIZE / sum(self._widths[first:]))
        self._cells.set_row(self.row, 1.3 * size * lines + 2)
        self.row += 1

    def table(self, table: Table) -> None:
        self.paragraph(table.title, "section")
        self._rows(table)
        self._notes(table)

    def plot(self, plot: Plot) -> None:
        """A chart, over the table from which it is drawn."""
        self.paragraph(plot.data.title, "section")
        chart = self._book.add_chart({"type": "scatter"})
        self._cells.insert_chart(self.row, 0, chart, {"description": plot.data.title})
        self.row += _CHART_ROWS
        self._notes(plot.data)
        first = self._rows(plot.data)
        for trace in plot.traces:
            chart.add_series(self._series(plot, trace, first))
        axis = {
            "num_format": "#,##0",
            "major_gridlines": {"visible": 1, "line": {"color": "#E9E9E9"}},
        }
        chart.set_x_axis(axis | {"name": plot.data.header[plot.x_column], "min": plot.x_from})
        chart.set_y_axis(axis | {"name": plot.y_label})
        unnamed = [n for n, trace in enumerate(plot.traces) if not trace.name]
        chart.set_legend({"position": "top", "delete_series": unnamed})
        chart.set_title({"none": True})
        chart.set_size({"width": 7 * sum(self._widths), "height": 20 * _CHART_ROWS - 10})
        if len(plot.data.rows) > _MOST_PRINTED_ROWS:
            self._cells.print_area(0, 0, first - 2, len(self._widths) - 1)

    def _series(self, plot: Plot, trace: Trace, first: int) -> dict[str, Any]:
        def cells(column: int) -> list[Any]:
            return [self._cells.name, first + trace.rows[0], column, first + trace.rows[-1], column]

        series: dict[str, Any] = {
            "name": trace.name or plot.data.header[trace.column],
            "categories": cells(plot.x_column),
            "values": cells(trace.column),
        }
        colour = {"color": trace.colour}
        if trace.style in ("solid", "dashed"):
            dashes = "dash" if trace.style == "dashed" else "solid"
            line = colour | {"width": 1.75, "dash_type": dashes}
            return series | {"line": line, "marker": {"type": "none"}}
        size = _MARKER_SIZES[trace.style]
        series["marker"] = {"type": "circle", "size": size, "fill": colour, "border": colour}
        if trace.style == "named dots":
            # XlsxWriter takes a label with an exclamation mark for a reference to a cell.
            names = (str(plot.data.rows[row].cells[0]).replace("!", " ") for row in trace.rows)
            # Sister ships lie on one spot, so each label takes another side.
            sides = zip(names, cycle(("right", "left", "below")), strict=False)
            labels = [{"value": _plain(name), "position": side} for name, side in sides]
            series["data_labels"] = {"value": True, "position": "right", "custom": labels}
        return series

    def _rows(self, table: Table) -> int:
        """Write the header and the rows, and return the position of the first row."""
        sides = ["right" if table.has_numbers(n) else "left" for n in range(len(table.header))]
        for column, words in enumerate(table.header):
            self._write(column, words, 0, "header", sides[column])
        self.row += bool(table.header)
        first = self.row
        for cells, kind in table.rows:
            if not table.header:
                self._write(0, cells[0], first, kind, "left")
                self.paragraph(str(cells[1]), kind, 1)
                continue
            for column, cell in enumerate(cells):
                self._write(column, cell, first, kind, sides[column])
            # LibreOffice does not always fit a row to a long equation.
            lines = max(
                math.ceil(len(str(c)) / w) for c, w in zip(cells, self._widths, strict=False)
            )
            if lines > 1 and kind != "heading":
                self._cells.set_row(self.row, 1.3 * _FONT_SIZE * lines + 2)
            self.row += 1
        return first

    def _write(self, column: int, cell: Cell, first: int, style: str, side: str) -> None:
        if isinstance(cell, str) or cell.value is None:
            indent = side == "left" and (column > 0 or style == "part")
            look = self._format(style, align=side, indent=int(indent), text_wrap=style != "heading")
            self._cells.write_string(self.row, column, _plain(str(cell)), look)
            return
        look = self._format(style, num_format=f"#,##0.{'0' * cell.decimals}".rstrip("."))
        if formula := _formula(cell, self.row, column, first):
            self._cells.write_formula(self.row, column, formula, look, cell.value)
        else:
            self._cells.write_number(self.row, column, cell.value, look)

    def _notes(self, table: Table) -> None:
        if table.notes:
            self.paragraph(" ".join(table.notes), "note")
        self.row += 1

    def _format(self, style: str, **more: Any) -> Any:
        return self._book.add_format({"valign": "top"} | _STYLES[style] | more)


def _formula(number: Number, row: int, column: int, first: int) -> str:
    if number.is_product:
        return f"={xl_rowcol_to_cell(row, column - 2)}*{xl_rowcol_to_cell(row, column - 1)}"
    terms = ",".join(xl_rowcol_to_cell(first + term, column) for term in number.sum_of)
    return terms and f"=SUM({terms})"


def _plain(words: str) -> str:
    # XlsxWriter takes a text from <r> to </r> for markup.
    return _NOT_IN_XML.sub(" ", words) + (" " if words.endswith("</r>") else "")
