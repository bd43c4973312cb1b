"""The `fit` command: a regression on any table."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    reporting,
    tell,
    tell_findings,
    tell_written,
    writing,
)
from ferryfit.cli.options import Decimal, Encoding, Json, Maps, Sets, SheetName, read_options


class Space(StrEnum):
    """The space in which a power law is fitted."""

    log = "log"
    linear = "linear"


def fit(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(help="The table: CSV, TSV, JSON, xlsx, xlsb, xls or ods.")
    ],
    y: Annotated[str, typer.Option("--y", metavar="COL", help="The column to predict.")],
    term: Annotated[
        list[str],
        typer.Option(
            metavar="T...", help="One or more terms to predict it from, such as x, x^2 or x*y^2."
        ),
    ],
    no_intercept: Annotated[
        bool, typer.Option("--no-intercept", help="Fit through the origin.")
    ] = False,
    power: Annotated[
        Space | None,
        typer.Option(help="Fit a power law, by least squares on the logarithms or on the values."),
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(
            metavar="COL",
            help="In cross-validation, hold out together the rows with the same value in this "
            "column, such as sister ships.",
        ),
    ] = None,
    select: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="Keep the best N terms. If you name fewer than N columns, the terms are chosen "
            "from all their products up to degree 3.",
        ),
    ] = None,
    degree: Annotated[
        int | None,
        typer.Option(min=1, help="Use every power and product of the columns up to this degree."),
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
    as_json: Json = False,
    robust: Annotated[
        bool, typer.Option("--robust", help="Give outliers less weight, by Huber's method.")
    ] = False,
    weights: Annotated[
        str | None,
        typer.Option(
            metavar="COL", help="Weight each row by this column, which holds 1 / variance."
        ),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="COL", help="Fit an equation for each value of this column."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit and its residuals as SVG.")
    ] = None,
    predict: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Predict the rows of this table, with 95% intervals. Its columns are converted "
            "to the units of the fit.",
        ),
    ] = None,
    save: Annotated[
        str | None,
        typer.Option(
            metavar="MODEL", help="Keep the fit and its rows as a model of the workspace."
        ),
    ] = None,
) -> None:
    """Fit and diagnose a regression on any table.

    Example: ferryfit fit data_clean/vessels.csv --y beam_m --term loa_m --power log --group design
    """
    with progress() as step:
        from ferryfit.jobs.adhoc_fit import FitOptions, fit_any_table
        from ferryfit.report.terminal import adhoc_fit as report

        if save is not None:
            open_workspace()
        space, terms = power.value if power else None, [*term, *context.args]
        method = (no_intercept, space, group, select, degree, robust, weights, by)
        options = FitOptions(y, terms, *method, plot, predict, save)
        step(f"Fitting {file.name}")
        done = fit_any_table(
            file, options, read_options(decimal, encoding, sheet, maps, sets), writing
        )
    with reporting("The model was saved." if done.saved else None):
        tell_findings(done.findings, "note", "warning")
        tell_written(plot)
        if as_json:
            print_json(report.fit_record(*done))
        else:
            print(report.fit_report(done.fit, done.predicted))
        if done.saved:
            tell(report.saved_text(done.saved))
