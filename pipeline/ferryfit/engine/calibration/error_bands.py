"""The range of the fleet that a release was calibrated on, and its errors in the back-test.

Both are stored among the release's ratios. `<family>_fleet_<figure>` has the minimum, median and
maximum of a figure in the calibration data. `band_<figure>` has the 5%, 50% and 95% points of the
real value divided by the designed one, for ships that were left out of the fit. A release may
also have `<family>_band_<figure>`, which then takes its place for that family.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.physics import Array

SPANNED = ("passengers", "cars", "service_speed_kn", "froude_number")
"""The figures that decide whether a design lies within the fleet's range."""
BANDED = (
    "loa_m",
    "beam_m",
    "draught_m",
    "deadweight_t",
    "displacement_t",
    "installed_power_kw",
    "building_cost_musd",
    "lightship_t",
)

# A real ship at the edge of the fleet must not round to just outside it.
_EDGE = 1.005
# The least ratio of maximum to minimum, since a family of one ship has a range of no width.
_LEAST_WIDTH = 1.5


def span_name(family: str, figure: str) -> str:
    """The id of the ratio that holds the range of a figure in one family's fleet."""
    return f"{family.lower()}_fleet_{figure}"


def band_name(figure: str, family: str | None = None) -> str:
    """The id of the ratio that holds the back-test's errors in a figure, for one family or all."""
    return f"{family.lower()}_band_{figure}" if family else f"band_{figure}"


def band_points(figure: str, family: str, ratios: Mapping[str, Any]) -> Mapping[str, Any] | None:
    """A family's own band on a figure, or else the whole fleet's; None if there is neither."""
    return ratios.get(band_name(figure, family)) or ratios.get(band_name(figure))


def _banded(release: Release) -> list[str]:
    """The figures that can have a band under this release."""
    return [name for name in BANDED if name != "lightship_t" or release.methods.lightship_band]


def _fleet_bands(family: str, release: Release) -> dict[str, Mapping[str, Any]]:
    """The band that applies to a family, for each figure that has one."""
    whose = family if release.methods.family_bands else ""
    found = {name: band_points(name, whose, release.ratios) for name in _banded(release)}
    return {name: points for name, points in found.items() if points}


def is_back_tested(release: Release) -> bool:
    """Whether the release records its errors on real ships that were left out of its fit."""
    return any(band_name(figure) in release.ratios for figure in BANDED)


def excesses(family: str, values: Mapping[str, Array], release: Release) -> dict[str, Array]:
    """For each figure, how far each design lies outside the fleet's range; 0 inside it.

    The distance is in logarithms, as a multiple of the range's width. If the fleet has 100 to 400
    passengers, 800 is about 0.5 outside.
    """
    found: dict[str, Array] = {}
    if "calibration" not in release.methods.names:
        return found
    for figure in SPANNED:
        if span := release.ratios.get(span_name(family, figure)):
            own = values[figure]
            if figure == "cars":
                own = own + values["lane_m"] * release.methods.setting("cars_per_lane_m", 0.0)
            beyond = np.log(np.maximum(own / span["high"], span["low"] / own) / _EDGE)
            width = np.log(max(span["high"] / span["low"], _LEAST_WIDTH))
            found[figure] = np.maximum(beyond, 0.0) / width
    return found


def widening(family: str, values: Mapping[str, Array], release: Release) -> Array:
    """How many times as wide, in logarithms, each design's bands are as those inside the fleet."""
    squares = np.zeros(len(values["passengers"]))
    for excess in excesses(family, values, release).values():
        squares += excess**2
    return 1 + release.methods.setting("band_growth", 0.0) * np.sqrt(squares)


def band(designed: Array, points: Mapping[str, float], wider: Array) -> tuple[Array, Array]:
    """The 5% and 95% limits. A band widens about its median, and always contains the design."""
    middle = points["typical"]
    low, high = (middle * (points[end] / middle) ** wider for end in ("low", "high"))
    return designed * np.minimum(low, 1.0), designed * np.maximum(high, 1.0)
