"""How far a battery ship can go, where a larger battery would only need more power to carry it."""

from dataclasses import replace

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._briefs import Briefs
from ferryfit.engine.brief import FIXED, LIMITS, Method
from ferryfit.engine.feasibility import _is_realistic
from ferryfit.engine.particulars import _before_balance, particulars
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights import _machinery
from ferryfit.engine.weights.mass_balance import NO_DESIGN, _with_volume, weigh
from ferryfit.physics import Array

# The search climbs from a light hull in steps of this ratio, and halves a step that gains nothing.
_LIGHTEST, _FIRST_STEP, _ROUNDS = 0.7, 0.3, 14
_SHORTER = 0.95


def too_far_for_a_battery(
    batch: Briefs, failed: list[int], release: Release, method: Method
) -> dict[int, str]:
    """An error for each of the failed ships that would have a design at a shorter range."""
    briefs = batch.take(failed)
    asked = briefs.range_nm
    longest = np.floor(_longest_range_nm(briefs, ReleaseReader(release), method))
    # What a limit adds to the structure depends on the range too, so such a ship is tried out.
    doubtful = np.flatnonzero(np.any([briefs.asked[name] for name in FIXED | LIMITS], axis=0))
    while (doubtful := doubtful[longest[doubtful] >= 1]).size:
        shorter = replace(briefs, range_nm=longest).take(doubtful.tolist())
        doubtful = doubtful[list(particulars(shorter, ReleaseReader(release), method).failures)]
        longest[doubtful] = np.floor(_SHORTER * longest[doubtful])
    return {
        index: (
            f"{NO_DESIGN}no battery ship meets this brief. For {wanted:g} nmi at {speed:g} kn, the "
            "battery adds mass faster than the hull can carry it. The longest range at that speed "
            f"is {reach:g} nmi, in a very heavy ship. Shorten the range."
        )
        for index, wanted, speed, reach in zip(
            failed, asked.tolist(), briefs.service_speed_kn.tolist(), longest.tolist(), strict=True
        )
        if 1 <= reach < wanted
    }


def _longest_range_nm(briefs: Briefs, basis: ReleaseReader, method: Method) -> Array:
    """The greatest range over all realistic displacements of each hull; under 1 if it has none.

    At a given displacement the power is known, and what is left of the mass is battery.
    """
    _, first, briefs = _before_balance(
        replace(briefs, range_nm=np.ones(len(briefs))), basis, method
    )

    def range_at(log_volume: Array) -> Array:
        hull = _with_volume(first, np.exp(log_volume), briefs, basis, method)
        ship = weigh(hull, briefs, basis, method)
        _, delivered, installed = ship.power
        needs = _machinery.battery(delivered, installed, briefs, basis)
        margin = 1 + briefs.stated_or("weight_margin_percent", 0.0) / 100
        for_a_mile, for_power = (
            margin * _machinery.battery_mass_t(kwh, briefs, basis) for kwh in needs
        )
        water = np.where(briefs.asked["deadweight_t"], 0.0, ship.deadweight.water_mass_t)
        spare = hull.displacement_t - ship.total_mass_t
        reach = (spare + np.maximum(for_a_mile, for_power) + water) / (for_a_mile + water)
        # Where even the least battery is too heavy, the search still has a slope to climb.
        reach = np.where(spare >= 0, reach, spare / hull.displacement_t)
        return np.where(_is_realistic(ship, briefs, basis.release), reach, -np.inf)

    log_volume = np.log(_LIGHTEST * first.hull_volume_m3)
    best, step = range_at(log_volume), np.full(len(briefs), _FIRST_STEP)
    for _ in range(_ROUNDS):
        found = range_at(log_volume + step)
        is_better = found >= best
        log_volume, best = log_volume + step * is_better, np.fmax(best, found)
        step = np.where(is_better, step, step / 2)
    return best
