"""Refit a workspace, and write `data_clean/` and `fits/candidate/`, all or nothing."""

import json
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.clean.db.write import store
from ferryfit.errors import FerryfitError
from ferryfit.fit.refit import Refit
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.prefetch import HeadStart
from ferryfit.jobs.read_only import WorkspaceAudit, audit_of
from ferryfit.jobs.stages import rebuild
from ferryfit.release.versions import objections
from ferryfit.report._folder_readmes import readmes
from ferryfit.report.page import report_html
from ferryfit.text import to_json
from ferryfit.workspace import (
    AUDIT,
    COEFFICIENTS,
    PUBLISHED,
    REPORT,
    STAMP,
    TRIALS,
    VESSELS,
    Workspace,
)
from ferryfit.workspace.origin import update_notice
from ferryfit.workspace.transaction import staged, write


class Refitted(NamedTuple):
    """The result of a refit: the fits in memory, and their audit."""

    run: Calibrated
    audit: WorkspaceAudit
    """What `ferryfit audit --json` prints."""
    notice: str | None
    """One line, if `update` has something to bring."""


def refit(
    workspace: Workspace,
    strict: bool = False,
    progress: Progress = quiet,
    ahead: HeadStart | None = None,
) -> Refitted:
    """Refit and store. `strict` stops on a warning, and on whatever `release` would refuse."""
    run = rebuild(workspace, progress, ahead)
    if strict:
        _check_strictly(run)
    progress("Writing the report")
    return Refitted(run, write_candidate(workspace, run, ahead), update_notice(workspace))


def _check_strictly(run: Calibrated) -> None:
    faults = [str(finding) for finding in run.data.findings if finding.level == "warning"]
    faults += objections(run.latest, run).values()
    if faults:
        raise FerryfitError(
            "\n".join(["Nothing was written, because --strict allows none of these:", *faults])
        )


def write_candidate(
    workspace: Workspace, run: Refit, ahead: HeadStart | None = None
) -> WorkspaceAudit:
    """The caller holds the workspace. Returns the audit."""
    run = calibrate(run)
    with staged(workspace) as new, ThreadPoolExecutor(1) as background:
        # DuckDB and the disk work without the interpreter's lock, so this overlaps the report.
        stored = background.submit(_write_clean, run, new, ahead)
        audited = audit_of(workspace, run)
        write(new.candidate / COEFFICIENTS, to_json(run.candidate().document))
        write(new.candidate / PUBLISHED, to_json(run.published().document))
        write(new.candidate / AUDIT, json.dumps(audited, allow_nan=False))
        write(new.candidate / REPORT, report_html(run, audited))
        with_rows = [name for name, count in audited["tables"].items() if count]
        for name, text in readmes(workspace, with_rows):
            write(new.root / name, text)
        stored.result()
        for table in (VESSELS, TRIALS):
            write(new.candidate / table, (new.clean / table).read_bytes())
        write(new.candidate / STAMP, new.candidate_stamp())
    return audited


def _write_clean(run: Refit, new: Workspace, ahead: HeadStart | None) -> None:
    files = ahead and ahead.clean_files()
    if not files:
        store(run.data.tables, new)
        return
    for name, content in files.items():
        write(new.clean / name, content)
