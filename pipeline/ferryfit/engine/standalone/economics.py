"""Price, profit and payback of a small ferry (Kanifolskyi and Krysyuk 2016), in 2016 dollars."""

import math
from typing import NamedTuple

from ferryfit.coefficients import Release

# The paper's one ferry, and how many times larger or smaller a ship may be and still be like it.
_OWN_LIGHTSHIP_T, _OWN_PASSENGERS, _OWN_CARS = 54, 40, 12
_ALIKE = 1.5


class Route(NamedTuple):
    """The paying load, fares and cost of one trip, in US dollars, and the trips in a year."""

    passengers: float
    cars: float
    passenger_fare_usd: float
    car_fare_usd: float
    trip_cost_usd: float
    trips_per_year: float


class Returns(NamedTuple):
    """Revenue and profit in US dollars, and the time that they take to repay the price."""

    revenue_per_trip_usd: float
    profit_per_trip_usd: float
    profit_per_year_usd: float
    payback_years: float | None
    """None if the ferry never pays back."""
    payback_in_year: int | None


def price_range_musd(lightship_t: float, release: Release) -> tuple[float, float]:
    """The range of world prices for a small ferry.

    Parameters
    ----------
    lightship_t
        Lightship mass in tonnes.
    release
        Supplies the prices per tonne.

    Returns
    -------
    The low and the high price, in millions of 2016 US dollars.

    References
    ----------
    Kanifolskyi and Krysyuk (2016), whose equation 3 takes the low price.
    """
    low, high = (release.constant(f"small_ferry_{end}_musd_per_t") for end in ("low", "high"))
    return lightship_t * low, lightship_t * high


def scope_warnings(lightship_t: float, passengers: float, cars: float) -> list[str]:
    """Say so if a ship is unlike the small ferry for which the price per tonne was made.

    Parameters
    ----------
    lightship_t
        Lightship mass in tonnes.
    passengers, cars
        The paying load on a trip. It may be less than the capacity, so only a larger load counts.

    Returns
    -------
    One warning, or none.
    """
    unlike = []
    if not _OWN_LIGHTSHIP_T / _ALIKE <= lightship_t <= _OWN_LIGHTSHIP_T * _ALIKE:
        unlike.append(f"a lightship of {lightship_t:,g} t")
    if passengers > _OWN_PASSENGERS * _ALIKE:
        unlike.append(f"{passengers:,g} passengers")
    if cars > _OWN_CARS * _ALIKE:
        unlike.append(f"{cars:,g} cars")
    if not unlike:
        return []
    return [
        f"the price per tonne was made for a small ferry of {_OWN_LIGHTSHIP_T} t lightship, with "
        f"{_OWN_PASSENGERS} passengers and {_OWN_CARS} cars. This ship has {' and '.join(unlike)}, "
        "so its price may be wrong several times over. Take a price from `ferryfit design`, which "
        "is calibrated on real contracts, and give it as --price-musd"
    ]


def returns(price_musd: float, route: Route, amortisation_usd: float = 0.0) -> Returns:
    """Profit and payback time on a route, without discounting.

    Parameters
    ----------
    price_musd
        Price of the ferry in millions of US dollars.
    route
        The load, fares, costs and number of trips.
    amortisation_usd
        Yearly amortisation that is included in the trip costs, in US dollars. It is added back to
        the profit to give the cash flow.

    Returns
    -------
    Revenue and profit in US dollars, and the payback time in years.

    References
    ----------
    Kanifolskyi and Krysyuk (2016).
    """
    revenue = route.passengers * route.passenger_fare_usd + route.cars * route.car_fare_usd
    per_trip = revenue - route.trip_cost_usd
    per_year = per_trip * route.trips_per_year
    cash_flow = per_year + amortisation_usd
    years = price_musd * 1e6 / cash_flow if cash_flow > 0 else None
    return Returns(
        revenue, per_trip, per_year, years, math.ceil(round(years, 9)) if years else None
    )
