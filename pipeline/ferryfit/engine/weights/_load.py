"""The deadweight as the owner's load, the fuel and water for the range, and a remainder."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._briefs import Briefs
from ferryfit.engine._plant import plant_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


class Items(NamedTuple):
    """The items of the deadweight that can be listed, in tonnes."""

    passengers: Array
    vehicles: Array
    crew: Array
    fuel: Array
    water: Array

    @property
    def payload(self) -> Array:
        """What does not depend on the range."""
        return self.passengers + self.vehicles + self.crew

    @property
    def consumables(self) -> Array:
        return self.fuel + self.water


def constant_for(name: str, family: str, release: Release) -> str:
    """The id of a constant of the deadweight. Passenger ferries have two of their own."""
    is_own = name in ("passenger_mass_t", "water_t_per_passenger_hour") and family[0] == "P"
    return f"passenger_ferry_{name}" if is_own and release.methods.owners_load else name


def usual_items(burning_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Items:
    """The items by the release's constants (Saraç Williams 2002, Table 4.6)."""

    def constant(name: str) -> float:
        return basis.constant(constant_for(name, briefs.family, basis.release))

    hours, fuel = briefs.range_nm / briefs.service_speed_kn, np.zeros(len(briefs))
    if consumption := plant_of(basis.release, briefs.engine).consumption:
        allowances = constant("fuel_auxiliary_factor") * constant("fuel_margin_factor")
        fuel = burning_power_kw * hours * constant(consumption) / 1000 * allowances
    vehicles = briefs.cars * constant("car_mass_t")
    if briefs.lane_m.any():
        vehicles = vehicles + briefs.lane_m * constant("lane_mass_t_per_m")
    return Items(
        briefs.passengers * constant("passenger_mass_t"),
        vehicles,
        briefs.crew * constant("crew_mass_t"),
        fuel,
        briefs.passengers * hours * constant("water_t_per_passenger_hour"),
    )


def with_stated_masses(usual: Items, briefs: Briefs, basis: ReleaseReader) -> Items:
    """The items with the masses of a passenger and of a car that the brief states."""
    passengers = briefs.passengers * briefs.mass_per_passenger_kg / 1000
    heavier_cars = briefs.cars * (briefs.mass_per_car_t - basis.constant("car_mass_t"))
    return usual._replace(
        passengers=np.where(briefs.asked["mass_per_passenger_kg"], passengers, usual.passengers),
        vehicles=usual.vehicles + np.nan_to_num(heavier_cars),
    )


def payload_by_equation_t(usual: Items, basis: ReleaseReader) -> Array:
    """The usual payload with its freight and stores, before calibration."""
    return basis.predict("deadweight_factor", listed_mass_t=usual.payload)


def owners_load(usual: Items, briefs: Briefs, basis: ReleaseReader) -> tuple[Items, Array, Array]:
    """The items as carried, the whole deadweight, and the share of the range that is reached.

    The remainder follows the usual payload, so that neither the range nor a stated mass moves it.
    """
    asked, items = briefs.asked, with_stated_masses(usual, briefs, basis)
    remainder = briefs.factors.deadweight * payload_by_equation_t(usual, basis) - usual.payload
    # Only a real parent ship is believed to carry less than the list.
    follows_parent = asked["parent"] & ~asked["deadweight_t"]
    if follows_parent.any():
        items = _lightened(items, np.where(follows_parent, -remainder, 0.0), briefs, basis)
    least = np.where(follows_parent, 0.0, basis.methods.setting("deadweight_least_other_t", 0.0))
    other = briefs.stated_or("freight_t", np.maximum(remainder, least))
    reach = np.ones(len(briefs))
    if asked["deadweight_t"].any():
        items, reach = _within_stated_deadweight(items, briefs, basis)
    return items, briefs.stated_or("deadweight_t", items.payload + items.consumables + other), reach


def _lightened(items: Items, saving_t: Array, briefs: Briefs, basis: ReleaseReader) -> Items:
    """With passengers and cars lighter by one share, unless the brief states their mass."""
    passengers = np.where(briefs.asked["mass_per_passenger_kg"], 0.0, items.passengers)
    cars = np.where(briefs.asked["mass_per_car_t"], 0.0, briefs.cars * basis.constant("car_mass_t"))
    share = np.nan_to_num(np.clip(saving_t / (passengers + cars), 0, 1))
    return items._replace(
        passengers=items.passengers - share * passengers, vehicles=items.vehicles - share * cars
    )


def _within_stated_deadweight(
    items: Items, briefs: Briefs, basis: ReleaseReader
) -> tuple[Items, Array]:
    """The range gives way down to a short crossing, then the luggage, and then the range again."""
    setting = basis.methods.setting
    room = briefs.deadweight_t - items.payload - np.nan_to_num(briefs.freight_t)
    short_crossing = np.minimum(setting("deadweight_least_range_nm", 0) / briefs.range_nm, 1)
    if plant_of(basis.release, briefs.engine).has_battery:
        short_crossing = np.ones(len(briefs))
    luggage = items.passengers - briefs.passengers * setting("passenger_least_mass_t", np.inf)
    luggage = np.where(briefs.asked["mass_per_passenger_kg"], 0.0, np.maximum(luggage, 0))
    left_behind = np.fmin(np.fmax(short_crossing * items.consumables - room, 0), luggage)
    reach = np.fmax(np.fmin((room + left_behind) / items.consumables, 1), 0)
    items = items._replace(
        passengers=items.passengers - left_behind,
        fuel=reach * items.fuel,
        water=reach * items.water,
    )
    return items, reach
