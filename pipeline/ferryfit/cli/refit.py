"""Commands that refit a workspace and judge its fits."""

from typing import Annotated

import typer

from ferryfit.cli.colour import show
from ferryfit.cli.console import open_workspace, print_json, progress, tell, tell_findings, writing
from ferryfit.cli.options import Json
from ferryfit.errors import UsageError
from ferryfit.text import suggestion

_MOST_WARNINGS = 5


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
    everything: Annotated[
        bool, typer.Option("--all", help="Also print the table of all models, and every concern.")
    ] = False,
) -> None:
    """Validate the data and fit every model.

    Writes data_clean/, and fits/candidate/ with the report. Example: ferryfit refit --strict
    """
    from ferryfit.jobs.prefetch import head_start

    with writing() as workspace, head_start(workspace) as ahead, progress() as step:
        from ferryfit.jobs.refit import refit
        from ferryfit.report.terminal.refit import refit_text, wrapped

        done = refit(workspace, strict, step, ahead)
    if as_json or everything:
        tell_findings(done.run.data.findings, "warning")
    else:
        # The summary counts them all.
        for warning in done.audit["warnings"][:_MOST_WARNINGS]:
            tell(wrapped(f"Warning: {warning}"))
    if done.notice:
        tell(wrapped(done.notice))
    if as_json:
        print_json(done.audit)
    else:
        show(refit_text(done.audit, everything))


def audit(
    model: Annotated[str | None, typer.Argument(help="Show this model in full.")] = None,
    as_json: Json = False,
) -> None:
    """Judge each fit, and compare it with its publication.

    Example: ferryfit audit pm_plan_area
    """
    from ferryfit.jobs.read_only import current_audit
    from ferryfit.report.terminal.audit import model_text, overview

    with progress() as step:
        audited = current_audit(open_workspace(needed=False), step)
    models = audited["models"]
    if model is not None and model not in models:
        raise UsageError(f'There is no model "{model}". {suggestion(model, models)}')
    if as_json:
        print_json({"models": {model: models[model]}} if model else audited)
    else:
        ranked = audited["measure_next"]
        show(model_text(model, models[model], ranked) if model else overview(audited))
