"""The ratios that tell a release's users which ships it has seen, and how far off it was."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ferryfit.calibrate.ships import FOLDS, RealShips
from ferryfit.coefficients import Release
from ferryfit.coefficients.student import critical_value
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration.error_bands import (
    BANDED,
    SPANNED,
    band,
    band_name,
    span_name,
    widening,
)
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array

_LEAST_DESIGNS = 5
# With fewer designs, even the extremes hold less than 90%, and Student's t must widen them.
_ENOUGH_FOR_QUANTILES = 19
_SPAN = "The least, the median and the most among the ships that the calibration has seen"
_BAND = "5%, 50% and 95% points of real over designed, with each ship's design held out"


def span_records(
    ships: RealShips, designed: Mapping[str, Array], among: np.ndarray | bool = True
) -> dict[str, Any]:
    """Release ratios for each family's range of size and speed, over the ships marked `among`."""
    figures = {name: designed[name] for name in SPANNED} | {"range_nm": ships.real["range_nm"]}
    # The Froude numbers of the real ships count as well as those of their designs.
    real_froude = designed["froude_number"] * np.sqrt(designed["loa_m"] / ships.real["loa_m"])
    records = {}
    for family in FAMILIES:
        for name, values in figures.items():
            own = (ships.families == family) & among & (values > 0)
            if own.any():
                seen = [*values[own], *real_froude[own]] if name == "froude_number" else values[own]
                points = np.nanquantile(seen, [0, 0.5, 1]).tolist()
                record = _record(points, ships.designs[own], describe(name).unit, _SPAN)
                records[span_name(family, name)] = record
    return records


def band_records(
    ships: RealShips, held_out: Mapping[str, Array], among: np.ndarray | bool = True
) -> dict[str, Any]:
    """Release ratios for each figure's error band, from the held-out designs marked `among`."""
    records = {}
    for figure in BANDED:
        errors = ships.counterpart(figure) / held_out[figure]
        known = np.isfinite(errors) & among
        designs = ships.designs[known]
        if len(set(designs)) >= _LEAST_DESIGNS:
            points = _prediction_points(errors[known], len(set(designs)))
            records[band_name(figure)] = _record(points, designs, "", _BAND)
    return records


def bands_hold(
    ships: RealShips, held_out: Mapping[str, Array], release: Release
) -> dict[str, Array]:
    """For each figure, 1 for a ship inside its band, 0 outside it, and NaN if that is unknown.

    A band would hold the errors that it was made from, so each fold gets one from the others.
    """
    holds = {figure: np.full(len(ships), np.nan) for figure in BANDED}
    for fold in range(FOLDS):
        others = ships.folds != fold
        records = span_records(ships, held_out, others) | band_records(ships, held_out, others)
        without_fold = release.replacing(ratios=records)
        widths = np.ones(len(ships))
        for family in FAMILIES:
            own = ships.families == family
            widths[own] = widening(family, {n: v[own] for n, v in held_out.items()}, without_fold)
        for figure in BANDED:
            if band_name(figure) not in records:
                continue
            real = ships.counterpart(figure)
            low, high = band(held_out[figure], records[band_name(figure)], widths)
            tested = ~others & np.isfinite(real * low)
            holds[figure][tested] = ((low <= real) & (real <= high))[tested]
    return holds


def _prediction_points(errors: Array, designs: int) -> list[float]:
    """The ends are those within which a further ship falls nine times in ten."""
    low, middle, high = np.quantile(errors, [0.05, 0.5, 0.95], method="weibull")
    if designs < _ENOUGH_FOR_QUANTILES:
        spread = np.log(errors).std(ddof=1) * np.sqrt(1 + 1 / designs)
        half = np.exp(critical_value(0.9, designs - 1) * spread)
        low, high = min(low, middle / half), max(high, middle * half)
    return [low, middle, high]


def _record(points: list[float], designs: np.ndarray, unit: str, source: str) -> dict[str, Any]:
    ends = dict(zip(("low", "typical", "high"), map(float, points), strict=True))
    return ends | {"unit": unit, "status": "refit", "designs": len(set(designs)), "source": source}
