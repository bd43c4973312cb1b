"""Effective, delivered and installed power (Saraç Williams 2002, section 3.4)."""

from typing import NamedTuple

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.resistance import npl_resistance
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


class Power(NamedTuple):
    """Effective, delivered and installed power of the whole ship, in kilowatts."""

    effective_power_kw: Array
    delivered_power_kw: Array
    installed_power_kw: Array


def power(
    hull: Hull, speed_kn: Array, basis: ReleaseReader, correlation: Array | float = 1.0
) -> Power:
    """The power that a water-jet ship needs, from its resistance by the NPL series.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    speed_kn
        Service speed in knots.
    basis
        Supplies the series, the water jet's efficiency and the power margin.
    correlation
        The factor from the series' resistance to that of real ships.

    Returns
    -------
    Effective, delivered and installed power in kilowatts.

    References
    ----------
    Saraç Williams (2002), section 3.4.
    """
    effective = npl_resistance(hull, speed_kn, basis).effective_power_kw * correlation
    delivered = effective * (1 + basis.predict("waterjet_efficiency", speed_kn=speed_kn))
    return Power(effective, delivered, delivered * basis.constant("power_margin_factor"))
