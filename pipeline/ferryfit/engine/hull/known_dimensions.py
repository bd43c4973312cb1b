"""The hull of a ship whose length or beam is fixed, or is held down by a limit.

A real ship that is short for its load is narrow too, so its deck is smaller. The dimension that is
free therefore follows the known one in the same direction, by an exponent taken from the fleet.
"""

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import Briefs
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.physics import Array

LEAST_DECK = "fleet_least_deck_ratio"
"""The constant that says how far a deck may shrink, as a share of the usual one for its load."""


def with_known_dimensions(usual: Hull, briefs: Briefs, release: Release) -> Hull:
    """Resize a hull to its brief's fixed length and beam, and to the limits on them.

    Parameters
    ----------
    usual
        The hull that the load alone gives, in metres.
    briefs
        Supplies the fixed dimensions and the limits.
    release
        Supplies the two exponents and the smallest deck. Without them, a fixed dimension leaves
        the other as it is, and a limit leaves the deck as it is.

    Returns
    -------
    The hull with the deck that it will keep. If the smallest deck needs more than the brief allows,
    the hull is too wide.
    """
    length = _known(usual.lwl_m, briefs.fixed_loa_m, briefs.longest_lwl_m) / usual.lwl_m
    beam = _known(usual.beam_m, briefs.fixed_beam_m, briefs.widest_beam_m) / usual.beam_m
    resized = (length != 1) | (beam != 1)
    if not release.methods.deck_shrinks:
        resized &= briefs.has_fixed_dimension
    if not resized.any():
        return usual
    setting = release.methods.setting
    following_lwl = usual.lwl_m * beam ** setting("length_by_beam_exponent", 0.0)
    following_beam = usual.beam_m * length ** setting("beam_by_length_exponent", 0.0)
    lwl = _known(following_lwl, briefs.fixed_loa_m, briefs.longest_lwl_m)
    deck = lwl * _known(following_beam, briefs.fixed_beam_m, briefs.widest_beam_m)
    deck = np.maximum(deck, setting(LEAST_DECK, 0.0) * usual.plan_area_m2)
    along, across = lwl / usual.lwl_m, deck / lwl / usual.beam_m
    return usual.scaled(np.where(resized, along, 1.0), np.where(resized, across, 1.0))


def _known(free: Array, fixed: Array, greatest: Array) -> Array:
    """A dimension under the brief. `greatest` is the fixed value, else the limit, else NaN."""
    return np.where(np.isnan(fixed), np.fmin(free, greatest), greatest)
