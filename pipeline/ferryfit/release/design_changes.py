"""What a change of release does to four reference ships, and which change does most."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import cast

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.brief import OUTFITTING, with_defaults
from ferryfit.engine.calibration.factors import Factors, factor_name
from ferryfit.engine.multi_release import Case, what_if
from ferryfit.physics import Array
from ferryfit.release.diff import alike, same_equations
from ferryfit.release.records import DesignChange, ReferenceBrief
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS, names_read
from ferryfit.text import in_sentence

__all__ = ["FIGURES", "REFERENCE_BRIEFS", "causes_in_words", "design_changes"]

CALIBRATION = "calibration"
"""The cause where only one of the releases is calibrated."""
METHOD = "default_balance_method"
ADDITIONS = "additions"
"""The cause for the methods, constants and equations that only the new release has."""

_FACTORS = tuple(map(factor_name, Factors._fields))
_METHODS_APART = {"calibration", "fitted_defaults", "realistic_hulls"}
_IN_WORDS = {
    CALIBRATION: "the calibration",
    METHOD: "the default method",
    ADDITIONS: "the new methods",
}
# Twice the balance's own tolerance.
_NOTICEABLE = 0.002


def design_changes(old: Release, new: Release) -> list[DesignChange]:
    """Design the four reference ships under two releases, and explain the differences.

    Parameters
    ----------
    old, new
        The releases to compare.

    Returns
    -------
    A record for each reference brief. Its `mostly_from` names, for each figure, the one change
    whose undoing takes back most of the difference. Its summary explains the largest change.
    """
    undone = dict(_each_undone(old, new))
    return [_change(brief, old, new, undone) for brief in REFERENCE_BRIEFS]


def _change(brief: Brief, old: Release, new: Release, undone: dict[str, Release]) -> DesignChange:
    about: ReferenceBrief = {
        "family": brief.family,
        "passengers": brief.passengers,
        "cars": brief.cars,
        "service_speed_kn": brief.service_speed_kn,
    }
    label = f"{brief.family}, {brief.passengers} passengers"
    try:
        [before] = what_if([([brief], old)], list(FIGURES), Method())
        after, without = _with_and_without(brief, old, new, undone)
    except ReleaseError as error:
        return _without_figures(about, f"{label}: {error}")
    if np.isnan(before).any() or np.isnan(after).any():
        return _without_figures(about, f"{label}: no complete design under one of the releases")
    changes = dict(zip(FIGURES, (after / before - 1).tolist(), strict=True))
    causes = _main_causes(changes, after, without)
    titles = titles_in(old, new)
    return {
        **about,
        "old": dict(zip(FIGURES, before.tolist(), strict=True)),
        "new": dict(zip(FIGURES, after.tolist(), strict=True)),
        "change": changes,
        "mostly_from": causes,
        "explanation": causes_in_words(causes, titles),
        "summary": f"{label}: {_in_words(changes, causes, titles)}",
    }


def _without_figures(brief: ReferenceBrief, summary: str) -> DesignChange:
    return cast(DesignChange, {**brief, "summary": summary})


def _main_causes(
    changes: dict[str, float], after: Array, without: dict[str, Array]
) -> dict[str, str]:
    """For each figure, the cause whose undoing takes back the largest share of the change."""
    causes = {}
    for column, figure in enumerate(FIGURES):
        if abs(changes[figure]) > _NOTICEABLE:
            shares = {
                cause: np.log(after[column] / design[column]) / np.log1p(changes[figure])
                for cause, design in without.items()
            }
            if contributing := [cause for cause, share in shares.items() if share > 0]:
                causes[figure] = max(contributing, key=shares.__getitem__)
    return dict(sorted(causes.items(), key=lambda item: -abs(np.log1p(changes[item[0]]))))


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
    if former_method := _without_additions(old, new):
        # Constants switch steps of the method on, so this design cannot join the batch.
        with suppress(ReleaseError):
            [without[ADDITIONS]] = what_if([([brief], former_method)], list(FIGURES), Method())
    return after, without


def _without_additions(old: Release, new: Release) -> Release | None:
    """None if nothing was added. Factors, defaults and the default method are undone elsewhere."""
    apart = (*_FACTORS, METHOD, *(f"default_{name}" for name in OUTFITTING))
    models = [name for name in new if name not in old and name not in apart]
    constants = {n: c for n, c in new.constants.items() if n in old.constants or n in apart}
    # The factors stay, and so do the methods that they need.
    methods = old.methods.names | (new.methods.names & _METHODS_APART)
    if not models and len(constants) == len(new.constants) and methods == new.methods.names:
        return None
    former = new.replacing(without=models)
    former.constants, former._method_names = constants, sorted(methods)
    return former


def _former_outfits(brief: Brief, old: Release, new: Release) -> Iterator[tuple[str, Case]]:
    """A default may be a model, a rule or a constant. Stating its old value undoes any of them."""
    before, after = with_defaults([brief], old), with_defaults([brief], new)
    for name in OUTFITTING:
        value = getattr(before, name).item()
        if not alike(value, getattr(after, name).item()):
            yield f"default_{name}", ([brief._replace(**{name: value})], new)


def _each_undone(old: Release, new: Release) -> Iterator[tuple[str, Release]]:
    """For each change, its name and the new release with that one change taken back."""
    yield from _calibration_undone(old, new)
    yield from _models_undone(old, new)
    for name, ratio in old.ratios.items():
        is_read = name in new.ratios and "builder" not in ratio
        if is_read and not alike(ratio["typical"], new.ratios[name]["typical"]):
            yield name, new.replacing(ratios={name: ratio})
    for name, constant in old.constants.items():
        if name != METHOD and not alike(constant["value"], new.constant(name, constant["value"])):
            yield name, new.replacing(constants={name: constant})


def _factors_in(release: Release) -> list[str]:
    return [name for name in _FACTORS if name in release]


def _calibration_undone(old: Release, new: Release) -> Iterator[tuple[str, Release]]:
    """If only one release is calibrated, all its factors count as one change."""
    if bool(_factors_in(old)) == bool(_factors_in(new)):
        return
    # The old factors count the load by a constant that `new` may lack.
    constants = {name: old.constants[name] for name in old.constants if name == "places_per_car"}
    old_factors = [old[name] for name in _factors_in(old)]
    yield CALIBRATION, new.replacing(old_factors, _factors_in(new), constants=constants)


def _models_undone(old: Release, new: Release) -> Iterator[tuple[str, Release]]:
    """Each changed equation, and each factor that one of two calibrated releases lacks."""
    both_calibrated = _factors_in(old) and _factors_in(new)
    for name in dict.fromkeys([*new, *old]):
        if name in old and name in new:
            # `_former_outfits` undoes the defaults.
            if not name.startswith("default_") and not same_equations(old[name], new[name]):
                yield name, new.replacing([old[name]])
        elif name in _FACTORS and both_calibrated:
            yield name, new.replacing([old[name]]) if name in old else new.replacing(without=[name])


def causes_in_words(causes: dict[str, str], titles: Mapping[str, str] | None = None) -> str:
    """Name the main cause of the figure that moved most.

    Parameters
    ----------
    causes
        The `mostly_from` of a `DesignChange`, which has that figure first.
    titles
        The result of `titles_in`. Any other cause is given by its id.

    Returns
    -------
    The words that follow "mostly from", or an empty text if there is no cause.
    """
    cause = next(iter(causes.values()), "")
    return (titles or {}).get(cause) or _IN_WORDS.get(cause, cause)


def titles_in(*releases: Release) -> dict[str, str]:
    """Each model's title by its id, as it would be written inside a sentence."""
    models = {name: model for each in releases for name, model in each.items()}
    return {name: in_sentence(model.record["title"]) for name, model in models.items()}


def _in_words(changes: dict[str, float], causes: dict[str, str], titles: Mapping[str, str]) -> str:
    if all(abs(change) < 0.0005 for change in changes.values()):
        return "no change"
    words = ", ".join(f"{FIGURES[name]} {change:+z.1%}" for name, change in changes.items())
    if not causes:
        return words
    figure, cause = next(iter(causes.items()))
    identifier = f" ({cause})" if cause in titles else ""
    return f"{words}; {FIGURES[figure]} mostly from {causes_in_words(causes, titles)}{identifier}"
