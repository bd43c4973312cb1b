"""The mass balance: reshape the hull until it floats what the ship weighs (section 2.2)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.brief import BALANCE_METHODS, Briefs, Method
from ferryfit.engine.defaults import flattest_and_finest, usual_block
from ferryfit.engine.hull.dimensions import Hull, overall_depth_m, within_limits
from ferryfit.engine.hull.proportions import hull_for_volume
from ferryfit.engine.hydrodynamics.powering import Power, power
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.engine.weights import masses
from ferryfit.physics import Array

TOLERANCE = 0.001
MOST_ROUNDS = 100
# Fine enough that a sweep of briefs shows no ripple from where each balance stopped.
_FINE_TOLERANCE = 1e-6
# The slope of log mass against log displacement: the first guess, and the bounds on later ones.
# At a slope of 1, mass grows as fast as displacement and no hull balances.
_USUAL_SLOPE, _SLOPES = 0.3, (-1.0, 0.8)
NO_DESIGN = "No design: "
_LIGHTER = "Lower the speed or the range, or ask for a roomier ship."


class Ship(NamedTuple):
    """A hull with its power and masses, which need not yet be in balance."""

    hull: Hull
    loa_m: Array
    depth_m: Array
    power: Power
    lightship: masses.Lightship
    deadweight: masses.Deadweight

    @property
    def lightship_t(self) -> Array:
        """Hull, outfit and machinery, in tonnes."""
        return np.sum(self.lightship, 0)

    @property
    def total_mass_t(self) -> Array:
        """Lightship plus deadweight, in tonnes."""
        return self.lightship_t + self.deadweight.deadweight_t

    @property
    def imbalance(self) -> Array:
        """The gap between mass and displacement, as a share of the smaller."""
        mass, displacement = self.total_mass_t, self.hull.displacement_t
        return np.abs(mass - displacement) / np.minimum(mass, displacement)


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
    powers = power(hull, briefs.service_speed_kn, basis, briefs.factors.power, briefs.family)
    installed = powers.installed_power_kw * briefs.parent_factor("power_margin")
    powers, factors = powers._replace(installed_power_kw=installed), masses.group_factors(briefs)
    lightship = masses.Lightship(
        factors.hull_mass_t * masses.hull_mass_t(hull, loa, depth, basis),
        factors.outfit_mass_t * masses.outfit_mass_t(hull, loa, briefs, basis),
        factors.machinery_mass_t * masses.machinery_mass_t(installed, briefs, basis),
    )
    burning = getattr(powers, f"{method.fuel_basis}_power_kw")
    return Ship(hull, loa, depth, powers, lightship, masses.deadweight(burning, briefs, basis))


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
    _, fullest = usual_block(briefs.hull_form, basis.release)
    flattest, finest = flattest_and_finest(briefs.family, basis.release)

    def weighed(log_volume: Array) -> tuple[Ship, Array]:
        hull = hull_for_volume(first, np.exp(log_volume), briefs, fullest, flattest, finest)
        ship = weigh(hull, briefs, basis, method)
        return ship, np.log(ship.total_mass_t / ship.hull.displacement_t)

    log_volume = np.log(first.hull_volume_m3)
    ship, excess = weighed(log_volume)
    slope = np.full(len(briefs), _USUAL_SLOPE)
    for _ in range(MOST_ROUNDS):
        unsettled = _unsettled(ship, _FINE_TOLERANCE)
        if not unsettled.any():
            break
        step, before = np.where(unsettled, excess / (1 - slope), 0.0), excess
        log_volume = log_volume + step
        ship, excess = weighed(log_volume)
        slope = np.clip(1 + (excess - before) / step, *_SLOPES)
    return ship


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
    hull = ship.hull
    parts = np.array([*ship.power, *ship.lightship, hull.lwl_m, ship.deadweight.deadweight_t])
    tests = [
        (
            hull.block_coefficient > 1,
            "the ship outweighs what its dimensions can float: it would need a block coefficient "
            f"above 1. {_LIGHTER} A lower slenderness, or balance method 3, gives more draught.",
        ),
        (
            hull.draught_m >= ship.depth_m,
            f"power and fuel add mass faster than the hull can float it. {_LIGHTER}",
        ),
        (
            (hull.hulls == 2) & (hull.separation_m <= hull.hull_beam_m),
            "the demihulls would overlap. Lighten the ship, or raise separation_ratio.",
        ),
        (
            ~(np.isfinite(parts) & (parts > 0)).all(axis=0),
            "an equation is so far outside its range that it gives no positive size, power or "
            "mass. Bring the speed and capacity nearer those of real ferries.",
        ),
        (
            method.balance & (ship.imbalance > TOLERANCE),
            f"mass and displacement do not settle in {MOST_ROUNDS} rounds. {_LIGHTER}",
        ),
    ]
    reasons: dict[int, str] = {}
    for failed, reason in tests:
        for index in np.flatnonzero(failed).tolist():
            reasons.setdefault(index, NO_DESIGN + reason)
    return reasons
