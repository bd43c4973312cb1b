"""Bow height against wetness (Kanifolskyi and Krysyuk 2016). Heights are above the waterline."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.physics import Array


class Summation(NamedTuple):
    """The worst case: the ship's own wave, a pitch and a sea crest all meet at the bow."""

    bow_wave_m: Array
    pitch_m: Array
    sea_crest_m: float

    @property
    def total_m(self) -> Array:
        return self.bow_wave_m + self.pitch_m + self.sea_crest_m


def bow_wave_m(
    author: str, beam_m: Array, froude: Array, release: Release, entrance_ratio: float | None = None
) -> Array:
    """By `kent` or `tasaki`, who differ only in the factor."""
    entrance = entrance_ratio or release.constant("entrance_length_ratio")
    return release.constant(f"{author}_bow_wave_factor") * beam_m * froude**2 / entrance


def summation(
    length_m: Array,
    bow_wave: Array,
    release: Release,
    pitch_deg: float | None = None,
    wave_height_m: float | None = None,
) -> Summation:
    """Equation 1. The ship pitches about its middle."""
    pitch = release.constant("pitch_amplitude_deg") if pitch_deg is None else pitch_deg
    sea = release.constant("sea_wave_height_m") if wave_height_m is None else wave_height_m
    return Summation(bow_wave, length_m / 2 * np.tan(np.radians(pitch)), sea / 2)


def howard_m(speed_kn: Array, release: Release) -> tuple[Array, Array]:
    """The lower and upper ends of Howard's band."""
    middle = speed_kn / release.constant("howard_knots_per_m")
    spread = release.constant("howard_spread_m")
    return middle - spread, middle + spread


def old_load_line_mm(length_m: Array, block_coefficient: Array, release: Release) -> Array:
    """The Load Line rule before 2005, for ships under 250 m, as the paper applies it."""
    constant = release.constant
    by_length = constant("old_rule_mm_per_m") * length_m * (1 - length_m / constant("old_rule_length_m"))
    standard = constant("old_rule_block_coefficient")
    return by_length * 2 * standard / (block_coefficient + standard)


def new_load_line_mm(
    length_m: Array,
    block_coefficient: Array,
    forward_waterplane_coefficient: float,
    rule_draught_m: float,
    release: Release,
) -> Array:
    """The Load Line rule since 2005, equation 2. The rule's draught is 85% of the moulded depth."""
    constant = release.constant
    by_length = sum(constant(f"new_rule_length_{n}_mm") * (length_m / 100) ** n for n in (1, 2, 3))
    return by_length * (
        constant("new_rule_base")
        + constant("new_rule_per_block") * block_coefficient
        + constant("new_rule_per_waterplane") * forward_waterplane_coefficient
        + constant("new_rule_per_length_draught") * length_m / rule_draught_m
    )
