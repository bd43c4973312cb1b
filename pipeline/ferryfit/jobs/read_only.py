"""Look at a workspace as it is now, through the last refit's files while they are fresh.

The stages are imported only where those files will not do, because they take seconds to load.
"""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any, NamedTuple, NotRequired, cast

from ferryfit.jobs import Progress, quiet
from ferryfit.report.audit_records import Audit
from ferryfit.update.unread import UnreadConstant, unread_constants
from ferryfit.workspace import AUDIT, Workspace

if TYPE_CHECKING:
    from ferryfit.calibrate import Calibrated
    from ferryfit.clean.db.database import Database


class WorkspaceAudit(Audit):
    """The audit of a refit, with what only the workspace can tell."""

    unread_constants: NotRequired[list[UnreadConstant]]
    """The constants that the user edited or added and that nothing reads, if there are any."""


class CleanTables(NamedTuple):
    """The clean tables, with a warning if they are those of the last refit."""

    database: "Database"
    warning: str | None = None


@contextmanager
def clean_tables(workspace: Workspace) -> Iterator[CleanTables]:
    """The clean tables, open for SQL. While `data_raw/` has errors, those of the last refit."""
    tables = _current_tables(workspace)
    with closing(tables.database):
        yield tables


def _current_tables(workspace: Workspace) -> CleanTables:
    from ferryfit.clean.db.database import Database

    stored = workspace.database.is_file()
    if stored and workspace.candidate_is_fresh():
        return CleanTables(Database(workspace.database))

    from ferryfit.clean.build import build
    from ferryfit.ingest.findings import errors_in, raise_on_error
    from ferryfit.ingest.raw import read_raw

    data = build(read_raw(workspace))
    if stored and errors_in(data.findings):
        warning = "data_raw/ has errors, so this reads the tables of the last refit."
        return CleanTables(Database(workspace.database), warning)
    raise_on_error(data.findings)
    return CleanTables(Database(data.tables))


def current_audit(workspace: Workspace, progress: Progress = quiet) -> WorkspaceAudit:
    """What `ferryfit audit --json` prints."""
    with suppress(OSError, ValueError):
        if workspace.candidate_is_fresh():
            return json.loads((workspace.candidate / AUDIT).read_bytes())

    from ferryfit.jobs.stages import rebuild

    return audit_of(workspace, rebuild(workspace, progress))


def audit_of(workspace: Workspace, run: "Calibrated") -> WorkspaceAudit:
    """The audit of `run`, which is a refit of the workspace."""
    from ferryfit.report.audit import audit

    audited = cast(WorkspaceAudit, audit(run))
    if unread := unread_constants(workspace, run):
        audited["unread_constants"] = unread
    return audited


def explanation(workspace: Workspace, subject: str, progress: Progress = quiet) -> dict[str, Any]:
    """A vessel's values with their origins, or a model's rows."""
    from ferryfit.jobs.stages import rebuild
    from ferryfit.report.explain import explain

    return explain(rebuild(workspace, progress), subject)
