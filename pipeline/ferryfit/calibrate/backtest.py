"""How far the designs of real ships are from those ships, by each of several releases."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ferryfit.calibrate.ships import RealShips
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


@dataclass(frozen=True)
class Backtest:
    ships: RealShips
    designs: Mapping[str, Mapping[str, Array]]
    """By variant, then by figure. `latest` is absent before the first release."""
    bands_hold: Mapping[str, Array]
    """By figure: 1 inside the band, 0 outside it, NaN if unknown."""

    def errors(self, variant: str, measure: str) -> Array:
        """Designed over real, less 1, for each ship; NaN if either is unknown."""
        figure = MEASURES[measure]
        return self.designs[variant][figure] / self.ships.counterpart(figure) - 1

    def records(self) -> list[dict[str, Any]]:
        """Each measure for each family, for all four, and for the reported fleet."""
        subsets = {family: self.ships.families == family for family in FAMILIES}
        subsets["All"] = np.ones(len(self.ships), bool)
        subsets["Reported fleet"] = self.ships.sources == "reported_fleet"
        return [
            {"ships": subset, "measure": measure} | self._figures(measure, chosen)
            for measure in MEASURES
            for subset, chosen in subsets.items()
        ]

    def _figures(self, measure: str, chosen: np.ndarray) -> dict[str, Any]:
        """Over the ships that every working variant can design, so that the figures compare."""
        errors = {variant: self.errors(variant, measure) for variant in self.designs}
        working = {v: each for v, each in errors.items() if np.isfinite(each[chosen]).any()}
        common = chosen & np.isfinite(list(working.values())).all(axis=0) & bool(working)
        scores = {v: _scores(each[common]) for v, each in working.items() if common.any()}
        medians = {variant: score["error"] for variant, score in scores.items()}
        difference = None
        if {"refitted", "published"} <= set(scores):
            gaps = np.abs(errors["refitted"]) - np.abs(errors["published"])
            difference = paired_difference(gaps[common], self.ships.designs[common])
        holds = self.bands_hold.get(MEASURES[measure], np.full(len(chosen), np.nan))[chosen]
        holds = holds[np.isfinite(holds)]
        return {
            "count": int(common.sum()),
            **dict.fromkeys(VARIANTS),
            **scores,
            "best": min(medians, key=medians.__getitem__, default=None),
            "worse": medians.get("refitted", 0) > medians.get("published", np.inf),
            "difference": difference._asdict() if difference else None,
            "bands_hold": float(holds.mean()) if holds.size else None,
        }


def paired_difference(gaps: Array, designs: np.ndarray) -> PairedDifference | None:
    """Sisters err together, so the standard error is clustered by design."""
    numbers, names = pd.factorize(designs)
    count = len(names)
    if count < _LEAST_DESIGNS:
        return None
    mean = float(gaps.mean())
    sums = np.bincount(numbers, gaps - mean)
    standard_error = np.sqrt(count / (count - 1) * np.sum(sums**2)) / len(gaps)
    half = float(critical_value(0.95, count - 1) * standard_error)
    return PairedDifference(mean, mean - half, mean + half)


def _scores(errors: Array) -> dict[str, float]:
    return {
        "error": float(np.median(np.abs(errors))),
        "mean_error": float(np.abs(errors).mean()),
        "bias": float(np.median(errors)),
    }
