"""What a brief leaves out: from the ship's size where the release says how, else by family."""

from collections.abc import Mapping

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.calibration.factors import by_traits
from ferryfit.physics import Array


def outfitting(name: str, family: str, known: Mapping[str, Array], release: Release) -> Array:
    """The default `engines`, `engine_rpm`, `range_nm`, `crew` or `decks` for these ships.

    `known` holds the ships' traits. The values are not rounded, so that a design does not jump
    where an engine or a deck is added.
    """
    constant = release.constant
    if f"default_{name}" in release:
        return by_traits(release[f"default_{name}"], known)
    if name == "crew" and "passengers_per_crew" in release.constants:
        return constant("bridge_crew") + known["passengers"] / constant("passengers_per_crew")
    if name == "decks" and "single_deck_places" in release.constants:
        growth = np.maximum(known["load_places"] / constant("single_deck_places"), 1)
        return 1 + np.log(growth) / np.log(constant("load_growth_per_deck"))
    load = "vehicle" if family[0] == "V" else "passenger"
    return np.full(len(known["passengers"]), constant(f"{load}_ship_{name}"))


def usual_block(hull_form: str, release: Release) -> tuple[float, float]:
    """The lowest and highest block coefficient of real hulls; 0 and 1 if the release has none."""
    return (
        release.constant(f"{hull_form}_low_block_coefficient", 0.0),
        release.constant(f"{hull_form}_high_block_coefficient", 1.0),
    )


def car_spaces(cars: Array, lane_m: Array, release: Release) -> Array:
    """The size of the vehicle deck in cars, with any lorry lane converted to car spaces."""
    return cars + lane_m * release.constant("cars_per_lane_m") if lane_m.any() else cars
