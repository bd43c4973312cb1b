"""What the owner asks for, and how the engine is to go about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any, NamedTuple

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
"""By what each holds. The first three are the thesis's."""

HULL_RATIOS = ("slenderness", "beam_draught_ratio", "block_coefficient", "separation_ratio")
COMFORT_RATIOS = ("seat_area_m2", "passenger_area_ratio")
OUTFITTING = ("engines", "engine_rpm", "range_nm", "crew", "decks")
LIMITS = {"max_loa_m": "loa_m", "max_beam_m": "beam_m", "max_draught_m": "draught_m"}
"""An owner's limits, and the figure that each bounds."""
LOAD_AND_SPEED = ("passengers", "cars", "lane_m", "service_speed_kn")
NUMBERS = (*LOAD_AND_SPEED, *HULL_RATIOS, *COMFORT_RATIOS, *OUTFITTING, "deadweight_t", *LIMITS)
_ZERO_MEANS_NONE = ("cars", "lane_m", "crew")
_LARGEST = 1e12


class NoDesignError(FerryfitError):
    """The brief is sound, but no ship meets it."""


class Brief(NamedTuple):
    """A field left as None takes the release's default for the family.

    For a catamaran, slenderness, B/T and block coefficient are those of one demihull.
    `lane_m` is lorry lane besides the cars, and `parent` the code of a ship to calibrate on.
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

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "Brief":
        """NaN and NA count as not given, as in a row of a data frame."""
        for name in map(str, set(given) - set(cls._fields)):
            raise UsageError(f'A brief has no field "{name}". {suggestion(name, cls._fields)}')
        known = {name: value for name, value in given.items() if not _is_missing(value)}
        return cls._make(map(known.get, cls._fields))

    @property
    def kind(self) -> tuple[str, str]:
        """Family and engine type, which decide the equations that apply."""
        engine = str(self.engine or ENGINES[0]).lower().replace(" ", "_").replace("-", "_")
        return str(self.family).upper(), engine

    def validation_error(self) -> str | None:
        """What makes the brief senseless, if anything."""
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
        for name in ("passengers", "service_speed_kn"):
            if getattr(self, name) is None:
                return f"{name} is missing. Give it."
        for name, value in zip(self._fields, self, strict=True):
            if value is None or name not in NUMBERS:
                continue
            if isinstance(value, str):
                return f'{name} is the text "{value}". Give a number.'
            if not isinstance(value, (float, int, Number)):
                return f"{name} is {value!r}. Give one number."
            if not (0 < value < math.inf or (value == 0 and self._may_be_zero(name))):
                return f"{name} is {value:g}. Give a number above zero."
            if value > _LARGEST and name not in LIMITS:
                return f"{name} is {value:g}, which is beyond any ship. Check it and its unit."
        if (self.engines or 0) % 1:
            return f"engines is {self.engines:g}. Give a whole number."
        for name, value in (("cars", self.cars), ("lane_m", self.lane_m)):
            if family[0] == "P" and value:
                return (
                    f"{family} carries no cars, but {name} is {value:g}. Use family V{family[1]}."
                )
        if family[0] == "V" and not (self.cars or self.lane_m):
            return f"{family} carries vehicles, but cars is 0. Give cars, or use P{family[1]}."
        if (self.block_coefficient or 0) > 1:
            return f"block_coefficient is {self.block_coefficient:g}. It cannot exceed 1."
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
    """`sizing` is `areas`, the thesis's, or `fleet`, by the one-step models of length and beam.

    A `balance_method` of None is the release's default.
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
        """The balance method that applies. A release that names none has the thesis's choice."""
        chosen = self.balance_method or release.constant("default_balance_method", 2)
        if chosen not in BALANCE_METHODS:
            raise ReleaseError(
                f"In release {release.version}, default_balance_method is {chosen:g}. "
                "Declare 1, 2, 3 or 4 in fits/models/."
            )
        return int(chosen)


@dataclass(frozen=True)
class Briefs:
    """Briefs of one family and engine type, as arrays, with the defaults filled in.

    A deadweight that is not stated is NaN, and so is a limit. `asked` marks the ships whose brief
    gave each number itself, or a parent.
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

    def __len__(self) -> int:
        return len(self.passengers)

    @property
    def hulls(self) -> int:
        return 2 if self.family[1] == "C" else 1

    @property
    def hull_form(self) -> str:
        return "catamaran" if self.hulls == 2 else "monohull"

    @property
    def prefix(self) -> str:
        return self.family.lower()

    def with_factors(self, factors: Factors, release: Release) -> "Briefs":
        """A monohull gains draught by growing finer, but only as fine or full as real ones."""
        if self.hulls == 1:
            block = self.block_coefficient
            usual = np.clip(block / factors.draught, *usual_block(self.hull_form, release))
            factors = factors._replace(draught=block / usual)
        return replace(self, factors=factors)


def with_defaults(
    briefs: Sequence[Brief], release: Release, method: Method | None = None
) -> Briefs:
    """`briefs` are sound, and all of one kind."""
    family, engine = briefs[0].kind
    given = dict(zip(Brief._fields, zip(*briefs, strict=True), strict=True))
    levels = [COMFORT_LEVELS[(comfort or "standard").lower()] for comfort in given["comfort"]]
    values = {name: np.array(given[name], float) for name in NUMBERS}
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
        fill(name, list(map(ratio(name).__getitem__, levels)))
    fill("beam_draught_ratio", ratio("beam_draught_ratio")["typical"])
    usual = usual_block("catamaran" if family[1] == "C" else "monohull", release)
    fill("block_coefficient", np.clip(ratio("block_coefficient")["typical"], *usual))
    # Few displacements are known, but nearly all lengths and beams. So the defaults of slenderness
    # and separation are those that give the fleet's proportions (equations 2.7 and 2.11).
    whole_ship = one_hull = ratio("length_beam_ratio")["typical"]
    if family[1] == "C":
        one_hull = ratio("length_demihull_beam_ratio")["typical"]
    else:
        asked["separation_ratio"] = np.zeros(len(briefs), bool)
    fill("separation_ratio", 1 / whole_ship - 1 / one_hull)
    fill(
        "slenderness",
        np.cbrt(one_hull**2 * values["beam_draught_ratio"] / values["block_coefficient"]),
    )
    ones = np.ones(len(briefs))
    batch = Briefs(
        family,
        engine,
        **values,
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
        # Those lengths and beams are the real ships' already.
        factors = factors._replace(length_beam=ones, plan_area=ones)
    return batch.with_factors(factors, release)
