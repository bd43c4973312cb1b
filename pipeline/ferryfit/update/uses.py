"""Everything that ferryfit works out from a release, each on a few sample ships.

Running these shows which entries of a release count, with no list of names to keep up to date.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ferryfit.calibrate.bands import OWN_BANDS
from ferryfit.calibrate.factors import GATES_IN_FOLDS
from ferryfit.calibrate.ships import real_ships
from ferryfit.calibrate.splits import FORWARD_YEAR, SPLITS
from ferryfit.clean.db.database import names_in
from ferryfit.coefficients import Release
from ferryfit.engine import Brief, Method, design_many
from ferryfit.engine.brief import BALANCE_METHODS, ENGINES
from ferryfit.engine.calibration.error_bands import is_back_tested
from ferryfit.engine.calibration.parent_ship import IN_DETAIL, MOST_DISTANCE
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.engine.standalone import bow_height, economics, stability
from ferryfit.errors import FerryfitError
from ferryfit.fit.diagnostics.gates import LEAST_GAIN
from ferryfit.fit.inputs.fast_ferry_filter import LEAST_FROUDE, LEAST_SPEED
from ferryfit.fit.inputs.late_prices import MOST_YEARS
from ferryfit.fit.model_specs import Declarations
from ferryfit.fit.refit import Refit
from ferryfit.release.sensitivity import REFERENCE_BRIEFS

# Far above rounding, and far below any change that a user means to make.
_TOLERANCE = 1e-5
_NOT_READERS = {"constants", "assumptions", "files", "methods"}
# These select the trial points to fit, and so are read only where a workspace has trials.
_DEEP_WATER = ("trial_most_depth_froude_number", "trial_least_depth_length_ratio")
_OF_THE_PROPELLER_SERIES = ("propeller_area_ratio", "propeller_blades")
_ON_A_ROUTE = Brief("PC", 150, 23, route_nm=12, crossings_per_year=4000)
_OTHER_PLANTS = (
    _ON_A_ROUTE._replace(family="VC", cars=20),
    _ON_A_ROUTE._replace(engine="battery"),
    _ON_A_ROUTE._replace(
        propulsor="propeller", hull_material="composite", route_nm=None, crossings_per_year=None
    ),
)


class Use(NamedTuple):
    """One thing that is worked out from a release."""

    what: str
    """In words, such as "designs"."""
    work: Callable[[Release], object]
    family: str = ""
    engine: str = ""

    def numbers(self, release: Release) -> list[float]:
        """Every number in the result. Empty if the release cannot give one."""
        with suppress(FerryfitError), np.errstate(all="ignore"):
            return list(_numbers_in(self.work(release)))
        return []

    def differs(self, usual: list[float], release: Release) -> bool:
        """Whether the release gives other numbers than the `usual` ones."""
        found = self.numbers(release)
        return len(found) != len(usual) or not np.allclose(found, usual, rtol=_TOLERANCE, atol=0)

    def constants_read(self, release: Release) -> set[str]:
        """The constants whose values are looked up. A limit is, even where no ship reaches it."""
        read: set[str] = set()
        watched = {name: _Watched(entry, name, read) for name, entry in release.constants.items()}
        self.numbers(release.replacing(constants=watched))
        return read


def uses_of(run: Refit) -> list[Use]:
    """All uses of the release of `run`, beginning with designs by the default method."""
    uses = [
        Use("designs", partial(_designs, _around(brief, engine), Method()), brief.family, engine)
        for engine in ENGINES
        for brief in REFERENCE_BRIEFS
    ]
    uses.append(Use("designs with other plants", partial(_designs, _OTHER_PLANTS, Method())))
    methods = {f"--balance-method {n}": Method(balance_method=n) for n in BALANCE_METHODS}
    methods["--sizing fleet"] = Method(sizing="fleet")
    methods["--no-calibration"] = Method(calibrated=False)
    for option, method in methods.items():
        uses.append(Use(f"designs with {option}", partial(_designs, REFERENCE_BRIEFS, method)))
    return [
        *uses,
        Use("the error bands", _bands),
        Use("`resistance`", _curves),
        Use("`stability`", _stability),
        Use("`bow-height`", _bow_height),
        Use("`economics`", partial(economics.price_range_musd, 54)),
        Use("the calibration", lambda release: real_ships(run.data, run.declared, release).briefs),
    ]


def read_by_fits(declared: Declarations) -> set[str]:
    """The constants that select rows, judge fits or treat a parent, or that a declaration names."""
    words = {LEAST_SPEED, LEAST_FROUDE, MOST_YEARS, LEAST_GAIN}
    words |= {GATES_IN_FOLDS, SPLITS, FORWARD_YEAR, OWN_BANDS}
    words |= {IN_DETAIL, MOST_DISTANCE, *_DEEP_WATER, *_OF_THE_PROPELLER_SERIES}
    for text in _texts_in(declared.model_dump(exclude=_NOT_READERS)):
        words |= names_in(text)
    return words & set(declared.constants)


def _around(brief: Brief, engine: str) -> list[Brief]:
    """The reference ship, a small and a large one, and the requirements that have own numbers."""
    brief = brief._replace(engine=engine)
    sizes = [
        brief._replace(passengers=brief.passengers * size, cars=brief.cars and brief.cars * size)
        for size in (0.4, 1, 2)
    ]
    return [
        *sizes,
        *(brief._replace(comfort=comfort) for comfort in ("economy", "luxury")),
        brief._replace(lane_m=100 if brief.cars else None),
        brief._replace(deadweight_t=220 if brief.cars else 36),
        brief._replace(max_draught_m=2.4 if brief.cars else 1.3),
        brief._replace(max_loa_m=72 if brief.cars else 36),
        brief._replace(max_loa_m=72 if brief.cars else 36, max_beam_m=17 if brief.cars else 8),
    ]


def _designs(briefs: Sequence[Brief], method: Method, release: Release) -> object:
    return design_many(briefs, release, method)


def _is_design(use: Use) -> bool:
    return isinstance(use.work, partial) and use.work.func is _designs


def _bands(release: Release) -> object:
    """On ships far larger than the reference ones, because bands widen outside the fleet."""
    if not is_back_tested(release):
        return None
    briefs = [brief._replace(passengers=brief.passengers * 3) for brief in REFERENCE_BRIEFS]
    return [ship.get("uncertainty") for ship in design_many(briefs, release, uncertainty_seed=0)]


def _curves(release: Release) -> object:
    """A monohull and a catamaran on the default series, and a ferry; two in shallow water."""
    curves = []
    for hull, series, depth_m in (
        (hull_from(40, 5, 2, block_coefficient=0.4), "npl", 8),
        (hull_from(40, 3.5, 1.75, block_coefficient=0.4, separation_m=10), "npl", None),
        (hull_from(100, 15.4, 4.35, block_coefficient=0.55), "ferry", 12),
    ):
        with suppress(FerryfitError):
            curves.append(power_curve(hull, release, series, depth_m=depth_m))
    return curves


def _stability(release: Release) -> object:
    trawler = stability.Trawler(*(np.array([x]) for x in (0.6, 1, 2.3, 0.11, 300, 4.8)))
    return stability.assess(trawler, release)


def _bow_height(release: Release) -> object:
    return bow_height.assess(bow_height.Bow(30.6, 5.1, 24, 0.48, 0.6, 2.5), release)


class _Watched(dict[str, Any]):
    """A constant's entry, which adds its name to `read` when its value is looked up."""

    def __init__(self, entry: Mapping[str, Any], name: str, read: set[str]) -> None:
        super().__init__(entry)
        self._name, self._read = name, read

    def __getitem__(self, key: str) -> Any:
        if key == "value":
            self._read.add(self._name)
        return super().__getitem__(key)


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple | np.ndarray):
        for each in value:
            yield from _leaves(each)
    else:
        yield value


def _numbers_in(value: object) -> Iterator[float]:
    return (x for x in _leaves(value) if isinstance(x, int | float) and math.isfinite(x))


def _texts_in(value: object) -> Iterator[str]:
    return (x for x in _leaves(value) if isinstance(x, str))
