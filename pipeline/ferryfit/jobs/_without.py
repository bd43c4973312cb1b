"""Refit one model without some designs, to see what they do to its curve. Nothing is stored."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.clean.db.database import LABEL, names_in
from ferryfit.errors import UsageError
from ferryfit.fit.diagnostics._publications import matching
from ferryfit.fit.diagnostics._regression_rows import regression_rows, right_side
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.model_specs import ModelSpec, read_declarations
from ferryfit.fit.refit import refit
from ferryfit.fit.result import Result
from ferryfit.fit.terms import equation_text, symbols_for
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.stages import clean_data, fit_all
from ferryfit.release.design_changes import design_changes
from ferryfit.report.summaries.row_use import row_keys
from ferryfit.text import listed, suggestion, to_csv
from ferryfit.workspace import Workspace

_CURVE_POINTS = 5


class _RowsWithout(RowSource):
    """Hides some rows from one model. Every other model still sees them."""

    def __init__(self, run: Calibrated, model: str, labels: Collection[str]) -> None:
        super().__init__(run.data, run.declared)
        self._model, self._labels = model, list(labels)

    def current(self, name: str, spec: ModelSpec) -> Selection:
        found = super().current(name, spec)
        hidden = self._labels if name == self._model else []
        return found._replace(rows=found.rows.where(~np.isin(found.rows.labels, hidden)))

    def columns(self, name: str, sql: str, *more: Any, **named: Any) -> dict[str, Any]:
        """A calibration factor and the sea trials choose their ships by this query alone."""
        found, spec = super().columns(name, sql, *more, **named), self._declared.models.get(name)
        if name != self._model or not spec or not (spec.calibrates or spec.from_trials):
            return found
        kept = ~np.isin(found[LABEL].astype(str), self._labels)
        return {column: values[kept] for column, values in found.items()}


def without(
    workspace: Workspace, model: str, codes: Sequence[str], progress: Progress = quiet
) -> dict[str, Any]:
    """What `ferryfit audit MODEL --without CODE --json` prints."""
    run = fit_all(clean_data(workspace, progress), read_declarations(workspace), progress=progress)
    before = _one_model(run, model)
    name, rows = before.name, before.rows
    is_out = np.isin(rows.designs, _designs(before, codes, run))
    labels = rows.labels[is_out].tolist()
    progress(f"Refitting without {listed(codes)}")
    source = _RowsWithout(run, name, {*labels, *(_sisters(run, rows.designs[is_out]))})
    again = calibrate(refit(run.data, run.declared, source=source), source=source)
    after = again.results[name]
    return {
        "model": name,
        "title": before.spec.title,
        "response": before.spec.response,
        "left_out": labels,
        "with": _fit(before),
        "without": _fit(after),
        "curves": _curves(before, after, is_out),
        "designs": design_changes(run.without_bands(), again.without_bands()),
        "ledger_lines": _ledger_lines(run, before, labels),
        "declared_in": run.declared.files[name],
    }


def _one_model(run: Calibrated, words: str) -> Result:
    found = [words]
    if words not in run.results:
        found = [row["id"] for row in matching(regression_rows(run.results), words)]
    if not found:
        raise UsageError(f'There is no model "{words}". {suggestion(words, run.results)}')
    if len(found) > 1:
        raise UsageError(f'"{words}" matches {listed(found)}. Name one of them for --without.')
    result = run.results[found[0]]
    if result.spec.axes or result.spec.sample or () not in result.fits:
        raise UsageError(
            f"{result.name} has no single curve that is fitted to observations, so --without has "
            f"nothing to compare. `ferryfit audit {result.name}` shows what it rests on."
        )
    return result


def _designs(result: Result, codes: Sequence[str], run: Calibrated) -> list[str]:
    """The design of each code, which may also be a ship's name or the design's own."""
    vessels, rows = run.data.tables["vessels"], result.rows
    design_of = dict(zip(rows.labels.tolist(), rows.designs.tolist(), strict=True))
    design_of |= {design: design for design in design_of.values()}
    for code, name, design in vessels[["code", "name", "design"]].itertuples(index=False):
        if design in design_of:
            design_of |= {key: design for key in (name, code) if isinstance(key, str) and key}
    by_key = {key.lower(): design for key, design in design_of.items()}
    for code in codes:
        if code.lower() not in by_key:
            known = listed(dict.fromkeys(rows.labels.tolist()), 30)
            raise UsageError(f'{result.name} is not fitted to "{code}". Its rows are: {known}.')
    return [by_key[code.lower()] for code in codes]


def _sisters(run: Calibrated, designs: np.ndarray) -> list[str]:
    vessels = run.data.tables["vessels"]
    return list(vessels["code"][vessels["design"].isin(designs)])


def _fit(result: Result) -> dict[str, Any]:
    """The fit to the rows, even if it fails its gates, and what a release would then hold."""
    fit, symbols = result.fits.get(()), symbols_for(result.spec.inputs)
    return {
        "equation": equation_text(fit.equation, fit.rows.inputs, symbols) if fit else None,
        "coefficients": list(fit.equation.coefficients) if fit else None,
        "estimator": fit.estimator if fit else None,
        "r2": result.pooled("fitted").r2,
        "q2": result.pooled("held_out").r2,
        "designs": result.rows.design_count,
        "status": result.status,
        "failed_gates": list(result.failed_gates),
        "released": right_side(result.released, result.rows.inputs if fit else None),
    }


def _curves(before: Result, after: Result, is_out: np.ndarray) -> list[dict[str, Any]]:
    """Both fits at the rows that are left out, and at a few others from the least to the most."""
    rows, fitted = before.rows, before.fits[()].fitted
    other = after.fits[()].equation.value(rows.inputs) + 0 * fitted if () in after.fits else None
    order = np.argsort(fitted, kind="stable")
    spread = order[np.linspace(0, len(rows) - 1, _CURVE_POINTS).astype(int)]
    return [
        {
            "row": rows.labels[row],
            "left_out": bool(is_out[row]),
            "inputs": {name: float(values[row]) for name, values in rows.inputs.items()},
            "observed": float(rows.response[row]),
            "with": float(fitted[row]),
            "without": None if other is None else float(other[row]),
        }
        for row in order
        if is_out[row] or row in spread
    ]


def _ledger_lines(run: Calibrated, result: Result, labels: list[str]) -> list[str]:
    """For each row, an entry that marks as doubtful a printed value which the model needs.

    Empty unless there is one for every row.
    """
    spec, origins = result.spec, run.data.tables["origins"]
    entries: dict[str, list[str]] = {}
    not_printed = set(zip(origins["table"], origins["key"], origins["field"], strict=True))
    tables = names_in(spec.rows or "") | ({"vessels"} if spec.weight_reports else set())
    # A column that the query computes afresh is not the printed one of that name.
    columns = [c for c in (spec.response, *spec.inputs) if f"AS {c}" not in (spec.rows or "")]
    for table in sorted(tables & set(run.data.raw.batches)):
        stored = run.data.trusted[table]
        place = {key: row for row, key in enumerate(row_keys(table, stored))}
        for key in filter(place.__contains__, labels):
            for column in columns:
                if column in stored and (table, key, column) not in not_printed:
                    value = f"{stored[column].iloc[place[key]]:.12g}"
                    entries.setdefault(key, [table, key, column, value, "", "doubt", "Your reason"])
    return to_csv([], entries.values()).splitlines()[1:] if len(entries) == len(labels) else []
