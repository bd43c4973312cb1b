"""The height of a monohull's metacentre, for a screen that is no calculation of stability."""

import numpy as np

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.physics import Array


def km_ratio_name(family: str) -> str:
    """The id of the ratio that holds KM over overall depth for the real ships of a family."""
    return f"{family.lower()}_fleet_km_depth_ratio"


def km_m(hull: Hull, waterplane_coefficient: Array | float) -> Array:
    """The height of the transverse metacentre above the keel, in metres.

    KB is by Morrish's formula. The waterplane's moment of inertia is that of a waterline whose
    half-breadth is a parabola of any order, which is exact for a box and for a Wigley hull.
    """
    block = hull.block_coefficient
    # No hull without bulges has a waterplane that is finer than its volume.
    waterplane = np.maximum(waterplane_coefficient, block)
    kb = hull.draught_m * (5 / 6 - block / (3 * waterplane))
    inertia_coefficient = waterplane**3 / (2 * (1 + waterplane) * (1 + 2 * waterplane))
    return kb + inertia_coefficient * hull.beam_m**2 / (block * hull.draught_m)
