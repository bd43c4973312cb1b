"""`ferryfit.physics`, under the name that programs written for 1.0.0 import."""

from ferryfit.physics import (
    GRAVITY_M_S2,
    KNOT_M_S,
    SEA_WATER_T_M3,
    SEA_WATER_VISCOSITY_M2_S,
    Array,
    friction_coefficient,
    froude_number,
    speed_at,
)

__all__ = [
    "GRAVITY_M_S2",
    "KNOT_M_S",
    "SEA_WATER_T_M3",
    "SEA_WATER_VISCOSITY_M2_S",
    "Array",
    "friction_coefficient",
    "froude_number",
    "speed_at",
]
