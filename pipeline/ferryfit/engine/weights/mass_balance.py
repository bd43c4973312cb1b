"""The mass balance: reshape the hull until it floats what the ship weighs (section 2.2)."""

import numpy as np

from ferryfit.engine._plant import plant_of
from ferryfit.engine.brief import BALANCE_METHODS, Briefs, Method
from ferryfit.engine.defaults import flattest_and_finest, usual_block
from ferryfit.engine.hull.dimensions import Hull, overall_depth_m, within_limits
from ferryfit.engine.hull.proportions import hull_for_volume
from ferryfit.engine.hydrodynamics._propulsors import Drive
from ferryfit.engine.hydrodynamics.powering import Power, power
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.engine.weights import _machinery, masses
from ferryfit.engine.weights._ship import Ship as Ship
from ferryfit.physics import Array

TOLERANCE = 0.001
MOST_ROUNDS = 100
# Fine enough that a sweep of briefs shows no ripple from where each balance stopped.
_FINE_TOLERANCE = 1e-6
# The slope of log mass against log displacement: the first guess, and the bounds on later ones.
# At a slope of 1, mass grows as fast as displacement and no hull balances.
_USUAL_SLOPE, _SLOPES = 0.3, (-1.0, 0.8)
# A battery ship near its longest range has a slope close to 1.
_BATTERY_SLOPES = (-1.0, 0.95)
NO_DESIGN = "No design: "
_LIGHTER = "Lower the speed or the range, or ask for a roomier ship."


def weigh(hull: Hull, briefs: Briefs, basis: ReleaseReader, method: Method) -> Ship:
    """Find the power and the masses of a hull, without changing it.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    briefs
        The load, speed, outfitting and calibration factors.
    basis
        Supplies the equations for power and mass.
    method
        Supplies the power at which fuel is burnt.

    Returns
    -------
    The ship, with power in kilowatts and masses in tonnes.
    """
    loa, depth = hull.lwl_m * briefs.overall_length_ratio, overall_depth_m(hull, briefs, basis)
    drive = Drive(briefs.propulsor, briefs.engines, briefs.max_draught_m)
    powers = power(hull, briefs.service_speed_kn, basis, briefs.factors.power, briefs.family, drive)
    delivered = np.maximum(powers.delivered_power_kw, briefs.least_delivered_power_kw)
    installed = np.where(
        briefs.asked["service_mcr_percent"],
        delivered / (briefs.service_mcr_percent / 100),
        delivered * basis.constant("power_margin_factor") * briefs.parent_factor("power_margin"),
    )
    powers = Power(powers.effective_power_kw, delivered, installed)
    battery_kwh = None
    if plant_of(basis.release, briefs.engine).has_battery:
        battery_kwh = _machinery.battery(delivered, installed, briefs, basis).capacity_kwh
    structure, factors = masses.hull_mass_t(hull, loa, depth, basis), masses.group_factors(briefs)
    if briefs.is_composite.any():
        light = basis.predict(
            "composite_hull_mass", briefs.is_composite, aluminium_hull_mass_t=structure
        )
        structure = np.where(briefs.is_composite, light, structure)
    structure = factors.hull_mass_t * structure
    lightship = masses.Lightship(
        np.maximum(structure, briefs.least_hull_mass_t),
        factors.outfit_mass_t * masses.outfit_mass_t(hull, loa, briefs, basis),
        _machinery.total(_machinery.component_masses(installed, battery_kwh, briefs, basis)),
    )
    margin = np.sum(lightship, 0) * briefs.stated_or("weight_margin_percent", 0.0) / 100
    deadweight = masses.deadweight(getattr(powers, f"{method.fuel_basis}_power_kw"), briefs, basis)
    added = lightship.hull_mass_t - structure
    return Ship(hull, loa, depth, powers, lightship, deadweight, margin, added, battery_kwh)


def balance(hull: Hull, briefs: Briefs, basis: ReleaseReader, method: Method) -> Ship:
    """Reshape, power and weigh each hull until its displacement equals its mass.

    A ship is left alone once it balances or becomes impossible, so its result does not depend on
    the others in the batch.

    Parameters
    ----------
    hull
        The first estimate of the hull, in metres.
    briefs
        The load, speed, limits and calibration factors.
    basis
        Supplies the equations for power and mass.
    method
        Says whether to balance, and by which method.

    Returns
    -------
    The ships as last weighed. `obstacles` tells which of them failed.

    References
    ----------
    Saraç Williams (2002), section 2.2, for methods 1 to 3.
    """
    balance_method = method.balance_under(basis.release)
    if method.balance and BALANCE_METHODS[balance_method] == "proportions":
        return _balance_by_secant(hull, briefs, basis, method)
    hull = within_limits(hull, briefs)
    ship = weigh(hull, briefs, basis, method)
    if not method.balance:
        return ship
    # As in the thesis, each round gives the hull the displacement that the last round weighed.
    for _ in range(MOST_ROUNDS):
        unsettled = _unsettled(ship, TOLERANCE)
        if not unsettled.any():
            break
        growth = np.where(unsettled, ship.total_mass_t / hull.displacement_t, 1.0)
        hull = reshaped(hull, growth, balance_method, briefs.has_fixed_dimension)
        ship = weigh(hull, briefs, basis, method)
    return ship


def _balance_by_secant(first: Hull, briefs: Briefs, basis: ReleaseReader, method: Method) -> Ship:
    """Method 4: the secant rule on the logarithms of displacement and mass."""

    def weighed(log_volume: Array) -> tuple[Ship, Array]:
        hull = _with_volume(first, np.exp(log_volume), briefs, basis, method)
        ship = weigh(hull, briefs, basis, method)
        return ship, np.log(ship.total_mass_t / ship.hull.displacement_t)

    log_volume = np.log(first.hull_volume_m3)
    ship, excess = weighed(log_volume)
    slope = np.full(len(briefs), _USUAL_SLOPE)
    slopes = _SLOPES if ship.battery_kwh is None else _BATTERY_SLOPES
    for _ in range(MOST_ROUNDS):
        unsettled = _unsettled(ship, _FINE_TOLERANCE)
        if not unsettled.any():
            break
        step, before = np.where(unsettled, excess / (1 - slope), 0.0), excess
        log_volume = log_volume + step
        ship, excess = weighed(log_volume)
        slope = np.clip(1 + (excess - before) / step, *slopes)
    return ship


def _with_volume(
    first: Hull, volume_m3: Array, briefs: Briefs, basis: ReleaseReader, method: Method
) -> Hull:
    """The hull to which the balance reshapes `first`, if each of its hulls is to displace this."""
    number = method.balance_under(basis.release)
    if BALANCE_METHODS[number] != "proportions":
        growth = volume_m3 / first.hull_volume_m3
        return reshaped(within_limits(first, briefs), growth, number, briefs.has_fixed_dimension)
    _, fullest = usual_block(briefs.hull_form, basis.release)
    flattest, finest = flattest_and_finest(briefs.family, basis.release)
    return hull_for_volume(first, volume_m3, briefs, fullest, flattest, finest)


def _unsettled(ship: Ship, tolerance: float) -> Mask:
    possible = (ship.hull.block_coefficient <= 1) & (ship.hull.draught_m < ship.depth_m)
    return (ship.imbalance > tolerance) & possible


def reshaped(hull: Hull, growth: Array, method: int, keeps_length: Mask | bool = False) -> Hull:
    """The hull with `growth` times the displacement and the same deck, by method 1, 2 or 3.

    Method 1 changes the length, so the ships that `keeps_length` marks get method 2 in its place.
    """
    held = BALANCE_METHODS[method]
    if held == "block_coefficient":
        return hull._replace(draught_m=hull.draught_m * growth)
    hull = hull._replace(block_coefficient=hull.block_coefficient * growth)
    if held == "beam_draught_ratio":
        return hull
    # At one slenderness and one length the displacement cannot change, so the length must give.
    stretch = np.where(keeps_length, 1.0, np.cbrt(growth))
    return hull._replace(
        lwl_m=hull.lwl_m * stretch,
        hull_beam_m=hull.hull_beam_m / stretch,
        separation_m=hull.separation_m / stretch,
    )


def obstacles(ship: Ship, method: Method) -> dict[int, str]:
    """The reason for each ship that cannot float in balance, by its position in the batch."""
    reasons: dict[int, str] = {}
    for failed, fault, cure in _obstacles(ship, method.balance):
        for index in np.flatnonzero(failed).tolist():
            reasons.setdefault(index, f"{NO_DESIGN}{fault}. {cure}")
    return reasons


def _obstacles(ship: Ship, must_balance: bool) -> list[tuple[Mask, str, str]]:
    """For each way in which a ship can fail to float: the ships that do, the fault and its cure."""
    hull = ship.hull
    parts = np.array([*ship.power, *ship.lightship, hull.lwl_m, ship.deadweight.deadweight_t])
    return [
        (
            hull.block_coefficient > 1,
            "the ship outweighs what its dimensions can float: it would need a block coefficient "
            "above 1",
            f"{_LIGHTER} A lower slenderness, or balance method 3, gives more draught.",
        ),
        (
            hull.draught_m >= ship.depth_m,
            "power and fuel add mass faster than the hull can float it",
            _LIGHTER,
        ),
        (
            (hull.hulls == 2) & (hull.separation_m <= hull.hull_beam_m),
            "the demihulls would overlap",
            "Lighten the ship, or raise separation_ratio.",
        ),
        (
            np.asarray(~(np.isfinite(parts) & (parts > 0)).all(axis=0)),
            "an equation is so far outside its range that it gives no positive size, power or mass",
            "Bring the speed and capacity nearer those of real ferries.",
        ),
        (
            must_balance & (ship.imbalance > TOLERANCE),
            f"mass and displacement do not settle in {MOST_ROUNDS} rounds",
            _LIGHTER,
        ),
    ]
