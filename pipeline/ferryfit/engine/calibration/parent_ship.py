"""Calibrate on one known ship, so that its own brief gives it back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import plant_of, plants_of
from ferryfit.engine.brief import LOAD_AND_SPEED, Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration._own_plant import (
    own_engine,
    what_cannot_be_designed,
    with_own_hull_and_propulsor,
)
from ferryfit.engine.calibration.factors import REAL_FIGURES
from ferryfit.engine.calibration.parent_match import (
    DETAILS,
    match,
    no_corrections,
    with_corrections,
)
from ferryfit.engine.calibration.similar_ships import (
    BRIEF_FIGURES,
    DESIGNED_AS,
    own_brief,
    trusted_figures,
)
from ferryfit.engine.defaults import car_spaces
from ferryfit.engine.hull.stored_hull import demihull_beam_m
from ferryfit.engine.hydrodynamics.sea_trials import Run, is_shallow, runs_of
from ferryfit.engine.release_reader import Mask
from ferryfit.engine.stored_ships import StoredShip, ships_of
from ferryfit.errors import UsageError
from ferryfit.physics import Array
from ferryfit.text import listed

IN_DETAIL = "parent_in_detail"
"""The switch by which a parent also gives its weight groups, demihull beam, crew and trial."""
MOST_DISTANCE = "parent_most_distance"
"""The constant that says how far a brief may be from its parent before the design warns."""

_ENGINES_AND_RANGE = ("engines", "range_nm")
_INHERITED = (*LOAD_AND_SPEED, "engine", "propulsor", "hull_material", *_ENGINES_AND_RANGE)
# These change with the load, so a parent sets only how far from the usual they are.
_SCALED = ("crew", "decks", "engine_rpm")
# A run further than this factor from the service speed says little about the power there.
_TRIAL_REACH = 1.5
_ROUNDING = 0.005


class Parent(NamedTuple):
    """A real ship to calibrate on: its code, its own brief and its known figures."""

    code: str
    brief: Brief
    real: Mapping[str, float]

    @property
    def overall_length_ratio(self) -> float:
        """Length overall divided by waterline length; NaN unless both are known."""
        return self.real.get("loa_m", np.nan) / self.real.get("lwl_m", np.nan)


class Parents:
    """The ships of a release that can be a parent, found by code or name."""

    def __init__(self, release: Release) -> None:
        self._release, self._in_detail = release, release.methods.parent_in_detail
        self._ships = ships_of(release)
        self._found: dict[str, StoredShip] = {}

    def named(self, name: str) -> Parent:
        """The ship of this code or name. Raises `UsageError` if it is unknown or lacks figures."""
        release, ship = self._release, self._ship(name)
        code, row = ship.code, ship.row
        if row["family"] not in DESIGNED_AS:
            raise UsageError(
                f"parent {code} is of family {row['family']}, which the engine cannot design. "
                "Choose a monohull or a catamaran."
            )
        figures = trusted_figures(
            row, (*BRIEF_FIGURES, *REAL_FIGURES, *_ENGINES_AND_RANGE), release
        )
        brief = own_brief(row["family"], figures, release)
        if brief is None or figures.keys().isdisjoint(REAL_FIGURES):
            raise UsageError(
                f"parent {code} lacks its {_lacking(row['family'], figures)} in release "
                f"{release.version}. Add that and refit, or choose another ship."
            )
        brief = with_own_hull_and_propulsor(brief, row, release)._replace(
            engine=own_engine(row, release),
            engines=figures.get("engines"),
            range_nm=figures.get("range_nm"),
        )
        if self._in_detail:
            figures |= trusted_figures(row, (*DETAILS, *_SCALED, "separation_m"), release)
            beam = demihull_beam_m(figures)
            figures.pop("demihull_beam_m", None)
            if beam and brief.family[1] == "C":
                figures["demihull_beam_m"] = beam
            brief = _with_outfitting(brief, figures)
        return Parent(code, brief, figures)

    def trial(self, parent: Parent) -> list[Run]:
        """The runs of a parent's trial that were in deep water and near its service speed."""
        if not self._in_detail:
            return []
        length = parent.real.get("lwl_m") or parent.real.get("loa_m", np.inf)
        return [
            run
            for run, distrust in runs_of(self._ship(parent.code), self._release)
            if not distrust
            and not is_shallow(run, length, self._release)
            and 1 / _TRIAL_REACH < run.speed_kn / parent.brief.service_speed_kn < _TRIAL_REACH
        ]

    def _ship(self, name: str) -> StoredShip:
        version = self._release.version
        if not self._ships:
            raise UsageError(
                f"parent {name}: release {version} has no vessels.csv beside it. Give a whole "
                "release folder."
            )
        ship = self._found.get(name) or self._ships.find(name, "parent")
        if ship is None:
            raise UsageError(
                f'parent "{name}" is no vessel of release {version}. If you have added it since, '
                "run `ferryfit refit`, and then give --release candidate or make a release with "
                f"`ferryfit release`. {self._ships.hint(name)}"
            )
        self._found[name] = ship
        return ship

    def _has_battery(self, brief: Brief) -> bool:
        engine = brief.kind[1]
        return engine in plants_of(self._release) and plant_of(self._release, engine).has_battery

    def completed(self, brief: Brief) -> Brief:
        """The brief, with its parent's family, load, speed, plant and range where it has none."""
        parent = self.named(str(brief.parent))
        if brief.family and brief.kind[0] != parent.brief.family:
            raise UsageError(
                f"parent {parent.code} is a {parent.brief.family}, but the brief is for a "
                f"{brief.kind[0]}. Choose a parent of the same family."
            )
        missing = [name for name in _INHERITED if getattr(brief, name) is None]
        had_battery = self._has_battery(parent.brief)
        has_battery = self._has_battery(brief) if brief.engine else had_battery
        # A range on fuel says nothing of one on batteries, and a route sets the latter.
        if has_battery != had_battery or (has_battery and brief.route_nm):
            missing = [name for name in missing if name != "range_nm"]
        inherited = {name: getattr(parent.brief, name) for name in missing}
        return brief._replace(family=parent.brief.family, parent=parent.code, **inherited)


def _with_outfitting(brief: Brief, figures: Mapping[str, float]) -> Brief:
    crew, decks, rpm = map(figures.get, _SCALED)
    return brief._replace(crew=crew, decks=decks, engine_rpm=rpm)


def _lacking(family: str, figures: Mapping[str, float]) -> str:
    needed = ["passengers", "service_speed_kn"]
    if family[0] == "V":
        needed.append("cars")
    missing = [name for name in needed if not figures.get(name)]
    return " and ".join(missing) or "size and power"


def with_parents(
    batch: Briefs, briefs: Sequence[Brief], release: Release, method: Method
) -> Briefs:
    """The batch, with each brief's factors corrected by its parent's. NaN where that fails."""
    return scaled_from_parents(batch, briefs, release, method)[0]


def scaled_from_parents(
    batch: Briefs, briefs: Sequence[Brief], release: Release, method: Method
) -> tuple[Briefs, dict[int, list[str]]]:
    """The same as `with_parents`, and the warnings about the parents by position in the batch."""
    codes = dict.fromkeys(brief.parent for brief in briefs if brief.parent)
    if not codes:
        return batch, {}
    fleet, kinds = Parents(release), defaultdict(list)
    for parent in map(fleet.named, codes):
        kinds[parent.brief._batch].append(parent)
    corrections = no_corrections(len(batch))
    warnings: dict[int, list[str]] = defaultdict(list)
    chosen = np.array([brief.parent or "" for brief in briefs])
    for parents in kinds.values():
        found, remarks = _corrections(parents, fleet, release, method)
        for parent, correction, remark in zip(parents, found.T, remarks, strict=True):
            children = chosen == parent.code
            corrections[:, children] = correction[:, None]
            batch = _taking_after(parent, batch, children, release)
            for index in np.flatnonzero(children).tolist():
                warnings[index] += remark
            for index, text in _too_far(parent, batch, children, release):
                warnings[index].append(text)
    return with_corrections(batch, corrections), warnings


def _taking_after(parent: Parent, batch: Briefs, children: Mask, release: Release) -> Briefs:
    """The batch, in which the children have their parent's overhang, crew, decks and rpm."""
    changes: dict[str, Any] = {}
    if not np.isnan(ratio := parent.overall_length_ratio):
        changes["overall_length_ratio"] = np.where(children, ratio, batch.overall_length_ratio)
    if known := [name for name in _SCALED if getattr(parent.brief, name)]:
        usual = with_defaults([_with_outfitting(parent.brief, {})], release)
        for name in known:
            own = getattr(batch, name)
            scaled = own * getattr(parent.brief, name) / getattr(usual, name)
            if name != "engine_rpm":
                scaled = np.maximum(np.round(scaled) if name == "crew" else scaled, 1)
            changes[name] = np.where(children & ~batch.asked[name], scaled, own)
    return replace(batch, **changes)


def _corrections(
    parents: Sequence[Parent], fleet: Parents, release: Release, method: Method
) -> tuple[Array, list[list[str]]]:
    """For parents of one kind: a column of corrections for each, and its warnings."""
    briefs = [parent.brief._replace(parent=parent.code) for parent in parents]
    batch = with_defaults(briefs, release, method)
    ratios = np.array([parent.overall_length_ratio for parent in parents])
    ratios = np.where(np.isnan(ratios), batch.overall_length_ratio, ratios)
    batch = replace(batch, overall_length_ratio=ratios)
    figures, trials = [p.real for p in parents], [fleet.trial(p) for p in parents]
    corrections, has_design = match(batch, figures, trials, release, method)
    details = [
        [name for name in DETAILS if name in own] + (["trial"] if runs else [])
        for own, runs in zip(figures, trials, strict=True)
    ]
    # Details that no ship can have together must not cost a parent its main figures.
    retried = ~has_design & list(map(bool, details))
    if retried.any():
        main = [{name: own[name] for name in own if name not in DETAILS} for own in figures]
        plain = match(batch, main, [[] for _ in parents], release, method)
        retried &= plain.has_design
        corrections = np.where(retried, plain.corrections, corrections)
    margins = with_corrections(batch, corrections).parent_factors["power_margin"]
    is_underpowered = margins * release.constant("power_margin_factor") < 1 - _ROUNDING
    unlike = (what_cannot_be_designed(p.brief, fleet._ship(p.code).row, release) for p in parents)
    remarks = [[text] if text else [] for text in unlike]
    for index in np.flatnonzero(retried).tolist():
        remarks[index].append(
            f"parent {parents[index].code} gives no realistic ship with its "
            f"{listed(details[index])}, so only its main figures are used"
        )
    for index in np.flatnonzero(is_underpowered & (margins != 1)).tolist():
        remarks[index].append(
            f"by its trial, parent {parents[index].code} needs more than its installed power to "
            "make its service speed fully loaded, and so does this design"
        )
    return corrections, remarks


def distance(first: Array, second: Array) -> Array:
    """How unlike two briefs are. The last axis of each has passengers, cars and speed in knots.

    It is the root of the summed squares of the differences in their logarithms, so 0.3 is about a
    third more, or a quarter less, of any one of them.
    """
    return np.asarray(np.linalg.norm(np.log1p(first) - np.log1p(second), axis=-1))


def _too_far(
    parent: Parent, batch: Briefs, children: Mask, release: Release
) -> Iterator[tuple[int, str]]:
    brief = parent.brief
    [cars] = car_spaces(np.array([brief.cars or 0.0]), np.array([brief.lane_m or 0.0]), release)
    asked = np.column_stack([batch.passengers, batch.car_spaces, batch.service_speed_kn])
    apart = distance(asked, np.array([brief.passengers, cars, brief.service_speed_kn]))
    load = f"{brief.passengers:,.0f} passengers" + (
        f", a deck for {cars:,.0f} cars" if cars else ""
    )
    text = (
        f"the brief is far from parent {parent.code}, which has {load} and "
        f"{brief.service_speed_kn:.3g} kn. On real ships, so distant a parent predicts length and "
        "beam no better than none. Choose a nearer one, or compare with the design without it"
    )
    most = release.methods.setting(MOST_DISTANCE, np.inf)
    for index in np.flatnonzero(children & (apart > most)):
        yield int(index), text
