"""What the hulls of a series span: the terms they can determine, and the hulls they cover."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ferryfit.engine.hydrodynamics.tank_series import SeriesRecord
from ferryfit.fit.model_specs import designs_needed
from ferryfit.fit.tank.records import Run, numbers_of

_COVERED = ("slenderness", "beam_draught_ratio")
# The hulls' ratios are quoted to two or three digits, so one on the edge may read as just outside.
_ROUNDING = 0.01
# A term is independent of those before it if they explain less than this share of its variance.
_MOST_EXPLAINED = 0.75


def determined_terms(hulls: Sequence[Run], least_spreads: Mapping[str, float]) -> list[str]:
    """The terms for which there are hulls enough, that vary enough. None without the first."""
    values, count = numbers_of(hulls), len({hull.hull for hull in hulls})
    terms: list[str] = []
    for name, least in least_spreads.items():
        has_hulls = count >= designs_needed(len(terms) + 2, None)
        if has_hulls and np.ptp(np.log(values[name])) >= np.log(least):
            earlier = np.column_stack([np.ones(len(hulls)), *(np.log(values[t]) for t in terms)])
            own = np.log(values[name])
            unexplained = own - earlier @ np.linalg.lstsq(earlier, own, rcond=None)[0]
            if unexplained.var() > (1 - _MOST_EXPLAINED) * own.var():
                terms.append(name)
        if not terms:
            break
    return terms


def hulls_covered(points: Sequence[Run], reach: Mapping[str, float] | None = None) -> SeriesRecord:
    """The part of a series' record that says which hulls it covers.

    With `reach`, it covers those within that fraction of its own, and has no outline.
    """
    values = numbers_of(points)
    known = {name: column[np.isfinite(column)] for name, column in values.items()}
    record: SeriesRecord = {"hulls": len({point.hull for point in points}), "covers": {}}
    for name in _COVERED:
        if known[name].size:
            margin = max((reach or {}).get(name, 0), _ROUNDING)
            ends = known[name].min() * (1 - margin), known[name].max() * (1 + margin)
            record["covers"][name] = [round(float(end), 4) for end in ends]
    if (blocks := known["block_coefficient"]).size:
        record["block_coefficient"] = [float(blocks.min()), float(blocks.max())]
    if reach is None and (outline := _outline(np.column_stack([values[n] for n in _COVERED]))):
        record["outline"] = outline
    return record


def _outline(hulls: np.ndarray) -> list[list[float]]:
    """The convex polygon around the hulls, each taken as a box as wide as its rounding."""
    hulls = np.unique(hulls[np.isfinite(hulls).all(axis=1)], axis=0)
    shifts = 1 + _ROUNDING * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    corners = (hulls[:, None] * shifts).reshape(-1, 2).round(4)
    try:
        return list(corners[ConvexHull(corners).vertices].tolist())
    except (QhullError, ValueError):
        return []
