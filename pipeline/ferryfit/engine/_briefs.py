"""Many briefs of one kind, as the arrays that the engine computes on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import WATERJET
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.defaults import usual_block
from ferryfit.engine.release_reader import Mask
from ferryfit.physics import Array

# A default ratio stays this far inside its usual range, so that it is still inside when rounded.
_INSIDE = 1.01


def _not_stated() -> Array:
    return np.array(np.nan)


@dataclass(frozen=True)
class Briefs:
    """Briefs of one family and plant, as arrays, with the defaults filled in.

    A field that has no default, such as a limit, is NaN unless it is stated. For each numeric
    field, and for `parent`, `asked` marks the ships whose brief stated it.
    """

    family: str
    engine: str
    passengers: Array
    cars: Array
    service_speed_kn: Array
    slenderness: Array
    beam_draught_ratio: Array
    block_coefficient: Array
    separation_ratio: Array
    seat_area_m2: Array
    passenger_area_ratio: Array
    engines: Array
    engine_rpm: Array
    range_nm: Array
    crew: Array
    decks: Array
    overall_length_ratio: Array
    lane_m: Array
    car_spaces: Array
    deadweight_t: Array
    max_loa_m: Array
    max_beam_m: Array
    max_draught_m: Array
    asked: Mapping[str, Mask]
    traits: Mapping[str, Array]
    factors: Factors
    fixed_loa_m: Array = field(default_factory=_not_stated)
    fixed_beam_m: Array = field(default_factory=_not_stated)
    parent_factors: Mapping[str, Array] = field(default_factory=dict)
    propulsor: str = WATERJET
    mass_per_passenger_kg: Array = field(default_factory=_not_stated)
    mass_per_car_t: Array = field(default_factory=_not_stated)
    freight_t: Array = field(default_factory=_not_stated)
    service_mcr_percent: Array = field(default_factory=_not_stated)
    weight_margin_percent: Array = field(default_factory=_not_stated)
    battery_wh_per_kg: Array = field(default_factory=_not_stated)
    battery_usable_percent: Array = field(default_factory=_not_stated)
    is_composite: Mask = field(default_factory=lambda: np.array(False))
    composite_factor: Array = field(default_factory=lambda: np.array(1.0))
    """What cancels the fleet's lightship factor on a composite hull whose level was refitted."""
    further_decks: Array = field(default_factory=lambda: np.array(0.0))
    """The part of `decks` that makes up for area lost to a limit or a fixed dimension."""
    least_hull_mass_t: Array = field(default_factory=lambda: np.array(0.0))
    """The hull mass that the ship would have without its limits, where they bind."""
    least_delivered_power_kw: Array = field(default_factory=lambda: np.array(0.0))
    """The power that it would need without its limit on draught, where that binds."""

    def __len__(self) -> int:
        return len(self.passengers)

    def take(self, positions: list[int]) -> "Briefs":
        """The briefs at these positions of the batch."""

        def taken(value: Any) -> Any:
            if isinstance(value, Factors):
                return Factors._make(each[positions] for each in value)
            if isinstance(value, Mapping):
                return {name: each[positions] for name, each in value.items()}
            return value if isinstance(value, str) else value[positions]

        return Briefs(**{name: taken(value) for name, value in vars(self).items()})

    def stated_or(self, name: str, otherwise: Array | float) -> Array:
        """A numeric field where the brief states it."""
        return np.where(self.asked[name], getattr(self, name), otherwise)

    def parent_factor(self, step: str) -> Array | float:
        """A factor that only a parent ship sets, such as `hull_mass`. It is 1 without one."""
        return self.parent_factors.get(step, 1.0)

    @property
    def hulls(self) -> int:
        """The number of hulls, 1 or 2."""
        return 2 if self.family[1] == "C" else 1

    @property
    def hull_form(self) -> str:
        """`monohull` or `catamaran`."""
        return "catamaran" if self.hulls == 2 else "monohull"

    @property
    def prefix(self) -> str:
        """The family as it begins the ids of its models and ratios, such as `vc`."""
        return self.family.lower()

    @property
    def longest_lwl_m(self) -> Array:
        """The waterline length at the fixed or greatest length overall; NaN if there is neither."""
        return np.fmin(self.fixed_loa_m, self.max_loa_m) / self.overall_length_ratio

    @property
    def widest_beam_m(self) -> Array:
        """The fixed or greatest beam; NaN if there is neither."""
        return np.fmin(self.fixed_beam_m, self.max_beam_m)

    @property
    def has_fixed_dimension(self) -> Mask:
        """Marks the ships whose length or beam is fixed."""
        return ~(np.isnan(self.fixed_loa_m) & np.isnan(self.fixed_beam_m))

    def with_factors(self, factors: Factors, release: Release) -> "Briefs":
        """A copy with these calibration factors.

        The draught factor works by changing a monohull's block coefficient or a demihull's B/T, so
        it is limited to keep these within the range of real hulls.
        """
        if self.hulls == 1:
            block = self.block_coefficient
            usual = np.clip(block / factors.draught, *usual_block(self.hull_form, release))
            factors = factors._replace(draught=block / usual)
        elif release.methods.default_hull_in_range:
            shape, span = (
                self.beam_draught_ratio,
                release.ratio(f"{self.prefix}_beam_draught_ratio"),
            )
            usual = np.clip(
                shape / factors.draught**2, span["low"] * _INSIDE, span["high"] / _INSIDE
            )
            factors = factors._replace(draught=np.sqrt(shape / usual))
        return replace(self, factors=factors)
