"""What a brief leaves out: from the ship's size where the release says how, else by family."""

from collections.abc import Mapping

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.calibration.factors import by_traits
from ferryfit.physics import Array

HULL_MARGIN = "fleet_most_hull_ratio_margin"
"""The constant by which a release holds its default hull to the same ranges as a given one."""

_MOST_ENGINES_PER_DEMIHULL = 2


def outfitting(name: str, family: str, known: Mapping[str, Array], release: Release) -> Array:
    """The default `engines`, `engine_rpm`, `range_nm`, `crew` or `decks` for these ships.

    `known` holds the ships' traits. With an itemised breakdown, engines and crew are whole numbers,
    so that their masses and costs follow from the printed figures.
    """
    average = _average(name, family, known, release)
    if name not in ("engines", "crew") or not release.methods.itemised_breakdown:
        return average
    if name == "engines" and family[1] == "C":
        return 2 * np.clip(np.round(average / 2), 1, _MOST_ENGINES_PER_DEMIHULL)
    return np.maximum(np.round(average), 1)


def _average(name: str, family: str, known: Mapping[str, Array], release: Release) -> Array:
    constant, methods = release.constant, release.methods
    if methods.has(f"default_{name}"):
        return by_traits(release[f"default_{name}"], known)
    if name == "crew" and methods.crew_by_load:
        return constant("bridge_crew") + known["passengers"] / constant("passengers_per_crew")
    if name == "decks" and methods.decks_by_load:
        growth = np.maximum(known["load_places"] / constant("single_deck_places"), 1)
        return 1 + np.log(growth) / np.log(constant("load_growth_per_deck"))
    load = "vehicle" if family[0] == "V" else "passenger"
    return np.full(len(known["passengers"]), constant(f"{load}_ship_{name}"))


def usual_block(hull_form: str, release: Release) -> tuple[float, float]:
    """The lowest and highest block coefficient of real hulls; 0 and 1 if the release has none."""
    return (
        release.methods.setting(f"{hull_form}_low_block_coefficient", 0.0),
        release.methods.setting(f"{hull_form}_high_block_coefficient", 1.0),
    )


def flattest_and_finest(family: str, release: Release) -> tuple[float, float]:
    """A monohull family's highest usual B/T and lowest usual block coefficient.

    They are infinity and 0 for a catamaran, and in a release that does not limit the default hull.
    """
    if family[1] == "C" or not release.methods.default_hull_in_range:
        return np.inf, 0.0
    prefix = family.lower()
    highest = release.ratio(f"{prefix}_beam_draught_ratio")["high"]
    return highest, release.ratio(f"{prefix}_block_coefficient")["low"]


def car_spaces(cars: Array, lane_m: Array, release: Release) -> Array:
    """The size of the vehicle deck in cars, with any lorry lane converted to car spaces."""
    return cars + lane_m * release.constant("cars_per_lane_m") if lane_m.any() else cars
