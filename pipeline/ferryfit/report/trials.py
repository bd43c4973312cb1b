"""The sea trials in the audit: each measured curve beside its prediction."""

from contextlib import suppress

from ferryfit.coefficients import ReleaseError
from ferryfit.engine.hydrodynamics.sea_trials import _own_propulsor, trial_of
from ferryfit.fit.refit import Refit
from ferryfit.fit.trials import point_key, ships_on_trial
from ferryfit.trial_records import Trial

_UNDECLARED = "fits/models/ declares no model for trials with {}; `ferryfit update` brings one"


def trial_records(run: Refit) -> list[Trial]:
    """Each ship's trial. A point's `left_out` says why the refit did not use it."""
    if not len(run.data.tables["trials"]):
        return []
    release, records = run.candidate(), []
    for ship in ships_on_trial(run.data):
        propulsor = _own_propulsor(ship, release)
        result = run.results.get(propulsor.trial_model or "")
        undeclared = _UNDECLARED.format(propulsor.title)
        reasons = [
            result.selection.excluded.get(point_key(ship, row), "") if result else undeclared
            for row in ship.trials
        ]
        rows = [{**row, "excluded": why} for row, why in zip(ship.trials, reasons, strict=True)]
        # A workspace without the models of resistance can predict nothing.
        with suppress(ReleaseError):
            records.append(trial_of(ship._replace(trials=rows), release))
    return records
