"""A regression on any table as a pandas user sees it: DataFrames, and statsmodels' results."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from ferryfit.errors import FerryfitError
from ferryfit.fit.regression import Regression
from ferryfit.fit.solvers.to_statsmodels import statsmodels_results
from ferryfit.fit.terms import term_text
from ferryfit.jobs.adhoc_fit import Fitted
from ferryfit.jobs.api._frames import findings_frame
from ferryfit.jobs.display import Displayed
from ferryfit.report.terminal.adhoc_fit import fit_record, saved_text
from ferryfit.report.terminal.tables import percent, r_squared
from ferryfit.text import suggestion


class FitResult(Displayed, Mapping[str, Any]):
    """The result of `Fleet.fit`. As a mapping it is what `ferryfit fit --json` prints.

    With `by`, the DataFrames `coefficients` and `rows` have the group as their first index.
    """

    def __init__(self, done: Fitted) -> None:
        self._done, self._request = done, done.fit.request
        self._record = fit_record(*done)

    def __getitem__(self, key: str) -> Any:
        return self._record[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._record)

    def __len__(self) -> int:
        return len(self._record)

    @property
    def coefficients(self) -> pd.DataFrame:
        """By term: the `coefficient`, its `std_error`, and its 95% limits `low` and `high`."""
        return self._by_group(_coefficients)

    @property
    def rows(self) -> pd.DataFrame:
        """The rows that were fitted, with their `fitted` and `held_out` predictions."""
        return self._by_group(lambda fit: _rows(fit, self._request.y))

    @property
    def predictions(self) -> pd.DataFrame:
        """For each row given as `predict`: its inputs, the `value`, and the 95% limits.

        The limits are `low` and `high`. Inputs and results are in the units of the fit. The frame
        is empty if nothing was given to predict.
        """
        predicted, columns = self._done.predicted, ["value", "low", "high"]
        if predicted is None:
            return pd.DataFrame(columns=columns, dtype=float)
        given = predicted.given
        index = pd.Index(given.labels, name="row")
        results = pd.DataFrame(predicted.rows, index, columns, dtype=float)
        return pd.concat([pd.DataFrame(given.texts | given.numbers, index), results], axis=1)

    @property
    def findings(self) -> pd.DataFrame:
        """The notes and warnings about the tables that were read."""
        return findings_frame(self._done.findings)

    @property
    def statsmodels(self) -> Any:
        """statsmodels' results. Raises `FerryfitError` if there is a fit for each group."""
        if self._request.by:
            raise FerryfitError(
                f"There is a fit for each {self._request.by}. Choose one, as in "
                f"statsmodels_at({next(iter(self._done.fit.groups))!r})."
            )
        return self.statsmodels_at("")

    def statsmodels_at(self, group: object) -> Any:
        """statsmodels' results for the rows with this value in the column `by`."""
        groups, name = self._done.fit.groups, str(group)
        if name not in groups:
            raise FerryfitError(f'There is no fit for "{name}". {suggestion(name, groups)}')
        return statsmodels_results(groups[name].fit, self._request.y)

    def _by_group(self, frame_of: Callable[[Regression], pd.DataFrame]) -> pd.DataFrame:
        frames = {name: frame_of(group.fit) for name, group in self._done.fit.groups.items()}
        return pd.concat(frames, names=[self._request.by]) if self._request.by else frames[""]

    def _group_records(self) -> Mapping[str, Mapping[str, Any]]:
        """Each group's part of the record, by the words that introduce it."""
        if not self._request.by:
            return {"": self._record}
        return {f"{self._request.by} {name}: ": each for name, each in self["groups"].items()}

    def _headline(self) -> str:
        return "\n".join(
            f"{where}{self._done.fit.label(self._request.y)} = {fit['equation']}\n"
            f"  {fit['rows']:,} rows, R² {r_squared(fit['r2'])}; cross-validated, R² "
            f"{r_squared(fit['q2'])} and median error {percent(fit['median_error'])}"
            for where, fit in self._group_records().items()
        )

    def _sections(self) -> dict[str, Any]:
        groups, saved = self._group_records().items(), self._done.saved
        remarks = [where + text for where, fit in groups for text in fit["findings"]]
        return {
            "Coefficients": self.coefficients,
            "Findings": [*map(str, self._done.findings), *remarks],
            "Predictions": self.predictions,
            "Saved": saved_text(saved).splitlines() if saved else [],
        }


def _coefficients(fit: Regression) -> pd.DataFrame:
    terms = pd.Index([term_text(term) for term in fit.equation.terms], name="term")
    columns = {"coefficient": list(fit.equation.coefficients), "std_error": fit.estimate.std_errors}
    frame = pd.DataFrame(columns, terms)
    frame[["low", "high"]] = fit.estimate.intervals
    return frame


def _rows(fit: Regression, response: str) -> pd.DataFrame:
    index = pd.Index(fit.rows.labels, name="row")
    given = pd.DataFrame({**fit.rows.inputs, response: fit.rows.response}, index)
    results = pd.DataFrame({"fitted": fit.fitted, "held_out": fit.held_out}, index)
    return pd.concat([given, results], axis=1)
