"""Balance method 4: the hull of a given volume that keeps its deck and real ships' proportions.

The owner's limits take priority, and then the ratios that the brief states. The ratios that it
leaves free are changed to give the volume.
"""

import numpy as np

from ferryfit.engine.brief import Briefs
from ferryfit.engine.hull.dimensions import Hull, length_within_limits
from ferryfit.physics import Array

# To meet a draught limit, a monohull's length times beam may grow by at most this factor.
_MOST_SPREAD = 1.5
# Each round takes nine tenths off the error in length.
_SEPARATION_ROUNDS = 10


def hull_for_volume(
    first: Hull,
    volume_m3: Array,
    briefs: Briefs,
    fullest: float,
    flattest: float = np.inf,
    finest: float = 0.0,
) -> Hull:
    """Reshape a hull to a given displaced volume.

    Parameters
    ----------
    first
        The hull before the balance, in metres.
    volume_m3
        The volume that each of its hulls must displace, in cubic metres.
    briefs
        Supplies the stated ratios and the owner's limits.
    fullest
        The highest block coefficient that a monohull may take to meet a limit on draught.
    flattest, finest
        The highest B/T that a default monohull should have, and the lowest block coefficient that
        it may take to stay within that.

    Returns
    -------
    The reshaped hull.
    """
    slender_length = briefs.slenderness * np.cbrt(volume_m3)
    lwl = np.where(briefs.asked["slenderness"], slender_length, first.lwl_m)
    if first.hulls == 2:
        return _catamaran(first, volume_m3, lwl, briefs)
    return _monohull(first, volume_m3, lwl, briefs, fullest, flattest, finest)


def _catamaran(first: Hull, volume: Array, lwl: Array, briefs: Briefs) -> Hull:
    """The demihull keeps its block coefficient and B/T, so beam and draught grow together."""
    area, block, shape = first.plan_area_m2, first.block_coefficient, first.beam_draught_ratio
    by_separation = briefs.asked["separation_ratio"] & ~briefs.asked["slenderness"]
    if by_separation.any():
        for _ in range(_SEPARATION_ROUNDS):
            hull_beam = np.sqrt(shape * volume / (lwl * block))
            fitting = np.sqrt(area / (briefs.separation_ratio + hull_beam / lwl))
            lwl = np.where(by_separation, fitting, lwl)
    lwl = length_within_limits(lwl, area, briefs)
    section = volume / (lwl * block)
    draught = np.fmin(np.sqrt(section / shape), briefs.max_draught_m)
    hull_beam = section / draught
    return Hull(2, lwl, hull_beam, area / lwl - hull_beam, draught, block)


def _monohull(
    first: Hull,
    volume: Array,
    lwl: Array,
    briefs: Briefs,
    fullest: float,
    flattest: float,
    finest: float,
) -> Hull:
    """The deck and the block coefficient fix the draught."""
    asked, area = briefs.asked, first.plan_area_m2
    shape, block = briefs.beam_draught_ratio, first.block_coefficient
    # A given B/T is met by the block coefficient, or, if that is given too, by length and beam.
    by_block = asked["beam_draught_ratio"] & ~asked["block_coefficient"]
    by_length = asked["beam_draught_ratio"] & asked["block_coefficient"] & ~asked["slenderness"]
    lwl = np.where(by_length, area**2 * block / (volume * shape), lwl)
    beam = area / length_within_limits(lwl, area, briefs)
    block = np.where(by_block, volume * shape / (area * beam), block)

    # A light ship on a wide deck would be too flat, so its hull is made finer and thus deeper.
    is_default = ~(asked["beam_draught_ratio"] | asked["block_coefficient"] | asked["parent"])
    finer = np.maximum(volume * flattest / (area * beam), finest)
    block = np.where(is_default, np.minimum(block, finer), block)

    # Too deep a hull first grows fuller, and then spreads.
    fuller = np.minimum(volume / (area * briefs.max_draught_m), fullest)
    block = np.where(asked["block_coefficient"], block, np.fmax(block, fuller))
    room = np.fmin(_MOST_SPREAD * area, briefs.longest_lwl_m * briefs.widest_beam_m)
    spread = np.fmax(area, np.minimum(volume / (block * briefs.max_draught_m), room))
    lwl = length_within_limits(lwl * np.sqrt(spread / area), spread, briefs)
    return Hull(1, lwl, spread / lwl, np.zeros(len(lwl)), volume / (spread * block), block)
