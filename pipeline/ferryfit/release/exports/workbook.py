"""An Excel workbook whose formulas give each model's prediction for the inputs typed beside it.

Each formula is stored with its value, for previews and programs that do not calculate.
"""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.coefficients.equation import Equation, Term, monomial
from ferryfit.engine.calibration.factors import FAMILY_MARKS
from ferryfit.fit.terms import term_text
from ferryfit.release.exports.formulas import Dialect, equation_parts, factor_text

_EXCEL = Dialect(lambda value: f"({float(value)!r})".upper(), "^", "IF({x}={node},1,0)")
# Columns count from 0.
_FIRST_INPUT, _FIRST_COEFFICIENT = 6, 5
_EXCEL_CHARACTERS, _EXCEL_COLUMNS = 8192, 16384
# Excel also limits a formula's compiled size, which half the length keeps clear of.
_LONGEST_FORMULA = _EXCEL_CHARACTERS // 2
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class _Formula(NamedTuple):
    """Only these become formulas; all text stays text, whatever it begins with."""

    text: str
    value: Any


class _Sheet:
    def __init__(self, book: Any, title: str, headers: list[str], widths: list[int]) -> None:
        self.cells = book.add_worksheet(title)
        self.cells.write_row(0, 0, headers, book.add_format({"bold": True}))
        self.cells.freeze_panes(1, 1)
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        self.next_row = 2
        """As Excel counts."""

    def append(self, values: Iterable[Any]) -> None:
        row = self.next_row - 1
        for column, value in enumerate(values):
            if isinstance(value, _Formula):
                is_number = isinstance(value.value, str) or math.isfinite(value.value)
                stored = value.value if is_number else "#NUM!"
                self.cells.write_formula(row, column, f"={value.text}", None, stored)
            elif isinstance(value, str):
                # XlsxWriter takes a text from <r> to </r> for markup.
                text = _CONTROL.sub(" ", value) + (" " if value.endswith("</r>") else "")
                self.cells.write_string(row, column, text)
            else:
                self.cells.write_number(row, column, value)
        self.next_row += 1


def excel_workbook(release: Release) -> bytes:
    """Export a release as an Excel workbook with working formulas.

    Parameters
    ----------
    release
        The release to export.

    Returns
    -------
    The bytes of an xlsx file, with sheets for the models, equations, constants and ratios.

    Raises
    ------
    ReleaseError
        If a model is too large for Excel.
    """
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": f"ferryfit coefficient release {release.version}"})
        models = _Models(book)
        constants = _Sheet(book, "Constants", ["Name", "Value", "Unit", "Source"], [36, 12, 10, 80])
        for name, entry in release.constants.items():
            constants.append([name, entry["value"], entry["unit"], entry["source"]])
        keys = ["low", "typical", "high", "unit", "status", "source"]
        ratios = _Sheet(book, "Ratios", ["Name", *map(str.capitalize, keys)], [30])
        for name, entry in release.ratios.items():
            ratios.append([name, *(entry[key] for key in keys)])
        for model in release.values():
            models.add(model)
    return buffer.getvalue()


class _Models:
    """The sheets Models and Equations, and Parts if a formula is too long for one cell."""

    def __init__(self, book: Any) -> None:
        self._book = book
        headers = ["Model", "Prediction", "Unit", "Range check", "Status", "Meaning"]
        widths = [30, 12, 7, 14, 8, 55, *[24, 10] * 6]
        self._models = _Sheet(book, "Models", [*headers, "Input", "Value"], widths)
        headers = ["Model", "Group", "Weight", "Value", "Terms", "Coefficients"]
        self._equations = _Sheet(book, "Equations", headers, [30, 42, 10, 12, 40])
        self._parts: _Sheet | None = None
        self._type_here = book.add_format({"bg_color": "#FFF2CC"})

    def add(self, model: Model) -> None:
        if _FIRST_COEFFICIENT + len(model.record["terms"]) > _EXCEL_COLUMNS:
            raise _too_large(model)
        row = self._models.next_row
        inputs = {name: _starting_value(model, name) for name in model.inputs}
        columns = {name: _FIRST_INPUT + 2 * index + 1 for index, name in enumerate(inputs)}
        cells = {name: f"Models!${xl_col_to_name(columns[name])}${row}" for name in inputs}
        prediction = self._prediction(model, cells, inputs)
        check = self._range_check(model, cells, inputs)
        about = [model.record["response"]["unit"], check, model.status, model.record["title"]]
        labelled = [part for pair in inputs.items() for part in pair]
        self._models.append([model.name, prediction, *about, *labelled])
        for name, column in columns.items():
            self._models.cells.write_number(row - 1, column, inputs[name], self._type_here)

    def _prediction(
        self, model: Model, cells: Mapping[str, str], inputs: Mapping[str, float]
    ) -> _Formula:
        """Add a row to Equations for each group, and return their weighted sum."""
        first, total = self._equations.next_row, 0.0
        for at, factors, equation in zip(model.places, model.factors, model.equations, strict=True):
            line = self._equations.next_row
            columns = range(_FIRST_COEFFICIENT, _FIRST_COEFFICIENT + len(equation.terms))
            places = [f"Equations!{xl_col_to_name(column)}{line}" for column in columns]
            operator, texts = equation_parts(equation, places, cells, _EXCEL)
            parts = [*map(_Formula, texts, _part_values(equation, inputs))]
            value = self._joined(model, operator, parts)
            shares = [
                _Formula(factor_text(f, cells[f.name], _EXCEL), f.weight(inputs[f.name]))
                for f in factors
            ]
            weight = self._joined(model, "*", shares)
            group = ", ".join(f"{name} = {place:g}" for name, place in at.items())
            terms = f"{equation.form}: {', '.join(map(term_text, equation.terms))}"
            self._equations.append(
                [model.name, group, weight, value, terms, *equation.coefficients]
            )
            total += weight.value * value.value
        last = self._equations.next_row - 1
        weights, values = (f"Equations!{column}{first}:{column}{last}" for column in "CD")
        return _Formula(f"SUMPRODUCT({weights},{values})", total)

    def _range_check(
        self, model: Model, cells: Mapping[str, str], inputs: Mapping[str, float]
    ) -> _Formula:
        isolated = {axis["name"]: axis.get("isolated", ()) for axis in model.axes}
        tests = []
        for name, (low, high) in model.range.items():
            x, nodes = cells[name], isolated.get(name, ())
            choices = [f"AND({x}>={_EXCEL.number(low)},{x}<={_EXCEL.number(high)})"]
            choices += [f"{x}={_EXCEL.number(node)}" for node in nodes]
            passes = low <= inputs[name] <= high or inputs[name] in nodes
            tests.append(_Formula(f"IF(OR({','.join(choices)}),1,0)", int(passes)))
        passed = self._joined(model, "*", tests)
        verdict = "in range" if passed.value else "OUT OF RANGE"
        return _Formula(f'IF({passed.text}=1,"in range","OUT OF RANGE")', verdict)

    def _joined(self, model: Model, operator: str, parts: Sequence[_Formula]) -> _Formula:
        """The parts' sum or product. If that is too long, runs of them get cells of their own."""
        runs: list[list[_Formula]] = [[]]
        length = 0
        for part in parts:
            if len(part.text) > _EXCEL_CHARACTERS - 100:
                raise _too_large(model)
            if runs[-1] and length + len(part.text) > _LONGEST_FORMULA:
                runs.append([])
                length = 0
            runs[-1].append(part)
            length += len(part.text) + 1
        formulas = []
        for run in runs:
            values = [part.value for part in run]
            text = operator.join(part.text for part in run) or "1"
            formulas.append(_Formula(text, sum(values) if operator == "+" else math.prod(values)))
        if len(formulas) == 1:
            return formulas[0]
        return self._joined(model, operator, [self._own_cell(model, each) for each in formulas])

    def _own_cell(self, model: Model, formula: _Formula) -> _Formula:
        if self._parts is None:
            self._parts = _Sheet(self._book, "Parts", ["Model", "Part of a long formula"], [30, 22])
        reference = _Formula(f"Parts!B{self._parts.next_row}", formula.value)
        self._parts.append([model.name, formula])
        return reference


def _part_values(equation: Equation, inputs: Mapping[str, float]) -> list[float]:
    """The values of the parts that `equation_parts` writes; NaN where there is none."""

    def part(coefficient: float, term: Term) -> float:
        try:
            base = float(monomial(term, inputs))
            if equation.form == "power" and term:
                return math.pow(base, coefficient)
            return coefficient * base
        except (ArithmeticError, TypeError, ValueError):
            return math.nan

    return list(map(part, equation.coefficients, equation.terms))


def _starting_value(model: Model, name: str) -> float:
    """The middle of the range, rounded if that leaves it inside."""
    low, high = model.range.get(name, [1, 1])
    if name in FAMILY_MARKS:
        # These are 1 or 2, and nothing in between. All at 1, they stand for a passenger monohull.
        return low
    rounded = float(f"{(low + high) / 2:.3g}")
    return rounded if low <= rounded <= high else (low + high) / 2


def _too_large(model: Model) -> ReleaseError:
    return ReleaseError(
        f"{model.name} has more terms, or a longer one, than Excel can hold. Export it as Fortran."
    )
