"""Every finding in a workspace or in one file, without stopping at the first."""

from pathlib import Path

from ferryfit.clean.additions import plan_addition
from ferryfit.clean.build import build
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import DataError, Finding, errors_in
from ferryfit.ingest.raw import read_raw
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.workspace import Workspace


def findings_in(
    workspace: Workspace, file: Path | None, table: Table, options: ReadOptions
) -> list[Finding]:
    """A file from outside `data_raw/` is judged as `add` would judge it."""
    findings: list[Finding] = []
    try:
        if file and not (file.is_file() and file.resolve().is_relative_to(workspace.raw.resolve())):
            incoming = read_table(file, table, options)
            stored = build(read_raw(workspace))
            return (
                errors_in(stored.findings)
                or plan_addition(stored, incoming, table, file.name, False).findings
            )
        data = build(read_raw(workspace))
        if file:
            name = file.resolve().relative_to(workspace.root.resolve()).as_posix()
            return [finding for finding in data.findings if finding.file == name]
        findings = data.findings

        from ferryfit.fit.declarations import read_declarations
        from ferryfit.fit.refit import refit

        declared = read_declarations(workspace)
        if not errors_in(findings):
            # Only running it shows whether a model's SQL works.
            refit(data, declared)
    except DataError as error:
        return findings + error.findings
    return findings
