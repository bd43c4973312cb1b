"""Turn the candidate into a release, or refuse and say why."""

import datetime
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ferryfit import coefficients
from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.previous_release import HELD_OUT, held_out_csv
from ferryfit.clean.db.write import csv_text
from ferryfit.coefficients import Release, load
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.fit.diagnostics._regression_rows import regression_rows
from ferryfit.release.design_changes import design_changes
from ferryfit.release.diff import compare
from ferryfit.release.manifest import MANIFEST, manifest_text
from ferryfit.release.notes import release_notes
from ferryfit.release.parity import disagreements
from ferryfit.release.scorecard import summarise_backtest
from ferryfit.release.verify import INPUTS, unreproduced
from ferryfit.release.versions import FIRST_VERSION, objections, proposal
from ferryfit.text import listed, to_json
from ferryfit.workspace import (
    COEFFICIENTS,
    PUBLISHED,
    REPORT,
    TRIALS,
    VESSELS,
    Workspace,
    is_version,
    version_numbers,
)
from ferryfit.workspace.transaction import staged, write

SCHEMA = Path(coefficients.__file__).with_name("schema.json")


class Publication(NamedTuple):
    """A release's version, the version that its changes called for, why, and its notes."""

    version: str
    proposed: str
    why: str
    notes: str


def check_candidate(workspace: Workspace, version: str | None) -> None:
    """Raise `FerryfitError` for a stale or unchanged candidate, or a bad version. Fit nothing."""
    last = _latest(workspace)
    _check_version(version, workspace.versions())
    candidate = load(workspace.locate("candidate"))
    fingerprint = workspace.fingerprint()
    if candidate.document["inputs_sha256"] != fingerprint:
        raise FerryfitError(
            "The candidate is stale: data_raw/ or fits/models/ has changed since it was fitted. "
            "Run `ferryfit refit`."
        )
    if last and last.document["inputs_sha256"] == fingerprint and not unreproduced(last, candidate):
        raise FerryfitError(
            f"The candidate is identical to {last.version}: there is nothing to release."
        )


def publish_run(
    workspace: Workspace,
    run: Calibrated,
    version: str | None,
    accepted: Mapping[str, str],
    dry_run: bool,
    progress: Callable[[str], None],
) -> Publication:
    """Publish a candidate that passed `check_candidate`, if a fresh fit agrees with it.

    Parameters
    ----------
    workspace
        The workspace, which the caller has locked.
    run
        A fresh calibrated refit of its inputs.
    version
        The version to give the release, or None for the one that its changes call for.
    accepted
        A reason for each objection to accept, by the objection's name.
    dry_run
        Whether to stop before writing.
    progress
        Called with a few words at each step.

    Returns
    -------
    The version and notes of the release.

    Raises
    ------
    FerryfitError
        If the candidate is stale or an objection is not accepted. Nothing is written then.
    """
    last, candidate = _latest(workspace), load(workspace.locate("candidate"))
    _check_stamp(workspace, candidate, run)
    _check_objections(objections(last, run), accepted)

    progress("Comparing with the last release")
    base = last or load(workspace.locate("published"))
    changes = compare(base, candidate) | {"designs": design_changes(base, candidate)}
    proposed, why = (
        proposal(workspace.versions()[-1], changes)
        if last
        else (FIRST_VERSION, "the first release")
    )
    release = Release({**candidate.document, "version": version or proposed})
    card = summarise_backtest(run, run.records).table(release.version)
    notes = release_notes(release, why, changes, accepted, card, regression_rows(run.results))
    publication = Publication(release.version, proposed, why, notes)
    if not dry_run:
        progress(f"Writing {release.version}")
        with staged(workspace) as new:
            _write(
                new.releases / release.version, workspace, run, release, publication.notes, accepted
            )
    return publication


def _latest(workspace: Workspace) -> Release | None:
    return load(workspace.locate("latest")) if workspace.versions() else None


def _check_version(version: str | None, versions: list[str]) -> None:
    if version is None:
        return
    if not is_version(version):
        raise UsageError(f'"{version}" is no version. Give three numbers, such as 1.2.0, or none.')
    if version in versions:
        raise FerryfitError(
            f"Release {version} exists, and releases never change. Give a new version, or none."
        )
    if versions and version_numbers(version) < version_numbers(versions[-1]):
        raise FerryfitError(
            f"{version} is below the latest release, {versions[-1]}. Give a higher one, or none."
        )


def _check_stamp(workspace: Workspace, candidate: Release, run: Calibrated) -> None:
    if workspace.candidate_is_of_this_version():
        return
    fault = "The candidate is stale: another version of ferryfit fitted it, or it was edited since."
    if wrong := unreproduced(candidate, run.candidate()):
        fault += f" It disagrees with a fresh fit in {listed(wrong)}."
    raise FerryfitError(f"{fault} Run `ferryfit refit`.")


def _check_objections(found: dict[str, str], accepted: Mapping[str, str]) -> None:
    if needless := [name for name in accepted if name not in found]:
        raise UsageError(
            f"--accept {listed(needless)}: no such model has newly failed its gates, and neither "
            "the back-test nor the physical checks object by that name. Drop it."
        )
    lines = [
        f'{objection} Mend the data, or give --accept "{name}=your reason".'
        for name, objection in found.items()
        if name not in accepted
    ]
    if lines:
        raise FerryfitError("\n".join(lines))


def _write(
    folder: Path,
    workspace: Workspace,
    run: Calibrated,
    release: Release,
    notes: str,
    accepted: Mapping[str, str],
) -> None:
    write(folder / COEFFICIENTS, to_json(release.document))
    write(folder / PUBLISHED, to_json(run.published().document))
    write(folder / VESSELS, csv_text(run.data.tables["vessels"]))
    write(folder / HELD_OUT, held_out_csv(run.ships, run.held_out_by_split))
    write(folder / TRIALS, csv_text(run.data.tables["trials"]))
    write(folder / REPORT, (workspace.candidate / REPORT).read_bytes())
    write(folder / "coefficients.schema.json", SCHEMA.read_bytes())
    write(folder / "NOTES.md", notes)
    for path in workspace.inputs():
        write(folder / INPUTS / workspace.name_of(path), path.read_bytes())

    written = load(folder)
    if wrong := unreproduced(written, run.candidate()) or disagreements(written, run):
        raise FerryfitError(
            f"The candidate's file disagrees with a fresh fit in {listed(dict.fromkeys(wrong))}. "
            "Nothing was published. Run `ferryfit refit`, and do not edit fits/candidate/."
        )
    if Workspace(folder / INPUTS).fingerprint() != release.document["inputs_sha256"]:
        raise FerryfitError(
            "An input was saved meanwhile. Run `ferryfit refit`, then release again."
        )
    about = {
        "version": release.version,
        "date": datetime.date.today().isoformat(),
        "accepted": dict(accepted),
    }
    write(folder / MANIFEST, manifest_text(folder, about))
