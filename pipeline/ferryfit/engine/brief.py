"""What the owner asks for, and how the engine is to go about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any, NamedTuple, cast

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine._briefs import Briefs as Briefs
from ferryfit.engine._plant import BATTERY, WATERJET, plant_of, propulsor_of
from ferryfit.engine.calibration.factors import Factors, released_factors, traits
from ferryfit.engine.defaults import car_spaces, outfitting, usual_block
from ferryfit.engine.release_reader import Mask
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.physics import Array
from ferryfit.text import suggestion

FAMILIES = ("PM", "PC", "VM", "VC")
ENGINES = ("diesel", "gas_turbine")
COMFORT_LEVELS = {"economy": "low", "standard": "typical", "luxury": "high"}
BALANCE_METHODS = {
    1: "slenderness",
    2: "beam_draught_ratio",
    3: "block_coefficient",
    4: "proportions",
}
"""What each balance method holds constant. The first three are from Saraç Williams (2002)."""

HULL_RATIOS = ("slenderness", "beam_draught_ratio", "block_coefficient", "separation_ratio")
COMFORT_RATIOS = ("seat_area_m2", "passenger_area_ratio")
OUTFITTING = ("engines", "engine_rpm", "range_nm", "crew", "decks")
LIMITS = {"max_loa_m": "loa_m", "max_beam_m": "beam_m", "max_draught_m": "draught_m"}
"""An owner's limits, and the figure that each bounds."""
FIXED = {"fixed_loa_m": "loa_m", "fixed_beam_m": "beam_m"}
"""The dimensions that a brief may fix, and the figure that each sets."""
LOAD_AND_SPEED = ("passengers", "cars", "lane_m", "service_speed_kn")
_OWNERS_LOAD = ("mass_per_passenger_kg", "mass_per_car_t", "freight_t")
_ENERGY_PRICES = ("fuel_usd_per_t", "electricity_usd_per_kwh", "grid_co2_kg_per_kwh")
NUMBERS = (
    *LOAD_AND_SPEED, *HULL_RATIOS, *COMFORT_RATIOS, *OUTFITTING, "deadweight_t", *LIMITS, *FIXED,
    *_OWNERS_LOAD, "service_mcr_percent", "weight_margin_percent", "battery_wh_per_kg",
    "battery_usable_percent",
)  # fmt: skip
_ROUTE = (
    "route_nm",
    "crossings_per_year",
    "turnaround_min",
    "load_factor_percent",
    *_ENERGY_PRICES,
)
_IS_NUMBER = frozenset((*NUMBERS, *_ROUTE))
_MAY_BE_ZERO = ("cars", "lane_m", "crew", "freight_t", "weight_margin_percent", *_ENERGY_PRICES)
# A value beyond these is in another unit, such as a fraction in place of per cent.
_POSSIBLE = {
    "mass_per_passenger_kg": (20, 500, "kilograms"),
    "mass_per_car_t": (0.2, 60, "tonnes"),
    "service_mcr_percent": (10, 100, "per cent"),
    "weight_margin_percent": (0, 100, "per cent"),
    "battery_wh_per_kg": (10, 2000, "watt-hours a kilogram"),
    "battery_usable_percent": (5, 100, "per cent"),
    "crossings_per_year": (1, 500_000, "crossings"),
    "fuel_usd_per_t": (0, 10_000, "dollars a tonne"),
    "electricity_usd_per_kwh": (0, 5, "dollars a kilowatt-hour"),
    "grid_co2_kg_per_kwh": (0, 2, "kilograms a kilowatt-hour"),
}
_MATERIALS = ("aluminium", "composite")
_SPELLINGS = {"aluminum": "aluminium", "water_jet": WATERJET}
_LARGEST = 1e12


class NoDesignError(FerryfitError):
    """The brief is valid, but no ship meets it. The message says why, and what to change."""


class Brief(NamedTuple):
    """The owner's requirements for one ship.

    A field left as None takes the release's default for the family. For a catamaran, slenderness,
    B/T and block coefficient are those of one demihull.

    Attributes
    ----------
    family
        PM, PC, VM or VC: passenger or vehicle ferry, monohull or catamaran.
    passengers
        Number of passengers.
    service_speed_kn
        Service speed in knots.
    cars
        Number of cars. A vehicle ferry needs cars or a lorry lane.
    slenderness
        Waterline length divided by the cube root of the displaced volume.
    beam_draught_ratio
        Beam divided by draught, B/T.
    block_coefficient
        Block coefficient, at most 1.
    separation_ratio
        Distance between a catamaran's demihull centrelines divided by the waterline length, S/L.
    seat_area_m2
        Seating area for each passenger, in square metres.
    passenger_area_ratio
        Total passenger area divided by seating area.
    comfort
        `economy`, `standard` (the default) or `luxury`. It sets the defaults of the two fields
        above.
    engine
        `diesel` (the default), `gas_turbine`, `battery`, or a plant that the release declares.
    engines
        Number of main engines or motors, each with its own shaft.
    engine_rpm
        Speed of a diesel engine, in revolutions per minute.
    range_nm
        Range at service speed, in nautical miles. A battery ship needs this or `route_nm`.
    crew
        Number of crew.
    decks
        Number of decks, for the outfit mass. A ship whose deck is made smaller gets further deck,
        unless this and both fixed dimensions are given.
    name
        A label that is copied to the design.
    deadweight_t
        Deadweight in tonnes, in place of the estimate. If it is too small for the range, the ship
        carries less fuel.
    lane_m
        Length of lorry lane besides the cars, in metres.
    max_loa_m, max_beam_m, max_draught_m
        Upper limits on length overall, beam and draught, in metres.
    parent
        A real ship in the release to calibrate on: its code, or any part of its name. It also
        supplies the family, load, speed, engines, range, crew and decks where the brief gives None.
    fixed_loa_m, fixed_beam_m
        Length overall and beam in metres, to be held exactly. If only one is given, the other
        follows it as it does in real ships.
    mass_per_passenger_kg, mass_per_car_t
        Mass of one passenger with luggage in kilograms, and of one car in tonnes.
    freight_t
        Freight and stores in tonnes, in place of the estimate. It may be 0.
    service_mcr_percent
        Share of the installed power that is used at service speed, in per cent.
    weight_margin_percent
        Margin on the lightship, in per cent. The default is 0.
    like_builder
        A builder whose level the design is to follow: any part of its name. A parent overrides it.
    propulsor
        `waterjet` (the default) or `propeller`.
    hull_material
        `aluminium` (the default) or `composite`.
    battery_wh_per_kg, battery_usable_percent
        Energy density of the whole battery system, and the share of its capacity that is used.
    route_nm
        Length of one crossing, in nautical miles.
    crossings_per_year
        Number of one-way crossings in a year. With it, the design gives its yearly cost.
    turnaround_min
        Time in port between crossings, in minutes.
    load_factor_percent
        Share of the seats and car spaces that is sold, in per cent.
    fuel_usd_per_t, electricity_usd_per_kwh
        Prices of energy in US dollars, in place of the release's.
    grid_co2_kg_per_kwh
        CO2 for each kilowatt-hour from the grid. Without it, that of electricity is not counted.

    Examples
    --------
    >>> from ferryfit.coefficients import load
    >>> from ferryfit.engine import design
    >>> brief = Brief("VC", passengers=650, cars=150, service_speed_kn=36, max_loa_m=76)
    >>> design(brief, load("1.1.0"))["loa_m"]
    76.0
    """

    family: str
    passengers: float
    service_speed_kn: float
    cars: float | None = None
    slenderness: float | None = None
    beam_draught_ratio: float | None = None
    block_coefficient: float | None = None
    separation_ratio: float | None = None
    seat_area_m2: float | None = None
    passenger_area_ratio: float | None = None
    comfort: str | None = None
    engine: str | None = None
    engines: float | None = None
    engine_rpm: float | None = None
    range_nm: float | None = None
    crew: float | None = None
    decks: float | None = None
    name: str | None = None
    deadweight_t: float | None = None
    lane_m: float | None = None
    max_loa_m: float | None = None
    max_beam_m: float | None = None
    max_draught_m: float | None = None
    parent: str | None = None
    fixed_loa_m: float | None = None
    fixed_beam_m: float | None = None
    mass_per_passenger_kg: float | None = None
    mass_per_car_t: float | None = None
    freight_t: float | None = None
    service_mcr_percent: float | None = None
    weight_margin_percent: float | None = None
    like_builder: str | None = None
    propulsor: str | None = None
    hull_material: str | None = None
    battery_wh_per_kg: float | None = None
    battery_usable_percent: float | None = None
    route_nm: float | None = None
    crossings_per_year: float | None = None
    turnaround_min: float | None = None
    load_factor_percent: float | None = None
    fuel_usd_per_t: float | None = None
    electricity_usd_per_kwh: float | None = None
    grid_co2_kg_per_kwh: float | None = None

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "Brief":
        """Make a brief from a dictionary, or from a row of a data frame.

        Parameters
        ----------
        given
            Values under the names of the fields. NaN and NA count as not given.

        Returns
        -------
        The brief, which is not yet validated.

        Raises
        ------
        UsageError
            If a key is not a field of a brief.
        """
        if unknown := set(given) - set(cls._fields):
            name = str(unknown.pop())
            raise UsageError(f'A brief has no field "{name}". {suggestion(name, cls._fields)}')
        known = {name: value for name, value in given.items() if not _is_missing(value)}
        return cls._make(map(known.get, cls._fields))

    @property
    def kind(self) -> tuple[str, str]:
        """Family and engine type, which decide the equations that apply."""
        return str(self.family).upper(), _word(self.engine, ENGINES[0])

    @property
    def _batch(self) -> tuple[str, str, str]:
        """Family, engine and propulsor. Briefs that share these are designed together."""
        return *self.kind, _word(self.propulsor, WATERJET)

    def validation_error(self, release: Release | None = None) -> str | None:
        """Find the first thing that is wrong with the brief.

        Parameters
        ----------
        release
            The release that is to design it. Without one, the bundled plants are allowed.

        Returns
        -------
        A message; None if the brief is valid.
        """
        return (
            self._unknown_choice(release)
            or self._invalid_number()
            or (release and self._beyond_release(release))
            or self._battery_without_range(release)
            or self._fractional_engines()
            or self._load_unlike_family()
            or self._overfull_hull()
            or self._fixed_beyond_limit()
        )

    def _unknown_choice(self, release: Release | None) -> str | None:
        family, engine, propulsor = self._batch
        if not self.family:
            return f"family is missing. Give one of {', '.join(FAMILIES)}."
        declared = release.document if release else {}
        for name, word, choices in (
            ("family", family, FAMILIES),
            ("engine", engine, (*ENGINES, BATTERY, *declared.get("plants", ()))),
            ("propulsor", propulsor, (WATERJET, "propeller", *declared.get("propulsors", ()))),
            ("hull_material", _word(self.hull_material, _MATERIALS[0]), _MATERIALS),
            ("comfort", _word(self.comfort, "standard"), COMFORT_LEVELS),
        ):
            if word not in choices:
                given = str(getattr(self, name) or "")
                return f'{name} "{given}" is unknown. {suggestion(given, dict.fromkeys(choices))}'
        return None

    def _beyond_release(self, release: Release) -> str | None:
        """The first field that needs a method which the release lacks."""
        methods, (_, engine, propulsor) = release.methods, self._batch
        if self.lane_m and not (methods.lorry_lanes and methods.has("lane_mass_t_per_m")):
            return (
                f"lane_m is {self.lane_m:g}, but release {release.version} lacks the constants "
                "cars_per_lane_m and lane_mass_t_per_m. Give cars instead, or use a later release."
            )
        lacking = [] if methods.owners_load else [*_OWNERS_LOAD]
        if engine not in ENGINES and engine not in release.document.get("plants", ()):
            lacking.append("engine")
        if propulsor != WATERJET and propulsor not in release.document.get("propulsors", ()):
            lacking.append("propulsor")
        if self._is_composite and not methods.composite_hulls:
            lacking.append("hull_material")
        for name in lacking:
            if (value := getattr(self, name)) is not None:
                return (
                    f"release {release.version} has no method for {name} = {value}. Leave that "
                    "out, or use a later release. `ferryfit update` brings the latest methods."
                )
        return None

    @property
    def _is_composite(self) -> bool:
        return _word(self.hull_material, _MATERIALS[0]) == "composite"

    def _battery_without_range(self, release: Release | None) -> str | None:
        engine = self.kind[1]
        if self.range_nm or self.route_nm or engine in ENGINES:
            return None
        if plant_of(release, engine).has_battery if release else engine == BATTERY:
            return "a battery ship has no usual range. Give range_nm or route_nm."
        return None

    def _invalid_number(self) -> str | None:
        for name in ("passengers", "service_speed_kn"):
            if getattr(self, name) is None:
                return f"{name} is missing. Give it."
        for name, value in zip(self._fields, self, strict=True):
            if value is None or name not in _IS_NUMBER:
                continue
            if error := self._number_error(name, value):
                return error
        return None

    def _number_error(self, name: str, value: Any) -> str | None:
        # Nearly every value is an ordinary number, and a sweep has hundreds of thousands.
        if type(value) in (float, int) and 0 < value <= _LARGEST and name not in _POSSIBLE:
            return None
        if isinstance(value, str):
            return f'{name} is the text "{value}". Give a number.'
        if not isinstance(value, (float, int, Number)):
            return f"{name} is {value!r}. Give one number."
        number = cast(float, value)
        if number == 0 and self._may_be_zero(name):
            return None
        if name in _POSSIBLE:
            least, most, unit = _POSSIBLE[name]
            if not least <= number <= most:
                return f"{name} is {number:g}. Give it in {unit}, from {least:,} to {most:,}."
        if not 0 < number < math.inf:
            return f"{name} is {number:g}. Give a number above zero."
        if number > _LARGEST and name not in LIMITS:
            return f"{name} is {number:g}, which is beyond any ship. Check it and its unit."
        return None

    def _fractional_engines(self) -> str | None:
        if self.engines and self.engines % 1:
            return f"engines is {self.engines:g}. Give a whole number."
        return None

    def _load_unlike_family(self) -> str | None:
        family, _ = self.kind
        carries_vehicles, hull_letter = family[0] == "V", family[1]
        if carries_vehicles:
            if self.cars or self.lane_m:
                return None
            return f"{family} carries vehicles, but cars is 0. Give cars, or use P{hull_letter}."
        for name, value in (("cars", self.cars), ("lane_m", self.lane_m)):
            if value:
                cure = f"Use family V{hull_letter}."
                return f"{family} carries no cars, but {name} is {value:g}. {cure}"
        return None

    def _overfull_hull(self) -> str | None:
        if self.block_coefficient and self.block_coefficient > 1:
            return f"block_coefficient is {self.block_coefficient:g}. It cannot exceed 1."
        return None

    def _fixed_beyond_limit(self) -> str | None:
        for name, fixed, limit in (
            ("loa_m", self.fixed_loa_m, self.max_loa_m),
            ("beam_m", self.fixed_beam_m, self.max_beam_m),
        ):
            if fixed and limit and fixed > limit:
                return f"fixed_{name} is {fixed:g}, but max_{name} is {limit:g}. Give only one."
        return None

    def _may_be_zero(self, name: str) -> bool:
        family, engine = self.kind
        if name == "separation_ratio":
            return family[1] == "M"
        if name == "engine_rpm":
            return engine != "diesel"
        return name in _MAY_BE_ZERO


def _word(given: str | None, default: str) -> str:
    """A choice in its standard spelling."""
    if not given:
        return default
    word = str(given).strip().lower().replace(" ", "_").replace("-", "_")
    return _SPELLINGS.get(word, word)


def _is_missing(value: Any) -> bool:
    try:
        return bool(value != value)
    except TypeError:
        # pandas' NA is neither equal nor unequal to itself.
        return True


@dataclass(frozen=True)
class Method:
    """The choices of how a ship is sized and balanced.

    Parameters
    ----------
    balance
        Whether to reshape the hull until its displacement equals its mass.
    balance_method
        What the balance holds constant: 1 the slenderness, 2 the B/T, 3 the block coefficient, or 4
        the proportions of real ships. None takes the release's default.
    fuel_basis
        The power at which fuel is burnt: `delivered`, or `effective` as in the program of Saraç
        Williams (2002).
    sizing
        `areas` finds length and beam from the deck area that the load needs. `fleet` finds them
        directly from the load, by regressions on real ships.
    calibrated
        Whether to apply the release's calibration factors.

    Raises
    ------
    UsageError
        If a choice is not one of these.

    References
    ----------
    Saraç Williams (2002), section 2.2, for balance methods 1 to 3.

    Examples
    --------
    >>> from ferryfit.coefficients import load
    >>> from ferryfit.engine import design
    >>> brief, release = Brief("PM", passengers=400, service_speed_kn=33), load("1.1.0")
    >>> round(design(brief, release, Method())["loa_m"], 1)
    43.5
    >>> round(design(brief, release, Method(calibrated=False))["loa_m"], 1)
    40.4
    """

    balance: bool = True
    balance_method: int | None = None
    fuel_basis: str = "delivered"
    sizing: str = "areas"
    calibrated: bool = True

    def __post_init__(self) -> None:
        choices: dict[str, Any] = {
            "balance_method": BALANCE_METHODS,
            "fuel_basis": ("delivered", "effective"),
            "sizing": ("areas", "fleet"),
        }
        if self.balance_method is None:
            del choices["balance_method"]
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                words = ", ".join(map(str, allowed))
                raise UsageError(f"{name} is {getattr(self, name)!r}. Choose from: {words}.")

    def balance_under(self, release: Release) -> int:
        """The number of the balance method: the one chosen, else the release's default, else 2."""
        chosen = self.balance_method or release.methods.setting("default_balance_method", 2)
        if chosen not in BALANCE_METHODS:
            raise ReleaseError(
                f"In release {release.version}, default_balance_method is {chosen:g}. "
                "Declare 1, 2, 3 or 4 in fits/models/."
            )
        return int(chosen)


def with_defaults(
    briefs: Sequence[Brief], release: Release, method: Method | None = None
) -> Briefs:
    """Gather valid briefs of one family and plant, and fill in defaults and factors."""
    family, engine, propulsor = briefs[0]._batch
    given = dict(zip(Brief._fields, zip(*briefs, strict=True), strict=True))
    levels = [COMFORT_LEVELS[_word(comfort, "standard")] for comfort in given["comfort"]]
    values = {name: _numbers(given[name]) for name in NUMBERS}
    asked = {name: ~np.isnan(values[name]) for name in NUMBERS}
    asked["parent"] = np.array([bool(code) for code in given["parent"]])

    def ratio(name: str) -> Mapping[str, Any]:
        return release.ratio(f"{family.lower()}_{name}")

    def fill(name: str, default: Any) -> None:
        values[name] = np.where(asked[name], values[name], default)

    fill("cars", 0.0)
    fill("lane_m", 0.0)
    spaces = car_spaces(values["cars"], values["lane_m"], release)
    known = traits(family, values["passengers"], spaces, values["service_speed_kn"], release)
    for name in OUTFITTING:
        fill(name, outfitting(name, family, known, release))
    route = _numbers(given["route_nm"])
    has_battery = plant_of(release, engine).has_battery
    fill("range_nm", route if has_battery else np.fmax(values["range_nm"], route))
    for name in COMFORT_RATIOS:
        by_level = ratio(name)
        fill(name, [by_level[level] for level in levels])
    if family[1] == "M":
        asked["separation_ratio"] = np.zeros(len(briefs), bool)
    values |= _hull_ratios(family, values, asked, release)
    ones = np.ones(len(briefs))
    batch = Briefs(
        family,
        engine,
        **values,
        parent_factors={},
        overall_length_ratio=ones * ratio("overall_length_ratio")["typical"],
        car_spaces=spaces,
        asked=asked,
        traits=known,
        factors=Factors._make(ones for _ in Factors._fields),
        propulsor=propulsor,
        is_composite=np.array([brief._is_composite for brief in briefs]),
        composite_factor=ones,
        further_decks=0 * ones,
        least_hull_mass_t=0 * ones,
        least_delivered_power_kw=0 * ones,
    )
    method = method or Method()
    if not method.calibrated:
        return batch
    factors = released_factors(known, release)
    if propulsor != WATERJET and release.methods.has("power_calibration"):
        # The fleet's factor offsets the trials of water jets, which say nothing of these ships.
        on_trial = propulsor_of(release).trial_model
        if on_trial and on_trial in release:
            level = release[on_trial].evaluate({"predicted_power_kw": ones})
            factors = factors._replace(power=factors.power * level)
    if batch.is_composite.any() and release["composite_hull_mass"].status == "refit":
        # The level then comes from built hulls, which need no factor from aluminium ones.
        batch = replace(
            batch, composite_factor=np.where(batch.is_composite, 1 / factors.lightship, 1)
        )
    if method.sizing == "fleet":
        # Fleet sizing is fitted to real lengths and beams, so these need no correction.
        factors = factors._replace(length_beam=ones, plan_area=ones)
    return batch.with_factors(factors, release)


def _numbers(given: tuple[Any, ...]) -> Array:
    """A field of many briefs, with NaN for None. Converting None is slow, and most are unused."""
    if given.count(None) == len(given):
        return np.full(len(given), np.nan)
    return np.array(given, float)


def _hull_ratios(
    family: str, given: Mapping[str, Array], asked: Mapping[str, Mask], release: Release
) -> dict[str, Array]:
    """The `HULL_RATIOS` that the briefs state, and the family's defaults for the rest."""

    def typical(name: str) -> float:
        return release.ratio(f"{family.lower()}_{name}")["typical"]

    def stated_or(name: str, default: Array | float) -> Array:
        return np.where(asked[name], given[name], default)

    is_catamaran = family[1] == "C"
    beam_draught = stated_or("beam_draught_ratio", typical("beam_draught_ratio"))
    usual = usual_block("catamaran" if is_catamaran else "monohull", release)
    block = stated_or("block_coefficient", np.clip(typical("block_coefficient"), *usual))
    # Few displacements are known, but nearly all lengths and beams. So the defaults of slenderness
    # and separation are those that give the fleet's L/B (equations 2.7 and 2.11).
    whole_ship = typical("length_beam_ratio")
    one_hull = typical("length_demihull_beam_ratio") if is_catamaran else whole_ship
    return {
        "beam_draught_ratio": beam_draught,
        "block_coefficient": block,
        "separation_ratio": stated_or("separation_ratio", 1 / whole_ship - 1 / one_hull),
        "slenderness": stated_or("slenderness", np.cbrt(one_hull**2 * beam_draught / block)),
    }
