"""The command that keeps a workspace up with ferryfit."""

from typing import Annotated

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, reporting, writing
from ferryfit.cli.options import Json


def update(
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List the changes, but write nothing.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Bring in the data, models and releases that come with this ferryfit.

    What you added or changed stays. A conflict is listed where ferryfit changed the same thing as
    you, and where something new takes the place of a value that you edited.

    Example: ferryfit update --dry-run
    """
    from contextlib import nullcontext

    from ferryfit.jobs.update import update

    with nullcontext(open_workspace()) if dry_run else writing() as workspace, progress() as step:
        done = update(workspace, dry_run, step)
    with reporting("The workspace was updated." if done.files and not dry_run else None):
        if as_json:
            changes = [change._asdict() for change in done.changes]
            conflicts = [conflict._asdict() for conflict in done.conflicts]
            print_json(done._asdict() | {"changes": changes, "conflicts": conflicts})
        else:
            print(done)
