"""Commands that put data in and look at it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    reporting,
    tell_findings,
    warn,
    writing,
)
from ferryfit.cli.options import (
    Decimal,
    Encoding,
    Json,
    Maps,
    Sets,
    SheetName,
    TableName,
    read_options,
)
from ferryfit.text import counted

if TYPE_CHECKING:
    from ferryfit.jobs.add import Added


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make it in.")],
) -> None:
    """Make a workspace with the bundled data, models and releases.

    Example: ferryfit init fleet
    """
    from ferryfit.workspace.create import create

    create(folder)
    with reporting(f"The workspace was made in {folder}."):
        print(f"Made a workspace in {folder}. Change into it, and run `ferryfit refit`.")


def template(
    file: Annotated[
        Path, typer.Argument(help="The file to write. Its name ends in .xlsx or .csv.")
    ],
    table: TableName = "vessels",
) -> None:
    """Write a blank spreadsheet for entering ships or other data.

    Each header ends in its unit. `--table briefs` gives a sheet for `design --briefs`.

    Example: ferryfit template new_ships.xlsx
    """
    from ferryfit.ingest.dictionary import INPUTS, table_named
    from ferryfit.ingest.template import write_template

    write_template(file, INPUTS.get(table) or table_named(table))
    with reporting(f"{file} was written."):
        print(f"Wrote {file}. Leave empty what you do not know.")


def validate(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="A file to check as `add` would. Without one, the workspace is checked."
        ),
    ] = None,
    table: TableName = "vessels",
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    as_json: Json = False,
    maps: Maps = None,
    sets: Sets = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also list the notes on the bundled data.")
    ] = False,
) -> None:
    """List the errors, warnings and notes on the workspace or on one file.

    Values that are implausible beside a ship's other figures are listed too. Nothing is written.

    Example: ferryfit validate new_ships.xlsx
    """
    from dataclasses import asdict

    with progress() as step:
        from ferryfit.ingest.dictionary import table_named
        from ferryfit.ingest.findings import _once_each
        from ferryfit.jobs.validate import findings_in, is_bundled_note

        step("Validating")
        options = read_options(decimal, encoding, sheet, maps, sets)
        findings = findings_in(
            open_workspace(needed=file is None), file, table_named(table), options
        )
    levels = [finding.level for finding in findings]
    counts = ", ".join(
        counted(levels.count(level), level) for level in ("error", "warning", "note")
    )
    if as_json:
        print_json([asdict(finding) for finding in findings])
    else:
        shown = [each for each in findings if file or everything or not is_bundled_note(each)]
        for level in ("note", "warning", "error"):
            for finding in _once_each(finding for finding in shown if finding.level == level):
                print(f"{level.capitalize()}: {finding}")
        if hidden := len(findings) - len(shown):
            print(f"Not shown: {counted(hidden, 'note')} on the bundled data. Give --all for them.")
        print(f"{counts}.")
    raise typer.Exit(int("error" in levels))


def add(
    file: Annotated[Path, typer.Argument(help="The table to read: CSV, TSV, xlsx, xls or ods.")],
    table: TableName = "vessels",
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Check the rows and show their effect, but store nothing."),
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let the file change rows that are already stored.")
    ] = False,
    source: Annotated[
        str | None,
        typer.Option(help="The source to credit for the rows. The default is the file's name."),
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
) -> None:
    """Check a file's rows, show their effect, and store them.

    Values are in metres, tonnes, knots and kilowatts unless a header or cell says otherwise, as in
    "LOA (ft)" or "2400 hp". Either every row is stored, or none. A value that is implausible beside
    the ship's other figures is questioned, but still stored.

    A ship's row may hold its weight report and one trial point. A whole sea trial goes in with
    `--table trials`, and tank tests with `--table tank_runs`.

    Example: ferryfit add new_ships.xlsx --dry-run
    """
    from contextlib import nullcontext

    from ferryfit.ingest.dictionary import table_named
    from ferryfit.ingest.findings import _once_each
    from ferryfit.jobs.add import RefusedRowsError, add

    target, options = table_named(table), read_options(decimal, encoding, sheet, maps, sets)
    held = nullcontext(open_workspace()) if dry_run else writing()
    try:
        with held as workspace, progress() as step:
            done = add(
                workspace,
                file,
                target,
                options,
                source=source,
                replace=replace,
                dry_run=dry_run,
                progress=step,
            )
    except RefusedRowsError as error:
        tell_findings(_once_each(error.remarks), "note", "warning")
        raise
    with reporting(done.stored_as and f"The rows were stored in {done.stored_as}."):
        tell_findings(_once_each(done.findings), "note", "warning")
        print(_added_text(done, file))


def _added_text(done: "Added", file: Path) -> str:
    from ferryfit.report.terminal.page_width import items
    from ferryfit.report.terminal.tables import paragraphs

    if not (done.added or done.replaced):
        return f"Nothing to add: {file} has {counted(len(done.unchanged), 'row')}, and none is new."
    blocks = [done.tally(), *(items(*section) for section in done.changes().items())]
    if not done.effects:
        blocks.append("No fit changes.")
    if done.stored_as is None:
        blocks.append("Dry run: nothing was stored.")
    else:
        blocks.append(f"Stored in {done.stored_as}. Next, run `ferryfit refit`.")
    return paragraphs(*blocks)


def query(
    sql: Annotated[str, typer.Argument(help="One SELECT or PIVOT statement.")],
    as_json: Json = False,
) -> None:
    """Run read-only SQL on the corrected and validated tables.

    Example: ferryfit query "SELECT code, loa_m FROM vessels WHERE family = 'PM'"
    """
    from ferryfit.clean.db.database import distinct_names, plain_value
    from ferryfit.jobs.read_only import clean_tables
    from ferryfit.report.terminal.tables import table

    with clean_tables(open_workspace(needed=False)) as (database, warning):
        if warning:
            warn(warning)
        names, rows = database.rows(sql)
    if as_json:
        keys = distinct_names(names)
        print_json([dict(zip(keys, map(plain_value, row), strict=True)) for row in rows])
    else:
        cells = [[f"{v:.10g}" if isinstance(v, float) else v for v in row] for row in rows]
        print(table(names, cells))


def explain(
    subject: Annotated[
        str,
        typer.Argument(metavar="CODE_OR_MODEL", help="A vessel's code or name, or a model's id."),
    ],
    as_json: Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every row and reason, and not just one screenful.")
    ] = False,
) -> None:
    """Show where a vessel's values come from, or which rows a model uses.

    Example: ferryfit explain PM6
    """
    with progress() as step:
        from ferryfit.jobs.read_only import explanation
        from ferryfit.report.explain import explanation_text

        found = explanation(open_workspace(needed=False), subject, step)
    if as_json:
        print_json(found)
    else:
        print(explanation_text(found, everything))
