"""The reasons for which a brief can have no design."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import FIXED, LIMITS, Briefs, Method
from ferryfit.engine.release_reader import Mask
from ferryfit.engine.weights.mass_balance import NO_DESIGN, Ship, _obstacles
from ferryfit.physics import Array, froude_number
from ferryfit.text import figure


class _Reason(NamedTuple):
    fault: str
    cure: str


_Found = Iterator[tuple[int, _Reason]]

_NO_PARENT = _Reason(
    "this method finds no balanced ship with the parent's figures",
    "Check them with `ferryfit explain`, or choose another parent.",
)
_ROUNDING = 1e-9
# The fastest ferries make about 60 kn.
_BEYOND_ANY_FERRY_KN = 65


def reasons_for_no_design(
    ship: Ship, briefs: Briefs, release: Release, method: Method
) -> dict[int, str]:
    """The main reason for each brief that has no design, by its position in the batch."""
    reasons = dict(_too_much_deadweight(ship, briefs))
    unfloated = set()
    for failed, fault, cure in _obstacles(ship, method.balance):
        for index in np.flatnonzero(failed).tolist():
            unfloated.add(index)
            reasons.setdefault(index, _Reason(fault, cure))
    for index, reason in _unrealistic_hulls(ship, briefs, release):
        reasons.setdefault(index, reason)
    reasons |= _unmet_limits(ship, briefs, reasons)
    # These reasons hold whatever the limits, and so must not be blamed on them.
    reasons |= dict(_too_fast(briefs, unfloated))
    reasons |= dict(_too_little_deadweight(ship, briefs, release))
    unmatched = briefs.asked["parent"] & np.isnan(briefs.factors.power)
    reasons |= dict.fromkeys(np.flatnonzero(unmatched).tolist(), _NO_PARENT)
    return {index: f"{NO_DESIGN}{fault}. {cure}" for index, (fault, cure) in reasons.items()}


def _is_realistic(ship: Ship, briefs: Briefs, release: Release) -> Mask:
    """Marks the ships that keep every bound and limit, whether or not they are in balance."""
    faults = [failed for failed, _, _ in _obstacles(ship, False)]
    faults += [beyond for _, _, beyond, _ in _bounds(ship, briefs, release)]
    faults += [size > limit * (1 + _ROUNDING) for _, _, size, limit in _limits(ship, briefs)]
    return ~np.any(faults, axis=0)


def _too_fast(briefs: Briefs, failed: Iterable[int]) -> _Found:
    """At an impossible speed, whatever stopped the balance is only a symptom."""
    for index in failed:
        if (speed := briefs.service_speed_kn[index]) > _BEYOND_ANY_FERRY_KN:
            fault = (
                f"service_speed_kn = {speed:g} is beyond any ferry; the fastest make about 60 kn"
            )
            cure = (
                "Check that it is in knots, and that it has not changed places with another figure."
            )
            yield index, _Reason(fault, cure)


def _too_little_deadweight(ship: Ship, briefs: Briefs, release: Release) -> _Found:
    parts, stated = ship.deadweight, briefs.deadweight_t
    load, items = parts.car_mass_t + parts.crew_mass_t, "the load and crew"
    lacking, is_short = "fuel", np.zeros(len(briefs), bool)
    if release.methods.owners_load:
        load = load + parts.passenger_mass_t + np.nan_to_num(briefs.freight_t)
        if ship.battery_kwh is not None:
            lacking, is_short = "water", parts.range_nm < briefs.range_nm * (1 - _ROUNDING)
    elif release.methods.lightest_passenger:
        # Real passenger ferries carry less than the list of items, and the design warns of that.
        load = load + briefs.passengers * release.constant("passenger_least_mass_t")
        items = "even without luggage or water, the load and crew"
    else:
        load, items = load + parts.passenger_mass_t + parts.water_mass_t, "the load, crew and water"
    for index in np.flatnonzero((load >= stated) | is_short).tolist():
        left = "nothing" if load[index] >= stated[index] else "too little"
        fault = (
            f"deadweight_t = {stated[index]:g} leaves {left} for {lacking}: {items} weigh "
            f"{figure(load[index], 3)} t"
        )
        yield index, _Reason(fault, "Raise it, or lighten the load.")


def _too_much_deadweight(ship: Ship, briefs: Briefs) -> _Found:
    sunk = (ship.hull.block_coefficient > 1) | (ship.hull.draught_m >= ship.depth_m)
    cure = "Lower either, or give the cars or lane_m that make up that weight."
    for name in ("freight_t", "deadweight_t"):
        stated = getattr(briefs, name)
        # A battery's own mass is the likelier cause.
        for index in np.flatnonzero(sunk & (stated > 0) & (ship.battery_kwh is None)).tolist():
            fault = f"a ship with this deck cannot float {name} = {stated[index]:g} at this speed"
            yield index, _Reason(fault, cure)


def _bounds(
    ship: Ship, briefs: Briefs, release: Release
) -> Iterator[tuple[str, Array, Mask, tuple[float, float]]]:
    """Each bounded figure, its values, the ships that are beyond its bounds, and those bounds."""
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
        yield name, values, beyond, (least, most)


def _unrealistic_hulls(ship: Ship, briefs: Briefs, release: Release) -> _Found:
    """Hulls that float, but that nobody would build. A release without such bounds finds none."""
    for name, values, beyond, (least, most) in _bounds(ship, briefs, release):
        for index in np.flatnonzero(beyond).tolist():
            bound = f"under {least:g}" if values[index] < least else f"over {most:g}"
            fault = (
                f"the ship would need {name} = {figure(values[index], 3)}, and no fast "
                f"{briefs.hull_form} is {bound}"
            )
            yield index, _Reason(fault, "Bring the brief nearer those of real ferries.")


def _limits(ship: Ship, briefs: Briefs) -> Iterator[tuple[str, str, Array, Array]]:
    """Each field that holds a dimension, that dimension, its size, and the field's value."""
    sizes = {"loa_m": ship.loa_m, "beam_m": ship.hull.beam_m, "draught_m": ship.hull.draught_m}
    for name, dimension in (FIXED | LIMITS).items():
        yield name, dimension, sizes[dimension], getattr(briefs, name)


def _unmet_limits(ship: Ship, briefs: Briefs, reasons: dict[int, _Reason]) -> dict[int, _Reason]:
    """The limits and fixed dimensions that a ship exceeds, or that pressed it into a bad shape."""
    binding: dict[int, list[str]] = {}
    needs: dict[int, str] = {}
    for name, dimension, size, limit in _limits(ship, briefs):
        for index in np.flatnonzero(size >= limit * (1 - _ROUNDING)).tolist():
            binding.setdefault(index, []).append(f"{name} = {limit[index]:g}")
            if size[index] > limit[index] * (1 + _ROUNDING):
                needs[index] = f"this load needs at least {dimension} = {size[index]:.3g}"
    unmet = {}
    for index, limits in binding.items():
        if why := reasons[index].fault if index in reasons else needs.get(index):
            which = "it" if len(limits) == 1 else "one of them"
            cure = f"Ease {which}, or lighten the load."
            if briefs.has_fixed_dimension[index]:
                cure = f"Change {which}, or the load."
            unmet[index] = _Reason(f"{' with '.join(limits)} cannot be met: {why}", cure)
    return unmet
