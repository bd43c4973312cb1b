"""The mass balance: reshape the hull until it floats what the ship weighs (section 2.2)."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine import masses
from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import BALANCE_METHODS, Briefs, Method
from ferryfit.engine.dimensions import Hull, overall_depth_m
from ferryfit.engine.powering import Power, power
from ferryfit.physics import Array

TOLERANCE = 0.001
_MOST_ROUNDS = 100


class Ship(NamedTuple):
    hull: Hull
    loa_m: Array
    depth_m: Array
    power: Power
    lightship: masses.Lightship
    deadweight: masses.Deadweight

    @property
    def lightship_t(self) -> Array:
        return np.sum(self.lightship, 0)

    @property
    def total_mass_t(self) -> Array:
        return self.lightship_t + self.deadweight.deadweight_t

    @property
    def imbalance(self) -> Array:
        """The gap between mass and displacement, as a share of the smaller."""
        mass, displacement = self.total_mass_t, self.hull.displacement_t
        return np.abs(mass - displacement) / np.minimum(mass, displacement)


def weigh(hull: Hull, briefs: Briefs, basis: Basis, method: Method) -> Ship:
    """Power the hull as it stands, and add up the ship."""
    loa, depth = hull.lwl_m * briefs.overall_length_ratio, overall_depth_m(hull, briefs, basis)
    powers = power(hull, briefs.service_speed_kn, basis)
    lightship = masses.Lightship(
        masses.hull_mass_t(hull, loa, depth, basis),
        masses.outfit_mass_t(hull, loa, briefs, basis),
        masses.machinery_mass_t(powers.installed_power_kw, briefs, basis),
    )
    burning = getattr(powers, f"{method.fuel_basis}_power_kw")
    return Ship(hull, loa, depth, powers, lightship, masses.deadweight(burning, briefs, basis))


def balance(hull: Hull, briefs: Briefs, basis: Basis, method: Method) -> Ship:
    """Each round gives the hull the displacement that the last round weighed.

    A ship is left alone once it balances or becomes impossible, so its result does not depend on
    the others in the batch.
    """
    ship = weigh(hull, briefs, basis, method)
    for _ in range(_MOST_ROUNDS if method.balance else 0):
        possible = (hull.block_coefficient <= 1) & (hull.draught_m < ship.depth_m)
        unsettled = (ship.imbalance > TOLERANCE) & possible
        if not unsettled.any():
            break
        growth = np.where(unsettled, ship.total_mass_t / hull.displacement_t, 1.0)
        hull = reshaped(hull, growth, method.balance_method)
        ship = weigh(hull, briefs, basis, method)
    return ship


def reshaped(hull: Hull, growth: Array, method: int) -> Hull:
    """The hull with `growth` times the displacement and the same deck area."""
    held = BALANCE_METHODS[method]
    if held == "block_coefficient":
        return hull._replace(draught_m=hull.draught_m * growth)
    hull = hull._replace(block_coefficient=hull.block_coefficient * growth)
    if held == "beam_draught_ratio":
        return hull
    # At one slenderness and one length the displacement cannot change, so the length must give.
    stretch = np.cbrt(growth)
    return hull._replace(
        lwl_m=hull.lwl_m * stretch,
        hull_beam_m=hull.hull_beam_m / stretch,
        separation_m=hull.separation_m / stretch,
    )


def obstacles(ship: Ship, method: Method) -> dict[int, str]:
    """Why each ship that is no design is none, by its place in the batch."""
    hull, lighter = ship.hull, "Lower the speed or the range, or ask for a roomier ship."
    parts = np.array([*ship.power, *ship.lightship, hull.lwl_m, ship.deadweight.deadweight_t])
    tests = [
        (
            hull.block_coefficient > 1,
            "the ship outweighs what its dimensions can float: it would need a block coefficient "
            f"above 1. {lighter} A lower slenderness, or balance method 3, gives more draught.",
        ),
        (
            hull.draught_m >= ship.depth_m,
            f"power and fuel add mass faster than the hull can float it. {lighter}",
        ),
        (
            (hull.hulls == 2) & (hull.separation_m <= hull.hull_beam_m),
            "the demihulls would overlap. Raise separation_ratio or slenderness.",
        ),
        (
            ~(np.isfinite(parts) & (parts > 0)).all(axis=0),
            "an equation is so far outside its range that it gives no positive size, power or "
            "mass. Bring the speed and capacity nearer those of real ferries.",
        ),
        (
            method.balance & (ship.imbalance > TOLERANCE),
            f"mass and displacement do not settle in {_MOST_ROUNDS} rounds. {lighter}",
        ),
    ]
    return {
        index: f"No design: {reason}"
        for failed, reason in reversed(tests)
        for index in np.flatnonzero(failed).tolist()
    }
