"""The design sheet as one HTML page, which needs no network and no script."""

import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from ferryfit.report.design_sheet.records import Plot, Sheet, Trace
from ferryfit.report.svg_kit.chart import Chart
from ferryfit.report.svg_kit.labels import Label
from ferryfit.report.svg_kit.marks import Points

_CHART_PIXELS = 380, 250
_EXPONENT = re.compile(r"\^(−?[\d.]+)")
_RADII = {"dots": 2.5, "named dots": 3.5, "design": 5}
_CHARACTERS_TO_A_LINE, _LINES_TO_A_ROW = 125, 1.25
# The size of the printed type in points, by the most lines that then find room on two sheets.
_TYPE_SIZES = {72: 8, 88: 7, 108: 6}
_SMALLEST_TYPE = 5


def sheet_html(sheet: Sheet) -> str:
    """The sheet as a page that prints on two sheets of A4."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"chart": _chart, "with_exponents": _with_exponents}
    template = environment.get_template("sheet.html")
    return template.render(sheet=sheet, type_size=_type_size(sheet)) + "\n"


def _type_size(sheet: Sheet) -> int:
    """A long brief or many warnings need smaller type to keep to two sheets."""
    lines = sum(1 + len(words) // _CHARACTERS_TO_A_LINE for words in (sheet.title, *sheet.warnings))
    rows: float = max(len(sheet.brief.rows), len(sheet.particulars.rows))
    # A route has no header, and runs in two columns.
    rows += sum(len(each.rows) * (1 if each.header else 0.6) for each in sheet.statements)
    needed = lines + _LINES_TO_A_ROW * rows
    return next((size for most, size in _TYPE_SIZES.items() if needed <= most), _SMALLEST_TYPE)


def _with_exponents(equation: str) -> Markup:
    # The hidden caret keeps the equation right when it is copied as text.
    return Markup(_EXPONENT.sub(r"<sup><i>^</i>\1</sup>", str(escape(equation))))


def _chart(plot: Plot) -> Markup:
    chart = Chart(plot.data.header[plot.x_column], plot.y_label)
    for trace in plot.traces:
        _draw(chart, plot, trace)
    return Markup(chart.svg(*_CHART_PIXELS))


def _draw(chart: Chart, plot: Plot, trace: Trace) -> None:
    x, y = (plot.data.numbers(column, trace.rows) for column in (plot.x_column, trace.column))
    if trace.style in ("solid", "dashed"):
        chart.line(x, y, trace.name, trace.colour, trace.style == "dashed")
        return
    rows = [plot.data.rows[row].cells for row in trace.rows]
    titles = [f"{cells[0]}: {cells[trace.column]}" for cells in rows]
    chart.marks.append(Points(x, y, trace.name, trace.colour, titles, radius=_RADII[trace.style]))
    if trace.style == "named dots":
        places = zip(x.tolist(), y.tolist(), rows, strict=True)
        chart.labels += [Label(a, b, str(cells[0]), trace.colour) for a, b, cells in places]
