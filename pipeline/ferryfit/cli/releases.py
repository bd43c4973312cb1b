"""Commands that publish, check, compare and export releases."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell, write_output, writing
from ferryfit.cli.options import Json, load_release
from ferryfit.errors import FerryfitError, UsageError

_NAMED = "A version, a path, latest, candidate or published."


class Format(StrEnum):
    fortran = "fortran"
    xlsx = "xlsx"
    csv = "csv"


def release(
    version: Annotated[
        str | None, typer.Argument(help="Else the version that the changes call for.")
    ] = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MODEL=REASON",
            help="Release although this model now fails its gates; the reason is recorded.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the notes, but publish nothing.")
    ] = False,
) -> None:
    """Publish the candidate under fits/releases/.

    Example: ferryfit release --accept "vc_plan_area=new ships await measured areas"
    """
    accepted = {
        name.strip(): why.strip() for name, _, why in (text.partition("=") for text in accept or ())
    }
    for name in (name for name, why in accepted.items() if not why):
        raise UsageError(f'--accept {name} has no reason. Write --accept "{name}=your reason".')
    with writing() as workspace, progress() as step:
        from ferryfit.release.publish import publish
        from ferryfit.workspace import version_numbers

        done = publish(workspace, version, accepted, dry_run, step)
    if version_numbers(done.version) < version_numbers(done.proposed):
        tell(f"Warning: the changes call for {done.proposed}, so {done.version} understates them.")
    if dry_run:
        print(f"{done.notes}\nDry run: {done.version} was not published.")
    else:
        print(
            f"Published fits/releases/{done.version} ({done.why}). Its NOTES.md says what changed."
        )


def releases(as_json: Json = False) -> None:
    """List the releases, oldest first.

    Example: ferryfit releases --json
    """
    from ferryfit.coefficients import load
    from ferryfit.release.manifest import read_manifest
    from ferryfit.report.layout import table

    workspace, rows = open_workspace(needed=False), []
    for version in workspace.versions():
        statuses = [model.status for model in load(workspace.releases / version).values()]
        date = read_manifest(workspace.releases / version)["date"]
        rows.append(
            {"version": version, "date": date}
            | {s: statuses.count(s) for s in ("refit", "carried")}
        )
    if as_json:
        print_json(rows)
    else:
        print(
            table(list(rows[0]), [list(row.values()) for row in rows])
            if rows
            else "No release yet."
        )


def verify(
    version: Annotated[
        str | None, typer.Argument(help="A version, a path or latest; else every release.")
    ] = None,
) -> None:
    """Check a release's sums, and refit it from its own inputs.

    Example: ferryfit verify 1.0.0
    """
    from ferryfit.release.verify import TOLERANCE, verify

    if version in ("candidate", "published"):
        raise UsageError(f"{version} has no manifest to verify. Give a version, or latest.")
    workspace, faults = open_workspace(needed=False), []
    for name in [version] if version else workspace.versions() or ["latest"]:
        folder = workspace.locate(name).parent
        try:
            with progress() as step:
                step(f"Verifying {folder.name}")
                verify(folder)
        except FerryfitError as error:
            faults.append(str(error))
        else:
            print(
                f"{folder.name}: every sum matches, and a refit from its inputs agrees to "
                f"{TOLERANCE:g}."
            )
    if faults:
        raise FerryfitError("\n".join(faults))


def diff(
    old: Annotated[str, typer.Argument(metavar="A", help=_NAMED)],
    new: Annotated[str, typer.Argument(metavar="B", help=_NAMED)],
    as_json: Json = False,
) -> None:
    """Compare two releases, and the ships that they design.

    Example: ferryfit diff latest candidate
    """
    from ferryfit.release.design_changes import design_changes
    from ferryfit.release.diff import compare
    from ferryfit.release.notes import describe_changes
    from ferryfit.report.layout import bullets, paragraphs

    first, second = load_release(old), load_release(new)
    changes = compare(first, second)
    differs = bool(describe_changes(changes))
    changes["designs"] = design_changes(first, second)
    if as_json:
        print_json(changes)
    elif differs:
        sections = (bullets(heading, lines) for heading, lines in describe_changes(changes).items())
        print(paragraphs(f"{first.version} -> {second.version}", *sections))
    else:
        print(f"No differences between {first.version} and {second.version}.")


def export(
    version: Annotated[str, typer.Argument(help=_NAMED)],
    format: Annotated[
        Format,
        typer.Option(help="A Fortran module, a workbook with live formulas, or a flat table."),
    ],
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")],
) -> None:
    """Write a release for an engine that is not in Python.

    Example: ferryfit export latest --format fortran --output coefficients.f90
    """
    from ferryfit.release.exports import flat, fortran, workbook

    writers = {
        "fortran": fortran.fortran_module,
        "xlsx": workbook.excel_workbook,
        "csv": flat.flat_csv,
    }
    write_output(output, writers[format](load_release(version)))
