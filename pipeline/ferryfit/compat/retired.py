"""Functions that released versions offered, and that ferryfit itself no longer calls."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs import Progress, api_frames, quiet
from ferryfit.jobs.designs import design_table
from ferryfit.jobs.incoming import Rows
from ferryfit.jobs.releases import release
from ferryfit.jobs.verify import raise_on_failure, verification
from ferryfit.release.publish import Publication
from ferryfit.workspace import Workspace


def publish(
    workspace: Workspace,
    version: str | None,
    accepted: Mapping[str, str],
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Publication:
    """Publish the candidate, as `ferryfit.jobs.releases.release` does."""
    done = release(workspace, version, accepted, dry_run, progress)
    return Publication(done.version, done.proposed, done.why, done.notes)


def verify(folder: Path) -> None:
    """Verify the release in `folder`, and raise `FerryfitError` on any fault."""
    raise_on_failure([verification(folder)])


def design_frame(
    briefs: Rows, release: Release, method: Method, seed: int | None, options: ReadOptions
) -> pd.DataFrame:
    """A design for each brief, as `Fleet.design` gives them."""
    return api_frames.design_frame(design_table(briefs, {}, release, method, seed, options), briefs)
