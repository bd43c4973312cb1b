"""Design ratios as quantiles of the fleet. Their medians are the engine's defaults."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.clean.db.database import QueryError
from ferryfit.fit.inputs.model_rows import RowSource
from ferryfit.fit.model_specs import RatioSpec
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array

QUANTILES = {"low": 0.05, "typical": 0.5, "high": 0.95}
# Measured ratios of different ships do not agree to four digits.
_COPIED_DIGITS, _COPIED_SHARE = 4, 0.15


@dataclass(frozen=True)
class Ratio:
    """One ratio in one family: a value for each design, and what the publication gives."""

    name: str
    spec: RatioSpec
    printed: tuple[float, float, float]
    designs: np.ndarray
    values: Array
    remark: str

    def record(self, keep: np.ndarray | None = None) -> dict[str, Any]:
        """The ratio's entry in the coefficient file: the fleet's quantiles, or the published.

        `keep` flags the designs to use, by default all. With too few, the published values are
        kept.
        """
        values = self.values if keep is None else self.values[keep]
        if len(values) < self.spec.min_designs:
            return self.published_record() | {"designs": len(values)}
        found = np.quantile(values, list(QUANTILES.values())).tolist()
        return self._record(
            found, "refit", len(values), "5%, 50% and 95% points of the fleet's designs"
        )

    def published_record(self) -> dict[str, Any]:
        """The ratio's entry in the coefficient file, with the published values."""
        return self._record(list(self.printed), "carried", 0, self.spec.citation)

    def _record(
        self, values: list[float], status: str, designs: int, source: str
    ) -> dict[str, Any]:
        about = {
            "unit": describe(self.name).unit,
            "status": status,
            "designs": designs,
            "source": source,
        }
        return dict(zip(QUANTILES, values, strict=True)) | about


def fit_ratio(name: str, spec: RatioSpec, source: RowSource) -> dict[str, Ratio]:
    """Take each design's median of a ratio, and return a `Ratio` for each published family."""
    columns = source.columns(name, spec.rows, ["value"], ["design", "family"])
    with source.blaming(name):
        if not {"design", "family"} <= set(columns):
            raise QueryError("it must give the columns design, family and value.")
    known = np.isfinite(columns["value"])
    rows = pd.DataFrame({n: np.asarray(columns[n])[known] for n in ("family", "design", "value")})
    medians = rows.groupby(["family", "design"], sort=False)["value"].median()
    families, designs = (medians.index.get_level_values(level).to_numpy(object) for level in (0, 1))
    ratios = {}
    for family, printed in spec.published.items():
        own = families == family
        values, remark = medians.to_numpy()[own], ""
        copied = _copied(values)
        if copied.any():
            remark = (
                f"Circular evidence left out: {copied.sum()} of {len(values)} designs have exactly "
                f"{values[copied][0]:.{_COPIED_DIGITS}g}, so one part was computed from the other."
            )
        ratio = Ratio(name, spec, printed, designs[own][~copied], values[~copied], remark)
        ratios[f"{family.lower()}_{name}"] = ratio
    return ratios


def _copied(values: Array) -> np.ndarray:
    """Marks a value that too many designs share for it to have been measured."""
    rounded = np.array([f"{value:.{_COPIED_DIGITS}g}" for value in values.tolist()])
    _, inverse, counts = np.unique(rounded, return_inverse=True, return_counts=True)
    return counts[inverse] >= max(4, _COPIED_SHARE * len(values))
