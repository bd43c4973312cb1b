"""Calm-water resistance in deep water, by a round-bilge tank series or the Ferry Series."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.model_scale import form_factor, interference, tank_friction
from ferryfit.engine.hydrodynamics.tank_series import (
    FERRY,
    NPL,
    model_length_constant,
    series_key,
    series_named,
)
from ferryfit.engine.hydrodynamics.wetted_surface import shape_of, wetted_area_m2
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import (
    KNOT_M_S,
    SEA_WATER_T_M3,
    SEA_WATER_VISCOSITY_M2_S,
    Array,
    friction_coefficient,
    froude_number,
)


class Resistance(NamedTuple):
    """Resistance coefficients, with the speed and the wetted area that turn them into a force.

    `friction` is CF at full scale, and `residuary` is the series' CR. The total coefficient is
    `viscous` + `wave`, whichever series gave it.
    """

    speed_kn: Array
    froude_number: Array
    wetted_area_m2: Array
    friction: Array
    residuary: Array
    viscous: Array
    wave: Array

    @property
    def total_kilonewtons(self) -> Array:
        """Total resistance in sea water, in kilonewtons."""
        pressure = 0.5 * SEA_WATER_T_M3 * (self.speed_kn * KNOT_M_S) ** 2
        return (self.viscous + self.wave) * pressure * self.wetted_area_m2

    @property
    def effective_power_kw(self) -> Array:
        """Total resistance times speed, in kilowatts."""
        return self.total_kilonewtons * self.speed_kn * KNOT_M_S


def npl_resistance(hull: Hull, speed_kn: Array, basis: ReleaseReader) -> Resistance:
    """Calm-water resistance of a round-bilge monohull or catamaran, by the NPL series.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    speed_kn
        Speed in knots.
    basis
        Supplies the residuary resistance, the form factor and the wetted surface.

    Returns
    -------
    The coefficients at full scale, and the wetted area of all hulls in square metres.

    References
    ----------
    Saraç Williams (2002), equations 3-2 to 3-10.
    """
    froude, slenderness = froude_number(speed_kn, hull.lwl_m), hull.slenderness
    residuary = 1e-3 * basis.predict(
        "npl_residuary",
        slenderness=slenderness,
        separation_ratio=hull.separation_ratio,
        froude_number=froude,
    )
    form = "monohull" if hull.hulls == 1 else "catamaran"
    factor = basis.predict(f"{form}_form_factor", slenderness=slenderness)
    in_tank = friction_coefficient(basis.constant("npl_reynolds_per_froude") * froude)
    return _at_full_scale(hull, speed_kn, residuary, factor, in_tank, basis)


def _tank_series_resistance(
    model: str, hull: Hull, speed_kn: Array, basis: ReleaseReader
) -> Resistance:
    """By a law for a hull alone. A catamaran gains the interference of the Southampton tests."""
    froude, slenderness = froude_number(speed_kn, hull.lwl_m), hull.slenderness
    residuary = 1e-3 * basis.predict(model, True, froude_number=froude, **shape_of(hull))
    if hull.hulls == 2:
        residuary = residuary * interference(slenderness, hull.separation_ratio, froude, basis)
    factor = form_factor(hull.hulls, slenderness, basis)
    in_tank = tank_friction(froude, basis.constant(model_length_constant(model)))
    return _at_full_scale(hull, speed_kn, residuary, factor, in_tank, basis)


def _at_full_scale(
    hull: Hull,
    speed_kn: Array,
    residuary: Array,
    factor: Array,
    in_tank: Array,
    basis: ReleaseReader,
) -> Resistance:
    """The ship's resistance from the model's CR, the form factor and the model's CF."""
    froude, at_sea = froude_number(speed_kn, hull.lwl_m), _friction(hull, speed_kn)
    # The tank's residuary resistance holds form drag too, which scales as friction does.
    wave = residuary - (factor - 1) * in_tank
    wetted_area = wetted_area_m2(hull, basis)
    return Resistance(speed_kn, froude, wetted_area, at_sea, residuary, factor * at_sea, wave)


def ferry_series_resistance(hull: Hull, speed_kn: Array, basis: ReleaseReader) -> Resistance:
    """Calm-water resistance of a displacement monohull, by the Ferry Series, with no form factor.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, one value per ship.
    speed_kn
        Speed in knots.
    basis
        Supplies the residuary resistance and the wetted surface.

    Returns
    -------
    The coefficients at full scale, and the wetted area in square metres.

    References
    ----------
    Costanzo et al. (2022).
    """
    froude, friction = froude_number(speed_kn, hull.lwl_m), _friction(hull, speed_kn)
    shape = {"slenderness": hull.slenderness, "beam_draught_ratio": hull.beam_draught_ratio}
    surface_ratio = basis.predict("ferry_series_wetted_surface", True, **shape)
    residuary = 1e-3 * basis.predict("ferry_series_residuary", True, froude_number=froude, **shape)
    wetted_area = surface_ratio * np.cbrt(hull.hull_volume_m3) ** 2
    return Resistance(speed_kn, froude, wetted_area, friction, residuary, friction, residuary)


SERIES = {NPL: npl_resistance, FERRY: ferry_series_resistance}
"""The two series that every release has, each of which has a method of its own."""


def resistance_by(series: str, hull: Hull, speed_kn: Array, basis: ReleaseReader) -> Resistance:
    """Calm-water resistance by any series of the release.

    Parameters
    ----------
    series
        `npl`, `ferry`, or the name of a series in the table `tank_runs`.
    hull
        Waterline dimensions in metres, one value per ship.
    speed_kn
        Speed in knots.
    basis
        Supplies the series.

    Returns
    -------
    The coefficients at full scale, and the wetted area of all hulls in square metres.

    Raises
    ------
    UsageError
        If the release has no such series.
    """
    if method := SERIES.get(series_key(series)):
        return method(hull, speed_kn, basis)
    model = series_named(basis.release, series, hull.hulls).model
    return _tank_series_resistance(model.name, hull, speed_kn, basis)


def _friction(hull: Hull, speed_kn: Array) -> Array:
    return friction_coefficient(speed_kn * KNOT_M_S * hull.lwl_m / SEA_WATER_VISCOSITY_M2_S)
