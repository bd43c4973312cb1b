"""A refit as a pandas user sees it: DataFrames, and statsmodels' results."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ferryfit.coefficients import Model
from ferryfit.coefficients.release import MissingEntryError
from ferryfit.jobs.api._frames import findings_frame, flat_frame
from ferryfit.jobs.display import Displayed
from ferryfit.report.model_records import ModelAudit
from ferryfit.report.terminal.audit import facts, short_equation, tally
from ferryfit.report.terminal.model_audit import unused_text
from ferryfit.text import suggestion

if TYPE_CHECKING:
    from ferryfit.fit.result import Result
    from ferryfit.jobs.refit import Refitted

_SUMMARY = (
    "title", "status", "trust", "estimator", "equation", "rows", "designs",
    "r2", "q2", "mean_error", "median_error", "reason", "topic", "sensitivity",
)  # fmt: skip
_MEASURE_NEXT = (
    "id", "kind", "sensitivity", "figure", "family", "uncertainty", "source", "basis", "table",
    "columns", "needs",
)  # fmt: skip
_AT_A_GLANCE = ["status", "trust", "rows", "r2", "q2", "median_error"]


class ModelFit(Displayed):
    """One model of a run. `audit` is its entry in `ferryfit audit --json`."""

    def __init__(self, result: "Result", audit: ModelAudit) -> None:
        self.name, self.status, self.reason = result.name, result.status, result.reason
        self.audit = audit
        self._result = result

    @property
    def statsmodels(self) -> Any:
        """statsmodels' results. Raises `FerryfitError` for a carried or a grouped model."""
        return self._result.statsmodels

    def statsmodels_at(self, *place: float) -> Any:
        """statsmodels' results for the group at this place on the model's axes.

        With no argument, it gives the results of a fit that failed its gates.
        """
        return self._result.statsmodels_at(*place)

    @property
    def model(self) -> Model | None:
        """The equation that would be released, with `predict` and `interval`. None if withheld."""
        return self._result.released

    @property
    def coefficients(self) -> pd.DataFrame:
        """The coefficient of each term, with its standard error and 95% limits if refitted.

        The groups of a grouped model follow each other. The errors and limits count the rows of one
        design once.
        """
        if "groups" not in self.audit:
            return _coefficients(self.audit)
        groups = {name: _coefficients(group) for name, group in self.audit["groups"].items()}
        return pd.concat(groups, names=["group"]) if groups else _coefficients({})

    @property
    def rows(self) -> pd.DataFrame:
        """The rows that the fit saw, with their `fitted` and `held_out` predictions."""
        result = self._result
        rows, response = result.rows, result.spec.response
        columns = {"design": rows.designs, **rows.inputs, response: rows.response}
        frame = pd.DataFrame(columns, pd.Index(rows.labels, name="row"))
        for kind in ("fitted", "held_out"):
            frame[kind] = float("nan")
            for place, positions in rows.by_group(result.spec.axes).items():
                if place in result.fits:
                    frame.iloc[positions, -1] = getattr(result.fits[place], kind)
        return frame

    def _headline(self) -> str:
        return f"{self.name}: {self.audit['title']}"

    def _sections(self) -> dict[str, Any]:
        return {
            "Fit": [f"{label}: {text}" for label, text in facts(self.audit)],
            "Coefficients": [] if "groups" in self.audit else self.coefficients,
            "Findings": self.audit["findings"],
            "Stored but not used": list(map(unused_text, self.audit["unused_reasons"])),
        }


class Run(Displayed, Mapping[str, ModelFit]):
    """The models of a refit by id, the least trustworthy first.

    `audit` is what `ferryfit refit --json` prints, `report` the path of the HTML report, and
    `notice` says so if the workspace can be updated. `unread_constants` has a message, by name, for
    each constant that you edited or added and that nothing reads.
    """

    def __init__(self, done: "Refitted", report: Path) -> None:
        self.audit, self.notice, self.report = done.audit, done.notice, report
        self.unread_constants = {
            each["name"]: each["message"] for each in done.audit.get("unread_constants", ())
        }
        self._findings = done.run.data.findings
        self._models = {
            name: ModelFit(done.run.results[name], entry)
            for name, entry in done.audit["models"].items()
        }

    def __getitem__(self, name: str) -> ModelFit:
        if name not in self._models:
            raise MissingEntryError(f'There is no model "{name}". {suggestion(str(name), self)}')
        return self._models[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._models)

    def __len__(self) -> int:
        return len(self._models)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each model. `q2` is the held-out R²; errors are fractions."""
        records = [
            {key: entry.get(key) for key in _SUMMARY}
            | {"published_r2": entry["published"]["r2"]}
            | {"verdict": entry["reproduction"]["verdict"], "unused_rows": entry["unused_rows"]}
            for entry in self.audit["models"].values()
        ]
        columns = [*_SUMMARY, "published_r2", "verdict", "unused_rows"]
        return pd.DataFrame(records, pd.Index(list(self), name="model"), columns)

    @property
    def regressions(self) -> pd.DataFrame:
        """Each published equation beside its refit, in the publications' order, then the others."""
        frame = pd.DataFrame(self.audit["regressions"])
        return frame.drop(columns=["words", "variables"]).set_index("id")

    @property
    def backtest(self) -> pd.DataFrame:
        """Errors on real ships: a row for each set of ships and measure."""
        return flat_frame(self.audit["backtest"])

    @property
    def measure_next(self) -> pd.DataFrame:
        """Equations, constants and ratios by how far their uncertainty moves a reference design.

        `uncertainty` and `sensitivity`, the largest move, are fractions.
        """
        return pd.DataFrame(self.audit["measure_next"], columns=_MEASURE_NEXT).set_index("id")

    @property
    def ratios(self) -> pd.DataFrame:
        """The design ratios of each family, whose typical values are the engine's defaults."""
        return pd.DataFrame.from_dict(self.audit["ratios"], orient="index").rename_axis("ratio")

    @property
    def findings(self) -> pd.DataFrame:
        """The warnings and notes on the data."""
        return findings_frame(self._findings)

    def _headline(self) -> str:
        vessels = self.audit["tables"]["vessels"]
        headline = f"{tally(self.audit['models'])}, from {vessels:,} vessels."
        return f"{headline}\n{self.notice}" if self.notice else headline

    def _sections(self) -> dict[str, Any]:
        equations = [short_equation(entry) for entry in self.audit["models"].values()]
        models = self.summary[_AT_A_GLANCE].assign(equation=equations)
        since = self.audit["since_latest"]
        changes = {}
        if since and since["changes"]:
            designs = [design["summary"] for design in since["designs"]]
            changes[f"Changed since {since['version']}"] = [*designs, *since["changes"]]
        return changes | {
            "Warnings": self.audit["warnings"],
            "Constants that nothing reads": list(self.unread_constants.values()),
            "Needs attention": self.audit["attention"],
            "Measure next": self.measure_next.loc[:, "sensitivity":"source"].head(),
            "Models, the least trustworthy first": models,
        }


def _coefficients(entry: Mapping[str, Any]) -> pd.DataFrame:
    terms = pd.Index(entry.get("terms") or [], name="term")
    frame = pd.DataFrame({"coefficient": entry.get("coefficients") or []}, terms, dtype=float)
    if entry.get("intervals"):
        frame["std_error"] = entry["std_errors"]
        frame[["low", "high"]] = entry["intervals"]
    return frame
