"""Find the ship that `resistance --vessel` names, in the workspace or else in the release."""

from ferryfit.coefficients import Release, load
from ferryfit.engine.stored_ships import StoredShip, StoredShips, ships_of
from ferryfit.errors import UsageError
from ferryfit.workspace import Workspace


def stored_vessel(name: str, release: Release, workspace: Workspace | None) -> StoredShip:
    """The ship of this code or name, with its trials.

    The workspace comes first, since it has the ships and trials that were added after the release.
    Raises `UsageError` if no ship fits, or several do.
    """
    own = _current_ships(workspace) if workspace else StoredShips([])
    ship = own.find(name, "vessel") or ships_of(release).find(name, "vessel")
    if ship is None:
        known = own or ships_of(release)
        hint = f" {known.hint(name)}" if known else ""
        raise UsageError(f'There is no vessel "{name}".{hint} `ferryfit add` stores a new one.')
    return ship


def _current_ships(workspace: Workspace) -> StoredShips:
    """The last refit's tables if nothing has changed since, as that saves cleaning the data."""
    if workspace.candidate_is_fresh():
        return ships_of(load(workspace.candidate))
    from ferryfit.fit.trials import stored_ships
    from ferryfit.jobs.stages import clean_data

    tables = clean_data(workspace).tables
    return stored_ships(tables["vessels"], tables["trials"])
