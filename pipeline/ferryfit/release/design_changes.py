"""What a change of release does to four reference ships, and which change does most."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.brief import OUTFITTING, with_defaults
from ferryfit.engine.calibration.factors import Factors, factor_name
from ferryfit.engine.multi_release import Case, what_if
from ferryfit.physics import Array
from ferryfit.release.diff import alike, same_equations
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS, names_read

__all__ = ["FIGURES", "REFERENCE_BRIEFS", "causes_in_words", "design_changes"]

CALIBRATION = "calibration"
"""The cause where only one of the releases is calibrated."""
METHOD = "default_balance_method"

_FACTORS = tuple(map(factor_name, Factors._fields))
_IN_WORDS = {CALIBRATION: "the calibration", METHOD: "the default method"}
_TRACED = ("loa_m", "installed_power_kw")
# Twice the balance's own tolerance.
_NOTICEABLE = 0.002


def design_changes(old: Release, new: Release) -> list[dict[str, Any]]:
    """For each reference brief: both designs, their relative `change`, and a `summary`.

    `mostly_from` names, for length and power, the change whose undoing takes most of it back.
    """
    undone = dict(_each_undone(old, new))
    return [_change(brief, old, new, undone) for brief in REFERENCE_BRIEFS]


def _change(brief: Brief, old: Release, new: Release, undone: dict[str, Release]) -> dict[str, Any]:
    about = {
        name: getattr(brief, name) for name in ("family", "passengers", "cars", "service_speed_kn")
    }
    label = f"{brief.family}, {brief.passengers} passengers"
    try:
        [before] = what_if([([brief], old)], list(FIGURES), Method())
        after, without = _with_and_without(brief, old, new, undone)
    except ReleaseError as error:
        return about | {"summary": f"{label}: {error}"}
    if np.isnan(before).any() or np.isnan(after).any():
        return about | {"summary": f"{label}: no complete design under one of the releases"}
    changes = dict(zip(FIGURES, (after / before - 1).tolist(), strict=True))
    causes = {}
    for column, figure in enumerate(FIGURES):
        if figure in _TRACED and abs(changes[figure]) > _NOTICEABLE:
            shares = {
                cause: np.log(after[column] / design[column]) / np.log1p(changes[figure])
                for cause, design in without.items()
            }
            if helping := [cause for cause, share in shares.items() if share > 0]:
                causes[figure] = max(helping, key=shares.__getitem__)
    return about | {
        "old": dict(zip(FIGURES, before.tolist(), strict=True)),
        "new": dict(zip(FIGURES, after.tolist(), strict=True)),
        "change": changes,
        "mostly_from": causes,
        "summary": f"{label}: {_in_words(changes, causes)}",
    }


def _with_and_without(
    brief: Brief, old: Release, new: Release, undone: dict[str, Release]
) -> tuple[Array, dict[str, Array]]:
    """The new design, and by cause the same with that one change undone."""
    read = names_read(brief, new, Method(balance=False)) if undone else set()
    unread = {*new, *new.ratios} - read
    cases: dict[str, Case] = {
        name: ([brief], release) for name, release in undone.items() if name not in unread
    }
    cases |= dict(_former_outfits(brief, old, new))
    after, *others = what_if([([brief], new), *cases.values()], list(FIGURES), Method())
    without = dict(zip(cases, others, strict=True))
    former = Method(balance_method=Method().balance_under(old))
    if former.balance_method != Method().balance_under(new):
        [without[METHOD]] = what_if([([brief], new)], list(FIGURES), former)
    return after, without


def _former_outfits(brief: Brief, old: Release, new: Release) -> Iterator[tuple[str, Case]]:
    """A default may be a model, a rule or a constant. Stating its old value undoes any of them."""
    before, after = with_defaults([brief], old), with_defaults([brief], new)
    for name in OUTFITTING:
        value = getattr(before, name).item()
        if not alike(value, getattr(after, name).item()):
            yield f"default_{name}", ([brief._replace(**{name: value})], new)


def _each_undone(old: Release, new: Release) -> Iterator[tuple[str, Release]]:
    """The new release with one change taken back, for each change."""
    factors = [[side[name] for name in _FACTORS if name in side] for side in (old, new)]
    if any(factors) and not all(factors):
        # The old factors count the load by a constant that `new` may lack.
        constants = {n: old.constants[n] for n in old.constants if n == "places_per_car"}
        without = [model.name for model in factors[1]]
        yield CALIBRATION, new.replacing(factors[0], without, constants=constants)
    for name in dict.fromkeys([*new, *old]):
        if name in old and name in new:
            if not (name.startswith("default_") or same_equations(old[name], new[name])):
                yield name, new.replacing([old[name]])
        elif name in _FACTORS and all(factors):
            yield name, new.replacing([old[name]]) if name in old else new.replacing(without=[name])
    for name, ratio in old.ratios.items():
        if name in new.ratios and not alike(ratio["typical"], new.ratios[name]["typical"]):
            yield name, new.replacing(ratios={name: ratio})
    for name, constant in old.constants.items():
        if name != METHOD and not alike(constant["value"], new.constant(name, constant["value"])):
            yield name, new.replacing(constants={name: constant})


def causes_in_words(causes: dict[str, str]) -> str:
    """What follows "mostly from"."""
    named = {figure: _IN_WORDS.get(cause, cause) for figure, cause in causes.items()}
    if len(set(named.values())) > 1:
        return " and ".join(f"{cause} ({FIGURES[figure]})" for figure, cause in named.items())
    return next(iter(named.values()), "")


def _in_words(changes: dict[str, float], causes: dict[str, str]) -> str:
    if all(abs(change) < 0.0005 for change in changes.values()):
        return "no change"
    words = [f"{FIGURES[name]} {change:+z.1%}" for name, change in changes.items()]
    if causes:
        words.append(f"mostly from {causes_in_words(causes)}")
    return ", ".join(words)
