"""Commands that fit and judge."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell_findings, writing
from ferryfit.cli.options import Decimal, Encoding, Json, SheetName, read_options
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.text import suggestion


class Space(StrEnum):
    log = "log"
    linear = "linear"


def refit(
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help=(
                "Stop on a warning too, and on a model that the latest release refitted and that "
                "now fails its gates."
            ),
        ),
    ] = False,
    as_json: Json = False,
) -> None:
    """Validate the data and fit every model.

    Writes data_clean/, and fits/candidate/ with the report. Example: ferryfit refit --strict
    """
    from ferryfit.report.audit_text import summary_table, tally

    with writing() as workspace, progress() as step:
        from ferryfit.coefficients import load
        from ferryfit.release.rebuild import rebuild
        from ferryfit.release.versions import regressions
        from ferryfit.report.candidate import write_candidate

        run = rebuild(workspace, step)
        if strict:
            last = load(workspace.locate("latest")) if workspace.versions() else None
            faults = [str(finding) for finding in run.data.findings if finding.level == "warning"]
            faults += [
                f"{name} now fails its gates. {why}" for name, why in regressions(last, run).items()
            ]
            if faults:
                raise FerryfitError(
                    "\n".join(["--strict stops on these; nothing was written.", *faults])
                )
        step("Writing the report")
        audited = write_candidate(workspace, run)
    tell_findings(run.data.findings, "warning")
    if as_json:
        print_json(audited)
        return
    models = audited["models"]
    print(summary_table(models), end="\n\n")
    print(
        f"{tally(models)}, from {audited['tables']['vessels']:,} vessels; the least trustworthy "
        "are first."
    )
    print(
        "Wrote data_clean/ and fits/candidate/coefficients.json. Open fits/candidate/report.html."
    )
    print("`ferryfit audit` says why each is carried, and which data would refit it.")


def audit(
    model: Annotated[str | None, typer.Argument(help="Show this model in full.")] = None,
    as_json: Json = False,
) -> None:
    """Judge each fit, and compare it with its publication.

    Example: ferryfit audit pm_plan_area
    """
    from ferryfit.report.audit_text import model_text, overview
    from ferryfit.workspace import AUDIT

    workspace = open_workspace(needed=False)
    try:
        audited = (
            json.loads((workspace.candidate / AUDIT).read_bytes())
            if workspace.candidate_is_fresh()
            else None
        )
    except (OSError, ValueError):
        audited = None
    if audited is None:
        with progress() as step:
            from ferryfit.release.rebuild import rebuild
            from ferryfit.report.audit import audit

            audited = audit(rebuild(workspace, step))
    models = audited["models"]
    if model is not None and model not in models:
        raise UsageError(f'There is no model "{model}". {suggestion(model, models)}')
    if as_json:
        print_json({"models": {model: models[model]}} if model else audited)
    else:
        print(model_text(model, models[model]) if model else overview(audited))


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
            file, y, variables_in(shape.terms), group, read_options(decimal, encoding, sheet)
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
