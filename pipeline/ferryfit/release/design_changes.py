"""What a change of release does to four reference ships, and which change does most."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.what_if import what_if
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
    "installed_power_kw": "power",
    "displacement_t": "displacement",
    "building_cost_musd": "cost",
}
_TRACED = ("loa_m", "installed_power_kw")
# Twice the balance's own tolerance.
_NOTICEABLE = 0.002


def design_changes(old: Release, new: Release) -> list[dict[str, Any]]:
    return [_change(brief, old, new) for brief in REFERENCE_BRIEFS]


def _change(brief: Brief, old: Release, new: Release) -> dict[str, Any]:
    about = {
        name: getattr(brief, name) for name in ("family", "passengers", "cars", "service_speed_kn")
    }
    label = f"{brief.family}, {brief.passengers} passengers"
    variants = dict(_one_change_each(old, new, brief.family.lower()))
    try:
        before, *alone = what_if(
            [([brief], r) for r in (old, *variants.values())], list(FIGURES), Method()
        )
        [after] = what_if([([brief], new)], list(FIGURES), Method())
    except ReleaseError as error:
        return about | {"summary": f"{label}: {error}"}
    if np.isnan(before).any() or np.isnan(after).any():
        return about | {"summary": f"{label}: no complete design under one of the releases"}
    changes = dict(zip(FIGURES, (after / before - 1).tolist(), strict=True))
    causes = {}
    for column, figure in enumerate(FIGURES):
        if figure in _TRACED and abs(changes[figure]) > _NOTICEABLE and variants:
            # The change that, made alone, moves the figure furthest the way that it went.
            effects = (
                np.nan_to_num(np.array(alone)[:, column] / before[column] - 1) * changes[figure]
            )
            causes[figure] = list(variants)[int(np.argmax(effects))]
    return about | {
        "old": dict(zip(FIGURES, before.tolist(), strict=True)),
        "new": dict(zip(FIGURES, after.tolist(), strict=True)),
        "change": changes,
        "mostly_from": causes,
        "summary": f"{label}: {_in_words(changes, causes)}",
    }


def _in_words(changes: dict[str, float], causes: dict[str, str]) -> str:
    if all(abs(change) < 0.0005 for change in changes.values()):
        return "no change"
    words = [f"{FIGURES[name]} {change:+.1%}" for name, change in changes.items()]
    if len(set(causes.values())) > 1:
        words.append(
            "mostly from " + " and ".join(f"{cause} ({FIGURES[f]})" for f, cause in causes.items())
        )
    elif causes:
        words.append(f"mostly from {next(iter(causes.values()))}")
    return ", ".join(words)


def _one_change_each(old: Release, new: Release, prefix: str) -> Iterator[tuple[str, Release]]:
    for name in new:
        if name not in old or not same_equations(old[name], new[name]):
            yield name, old.replacing([new[name]])
    for name, ratio in new.ratios.items():
        if name.startswith(prefix) and not alike(
            old.ratios.get(name, ratio)["typical"], ratio["typical"]
        ):
            yield name, old.replacing(ratios={name: ratio})
    for name, constant in new.constants.items():
        if not alike(old.constants.get(name, constant)["value"], constant["value"]):
            yield name, old.replacing(constants={name: constant})
