"""What a reader must know before trusting a speed-power curve."""

from collections.abc import Iterator

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.coefficients.model import _InputBreach
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hydrodynamics.tank_series import FERRY, NPL, NPL_MODEL, Series, all_series
from ferryfit.engine.hydrodynamics.wetted_surface import CS_MODEL, shape_of
from ferryfit.physics import Array
from ferryfit.text import joined

ADVICE = ": try "
"""Stands before the options in a warning that points to other series."""


def ratios_of(hull: Hull) -> dict[str, float]:
    """The slenderness, B/T, block coefficient and S/L of a single hull, by name."""
    return {name: float(value) for name, value in shape_of(hull).items()}


def _breach_warnings(breaches: list[_InputBreach], speeds: Array) -> list[str]:
    """One warning for each input that is out of range, however many speeds it concerns."""
    warnings: dict[tuple[str, str], str] = {}
    for breach in breaches:
        where, values, _ = np.broadcast_arrays(breach.where, breach.values, speeds)
        text = breach.describe(values[where][0])
        if not where.all():
            text += f" (at {where.sum()} of the speeds, first at {speeds[where][0]:.1f} kn)"
        warnings.setdefault((breach.model, breach.input), text)
    return list(warnings.values())


def series_warnings(chosen: Series, hull: Hull, froude: Array, release: Release) -> Iterator[str]:
    """How the series was stretched to this hull, and which others would suit it better."""
    shape = ratios_of(hull)
    # A release without records of its series keeps the warnings that it has always given.
    if any(series.about for series in all_series(release)):
        yield from _better_series(chosen, hull, froude, release)
    yield from chosen.cautions(shape)
    if chosen.name not in (NPL, FERRY):
        yield from _interference(chosen, hull, froude, release)
    if chosen.name != FERRY and release.methods.wetted_surface_by_cs:
        for name, (low, high) in release[CS_MODEL].range.items():
            if not low <= round(shape[name], 2) <= high:
                yield (
                    f"the wetted area is less sure: {name} = {shape[name]:.3g} is beyond {low:g} "
                    f"to {high:g}, so Cs is held at the end of that range"
                )


def _better_series(chosen: Series, hull: Hull, froude: Array, release: Release) -> Iterator[str]:
    """Name the series that cover the hull at more of the speeds than the chosen one does."""
    shape = ratios_of(hull)

    def speeds_covered(series: Series) -> int:
        return int(series.has_speed(froude).sum()) if series.covers(shape) else 0

    own = speeds_covered(chosen)
    better = [each for each in all_series(release, hull.hulls) if speeds_covered(each) > own]
    if better:
        lacks_speeds = chosen.covers(shape)
        what, gain = ("all these speeds", "more of them") if lacks_speeds else ("this hull", "it")
        options = " or ".join(
            f"--series {each.name if each.name.isalnum() else repr(each.name)}" for each in better
        )
        titles = joined(
            each.title + " (for conventional hulls only)" * (each.name == FERRY) for each in better
        )
        verb = "covers" if len(better) == 1 else "cover"
        yield f"{chosen.title} does not cover {what}, but {titles} {verb} {gain}{ADVICE}{options}"


def _interference(chosen: Series, hull: Hull, froude: Array, release: Release) -> Iterator[str]:
    factors = "the interference factors of the Southampton tests"
    if chosen.about.get("from_catamarans"):
        target = "this separation" if hull.hulls == 2 else "a hull alone"
        text = (
            f"{chosen.title} was tested as catamarans. Its separations are averaged, so a run at "
            f"one of them is not given back exactly, and it is carried to {target} by {factors}"
        )
    elif hull.hulls == 2:
        text = f"{chosen.title} is of monohulls, so this catamaran takes {factors}"
    else:
        return
    low, high = release[NPL_MODEL].range["froude_number"]
    if froude.min().round(3) < low or froude.max().round(3) > high:
        text += f", which are held at their last values beyond Fn {low:g} to {high:g}"
    yield text
