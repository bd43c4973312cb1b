"""Find the factors with which a parent ship's own brief gives the ship back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import Briefs, Method
from ferryfit.engine.calibration.factors import REAL_FIGURES, Factors, observed_over_designed
from ferryfit.engine.defaults import usual_block
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hull.stored_hull import at_displacement
from ferryfit.engine.hydrodynamics._propulsors import Drive
from ferryfit.engine.hydrodynamics.powering import power
from ferryfit.engine.hydrodynamics.sea_trials import Run
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.physics import Array

WEIGHT_GROUPS = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t")
DETAILS = (*WEIGHT_GROUPS, "overall_depth_m", "demihull_beam_m")
"""The figures of a parent, besides `REAL_FIGURES`, that its factors give back."""
PARENT_STEPS = (
    "hull_mass", "outfit_mass", "machinery_mass", "depth", "demihull_beam", "power_margin",
)  # fmt: skip
"""The factors that only a parent sets. Each multiplies its step, on top of any other factor."""

_MOST_ROUNDS = 60
_TOLERANCE = 1e-4
# Power adds mass, and mass adds power, so a full step can overshoot.
_STEP = 0.7
# Balance methods 1 to 3 stop at 0.1% and cannot meet the tolerance, so this much is accepted.
_NEAR_ENOUGH = 0.01

Figures = Mapping[str, Array]


class Match(NamedTuple):
    """The factors of each parent: a column for each, with NaN where none give the ship back."""

    corrections: Array
    """What each of the release's `Factors` must be multiplied by, and then the `PARENT_STEPS`."""
    has_design: Mask
    """Whether the ship that they give is one that the engine accepts."""


def with_corrections(batch: Briefs, corrections: Array) -> Briefs:
    """The batch with its factors corrected. `corrections` is as in `Match`, by ship."""
    shared, own = np.split(corrections, [len(Factors._fields)])
    return replace(
        batch,
        factors=Factors._make(np.array(batch.factors) * shared),
        parent_factors=dict(zip(PARENT_STEPS, own, strict=True)),
    )


def no_corrections(count: int) -> Array:
    """The corrections that leave `count` ships as they are."""
    return np.ones((len(Factors._fields) + len(PARENT_STEPS), count))


def match(
    batch: Briefs,
    figures: Sequence[Mapping[str, float]],
    trials: Sequence[Sequence[Run]],
    release: Release,
    method: Method,
) -> Match:
    """Correct each factor in turn, until the designs of some real ships are those ships.

    Parameters
    ----------
    batch
        The ships' own briefs.
    figures
        For each ship, those of `REAL_FIGURES` and `DETAILS` that are known.
    trials
        For each ship, the runs of its trial that its delivered power is to agree with.
    release, method
        As for a design.

    Returns
    -------
    The corrections, and whether each ship has a design with them.
    """
    names = (*REAL_FIGURES, *DETAILS)
    real = _with_weights_adding_up(
        {name: np.array([own.get(name, np.nan) for own in figures]) for name in names}
    )
    # Without a balance, mass does not change the hull, so any block coefficient is accepted.
    usual = usual_block(batch.hull_form, release) if method.balance else (0.0, 1.0)
    corrections = no_corrections(len(batch))
    for _ in range(_MOST_ROUNDS):
        corrected = with_corrections(batch, corrections)
        designed, failures = particulars(corrected, ReleaseReader(release), method)
        with np.errstate(all="ignore"):
            on_trial = _trial_over_designed(trials, designed, corrected, release)
            gaps = np.nan_to_num(np.log(_remaining(real, designed, usual, on_trial)))
        worst = np.abs(gaps).max(axis=0)
        if (worst < _TOLERANCE).all():
            break
        corrections *= np.where(worst < _TOLERANCE, 1.0, np.exp(_STEP * np.clip(gaps, -0.5, 0.5)))
    is_matched = worst < _NEAR_ENOUGH
    has_design = is_matched & ~np.isin(np.arange(len(batch)), list(failures))
    return Match(np.where(is_matched, corrections, np.nan), has_design)


def _with_weights_adding_up(real: dict[str, Array]) -> dict[str, Array]:
    """Fill a single missing weight group, and share any rounding in the lightship among them."""
    groups = np.array([real[name] for name in WEIGHT_GROUPS])
    lightship = _known_or(real["lightship_t"], real["displacement_t"] - real["deadweight_t"])
    rest, missing = lightship - np.nansum(groups, axis=0), np.isnan(groups)
    groups = np.where(missing & (missing.sum(axis=0) == 1) & (rest > 0), rest, groups)
    groups *= _known_or(real["lightship_t"] / groups.sum(axis=0), 1.0)
    return real | dict(zip(WEIGHT_GROUPS, groups, strict=True))


def _remaining(
    real: Figures, designed: Figures, usual: tuple[float, float], on_trial: Array
) -> Array:
    """The corrections that are still needed, as in `Match`; NaN where the parent does not say."""
    machinery = _known_or(real["machinery_mass_t"], designed["machinery_mass_t"])
    summed = real["hull_mass_t"] + real["outfit_mass_t"] + machinery
    found = observed_over_designed(
        {**real, "lightship_t": _known_or(real["lightship_t"], summed)}, designed
    )
    hull, outfit = _structure_shares(real, designed, found.lightship)
    # If its mass is unknown and its draught would need an unusual block coefficient, the lightship
    # is corrected until the block coefficient is a usual one.
    block = designed["block_coefficient"]
    by_draught = np.isnan(found.lightship) & np.isfinite(found.draught) & np.isnan(hull)
    lightship = np.where(
        by_draught & np.isnan(outfit), np.clip(block, *usual) / block, found.lightship
    )
    # A demihull of unknown draught keeps its block coefficient, so it grows deeper as it narrows.
    wider = real["demihull_beam_m"] / designed["hull_beam_m"]
    shared = found._replace(
        lightship=lightship,
        draught=_known_or(found.draught, 1 / wider),
        power=_known_or(on_trial, found.power),
    )
    own = {
        "hull_mass": hull,
        "outfit_mass": outfit,
        "machinery_mass": real["machinery_mass_t"] / designed["machinery_mass_t"],
        "depth": real["overall_depth_m"] / designed["depth_m"],
        "demihull_beam": wider * found.draught,
        # A trial sets the delivered power, so the margin must give the installed power.
        "power_margin": real["installed_power_kw"] / designed["installed_power_kw"] / on_trial,
    }
    return np.array([*shared, *(own[step] for step in PARENT_STEPS)])


def _structure_shares(real: Figures, designed: Figures, together: Array) -> tuple[Array, Array]:
    """What hull and outfit each need, beyond the correction that they get `together`."""
    hull, outfit = designed["hull_mass_t"], designed["outfit_mass_t"]
    structure, shared = together * (hull + outfit), _known_or(together, 1.0)
    real_hull = _known_or(real["hull_mass_t"], structure - real["outfit_mass_t"])
    real_outfit = _known_or(real["outfit_mass_t"], structure - real["hull_mass_t"])
    return real_hull / hull / shared, real_outfit / outfit / shared


def _trial_over_designed(
    trials: Sequence[Sequence[Run]], designed: Figures, batch: Briefs, release: Release
) -> Array:
    """Measured over designed power, interpolated to the service speed; NaN without a trial."""
    found, basis = np.full(len(batch), np.nan), ReleaseReader(release)
    for ship, runs in enumerate(trials):
        if not runs:
            continue
        speeds, measured, masses, _ = np.array(runs).T
        form = (np.full(len(runs), designed[name][ship]) for name in Hull._fields[1:])
        hull = at_displacement(Hull(batch.hulls, *form), masses)
        drive = Drive(batch.propulsor, batch.engines[ship])
        needed = power(hull, speeds, basis, batch.factors.power[ship], batch.family, drive)
        # Runs at one speed, such as those with and against the tide, are averaged.
        distinct, groups = np.unique(speeds, return_inverse=True)
        ratios = np.bincount(groups, measured / needed.delivered_power_kw) / np.bincount(groups)
        found[ship] = np.interp(batch.service_speed_kn[ship], distinct, ratios)
    return found


def _known_or(first: Array, second: Array | float) -> Array:
    return np.where(np.isnan(first), second, first)
