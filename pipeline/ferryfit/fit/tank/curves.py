"""Each hull's curve of CR against speed, and its values at the speeds where a law is fitted."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from ferryfit.fit.inputs.model_rows import Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.tank.records import Run, numbers_of
from ferryfit.fit.tank.runs import excluding

# Runs this close in Froude number are repeats of one speed.
_SAME_SPEED = 0.005


class Curve:
    """The usable runs of one hull at one separation. Repeats of a speed are averaged."""

    def __init__(self, runs: list[Run], rejected: set[float], widest_gap: float) -> None:
        """`rejected` has the Froude numbers of the hull's runs that may not be used."""
        self.runs = sorted(runs, key=lambda run: run.froude_number)
        self.low, self.high = self.runs[0].froude_number, self.runs[-1].froude_number
        self._rejected, self._widest_gap = rejected, widest_gap
        self._repeats: list[list[Run]] = []
        for run in self.runs:
            start = self._repeats[-1][0].froude_number if self._repeats else -math.inf
            if run.froude_number - start > _SAME_SPEED:
                self._repeats.append([])
            self._repeats[-1].append(run)
        self._means = [_mean_of(repeats) for repeats in self._repeats]
        self.speeds = [run.froude_number for run in self._means]

    def runs_for(self, froude: float) -> list[Run]:
        """The runs at this Froude number or on both sides of it. Empty if there is no value."""
        if not self.low <= froude <= self.high:
            return []
        above = bisect_left(self.speeds, self._within_means(froude))
        if self.speeds[above] == self._within_means(froude):
            return self._repeats[above]
        # Interpolating over a rejected run would put a made-up value in the place of a known gap.
        is_too_far = self.speeds[above] - self.speeds[above - 1] > self._widest_gap + 1e-9
        if is_too_far or froude in self._rejected:
            return []
        return self._repeats[above - 1] + self._repeats[above]

    def point_at(self, froude: float, runs: list[Run]) -> Run:
        """The curve at a Froude number, for which `runs_for` gave these runs."""
        first = runs[0]
        if len(runs) == 1 and first.froude_number == froude:
            return first
        if len(self.speeds) == 1:
            value = self._means[0].cr_e3
        else:
            value = math.exp(self._interpolator(self._within_means(froude)))
        form = f" at S/L {first.separation_ratio:g}" if first.separation_ratio else ""
        label = f"{first.hull}{form}, interpolated to Fn {froude:g}"
        return first._replace(label=label, froude_number=froude, cr_e3=value)

    def _within_means(self, froude: float) -> float:
        return min(max(froude, self.speeds[0]), self.speeds[-1])

    @cached_property
    def _interpolator(self) -> PchipInterpolator:
        """A cubic that never overshoots its points (Fritsch and Butland 1984), in log CR."""
        return PchipInterpolator(self.speeds, np.log([run.cr_e3 for run in self._means]))


def _mean_of(repeats: list[Run]) -> Run:
    if len(repeats) == 1:
        return repeats[0]
    froude = round(fmean(run.froude_number for run in repeats), 6)
    return repeats[0]._replace(froude_number=froude, cr_e3=fmean(run.cr_e3 for run in repeats))


class Curves(NamedTuple):
    """The curves of a series, and the reason for each run that is on none, by label."""

    curves: list[Curve]
    excluded: dict[str, str]

    @property
    def labels(self) -> list[str]:
        """The labels of the runs that lie on a curve."""
        return [run.label for curve in self.curves for run in curve.runs]


def curves_of(runs: list[Run], widest_gap: float) -> Curves:
    """Sort runs into curves, one for each hull, loading and separation."""
    runs = excluding(runs, lambda run: "" if run.cr_e3 > 0 else "its CR is not above zero")
    usable, rejected = defaultdict(list), defaultdict(set)
    for run in runs:
        # A model that was also run at another draught has another slenderness.
        key = (run.hull, run.slenderness, run.separation_ratio)
        if run.excluded:
            rejected[key].add(run.froude_number)
        else:
            usable[key].append(run)
    curves = [Curve(own, rejected[key], widest_gap) for key, own in usable.items()]
    return Curves(curves, {run.label: run.excluded for run in runs if run.excluded})


def common_speeds(
    curves: list[Curve], least_step: float, is_enough: Callable[[list[Run]], bool]
) -> list[float]:
    """The measured speeds at which to fit a law: the ends, then those that most hulls share.

    `is_enough` says whether the hulls that have a value at a speed, one run for each, suffice.
    """
    counts = Counter(speed for curve in curves for speed in curve.speeds)
    counts.update(dict.fromkeys({end for c in curves for end in (c.low, c.high)} - set(counts), 0))
    verdicts: dict[tuple[bool, ...], bool] = {}

    def is_possible(speed: float) -> bool:
        reached = tuple(bool(curve.runs_for(speed)) for curve in curves)
        if reached not in verdicts:
            hulls = [curve.runs[0] for curve, flag in zip(curves, reached, strict=True) if flag]
            verdicts[reached] = is_enough(hulls)
        return verdicts[reached]

    rising = sorted(counts)
    ends = {next(filter(is_possible, order), None) for order in (rising, reversed(rising))}
    chosen = [end for end in ends if end is not None]
    for speed in sorted(rising, key=lambda speed: -counts[speed]):
        if all(abs(speed - other) >= least_step - 1e-9 for other in chosen) and is_possible(speed):
            chosen.append(speed)
    return sorted(chosen)


class Points(NamedTuple):
    """The points that a law is fitted to, and the reason for each run that gives none, by label."""

    points: list[Run]
    excluded: dict[str, str]

    def selection(self, inputs: Iterable[str]) -> Selection:
        """The points as the rows of a regression of CR on these inputs."""
        values = numbers_of(self.points)
        labels, hulls, evidence = (
            np.array([getattr(point, name) for point in self.points], object)
            for name in ("label", "hull", "evidence")
        )
        given = {name: values[name] for name in inputs}
        return Selection(
            Observations(labels, hulls, given, values["cr_e3"], evidence), self.excluded, 0
        )


def points_of(series: Curves, speeds_for: Callable[[Curve], Sequence[float]]) -> Points:
    """Each curve's values at the law's speeds, never beyond its own measured range."""
    points, excluded = [], dict(series.excluded)
    for curve in series.curves:
        speeds, used = speeds_for(curve), set[str]()
        for speed in speeds:
            if runs := curve.runs_for(speed):
                points.append(curve.point_at(speed, runs))
                used.update(run.label for run in runs)
        for run in curve.runs:
            if run.label not in used:
                excluded[run.label] = _why_unused(run, speeds, bool(used))
    return Points(points, excluded)


def _why_unused(run: Run, speeds: Sequence[float], has_points: bool) -> str:
    if not speeds:
        return "no equation could be fitted at its separation"
    if not min(speeds) <= run.froude_number <= max(speeds):
        return f"the equation is fitted only from Fn {min(speeds):g} to {max(speeds):g}"
    if has_points:
        return (
            "its hull has nearer runs at the fitted speeds, or no run close enough to pair it with"
        )
    return "its hull has no runs close enough on both sides of any of the fitted speeds"
