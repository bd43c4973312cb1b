"""Commands that refit a workspace and judge its fits."""

from typing import TYPE_CHECKING, Annotated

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

if TYPE_CHECKING:
    from ferryfit.report.audit_records import Audit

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
    model: Annotated[
        list[str] | None,
        typer.Argument(
            help="A model's id, or words, symbols or an equation's number to find models by.",
            metavar="[WORDS]...",
        ),
    ] = None,
    as_json: Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Print every model, finding and table.")
    ] = False,
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE",
            help="Show the fit without this ship and its sisters. It may be repeated.",
        ),
    ] = None,
) -> None:
    """Show each published equation beside its refit, and how far it can be trusted.

    \b
    Examples:
      ferryfit audit depth
      ferryfit audit 2.1 --without PM6
    """
    from ferryfit.jobs.read_only import current_audit
    from ferryfit.report.terminal.audit import overview

    words = model if isinstance(model, str) else " ".join(model or ())
    if without:
        _show_without(words, without, as_json)
        return
    with progress() as step:
        audited = current_audit(open_workspace(needed=False), step)
    if words:
        _show_matches(audited, words, as_json, everything)
    elif as_json:
        print_json(audited)
    else:
        show(overview(audited, everything))


def _show_matches(audited: "Audit", words: str, as_json: bool, everything: bool) -> None:
    """A model's page for its id. For other words their table, and the page of an only match."""
    from ferryfit.fit.diagnostics._publications import matching
    from ferryfit.report.terminal._regressions import regressions_text
    from ferryfit.report.terminal.audit import model_text
    from ferryfit.report.terminal.trials import trials_text

    models = audited["models"]
    rows = [] if words in models else matching(audited["regressions"], words)
    names = [words] if words in models else [row["id"] for row in rows]
    if not names:
        raise UsageError(f'There is no model "{words}". {suggestion(words, models)}')
    if as_json:
        table = {"regressions": rows} if rows else {}
        print_json({"models": {name: models[name] for name in names}} | table)
        return
    if rows:
        show(f"{regressions_text(rows)}\n")
    name = names[0]
    if len(names) > 1:
        show(f"`ferryfit audit {name}` shows one model in full.")
        return
    ranked = audited["measure_next"] + audited["measure_next_other_plants"]
    show(model_text(name, models[name], ranked, everything))
    if trials := [t for t in audited["trials"] if t.get("trial_model", "trial_power") == name]:
        show(f"\n{trials_text(trials)}")


def _show_without(words: str, codes: list[str], as_json: bool) -> None:
    if not words:
        raise UsageError("--without needs a model, as in `ferryfit audit 2.1 --without PM6`.")
    from ferryfit.jobs._without import without
    from ferryfit.report.terminal._without import without_text

    with progress() as step:
        found = without(open_workspace(needed=False), words, codes, step)
    if as_json:
        print_json(found)
    else:
        show(without_text(found))
