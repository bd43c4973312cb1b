"""A regression on any table, for the command line and for Python."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ferryfit.errors import UsageError
from ferryfit.fit.adhoc.columns import Source, TableInMemory
from ferryfit.fit.adhoc.predictions import Predictions, predict
from ferryfit.fit.adhoc.run import FitRequest, TableFit, fit_table
from ferryfit.fit.adhoc.save_model import SavedModel, check_name, save_fit
from ferryfit.ingest.findings import Finding
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.incoming import Rows, name_of, read
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import check_plot_name, write_output


class FitOptions(NamedTuple):
    """The options of `ferryfit fit`, under their own names."""

    y: str
    term: str | Sequence[str]
    no_intercept: bool = False
    power: str | None = None
    group: str | None = None
    select: int | None = None
    degree: int | None = None
    robust: bool = False
    weights: str | None = None
    by: str | None = None
    plot: Path | None = None
    predict: "Rows | None" = None
    save: str | None = None


class Fitted(NamedTuple):
    """A table's fit, with the predictions and the saved models that were asked for."""

    fit: TableFit
    predicted: Predictions | None
    saved: list[SavedModel]

    @property
    def findings(self) -> list[Finding]:
        """The notes and warnings about the fitted table and the predicted one."""
        return self.fit.findings + (self.predicted.findings if self.predicted else [])


def fit_any_table(
    rows: Rows,
    options: FitOptions,
    reading: ReadOptions,
    writing: Callable[[], AbstractContextManager[Workspace]],
) -> Fitted:
    """Fit a file or a DataFrame, then predict, plot and save as the options ask.

    `writing` gives the workspace, locked against other writers. It is called only to save.
    """
    _check(options)
    fitted = fit_table(_source(rows), _request(options), reading)
    given = options.predict
    predicted = None if given is None else predict(fitted, _source(given), reading)
    if options.plot:
        from ferryfit.report.figures.adhoc_fit import fit_plot

        write_output(options.plot, fit_plot(fitted))
    if options.save is None:
        return Fitted(fitted, predicted, [])
    with writing() as workspace:
        return Fitted(fitted, predicted, save_fit(workspace, options.save, fitted))


def _check(options: FitOptions) -> None:
    check_plot_name(options.plot)
    if options.save is not None:
        check_name(options.save)
    if options.power not in (None, "log", "linear"):
        raise UsageError(f'power is {options.power!r}. Give "log" or "linear".')
    for name, value in (("select", options.select), ("degree", options.degree)):
        if value is not None and not (isinstance(value, int) and value >= 1):
            raise UsageError(f"{name} is {value!r}. Give a whole number, 1 or more.")


def _request(options: FitOptions) -> FitRequest:
    return FitRequest(
        options.y,
        [options.term] if isinstance(options.term, str) else list(options.term),
        intercept=not options.no_intercept,
        power=options.power,
        select=options.select,
        degree=options.degree,
        robust=options.robust,
        weights=options.weights,
        group=options.group,
        by=options.by,
    )


def _source(rows: Rows) -> Source:
    return rows if isinstance(rows, Path) else TableInMemory(name_of(rows), partial(read, rows))
