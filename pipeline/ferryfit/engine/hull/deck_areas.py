"""The deck that a load needs (Saraç Williams 2002, equations 2.1 to 2.6)."""

from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


def plan_area_m2(family: str, passenger_area_m2: Array, cars: Array, basis: ReleaseReader) -> Array:
    """The waterline length times beam that a load needs.

    Parameters
    ----------
    family
        PM, PC, VM or VC.
    passenger_area_m2
        Total passenger area in square metres.
    cars
        Number of car spaces. It is not used for a passenger ferry.
    basis
        Supplies the family's regressions.

    Returns
    -------
    The area in square metres, one value per ship.

    References
    ----------
    Saraç Williams (2002), equations 2.1 to 2.6.
    """
    prefix, areas = family.lower(), {"passenger_area_m2": passenger_area_m2}
    if family[0] == "V":
        areas["vehicle_area_m2"] = basis.predict(f"{prefix}_vehicle_area", cars=cars)
    return basis.predict(f"{prefix}_plan_area", True, **areas)


def standard_plan_area_m2(
    family: str, passengers: Array, cars: Array, basis: ReleaseReader
) -> Array:
    """The waterline length times beam that a load needs at standard comfort, in square metres."""
    seat, ratio = (
        basis.release.ratio(f"{family.lower()}_{name}")["typical"]
        for name in ("seat_area_m2", "passenger_area_ratio")
    )
    return plan_area_m2(family, passengers * seat * ratio, cars, basis)
