"""Calibrate on one known ship, so that its own brief gives it back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import ENGINES, LOAD_AND_SPEED, Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration.factors import REAL_FIGURES, Factors, observed_over_designed
from ferryfit.engine.calibration.similar_ships import (
    BRIEF_FIGURES,
    DESIGNED_AS,
    own_brief,
    trusted_figures,
    vessel_rows,
)
from ferryfit.engine.defaults import usual_block
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.errors import UsageError
from ferryfit.physics import Array
from ferryfit.text import listed, suggestion, unguarded

_ENGINES_AND_RANGE = ("engines", "range_nm")
_INHERITED = (*LOAD_AND_SPEED, "engine", *_ENGINES_AND_RANGE)
_MOST_ROUNDS = 60
_TOLERANCE = 1e-4
# Power adds mass, and mass adds power, so a full step can overshoot.
_STEP = 0.7
# Balance methods 1 to 3 stop at 0.1% and cannot meet the tolerance, so this much is accepted.
_NEAR_ENOUGH = 0.01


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
        self._release = release
        rows = list(vessel_rows(release))
        self._codes = [unguarded(row["code"]) for row in rows]
        self._names = [unguarded(row["name"]) for row in rows if row["name"]]
        self._rows: dict[str, list[dict[str, str]]] = defaultdict(list)
        for row in rows:
            if row["name"]:
                self._rows[unguarded(row["name"]).casefold()].append(row)
        self._rows |= {unguarded(row["code"]).casefold(): [row] for row in rows}

    def named(self, name: str) -> Parent:
        """The ship of this code or name. Raises `UsageError` if it is unknown or lacks figures."""
        release, row = self._release, self._row(name)
        code = unguarded(row["code"])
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
        brief = brief._replace(
            engine=row["engine"] if row.get("engine") in ENGINES else None,
            engines=figures.get("engines"),
            range_nm=figures.get("range_nm"),
        )
        return Parent(code, brief, figures)

    def _row(self, name: str) -> dict[str, str]:
        version, rows = self._release.version, self._rows.get(name.strip().casefold(), [])
        if not self._codes:
            raise UsageError(
                f"parent {name}: release {version} has no vessels.csv beside it. Give a whole "
                "release folder."
            )
        if not rows:
            raise UsageError(
                f'parent "{name}" is no vessel of release {version}. '
                f"{suggestion(name, [*self._codes, *self._names])} A ship added since needs "
                "`ferryfit refit` and --release candidate."
            )
        if len(rows) > 1:
            codes = listed(unguarded(row["code"]) for row in rows)
            raise UsageError(f'parent "{name}" is the name of {codes}. Give one of those codes.')
        return rows[0]

    def completed(self, brief: Brief) -> Brief:
        """The brief, with its parent's family, load, speed, engines and range where it has none."""
        parent = self.named(str(brief.parent))
        if brief.family and brief.kind[0] != parent.brief.family:
            raise UsageError(
                f"parent {parent.code} is a {parent.brief.family}, but the brief is for a "
                f"{brief.kind[0]}. Choose a parent of the same family."
            )
        missing = [name for name in _INHERITED if getattr(brief, name) is None]
        inherited = {name: getattr(parent.brief, name) for name in missing}
        return brief._replace(family=parent.brief.family, parent=parent.code, **inherited)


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
    codes = dict.fromkeys(brief.parent for brief in briefs if brief.parent)
    if not codes:
        return batch
    fleet, kinds = Parents(release), defaultdict(list)
    for parent in map(fleet.named, codes):
        kinds[parent.brief.kind].append(parent)
    factors, length_ratios = np.array(batch.factors), np.full(len(batch), np.nan)
    chosen = np.array([brief.parent or "" for brief in briefs])
    for parents in kinds.values():
        found = _corrections(parents, release, method)
        for parent, correction in zip(parents, found.T, strict=True):
            factors[:, chosen == parent.code] *= correction[:, None]
            length_ratios[chosen == parent.code] = parent.overall_length_ratio
    return _with_length_ratios(replace(batch, factors=Factors._make(factors)), length_ratios)


def _with_length_ratios(batch: Briefs, ratios: Array) -> Briefs:
    known = np.where(np.isnan(ratios), batch.overall_length_ratio, ratios)
    return replace(batch, overall_length_ratio=known)


def _corrections(parents: Sequence[Parent], release: Release, method: Method) -> Array:
    """A column for each parent, all of one kind: what each factor must be multiplied by."""
    briefs = [parent.brief._replace(parent=parent.code) for parent in parents]
    batch = with_defaults(briefs, release, method)
    batch = _with_length_ratios(batch, np.array([p.overall_length_ratio for p in parents]))
    real = {n: np.array([p.real.get(n, np.nan) for p in parents]) for n in REAL_FIGURES}
    start, usual = np.array(batch.factors), usual_block(batch.hull_form, release)
    if not method.balance:
        # Without a balance, mass does not change the hull, so any block coefficient is accepted.
        usual = (0.0, 1.0)
    correction = np.ones_like(start)
    for _ in range(_MOST_ROUNDS):
        corrected = replace(batch, factors=Factors._make(start * correction))
        designed = particulars(corrected, ReleaseReader(release), method).values
        with np.errstate(all="ignore"):
            gaps = np.nan_to_num(np.log(_remaining_corrections(real, designed, usual)))
        worst = np.abs(gaps).max(axis=0)
        if (worst < _TOLERANCE).all():
            break
        correction *= np.where(worst < _TOLERANCE, 1.0, np.exp(_STEP * np.clip(gaps, -0.5, 0.5)))
    return np.where(worst < _NEAR_ENOUGH, correction, np.nan)


def _remaining_corrections(
    real: Mapping[str, Array], designed: Mapping[str, Array], usual: tuple[float, float]
) -> Factors:
    """The factors still needed to match the parent.

    If its mass is unknown and its draught would need an unusual block coefficient, the lightship
    is corrected until the block coefficient is a usual one.
    """
    found, block = observed_over_designed(real, designed), designed["block_coefficient"]
    by_draught = np.isnan(found.lightship) & np.isfinite(found.draught)
    to_usual = np.clip(block, *usual) / block
    return found._replace(lightship=np.where(by_draught, to_usual, found.lightship))
