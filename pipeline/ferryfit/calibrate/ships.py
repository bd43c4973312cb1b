"""The real ships that the engine can design, and their designs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ferryfit.calibrate.splits import FOLDS, fold_of
from ferryfit.clean.build import CleanData
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.calibration._own_plant import with_own_hull_and_propulsor
from ferryfit.engine.calibration.error_bands import BANDED, SPANNED
from ferryfit.engine.calibration.factors import REAL_FIGURES
from ferryfit.engine.calibration.similar_ships import BRIEF_FIGURES, DESIGNED_AS, own_brief
from ferryfit.engine.multi_release import what_if
from ferryfit.fit.inputs.fast_ferry_filter import fast_ferries
from ferryfit.fit.inputs.late_prices import with_declared_prices
from ferryfit.fit.model_specs import Declarations
from ferryfit.physics import Array

__all__ = [
    "FOLDS",
    "RealShips",
    "designs_by_fit",
    "designs_of",
    "fold_of",
    "real_ships",
    "ships_among",
]

_DESIGN_FIGURES = tuple(dict.fromkeys((*BANDED, *SPANNED, "lane_m", "lightship_t")))
_MOST_SHIPS_PER_FIGURE = 1000


@dataclass(frozen=True)
class RealShips:
    """The calibration data: real ships with their briefs. Each field has one entry per ship."""

    codes: np.ndarray
    names: np.ndarray
    designs: np.ndarray
    sources: np.ndarray
    evidence: np.ndarray
    families: np.ndarray
    """As the engine designs them: a wave-piercer is a catamaran."""
    folds: np.ndarray
    """In the first split."""
    briefs: list[Brief]
    real: Mapping[str, Array]
    """NaN where a figure is unknown or doubtful."""

    def __len__(self) -> int:
        return len(self.briefs)

    def counterpart(self, figure: str) -> Array:
        """The real values of a design's figure. The price stands for the building cost."""
        return self.real["price_1999_musd" if figure == "building_cost_musd" else figure]


def real_ships(data: CleanData, declared: Declarations, release: Release) -> RealShips:
    """Every fast ferry with a known load and speed."""
    vessels = fast_ferries(with_declared_prices(data.trusted, declared)["vessels"], declared)
    return ships_among(vessels[vessels["evidence"] != "computed"], release)


def ships_among(vessels: pd.DataFrame, release: Release) -> RealShips:
    """Those of the vessels that have a brief; of a large fleet, an even sample for each figure."""
    has_speed = vessels[["service_speed_kn", "max_speed_kn"]].notna().any(axis=1)
    vessels = vessels[
        vessels["family"].isin(DESIGNED_AS) & vessels["passengers"].notna() & has_speed
    ]
    # Sampling figure by figure keeps every ship that gives a rare one, such as a price.
    sampled = np.zeros(len(vessels), bool)
    for figure in ("passengers", *REAL_FIGURES):
        known = np.flatnonzero(vessels[figure].notna())
        sampled[known[:: len(known) // _MOST_SHIPS_PER_FIGURE + 1]] = True
    vessels = vessels[sampled]
    loads = vessels[list(BRIEF_FIGURES)].to_dict("records")
    found = [own_brief(f, load, release) for f, load in zip(vessels["family"], loads, strict=True)]
    kinds = vessels[["propulsor", "hull_material"]].to_dict("records")
    briefs = [
        with_own_hull_and_propulsor(brief, kind, release)
        for brief, kind in zip(found, kinds, strict=True)
        if brief
    ]
    vessels = vessels[np.array([brief is not None for brief in found], bool)]
    designs = vessels["design"].to_numpy(object)
    if release.methods.own_plants:
        # A range on batteries says nothing of the ranges that ships with fuel have.
        vessels = vessels.assign(range_nm=vessels["range_nm"].mask(vessels["engine"] == "battery"))
    return RealShips(
        codes=vessels["code"].to_numpy(object),
        names=vessels["name"].fillna(vessels["code"]).to_numpy(object),
        designs=designs,
        sources=vessels["source"].to_numpy(object),
        evidence=vessels["evidence"].to_numpy(object),
        families=np.array([brief.family for brief in briefs], object),
        folds=fold_of(designs),
        briefs=briefs,
        real={name: vessels[name].to_numpy(float) for name in (*REAL_FIGURES, "range_nm")},
    )


def _batches(briefs: Sequence[Brief]) -> list[np.ndarray]:
    """Flags for each set of ships that share a family and a propulsor."""
    kinds = [brief._batch for brief in briefs]
    return [np.array([kind == each for kind in kinds]) for each in dict.fromkeys(kinds)]


def designs_of(
    ships: RealShips, releases: Sequence[Release], method: Method | None = None
) -> dict[str, Array]:
    """Each ship's design by the one release given, or by that of its fold; NaN if it has none."""
    own = ships.folds if len(releases) > 1 else np.zeros(len(ships), int)
    by_fit = designs_by_fit(ships, releases, own == np.arange(len(releases))[:, None], method)
    return {name: lines[own, np.arange(len(ships))] for name, lines in by_fit.items()}


def designs_by_fit(
    ships: RealShips, releases: Sequence[Release], wanted: np.ndarray, method: Method | None = None
) -> dict[str, Array]:
    """By figure, a line for each release with its designs of the ships that `wanted` flags."""
    found = np.full((len(_DESIGN_FIGURES), *wanted.shape), np.nan)
    briefs = ships.briefs
    if not all(release.methods.own_plants for release in releases):
        briefs = [brief._replace(propulsor=None, hull_material=None) for brief in briefs]
    for alike in _batches(briefs):
        own = wanted & alike
        cases = [
            ([briefs[row] for row in np.flatnonzero(flags)], release)
            for flags, release in zip(own, releases, strict=True)
            if flags.any()
        ]
        # A release that lacks a model of this family or sizing simply has no figures.
        with suppress(ReleaseError):
            if cases:
                found[:, own] = what_if(cases, _DESIGN_FIGURES, method or Method()).T
    return dict(zip(_DESIGN_FIGURES, found, strict=True))
