"""What a change of release does to four reference ships, and which change does most."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import with_defaults
from ferryfit.engine.particulars import particulars
from ferryfit.release.diff import alike, same_equations

# The loads and speeds of the thesis's examples A to D.
REFERENCE_BRIEFS = (
    Brief("PM", passengers=400, service_speed_kn=33),
    Brief("PC", passengers=400, service_speed_kn=33),
    Brief("VM", passengers=650, service_speed_kn=36, cars=150),
    Brief("VC", passengers=650, service_speed_kn=36, cars=150),
)
FIGURES = {
    "loa_m": "length",
    "displacement_t": "displacement",
    "installed_power_kw": "power",
    "building_cost_musd": "cost",
}
# Twice the balance's own tolerance.
_NOTICEABLE = 0.002


def design_changes(old: Release, new: Release) -> list[dict[str, Any]]:
    return [_change(brief, old, new) for brief in REFERENCE_BRIEFS]


def _change(brief: Brief, old: Release, new: Release) -> dict[str, Any]:
    about = {
        name: getattr(brief, name) for name in ("family", "passengers", "cars", "service_speed_kn")
    }
    label = f"{brief.family}, {brief.passengers} passengers"
    try:
        (before, used), (after, _) = _figures(brief, old), _figures(brief, new)
    except ReleaseError as error:
        return about | {"summary": f"{label}: {error}"}
    if np.isnan(before).any() or np.isnan(after).any():
        return about | {"summary": f"{label}: no complete design under one of the releases"}
    changes, cause = after / before - 1, None
    if np.abs(changes).max() > _NOTICEABLE:
        # Make each change alone, and see which brings the old ship closest to the new one.
        misses = {
            name: np.nan_to_num(np.abs(_figures(brief, mixed)[0] / after - 1), nan=np.inf).sum()
            for name, mixed in _one_change_each(old, new, used, brief.family.lower())
        }
        cause = min(misses, key=misses.__getitem__, default=None)
    words = [
        f"{word} {change:+.1%}" for word, change in zip(FIGURES.values(), changes, strict=True)
    ]
    words = [*words, f"mostly from {cause}"] if cause else ["no change"]
    sides = {"old": before, "new": after, "change": changes}
    return (
        about
        | {side: dict(zip(FIGURES, values.tolist(), strict=True)) for side, values in sides.items()}
        | {"mostly_from": cause, "summary": f"{label}: {', '.join(words)}"}
    )


def _figures(brief: Brief, release: Release) -> tuple[np.ndarray, list[str]]:
    basis = Basis(release)
    values, failures = particulars(with_defaults([brief], release), basis, Method())
    figures = np.array([np.nan if failures else values[name][0] for name in FIGURES])
    return figures, [name for name, ships in basis.used(1).items() if ships[0]]


def _one_change_each(
    old: Release, new: Release, used: list[str], prefix: str
) -> Iterator[tuple[str, Release]]:
    for name in used:
        if name in new and "_price" not in name and not same_equations(old[name], new[name]):
            yield name, old.replacing([new[name]])
    for name, ratio in new.ratios.items():
        if name.startswith(prefix) and not alike(
            old.ratios.get(name, ratio)["typical"], ratio["typical"]
        ):
            yield name, old.replacing(ratios={name: ratio})
    for name, constant in new.constants.items():
        if not alike(old.constants.get(name, constant)["value"], constant["value"]):
            yield name, old.replacing(constants={name: constant})
