"""The deck that a load needs (Saraç Williams 2002, equations 2.1 to 2.6)."""

from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


def plan_area_m2(family: str, passenger_area_m2: Array, cars: Array, basis: ReleaseReader) -> Array:
    """Waterline length times beam."""
    prefix, areas = family.lower(), {"passenger_area_m2": passenger_area_m2}
    if family[0] == "V":
        areas["vehicle_area_m2"] = basis.predict(f"{prefix}_vehicle_area", cars=cars)
    return basis.predict(f"{prefix}_plan_area", True, **areas)


def standard_plan_area_m2(
    family: str, passengers: Array, cars: Array, basis: ReleaseReader
) -> Array:
    """The same at standard comfort."""
    seat, ratio = (
        basis.release.ratio(f"{family.lower()}_{name}")["typical"]
        for name in ("seat_area_m2", "passenger_area_ratio")
    )
    return plan_area_m2(family, passengers * seat * ratio, cars, basis)
