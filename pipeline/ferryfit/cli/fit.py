"""The `fit` command: a regression on any table."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    tell,
    tell_findings,
    write_output,
    writing,
)
from ferryfit.cli.options import Decimal, Encoding, Json, Maps, Sets, SheetName, read_options
from ferryfit.errors import UsageError


class Space(StrEnum):
    """The space in which a power law is fitted."""

    log = "log"
    linear = "linear"


def fit(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="CSV, TSV, JSON, xlsx, xlsb, xls or ods.")],
    y: Annotated[str, typer.Option("--y", metavar="COL", help="The response.")],
    term: Annotated[
        list[str],
        typer.Option(metavar="T...", help="A term such as x, x^2 or x*y^2; give several."),
    ],
    no_intercept: Annotated[
        bool, typer.Option("--no-intercept", help="Fit through the origin.")
    ] = False,
    power: Annotated[
        Space | None, typer.Option(help="Fit a power law of the terms, in this space.")
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(metavar="COL", help="Hold out together the rows that share this column."),
    ] = None,
    select: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="Keep the best N terms. Fewer than N plain columns stand for their cubic.",
        ),
    ] = None,
    degree: Annotated[
        int | None,
        typer.Option(min=1, help="Use every monomial of the terms' columns up to this degree."),
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
    as_json: Json = False,
    robust: Annotated[
        bool, typer.Option("--robust", help="Give far rows less weight (Huber).")
    ] = False,
    weights: Annotated[
        str | None,
        typer.Option(metavar="COL", help="Weigh the rows by this column: 1 / variance."),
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
        typer.Option(metavar="FILE", help="Predict this table's rows, with 95% intervals."),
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
    if plot and plot.suffix.lower() != ".svg":
        raise UsageError(f"--plot draws SVG. Give a name such as {plot.stem or 'fit'}.svg.")
    with progress() as step:
        from ferryfit.fit.adhoc import predictions, save_model
        from ferryfit.fit.adhoc.run import FitRequest, fit_table
        from ferryfit.report.terminal import adhoc_fit as report

        if save is not None:
            save_model.check_name(save)
            open_workspace()
        request = FitRequest(
            y,
            [*term, *context.args],
            intercept=not no_intercept,
            power=power.value if power else None,
            select=select,
            degree=degree,
            robust=robust,
            weights=weights,
            group=group,
            by=by,
        )
        options = read_options(decimal, encoding, sheet, maps, sets)
        step(f"Fitting {file.name}")
        fitted = fit_table(file, request, options)
        predicted = predictions.predict(fitted, predict, options) if predict else None
    tell_findings(fitted.findings + (predicted.findings if predicted else []), "note", "warning")
    if plot:
        from ferryfit.report.figures.adhoc_fit import fit_plot

        write_output(plot, fit_plot(fitted))
    saved = []
    if save is not None:
        with writing() as workspace:
            saved = save_model.save_fit(workspace, save, fitted)
    if as_json:
        print_json(report.fit_record(fitted, predicted, saved))
    else:
        print(report.fit_report(fitted, predicted))
    if saved:
        tell(report.saved_text(saved))
