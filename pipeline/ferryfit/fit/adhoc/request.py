"""What a user asks to have fitted, and the rows of their table that it takes."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.equation import Equation, Term
from ferryfit.errors import UsageError
from ferryfit.fit.adhoc.columns import Columns, Source, read_columns
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import Estimator
from ferryfit.fit.terms import all_terms, parse_term, variables_in
from ferryfit.ingest.findings import DataError, Finding, raise_on_error
from ferryfit.ingest.reader import ReadOptions
from ferryfit.text import counted, listed

_DEFAULT_DEGREE = 3
_MOST_CANDIDATES = 2000


@dataclass(frozen=True)
class FitRequest:
    """What to fit. The attributes are the options of `ferryfit fit`.

    Parameters
    ----------
    y
        The header of the response.
    terms
        Terms such as `x`, `x^2` or `x*y`, written with the file's headers.
    intercept
        False fits through the origin.
    power
        `log` or `linear` fits a power law of the terms, in that space.
    select
        Keep only this many terms, the best.
    degree
        Use every product of the terms' columns up to this degree.
    robust
        Give outliers less weight, by Huber's method.
    weights
        The header of a column of weights, each the inverse of a variance.
    group
        Rows with the same value in this column are held out together in cross-validation.
    by
        Fit one equation for each value in this column.
    """

    y: str
    terms: Sequence[str]
    intercept: bool = True
    power: str | None = None
    select: int | None = None
    degree: int | None = None
    robust: bool = False
    weights: str | None = None
    group: str | None = None
    by: str | None = None

    @property
    def estimator(self) -> Estimator:
        """The estimator's name, as a model declaration gives it."""
        return "robust" if self.robust else "least-squares"

    def shape(self, columns: Collection[str]) -> Equation:
        """The equation without its coefficients, for a file with these headers."""
        options = (self.intercept, self.power, self.select, self.degree)
        return shape_from_options(self.terms, *options, columns)


class Problem(NamedTuple):
    """An equation without coefficients, and the rows to fit it to."""

    shape: Equation
    rows: Observations
    """The complete rows, labelled by their place in the file."""
    groups: np.ndarray | None
    """Each row's value in the column `by`."""
    findings: list[Finding]


def shape_from_options(
    texts: Sequence[str],
    intercept: bool,
    power: str | None,
    select: int | None,
    degree: int | None,
    columns: Collection[str] = (),
) -> Equation:
    """The equation, without coefficients, that the options ask for. Raises `UsageError`."""
    try:
        parsed = [parse_term(text, columns) for text in texts]
    except ValueError as error:
        raise UsageError(f"--term: {error}") from None
    terms: list[Term] = [term for term in parsed if term]
    if not terms:
        raise UsageError("Give at least one --term with a column in it, such as --term x.")
    if power:
        if select or degree or not intercept:
            raise UsageError("--power goes with none of --select, --degree and --no-intercept.")
        return Equation("power", power, [{}, *terms], [])
    if select and select > len(terms) and all(list(term.values()) == [1] for term in terms):
        degree = degree or _DEFAULT_DEGREE
    if degree:
        if math.comb(len(variables_in(terms)) + degree, degree) > _MOST_CANDIDATES:
            raise UsageError(
                f"Degree {degree} gives over {_MOST_CANDIDATES} terms. Lower --degree."
            )
        terms = all_terms(variables_in(terms), degree)
    if select and select > len(terms):
        raise UsageError(
            f"--select {select} exceeds the {len(terms)} terms. Give more, or a --degree."
        )
    return Equation("polynomial", "linear", [{}] * intercept + terms, [])


def read_request(path: Source, request: FitRequest, options: ReadOptions) -> Problem:
    """Read the rows that a request needs, and set up its equation.

    A term such as `L*B` is a column if the file has that header, and otherwise a product.
    """
    return read_with_units(path, request, options)[0]


def read_with_units(
    path: Source, request: FitRequest, options: ReadOptions
) -> tuple[Problem, Mapping[str, str]]:
    """What `read_request` gives, and the unit of each column that has one."""
    problem, columns = _read(path, request, options)
    return problem, columns.units


def _read(path: Source, request: FitRequest, options: ReadOptions) -> tuple[Problem, Columns]:
    variables = _likely_variables(request.terms)
    try:
        columns = _columns(path, request, variables, options)
    except DataError as error:
        # The header row may have gone unseen because it holds the terms whole.
        variables = list(request.terms)
        try:
            columns = _columns(path, request, variables, options)
        except DataError:
            raise error from None
    shape = request.shape(columns.headers)
    if variables_in(shape.terms) != variables:
        variables = variables_in(shape.terms)
        columns = _columns(path, request, variables, options)
    return Problem(shape, *_complete_rows(columns, request, variables, str(path))), columns


def read_observations(
    path: Source, response: str, variables: list[str], group: str | None, options: ReadOptions
) -> tuple[Observations, list[Finding]]:
    """The complete rows, labelled by their place in the file."""
    request = FitRequest(response, variables, group=group)
    columns = _columns(path, request, variables, options)
    rows, _, findings = _complete_rows(columns, request, variables, str(path))
    return rows, findings


def _likely_variables(texts: Sequence[str]) -> list[str]:
    """Before the headers are known. A text that is no term may yet be a header."""
    terms: list[Term] = []
    for text in texts:
        term: Term = {text: 1}
        with suppress(ValueError):
            term = parse_term(text)
        terms.append(term)
    return variables_in(terms)


def _columns(
    path: Source, request: FitRequest, variables: list[str], options: ReadOptions
) -> Columns:
    numeric = [request.y, *variables, *filter(None, [request.weights])]
    return read_columns(path, numeric, list(filter(None, [request.group, request.by])), options)


def _complete_rows(
    columns: Columns, request: FitRequest, variables: list[str], file: str
) -> tuple[Observations, np.ndarray | None, list[Finding]]:
    if request.y in variables:
        raise UsageError(f"{request.y} is both the response and in a term. Change one.")
    labels, findings = columns.labels, list(columns.findings)
    weights = columns.numbers[request.weights] if request.weights else None
    groups = columns.texts[request.by] if request.by else None
    empty = ~np.isfinite(list(columns.numbers.values())).all(axis=0)
    if groups is not None:
        empty |= ~groups.astype(bool)
    left_out = {"an empty cell": empty}
    if weights is not None:
        left_out["a weight of zero"] = (weights == 0) & ~empty
        if (weights < 0).any():
            row = np.argmax(weights < 0)
            message = f"{labels[row]} has the weight {weights[row]:g}. Give zero or more."
            findings.append(Finding("error", message, file, column=request.weights))
    raise_on_error(findings)
    for why, flags in left_out.items():
        if flags.any():
            message = f"{counted(int(flags.sum()), 'row')} left out for {why}"
            findings.append(Finding("warning", f"{message}: {listed(labels[flags])}.", file))

    sisters = columns.texts[request.group] if request.group else labels
    spellings: dict[str, str] = {}
    named = np.where(sisters.astype(bool), sisters, labels)
    designs = np.array([spellings.setdefault(name.casefold(), name) for name in named], object)
    inputs = {name: columns.numbers[name] for name in variables}
    evidence = np.full(len(labels), "reported")
    rows = Observations(labels, designs, inputs, columns.numbers[request.y], evidence, weights)
    kept = ~np.any(list(left_out.values()), axis=0)
    return rows.where(kept), None if groups is None else groups[kept], findings
