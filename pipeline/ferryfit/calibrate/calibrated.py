"""A refit together with its calibration factors, error bands and back-test."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ferryfit.calibrate.backtest import Backtest
from ferryfit.calibrate.bands import band_records, bands_hold, span_records
from ferryfit.calibrate.factors import fit_factors
from ferryfit.calibrate.folds import held_out_releases
from ferryfit.calibrate.physical_checks import run_checks
from ferryfit.calibrate.previous_release import PreviousDesigns, previous_designs
from ferryfit.calibrate.records import CheckRecord, Variant
from ferryfit.calibrate.ships import RealShips, designs_of, real_ships
from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.refit import Refit
from ferryfit.physics import Array


@dataclass
class Calibrated(Refit):
    """A refit that has the calibration factors among its results, and can be back-tested.

    `calibrate` makes it. Its designs are dictionaries by figure, such as `loa_m`, with an array
    that has one value for each of `ships`. A ship without a design has NaN.
    """

    ships: RealShips
    folds: list[Release]
    """The whole release again, without each fold's designs."""
    latest: Release | None
    """The release that this refit would succeed."""

    def candidate(self) -> Release:
        """The release that this refit proposes, with its factors and error bands."""
        return super().candidate().replacing(ratios=self._bands_and_ranges)

    @cached_property
    def designed(self) -> dict[str, Array]:
        """The candidate's designs of the ships, on all of which it was calibrated."""
        return designs_of(self.ships, [super().candidate()])

    @cached_property
    def held_out(self) -> dict[str, Array]:
        """The cross-validated designs: each ship by a release fitted without its fold."""
        return designs_of(self.ships, self.folds)

    @cached_property
    def history(self) -> PreviousDesigns | None:
        """The latest release's designs of the same ships; None before the first release."""
        return None if self.latest is None else previous_designs(self.ships, self.latest)

    @cached_property
    def backtest(self) -> Backtest:
        """The real ships beside their designs by each variant of the method."""
        designs: dict[Variant, dict[str, Array]] = {
            "published": designs_of(self.ships, [self.published()]),
            "refitted": self.held_out,
            "fleet": designs_of(self.ships, self.folds, Method(sizing="fleet")),
        }
        if self.history:
            designs["latest"] = self.history.designs
        holds = (
            bands_hold(self.ships, self.held_out, self.folds[0]) if self._bands_and_ranges else {}
        )
        return Backtest(self.ships, designs, holds)

    @cached_property
    def checks(self) -> list[CheckRecord]:
        """The outcome of each declared physical check on the candidate's designs."""
        return run_checks(super().candidate(), self.declared)

    @cached_property
    def _bands_and_ranges(self) -> dict[str, Any]:
        """The ratios that say which ships were seen, and how far off the held-out designs were."""
        if not any(r.spec.calibrates and r.released for r in self.results.values()):
            return {}
        return span_records(self.ships, self.designed) | band_records(self.ships, self.held_out)


def calibrate(
    run: Refit, latest: Release | None = None, source: RowSource | None = None
) -> Calibrated:
    """Fit the calibration factors, on the whole fleet and for each cross-validation fold.

    Parameters
    ----------
    run
        The refit of the component models. One that is already calibrated is returned as it is.
    latest
        The release that the back-test compares with, if there is one.
    source
        Runs the SQL that selects each factor's ships. By default one is made from `run`.

    Returns
    -------
    The refit with its factors. If no factor is declared, its release is unchanged.
    """
    if isinstance(run, Calibrated):
        return run
    uncalibrated = run.candidate()
    ships = real_ships(run.data, run.declared, uncalibrated)
    source = source or RowSource(run.data, run.declared)
    factors, folds = fit_factors(
        run, source, ships, uncalibrated, held_out_releases(run, uncalibrated)
    )
    with_factors = replace(run, results=run.results | factors)
    return Calibrated(**vars(with_factors), ships=ships, folds=folds, latest=latest)
