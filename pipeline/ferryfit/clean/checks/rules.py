"""Plausibility checks across columns. Each rule bounds a product of powers of a row's values."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.equation import Term, monomial
from ferryfit.physics import Array

LENGTHS = ("loa_m", "lpp_m", "lwl_m", "beam_m", "depth_m", "draught_m")

# A car needs the deck of about this many passengers, who sit on more decks than cars park on.
_PASSENGERS_PER_CAR = 6
# CAT 70 HL takes 152 cars, or 90 cars with 160 m of lorry lane.
_CARS_PER_LANE_M = 1 / 3
_ANY = (0.0, math.inf)


class Rule(NamedTuple):
    """Outside `usual` is a warning, outside `possible` an error.

    The first variable is the suspect unless a suggested fix points at another. `text` may use
    it as {suspect}, the second variable as {other}, and the product as {value}.
    """

    term: Term
    usual: tuple[float, float]
    possible: tuple[float, float]
    text: str
    ratio: str | None = None
    """The column in which a source may print the product itself."""

    @property
    def suspect(self) -> str:
        """The variable that is blamed by default: the first of the term."""
        return next(iter(self.term))

    def value(self, values: Mapping[str, Array]) -> Array:
        """The rule's product for each row; NaN where it is undefined."""
        with np.errstate(all="ignore"):
            product = monomial(self.term, values)
        return np.where(np.isfinite(product), product, np.nan)


def _over(top: str, *bottom: str) -> dict[str, float]:
    return {top: 1, **{name: -bottom.count(name) for name in bottom}}


_AT_MOST_ONE = (0.0, 1.0)

RULES = (
    Rule(
        _over("lwl_m", "loa_m"),
        _AT_MOST_ONE,
        _AT_MOST_ONE,
        "{suspect} exceeds the overall length, {other}.",
    ),
    Rule(
        _over("lwl_m", "loa_m"),
        (0.7, math.inf),
        (0.4, math.inf),
        "{suspect} is only {value:.0%} of the overall length, {other}.",
    ),
    Rule(
        _over("beam_m", "loa_m"),
        _AT_MOST_ONE,
        _AT_MOST_ONE,
        "{suspect} exceeds the length, {other}.",
    ),
    Rule(
        _over("beam_m", "loa_m"),
        (0.09, 0.65),
        (0.05, 1),
        "{suspect} is {value:.0%} of the length, {other}.",
    ),
    Rule(
        _over("monohull_beam_m", "loa_m"),
        (0, 0.4),
        (0, 0.6),
        "{suspect} is {value:.0%} of a monohull's length, {other}.",
    ),
    Rule(
        _over("draught_m", "depth_m"),
        _AT_MOST_ONE,
        (0, 1.25),
        "{suspect} exceeds the depth, {other}.",
    ),
    Rule(
        _over("draught_m", "overall_depth_m"),
        _AT_MOST_ONE,
        _AT_MOST_ONE,
        "{suspect} exceeds the depth, {other}.",
    ),
    Rule(
        _over("draught_m", "beam_m"),
        (0.05, 0.45),
        (0.02, 1),
        "{suspect} is {value:.0%} of the beam, {other}.",
    ),
    Rule(
        _over("separation_m", "outer_centreline_m"),
        (0.88, 1.12),
        _ANY,
        "{suspect} and one demihull's beam do not add up to the beam.",
    ),
    Rule(
        _over("loa_m", "load") | {"beam_m": 1},
        (0.25, 4.5),
        (0.08, 7),
        "{suspect} gives {value:.2g} m² of deck for each passenger, counting a car as six "
        "passengers. About 1 m² is usual.",
    ),
    Rule(
        {"beamless_loa_m": 2, "load": -1},
        (0.8, 30),
        (0.2, 50),
        "{suspect} is out of all proportion to the passengers and cars.",
    ),
    Rule(
        _over("cars", "passengers"),
        _AT_MOST_ONE,
        _ANY,
        "{suspect} cars are more than the {other} passengers.",
    ),
    Rule(
        {"passenger_ship_cars": 1},
        (0, 0),
        _ANY,
        "{suspect} cars on a vessel of a passenger-only family.",
    ),
    Rule(
        _over("seating_area_m2", "passengers"),
        (0.35, 3),
        _ANY,
        "{suspect} for {other} passengers is {value:.2g} m² a seat.",
        "seat_area_m2",
    ),
    Rule(
        _over("passenger_area_m2", "passengers"),
        (0.35, 4.5),
        _ANY,
        "{suspect} for {other} passengers is {value:.2g} m² each.",
        "area_per_passenger_m2",
    ),
    Rule(
        _over("seating_area_m2", "passenger_area_m2"),
        _AT_MOST_ONE,
        _ANY,
        "{suspect} exceeds the whole passenger area, {other}.",
    ),
    Rule(
        _over("vehicle_area_m2", "laneless_cars"),
        (8, 30),
        _ANY,
        "{suspect} for {other} cars is {value:.2g} m² a car; one needs 8 to 30.",
        "area_per_car_m2",
    ),
    Rule(
        _over("vehicle_area_m2", "cars_and_lanes"),
        (8, 30),
        _ANY,
        "{suspect} for {other} cars and the lorry lane is {value:.2g} m² a car, counting 3 m of "
        "lane as a car; one needs 8 to 30.",
    ),
    Rule(
        _over("service_speed_kn", "max_speed_kn"),
        (0.4, 1),
        _ANY,
        "{suspect} does not go with a maximum speed of {other}: 40% to 100% of that is usual.",
    ),
    Rule(
        _over("deadweight_t", "displacement_t"),
        (0, 0.75),
        _AT_MOST_ONE,
        "{suspect} is {value:.0%} of the displacement, {other}.",
    ),
    Rule(
        _over("installed_power_kw", "loa_m", "beam_m", "service_speed_kn", "service_speed_kn"),
        (0.002, 0.04),
        _ANY,
        "{suspect} is far from what this size and speed need.",
    ),
)

# The column to point at when the suspect is one of the helper quantities below.
STANDS_FOR = {
    "monohull_beam_m": "beam_m",
    "beamless_loa_m": "loa_m",
    "passenger_ship_cars": "cars",
    "laneless_cars": "cars",
    "cars_and_lanes": "cars",
    "load": "passengers",
    "outer_centreline_m": "demihull_beam_m",
}


def with_helpers(values: Mapping[str, Array], families: np.ndarray) -> dict[str, Array]:
    """A vessel's values, with the sums and selections that products cannot express."""
    monohull, passenger_ship = np.isin(families, ("PM", "VM")), np.isin(families, ("PM", "PC"))
    cars = np.where(passenger_ship, 0, values["cars"])
    has_lane = values["lane_m"] > 0
    lane_cars = np.where(has_lane, _CARS_PER_LANE_M * values["lane_m"], 0)
    return dict(values) | {
        "monohull_beam_m": np.where(monohull, values["beam_m"], np.nan),
        "beamless_loa_m": np.where(np.isnan(values["beam_m"]), values["loa_m"], np.nan),
        "passenger_ship_cars": np.where(passenger_ship, values["cars"], np.nan),
        "laneless_cars": np.where(has_lane, np.nan, values["cars"]),
        "cars_and_lanes": np.where(has_lane, values["cars"] + lane_cars, np.nan),
        "load": values["passengers"] + _PASSENGERS_PER_CAR * (cars + lane_cars),
        "outer_centreline_m": values["beam_m"] - values["demihull_beam_m"],
    }


def rules_for(values: Mapping[str, Array]) -> list[Rule]:
    """The rules whose variables are all among `values`."""
    return [rule for rule in RULES if set(rule.term) <= set(values)]
