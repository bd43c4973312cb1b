"""What the owner asks for, and how the engine is to go about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Number
from typing import Any, NamedTuple, cast

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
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
NUMBERS = (
    *LOAD_AND_SPEED, *HULL_RATIOS, *COMFORT_RATIOS, *OUTFITTING, "deadweight_t", *LIMITS, *FIXED
)  # fmt: skip
_IS_NUMBER = frozenset(NUMBERS)
_ZERO_MEANS_NONE = ("cars", "lane_m", "crew")
_LARGEST = 1e12
# A default ratio stays this far inside its usual range, so that it is still inside when rounded.
_INSIDE = 1.01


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
        `diesel` (the default) or `gas_turbine`.
    engines
        Number of main engines.
    engine_rpm
        Speed of a diesel engine, in revolutions per minute.
    range_nm
        Range at service speed, in nautical miles.
    crew
        Number of crew.
    decks
        Number of decks, for the outfit mass.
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
        if self.engine is None:
            return str(self.family).upper(), ENGINES[0]
        engine = str(self.engine or ENGINES[0]).lower().replace(" ", "_").replace("-", "_")
        return str(self.family).upper(), engine

    def validation_error(self) -> str | None:
        """A message about the first thing that is wrong with the brief; None if it is valid."""
        return (
            self._unknown_choice()
            or self._invalid_number()
            or self._fractional_engines()
            or self._load_unlike_family()
            or self._overfull_hull()
            or self._fixed_beyond_limit()
        )

    def _unknown_choice(self) -> str | None:
        family, engine = self.kind
        if not self.family:
            return f"family is missing. Give one of {', '.join(FAMILIES)}."
        for name, word, choices in (
            ("family", family, FAMILIES),
            ("engine", engine, ENGINES),
            ("comfort", str(self.comfort or "standard").lower(), COMFORT_LEVELS),
        ):
            if word not in choices:
                given = getattr(self, name) or ""
                return f'{name} "{given}" is unknown. {suggestion(str(given), choices)}'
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
        if type(value) in (float, int) and 0 < value <= _LARGEST:
            return None
        if isinstance(value, str):
            return f'{name} is the text "{value}". Give a number.'
        if not isinstance(value, (float, int, Number)):
            return f"{name} is {value!r}. Give one number."
        number = cast(float, value)
        if number == 0 and self._may_be_zero(name):
            return None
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
        return name in _ZERO_MEANS_NONE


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


def _not_stated() -> Array:
    return np.array(np.nan)


@dataclass(frozen=True)
class Briefs:
    """Briefs of one family and engine type, as arrays, with the defaults filled in.

    A deadweight, a limit or a fixed dimension that is not stated is NaN. For each numeric field,
    and for `parent`, `asked` marks the ships whose brief stated it.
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

    def __len__(self) -> int:
        return len(self.passengers)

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


def with_defaults(
    briefs: Sequence[Brief], release: Release, method: Method | None = None
) -> Briefs:
    """Gather valid briefs of one family and engine type, and fill in defaults and factors."""
    family, engine = briefs[0].kind
    given = dict(zip(Brief._fields, zip(*briefs, strict=True), strict=True))
    levels = [COMFORT_LEVELS[(comfort or "standard").lower()] for comfort in given["comfort"]]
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
    )
    method = method or Method()
    if not method.calibrated:
        return batch
    factors = released_factors(known, release)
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
