"""From a workspace's inputs to its clean tables and fits, in memory."""

from collections.abc import Callable

from ferryfit.clean.build import CleanData, build
from ferryfit.errors import FerryfitError
from ferryfit.fit.declarations import read_declarations
from ferryfit.fit.refit import Refit, refit
from ferryfit.ingest.findings import raise_on_error
from ferryfit.ingest.raw import read_raw
from ferryfit.workspace import Workspace

Progress = Callable[[str], None]


def clean_data(workspace: Workspace, progress: Progress = lambda _: None) -> CleanData:
    progress("Reading data_raw")
    raw = read_raw(workspace)
    progress("Validating")
    data = build(raw)
    raise_on_error(data.findings)
    return data


def rebuild(workspace: Workspace, progress: Progress = lambda _: None) -> Refit:
    fingerprint = workspace.fingerprint()
    data, declared = clean_data(workspace, progress), read_declarations(workspace)
    if workspace.fingerprint() != fingerprint:
        raise FerryfitError("A file in data_raw/ or fits/models/ was saved meanwhile. Run again.")
    return refit(data, declared, fingerprint, lambda name: progress(f"Fitting {name}"))
