"""What a limit costs: further deck for the area that it takes away, and no saving in structure."""

from dataclasses import replace

import numpy as np

from ferryfit.engine._briefs import Briefs
from ferryfit.engine.brief import Method
from ferryfit.engine.defaults import outfitting
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights.mass_balance import TOLERANCE, balance
from ferryfit.physics import Array

_ROUNDING = 1e-6


def paying_for_limits(
    briefs: Briefs, usual: Hull, first: Hull, basis: ReleaseReader, method: Method
) -> Briefs:
    """The briefs with any further deck, and with the hull mass of the ship that has no limits.

    `usual` is the hull that the load alone gives, and `first` is that at the owner's dimensions.
    """
    further = _further_decks(briefs, usual.plan_area_m2 / first.plan_area_m2, basis)
    is_stacked = further > _ROUNDING
    if not (is_stacked | briefs.asked["max_draught_m"]).any():
        return briefs
    is_described = _is_described(briefs)
    own_decks = briefs.decks - np.where(is_described, further, 0.0)
    in_plan = ("max_loa_m", "max_beam_m", "fixed_loa_m", "fixed_beam_m")
    lifted = {name: np.where(is_stacked, np.nan, getattr(briefs, name)) for name in in_plan}
    free = replace(briefs, max_draught_m=np.full(len(briefs), np.nan), decks=own_decks, **lifted)  # type: ignore[arg-type]
    # The free ship has as much deck in all, and the usual proportions.
    size = np.sqrt(first.plan_area_m2 * (1 + further / own_decks) / usual.plan_area_m2)
    forms = zip(usual.scaled(size, size)[1:], first[1:], strict=True)
    start = Hull(briefs.hulls, *(np.where(is_stacked, *pair) for pair in forms))
    ship = balance(start, free, basis, method)
    is_pressed = is_stacked | (ship.hull.draught_m > briefs.max_draught_m)
    if method.balance:
        is_pressed &= ship.imbalance <= TOLERANCE
    # A flatter hull may have less wetted surface, but the tank series cannot tell what its waves
    # cost. So that saving is not claimed.
    is_flattened = is_pressed & ~is_stacked
    return replace(
        briefs,
        decks=own_decks + further,
        further_decks=further,
        least_hull_mass_t=np.where(is_pressed, ship.lightship.hull_mass_t, 0.0),
        least_delivered_power_kw=np.where(is_flattened, ship.power.delivered_power_kw, 0.0),
    )


def _is_described(briefs: Briefs) -> np.ndarray:
    """A brief that gives the length, the beam and the decks has said where the load goes."""
    return briefs.asked["fixed_loa_m"] & briefs.asked["fixed_beam_m"] & briefs.asked["decks"]


def _further_decks(briefs: Briefs, shortfall: Array, basis: ReleaseReader) -> Array:
    """How many decks of the ship's own size make up its loss, or as many as its brief allows."""
    usual = outfitting("decks", briefs.family, briefs.traits, basis.release)
    lost = np.where(shortfall > 1 + _ROUNDING, shortfall - 1, 0.0)
    stated = np.clip(briefs.decks - usual, 0, usual * lost)
    return np.where(_is_described(briefs), stated, briefs.decks * lost)
