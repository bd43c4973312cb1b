"""The `fit` command: a regression on any table."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import print_json, progress, tell_findings
from ferryfit.cli.options import Decimal, Encoding, Json, Maps, Sets, SheetName, read_options


class Space(StrEnum):
    log = "log"
    linear = "linear"


def fit(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or ods.")],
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
) -> None:
    """Fit and diagnose a regression on any table.

    Example: ferryfit fit data_clean/vessels.csv --y beam_m --term loa_m --power log --group design
    """
    with progress() as step:
        from ferryfit.fit.regression import regress
        from ferryfit.fit.remarks import fit_remarks
        from ferryfit.fit.table import read_observations, shape_from_options
        from ferryfit.fit.terms import variables_in
        from ferryfit.report.audit import regression_audit
        from ferryfit.report.audit_text import fit_text
        from ferryfit.report.layout import bullets, paragraphs

        shape = shape_from_options(
            [*term, *context.args], not no_intercept, power and power.value, select, degree
        )
        step(f"Reading {file.name}")
        rows, findings = read_observations(
            file,
            y,
            variables_in(shape.terms),
            group,
            read_options(decimal, encoding, sheet, maps, sets),
        )
        step("Fitting")
        fitted = regress(shape, rows, select)
    tell_findings(findings, "note", "warning")
    result = regression_audit(fitted) | {
        "designs": rows.design_count,
        "range": rows.extent(),
        "sigma": fitted.equation.scatter and fitted.equation.scatter.sigma,
        "findings": [remark.text for remark in fit_remarks(fitted, "row")],
    }
    if as_json:
        print_json(result)
    else:
        print(
            paragraphs(
                fit_text(result, f"{y}, from {len(rows):,} rows"),
                bullets("Findings", result["findings"]),
            )
        )
