"""A refit together with its calibration factors, error bands and back-test."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from ferryfit.calibrate._builders import BuilderLevels, evidence_by_step, ships_by_builder
from ferryfit.calibrate._km_ratios import km_records
from ferryfit.calibrate._tested_ships import as_tested
from ferryfit.calibrate.backtest import MEASURES, Backtest, Designs
from ferryfit.calibrate.bands import band_records, bands_hold, enough_for_own_bands, span_records
from ferryfit.calibrate.factors import FittedFactors, fit_factors
from ferryfit.calibrate.folds import held_out_releases
from ferryfit.calibrate.physical_checks import run_checks
from ferryfit.calibrate.plain_regression import regression_designs
from ferryfit.calibrate.previous_release import PreviousDesigns, previous_splits
from ferryfit.calibrate.records import (
    BacktestRecord,
    CheckRecord,
    CrossValidationRecord,
    Variant,
    _BuildersRecord,
)
from ferryfit.calibrate.ships import RealShips, designs_by_fit, designs_of, real_ships
from ferryfit.calibrate.splits import FOLDS, Splits, declared_splits
from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.engine.calibration._builders import Builders
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.refit import Refit
from ferryfit.physics import Array


class _FittedOnDemand(Sequence[Release]):
    """Releases that are not fitted until one is asked for."""

    def __init__(self, releases: Callable[[], list[Release]]) -> None:
        self._releases = releases

    def __getitem__(self, index: Any) -> Any:
        return self._releases()[index]

    def __len__(self) -> int:
        return len(self._releases())


@dataclass
class Calibrated(Refit):
    """A refit that has the calibration factors among its results, and can be back-tested.

    `calibrate` makes it. Its designs are dictionaries by figure, such as `loa_m`, with an array
    that has one value for each of `ships`. A ship without a design has NaN.
    """

    ships: RealShips
    folds: Sequence[Release]
    """The whole release again, without each fold of the first split."""
    latest: Release | None
    """The release that this refit would succeed."""
    splits: Splits = field(default_factory=Splits)
    """Which designs each fit of the cross-validation leaves out."""
    all_folds: Sequence[Release] = ()
    """The release again for each of those fits. The first five are `folds`."""

    def candidate(self) -> Release:
        """The release that this refit proposes, with its factors and error bands."""
        return self.without_bands().replacing(ratios=self._bands_and_ranges)

    def without_bands(self) -> Release:
        """The candidate without its error bands. It designs the same ships, at far less cost."""
        return self._without_bands

    @cached_property
    def _without_bands(self) -> Release:
        return super().candidate()

    @cached_property
    def designed(self) -> dict[str, Array]:
        """The candidate's designs of the ships, on all of which it was calibrated."""
        return designs_of(self.ships, [self.without_bands()])

    @cached_property
    def held_out_by_split(self) -> dict[str, Array]:
        """Each ship by a release fitted without its fold, with a line for each split."""
        return self._by_split(self._unseen)

    @property
    def held_out(self) -> dict[str, Array]:
        """The cross-validated designs of the first split."""
        return _line(self.held_out_by_split, 0)

    @property
    def history(self) -> PreviousDesigns | None:
        """The latest release's designs of the same ships; None before the first release."""
        return self._history[0] if self._history else None

    @cached_property
    def backtest(self) -> Backtest:
        """The real ships beside their designs by each variant of the method."""
        by_split: dict[Variant, Designs] = {
            "refitted": self.held_out_by_split,
            "regression": self._by_split(self._regressed),
        }
        if kept := [split.designs for split in self._history[: self.splits.count]]:
            by_split["latest"] = {name: np.array([each[name] for each in kept]) for name in kept[0]}
        designs: dict[Variant, Designs] = {
            "published": self._published_designs,
            "fleet": designs_of(self.ships, self.folds, Method(sizing="fleet")),
        }
        designs |= {variant: _line(lines, 0) for variant, lines in by_split.items()}
        holds = {}
        if self._bands_and_ranges:
            holds = bands_hold(self.ships, self.held_out_by_split, self.folds[0])
        return Backtest(self.ships, designs, holds, by_split, self.history, self.designed)

    @cached_property
    def records(self) -> list[BacktestRecord]:
        """The back-test's errors and verdicts, which every report and the release gate share."""
        return self.backtest.records()

    def cross_validation(self) -> CrossValidationRecord:
        """How the candidate was tested, and its errors in the test forward in time."""
        year, forward = self.splits.forward_year, []
        if year is not None:
            designs: dict[Variant, Designs] = {
                "published": self._published_designs,
                "refitted": _line(self._unseen, -1),
                "regression": _line(self._regressed, -1),
            }
            test, later = Backtest(self.ships, designs, {}), self._left_out[-1]
            forward = [test.record(measure, f"Built after {year}", later) for measure in MEASURES]
        return {
            "splits": self.splits.count,
            "folds": FOLDS,
            "forward_year": year,
            "forward": forward,
        }

    @cached_property
    def checks(self) -> list[CheckRecord]:
        """The outcome of each declared physical check on the candidate's designs."""
        return run_checks(self.without_bands(), self.declared)

    @cached_property
    def _left_out(self) -> np.ndarray:
        return self.splits.left_out(self.ships.designs)

    @cached_property
    def _unseen(self) -> dict[str, Array]:
        """A line for each fit, with its designs of the ships that it left out."""
        return designs_by_fit(self.ships, list(self.all_folds or self.folds), self._left_out)

    @cached_property
    def _regressed(self) -> dict[str, Array]:
        return regression_designs(self.ships, self._left_out, self.without_bands())

    @cached_property
    def _published_designs(self) -> dict[str, Array]:
        return designs_of(self.ships, [self.published()])

    @cached_property
    def _history(self) -> list[PreviousDesigns]:
        return [] if self.latest is None else previous_splits(self.ships, self.latest)

    def _by_split(self, by_fit: Designs) -> dict[str, Array]:
        """Join the five lines of each split. Each ship has a figure in only one of them."""
        shape = (self.splits.count, FOLDS, len(self.ships))
        return {
            name: np.fmax.reduce(lines[: self.splits.count * FOLDS].reshape(shape), axis=1)
            for name, lines in by_fit.items()
        }

    @cached_property
    def _bands_and_ranges(self) -> dict[str, Any]:
        """The ratios that say which ships were seen, and how far off the held-out designs were."""
        if not any(r.spec.calibrates and r.released for r in self.results.values()):
            return {}
        enough = enough_for_own_bands(self.without_bands())
        bands = band_records(self.ships, self.held_out_by_split, enough=enough)
        levels = self._builder_levels.ratios() if self._builder_levels else {}
        spans = span_records(self.ships, self.designed) | km_records(
            self.ships, self.without_bands()
        )
        return spans | bands | levels

    @cached_property
    def _builder_levels(self) -> BuilderLevels | None:
        whole = self.without_bands()
        vessels = self.data.trusted["vessels"]
        members = ships_by_builder(self.ships, vessels)
        if not (members and whole.methods.builder_levels and whole.methods.calibration):
            return None
        evidence = evidence_by_step(self.ships, vessels, self.results)
        return BuilderLevels(self.ships, members, evidence, [whole, *self.folds], self.held_out)

    def _builders_record(self) -> _BuildersRecord | None:
        """Whether the builders' levels help; None if no builder has one."""
        levels = self._builder_levels
        return levels.record(Builders(self.candidate()).by_name) if levels else None


def _line(designs: Designs, number: int) -> dict[str, Array]:
    return {name: lines[number] for name, lines in designs.items()}


def calibrate(
    run: Refit,
    latest: Release | None = None,
    source: RowSource | None = None,
    cross_validate: bool = False,
) -> Calibrated:
    """Fit the calibration factors on the whole fleet, and prepare their cross-validation.

    Parameters
    ----------
    run
        The refit of the component models. One that is already calibrated is returned as it is.
    latest
        The release that the back-test compares with, if there is one.
    source
        Runs the SQL that selects each factor's ships. By default one is made from `run`.
    cross_validate
        Whether to fit the folds now, in one batch with the whole fleet. Otherwise they are fitted
        when the error bands or the back-test first need them.

    Returns
    -------
    The refit with its factors. If no factor is declared, its release is unchanged.
    """
    if isinstance(run, Calibrated):
        return run
    uncalibrated = run.candidate()
    ships = real_ships(run.data, run.declared, uncalibrated)
    ships = as_tested(ships, run.data.trusted["vessels"], uncalibrated)
    splits = declared_splits(run.declared, run.data.trusted["vessels"])
    rows = source or RowSource(run.data, run.declared)

    @cache
    def with_folds() -> FittedFactors:
        folds = held_out_releases(run, uncalibrated, splits)
        return fit_factors(run, rows, ships, uncalibrated, folds, splits.left_out(ships.designs))

    fitted = with_folds() if cross_validate else fit_factors(run, rows, ships, uncalibrated, [])
    return Calibrated(
        **vars(replace(run, results=run.results | fitted.results)),
        ships=ships,
        folds=_FittedOnDemand(lambda: with_folds().folds[:FOLDS]),
        latest=latest,
        splits=splits,
        all_folds=_FittedOnDemand(lambda: with_folds().folds),
    )
