"""A level for each builder on each calibration factor, and the test of whether it helps.

A level is the mean, in logarithms, of what the builder's designs need beyond the fleet's factor. It
is drawn towards the fleet as a random effect is in a mixed model.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ferryfit.calibrate._tested_ships import OTHER_PLANTS, column_of
from ferryfit.calibrate.backtest import MEASURES
from ferryfit.calibrate.bands import _record
from ferryfit.calibrate.factors import _HULL, _MASS
from ferryfit.calibrate.fleet_designs import BEFORE_WEIGHING, FleetDesigns
from ferryfit.calibrate.records import Comparison, _BuilderRecord, _BuildersRecord
from ferryfit.calibrate.ships import RealShips
from ferryfit.calibrate.verdict import compare
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine.brief import Briefs, Method
from ferryfit.engine.calibration._builders import (
    LEAST_DESIGNS,
    USUAL_KIND,
    Builder,
    builder_key,
    kind_of,
    prefix_of,
)
from ferryfit.engine.calibration.error_bands import BANDED, band_name
from ferryfit.engine.calibration.factors import Factors, factor_name
from ferryfit.engine.particulars import figures_of
from ferryfit.fit.inputs.observations import numbered
from ferryfit.fit.result import Result
from ferryfit.physics import Array

# A builder's scatter starts from the fleet's, which counts for this many of its own designs.
_FLEET_WORTH = 2
_MEDIAN_OF_NORMAL, _NORMAL_95 = 0.6745, 1.645
_MATERIALS = ("aluminium", "composite")
# Mass and power feed each other, so they take turns, as they do for the fleet's factors.
_PASSES = (BEFORE_WEIGHING, _MASS, _HULL, _MASS, (*_HULL, "cost"))
_ENDS = np.array([-1, 0, 1])

_Ratios = Iterator[tuple[str, str, dict[str, Any]]]
"""Each is a builder's name, the ending of a ratio's id, and its record."""


def ships_by_builder(ships: RealShips, vessels: pd.DataFrame) -> dict[str, list[int]]:
    """The positions of each builder's ships, under its commonest spelling, if it has enough."""
    names, rows = column_of(ships, vessels, "builder"), defaultdict(list)
    for row, name in enumerate(names):
        rows[builder_key(name)].append(row)
    return {
        " ".join(Counter(names[own]).most_common(1)[0][0].split()): own
        for key, own in sorted(rows.items())
        if key and len(set(ships.designs[own])) >= LEAST_DESIGNS
    }


class Evidence(NamedTuple):
    """What a step's levels start from, and flags for the ships that they may learn from."""

    between: float
    within: float
    ships: np.ndarray


def evidence_by_step(
    ships: RealShips, vessels: pd.DataFrame, results: Mapping[str, Result]
) -> dict[str, Evidence]:
    """The evidence for each released factor that has a `builder_prior`.

    Propeller boats and composite hulls are kept out of the fleet's factors. They do count for their
    own builder, who may have no other kind.
    """
    is_own_kind = np.array([kind_of(brief) != USUAL_KIND for brief in ships.briefs], bool)
    is_own_kind &= np.isin(column_of(ships, vessels, "hull_material"), ("", *_MATERIALS))
    is_own_kind &= ~np.isin(column_of(ships, vessels, "engine"), OTHER_PLANTS)
    found = {}
    for step in Factors._fields:
        result = results.get(factor_name(step))
        if result and result.released and result.spec.builder_prior and result.spec.least_scatter:
            counts = pd.Index(ships.codes).isin(result.rows.labels) | is_own_kind
            found[step] = Evidence(result.spec.builder_prior, result.spec.least_scatter, counts)
    return found


class _LevelledFleet(FleetDesigns):
    """The ships under calibrated releases. Levels have the axes step, release and ship."""

    def _at(self, levels: Array, rows: np.ndarray, batch: Briefs) -> Briefs:
        factors = np.array(batch.factors) * levels[:, :, rows].reshape(len(levels), -1)
        return batch.with_factors(Factors._make(factors), self._releases[0])

    def needed_levels(self, levels: Array, balance: bool) -> Array:
        """The level at which each ship would be designed as it is, given the other steps'."""
        found = np.full(levels.shape, np.nan)
        for rows, batch, reader in self._batches:
            with suppress(ReleaseError):
                needed = self._needed(rows, self._at(levels, rows, batch), reader, balance)
                found[:, :, rows] = (needed / batch.factors).reshape(*levels.shape[:2], -1)
        return found

    def figures(self, levels: Array) -> dict[str, Array]:
        found = {name: np.full(levels.shape[1:], np.nan) for name in BANDED}
        for rows, batch, reader in self._batches:
            with suppress(ReleaseError):
                designed = figures_of(self._at(levels, rows, batch), reader, Method())
                for name, lines in found.items():
                    lines[:, rows] = designed[name].reshape(len(lines), -1)
        return found


class BuilderLevels:
    """Fits the levels, and designs each ship at the level of its builder's other designs.

    `releases` are the calibrated candidate and the five folds of the first split, and `held_out`
    the folds' designs. So neither the fleet's factors nor the level has seen a ship that is tested.
    """

    def __init__(
        self,
        ships: RealShips,
        members: Mapping[str, list[int]],
        evidence: Mapping[str, Evidence],
        releases: Sequence[Release],
        held_out: Mapping[str, Array],
    ) -> None:
        self._ships, self._members, self._held_out = ships, members, held_out
        # Ships of no listed builder have the last number, and keep a level of 1.
        self._builder = np.full(len(ships), len(members))
        for number, rows in enumerate(members.values()):
            self._builder[rows] = number
        self._design = numbered(self._builder * len(ships) + numbered(ships.designs))
        self._design_builder = self._builder[np.unique(self._design, return_index=True)[1]]
        self._evidence = evidence
        fleet = _LevelledFleet(ships, releases)
        self._needed, levels = self._settle(fleet, len(releases))
        for step, needed in self._needed.items():
            others = self._sums(needed, without_own=True)
            levels[Factors._fields.index(step)] = np.exp(self._level(step, others)[0])
        own_fold = ships.folds + 1, np.arange(len(ships))
        self._designed = {name: lines[own_fold] for name, lines in fleet.figures(levels).items()}

    def _settle(self, fleet: _LevelledFleet, count: int) -> tuple[dict[str, Array], Array]:
        """By step, the logarithm of the level that each ship needs; and the builders' levels."""
        is_seen = self._ships.folds + 1 != np.arange(count)[:, None]
        is_listed = self._builder < len(self._members)
        needed, levels = {}, np.ones((len(Factors._fields), *is_seen.shape))
        for steps in _PASSES:
            found = fleet.needed_levels(levels, balance=steps != BEFORE_WEIGHING)
            for step in (step for step in steps if step in self._evidence):
                index = Factors._fields.index(step)
                counts = is_listed & self._evidence[step].ships & (found[index] > 0)
                needed[step] = np.log(np.where(counts, found[index], np.nan))
                sums = self._sums(np.where(is_seen, needed[step], np.nan))
                levels[index] = np.exp(self._level(step, sums)[0])
        return needed, levels

    def _sums(self, values: Array, without_own: bool = False) -> Array:
        """For each line and ship: its builder's count of designs, their sum and sum of squares."""
        known = np.isfinite(values)
        ships, total = _totals(np.array([known, np.where(known, values, 0)]), self._design)
        means = total / np.maximum(ships, 1)
        by_design = np.array([ships > 0, means, means**2])
        sums = _totals(by_design, self._design_builder)[..., self._builder]
        return sums - by_design[..., self._design] if without_own else sums

    def _level(self, step: str, sums: Array) -> tuple[Array, Array]:
        """The logarithm of the level, and its standard deviation."""
        prior, (count, total, squares) = self._evidence[step], sums
        own = squares - total**2 / np.maximum(count, 1)
        within = (_FLEET_WORTH * prior.within**2 + own) / (_FLEET_WORTH + count - 1)
        precision = count / within + 1 / prior.between**2
        return total / within / precision, precision**-0.5

    def _log_errors(self, figure: str, designs: Mapping[str, Array]) -> Array:
        return np.log(designs[figure] / self._ships.counterpart(figure))

    def _band(self, figure: str, without_own: bool = False) -> tuple[Array, Array]:
        """For each ship: its builder's designs behind the band, and the band's half width."""
        fleet = np.abs(self._log_errors(figure, self._held_out))
        scatter = np.nanmedian(fleet) / _MEDIAN_OF_NORMAL if np.isfinite(fleet).any() else np.nan
        count, _, squares = self._sums(
            np.abs(self._log_errors(figure, self._designed)), without_own
        )
        dof = _FLEET_WORTH + count
        return count, stdtrit(dof, 0.95) * np.sqrt((_FLEET_WORTH * scatter**2 + squares) / dof)

    def ratios(self) -> dict[str, Any]:
        """The levels, bands and sizes of every builder, as the release keeps them."""
        found = {}
        for name, ending, record in chain(self._levels(), self._bands(), self._sizes()):
            source = f"{name}: {record['source']}"
            found[prefix_of(name) + ending] = record | {"source": source, "builder": name}
        return dict(sorted(found.items()))

    def _levels(self) -> _Ratios:
        for step, needed in self._needed.items():
            sums = self._sums(needed[0])
            level, deviation = self._level(step, sums)
            meaning = f"its level on {factor_name(step)}, with 90% limits"
            for name, (row, *_) in self._members.items():
                if count := int(sums[0, row]):
                    points = np.exp(level[row] + _ENDS * _NORMAL_95 * deviation[row])
                    yield name, step, _record(points, count, "", meaning)

    def _bands(self) -> _Ratios:
        meaning = "5%, 50% and 95% points of real over designed, at its level"
        for figure in BANDED:
            count, half = self._band(figure)
            for name, (row, *_) in self._members.items():
                if count[row] >= LEAST_DESIGNS:
                    points = np.exp(_ENDS * half[row])
                    yield name, band_name(figure), _record(points, int(count[row]), "", meaning)

    def _sizes(self) -> _Ratios:
        ships, meaning = self._ships, "the least, the median and the most among its ships"
        for name, rows in self._members.items():
            for family in set(ships.families[rows]):
                own = [row for row in rows if ships.families[row] == family]
                sizes = np.quantile([ships.briefs[row].passengers for row in own], [0, 0.5, 1])
                record = _record(sizes, len(set(ships.designs[own])), "", meaning)
                record["kinds"] = sorted({kind_of(ships.briefs[row]) for row in own})
                yield name, f"{family.lower()}_passengers", record

    def record(self, builders: Mapping[str, Builder]) -> _BuildersRecord:
        """Whether each level helps, and whether they do together. `builders` are the released."""
        is_listed, holds = self._builder < len(self._members), {}
        for measure, figure in MEASURES.items():
            count, half = self._band(figure, without_own=True)
            errors = np.abs(self._log_errors(figure, self._designed))
            if (tested := is_listed & (count >= LEAST_DESIGNS) & np.isfinite(errors)).any():
                holds[measure] = float(np.mean((errors <= half)[tested]))
        each: list[_BuilderRecord] = [
            {
                "builder": name,
                "designs": len(set(self._ships.designs[rows])),
                "families": list(builders[name].sizes),
                "levels": builders[name].levels,
                "against_fleet": self._against_fleet(np.array(rows)),
            }
            for name, rows in self._members.items()
        ]
        together = self._against_fleet(np.flatnonzero(is_listed))
        return {"each": each, "against_fleet": together, "bands_hold": holds}

    def _against_fleet(self, rows: np.ndarray) -> dict[str, Comparison]:
        found = {}
        for measure, figure in MEASURES.items():
            own, fleet = (self._log_errors(figure, d) for d in (self._designed, self._held_out))
            known = rows[np.isfinite(fleet[rows])]
            designs = self._ships.designs[known]
            if comparison := compare(own[None, known], fleet[None, known], designs, measure):
                found[measure] = comparison
        return found


def _totals(values: Array, groups: np.ndarray) -> Array:
    """Sums along the last axis, for the groups numbered from 0."""
    return np.apply_along_axis(lambda line: np.bincount(groups, line), -1, values)
