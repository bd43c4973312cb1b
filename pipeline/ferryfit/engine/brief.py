"""What the owner asks for, and how the engine is to go about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.physics import Array
from ferryfit.text import suggestion

FAMILIES = ("PM", "PC", "VM", "VC")
ENGINES = ("diesel", "gas_turbine")
COMFORT_LEVELS = {"economy": "low", "standard": "typical", "luxury": "high"}
BALANCE_METHODS = {1: "slenderness", 2: "beam_draught_ratio", 3: "block_coefficient"}
"""The thesis's three methods, by the quantity that each holds."""

HULL_RATIOS = ("slenderness", "beam_draught_ratio", "block_coefficient", "separation_ratio")
COMFORT_RATIOS = ("seat_area_m2", "passenger_area_ratio")
OUTFITTING = ("engines", "engine_rpm", "range_nm", "crew", "decks")
_NUMBERS = ("passengers", "cars", "service_speed_kn", *HULL_RATIOS, *COMFORT_RATIOS, *OUTFITTING)


class NoDesignError(FerryfitError):
    """The brief is sound, but no ship meets it."""


class Brief(NamedTuple):
    """A field left as None takes the release's default for the family.

    For a catamaran, slenderness, B/T and block coefficient are those of one demihull.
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

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "Brief":
        """NaN counts as not given, as in a row of a data frame."""
        for name in set(given) - set(cls._fields):
            raise UsageError(f'A brief has no field "{name}". {suggestion(name, cls._fields)}')
        values = map(given.get, cls._fields)
        return cls._make(None if value != value else value for value in values)

    @property
    def kind(self) -> tuple[str, str]:
        """Family and engine type, which decide the equations that apply."""
        engine = (self.engine or ENGINES[0]).lower().replace(" ", "_").replace("-", "_")
        return str(self.family).upper(), engine

    def fault(self) -> str | None:
        """What makes the brief senseless, if anything."""
        family, engine = self.kind
        for name, word, choices in (
            ("family", family, FAMILIES),
            ("engine", engine, ENGINES),
            ("comfort", (self.comfort or "standard").lower(), COMFORT_LEVELS),
        ):
            if word not in choices:
                given = getattr(self, name) or ""
                return f'{name} "{given}" is unknown. {suggestion(str(given), choices)}'
        may_be_zero = {
            "cars": True,
            "crew": True,
            "separation_ratio": family[1] == "M",
            "engine_rpm": engine != "diesel",
        }
        for name in _NUMBERS:
            value = getattr(self, name)
            if value is None:
                if name in ("passengers", "service_speed_kn"):
                    return f"{name} is missing. Give it."
            elif isinstance(value, str):
                return f'{name} is the text "{value}". Give a number.'
            elif not (0 < value < math.inf or (value == 0 and may_be_zero.get(name))):
                return f"{name} is {value:g}. Give a number above zero."
        if (self.engines or 0) % 1:
            return f"engines is {self.engines:g}. Give a whole number."
        if family[0] == "P" and self.cars:
            return f"{family} carries no cars, but cars is {self.cars:g}. Use family V{family[1]}."
        if family[0] == "V" and not self.cars:
            return f"{family} carries vehicles, but cars is 0. Give cars, or use P{family[1]}."
        if (self.block_coefficient or 0) > 1:
            return f"block_coefficient is {self.block_coefficient:g}. It cannot exceed 1."
        return None


@dataclass(frozen=True)
class Method:
    """`sizing` is `areas`, the thesis's, or `fleet`, by the one-step models of length and beam."""

    balance: bool = True
    balance_method: int = 2
    fuel_basis: str = "delivered"
    sizing: str = "areas"

    def __post_init__(self) -> None:
        choices: dict[str, Any] = {
            "balance_method": BALANCE_METHODS,
            "fuel_basis": ("delivered", "effective"),
            "sizing": ("areas", "fleet"),
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                words = ", ".join(map(str, allowed))
                raise UsageError(f"{name} is {getattr(self, name)!r}. Choose from: {words}.")


@dataclass(frozen=True)
class Briefs:
    """Briefs of one family and engine type, as arrays, with the defaults filled in."""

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


def with_defaults(briefs: Sequence[Brief], release: Release) -> Briefs:
    """`briefs` are sound, and all of one kind."""
    family, engine = briefs[0].kind
    given = dict(zip(Brief._fields, zip(*briefs, strict=True), strict=True))
    levels = [COMFORT_LEVELS[(comfort or "standard").lower()] for comfort in given["comfort"]]
    values = {name: np.array(given[name], float) for name in _NUMBERS}

    def ratio(name: str) -> Mapping[str, Any]:
        return release.ratio(f"{family.lower()}_{name}")

    def fill(name: str, default: Any) -> None:
        values[name] = np.where(np.isnan(values[name]), default, values[name])

    fill("cars", 0.0)
    for name in OUTFITTING:
        fill(
            name, release.constant(f"{'vehicle' if family[0] == 'V' else 'passenger'}_ship_{name}")
        )
    for name in COMFORT_RATIOS:
        fill(name, list(map(ratio(name).__getitem__, levels)))
    for name in ("beam_draught_ratio", "block_coefficient"):
        fill(name, ratio(name)["typical"])
    # Few displacements are known, but nearly all lengths and beams. So the defaults of slenderness
    # and separation are those that give the fleet's proportions (equations 2.7 and 2.11).
    whole_ship = one_hull = ratio("length_beam_ratio")["typical"]
    if family[1] == "C":
        one_hull = ratio("length_demihull_beam_ratio")["typical"]
    else:
        values["separation_ratio"] = np.zeros(len(briefs))
    fill("separation_ratio", 1 / whole_ship - 1 / one_hull)
    fill(
        "slenderness",
        np.cbrt(one_hull**2 * values["beam_draught_ratio"] / values["block_coefficient"]),
    )
    overhang = np.full(len(briefs), ratio("overall_length_ratio")["typical"])
    return Briefs(family, engine, **values, overall_length_ratio=overhang)
