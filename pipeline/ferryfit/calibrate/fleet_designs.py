"""Every real ship, designed under each of several releases, while the factors are fitted."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from ferryfit.calibrate.ships import RealShips, _batches
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.coefficients.equation import Equation
from ferryfit.engine import Method
from ferryfit.engine.brief import Briefs
from ferryfit.engine.calibration.factors import (
    REAL_FIGURES,
    TRAITS,
    Factors,
    observed_over_designed,
)
from ferryfit.engine.multi_release import one_batch
from ferryfit.engine.particulars import FACTOR_KEYS, particulars
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

BEFORE_WEIGHING = ("length_beam", "plan_area")
"""These steps come before the mass balance, so a ship calibrates them even if that fails."""


class FleetDesigns:
    """Designs the real ships under several uncalibrated releases, with any given factors.

    `traits` holds the inputs that a factor may use. Each has a row for each release, and a column
    for each ship.
    """

    def __init__(self, ships: RealShips, releases: Sequence[Release]) -> None:
        self.ships, self._releases = ships, releases
        self.traits = {name: np.full((len(releases), len(ships)), np.nan) for name in TRAITS}
        self._batches: list[tuple[np.ndarray, Briefs, ReleaseReader]] = []
        for alike in _batches(ships.briefs):
            # A family that lacks a model has no designs, and so gives no calibration data.
            with suppress(ReleaseError):
                self._add_batch(np.flatnonzero(alike))

    def _add_batch(self, rows: np.ndarray) -> None:
        briefs = [self.ships.briefs[row] for row in rows]
        batch, reader = one_batch([(briefs, release) for release in self._releases], Method())
        for name, values in batch.traits.items():
            self.traits[name][:, rows] = values.reshape(-1, len(rows))
        self._batches.append((rows, batch, reader))

    def traits_under(self, number: int) -> dict[str, Array]:
        """Each ship's inputs to the factors, under the release with this index."""
        return {name: values[number] for name, values in self.traits.items()}

    def needed_factors(
        self, equations: Mapping[str, Sequence[Equation | None]], balance: bool
    ) -> Factors:
        """What each factor would have to be to give the real ship: a row for each release.

        `equations` has the present factors of each release, by step.
        """
        shape = (len(Factors._fields), len(self._releases), len(self.ships))
        present, needed = np.ones(shape), np.full(shape, np.nan)
        for step, by_release in equations.items():
            for number, equation in enumerate(by_release):
                if equation:
                    values = equation.value(self.traits_under(number))
                    present[Factors._fields.index(step), number] = values
        for rows, batch, reader in self._batches:
            factors = Factors._make(present[:, :, rows].reshape(shape[0], -1))
            with suppress(ReleaseError):
                found = self._needed(
                    rows, batch.with_factors(factors, reader.release), reader, balance
                )
                needed[:, :, rows] = found.reshape(*shape[:2], len(rows))
        return Factors._make(needed)

    def _needed(
        self, rows: np.ndarray, batch: Briefs, reader: ReleaseReader, balance: bool
    ) -> Array:
        real = {n: np.tile(self.ships.real[n][rows], len(self._releases)) for n in REAL_FIGURES}
        designed, failures = particulars(batch, reader, Method(balance=balance))
        used = batch.factors
        if reader.methods.owners_load:
            # The factor acts on the payload, and has no effect once no remainder is left.
            payload = designed["deadweight_t"] - designed["fuel_mass_t"] - designed["water_mass_t"]
            listed = payload - designed["other_deadweight_t"]
            by_equation = reader.predict("deadweight_factor", listed_mass_t=listed)
            used = used._replace(deadweight=payload / by_equation)
        elif reader.methods.itemised_breakdown:
            used = used._replace(deadweight=designed[FACTOR_KEYS["deadweight"]])
        with np.errstate(all="ignore"):
            needed = np.array(used) * np.array(observed_over_designed(real, designed))
        for step, row in zip(Factors._fields, needed, strict=True):
            if step not in BEFORE_WEIGHING:
                row[list(failures)] = np.nan
        return needed
