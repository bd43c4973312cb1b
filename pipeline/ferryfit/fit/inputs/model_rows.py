"""A model's rows from its SQL, and the rows that were left out, each with its reason."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ferryfit.clean.build import CleanData
from ferryfit.clean.db.database import LABEL, Database, QueryError, names_in
from ferryfit.coefficients import Release
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights.masses import _hull_mass_by_numeral
from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit._reasons import Reason
from ferryfit.fit.inputs import weight_reports
from ferryfit.fit.inputs.fast_ferry_filter import fast_ferries
from ferryfit.fit.inputs.late_prices import with_declared_prices
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ABOUT_A_ROW, Declarations, ModelSpec
from ferryfit.fit.solvers.least_squares import domain_faults
from ferryfit.ingest.findings import unreadable
from ferryfit.physics import Array


class Selection(NamedTuple):
    """The rows that a model uses, and the reason for each excluded one, by label."""

    rows: Observations
    excluded: dict[str, str]
    incomplete: int
    """Rows that lack a value which the model needs."""


class RowSource:
    """Runs declared SQL on the tables that the fits may see."""

    def __init__(self, data: CleanData, declared: Declarations) -> None:
        self._data, self._declared = data, declared
        self.methods = declared_methods(declared)
        constants = pd.DataFrame({name: [c.value] for name, c in declared.constants.items()})
        if constants.empty:
            # DuckDB takes no table without a column.
            constants = pd.DataFrame({"none": [np.nan]})
        current = with_declared_prices(data.trusted, declared)
        current["vessels"] = fast_ferries(current["vessels"], declared)
        self._current = Database(current | {"constants": constants})
        self._shipped = Database(data.shipped | {"constants": constants})
        self._changed = {n for n, rows in data.shipped.items() if rows is not current[n]}
        self._results: dict[tuple[Any, ...], dict[str, Any]] = {}
        self._reports = weight_reports.weight_reports(current["vessels"], data)
        self._tables = current | {"constants": constants}
        self._tables[weight_reports.AS_REPORTED] = self._reports
        self._of_reports = Database(self._tables)

    @property
    def has_weight_reports(self) -> bool:
        """Whether any fast ferry has a weight report."""
        return bool(len(self._reports))

    @cached_property
    def _repeats(self) -> weight_reports.Repeats:
        return weight_reports.repeated_rows(self._reports, self._data)

    def complete_reports(self, release: Release) -> None:
        """Make the table `completed_reports`, with gaps filled in by the models of `release`."""
        table = weight_reports.completed_reports(self._reports, self._repeats, self._data, release)
        self._tables[weight_reports.COMPLETED] = table
        self._of_reports = Database(self._tables)

    def _weigh_as_aluminium(self, release: Release) -> None:
        """Give each completed report the hull mass that the equations of `release` predict."""
        table, basis = self._tables[weight_reports.COMPLETED], ReleaseReader(release)
        numeral = table["equipment_numeral_m2"].to_numpy(float)
        masses = [_hull_mass_by_numeral(hulls, numeral, basis) for hulls in (1, 2)]
        mass = np.where(table["hull_form"] == "monohull", *masses)
        self._tables[weight_reports.COMPLETED] = table.assign(aluminium_hull_mass_t=mass)
        self._of_reports = Database(self._tables)

    def constant(self, name: str) -> float | None:
        """The value of a declared constant, or None if it is not declared."""
        declared = self._declared.constants.get(name)
        return declared.value if declared else None

    def table(self, name: str) -> pd.DataFrame:
        """One of the clean tables, without its doubtful values."""
        return self._data.trusted[name]

    def current(self, name: str, spec: ModelSpec) -> Selection:
        """Select the rows for the current fit: all valid ones of an accepted evidence grade."""
        parts = self._parts(name, spec)
        if not parts:
            return _no_rows(spec)
        first, *others = (self._screened(spec, sql, columns) for sql, columns in parts)
        if not others:
            return first
        return self._with_reports_added(spec, first, others[0], parts[1][1])

    def _with_reports_added(
        self, spec: ModelSpec, first: Selection, reports: Selection, reported: dict[str, Any]
    ) -> Selection:
        """The model's own rows and then the weight reports, with no ship in both."""
        known = set(_labels(reported)[np.isfinite(reported[spec.response])])
        repeats = {
            label: f"it is the same ship as {ship}, which has a weight report in vessels"
            for table in names_in(spec.rows or "") & set(self._repeats)
            for label, ship in self._repeats[table].items()
            if ship in known and label in first.rows.labels
        }
        rows = first.rows.where(~np.isin(first.rows.labels, list(repeats)))
        # A repeated row may have the very code of the ship, which must not pass for excluded.
        excluded = first.excluded | {code: repeats[code] for code in repeats if code not in known}
        # A reason such as a steel hull holds whether or not the report is complete.
        stated = zip(_labels(reported), _texts(reported, "excluded", ""), strict=True)
        left_out = {code: why for code, why in stated if why} | reports.excluded
        incomplete = first.incomplete + len(_labels(reported)) - len(reports.rows) - len(left_out)
        return Selection(rows.followed_by(reports.rows), excluded | left_out, incomplete)

    def gaps(self, name: str, spec: ModelSpec) -> dict[str, list[str]]:
        """For each value that the model needs, the labels of the rows that lack it."""
        gaps: dict[str, list[str]] = {}
        for _, columns in self._parts(name, spec):
            labels = _labels(columns)
            for needed in (spec.response, *spec.inputs):
                gaps.setdefault(needed, []).extend(labels[~np.isfinite(columns[needed])].tolist())
        return gaps

    def _parts(self, name: str, spec: ModelSpec) -> list[tuple[str, dict[str, Any]]]:
        """The SQL and the columns of the model's own rows, and then of any weight reports."""
        if spec.table:
            table = self._declared.table_of(name)
            return [("", {LABEL: table.labels, **table.texts, **table.numbers})]
        queries = [spec.rows, spec.weight_reports if self.has_weight_reports else None]
        return [(sql, self.columns(name, sql, spec.columns, ABOUT_A_ROW)) for sql in queries if sql]

    def _screened(self, spec: ModelSpec, sql: str, columns: dict[str, Any]) -> Selection:
        evidence = _texts(columns, "evidence", "reported")
        reasons = _texts(columns, "excluded", "")
        for row in np.flatnonzero(~np.isin(evidence, spec.gates.evidence)):
            reasons[row] = reasons[row] or f"its evidence is only {evidence[row]}"
        weights = columns[spec.weights] if spec.weights else None
        if weights is not None:
            for row in np.flatnonzero(~(np.isfinite(weights) & (weights > 0))):
                reasons[row] = reasons[row] or f"its weight is {weights[row]:g}"
        return self._select(spec, sql, columns, reasons, weights)

    def published(self, name: str, spec: ModelSpec) -> Selection:
        """The publication's own rows, which no addition changes."""
        published = spec.published
        if (
            published is None
            or published.source is None
            or not (sql := published.rows or spec.rows)
        ):
            return _no_rows(spec)
        needed = [spec.response, *spec.inputs]
        columns = self.columns(name, sql, needed, ABOUT_A_ROW, shipped=True)
        own = _texts(columns, "source", published.source) == published.source
        columns = {column: values[own] for column, values in columns.items()}
        reasons = _texts(columns, "excluded", "")
        for row, label in enumerate(_labels(columns)):
            reasons[row] = published.exclude.get(label, reasons[row])
        return self._select(spec, sql, columns, reasons)

    def columns(
        self,
        name: str,
        sql: str,
        needed: Collection[str],
        optional: Collection[str] = (),
        shipped: bool = False,
    ) -> dict[str, Any]:
        """Run the SQL of the model `name`, and return its columns as arrays by name.

        The `needed` columns come as floats, with NaN for NULL. With `shipped`, the query sees only
        the publications' own rows. Results are cached.
        """
        shipped = shipped and bool(names_in(sql) & self._changed)
        key = (sql, shipped, *needed, *optional)
        if key not in self._results:
            with self.blaming(name):
                database = self._shipped if shipped else self._current
                if names_in(sql) & {weight_reports.AS_REPORTED, weight_reports.COMPLETED}:
                    database = self._of_reports
                columns = database.columns(sql, [*needed, *optional])
                self._results[key] = columns | {
                    column: _numbers(columns, column) for column in needed
                }
        return self._results[key]

    @contextmanager
    def blaming(self, name: str) -> Iterator[None]:
        """Report a `QueryError` in this block as an error in the file that declares `name`."""
        try:
            yield
        except QueryError as error:
            raise unreadable(self._declared.files[name], f"the SQL of {name}: {error}") from None

    def _select(
        self,
        spec: ModelSpec,
        sql: str,
        columns: dict[str, Any],
        reasons: np.ndarray,
        weights: Array | None = None,
    ) -> Selection:
        labels, inputs = _labels(columns), {name: columns[name] for name in spec.inputs}
        designs, evidence = _texts(columns, "design", ""), _texts(columns, "evidence", "reported")
        rows = Observations(
            labels,
            np.where(designs == "", labels, designs),
            inputs,
            columns[spec.response],
            evidence,
            weights,
            cautions=_texts(columns, "caution", "") if "caution" in columns else None,
        )
        complete = np.isfinite([rows.response, *inputs.values()]).all(axis=0)
        for row, fault in domain_faults(spec.shape, rows.where(complete)).items():
            reasons[np.flatnonzero(complete)[row]] = fault
        reasons[~complete] = ""
        for row in np.flatnonzero(~complete).tolist():
            if doubtful := self._data.doubts.get(labels[row]):
                missing = {n for n in (spec.response, *inputs) if np.isnan(columns[n][row])}
                reasons[row] = _reason_for_gap(missing, doubtful, sql)
        excluded = reasons != ""
        return Selection(
            rows.where(complete & ~excluded),
            dict(zip(labels[excluded], reasons[excluded], strict=True)),
            int(np.sum(~complete & ~excluded)),
        )


def _reason_for_gap(missing: set[str], doubtful: dict[str, str], sql: str) -> str:
    """Name the doubtful value that leaves a row incomplete; empty if none is the cause."""
    blamed = missing if missing <= set(doubtful) else names_in(sql) & set(doubtful)
    reasons = (Reason(f"{n} is doubtful: {doubtful[n]}", doubt=doubtful[n]) for n in sorted(blamed))
    return next(reasons, "")


def _no_rows(spec: ModelSpec) -> Selection:
    texts, numbers = np.empty(0, object), np.empty(0)
    return Selection(
        Observations(texts, texts, dict.fromkeys(spec.inputs, numbers), numbers, texts), {}, 0
    )


def _labels(columns: dict[str, Any]) -> np.ndarray:
    return _texts(columns, LABEL, "")


def _texts(columns: dict[str, Any], name: str, default: str) -> np.ndarray:
    if name not in columns:
        return np.full(len(columns[LABEL]), default, object)
    return np.array([default if v is None else str(v) for v in columns[name].tolist()], object)


def _numbers(columns: dict[str, Any], name: str) -> Array:
    if name not in columns:
        raise QueryError(f"it gives no column {name}. Select it, or name it with AS.")
    if columns[name].dtype.kind not in "fiub":
        raise QueryError(f"column {name} is not numeric. Cast it with ::DOUBLE.")
    return np.ma.filled(columns[name].astype(float), np.nan)
