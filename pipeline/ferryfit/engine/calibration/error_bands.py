"""What a calibrated release knows of real ships: which it has seen, and how far off it was.

Both are ratios of the release. `<family>_fleet_<figure>` has the least, the median and the most of
a figure among the ships that taught it. `band_<figure>` has the 5%, 50% and 95% points of real over
designed, for ships that were held out.
"""

from collections.abc import Mapping

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.physics import Array

SPANNED = ("passengers", "cars", "service_speed_kn", "froude_number")
"""The figures of a design by which it is inside the fleet or outside it."""
BANDED = (
    "loa_m",
    "beam_m",
    "draught_m",
    "deadweight_t",
    "displacement_t",
    "installed_power_kw",
    "building_cost_musd",
)

# A real ship at the edge of the fleet must not round to just outside it.
_EDGE = 1.005
# A family of one ship has no width of its own.
_LEAST_WIDTH = 1.5


def span_name(family: str, figure: str) -> str:
    return f"{family.lower()}_fleet_{figure}"


def band_name(figure: str) -> str:
    return f"band_{figure}"


def is_back_tested(release: Release) -> bool:
    return any(band_name(figure) in release.ratios for figure in BANDED)


def excesses(family: str, values: Mapping[str, Array], release: Release) -> dict[str, Array]:
    """For each figure, how far each design lies beyond the fleet; 0 inside it.

    The unit is the fleet's own width, in logarithms.
    """
    found = {}
    for figure in SPANNED:
        if span := release.ratios.get(span_name(family, figure)):
            own = values[figure]
            if figure == "cars":
                own = own + values["lane_m"] * release.constant("cars_per_lane_m", 0.0)
            beyond = np.log(np.maximum(own / span["high"], span["low"] / own) / _EDGE)
            width = np.log(max(span["high"] / span["low"], _LEAST_WIDTH))
            found[figure] = np.maximum(beyond, 0.0) / width
    return found


def widening(family: str, values: Mapping[str, Array], release: Release) -> Array:
    """How many times as wide, in logarithms, each design's bands are as those inside the fleet."""
    squares = np.zeros(len(values["passengers"]))
    for excess in excesses(family, values, release).values():
        squares += excess**2
    return 1 + release.constant("band_growth", 0.0) * np.sqrt(squares)


def band(designed: Array, points: Mapping[str, float], wider: Array) -> tuple[Array, Array]:
    """The 5% and 95% limits. A band widens about its median, and always holds the design."""
    middle = points["typical"]
    low, high = (middle * (points[end] / middle) ** wider for end in ("low", "high"))
    return designed * np.minimum(low, 1.0), designed * np.maximum(high, 1.0)
