"""Effective, delivered and installed power (Saraç Williams 2002, section 3.4)."""

from typing import NamedTuple

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.resistance import npl_resistance
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


class Power(NamedTuple):
    effective_power_kw: Array
    delivered_power_kw: Array
    installed_power_kw: Array


def power(
    hull: Hull, speed_kn: Array, basis: ReleaseReader, correlation: Array | float = 1.0
) -> Power:
    """`correlation` takes the series' resistance to that of real ships."""
    effective = npl_resistance(hull, speed_kn, basis).effective_power_kw * correlation
    delivered = effective * (1 + basis.predict("waterjet_efficiency", speed_kn=speed_kn))
    return Power(effective, delivered, delivered * basis.constant("power_margin_factor"))
