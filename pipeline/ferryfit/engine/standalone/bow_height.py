"""Bow height against wetness (Kanifolskyi and Krysyuk 2016). Heights are above the waterline."""

from typing import NamedTuple, TypedDict

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.physics import Array, froude_number


class Bow(NamedTuple):
    """What the bow-height methods need to know of a ship.

    Attributes
    ----------
    length_m, beam_m
        Length and beam in metres.
    speed_kn
        Speed in knots.
    block_coefficient
        Needed by both Load Line rules.
    forward_waterplane_coefficient
        Waterplane coefficient forward of amidships, for the rule since 2005.
    rule_draught_m
        85% of the moulded depth in metres, for the rule since 2005.
    entrance_ratio
        Length of entrance divided by length. The default is the release's.
    bow_wave_m
        A known height of the bow wave in metres, to use in place of Tasaki's.
    """

    length_m: float
    beam_m: float
    speed_kn: float
    block_coefficient: float | None = None
    forward_waterplane_coefficient: float | None = None
    rule_draught_m: float | None = None
    entrance_ratio: float | None = None
    bow_wave_m: float | None = None


class Summation(NamedTuple):
    """The worst case: the ship's own wave, a pitch and a sea crest all meet at the bow."""

    bow_wave_m: Array
    pitch_m: Array
    sea_crest_m: float

    @property
    def total_m(self) -> Array:
        """The bow height needed, in metres."""
        return self.bow_wave_m + self.pitch_m + self.sea_crest_m


class BowHeights(TypedDict):
    """The bow height above the waterline that one ship needs, by each method."""

    release: str
    """Version of the release whose constants were used."""
    speed_kn: float
    """Speed, in knots."""
    froude_number: float
    """Froude number on the length."""
    kent_bow_wave_m: float
    """Height of the bow wave by Kent's formula, in metres."""
    tasaki_bow_wave_m: float
    """Height of the bow wave by Tasaki's formula, in metres."""
    pitch_m: float
    """Immersion of the bow by pitching, in metres."""
    sea_crest_m: float
    """Half the height of the sea, in metres."""
    still_water_m: float
    """Bow wave plus pitch, in metres."""
    rough_water_m: float
    """Pitch plus sea crest, in metres."""
    summation_m: float
    """Bow wave plus pitch plus sea crest, in metres."""
    howard_m: list[float]
    """The lower and the upper end of Howard's band, in metres."""
    old_rule_mm: float | None
    """By the Load Line rule before 2005, in millimetres; None without a block coefficient."""
    new_rule_mm: float | None
    """By the Load Line rule since 2005, in millimetres; None if one of its inputs is missing."""
    warnings: list[str]
    """What a reader must know before trusting the heights."""


def bow_wave_m(
    author: str, beam_m: Array, froude: Array, release: Release, entrance_ratio: float | None = None
) -> Array:
    """Height of the ship's own bow wave, k B Fn² / (length of entrance / length).

    Parameters
    ----------
    author
        `kent` or `tasaki`, whose formulas differ only in the factor k.
    beam_m
        Beam in metres.
    froude
        Froude number on the length.
    release
        Supplies the factor and the default entrance ratio.
    entrance_ratio
        Length of entrance divided by length.

    Returns
    -------
    The height in metres.

    References
    ----------
    Kanifolskyi and Krysyuk (2016).
    """
    entrance = entrance_ratio or release.constant("entrance_length_ratio")
    return release.constant(f"{author}_bow_wave_factor") * beam_m * froude**2 / entrance


def summation(
    length_m: Array,
    bow_wave: Array,
    release: Release,
    pitch_deg: float | None = None,
    wave_height_m: float | None = None,
) -> Summation:
    """The three parts of the bow height by the summation method.

    Parameters
    ----------
    length_m
        Length in metres. The ship pitches about its middle.
    bow_wave
        Height of the bow wave in metres.
    release
        Supplies the default pitch and sea.
    pitch_deg
        Pitch amplitude in degrees.
    wave_height_m
        Height of the sea from trough to crest, in metres.

    Returns
    -------
    The bow wave, the immersion by pitch and the sea crest, in metres.

    References
    ----------
    Kanifolskyi and Krysyuk (2016), equation 1.
    """
    pitch = release.constant("pitch_amplitude_deg") if pitch_deg is None else pitch_deg
    sea = release.constant("sea_wave_height_m") if wave_height_m is None else wave_height_m
    return Summation(bow_wave, length_m / 2 * np.tan(np.radians(pitch)), sea / 2)


def howard_m(speed_kn: Array, release: Release) -> tuple[Array, Array]:
    """Bow height from speed alone, by Howard's band.

    Parameters
    ----------
    speed_kn
        Speed in knots.
    release
        Supplies the slope and the width of the band.

    Returns
    -------
    The lower and the upper end of the band, in metres.

    References
    ----------
    Kanifolskyi and Krysyuk (2016).
    """
    middle = speed_kn / release.constant("howard_knots_per_m")
    spread = release.constant("howard_spread_m")
    return middle - spread, middle + spread


def old_load_line_mm(length_m: Array, block_coefficient: Array, release: Release) -> Array:
    """Least bow height by the Load Line rule before 2005, for ships under 250 m.

    Parameters
    ----------
    length_m
        Length in metres.
    block_coefficient
        Used as given. The caller applies the rule's floor of 0.68, if it is wanted.
    release
        Supplies the rule's constants.

    Returns
    -------
    The height in millimetres.

    References
    ----------
    Kanifolskyi and Krysyuk (2016).
    """
    constant = release.constant
    by_length = (
        constant("old_rule_mm_per_m") * length_m * (1 - length_m / constant("old_rule_length_m"))
    )
    standard = constant("old_rule_block_coefficient")
    return by_length * 2 * standard / (block_coefficient + standard)


def new_load_line_mm(
    length_m: Array,
    block_coefficient: Array,
    forward_waterplane_coefficient: float,
    rule_draught_m: float,
    release: Release,
) -> Array:
    """Least bow height by the Load Line rule since 2005.

    Parameters
    ----------
    length_m
        Length in metres.
    block_coefficient
        Block coefficient.
    forward_waterplane_coefficient
        Waterplane coefficient forward of amidships.
    rule_draught_m
        85% of the moulded depth, in metres.
    release
        Supplies the rule's constants.

    Returns
    -------
    The height in millimetres.

    References
    ----------
    Kanifolskyi and Krysyuk (2016), equation 2.
    """
    constant = release.constant
    by_length = sum(constant(f"new_rule_length_{n}_mm") * (length_m / 100) ** n for n in (1, 2, 3))
    return by_length * (
        constant("new_rule_base")
        + constant("new_rule_per_block") * block_coefficient
        + constant("new_rule_per_waterplane") * forward_waterplane_coefficient
        + constant("new_rule_per_length_draught") * length_m / rule_draught_m
    )


def assess(
    bow: Bow, release: Release, pitch_deg: float | None = None, wave_height_m: float | None = None
) -> BowHeights:
    """The bow height that one ship needs, by every method.

    Parameters
    ----------
    bow
        The ship's dimensions and speed.
    release
        Supplies the constants, and the default pitch and sea.
    pitch_deg
        Pitch amplitude in degrees.
    wave_height_m
        Height of the sea from trough to crest, in metres.

    Returns
    -------
    A plain dictionary. `BowHeights` lists its keys and their units.

    References
    ----------
    Kanifolskyi and Krysyuk (2016).
    """
    length, beam, speed = (np.array(x) for x in (bow.length_m, bow.beam_m, bow.speed_kn))
    froude = froude_number(speed, length)
    waves = {
        author: bow_wave_m(author, beam, froude, release, bow.entrance_ratio)
        for author in ("kent", "tasaki")
    }
    own_wave = waves["tasaki"] if bow.bow_wave_m is None else np.array(bow.bow_wave_m)
    parts = summation(length, own_wave, release, pitch_deg, wave_height_m)
    old = new = None
    warnings = []
    if bow.block_coefficient:
        block = np.array(bow.block_coefficient)
        least = release.constant("old_rule_block_coefficient")
        old = float(old_load_line_mm(length, block, release))
        if block < least:
            floored = float(old_load_line_mm(length, np.array(least), release))
            warnings.append(
                f"the old rule is applied to the ship's own block coefficient, as in the paper; "
                f"taken as no less than {least:g}, it gives {floored:.0f} mm"
            )
        if bow.forward_waterplane_coefficient and bow.rule_draught_m:
            new = float(
                new_load_line_mm(
                    length, block, bow.forward_waterplane_coefficient, bow.rule_draught_m, release
                )
            )
    return {
        "release": release.version,
        "speed_kn": bow.speed_kn,
        "froude_number": float(froude),
        "kent_bow_wave_m": float(waves["kent"]),
        "tasaki_bow_wave_m": float(waves["tasaki"]),
        "pitch_m": float(parts.pitch_m),
        "sea_crest_m": parts.sea_crest_m,
        "still_water_m": float(parts.bow_wave_m + parts.pitch_m),
        "rough_water_m": float(parts.pitch_m + parts.sea_crest_m),
        "summation_m": float(parts.total_m),
        "howard_m": [float(end) for end in howard_m(speed, release)],
        "old_rule_mm": old,
        "new_rule_mm": new,
        "warnings": warnings,
    }
