"""From a workspace's inputs to its clean tables and fits, in memory."""

from contextlib import suppress

from ferryfit.calibrate import Calibrated, calibrate
from ferryfit.clean.build import CleanData, build
from ferryfit.coefficients import Release, load
from ferryfit.errors import FerryfitError
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.model_specs import Declarations, read_declarations
from ferryfit.fit.refit import refit
from ferryfit.ingest.findings import raise_on_error
from ferryfit.ingest.raw import read_raw
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.prefetch import HeadStart
from ferryfit.workspace import Workspace


def clean_data(workspace: Workspace, progress: Progress = quiet) -> CleanData:
    """The clean tables. Raises `DataError` if `data_raw/` has errors."""
    progress("Reading data_raw")
    raw = read_raw(workspace)
    progress("Validating")
    data = build(raw)
    raise_on_error(data.findings)
    return data


def fit_all(
    data: CleanData,
    declared: Declarations,
    fingerprint: str = "",
    progress: Progress = quiet,
    latest: Release | None = None,
    cross_validate: bool = False,
) -> Calibrated:
    """Every stage between the clean tables and a release. All full refits are made here.

    Without `cross_validate`, the folds are fitted only if the bands or the back-test are asked for.
    """
    source = RowSource(data, declared)
    run = refit(data, declared, fingerprint, lambda name: progress(f"Fitting {name}"), source)
    progress("Calibrating on the real ships")
    return calibrate(run, latest, source, cross_validate)


def rebuild(
    workspace: Workspace, progress: Progress = quiet, ahead: HeadStart | None = None
) -> Calibrated:
    """A full refit of the workspace as it is now. Writes nothing."""
    fingerprint = workspace.fingerprint()
    data = (ahead and ahead.clean_data(fingerprint)) or clean_data(workspace, progress)
    raise_on_error(data.findings)
    declared = read_declarations(workspace)
    if workspace.fingerprint() != fingerprint:
        raise FerryfitError("A file in data_raw/ or fits/models/ was saved meanwhile. Run again.")
    return fit_all(
        data, declared, fingerprint, progress, latest_release(workspace), cross_validate=True
    )


def latest_release(workspace: Workspace) -> Release | None:
    """None if there is none, or if it is damaged, which must not stop a refit."""
    with suppress(FerryfitError):
        return load(workspace.locate("latest"))
    return None


def stored_refit(workspace: Workspace) -> Release | None:
    """The candidate or the latest release, if it was fitted to the inputs as they are now."""
    if workspace.candidate_is_fresh():
        return load(workspace.candidate)
    latest = latest_release(workspace)
    if latest and latest.document["inputs_sha256"] == workspace.fingerprint():
        return latest
    return None
