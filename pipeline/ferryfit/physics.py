"""Physical constants and the ITTC-57 friction line. Every empirical number is in the release."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

GRAVITY_M_S2 = 9.81
SEA_WATER_T_M3 = 1.025
SEA_WATER_VISCOSITY_M2_S = 1.19e-6
# 0.009% below 1852/3600, as in Saraç Williams (2002), whose powers then follow to the kilowatt.
KNOT_M_S = 0.5144


def froude_number(speed_kn: Array, length_m: Array | float) -> Array:
    """Froude number, Fn = V / sqrt(g L).

    Parameters
    ----------
    speed_kn
        Speed in knots.
    length_m
        Waterline length in metres, or the depth of water for a depth Froude number.

    Returns
    -------
    The Froude number, which has no unit.
    """
    return speed_kn * KNOT_M_S / np.sqrt(GRAVITY_M_S2 * length_m)


def speed_at(froude: float, length_m: float) -> float:
    """The speed that gives a Froude number.

    Parameters
    ----------
    froude
        The Froude number.
    length_m
        The length or depth that it is based on, in metres.

    Returns
    -------
    The speed in knots.
    """
    return froude * (GRAVITY_M_S2 * length_m) ** 0.5 / KNOT_M_S


def friction_coefficient(reynolds_number: Array) -> Array:
    """Frictional resistance coefficient, CF = 0.075 / (log10 Re - 2)².

    Parameters
    ----------
    reynolds_number
        Reynolds number on the waterline length.

    Returns
    -------
    The coefficient, which has no unit.

    References
    ----------
    The ITTC (1957) model-ship correlation line.
    """
    return 0.075 / (np.log10(reynolds_number) - 2) ** 2
