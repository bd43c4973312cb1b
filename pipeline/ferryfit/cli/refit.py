"""Commands that refit a workspace and judge its fits."""

from typing import Annotated

import typer

from ferryfit.cli.colour import show
from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    reporting,
    tell,
    tell_findings,
    writing,
)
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
                "Write nothing if the data have a warning, or if `release` would refuse the "
                "result, as it does when the errors on real ships have grown."
            ),
        ),
    ] = False,
    as_json: Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Also print the table of all models, and every concern.")
    ] = False,
) -> None:
    """Validate the data and fit every model.

    The corrected tables go to data_clean/. The fitted equations and the report go to
    fits/candidate/, where they wait for `release`.

    Example: ferryfit refit --strict
    """
    from ferryfit.jobs.prefetch import head_start

    with writing() as workspace, head_start(workspace) as ahead, progress() as step:
        from ferryfit.jobs.refit import refit
        from ferryfit.report.terminal.refit import refit_text, wrapped

        done = refit(workspace, strict, step, ahead)
    with reporting("The refit was stored in fits/candidate/."):
        if as_json or everything:
            tell_findings(done.run.data.findings, "warning")
        else:
            # The summary counts them all.
            for warning in done.audit["warnings"][:_MOST_WARNINGS]:
                tell(wrapped(f"Warning: {warning}"))
        for unread in done.audit.get("unread_constants", ()):
            tell(wrapped(f"{'Warning' if unread['bundled'] else 'Note'}: {unread['message']}"))
        if done.notice:
            tell(wrapped(done.notice))
        if as_json:
            print_json(done.audit)
        else:
            show(refit_text(done.audit, everything))


def audit(
    model: Annotated[str | None, typer.Argument(help="The id of one model to show.")] = None,
    as_json: Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Print every finding and table, and not one screen.")
    ] = False,
) -> None:
    """Show how far each equation can be trusted, beside its published form.

    Example: ferryfit audit pm_plan_area
    """
    from ferryfit.jobs.read_only import current_audit
    from ferryfit.report.terminal.audit import model_text, overview
    from ferryfit.report.terminal.trials import trials_text

    with progress() as step:
        audited = current_audit(open_workspace(needed=False), step)
    models = audited["models"]
    if model is not None and model not in models:
        raise UsageError(f'There is no model "{model}". {suggestion(model, models)}')
    if as_json:
        print_json({"models": {model: models[model]}} if model else audited)
    elif model:
        show(model_text(model, models[model], audited["measure_next"], everything))
        if models[model]["response"] == "trial_power_kw" and audited.get("trials"):
            show(f"\n{trials_text(audited['trials'])}")
    else:
        show(overview(audited, everything))
