"""From effective to delivered power, by water jets or by propellers."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import WATERJET, propulsor_of, propulsors_of
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.tank_series import series_key
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.errors import UsageError
from ferryfit.physics import KNOT_M_S, SEA_WATER_T_M3, Array


class Drive(NamedTuple):
    """A ship's propulsor, with what sets the size and the loading of a propeller."""

    propulsor: str = WATERJET
    shafts: Array | float = 2.0
    max_draught_m: Array | float = np.nan
    diameter_m: float | None = None
    """That of a given propeller. None leaves it to the hull."""


WATER_JETS = Drive()


def drive_named(
    name: str, shafts: float | None, diameter_m: float | None, release: Release
) -> Drive:
    """The drive that a user asks for. Raises `UsageError` if the release has no such propulsor."""
    known = {series_key(each): each for each in propulsors_of(release)}
    if series_key(str(name)) not in known:
        raise UsageError(
            f'Release {release.version} has no propulsor "{name}". Give '
            f"{' or '.join(known.values())}, or use a release that has it."
        )
    if shafts is not None and (shafts < 1 or shafts % 1):
        raise UsageError(f"shafts is {shafts:g}. Give a whole number, such as 2.")
    return Drive(known[series_key(name)], shafts or WATER_JETS.shafts, diameter_m=diameter_m)


def cavitation(drive: Drive, speed_kn: float, release: Release) -> str | None:
    """A phrase if the ship has propellers, and is too fast for their series."""
    most = release.methods.setting("propeller_most_speed_kn", np.inf)
    if speed_kn > most and propulsor_of(release, drive.propulsor).is_propeller:
        return f"above {most:g} kn cavitation rules out the propeller series"
    return None


class Propellers(NamedTuple):
    """The diameter of a ship's propellers, and its greatest draught with them, in metres."""

    propeller_diameter_m: Array
    extreme_draught_m: Array


def propellers(hull: Hull, drive: Drive, basis: ReleaseReader) -> Propellers:
    """The usual propeller for this hull, or the largest that keeps within a limit on draught."""
    over_propeller = hull.draught_m * basis.constant("propeller_stern_draught_ratio")
    with_clearance = 1 + basis.constant("propeller_tip_clearance_ratio")
    usual = hull.draught_m * basis.constant("propeller_diameter_draught_ratio")
    wanted = drive.diameter_m or usual
    diameter = np.fmin(wanted, (drive.max_draught_m - over_propeller) / with_clearance)
    return Propellers(diameter, np.fmax(hull.draught_m, over_propeller + with_clearance * diameter))


def predicted_power_kw(
    effective_power_kw: Array, hull: Hull, speed_kn: Array, drive: Drive, basis: ReleaseReader
) -> Array:
    """Delivered power by the propulsor's efficiency alone, before any correction from trials."""
    propulsor = propulsor_of(basis.release, drive.propulsor)
    if not propulsor.is_propeller:
        return effective_power_kw * (1 + basis.predict(propulsor.loss_model, speed_kn=speed_kn))
    discs = drive.shafts * np.pi / 4 * propellers(hull, drive, basis).propeller_diameter_m ** 2
    loading = effective_power_kw / (0.5 * SEA_WATER_T_M3 * discs * (speed_kn * KNOT_M_S) ** 3)
    # A lighter loading would need more pitch than was tested, so a smaller propeller is fitted.
    lightest, _ = basis.release[propulsor.loss_model].range.get("thrust_loading", (0, np.inf))
    inputs = {"thrust_loading": np.maximum(loading, lightest), "speed_kn": speed_kn}
    in_open_water = effective_power_kw * (1 + basis.predict(propulsor.loss_model, True, **inputs))
    return in_open_water / basis.constant("propeller_installed_share")


def as_on_trial(predicted_kw: Array, drive: Drive, basis: ReleaseReader) -> Array:
    """The power that the trials of ships with this propulsor show, where so much is predicted."""
    model = propulsor_of(basis.release, drive.propulsor).trial_model
    # While the trials are being fitted, the release does not have their models yet.
    if not (model and basis.methods.sea_trials and model in basis.release):
        return predicted_kw
    return basis.predict(model, predicted_power_kw=predicted_kw)
