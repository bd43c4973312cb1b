"""How far the designs of real ships are from those ships, by each of several methods."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ferryfit.calibrate.previous_release import PreviousDesigns
from ferryfit.calibrate.records import BacktestRecord, Comparison, ErrorSummary, Variant
from ferryfit.calibrate.ships import RealShips
from ferryfit.calibrate.verdict import (
    PairedDifference,
    _gross_bias,
    compare,
    narrow_band,
    paired_difference,
)
from ferryfit.engine.brief import FAMILIES
from ferryfit.physics import Array

__all__ = ["MEASURES", "VARIANTS", "Backtest", "PairedDifference", "paired_difference"]

MEASURES = {
    "length": "loa_m",
    "beam": "beam_m",
    "draught": "draught_m",
    "power": "installed_power_kw",
    "lightship": "lightship_t",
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
_YARDSTICKS: tuple[Variant, ...] = ("published", "regression")
_LEAST_CHANGE_WITH_NEW_SHIPS = 0.03

Designs = Mapping[str, Array]
"""By figure, a value for each ship. Cross-validated designs have a line for each split."""


@dataclass(frozen=True)
class Backtest:
    """The real ships, and their designs by each variant of the method."""

    ships: RealShips
    designs: Mapping[Variant, Designs]
    """By variant, in the first split. `latest` is absent before the first release."""
    bands_hold: Mapping[str, Array]
    """By figure: the share of splits in which a ship is inside its band; NaN if unknown."""
    by_split: Mapping[Variant, Designs] = field(default_factory=dict)
    """The designs in every split, for the variants that have several."""
    history: PreviousDesigns | None = None
    """Which ships the latest release had seen."""
    unvalidated: Designs = field(default_factory=dict)
    """The candidate's designs with no ship left out, to set against those that a release saw."""

    def errors(self, variant: Variant, measure: str) -> Array:
        """Designed over real, less 1, for each ship in the first split; NaN if one is unknown."""
        figure = MEASURES[measure]
        return self.designs[variant][figure] / self.ships.counterpart(figure) - 1

    def records(self) -> list[BacktestRecord]:
        """A record for each measure: by family, for all ships, and for the reported fleet."""
        subsets = {family: self.ships.families == family for family in FAMILIES}
        subsets["All"] = np.ones(len(self.ships), bool)
        subsets["Reported fleet"] = self.ships.sources == "reported_fleet"
        return [
            self.record(measure, subset, chosen)
            for measure in MEASURES
            for subset, chosen in subsets.items()
        ]

    def record(self, measure: str, subset: str, chosen: np.ndarray) -> BacktestRecord:
        """The errors in one measure over the ships flagged in `chosen`, which `subset` names."""
        logs = {v: self._logs(self.by_split.get(v, d), measure) for v, d in self.designs.items()}
        known = {variant: np.isfinite(each).all(axis=0) & chosen for variant, each in logs.items()}
        # The candidate answers for every ship that it designs, whatever the others can do.
        own = known["refitted"]
        summaries = {v: _summary(logs[v][:, own & known[v]]) for v in logs if any(own & known[v])}
        against = self._comparisons(measure, logs, known)
        rival: Variant = "latest" if "latest" in logs else "published"
        judged, published = against.get(rival), against.get("published")
        return {
            "ships": subset,
            "measure": measure,
            "count": int(own.sum()),
            "published": summaries.get("published"),
            "latest": summaries.get("latest"),
            "refitted": summaries.get("refitted"),
            "fleet": summaries.get("fleet"),
            "regression": summaries.get("regression"),
            "best": _best(summaries),
            "rival": rival,
            "verdict": judged["verdict"] if judged else "unclear",
            "worse": judged is not None and judged["verdict"] == "worse",
            "against": against,
            "difference": published["difference"] if published else None,
            "bands_hold": self._share_in_band(measure, chosen)[0],
        }

    def _logs(self, designs: Designs, measure: str) -> Array:
        figure = MEASURES[measure]
        with np.errstate(all="ignore"):
            return np.atleast_2d(np.log(designs[figure] / self.ships.counterpart(figure)))

    def _comparisons(
        self, measure: str, logs: Mapping[Variant, Array], known: Mapping[Variant, np.ndarray]
    ) -> dict[Variant, Comparison]:
        found = {}
        for variant in (each for each in _YARDSTICKS if each in logs):
            both = known["refitted"] & known[variant]
            own, rival = logs["refitted"][:, both], logs[variant][:, both]
            found[variant] = compare(own, rival, self.ships.designs[both], measure)
        if "latest" in logs:
            found["latest"] = self._against_latest(measure, logs, known["latest"])
        return {variant: comparison for variant, comparison in found.items() if comparison}

    def _against_latest(
        self, measure: str, logs: Mapping[Variant, Array], tested: np.ndarray
    ) -> Comparison | None:
        """Like with like: the same splits, and a ship held out from both sides or from neither."""
        splits = min(len(logs["latest"]), len(logs["refitted"]))
        own, rival, had = logs["refitted"][:splits], logs["latest"][:splits], tested
        if self.history:
            own = np.where(self.history.blind, own, self._logs(self.unvalidated, measure))
            had = tested & self.history.had
        # New ships that agree with the release would make any refit look a little worse than it.
        has_new = had.sum() < tested.sum()
        least = _LEAST_CHANGE_WITH_NEW_SHIPS if has_new else None
        found = compare(
            own[:, tested], rival[:, tested], self.ships.designs[tested], measure, least
        )
        if found is None:
            return None
        reasons = found["reasons"]
        if not reasons and has_new:
            # Bad new ships could hide behind their own good fit, so the old ones are judged apart.
            old = compare(own[:, had], rival[:, had], self.ships.designs[had], measure)
            reasons += [
                f"of the ships that both have, {r}" for r in (old["reasons"] if old else ())
            ]
        if not reasons:
            for family in FAMILIES:
                kin = had & (self.ships.families == family)
                designs = self.ships.designs[kin]
                reasons += _gross_bias(own[:, kin], rival[:, kin], designs, measure, family)
        reasons += self._narrow_bands(measure, tested)
        if reasons:
            found["verdict"] = "worse"
        return found

    def _narrow_bands(self, measure: str, chosen: np.ndarray) -> Iterator[str]:
        """One clause if the bands hold too few of these ships, or of one family among them."""
        groups = {f"{family} ships": self.ships.families == family for family in FAMILIES}
        for name, own in ({"ships": chosen} | groups).items():
            share, designs = self._share_in_band(measure, chosen & own)
            if share is not None and narrow_band(share, designs):
                yield f"the 90% band on {measure} holds only {share:.0%} of the {name}"
                return

    def _share_in_band(self, measure: str, chosen: np.ndarray) -> tuple[float | None, int]:
        """The share of the ships that lie inside their bands, and the number of their designs."""
        inside = self.bands_hold.get(MEASURES[measure], np.full(len(chosen), np.nan))
        known = chosen & np.isfinite(inside)
        if not known.any():
            return None, 0
        return float(inside[known].mean()), len(set(self.ships.designs[known]))


def _best(summaries: Mapping[Variant, ErrorSummary]) -> Variant | None:
    methods = [variant for variant in summaries if variant in VARIANTS]
    return min(methods, key=lambda variant: summaries[variant]["error"], default=None)


def _summary(logs: Array) -> ErrorSummary:
    errors = np.expm1(logs)
    return {
        "error": float(np.median(np.abs(errors))),
        "mean_error": float(np.abs(errors).mean()),
        "bias": float(np.median(errors)),
        "log_error": float(np.abs(logs).mean()),
        "count": logs.shape[1],
    }
