"""The ratios that the sheets print beside their parts.

Each is used three ways: to check the parts, to recover a part that is lost, and to give the ratio
for a ship that has only the parts.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.equation import Term, monomial
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.physics import GRAVITY_M_S2, KNOT_M_S, Array


class Relation(NamedTuple):
    """An identity between columns: `ratio` is `factor` times the product of powers `parts`."""

    ratio: str
    parts: Term
    factor: float = 1.0

    @property
    def members(self) -> tuple[str, ...]:
        """The names of the ratio and its parts."""
        return (self.ratio, *self.parts)

    def computed(self, values: Mapping[str, Array]) -> Array:
        """The ratio, computed from the values of its parts."""
        return self.factor * monomial(self.parts, values)

    def solved_for(self, part: str, values: Mapping[str, Array]) -> Array:
        """One part, computed from the values of the ratio and the other parts."""
        others = {name: power for name, power in self.parts.items() if name != part}
        rest = self.factor * monomial(others, values)
        return (values[self.ratio] / rest) ** (1 / self.parts[part])


_FROUDE = KNOT_M_S / GRAVITY_M_S2**0.5

# The order is the order of trust: geometry is printed to more digits than speed.
RELATIONS = (
    Relation("plan_area_m2", {"lwl_m": 1, "beam_m": 1}),
    Relation("length_beam_ratio", {"lwl_m": 1, "beam_m": -1}),
    Relation("loa_beam_ratio", {"loa_m": 1, "beam_m": -1}),
    Relation("beam_draught_ratio", {"beam_m": 1, "draught_m": -1}),
    Relation("length_demihull_beam_ratio", {"lwl_m": 1, "demihull_beam_m": -1}),
    Relation("demihull_beam_draught_ratio", {"demihull_beam_m": 1, "draught_m": -1}),
    Relation("separation_ratio", {"separation_m": 1, "lwl_m": -1}),
    Relation("seat_area_m2", {"seating_area_m2": 1, "passengers": -1}),
    Relation("area_per_passenger_m2", {"passenger_area_m2": 1, "passengers": -1}),
    Relation("passenger_area_ratio", {"passenger_area_m2": 1, "seating_area_m2": -1}),
    Relation("area_per_car_m2", {"vehicle_area_m2": 1, "cars": -1}),
    Relation("max_froude_number", {"max_speed_kn": 1, "lwl_m": -0.5}, _FROUDE),
    Relation("froude_number", {"service_speed_kn": 1, "lwl_m": -0.5}, _FROUDE),
)


def fill_from_relations(given: Mapping[str, Array]) -> dict[str, Array]:
    """Fill each gap that the relations determine. A given value is never changed."""
    values = dict(given)

    def fill(name: str, found: Array) -> None:
        found = np.round(found) if FIELDS[name].kind == "count" else found
        values[name] = np.where(np.isnan(values[name]) & np.isfinite(found), found, values[name])

    with np.errstate(all="ignore"):
        fill("lwl_m", np.sqrt(values["plan_area_m2"] * values["length_beam_ratio"]))
        # The second pass carries on from a length that only a Froude number gave.
        for relation in RELATIONS * 2:
            for part in relation.parts:
                fill(part, relation.solved_for(part, values))
        for relation in RELATIONS:
            fill(relation.ratio, relation.computed(values))
    return values
