"""Effective, delivered and installed power (Saraç Williams 2002, section 3.4)."""

from typing import NamedTuple

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics._propulsors import (
    WATER_JETS,
    Drive,
    as_on_trial,
    predicted_power_kw,
)
from ferryfit.engine.hydrodynamics.resistance import resistance_by
from ferryfit.engine.hydrodynamics.tank_series import design_series
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

TRIAL_MODEL = "trial_power"
"""The model that corrects the predicted delivered power to that of sea trials."""


class Power(NamedTuple):
    """Effective, delivered and installed power of the whole ship, in kilowatts."""

    effective_power_kw: Array
    delivered_power_kw: Array
    installed_power_kw: Array


def power(
    hull: Hull,
    speed_kn: Array,
    basis: ReleaseReader,
    correlation: Array | float = 1.0,
    family: str = "",
    drive: Drive = WATER_JETS,
) -> Power:
    """The power that a ship needs, from its resistance by a tank series.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    speed_kn
        Service speed in knots.
    basis
        Supplies the series, the propulsor's efficiency and the power margin.
    correlation
        The fleet's power factor, which stands between effective and delivered power.
    family
        Such as `PM`. The release names the series for each family; the default is `npl`.
    drive
        The propulsor. The default is water jets.

    Returns
    -------
    Effective, delivered and installed power in kilowatts.

    References
    ----------
    Saraç Williams (2002), section 3.4.
    """
    series = design_series(basis.release, family)
    effective = resistance_by(series, hull, speed_kn, basis).effective_power_kw
    predicted = predicted_power_kw(effective * correlation, hull, speed_kn, drive, basis)
    delivered = as_on_trial(predicted, drive, basis)
    if not basis.methods.wetted_surface_by_cs:
        # Without Cs the factor mostly corrects the wetted area, so it belongs to the resistance.
        effective = effective * correlation
    return Power(effective, delivered, delivered * basis.constant("power_margin_factor"))
