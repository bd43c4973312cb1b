"""The ratios that tell a release's users which ships it has seen, and how far off it was."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ferryfit.calibrate.ships import RealShips
from ferryfit.calibrate.splits import FOLDS, fold_of
from ferryfit.coefficients import Release
from ferryfit.coefficients.student import critical_value
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration.error_bands import (
    BANDED,
    SPANNED,
    band,
    band_name,
    band_points,
    span_name,
    widening,
)
from ferryfit.ingest.dictionary import describe
from ferryfit.physics import Array

OWN_BANDS = "band_least_family_designs"
"""The constant that gives each family bands of its own. With fewer designs, a family borrows."""

_LEAST_DESIGNS = 5
# With fewer designs, even the extremes hold less than 90%, and Student's t must widen them.
_ENOUGH_FOR_QUANTILES = 19
_ENDS = ("low", "typical", "high")
_SHARES = np.array([0.05, 0.5, 0.95])
_SPAN = "The least, the median and the most among the ships that the calibration has seen"
_BAND = "5%, 50% and 95% points of real over designed, with each ship's design held out"
_FAMILY_BAND = f"{_BAND}. A family of few designs borrows from the whole fleet"


def span_records(
    ships: RealShips, designed: Mapping[str, Array], among: np.ndarray | bool = True
) -> dict[str, Any]:
    """Release ratios for each family's range of size and speed, over the ships marked `among`."""
    figures = {name: designed[name] for name in SPANNED} | {"range_nm": ships.real["range_nm"]}
    # The Froude numbers of the real ships count as well as those of their designs.
    real_froude = designed["froude_number"] * np.sqrt(designed["loa_m"] / ships.real["loa_m"])
    records = {}
    for family in FAMILIES:
        in_family = (ships.families == family) & among
        for name, values in figures.items():
            own = in_family & (values > 0)
            if not own.any():
                continue
            seen = values[own]
            if name == "froude_number":
                seen = np.concatenate([seen, real_froude[own & np.isfinite(real_froude)]])
            seen = np.sort(seen)
            points = [seen[0], (seen[(len(seen) - 1) // 2] + seen[len(seen) // 2]) / 2, seen[-1]]
            designs = len(set(ships.designs[own]))
            records[span_name(family, name)] = _record(points, designs, describe(name).unit, _SPAN)
    return records


def band_records(
    ships: RealShips,
    held_out: Mapping[str, Array],
    among: np.ndarray | bool = True,
    enough: float | None = None,
) -> dict[str, Any]:
    """Release ratios for each figure's error band, from the held-out designs marked `among`.

    Parameters
    ----------
    ships
        The real ships.
    held_out
        Their cross-validated designs by figure, with a line for each split if there are several.
    among
        Flags for the ships to use.
    enough
        If given, each family has bands of its own too. With this many designs they rest on its
        errors alone. With half as many they lie halfway to the whole fleet's, and so on.
    """
    records = {}
    families = np.array([ships.families == family for family in FAMILIES])
    for figure in BANDED:
        errors = np.atleast_2d(ships.counterpart(figure) / held_out[figure])
        known = np.isfinite(errors).all(axis=0) & among
        errors, designs = errors[:, known], ships.designs[known]
        count = len(set(designs))
        if count < _LEAST_DESIGNS:
            continue
        fleet = _prediction_points(errors, count)
        records[band_name(figure)] = _record(fleet, count, "", _BAND)
        if enough is None:
            continue
        for family, own in zip(FAMILIES, families[:, known], strict=True):
            points, own_count = fleet, len(set(designs[own]))
            if own_count >= _LEAST_DESIGNS:
                share = own_count / max(enough, own_count)
                points = _prediction_points(errors[:, own], own_count) ** share * fleet ** (
                    1 - share
                )
            records[band_name(figure, family)] = _record(points, own_count, "", _FAMILY_BAND)
    return records


def bands_hold(
    ships: RealShips, held_out: Mapping[str, Array], release: Release
) -> dict[str, Array]:
    """For each figure, the share of splits in which a ship is inside its band; NaN if unknown.

    A band would hold the errors that it was made from, so each fold gets one from the others.
    """
    lines = {name: np.atleast_2d(values) for name, values in held_out.items()}
    splits = [
        _inside(ships, {name: values[split] for name, values in lines.items()}, release, split)
        for split in range(len(lines["loa_m"]))
    ]
    inside = np.ma.masked_invalid(splits).mean(axis=0).filled(np.nan)
    return dict(zip(BANDED, inside, strict=True))


def _inside(ships: RealShips, held_out: Mapping[str, Array], release: Release, split: int) -> Array:
    """A line for each figure: 1 for a ship inside its band in this split, and 0 outside it."""
    inside = np.full((len(BANDED), len(ships)), np.nan)
    folds = fold_of(ships.designs, split)
    for fold in range(FOLDS):
        others = folds != fold
        bands = band_records(ships, held_out, others, enough_for_own_bands(release))
        without_fold = release.replacing(ratios=span_records(ships, held_out, others))
        for family in FAMILIES:
            own = np.flatnonzero((ships.families == family) & ~others)
            designed = {name: values[own] for name, values in held_out.items()}
            wider = widening(family, designed, without_fold)
            for line, figure in enumerate(BANDED):
                if points := band_points(figure, family, bands):
                    real = ships.counterpart(figure)[own]
                    low, high = band(designed[figure], points, wider)
                    holds = (low <= real) & (real <= high)
                    inside[line, own] = np.where(np.isfinite(real * low), holds, np.nan)
    return inside


def enough_for_own_bands(release: Release) -> float | None:
    """The designs from which a family borrows nothing; None if all families share their bands."""
    return release.constant(OWN_BANDS) if release.methods.family_bands else None


def _prediction_points(errors: Array, designs: int) -> Array:
    """The ends are those within which a further ship falls nine times in ten, over the splits."""
    count = errors.shape[1]
    # These are Weibull's plotting positions.
    places, ranks = _SHARES * (count + 1), np.arange(1, count + 1)
    low, middle, high = np.transpose([np.interp(places, ranks, line) for line in np.sort(errors)])
    if designs < _ENOUGH_FOR_QUANTILES:
        spread = np.log(errors).std(axis=1, ddof=1) * np.sqrt(1 + 1 / designs)
        half = np.exp(critical_value(0.9, designs - 1) * spread)
        low, high = np.minimum(low, middle / half), np.maximum(high, middle * half)
    return np.asarray(np.mean([low, middle, high], axis=1))


def _record(
    points: Sequence[float] | Array, designs: int, unit: str, source: str
) -> dict[str, Any]:
    ends = dict(zip(_ENDS, map(float, points), strict=True))
    return ends | {"unit": unit, "status": "refit", "designs": designs, "source": source}
