"""Write what a refit leaves behind: `data_clean/` and `fits/candidate/`, all or nothing."""

import json
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ferryfit.clean.output import store
from ferryfit.fit.refit import Refit
from ferryfit.report.audit import audit
from ferryfit.report.page import report_html
from ferryfit.text import to_json
from ferryfit.workspace import AUDIT, COEFFICIENTS, PUBLISHED, REPORT, VESSELS, Workspace
from ferryfit.workspace.transaction import staged, write


def write_candidate(workspace: Workspace, run: Refit) -> dict[str, Any]:
    """The caller holds the workspace. Returns the audit."""
    with staged(workspace) as new, ThreadPoolExecutor(1) as background:
        # DuckDB and the disk work without the interpreter's lock, so this overlaps the report.
        stored = background.submit(store, run.data.tables, new)
        audited = audit(run)
        write(new.candidate / COEFFICIENTS, to_json(run.candidate().document))
        write(new.candidate / PUBLISHED, to_json(run.published().document))
        write(new.candidate / AUDIT, json.dumps(audited, allow_nan=False))
        write(new.candidate / REPORT, report_html(run, audited))
        stored.result()
        write(new.candidate / VESSELS, (new.clean / VESSELS).read_bytes())
    return audited
