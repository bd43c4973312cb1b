"""The highest centre of gravity that the IMO intact-stability criteria allow.

For trawlers of the Ridgely-Nevitt series (Boccadamo, Cassella and Mauro 1991). Ferry designs do
not use it.
"""

from typing import NamedTuple, TypedDict

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._breaches import breaches_in
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

CRITERIA = {
    "gm": "Metacentric height",
    "gz30": "Righting arm at 30°",
    "area30": "Area under GZ to 30°",
    "area40": "Area under GZ to 40°",
    "area30_40": "Area under GZ from 30° to 40°",
    "peak_angle": "Angle of greatest GZ",
}

_SURROGATES = ("stability_angle_limit", "stability_other_limits")
_SEARCHED = np.linspace(0.3, 1.5, 13)
_BISECTIONS = 30


class Trawler(NamedTuple):
    """A hull of the series at its design draught, and the share of that displacement on board."""

    prismatic_coefficient: Array
    volume_ratio: Array
    beam_draught_ratio: Array
    freeboard_ratio: Array
    design_volume_m3: Array
    slenderness: Array


class StabilityLimits(TypedDict):
    """The limits on ZG/D, the height of the centre of gravity divided by the depth."""

    release: str
    """Version of the release whose coefficients were used."""
    scope: str
    """A sentence that says which ships the method is for."""
    beam_m: float
    """Beam of the hull, in metres."""
    limits: dict[str, float | None]
    """The highest ZG/D under each key of `CRITERIA`; None if it lies beyond the range searched."""
    governing: str
    """The criterion with the lowest limit."""
    highest_gravity_ratio: float | None
    """The highest ZG/D that meets every criterion; None if none does."""
    surrogates: dict[str, float]
    """The limits on ZG/D by the release's one-step polynomials, under each model's id."""
    warnings: list[str]
    """A message for each input that lies outside the range of the series."""


def beam_m(hull: Trawler, basis: ReleaseReader) -> Array:
    """The beam in metres that follows from the hull's design volume and ratios."""
    block = hull.prismatic_coefficient * basis.constant("stability_midship_coefficient")
    section = np.cbrt(hull.design_volume_m3) ** 2 / hull.slenderness
    return np.sqrt(section * hull.beam_draught_ratio / block)


def highest_gravity_ratios(hull: Trawler, basis: ReleaseReader) -> dict[str, Array]:
    """The highest ZG/D, height of the centre of gravity over depth, under each criterion.

    Parameters
    ----------
    hull
        The ratios of the hulls, and their design volumes in cubic metres.
    basis
        Supplies the regressions and the IMO minima.

    Returns
    -------
    ZG/D under each key of `CRITERIA`. The limit by the angle of greatest GZ is inf if even 1.5
    passes, and -inf if even 0.3 fails.

    References
    ----------
    Boccadamo, Cassella and Mauro (1991).
    """
    limits = {}
    for name in list(CRITERIA)[:-1]:
        # These five indices are linear in ZG/D, so two points fix each line.
        at_keel, at_deck = (_index(name, hull, np.array(z), basis) for z in (0.0, 1.0))
        needed = basis.constant(f"stability_least_{name}") / beam_m(hull, basis)
        limits[name] = (needed - at_keel) / (at_deck - at_keel)
    return limits | {"peak_angle": _angle_limit(hull, basis)}


def _angle_limit(hull: Trawler, basis: ReleaseReader) -> Array:
    """The index is a cubic in ZG/D: bracket its first fall below the limit, then bisect."""
    least = np.tan(np.radians(basis.constant("stability_least_peak_angle_deg")))

    def passes(gravity_ratio: Array) -> np.ndarray:
        return _index("peak_angle", hull, gravity_ratio, basis) >= least * hull.beam_draught_ratio

    searched = passes(_SEARCHED[:, None])
    first_failure = np.argmin(searched, axis=0)
    low, high = _SEARCHED[first_failure - 1], _SEARCHED[first_failure]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        passed = passes(middle)
        low, high = np.where(passed, middle, low), np.where(passed, high, middle)
    return np.where(first_failure > 0, low, np.where(searched[0], np.inf, -np.inf))


def _index(name: str, hull: Trawler, gravity_ratio: Array, basis: ReleaseReader) -> Array:
    return basis.predict(
        f"stability_{name}", True, gravity_height_ratio=gravity_ratio, **hull._asdict()
    )


def assess(hull: Trawler, release: Release) -> StabilityLimits:
    """The limits on one trawler's centre of gravity, and which of them governs.

    Parameters
    ----------
    hull
        One hull: each field is an array with a single value.
    release
        Supplies the regressions and the IMO minima.

    Returns
    -------
    A plain dictionary. `StabilityLimits` lists its keys.

    References
    ----------
    Boccadamo, Cassella and Mauro (1991).
    """
    basis = ReleaseReader(release)
    limits = {name: float(value[0]) for name, value in highest_gravity_ratios(hull, basis).items()}
    governing = min(limits, key=limits.__getitem__)
    highest = limits[governing] if limits[governing] > 0 else None
    # The range is judged where the answer lies, not at the ends of the search.
    judged = ReleaseReader(release)
    _index(governing, hull, np.array([highest or _SEARCHED[0]]), judged)
    surrogates = {
        n: float(judged.predict(n, True, **hull._asdict())[0]) for n in _SURROGATES if n in release
    }
    # The models share their ranges, so one warning serves for all that an input breaches.
    by_input = {(each.input, each.limits): each for each in reversed(breaches_in(judged))}
    return {
        "release": release.version,
        "scope": "For fishing vessels of the Ridgely-Nevitt series, not for ferries.",
        "beam_m": float(beam_m(hull, basis)[0]),
        "limits": {name: limit if np.isfinite(limit) else None for name, limit in limits.items()},
        "governing": governing,
        "highest_gravity_ratio": highest,
        "surrogates": surrogates,
        "warnings": [each.describe(each.values.item()) for each in by_input.values()],
    }
