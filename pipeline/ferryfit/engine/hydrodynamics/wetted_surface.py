"""The wetted surface of a round-bilge hull at rest."""

import numpy as np

from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.model_scale import predict_held
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

CS_MODEL = "wetted_surface_coefficient"


def wetted_area_m2(hull: Hull, basis: ReleaseReader) -> Array:
    """Wetted surface at rest, S = Cs sqrt(volume x length), summed over the hulls.

    Cs is a polynomial, which is unsafe to extrapolate, so it is held at the ends of its range. A
    release that has no Cs uses the formula of Denny and Mumford.

    Parameters
    ----------
    hull
        Waterline dimensions in metres. B/T and the block coefficient are those of one hull.
    basis
        Supplies the regression for Cs.

    Returns
    -------
    The area in square metres, one value per ship.

    References
    ----------
    Molland, Turnock and Hudson (2011), Table 10.20; Saraç Williams (2002), equation 3-10.
    """
    if not basis.methods.wetted_surface_by_cs:
        sides = basis.constant("wetted_surface_draught_factor") * hull.lwl_m * hull.draught_m
        return hull.hulls * (sides + hull.hull_volume_m3 / hull.draught_m)
    shape = shape_of(hull)
    # A very shallow hull is mostly bottom, so its area depends on length, beam and volume. It is
    # given the Cs of the hull that has the same three at the highest B/T of the range.
    _, widest = basis.release[CS_MODEL].range.get("beam_draught_ratio", (0, np.inf))
    deepening = np.minimum(widest / hull.beam_draught_ratio, 1)
    shape["block_coefficient"] = hull.block_coefficient * deepening
    coefficient = predict_held(CS_MODEL, basis, **shape)
    return hull.hulls * coefficient * np.sqrt(hull.hull_volume_m3 * hull.lwl_m)


def shape_of(hull: Hull) -> dict[str, Array]:
    """The ratios that a law of resistance may read, by name. They are those of one hull."""
    names = ("slenderness", "beam_draught_ratio", "block_coefficient", "separation_ratio")
    return {name: getattr(hull, name) for name in names}
