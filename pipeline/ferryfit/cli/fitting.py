"""Commands that refit a workspace and judge its fits."""

from typing import Annotated

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell, tell_findings, writing
from ferryfit.cli.options import Json
from ferryfit.errors import UsageError
from ferryfit.text import suggestion


def refit(
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help=(
                "Stop on a warning too, and on what `release` would refuse: a model that now "
                "fails its gates, or a worse back-test."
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
        from ferryfit.jobs.refit import refit

        done = refit(workspace, strict, step)
    tell_findings(done.run.data.findings, "warning")
    if done.notice:
        tell(done.notice)
    audited = done.audit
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
    from ferryfit.jobs.look import current_audit
    from ferryfit.report.audit_text import model_text, overview

    with progress() as step:
        audited = current_audit(open_workspace(needed=False), step)
    models = audited["models"]
    if model is not None and model not in models:
        raise UsageError(f'There is no model "{model}". {suggestion(model, models)}')
    if as_json:
        print_json({"models": {model: models[model]}} if model else audited)
    else:
        print(model_text(model, models[model]) if model else overview(audited))
