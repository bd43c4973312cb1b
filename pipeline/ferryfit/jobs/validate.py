"""Every finding in a workspace or in one file, without stopping at the first."""

from contextlib import suppress
from pathlib import Path
from statistics import median

from ferryfit.clean.additions import Addition, plan_addition
from ferryfit.clean.build import CleanData, build
from ferryfit.clean.corrections.row_locations import Place
from ferryfit.clean.plausibility.findings import trial_findings, vessel_findings
from ferryfit.coefficients import ReleaseError
from ferryfit.fit.inputs.fast_ferry_filter import fast_ferries, slow_findings
from ferryfit.fit.model_specs import Declarations, read_declarations
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.findings import DataError, Finding, errors_in
from ferryfit.ingest.mapping.user_options import Naming, option
from ferryfit.ingest.raw import read_raw
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.incoming import Rows, name_of, read
from ferryfit.workspace import Workspace, bundled

# One shaft of two gives half the predicted power, and the prediction may be 30% too low.
_LEAST_OF_PREDICTION = 0.65


def findings_in(
    workspace: Workspace, file: "Rows | None", table: Table, options: ReadOptions
) -> list[Finding]:
    """The findings on the workspace, or on `file` if one is given.

    A DataFrame, or a file from outside `data_raw/`, is judged as `add` would judge it.
    """
    try:
        if file is None:
            return _in_workspace(workspace)
        if isinstance(file, Path) and _is_stored(workspace, file):
            return _in_stored_file(workspace, file)
        return _in_new_rows(workspace, file, table, options)
    except DataError as error:
        return error.findings


def is_bundled_note(finding: Finding) -> bool:
    """Whether a finding is only a note, on one of the tables that come with ferryfit."""
    is_on_a_table = finding.file.startswith("data_raw/") and "corrections" not in finding.file
    return finding.level == "note" and is_on_a_table and (bundled().root / finding.file).is_file()


def _in_workspace(workspace: Workspace) -> list[Finding]:
    # Only this kind of check fits anything, and so waits for statsmodels to load.
    from ferryfit.jobs.stages import fit_all

    data = build(read_raw(workspace))
    try:
        declared = read_declarations(workspace)
        if not errors_in(data.findings):
            # Only running it shows whether a model's SQL works.
            fit_all(data, declared)
            return data.findings + _questions_on_stored(data, declared)
    except DataError as error:
        return data.findings + error.findings
    return data.findings


def _is_stored(workspace: Workspace, file: Path) -> bool:
    return file.is_file() and file.resolve().is_relative_to(workspace.raw.resolve())


def _in_stored_file(workspace: Workspace, file: Path) -> list[Finding]:
    name = file.resolve().relative_to(workspace.root.resolve()).as_posix()
    data = build(read_raw(workspace))
    findings = data.findings
    if not errors_in(findings):
        findings = findings + _questions_on_stored(data, read_declarations(workspace))
    return [finding for finding in findings if finding.file == name]


def _questions_on_stored(data: CleanData, declared: Declarations) -> list[Finding]:
    """These are notes: a ship that was stored with a warning must not stop `refit --strict`."""
    fleet = fast_ferries(data.trusted["vessels"], declared)
    return [
        *slow_findings(data.raw.batches["vessels"], data, declared, "note"),
        *vessel_findings(data, fleet, fleet, "note"),
        *trial_findings(data, None, "note"),
    ]


def questions_on(plan: Addition, before: CleanData, declared: Declarations) -> list[Finding]:
    """Warnings about the valid new rows that are too slow for a fast ferry, or implausible.

    New ships are judged by the fleet as it was before, so that a whole file with one wrong unit
    cannot vouch for itself.
    """
    keys = {*plan.added, *plan.replaced}
    if plan.table.name == "trials":
        return plan._with_names(trial_findings(plan.after, keys, "warning"))
    if plan.table.name != "vessels":
        return []
    ships = fast_ferries(plan.after.trusted["vessels"], declared)
    fleet = fast_ferries(before.trusted["vessels"], declared)
    slow = slow_findings(plan.batches, plan.after, declared, "warning")
    odd = vessel_findings(plan.after, ships[ships["code"].isin(keys)], fleet, "warning")
    return plan._with_names([*slow, *odd])


def _against_prediction(
    plan: Addition, workspace: Workspace, options: ReadOptions
) -> list[Finding]:
    """Say how each new trial compares with the prediction, and question one that is far below.

    That is an error until a `--map` option says what the column of power is.
    """
    from ferryfit.engine.hydrodynamics.sea_trials import trial_points
    from ferryfit.fit.trials import point_key, ships_on_trial
    from ferryfit.jobs.stages import latest_release, stored_refit

    is_trial = plan.table.name == "trials"
    release = (stored_refit(workspace) or latest_release(workspace)) if is_trial else None
    if release is None:
        return []
    places = {key: Place(b, i) for b in plan.batches for i, key in enumerate(b.keys())}
    mapped = [entry.header for entry in Naming(plan.table, options.maps).maps.values()]
    is_confirmed = any(header and header.field.name == "power_kw" for header in mapped)
    findings = []
    for ship in ships_on_trial(plan.after):
        keys, ratios = [point_key(ship, row) for row in ship.trials], {}
        with suppress(ReleaseError):
            points = trial_points(ship, release) if places.keys() & keys else ()
            for key, point in zip(keys, points, strict=False):
                if key in places and point["delivered_power_kw"]:
                    ratios[key] = point["power_kw"] / point["delivered_power_kw"]
        if ratios:
            place = places[next(iter(ratios))]
            findings.append(_comparison(place, median(ratios.values()), is_confirmed))
    return plan._with_names(findings)


def _comparison(place: Place, ratio: float, is_confirmed: bool) -> Finding:
    said = f"this ship's trial has {ratio:.2f} times the power that is predicted for its hull."
    if ratio > _LEAST_OF_PREDICTION:
        return place.finding("note", "power_kw", said)
    if is_confirmed:
        return place.finding("warning", "power_kw", f"{said} It is used as it stands.")
    reading = f"{place.batch.headers.get('power_kw', 'power_kw')}=power_kw"
    shafts = min((2, 3, 4), key=lambda count: abs(count * ratio - 1))
    message = (
        f"{said} Is it the power of one shaft? If it is one of {shafts}, give "
        f"{option('map', f'{reading}*{shafts}')}. If it is the whole ship's, give "
        f"{option('map', reading)}."
    )
    return place.finding("error", "power_kw", message)


def _in_new_rows(
    workspace: Workspace, rows: Rows, table: Table, options: ReadOptions
) -> list[Finding]:
    incoming = read(rows, table, options)
    stored = build(read_raw(workspace))
    if errors := errors_in(stored.findings):
        return errors
    plan = plan_addition(stored, incoming, table, name_of(rows), False)
    if table.name not in ("vessels", "trials") or errors_in(plan.findings):
        return plan.findings
    compared = _against_prediction(plan, workspace, options)
    return plan.findings + compared + questions_on(plan, stored, read_declarations(workspace))
