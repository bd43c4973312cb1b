"""An Excel workbook whose formulas give each model's prediction for the inputs typed beside it."""

import io
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from ferryfit.coefficients import Model, Release
from ferryfit.fit.terms import term_text
from ferryfit.release.exports.formulas import Dialect, equation_parts, factor_text

_EXCEL = Dialect(lambda value: f"({float(value)!r})".upper(), "^", "IF({x}={node},1,0)")
_FIRST_INPUT, _FIRST_COEFFICIENT = 7, 6
_TYPE_HERE = PatternFill("solid", fgColor="FFF2CC")


class _Formula(str):
    """Only these become formulas; all other text stays text, whatever it begins with."""


def excel_workbook(release: Release) -> bytes:
    book = Workbook()
    book.remove(book.active)
    headers = ["Model", "Prediction", "Unit", "Range check", "Status", "Meaning", "Input", "Value"]
    models = _sheet(book, "Models", headers, [30, 12, 7, 14, 8, 55, *[24, 10] * 6])
    headers = ["Model", "Group", "Weight", "Value", "Terms", "Coefficients"]
    equations = _sheet(book, "Equations", headers, [30, 42, 10, 12, 40])
    for row, model in enumerate(release.values(), 2):
        _add_model(model, row, models, equations)
    constants = _sheet(book, "Constants", ["Name", "Value", "Unit", "Source"], [36, 12, 10, 80])
    for name, entry in release.constants.items():
        _append(constants, [name, entry["value"], entry["unit"], entry["source"]])
    keys = ["low", "typical", "high", "unit", "status", "source"]
    ratios = _sheet(book, "Ratios", ["Name", *map(str.capitalize, keys)], [30])
    for name, entry in release.ratios.items():
        _append(ratios, [name, *(entry[key] for key in keys)])
    book.properties.title = f"ferryfit coefficient release {release.version}"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _add_model(model: Model, row: int, models: Any, equations: Any) -> None:
    columns = {name: _FIRST_INPUT + 2 * index + 1 for index, name in enumerate(model.inputs)}
    cells = {name: f"Models!${get_column_letter(column)}${row}" for name, column in columns.items()}
    first = equations.max_row + 1
    for line, (at, factors, equation) in enumerate(
        zip(model.places, model.factors, model.equations, strict=True), first
    ):
        places = [
            f"{get_column_letter(_FIRST_COEFFICIENT + i)}{line}" for i in range(len(equation.terms))
        ]
        operator, parts = equation_parts(equation, places, cells, _EXCEL)
        weight = "*".join(factor_text(factor, cells[factor.name], _EXCEL) for factor in factors)
        group = ", ".join(f"{name} = {value:g}" for name, value in at.items())
        terms = f"{equation.form}: {', '.join(map(term_text, equation.terms))}"
        formulas = [_Formula(f"={weight or 1}"), _Formula(f"={operator.join(parts)}")]
        _append(equations, [model.name, group, *formulas, terms, *equation.coefficients])
    weights, values = (f"Equations!{c}{first}:{c}{equations.max_row}" for c in "CD")
    isolated = {axis["name"]: axis.get("isolated", ()) for axis in model.axes}
    tests = [
        f"OR(AND({cells[name]}>={low!r},{cells[name]}<={high!r})"
        + "".join(f",{cells[name]}={node!r}" for node in isolated.get(name, ()))
        + ")"
        for name, (low, high) in model.range.items()
    ]
    check = _Formula(f'=IF(AND({",".join(tests) or "TRUE"}),"in range","OUT OF RANGE")')
    inputs = [part for name in model.inputs for part in (name, _starting_value(model, name))]
    prediction = _Formula(f"=SUMPRODUCT({weights},{values})")
    about = [model.record["response"]["unit"], check, model.status, model.record["title"]]
    _append(models, [model.name, prediction, *about, *inputs])
    for column in columns.values():
        models.cell(row, column).fill = _TYPE_HERE


def _starting_value(model: Model, name: str) -> float:
    return float(f"{sum(model.range.get(name, [1, 1])) / 2:.3g}")


def _sheet(book: Any, title: str, headers: list[str], widths: list[int]) -> Any:
    sheet = book.create_sheet(title)
    sheet.append(headers)
    sheet.freeze_panes = "B2"
    for cell in sheet[1]:
        cell.font = Font(bold=True)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    return sheet


def _append(sheet: Any, values: Iterable[Any]) -> None:
    row = sheet.max_row + 1
    for column, value in enumerate(values, 1):
        if type(value) is str:
            sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value)).data_type = "s"
        else:
            sheet.cell(row, column, str(value) if isinstance(value, _Formula) else value)
