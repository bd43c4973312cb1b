"""Every finding in a workspace or in one file, without stopping at the first."""

from pathlib import Path

from ferryfit.clean.additions import plan_addition
from ferryfit.clean.build import build
from ferryfit.fit.inputs.fast_ferry_filter import slow_findings
from ferryfit.fit.model_specs import read_declarations
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import DataError, Finding, errors_in
from ferryfit.ingest.raw import read_raw
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.incoming import Rows, name_of, read
from ferryfit.workspace import Workspace


def findings_in(
    workspace: Workspace, file: "Rows | None", table: Table, options: ReadOptions
) -> list[Finding]:
    """A DataFrame, or a file from outside `data_raw/`, is judged as `add` would judge it."""
    try:
        if file is None:
            return _in_workspace(workspace)
        if isinstance(file, Path) and _is_stored(workspace, file):
            return _in_stored_file(workspace, file)
        return _in_new_rows(workspace, file, table, options)
    except DataError as error:
        return error.findings


def _in_workspace(workspace: Workspace) -> list[Finding]:
    # Only this kind of check fits anything, and so waits for statsmodels to load.
    from ferryfit.jobs.stages import fit_all

    data = build(read_raw(workspace))
    try:
        declared = read_declarations(workspace)
        if not errors_in(data.findings):
            # Only running it shows whether a model's SQL works.
            fit_all(data, declared)
            # Stored with a warning once, they must not stop every later `refit --strict`.
            return data.findings + slow_findings(
                data.raw.batches["vessels"], data, declared, "note"
            )
    except DataError as error:
        return data.findings + error.findings
    return data.findings


def _is_stored(workspace: Workspace, file: Path) -> bool:
    return file.is_file() and file.resolve().is_relative_to(workspace.raw.resolve())


def _in_stored_file(workspace: Workspace, file: Path) -> list[Finding]:
    name = file.resolve().relative_to(workspace.root.resolve()).as_posix()
    return [finding for finding in build(read_raw(workspace)).findings if finding.file == name]


def _in_new_rows(
    workspace: Workspace, rows: Rows, table: Table, options: ReadOptions
) -> list[Finding]:
    incoming = read(rows, table, options)
    stored = build(read_raw(workspace))
    if errors := errors_in(stored.findings):
        return errors
    plan = plan_addition(stored, incoming, table, name_of(rows), False)
    if table.name != "vessels" or errors_in(plan.findings):
        return plan.findings
    declared = read_declarations(workspace)
    return plan.findings + slow_findings(plan.batches, plan.after, declared, "warning")
