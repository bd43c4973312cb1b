"""The same fitting and diagnostics on any table that a user gives."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ferryfit.coefficients.equation import Equation, Term
from ferryfit.errors import UsageError
from ferryfit.fit.observations import Observations
from ferryfit.fit.terms import all_terms, parse_term, variables_in
from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import FIELDS, Field, Table
from ferryfit.ingest.findings import Finding, raise_on_error
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.text import counted, listed, suggestion

_DEFAULT_DEGREE = 3
_MOST_CANDIDATES = 2000


def shape_from_options(
    texts: Sequence[str], intercept: bool, power: str | None, select: int | None, degree: int | None
) -> Equation:
    try:
        terms: list[Term] = [term for term in map(parse_term, texts) if term]
    except ValueError as error:
        raise UsageError(f"--term: {error}") from None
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


def read_observations(
    path: Path, response: str, variables: list[str], group: str | None, options: ReadOptions
) -> tuple[Observations, list[Finding]]:
    """The complete rows, labelled by their place in the file."""
    if response in variables:
        raise UsageError(f"{response} is both the response and in a term. Change one.")
    numeric = [response, *variables]
    # A column of the field dictionary is known by its other names and units here too.
    fields = {n: replace(FIELDS.get(n, Field(n)), kind="number") for n in numeric}
    if group and group not in fields:
        fields[group] = replace(FIELDS.get(group, Field(group)), kind="text")
    batches, findings = read_table(path, Table("", "", fields, list(fields)), options)
    labels, columns = [], {name: list[object]() for name in fields}
    for batch in batches:
        values = typed(batch)
        findings += values.failures
        for name in fields:
            if name not in batch.cells:
                message = f'has no column "{name}". {suggestion(name, batch.unread or batch.cells)}'
                findings.append(Finding("error", message, batch.file, batch.sheet))
            columns[name] += values.columns.get(name, [])
        sheet = f"{batch.sheet} " if len(batches) > 1 else ""
        labels += [f"{sheet}row {number}" for number in batch.row_numbers]
    raise_on_error(findings)

    names, numbers = np.array(labels, object), {n: np.array(columns[n], float) for n in numeric}
    groups = columns[group] if group else [None] * len(labels)
    designs = np.array(
        [label if g is None else str(g) for g, label in zip(groups, labels, strict=True)], object
    )
    inputs = {name: numbers[name] for name in variables}
    rows = Observations(names, designs, inputs, numbers[response], np.full(len(names), "reported"))
    complete = np.isfinite(list(numbers.values())).all(axis=0)
    if not complete.all():
        message = (
            f"{counted(int(np.sum(~complete)), 'row')} left out for an empty cell: "
            f"{listed(names[~complete])}."
        )
        findings.append(Finding("warning", message, str(path)))
    return rows.where(complete), findings
