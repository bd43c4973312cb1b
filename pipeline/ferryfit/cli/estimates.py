"""Commands for single estimates: stability, bow height and economics."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from ferryfit.cli.console import print_json
from ferryfit.cli.options import Json, Number, ReleaseName, load_release, quantity
from ferryfit.errors import UsageError

_Result = TypeVar("_Result")


def stability(
    prismatic_coefficient: Annotated[float, quantity("Prismatic coefficient, CP.", most=1)],
    slenderness: Annotated[float, quantity("Length over the cube root of the design volume.")],
    beam_draught_ratio: Annotated[float, quantity("B/T at the design draught.")],
    freeboard_ratio: Annotated[float, quantity("Design freeboard over beam, f/B.")],
    design_volume_m3: Annotated[float, quantity("Design displacement volume, in cubic metres.")],
    volume_ratio: Annotated[
        float, quantity("Displacement in this loading condition over the design displacement.")
    ] = 1.0,
    release: ReleaseName = "latest",
    as_json: Json = False,
) -> None:
    """Find the highest centre of gravity that a trawler may have.

    Gives the limit by each IMO criterion. The series is of fishing vessels, not ferries.

    \b
    Example:
      ferryfit stability --prismatic-coefficient 0.6 --slenderness 4.8 --beam-draught-ratio 2.3
        --freeboard-ratio 0.11 --design-volume-m3 300
    """
    import numpy as np

    from ferryfit.engine.standalone.stability import Trawler, assess
    from ferryfit.report.terminal.estimates import stability_text

    given = (
        prismatic_coefficient,
        volume_ratio,
        beam_draught_ratio,
        freeboard_ratio,
        design_volume_m3,
        slenderness,
    )
    _show(
        assess(Trawler(*(np.array([value]) for value in given)), load_release(release)),
        stability_text,
        as_json,
    )


def bow_height(
    length_m: Annotated[float, quantity("Length, in metres.", most=250)],
    beam_m: Annotated[float, quantity("Beam, in metres.")],
    speed_kn: Annotated[Number, quantity("Speed, in knots.")] = None,
    froude_number: Annotated[
        Number, quantity("Froude number on the length, in place of the speed.")
    ] = None,
    block_coefficient: Annotated[
        Number, quantity("Block coefficient. Both Load Line rules need it.", most=1)
    ] = None,
    forward_waterplane_coefficient: Annotated[
        Number,
        quantity("Waterplane coefficient forward of amidships, for the rule since 2005.", most=1),
    ] = None,
    rule_draught_m: Annotated[
        Number, quantity("85% of the moulded depth, in metres, for the rule since 2005.")
    ] = None,
    entrance_ratio: Annotated[
        Number, quantity("Length of entrance over length. The release has a default.", most=1)
    ] = None,
    pitch_deg: Annotated[
        Number,
        quantity("Pitch amplitude, in degrees. The release has a default.", zero=True, most=45),
    ] = None,
    wave_height_m: Annotated[
        Number, quantity("Wave height, in metres. The release has a default.", zero=True)
    ] = None,
    bow_wave_m: Annotated[
        Number,
        quantity("A known bow wave height in metres, in place of Tasaki's estimate.", zero=True),
    ] = None,
    release: ReleaseName = "latest",
    as_json: Json = False,
) -> None:
    """Estimate the bow height needed, by each method.

    Example: ferryfit bow-height --length-m 30.6 --beam-m 5.1 --speed-kn 24 --block-coefficient 0.48
    """
    from ferryfit.engine.standalone.bow_height import Bow, assess
    from ferryfit.physics import speed_at
    from ferryfit.report.terminal.estimates import bow_height_text

    if (speed_kn is None) == (froude_number is None):
        raise UsageError("Give one of --speed-kn and --froude-number.")
    speed = speed_kn or speed_at(froude_number or 0, length_m)
    bow = Bow(
        length_m,
        beam_m,
        speed,
        block_coefficient,
        forward_waterplane_coefficient,
        rule_draught_m,
        entrance_ratio,
        bow_wave_m,
    )
    _show(assess(bow, load_release(release), pitch_deg, wave_height_m), bow_height_text, as_json)


def economics(
    passengers: Annotated[float, quantity("Paying passengers on a trip.", zero=True)],
    passenger_fare_usd: Annotated[float, quantity("Fare of a passenger, in dollars.", zero=True)],
    trip_cost_usd: Annotated[
        float, quantity("Fuel, wages and dues of one trip, in dollars.", zero=True)
    ],
    trips_per_year: Annotated[float, quantity("One-way trips in a year.")],
    cars: Annotated[float, quantity("Paying cars on a trip.", zero=True)] = 0,
    car_fare_usd: Annotated[float, quantity("Fare of a car, in dollars.", zero=True)] = 0,
    lightship_t: Annotated[
        Number, quantity("Lightship mass in tonnes, from which the price is estimated.")
    ] = None,
    yard_discount: Annotated[
        float,
        quantity(
            "The yard's discount on world prices, such as 0.38 for 38%.", zero=True, most=0.95
        ),
    ] = 0,
    price_musd: Annotated[Number, quantity("A known price, in millions of dollars.")] = None,
    amortisation_usd: Annotated[
        float, quantity("Yearly amortisation within the trip costs, in dollars.", zero=True)
    ] = 0,
    release: ReleaseName = "latest",
    as_json: Json = False,
) -> None:
    """Estimate a small ferry's price, profit and payback.

    The price per tonne was made for a ferry of 54 t lightship. For any other ship, take the price
    from `ferryfit design` and give it as --price-musd.

    \b
    Example:
      ferryfit economics --lightship-t 54 --yard-discount 0.38 --passengers 40 --cars 12
        --passenger-fare-usd 50 --car-fare-usd 100 --trip-cost-usd 2900 --trips-per-year 480
    """
    from ferryfit.engine.standalone.economics import (
        Route,
        price_range_musd,
        returns,
        scope_warnings,
    )
    from ferryfit.report.terminal.estimates import economics_text

    if not (lightship_t or price_musd):
        raise UsageError("Give --lightship-t, or a known --price-musd.")
    world = price_range_musd(lightship_t, load_release(release)) if lightship_t else None
    price = price_musd or (world[0] if world else 0) * (1 - yard_discount)
    route = Route(passengers, cars, passenger_fare_usd, car_fare_usd, trip_cost_usd, trips_per_year)
    is_estimated = lightship_t and not price_musd
    found = {
        "world_price_musd": world,
        "price_musd": price,
        **returns(price, route, amortisation_usd)._asdict(),
        "warnings": scope_warnings(lightship_t or 0, passengers, cars) if is_estimated else [],
    }
    _show(found, economics_text, as_json)


def _show(found: _Result, as_text: Callable[[_Result], str], as_json: bool) -> None:
    if as_json:
        print_json(found)
    else:
        print(as_text(found))
