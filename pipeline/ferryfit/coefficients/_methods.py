"""Which of ferryfit's methods a release uses.

A release lists its methods under `methods`, a key that no version before 1.3.0 wrote or accepted.
An older release uses the methods of the version that made it. Either way, a model or constant that
a user has named like one of a later method's is left alone.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

FIRST_VERSION, LAST_UNLISTED_VERSION = "1.0.0", "1.2.0"

_STEPS = ("length_beam", "plan_area", "deadweight", "lightship", "draught", "power", "cost")
_BOUNDS = (
    "least_block_coefficient", "most_block_coefficient", "low_block_coefficient",
    "high_block_coefficient", "least_beam_draught_ratio", "most_beam_draught_ratio",
    "least_length_beam_ratio", "most_length_beam_ratio", "least_slenderness", "most_slenderness",
    "least_froude_number", "most_froude_number", "least_installed_power_kw",
    "most_installed_power_kw",
)  # fmt: skip
_OF_A_ROUTE = (
    "turnaround_min", "electricity_usd_per_kwh", "charging_efficiency", "load_factor_percent",
    "service_days", "interest_rate", "ship_life_years", "crew_usd_per_hour", "crew_year_hours",
    "maintenance_share", "insurance_share", "battery_cycles", "battery_life_years",
)  # fmt: skip


class _Method(NamedTuple):
    since: str
    entries: tuple[str, ...]


def _method(since: str, *entries: str) -> Any:
    """The version that brought a method, and the models and constants that it adds."""
    return _Method(since, entries)


class Methods:
    """The choices of one release. A flag is true if the release uses that method.

    A method that has entries also needs the first of them, so that deleting it does without the
    method.
    """

    fast_ferry_filter: bool = _method(
        "1.1.0", "fast_ferry_least_speed_kn", "fast_ferry_least_froude_number"
    )
    calibration: bool = _method(
        "1.1.0", *(f"{step}_calibration" for step in _STEPS), "service_speed_share", "band_growth"
    )
    load_in_places: bool = _method("1.1.0", "places_per_car")
    fitted_defaults: bool = _method(
        "1.1.0", *(f"default_{n}" for n in ("engines", "engine_rpm", "range_nm", "crew", "decks"))
    )
    crew_by_load: bool = _method("1.1.0", "passengers_per_crew")
    decks_by_load: bool = _method("1.1.0", "single_deck_places")
    lorry_lanes: bool = _method("1.1.0", "cars_per_lane_m", "lane_mass_t_per_m")
    realistic_hulls: bool = _method(
        "1.1.0",
        "default_balance_method",
        *(f"{form}_{bound}" for form in ("monohull", "catamaran") for bound in _BOUNDS),
    )

    itemised_breakdown: bool = _method("1.2.0", "itemised_breakdown", "deadweight_least_other_t")
    wetted_surface_by_cs: bool = _method("1.2.0", "wetted_surface_coefficient")
    sea_trials: bool = _method(
        "1.2.0", "trial_power", "trial_most_depth_froude_number", "trial_least_depth_length_ratio"
    )
    default_hull_in_range: bool = _method("1.2.0", "fleet_most_hull_ratio_margin")
    deck_shrinks: bool = _method(
        "1.2.0", "fleet_least_deck_ratio", "beam_by_length_exponent", "length_by_beam_exponent"
    )
    consumption_by_engine: bool = _method(
        "1.2.0", "gas_turbine_fuel_consumption_kg_kwh", "diesel_fuel_consumption_kg_kwh"
    )
    least_range: bool = _method("1.2.0", "deadweight_least_range_nm")
    lightest_passenger: bool = _method("1.2.0", "passenger_least_mass_t")
    parent_in_detail: bool = _method("1.2.0", "parent_in_detail", "parent_most_distance")
    family_bands: bool = _method("1.2.0", "band_least_family_designs")
    repeated_cross_validation: bool = _method(
        "1.2.0", "cross_validation_splits", "cross_validation_gates", "forward_test_year"
    )
    late_prices: bool = _method("1.2.0", "price_most_years_beyond_index")
    waived_gates: bool = _method("1.2.0", "refit_least_gain_std_errors")

    owners_load: bool = _method(
        "1.3.0", "passenger_ferry_passenger_mass_t", "passenger_ferry_water_t_per_passenger_hour"
    )
    limits_cost: bool = _method("1.3.0", "deck_height_m")
    stability_screen: bool = _method("1.3.0", "monohull_waterplane_coefficient")
    plain_cautions: bool = _method("1.3.0")
    own_plants: bool = _method("1.3.0")
    batteries: bool = _method(
        "1.3.0",
        *("battery_mass", "battery_cost", "battery_usable_share", "battery_c_rate"),
        *("battery_to_shaft_efficiency", "battery_hotel_share"),
    )
    propellers: bool = _method(
        "1.3.0",
        *("propeller_installed_share", "propeller_diameter_draught_ratio", "propeller_blades"),
        *("propeller_stern_draught_ratio", "propeller_tip_clearance_ratio"),
        *("propeller_most_speed_kn", "propeller_area_ratio"),
    )
    composite_hulls: bool = _method("1.3.0", "composite_hull_mass", "composite_hull_cost_factor")
    near_trials: bool = _method("1.3.0")
    builder_levels: bool = _method("1.3.0")
    lightship_band: bool = _method("1.3.0")
    plain_plants_only: bool = _method("1.3.0")
    route: bool = _method("1.3.0", *(f"route_{name}" for name in _OF_A_ROUTE))

    def __init__(
        self,
        names: Iterable[str],
        constants: Mapping[str, Mapping[str, Any]],
        models: Collection[str],
    ) -> None:
        self.names, self._constants = frozenset(names), constants
        self.resolved: dict[Any, Any] = {}
        """The plants and series that the engine has looked up, which it does in every round."""
        self._entries = {
            entry
            for name in self.names
            for entry in KNOWN[name].entries
            if entry in constants or entry in models
        }
        for name, (_, entries) in KNOWN.items():
            setattr(self, name, entries[0] in self._entries if entries else name in self.names)
        # These two are also switched by their constant's value.
        self.itemised_breakdown = bool(self.setting("itemised_breakdown", 0.0))
        self.parent_in_detail = bool(self.setting("parent_in_detail", 0.0))

    def has(self, entry: str) -> bool:
        """Whether the release has this model or constant as a part of one of its methods."""
        return entry in self._entries

    def setting(self, constant: str, otherwise: float) -> float:
        """The value of a method's constant, or `otherwise` if the release does without it."""
        if constant in self._entries and constant in self._constants:
            return float(self._constants[constant]["value"])
        return otherwise


KNOWN = {name: each for name, each in vars(Methods).items() if isinstance(each, _Method)}


def methods_of_version(version: str) -> list[str]:
    """The methods that apply, without being listed, to what this version of ferryfit made."""
    newest = min(_numbers(version), _numbers(LAST_UNLISTED_VERSION))
    return [name for name, method in KNOWN.items() if _numbers(method.since) <= newest]


def version_by_entries(entries: Collection[str]) -> str:
    """The version that made something which does not say: the last whose methods it mostly has."""
    for version in (LAST_UNLISTED_VERSION, "1.1.0"):
        firsts = [method.entries[0] for method in KNOWN.values() if method.since == version]
        if 2 * sum(first in entries for first in firsts) > len(firsts):
            return version
    return FIRST_VERSION


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".")[:2])
