"""A table's fit as a declared model: its TOML and its rows, side by side in `fits/models/`."""

import json
import math
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients.equation import Term
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.fit.adhoc.run import TableFit
from ferryfit.fit.model_specs import (
    ABOUT_A_ROW,
    Gates,
    ModelSpec,
    designs_needed,
    read_declarations,
    read_model_table,
)
from ferryfit.fit.regression import Regression, score
from ferryfit.ingest.dictionary import FIELDS, describe
from ferryfit.ingest.values.units import looks_like_unit, spelled_out, symbol_of
from ferryfit.text import listed, to_csv
from ferryfit.workspace import Workspace
from ferryfit.workspace.transaction import staged, write

_LONGEST_NAME = 50
# Releases are compared and verified on a grid, which has three points to each input.
_MOST_INPUTS = 12
_ARGUMENTS_OF_PREDICT = ("self", "strict", "level")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


class SavedModel(NamedTuple):
    """What `save_fit` wrote for one model."""

    name: str
    files: list[str]
    """Relative to the workspace."""
    columns: dict[str, str]
    """The model's name for each column of the fitted table."""
    eased_gates: dict[str, float]
    """The gates that were set below their defaults, so that this fit passes them."""


def check_name(name: str) -> None:
    """Raise `UsageError` unless the name suits a model and its files on every system."""
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,49}", name) or _WINDOWS_DEVICES.fullmatch(name):
        raise UsageError(
            f'--save: "{name}" cannot name a model and its files. Use up to {_LONGEST_NAME} '
            "lower-case letters, digits and _, such as hull_mass."
        )


def save_fit(workspace: Workspace, name: str, fitted: TableFit) -> list[SavedModel]:
    """Write a model for each group, all or none. The caller holds `transaction.exclusive`."""
    check_name(name)
    names = _distinct({g: _identifier(f"{name} {g}") if g else name for g in fitted.groups}, ())
    declared = read_declarations(workspace).files
    for model in names.values():
        files = [workspace.models / f"{model}{ending}" for ending in (".toml", ".csv")]
        if model in declared:
            raise FerryfitError(
                f"{model} is declared in {declared[model]} already; nothing was saved. Choose "
                "another name, or first delete that model and its table."
            )
        if existing := [workspace.name_of(path) for path in files if path.exists()]:
            raise FerryfitError(f"{existing[0]} exists; nothing was saved. Choose another name.")
    with staged(workspace) as new:
        return [_write_model(new, model, fitted, group) for group, model in names.items()]


def _write_model(workspace: Workspace, name: str, fitted: TableFit, group: str) -> SavedModel:
    request, rows = fitted.request, fitted.groups[group].fit.rows
    if len(rows.inputs) > _MOST_INPUTS:
        raise UsageError(f"--save takes up to {_MOST_INPUTS} columns in the terms. Give fewer.")
    numbers = {request.y: rows.response, **rows.inputs}
    if request.weights and rows.weights is not None:
        numbers[request.weights] = rows.weights
    units = {
        c: symbol_of(unit) for c in numbers if looks_like_unit(unit := fitted.units.get(c, ""))
    }
    identifiers = {column: _variable_name(column, units.get(column, "")) for column in numbers}
    columns = _distinct(identifiers, (*ABOUT_A_ROW, *_ARGUMENTS_OF_PREDICT))
    table = {columns[column]: values for column, values in numbers.items()}

    eased = _eased_gates(name, fitted.groups[group].fit, request.select)
    declared = {
        columns[c]: unit for c, unit in units.items() if c not in FIELDS or FIELDS[c].is_own
    }
    text = _declaration(name, fitted, group, columns, eased, declared)
    paths = [workspace.models / f"{name}{ending}" for ending in (".toml", ".csv")]
    cells: dict[str, Iterable[Any]] = {"design": rows.designs} if request.group else {}
    cells |= {column: map(_exact, values.tolist()) for column, values in table.items()}
    write(paths[0], text)
    write(paths[1], to_csv(list(cells), zip(*cells.values(), strict=True)))

    spec = ModelSpec.model_validate(tomllib.loads(text)["models"][name])
    again = read_model_table(paths[1], workspace.name_of(paths[1]), spec)
    if not all(np.array_equal(again.numbers[column], table[column]) for column in table):
        raise FerryfitError(
            f"The table of {name} would not read back as it was fitted, so nothing was saved. "
            "Look for a design that is named like a total, and rename it."
        )
    return SavedModel(name, [workspace.name_of(path) for path in paths], columns, eased)


def _declaration(
    name: str,
    fitted: TableFit,
    group: str,
    columns: Mapping[str, str],
    eased: Mapping[str, float],
    units: Mapping[str, str],
) -> str:
    request, shape, rows = fitted.request, fitted.groups[group].shape, fitted.groups[group].fit.rows
    where = f", for {request.by} {group}" if request.by else ""
    terms = shape.terms[1:] if shape.form == "power" else shape.terms
    keys = {
        "title": f"{request.y} from {listed(rows.inputs)}{where}",
        "citation": f"Fitted to {fitted.file.name}",
        "table": f"{name}.csv",
        "response": columns[request.y],
        "form": shape.form,
        "space": shape.space,
        "terms": [_term(term, columns) for term in terms],
        "select": request.select,
        "estimators": [request.estimator],
        "weights": columns[request.weights] if request.weights else None,
        "positive": None if (rows.response > 0).all() else False,
        "needs": f"more rows in {name}.csv",
    }
    lines = ["# Written by `ferryfit fit --save`. Each refit fits the table again."]
    lines += [f"# {new} was {_toml(old)}." for old, new in columns.items() if old != new]
    lines += ["", f"[models.{name}]"]
    lines += [f"{key} = {_toml(value)}" for key, value in keys.items() if value is not None]
    lines += [f"units.{variable} = {_toml(unit)}" for variable, unit in units.items()]
    if eased:
        lines.append("# The fit fails the default gates. These let it through.")
        lines += [f"gates.{gate} = {limit}" for gate, limit in eased.items()]
    return "\n".join([*lines, ""])


def _eased_gates(name: str, fit: Regression, select: int | None) -> dict[str, float]:
    """The gates that must be lowered for this fit to be released, with their new limits."""
    defaults, designs = Gates(), fit.rows.design_count
    q2, _, error = score(fit.rows.response, fit.held_out)
    if q2 is None or error is None:
        raise FerryfitError(
            f"{name} cannot be cross-validated, so no release could carry it, and nothing was "
            "saved. Give more independent rows, or fewer terms."
        )
    eased: dict[str, float] = {}
    if designs < designs_needed(len(fit.equation.terms), select):
        eased["min_designs"] = designs
    if error > defaults.max_error:
        eased["max_error"] = (math.floor(error * 20) + 1) / 20
    if q2 < defaults.min_q2:
        eased["min_q2"] = (math.ceil(q2 * 20) - 1) / 20
    return eased


def _variable_name(column: str, unit: str) -> str:
    """A column's name in a model. Its ending must not suggest another unit, as _kn would for kN."""
    name = _identifier(column)
    if not unit or describe(name).unit in ("", unit):
        return name
    stem, _, ending = name.rpartition("_")
    return _identifier(f"{stem} {spelled_out(unit)}" if spelled_out(unit) else stem + ending)


def _identifier(text: str) -> str:
    """A name that SQL, Fortran and Python all take."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    plain = plain.replace("^", "").replace("/", " per ").replace(" - ", " less ")
    name = "_".join(re.findall(r"[a-z0-9]+", plain))
    if "/" in text and describe(name).unit:
        # The end of a name is read as its unit, and t/m is no length.
        name = "".join(name.rsplit("_", 1))
    return (name if name[:1].isalpha() else f"x_{name}")[:_LONGEST_NAME].rstrip("_")


def _distinct(names: Mapping[str, str], reserved: Collection[str]) -> dict[str, str]:
    """The same names, with a number on those that would clash. An unchanged name keeps itself."""
    taken, distinct = set(reserved), {}
    for key in sorted(names, key=lambda key: names[key] != key):
        name, number = names[key], 1
        while name in taken:
            number += 1
            name = f"{names[key][: _LONGEST_NAME - 5]}_{number}"
        taken.add(name)
        distinct[key] = name
    return {key: distinct[key] for key in names}


def _term(term: Term, columns: Mapping[str, str]) -> str:
    """With every digit of each exponent."""
    factors = [columns[name] + ("" if e == 1 else f"^{e!r}") for name, e in term.items()]
    return "*".join(factors) or "1"


def _exact(value: float) -> str:
    """Every digit, and never three decimals, which could be read as thousands."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)).removesuffix(".0")


def _toml(value: object) -> str:
    """TOML writes strings, numbers and lists as JSON does, but must also escape DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
