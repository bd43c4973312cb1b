"""Commands that publish, check, compare and export releases."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.colour import show
from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    reporting,
    warn,
    write_output,
    writing,
)
from ferryfit.cli.options import Json, load_release

_NAMED = "A release: its version, its path, or one of latest, candidate and published."


class Format(StrEnum):
    """The values of `--format`."""

    fortran = "fortran"
    xlsx = "xlsx"
    csv = "csv"


def release(
    version: Annotated[
        str | None,
        typer.Argument(
            help="The new version number. By default it follows from how much has changed."
        ),
    ] = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MODEL=REASON",
            help=(
                "Release in spite of an objection. Name the model or check as the objection does, "
                "such as `backtest`. Your reason is recorded in the release."
            ),
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the release notes, but publish nothing.")
    ] = False,
) -> None:
    """Publish the result of the last refit as a release, under fits/releases/.

    Example: ferryfit release --accept "vc_plan_area=new ships await measured areas"
    """
    accepted = {}
    for text in accept or ():
        name, _, why = text.partition("=")
        accepted[name.strip()] = why.strip()
    with writing() as workspace, progress() as step:
        from ferryfit.jobs.releases import release

        done = release(workspace, version, accepted, dry_run, step)
    with reporting(None if dry_run else f"Release {done.version} was published."):
        for warning in done.warnings:
            warn(warning)
        print(done.outcome())


def releases(as_json: Json = False) -> None:
    """List the releases, oldest first.

    Example: ferryfit releases --json
    """
    from ferryfit.jobs.releases import Listing, listings
    from ferryfit.report.terminal.tables import table

    rows = listings(open_workspace(needed=False))
    if as_json:
        print_json([row._asdict() for row in rows])
    else:
        print(table(Listing._fields, rows) if rows else "No release yet.")


def verify(
    version: Annotated[
        str | None,
        typer.Argument(help="A version, a path or latest. By default every release is checked."),
    ] = None,
) -> None:
    """Check that a release is undamaged, and that its own inputs reproduce it.

    Example: ferryfit verify 1.0.0
    """
    from ferryfit.jobs.verify import folders_to_verify, raise_on_failure, verification

    verdicts = []
    for folder in folders_to_verify(open_workspace(needed=False), version):
        with progress() as step:
            verdict = verification(folder, step)
        if verdict.reproduced:
            print(verdict)
        verdicts.append(verdict)
    raise_on_failure(verdicts)


def diff(
    old: Annotated[str, typer.Argument(metavar="A", help=_NAMED)],
    new: Annotated[str, typer.Argument(metavar="B", help=_NAMED)],
    as_json: Json = False,
) -> None:
    """Compare two releases, and the ships that they design.

    Example: ferryfit diff latest candidate
    """
    from ferryfit.jobs.releases import diff

    found = diff(load_release(old), load_release(new))
    if as_json:
        print_json(found.changes)
    else:
        show(str(found))


def export(
    version: Annotated[str, typer.Argument(help=_NAMED)],
    format: Annotated[
        Format,
        typer.Option(help="A Fortran module, a workbook with live formulas, or a flat table."),
    ],
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")],
) -> None:
    """Write a release in a form that Fortran or a spreadsheet can use.

    Example: ferryfit export latest --format fortran --output coefficients.f90
    """
    from ferryfit.jobs.releases import exported

    write_output(output, exported(load_release(version), format))
