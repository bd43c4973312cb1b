"""Resistance of a monohull in shallow water (Bucci, Mauro and Marino' 2015).

The wave part of a deep-water estimate is scaled by thin-ship theory's ratio of wave resistance at
that depth to that in deep water. The viscous part gains Millward's term.
"""

import math
from typing import NamedTuple

import numpy as np

from ferryfit.engine.hull.offsets import Offsets
from ferryfit.engine.hydrodynamics.resistance import Resistance
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.errors import UsageError
from ferryfit.physics import GRAVITY_M_S2, KNOT_M_S, SEA_WATER_T_M3, Array, froude_number

_WAVE_NUMBERS = 500
# The spectrum falls as the fifth power of the wave number, so little lies beyond this many
# radians along the hull, or beyond four times the transverse wave's.
_SHORTEST_WAVE = 100


class ShallowWater(NamedTuple):
    """The resistance at a given depth, and the thin-ship wave coefficients that scaled it."""

    resistance: Resistance
    depth_froude_number: Array
    regimes: list[str]
    deep_wave_coefficient: Array
    """By thin-ship theory, on the wetted area of the offsets."""
    wave_coefficient: Array

    @property
    def wave_ratio(self) -> Array:
        """Wave resistance at this depth divided by that in deep water."""
        return self.wave_coefficient / self.deep_wave_coefficient


def in_shallow_water(
    deep: Resistance, hull: Offsets, depth_m: float, basis: ReleaseReader
) -> ShallowWater:
    """Correct a monohull's deep-water resistance for the depth of water.

    Parameters
    ----------
    deep
        The resistance in deep water, at each speed.
    hull
        The underwater shape, in metres.
    depth_m
        Depth of water in metres.
    basis
        Supplies Millward's constants and the bounds of the critical regime.

    Returns
    -------
    The corrected resistance, with the depth Froude number and the regime at each speed.

    Raises
    ------
    UsageError
        If the depth does not exceed the draught.

    References
    ----------
    Bucci, Mauro and Marino' (2015).
    """
    if depth_m <= hull.draught_m:
        raise UsageError(
            f"A depth of {depth_m:g} m does not clear the draught, {hull.draught_m:g} m: the ship "
            "is aground. Give a greater depth."
        )
    speeds = deep.speed_kn * KNOT_M_S
    force = 0.5 * SEA_WATER_T_M3 * speeds**2 * hull.wetted_area_m2
    unbounded, bounded = (
        np.array([wave_resistance_kilonewtons(hull, speed, depth) for speed in speeds]) / force
        for depth in (math.inf, depth_m)
    )
    millward = basis.constant("millward_factor") * (
        (hull.draught_m / depth_m) ** basis.constant("millward_exponent")
    )
    # A form factor can leave a wave part just below zero, which is no wave to be scaled.
    added_waves = np.maximum(deep.wave, 0) * (bounded / unbounded - 1)
    corrected = deep._replace(
        viscous=deep.viscous + millward * deep.friction, wave=deep.wave + added_waves
    )
    depth_froude = froude_number(deep.speed_kn, depth_m)
    low, high = (basis.constant(f"critical_depth_froude_{end}") for end in ("low", "high"))
    regimes = [
        "subcritical" if value < low else "critical" if value <= high else "supercritical"
        for value in depth_froude
    ]
    return ShallowWater(corrected, depth_froude, regimes, unbounded, bounded)


def wave_resistance_kilonewtons(
    hull: Offsets, speed_m_s: float, depth_m: float = math.inf
) -> float:
    """Wave resistance by thin-ship theory: Michell's integral, extended to finite depth.

    R = (2 rho g / pi) ∫ |I(k)|² k / ky dk, where a wave of number k keeps pace with the ship if kx²
    = k0 k tanh(kh), ky² = k² - kx², and I is the hull's slope weighted by that wave's motion.

    Parameters
    ----------
    hull
        The underwater shape, in metres.
    speed_m_s
        Speed in metres per second.
    depth_m
        Depth of water in metres. The default is deep water.

    Returns
    -------
    The wave resistance in sea water, in kilonewtons.

    References
    ----------
    Michell (1898); Bucci, Mauro and Marino' (2015).
    """
    k0 = GRAVITY_M_S2 / speed_m_s**2
    lowest = _transverse_wave_number(k0, depth_m)
    highest_kx = max(_SHORTEST_WAVE / hull.length_m, 4 * k0)
    highest = max(highest_kx**2 / k0, highest_kx / math.sqrt(k0 * depth_m))
    # k = lowest + u² removes the singularity at ky = 0. Points crowd towards it, because fast
    # ships make their longest waves there.
    share = (np.arange(_WAVE_NUMBERS) + 0.5) / _WAVE_NUMBERS
    reach = math.sqrt(highest - lowest)
    u, du = reach * share**2, 2 * reach * share / _WAVE_NUMBERS
    k = lowest + u**2
    kx = np.sqrt(k0 * k * np.tanh(k * depth_m))
    # The floor only guards rounding, within a hair of the critical speed.
    ky = np.sqrt(np.maximum(k**2 - kx**2, 1e-16 * k**2))
    spectrum = np.abs(_slope_transform(hull, k, kx, depth_m)) ** 2 * k / ky
    return 2 * SEA_WATER_T_M3 * GRAVITY_M_S2 / math.pi * float(np.sum(spectrum * 2 * u * du))


def _transverse_wave_number(k0: float, depth_m: float) -> float:
    """The root of k = k0 tanh(kh), or 0 above the critical speed, where no such wave keeps up."""
    if k0 * depth_m <= 1:
        return 0.0
    low, high = 0.0, k0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if middle < k0 * math.tanh(middle * depth_m) else (low, middle)
    return high


def _slope_transform(hull: Offsets, k: Array, kx: Array, depth_m: float) -> np.ndarray:
    """∬ dY/dx cosh k(z + h) / cosh kh exp(i kx x) dx dz, exact for straight lines between offsets.

    Nothing closes a transom: the flow leaves it as from a hull that runs on unchanged.
    """
    x, z = hull.stations_m, hull.heights_m - hull.heights_m[-1]
    slopes = np.diff(hull.half_breadths_m, axis=0) / np.diff(x)[:, None]
    along = np.diff(np.exp(1j * np.outer(kx, x)), axis=1) / (1j * kx[:, None])
    k = k[:, None]
    # cosh k(z + h) / cosh kh, as a wave and its image in the bottom, so that nothing overflows.
    weights = _exponential_weights(z, k)
    if math.isfinite(depth_m):
        image = _exponential_weights(-z[::-1] - 2 * depth_m, k)[:, ::-1]
        weights = (weights + image) / (1 + np.exp(-2 * k * depth_m))
    return np.sum(along * (weights @ slopes.T), axis=1)


def _exponential_weights(z: Array, k: Array) -> Array:
    """Weights that integrate f(z) exp(kz) exactly where f is straight between the points z."""
    step = k * np.diff(z)
    decay = -np.expm1(-step) / step
    top = np.exp(k * z[1:]) / k
    weights = np.zeros((len(k), len(z)))
    weights[:, 1:] += top * (1 - decay)
    weights[:, :-1] += top * (decay - np.exp(-step))
    return weights
