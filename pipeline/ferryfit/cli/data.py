"""Commands that put data in and look at it."""

from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell, tell_findings, writing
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


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make it.")]) -> None:
    """Make a workspace with the bundled data, models and releases.

    Example: ferryfit init fleet
    """
    from ferryfit.workspace.create import create

    create(folder)
    print(f"Made a workspace in {folder}. Change into it, and run `ferryfit refit`.")


def template(
    file: Annotated[Path, typer.Argument(help="Ends in .xlsx or .csv.")],
    table: TableName = "vessels",
) -> None:
    """Write a blank entry sheet.

    Each header ends in its unit. `--table briefs` gives a sheet for `design --briefs`.

    Example: ferryfit template new_ships.xlsx
    """
    from ferryfit.ingest.dictionary import INPUTS, table_named
    from ferryfit.ingest.template import write_template

    write_template(file, INPUTS.get(table) or table_named(table))
    print(f"Wrote {file}. Leave empty what you do not know.")


def validate(
    file: Annotated[
        Path | None, typer.Argument(help="Check this file's rows as `add` would.")
    ] = None,
    table: TableName = "vessels",
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    as_json: Json = False,
    maps: Maps = None,
    sets: Sets = None,
) -> None:
    """List every finding in the workspace, or in one file.

    Writes nothing. Example: ferryfit validate new_ships.xlsx
    """
    from dataclasses import asdict

    with progress() as step:
        from ferryfit.ingest.dictionary import table_named
        from ferryfit.jobs.validate import findings_in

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
        for level in ("note", "warning", "error"):
            for finding in (finding for finding in findings if finding.level == level):
                print(f"{level.capitalize()}: {finding}")
        print(f"{counts}.")
    raise typer.Exit(int("error" in levels))


def add(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, xlsx, xls or ods.")],
    table: TableName = "vessels",
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check and show, but store nothing.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Update rows that are stored already.")
    ] = False,
    source: Annotated[
        str | None, typer.Option(help="Where the rows come from; else the file's name.")
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
) -> None:
    """Check a file's rows, show their effect, and store them.

    Values are in metres, tonnes, knots and kilowatts unless a header or cell says otherwise, as in
    "LOA (ft)" or "2400 hp". Either every row is stored, or none.

    Example: ferryfit add new_ships.xlsx --dry-run
    """
    from contextlib import nullcontext

    from ferryfit.ingest.dictionary import table_named
    from ferryfit.jobs.add import RefusedRowsError, add
    from ferryfit.report.terminal.tables import bullets, paragraphs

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
        tell_findings(error.remarks, "note", "warning")
        raise
    tell_findings(done.findings, "note", "warning")
    if not (done.added or done.replaced):
        print(f"Nothing to add: {file} has {counted(len(done.unchanged), 'row')}, and none is new.")
        return
    blocks = [done.tally(), *(bullets(*section) for section in done.changes().items())]
    if not done.effects:
        blocks.append("No fit changes.")
    if dry_run:
        blocks.append("Dry run: nothing was stored.")
    else:
        blocks.append(f"Stored in {done.stored_as}. Next, run `ferryfit refit`.")
    print(paragraphs(*blocks))


def query(
    sql: Annotated[str, typer.Argument(help="One SELECT or PIVOT.")], as_json: Json = False
) -> None:
    """Run read-only SQL on the clean tables.

    Example: ferryfit query "SELECT code, loa_m FROM vessels WHERE family = 'PM'"
    """
    from ferryfit.clean.db.database import distinct_names, plain_value
    from ferryfit.jobs.read_only import clean_tables
    from ferryfit.report.terminal.tables import table

    with clean_tables(open_workspace(needed=False)) as (database, warning):
        if warning:
            tell(f"Warning: {warning}")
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
) -> None:
    """Show a vessel's values with their origins, or a model's rows.

    Example: ferryfit explain PM6
    """
    with progress() as step:
        from ferryfit.jobs.read_only import explanation
        from ferryfit.report.explain import explanation_text

        found = explanation(open_workspace(needed=False), subject, step)
    if as_json:
        print_json(found)
    else:
        print(explanation_text(found))
