"""The reasons for which a brief can have no design."""

from collections.abc import Iterable, Iterator

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import FIXED, LIMITS, Briefs, Method
from ferryfit.engine.weights import mass_balance
from ferryfit.engine.weights.mass_balance import NO_DESIGN, Ship
from ferryfit.physics import froude_number
from ferryfit.text import figure

_NO_PARENT = (
    "this method finds no balanced ship with the parent's figures. Check them with `ferryfit "
    "explain`, or choose another parent."
)
_ROUNDING = 1e-9
_LEAST_PASSENGER = "passenger_least_mass_t"
# The fastest ferries make about 60 kn.
_BEYOND_ANY_FERRY_KN = 65


def reasons_for_no_design(
    ship: Ship, briefs: Briefs, release: Release, method: Method
) -> dict[int, str]:
    """The main reason for each brief that has no design, by its position in the batch."""
    reasons = dict(_too_much_deadweight(ship, briefs))
    obstacles = mass_balance.obstacles(ship, method)
    for index, reason in obstacles.items():
        reasons.setdefault(index, reason.removeprefix(NO_DESIGN))
    for index, reason in _unrealistic_hulls(ship, briefs, release):
        reasons.setdefault(index, reason)
    reasons |= _unmet_limits(ship, briefs, reasons)
    # These reasons hold whatever the limits, and so must not be blamed on them.
    reasons |= dict(_too_fast(briefs, obstacles))
    reasons |= dict(_too_little_deadweight(ship, briefs, release))
    unmatched = briefs.asked["parent"] & np.isnan(briefs.factors.power)
    reasons |= dict.fromkeys(np.flatnonzero(unmatched).tolist(), _NO_PARENT)
    return {index: NO_DESIGN + reason for index, reason in reasons.items()}


def _too_fast(briefs: Briefs, failed: Iterable[int]) -> Iterator[tuple[int, str]]:
    """At an impossible speed, whatever stopped the balance is only a symptom."""
    for index in failed:
        if (speed := briefs.service_speed_kn[index]) > _BEYOND_ANY_FERRY_KN:
            reason = (
                f"service_speed_kn = {speed:g} is beyond any ferry; the fastest make about 60 kn. "
                "Check that it is in knots, and that it has not changed places with another figure."
            )
            yield index, reason


def _too_little_deadweight(
    ship: Ship, briefs: Briefs, release: Release
) -> Iterator[tuple[int, str]]:
    parts, stated = ship.deadweight, briefs.deadweight_t
    if release.methods.lightest_passenger:
        # Real passenger ferries carry less than the list of items, and the design warns of that.
        passengers = briefs.passengers * release.constant(_LEAST_PASSENGER)
        load = passengers + parts.car_mass_t + parts.crew_mass_t
        items = "even without luggage or water, the load and crew"
    else:
        load = parts.passenger_mass_t + parts.car_mass_t + parts.crew_mass_t + parts.water_mass_t
        items = "the load, crew and water"
    for index in np.flatnonzero(load >= stated).tolist():
        reason = (
            f"deadweight_t = {stated[index]:g} leaves nothing for fuel: {items} weigh "
            f"{figure(load[index], 3)} t. Raise it, or lighten the load."
        )
        yield index, reason


def _too_much_deadweight(ship: Ship, briefs: Briefs) -> Iterator[tuple[int, str]]:
    sunk = (ship.hull.block_coefficient > 1) | (ship.hull.draught_m >= ship.depth_m)
    for index in np.flatnonzero(sunk & briefs.asked["deadweight_t"]).tolist():
        reason = (
            f"a ship with this deck cannot float deadweight_t = {briefs.deadweight_t[index]:g} "
            "at this speed. Lower either, or give the cars or lane_m that make up that weight."
        )
        yield index, reason


def _unrealistic_hulls(ship: Ship, briefs: Briefs, release: Release) -> Iterator[tuple[int, str]]:
    """Hulls that float, but that nobody would build. A release without such bounds finds none."""
    hull = ship.hull
    bounded = {
        "beam_draught_ratio": hull.beam_draught_ratio,
        "length_beam_ratio": hull.length_beam_ratio,
        "block_coefficient": hull.block_coefficient,
        "slenderness": hull.slenderness,
        "froude_number": froude_number(briefs.service_speed_kn, hull.lwl_m),
        "installed_power_kw": ship.power.installed_power_kw,
    }
    for name, values in bounded.items():
        least = release.methods.setting(f"{briefs.hull_form}_least_{name}", -np.inf)
        most = release.methods.setting(f"{briefs.hull_form}_most_{name}", np.inf)
        beyond = (values < least) | (values > most)
        if name == "beam_draught_ratio":
            # A parent's draught is a real ship's, however odd.
            beyond &= ~briefs.asked["parent"]
        for index in np.flatnonzero(beyond).tolist():
            bound = f"under {least:g}" if values[index] < least else f"over {most:g}"
            reason = (
                f"the ship would need {name} = {figure(values[index], 3)}, and no fast "
                f"{briefs.hull_form} is {bound}. Bring the brief nearer those of real ferries."
            )
            yield index, reason


def _unmet_limits(ship: Ship, briefs: Briefs, reasons: dict[int, str]) -> dict[int, str]:
    """The limits and fixed dimensions that a ship exceeds, or that pressed it into a bad shape."""
    sizes = {"loa_m": ship.loa_m, "beam_m": ship.hull.beam_m, "draught_m": ship.hull.draught_m}
    binding: dict[int, list[str]] = {}
    needs: dict[int, str] = {}
    for name, dimension in (FIXED | LIMITS).items():
        limit, size = getattr(briefs, name), sizes[dimension]
        for index in np.flatnonzero(size >= limit * (1 - _ROUNDING)).tolist():
            binding.setdefault(index, []).append(f"{name} = {limit[index]:g}")
            if size[index] > limit[index] * (1 + _ROUNDING):
                needs[index] = f"this load needs at least {dimension} = {size[index]:.3g}"
    unmet = {}
    for index, limits in binding.items():
        first_sentence = reasons.get(index, "").partition(". ")[0]
        if why := first_sentence or needs.get(index):
            which = "it" if len(limits) == 1 else "one of them"
            cure = f"Ease {which}, or lighten the load."
            if briefs.has_fixed_dimension[index]:
                cure = f"Change {which}, or the load."
            unmet[index] = f"{' with '.join(limits)} cannot be met: {why}. {cure}"
    return unmet
