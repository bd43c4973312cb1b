"""The yardstick that a user would fit in a spreadsheet: each figure against load and speed."""

import numpy as np

from ferryfit.calibrate.ships import RealShips
from ferryfit.coefficients import Release
from ferryfit.engine.calibration.error_bands import BANDED
from ferryfit.physics import Array

_PLACES_PER_CAR = 12
_LEAST_DESIGNS = 8


def regression_designs(
    ships: RealShips, left_out: np.ndarray, release: Release
) -> dict[str, Array]:
    """Predict each figure by least squares in logarithms, from load, speed and kind of ship.

    Parameters
    ----------
    ships
        The real ships.
    left_out
        A line for each fit, which flags the ships that it leaves out.
    release
        Says how many passengers a car counts for, and how many cars a metre of lane.

    Returns
    -------
    By figure, a line for each fit with its predictions of the ships left out, and NaN elsewhere.
    """
    per_car = release.methods.setting("places_per_car", _PLACES_PER_CAR)
    per_lane_m = release.methods.setting("cars_per_lane_m", 0.0)
    matrix = np.empty((len(ships), 5))
    for row, brief in zip(matrix, ships.briefs, strict=True):
        load = brief.passengers + per_car * ((brief.cars or 0) + per_lane_m * (brief.lane_m or 0))
        is_catamaran, has_vehicles = brief.family[1] == "C", brief.family[0] == "V"
        row[:] = 1, is_catamaran, has_vehicles, np.log(load), np.log(brief.service_speed_kn)
    found = {figure: np.full(left_out.shape, np.nan) for figure in BANDED}
    for figure, lines in found.items():
        real = ships.counterpart(figure)
        for line, tested in zip(lines, left_out, strict=True):
            seen = ~tested & (real > 0)
            if len(set(ships.designs[seen])) >= _LEAST_DESIGNS:
                solution, *_ = np.linalg.lstsq(matrix[seen], np.log(real[seen]), rcond=None)
                line[tested] = np.exp(matrix[tested] @ solution)
    return found
