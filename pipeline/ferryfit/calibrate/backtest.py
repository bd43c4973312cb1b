"""How far the designs of real ships are from those ships, by each of several releases."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ferryfit.calibrate.records import BacktestRecord, ErrorDifference, ErrorSummary, Variant
from ferryfit.calibrate.ships import RealShips
from ferryfit.calibrate.verdict import has_larger_median
from ferryfit.coefficients.student import critical_value
from ferryfit.engine.brief import FAMILIES
from ferryfit.physics import Array

MEASURES = {
    "length": "loa_m",
    "beam": "beam_m",
    "draught": "draught_m",
    "power": "installed_power_kw",
    "deadweight": "deadweight_t",
    "displacement": "displacement_t",
    "price": "building_cost_musd",
}
VARIANTS = {
    "published": "Published",
    "latest": "Latest release",
    "refitted": "Refitted, held out",
    "fleet": "Refitted with fleet sizing, held out",
}
_LEAST_DESIGNS = 3


class PairedDifference(NamedTuple):
    """The mean of one method's absolute error less another's, with its 95% interval."""

    mean: float
    low: float
    high: float

    def record(self) -> ErrorDifference:
        """The same three numbers as a dictionary."""
        return {"mean": self.mean, "low": self.low, "high": self.high}


@dataclass(frozen=True)
class Backtest:
    """The real ships, and their designs by each variant of the method."""

    ships: RealShips
    designs: Mapping[Variant, Mapping[str, Array]]
    """By variant, then by figure. `latest` is absent before the first release."""
    bands_hold: Mapping[str, Array]
    """By figure: 1 inside the band, 0 outside it, NaN if unknown."""

    def errors(self, variant: Variant, measure: str) -> Array:
        """Designed over real, less 1, for each ship; NaN if either is unknown."""
        figure = MEASURES[measure]
        return self.designs[variant][figure] / self.ships.counterpart(figure) - 1

    def records(self) -> list[BacktestRecord]:
        """A record for each measure: by family, for all ships, and for the reported fleet."""
        subsets = {family: self.ships.families == family for family in FAMILIES}
        subsets["All"] = np.ones(len(self.ships), bool)
        subsets["Reported fleet"] = self.ships.sources == "reported_fleet"
        return [
            self._record(measure, subset, chosen)
            for measure in MEASURES
            for subset, chosen in subsets.items()
        ]

    def _record(self, measure: str, subset: str, chosen: np.ndarray) -> BacktestRecord:
        errors = {variant: self.errors(variant, measure) for variant in self.designs}
        # A variant that designs none of these ships is left out. The others are compared on the
        # ships that all of them can design.
        working = {v: each for v, each in errors.items() if np.isfinite(each[chosen]).any()}
        shared = chosen & np.isfinite(list(working.values())).all(axis=0) & bool(working)
        summaries = {v: _summary(each[shared]) for v, each in working.items() if shared.any()}
        difference = None
        if "refitted" in summaries and "published" in summaries:
            gaps = np.abs(errors["refitted"]) - np.abs(errors["published"])
            difference = paired_difference(gaps[shared], self.ships.designs[shared])
        return {
            "ships": subset,
            "measure": measure,
            "count": int(shared.sum()),
            "published": summaries.get("published"),
            "latest": summaries.get("latest"),
            "refitted": summaries.get("refitted"),
            "fleet": summaries.get("fleet"),
            "best": min(summaries, key=lambda variant: summaries[variant]["error"], default=None),
            "worse": has_larger_median(summaries.get("refitted"), summaries.get("published")),
            "difference": difference.record() if difference else None,
            "bands_hold": self._share_in_band(measure, chosen),
        }

    def _share_in_band(self, measure: str, chosen: np.ndarray) -> float | None:
        if MEASURES[measure] not in self.bands_hold:
            return None
        inside = self.bands_hold[MEASURES[measure]][chosen]
        known = inside[np.isfinite(inside)]
        return float(known.mean()) if known.size else None


def paired_difference(gaps: Array, designs: np.ndarray) -> PairedDifference | None:
    """The mean of paired differences in error, with its 95% confidence limits.

    Sister ships have similar errors, so the standard error is clustered by design.

    Parameters
    ----------
    gaps
        For each ship, one method's absolute error less the other's.
    designs
        The name of each ship's design.

    Returns
    -------
    The mean and its limits, or None if there are fewer than three designs.
    """
    numbers, names = pd.factorize(designs)
    count = len(names)
    if count < _LEAST_DESIGNS:
        return None
    mean = float(gaps.mean())
    sums = np.bincount(numbers, gaps - mean)
    standard_error = np.sqrt(count / (count - 1) * np.sum(sums**2)) / len(gaps)
    half = float(critical_value(0.95, count - 1) * standard_error)
    return PairedDifference(mean, mean - half, mean + half)


def _summary(errors: Array) -> ErrorSummary:
    return {
        "error": float(np.median(np.abs(errors))),
        "mean_error": float(np.abs(errors).mean()),
        "bias": float(np.median(errors)),
    }
