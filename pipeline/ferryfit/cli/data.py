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
from ferryfit.text import counted, listed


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
    maps: Maps = None,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """List every finding in the workspace, or in one file.

    Writes nothing. Example: ferryfit validate new_ships.xlsx
    """
    from dataclasses import asdict

    with progress() as step:
        from ferryfit.fit.inspection import findings_in
        from ferryfit.ingest.dictionary import table_named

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
    from ferryfit.ingest.findings import raise_on_error
    from ferryfit.ingest.reader import read_table
    from ferryfit.ingest.sheet import tidy
    from ferryfit.report.layout import bullets, paragraphs
    from ferryfit.workspace.transaction import staged, write

    target = table_named(table)
    with nullcontext(open_workspace()) if dry_run else writing() as workspace:
        with progress() as step:
            step(f"Reading {file.name}")
            incoming = read_table(file, target, read_options(decimal, encoding, sheet, maps, sets))

            from ferryfit.clean.additions import plan_addition
            from ferryfit.fit.declarations import read_declarations
            from ferryfit.fit.refit import refit
            from ferryfit.release.rebuild import clean_data
            from ferryfit.report.impact import impact

            before = clean_data(workspace, step)
            step(f"Checking {file.name}")
            addition = plan_addition(before, incoming, target, tidy(source or file.name), replace)
        tell_findings(addition.findings, "note", "warning")
        raise_on_error(addition.findings)
        keys = {*addition.added, *addition.replaced}
        if not keys:
            print(
                f"Nothing to add: {file} has {counted(len(addition.unchanged), 'row')}, and none "
                "is new."
            )
            return
        with progress() as step:
            step("Fitting with and without the new rows")
            declared = read_declarations(workspace)
            effects = list(impact(refit(before, declared), refit(addition.after, declared), keys))
        stored_as = addition.file_name(file.stem)
        if not dry_run:
            with staged(workspace) as new:
                write(new.root / stored_as, addition.csv_text())
    print(
        paragraphs(
            f"{table}: {len(addition.added)} new, {len(addition.replaced)} replaced, "
            f"{len(addition.unchanged)} unchanged",
            bullets("New", filter(None, [listed(addition.labels(), 40)])),
            bullets(
                "Replaced",
                (f"{key}: {listed(changes, 20)}" for key, changes in addition.replaced.items()),
            ),
            bullets("Effect on the fits", effects) or "No fit changes.",
            "Dry run: nothing was stored."
            if dry_run
            else f"Stored in {stored_as}. Next, run `ferryfit refit`.",
        )
    )


def query(sql: Annotated[str, typer.Argument(help="One SELECT.")], as_json: Json = False) -> None:
    """Run read-only SQL on the clean tables.

    Example: ferryfit query "SELECT code, loa_m FROM vessels WHERE family = 'PM'"
    """
    from ferryfit.clean.database import Database, plain_value
    from ferryfit.report.layout import table

    workspace = open_workspace(needed=False)
    if workspace.database.is_file() and workspace.candidate_is_fresh():
        database = Database(workspace.database)
    else:
        from ferryfit.clean.build import build
        from ferryfit.ingest.findings import errors_in, raise_on_error
        from ferryfit.ingest.raw import read_raw

        data = build(read_raw(workspace))
        if errors_in(data.findings) and workspace.database.is_file():
            tell("Warning: data_raw/ has errors, so this reads the tables of the last refit.")
            database = Database(workspace.database)
        else:
            raise_on_error(data.findings)
            database = Database(data.tables)
    names, rows = database.rows(sql)
    if as_json:
        print_json([dict(zip(names, map(plain_value, row), strict=True)) for row in rows])
    else:
        print(
            table(
                names, ([f"{v:.10g}" if isinstance(v, float) else v for v in row] for row in rows)
            )
        )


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
        from ferryfit.release.rebuild import rebuild
        from ferryfit.report.explain import explain, explanation_text

        found = explain(rebuild(open_workspace(needed=False), step), subject)
    if as_json:
        print_json(found)
    else:
        print(explanation_text(found))
