"""The keys of a design, each with its type, meaning and unit.

A design is a plain dictionary. These classes only describe it, for type checkers and the manual.
"""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, Required, TypedDict, cast


class NearestShip(TypedDict):
    """A real ship of the release that is close to a design in load and speed."""

    code: str
    """The ship's code in the vessel database."""
    name: str | None
    """The ship's name, if it is known."""
    passengers: float
    """Number of passengers."""
    cars: float
    """Number of cars."""
    service_speed_kn: float | None
    """Service speed, in knots, if it is known."""
    loa_m: float
    """Length overall, in metres."""
    beam_m: float | None
    """Beam, in metres, if it is known."""
    installed_power_kw: float | None
    """Installed power, in kilowatts, if it is known."""


class Component(TypedDict):
    """One part of a design's machinery, for all its shafts together."""

    name: str
    """Such as `engine`, `gearbox`, `waterjet`, `propeller`, `auxiliaries` or `battery`."""
    mass_t: float
    """Mass, in tonnes. The components add up to `machinery_mass_t`."""
    cost_musd: float | None
    """Cost before the cost factor, in millions of 1999 US dollars; None if not positive."""


class Uncertainty(TypedDict):
    """The 5% to 95% bands of a design, and how they were found."""

    bands: dict[str, list[float] | None]
    """The low and the high limit of each figure, in its own unit; None where there is no band.

    The keys are `loa_m`, `beam_m`, `draught_m`, `deadweight_t`, `displacement_t`,
    `installed_power_kw` and `building_cost_musd`, and with a price year also `price_musd`.
    """
    source: Literal["held_out", "scatter"]
    """Where the bands come from.

    `held_out` means the release's errors on real ships that were left out of its fit. `scatter`
    means sampling from the scatter of each equation, for a release that has no back-test.
    """
    designs: NotRequired[dict[str, int]]
    """For each figure, the number of real designs behind its band. Only with `held_out`."""
    widening: NotRequired[float]
    """How many times as wide, in logarithms, the bands are as inside the fleet's range.

    Only with `held_out`.
    """
    tested_method: NotRequired[bool]
    """Whether the design's method is the one that was back-tested. Only with `held_out`."""
    from_builder: NotRequired[list[str]]
    """The figures whose bands come from the ships of `like_builder`, and not the fleet."""
    samples: int
    """Number of samples drawn; 0 with `held_out`."""
    samples_without_design: int
    """Number of samples that gave no design, and were left out."""
    seed: int
    """Seed of the random numbers. It has no effect with `held_out`."""
    with_scatter: list[str]
    """Ids of the models whose scatter was sampled."""
    without_scatter: list[str]
    """Ids of the models used that have no scatter to sample, so that the bands are too narrow."""


class Design(TypedDict, total=False):
    """The result for one brief: dimensions, power, masses and costs, with any warnings.

    A brief that has no design gives `name`, `family` and `error`, and no figures. Any other has
    every key that is not marked as present only in some. Figures are rounded to six decimals.
    """

    name: Required[str | None]
    """The name that the brief gave, if any."""
    family: Required[str]
    """PM, PC, VM or VC: passenger or vehicle ferry, monohull or catamaran."""
    error: str
    """Why the brief has no design. Present only then, and in place of all the figures."""
    engine: str
    """Type of main engine: `diesel`, `gas_turbine`, `battery`, or a plant of your own."""
    release: str
    """Version of the release whose coefficients were used."""
    passengers: float
    """Number of passengers."""
    cars: float
    """Number of cars."""
    service_speed_kn: float
    """Service speed, in knots."""
    seat_area_m2: float
    """Seating area for each passenger, in square metres."""
    passenger_area_ratio: float
    """Total passenger area divided by seating area."""
    engines: float
    """Number of main engines or motors, each with its own shaft. Rounded to a whole number."""
    engine_rpm: float
    """Engine speed, in revolutions per minute. It affects only the mass of a diesel."""
    range_nm: float
    """Range at service speed, in nautical miles. A stated deadweight can shorten it."""
    crew: float
    """Number of crew. Rounded to a whole number unless the brief gave it."""
    decks: float
    """Area of all decks over length times beam, with any further deck. It need not be whole."""
    loa_m: float
    """Length overall, in metres."""
    lwl_m: float
    """Waterline length, in metres."""
    beam_m: float
    """Beam of the whole ship, in metres."""
    hull_beam_m: float
    """Beam of one hull, in metres. For a monohull it equals the beam."""
    separation_m: float
    """Distance between the demihulls' centrelines, in metres; 0 for a monohull."""
    draught_m: float
    """Draught of the hull, in metres."""
    depth_m: float
    """Depth from the keel to the top of the superstructure, in metres."""
    slenderness: float
    """Waterline length divided by the cube root of one hull's displaced volume."""
    beam_draught_ratio: float
    """Beam of one hull divided by the draught, B/T."""
    block_coefficient: float
    """Block coefficient of one hull."""
    separation_ratio: float
    """Separation divided by waterline length, S/L; 0 for a monohull."""
    passenger_area_m2: float
    """Total passenger area, in square metres."""
    bow_height_m: float
    """Bow height above the waterline by the summation method, in metres.

    The method was made for a ferry of about 30 m, and is no guide for a much larger one.
    """
    load_line_bow_height_m: float
    """Least bow height above the waterline by the Load Line rule before 2005, in metres."""
    froude_number: float
    """Froude number at service speed, on the waterline length."""
    effective_power_kw: float
    """Total resistance times service speed, in kilowatts, as `resistance` gives it for this hull.

    Under release 1.1.0 it includes the power factor.
    """
    delivered_power_kw: float
    """Power delivered to the propulsors at service speed, in kilowatts.

    It includes any correction from sea trials, and the power factor.
    """
    installed_power_kw: float
    """Power of all the main engines, in kilowatts: delivered power with its margin."""
    hull_mass_t: float
    """Mass of the hull and superstructure, in tonnes, with the lightship factor."""
    outfit_mass_t: float
    """Mass of the outfit, in tonnes, with the lightship factor."""
    machinery_mass_t: float
    """Mass of all machinery, in tonnes: the sum of `components`."""
    lightship_t: float
    """Lightship mass, in tonnes: hull, outfit, machinery and any weight margin."""
    passenger_mass_t: float
    """Mass of the passengers and their luggage, in tonnes."""
    car_mass_t: float
    """Mass of the cars, and of the lorries on any lane, in tonnes."""
    crew_mass_t: float
    """Mass of the crew and their effects, in tonnes."""
    fuel_mass_t: float
    """Mass of the fuel, with its allowances, in tonnes."""
    water_mass_t: float
    """Mass of the water and stores used on the crossing, in tonnes."""
    deadweight_t: float
    """Deadweight, in tonnes. It is the five items above and `other_deadweight_t`."""
    total_mass_t: float
    """Lightship plus deadweight, in tonnes."""
    displacement_t: float
    """Displacement in sea water, in tonnes. In a balanced design it matches the total mass."""
    hull_cost_musd: float
    """Cost of the hull's material and labour, in millions of 1999 US dollars."""
    outfit_cost_musd: float
    """Cost of the outfit, in millions of 1999 US dollars."""
    machinery_cost_musd: float | None
    """Cost of all machinery, in millions of 1999 US dollars.

    None if the cost of the engines, the gearboxes or the water jets is None.
    """
    building_cost_musd: float | None
    """Cost of hull, outfit and machinery, in millions of 1999 US dollars.

    None if the machinery cost is None.
    """
    approximate_price_musd: float | None
    """Price from the load and speed alone, in millions of 1999 US dollars.

    None if its equation gives no positive price.
    """
    price_by_length_musd: float | None
    """Price from the length overall alone, in millions of 1999 US dollars.

    None if the release has no such model, as `published` has not.
    """
    engine_cost_musd: float | None
    """Cost of the main engines, in millions of 1999 US dollars; None if not positive."""
    gearbox_cost_musd: float | None
    """Cost of the gearboxes, in millions of 1999 US dollars; None if not positive."""
    waterjet_cost_musd: float | None
    """Cost of the water jets, in millions of 1999 US dollars; None if not positive."""
    engine_mass_t: float
    """Mass of the main engines, in tonnes."""
    gearbox_mass_t: float
    """Mass of the gearboxes, in tonnes."""
    waterjet_mass_t: float
    """Mass of the water jets, in tonnes."""
    lane_m: float
    """Length of lorry lane besides the cars, in metres."""
    deck_ratio: float
    """Waterline length times beam, over the usual for this load.

    It is 1 unless a fixed dimension or a limit has changed the deck.
    """
    other_deadweight_t: float
    """The deadweight besides passengers, cars, crew, fuel and water, in tonnes.

    It stands for freight, stores and ballast, and equals `freight_t` if the brief states that and
    no deadweight. Only a release before 1.3.0 can make it negative.
    """
    lightship_calibration_t: float
    """The part of the lightship that its factor, and any of a parent's, add, in tonnes."""
    deadweight_calibration_t: float
    """The part of the deadweight that the deadweight factor adds, in tonnes."""
    cost_calibration_musd: float | None
    """The part of the building cost that the cost factor adds, in millions of 1999 US dollars.

    None if the building cost is None.
    """
    factors: dict[str, float]
    """The calibration factor that was used at each step; 1 means no correction.

    The steps are `length_beam`, `plan_area`, `deadweight`, `lightship`, `draught`, `power` and
    `cost`. The hull and outfit masses, the deadweight, the delivered power and the three groups of
    cost each include their factor, so dividing by it gives the value of the equation.

    A parent ship adds a factor for each further figure that is known of it: `hull_mass`,
    `outfit_mass`, `machinery_mass`, `depth`, `demihull_beam`, and, if it has a sea trial,
    `power_margin`. The first two multiply the lightship factor.
    """
    constants: dict[str, float]
    """The release's constants behind the deadweight's items and the power margin, by id.

    Each is the one that this design used: that of its family or its engine, or of its brief.
    """
    balance_method: int | None
    """The method, 1 to 4, that balanced mass and displacement; None if none was applied."""
    parent: str | None
    """Code of the real ship that the design was calibrated on, if any."""
    warnings: list[str]
    """What a reader must know before trusting the design."""
    extrapolations: list[str]
    """A message for each input of an equation that lay outside its fitted range."""
    carried: list[str]
    """Ids of the models used that are carried from the literature, not refitted."""
    nearest_ships: list[NearestShip]
    """Up to three real ships of the family, nearest in load and speed first."""
    uncertainty: Uncertainty
    """The 5% to 95% bands. Present only if they were asked for."""
    price_year: int
    """The year of the dollars in `price_musd`. Present only if a price year was asked for."""
    price_musd: float | None
    """Building cost, in millions of US dollars of `price_year`. Present only with that key.

    None if the building cost is None.
    """
    varied: dict[str, Any]
    """In a sweep only: this design's value of each input that the sweep varies."""
    like_builder: str
    """The whole name of the builder that the brief asked for. Present only if it asked for one."""
    propulsor: str
    """`waterjet` or `propeller`."""
    hull_material: str
    """`aluminium` or `composite`."""
    components: list[Component]
    """The parts of the machinery."""
    mass_per_passenger_kg: float
    """Mass of one passenger with luggage, in kilograms."""
    mass_per_car_t: float | None
    """Mass of one car, in tonnes; None if there are no cars."""
    freight_t: float | None
    """The freight and stores that the brief states, in tonnes; None if it states none."""
    service_mcr_percent: float
    """Delivered over installed power, in per cent."""
    weight_margin_percent: float
    """The brief's margin on hull, outfit and machinery, in per cent."""
    weight_margin_t: float
    """That margin, in tonnes. It is part of the lightship, and has no cost."""
    further_deck_m2: float
    """The deck that makes up for a limit or a fixed dimension, in square metres."""
    added_structure_t: float
    """The part of the hull's mass that keeps a limit from making it lighter, in tonnes."""
    km_m: float | None
    """Height of a monohull's metacentre above the keel, in metres; None for a catamaran."""
    low_stability: bool
    """Whether KM is low for the ship's height, beside real ships. This is only a screen."""
    beyond_tank_tests: bool
    """Whether the hull or its speed lies outside the tank tests that give its power."""
    battery_kwh: float | None
    """Capacity of the battery, in kilowatt-hours. It and the next three are None without one."""
    battery_mass_t: float | None
    """Mass of the battery, in tonnes. It is part of `machinery_mass_t`."""
    battery_wh_per_kg: float | None
    """Capacity over mass, in watt-hours a kilogram."""
    battery_usable_percent: float | None
    """The share of the capacity that the range may use, in per cent."""
    propeller_diameter_m: float | None
    """Diameter of each propeller, in metres; None with water jets."""
    extreme_draught_m: float | None
    """Draught with the propellers, in metres; None with water jets. It obeys `max_draught_m`."""
    route_nm: float
    """Length of one crossing, in nautical miles. It and the keys below come only with a route."""
    crossing_time_min: float
    """Time of a crossing at the service speed, in minutes."""
    turnaround_min: float
    """Time in port between crossings, in minutes."""
    crossing_fuel_t: float
    """Fuel burnt on a crossing, in tonnes; 0 for a battery ship."""
    crossing_energy_kwh: float
    """Energy drawn from the battery on a crossing, in kilowatt-hours; 0 without a battery."""
    crossing_grid_kwh: float
    """The same with the losses of charging, in kilowatt-hours."""
    charging_power_kw: float
    """Power from the grid that restores this within the turnaround, in kilowatts."""
    grid_co2_kg_per_kwh: float | None
    """The brief's figure. If it is None, the CO2 of electricity is not counted."""
    crossing_co2_t: float | None
    """CO2 of a crossing, in tonnes. None if the plant declares no factor for its fuel."""
    crossings_per_year: float
    """Number of one-way crossings in a year.

    Only with it come `price_year`, `price_musd` and the keys down to `required_car_fare_usd`. Their
    money is in US dollars of `price_year`, and is None if the building cost is None.
    """
    fuel_usd_per_t: float | None
    """Price of fuel; None for a battery ship."""
    electricity_usd_per_kwh: float | None
    """Price of electricity; None without a battery."""
    crew_hours_per_year: float
    """Hours that each place in the crew is paid for."""
    battery_life_years: float | None
    """Years until the battery is renewed; None without one."""
    annual_capital_musd: float | None
    """Interest and repayment in a year, in millions."""
    annual_energy_musd: float
    """Fuel or electricity in a year, in millions."""
    annual_crew_musd: float
    """Crew in a year, in millions."""
    annual_maintenance_musd: float | None
    """Maintenance in a year, in millions."""
    annual_insurance_musd: float | None
    """Insurance in a year, in millions."""
    annual_battery_musd: float | None
    """Renewal of batteries in a year, in millions."""
    annual_cost_musd: float | None
    """The sum of these six items."""
    load_factor_percent: float
    """Share of the seats and car spaces that is sold, in per cent."""
    vehicle_area_m2: float
    """Area of the vehicle deck, in square metres. It and `passenger_area_m2` share the cost."""
    required_fare_usd: float | None
    """Fare for a passenger's crossing at which the route breaks even."""
    required_car_fare_usd: float | None
    """The same for a car; None for a passenger ferry."""
    route_constants: dict[str, float]
    """The release's factors and rates behind the route's figures."""
    rank: int | None
    """In a sweep with `--best` only: the place, from 1. None for a ship that cannot win."""
    as_good_as_best: bool
    """With `rank`: whether the ship is first, or too near the first for the method to tell."""


def figure_of(design: Design, name: str) -> float | None:
    """The figure under a key that is chosen at run time; None if the design lacks it."""
    return cast("Mapping[str, float | None]", design).get(name)
