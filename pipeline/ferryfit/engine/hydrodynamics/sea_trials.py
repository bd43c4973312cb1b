"""A ship's sea trial, set against the power that is predicted for its hull."""

import math
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import WATERJET, Propulsor, propulsor_of, propulsors_of
from ferryfit.engine.calibration.similar_ships import DESIGNED_AS, trusted_figures
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hull.stored_hull import StoredHull, stored_hull
from ferryfit.engine.hydrodynamics._propulsors import (
    WATER_JETS,
    Drive,
    as_on_trial,
    cavitation,
    predicted_power_kw,
)
from ferryfit.engine.hydrodynamics.resistance import resistance_by
from ferryfit.engine.hydrodynamics.tank_series import (
    _NEAR_THE_TESTS,
    FERRY,
    Series,
    all_series,
    design_series,
    series_named,
)
from ferryfit.engine.hydrodynamics.wetted_surface import shape_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.stored_ships import Row, StoredShip, damaged
from ferryfit.physics import Array, froude_number, speed_at
from ferryfit.trial_records import Trial as Trial
from ferryfit.trial_records import TrialPoint
from ferryfit.workspace import TRIALS

# The limits of deep water, for a release that declares none.
_DEEP_WATER = {"trial_most_depth_froude_number": 0.6, "trial_least_depth_length_ratio": 0.5}
# A block coefficient beyond these means that the dimensions or the displacement are wrong.
_POSSIBLE_BLOCK = (0.15, 0.9)
_WORDS = {
    "slenderness": "slenderness",
    "beam_draught_ratio": "B/T",
    "block_coefficient": "block coefficient",
    "separation_ratio": "S/L",
    "froude_number": "Froude number",
}


class Run(NamedTuple):
    """One measurement of a trial. A depth of water that is not known is NaN."""

    speed_kn: float
    power_kw: float
    displacement_t: float
    water_depth_m: float


def runs_of(ship: StoredShip, release: Release) -> list[tuple[Run, str]]:
    """Each run of a ship's trial, with the reason for which its row is distrusted, if any."""
    try:
        return [(_run(row), _distrust(row)) for row in ship.trials]
    except (KeyError, ValueError) as error:
        raise damaged(TRIALS, release, error) from None


def _run(row: Row) -> Run:
    return Run._make(float(row[name] or "nan") for name in Run._fields)


def _distrust(row: Row) -> str:
    if doubtful := row.get("doubtful"):
        return f"its {doubtful.split()[0]} is doubtful"
    if not all(row[name] for name in Run._fields[:3]):
        return "it lacks a speed, a power or a displacement"
    return row.get("excluded") or (f"it is flagged {row['flag']}" if row.get("flag") else "")


def is_shallow(run: Run, lwl_m: float, release: Release) -> bool:
    """Whether the bottom was near enough to change the ship's waves.

    It was not if the ship was slow for the depth, or short for it.
    """
    most_froude, least_ratio = (release.methods.setting(*limit) for limit in _DEEP_WATER.items())
    depth = run.water_depth_m
    return depth < least_ratio * lwl_m and run.speed_kn > speed_at(most_froude, depth)


def trial_points(ship: StoredShip, release: Release, series: str | None = None) -> list[TrialPoint]:
    """Set each run of a ship's trial against the prediction for its hull at that displacement.

    Parameters
    ----------
    ship
        The ship's row, and its rows of the table `trials`.
    release
        Supplies the series, the propulsor's efficiency and the limits of deep water.
    series
        The name of a tank series. The default is the one that `design` uses for the family.

    Returns
    -------
    A point for each row of the ship's trial, in the same order.
    """
    runs = runs_of(ship, release)
    points = [_measured(run, reason) for run, reason in runs]
    hull = _known_hull(ship, release)
    if isinstance(hull, str) or not runs:
        return [{**point, "left_out": point["left_out"] or str(hull)} for point in points]
    speeds, _, masses, _ = np.array([run for run, _ in runs]).T
    chosen = series_named(release, series or series_for(ship, release), hull.hulls)
    basis, drive = ReleaseReader(release), _own_drive(ship, release)
    with np.errstate(all="ignore"):
        floating = hull.at(masses)
        effective = resistance_by(chosen.name, floating, speeds, basis).effective_power_kw
        predicted = predicted_power_kw(effective, floating, speeds, drive, basis)
        delivered = as_on_trial(predicted, drive, basis)
    outside = _outside_tests(chosen, floating, speeds, release)
    for index, (point, (run, _)) in enumerate(zip(points, runs, strict=True)):
        impossible = _impossible_block(float(floating.block_coefficient[index]))
        if predicted[index] > 0 and not impossible:
            point["predicted_power_kw"] = float(predicted[index])
            point["delivered_power_kw"] = float(delivered[index])
        reasons = (
            point["left_out"],
            impossible,
            other_propulsor(ship) if drive.propulsor == WATERJET else None,
            cavitation(drive, run.speed_kn, release),
            _shallow_water(run, float(floating.lwl_m[index]), release),
            outside[index],
            None if point["predicted_power_kw"] else "the series gives no positive power here",
        )
        point["left_out"] = next(filter(None, reasons), None)
    return points


def trial_of(ship: StoredShip, release: Release, series: str | None = None) -> Trial:
    """A ship's whole trial beside its prediction. The arguments are those of `trial_points`."""
    points = [
        point
        for point in trial_points(ship, release, series)
        if math.isfinite(point["speed_kn"] + point["power_kw"] + point["displacement_t"])
    ]
    hull, propulsor = _known_hull(ship, release), _own_propulsor(ship, release)
    estimates = [] if isinstance(hull, str) else list(hull.estimates.values())
    return {
        "vessel": ship.code,
        "name": ship.name or None,
        "series": series or series_for(ship, release),
        "estimates": estimates + _shafts_taken(ship, release),
        "points": sorted(points, key=lambda point: (point["displacement_t"], point["speed_kn"])),
        "propulsor_title": propulsor.title,
        "trial_model": propulsor.trial_model,
    }


def series_for(ship: StoredShip, release: Release) -> str:
    """The name of the series by which `design` powers this ship's family."""
    return design_series(release, DESIGNED_AS.get(ship.row["family"], ""))


def other_propulsor(ship: StoredShip) -> str | None:
    """A phrase if the ship is known to have no water jets; otherwise None."""
    propulsor = ship.row.get("propulsor")
    if propulsor and propulsor != "waterjet":
        return f'the prediction is for water jets, and the ship\'s propulsor is "{propulsor}"'
    return None


def _own_drive(ship: StoredShip, release: Release) -> Drive:
    """The ship's propulsor, with a shaft for each engine; jets if the release has no other."""
    name = ship.row.get("propulsor", "")
    is_predicted = release.methods.own_plants and name in propulsors_of(release)
    known = trusted_figures(ship.row, ("engines",), release)
    return Drive(name if is_predicted else WATERJET, known.get("engines", WATER_JETS.shafts))


def _own_propulsor(ship: StoredShip, release: Release) -> Propulsor:
    return propulsor_of(release, _own_drive(ship, release).propulsor)


def _shafts_taken(ship: StoredShip, release: Release) -> list[str]:
    is_known = trusted_figures(ship.row, ("engines",), release)
    if _own_propulsor(ship, release).is_propeller and not is_known:
        return ["the number of shafts is taken as two"]
    return []


def _measured(run: Run, reason: str) -> TrialPoint:
    return {
        "speed_kn": run.speed_kn,
        "displacement_t": run.displacement_t,
        "water_depth_m": None if math.isnan(run.water_depth_m) else run.water_depth_m,
        "power_kw": run.power_kw,
        "predicted_power_kw": None,
        "delivered_power_kw": None,
        "left_out": reason or None,
    }


def _known_hull(ship: StoredShip, release: Release) -> StoredHull | str:
    """The ship's hull, or else why no power can be predicted for it."""
    if ship.row["family"] not in DESIGNED_AS:
        return "the ship is not known to be a monohull or a catamaran"
    hull = stored_hull(ship.row, release)
    if hull.lacking:
        return f"the hull is not known well enough: the ship lacks {' and '.join(hull.lacking)}"
    return hull


def _impossible_block(block: float) -> str | None:
    if _POSSIBLE_BLOCK[0] < block < _POSSIBLE_BLOCK[1]:
        return None
    return f"the ship's dimensions and this displacement give a block coefficient of {block:.2f}"


def _shallow_water(run: Run, lwl_m: float, release: Release) -> str | None:
    if not is_shallow(run, lwl_m, release):
        return None
    return f"the water was shallow: {run.water_depth_m:g} m, under a waterline of {lwl_m:.0f} m"


def _outside_tests(
    chosen: Series, hull: Hull, speeds_kn: Array, release: Release
) -> list[str | None]:
    """For each run, why the tank tests give no ground for its prediction; None if they do.

    Nearly every fast monohull is wider than the Southampton models, by which `design` still powers
    it. So a monohull counts at the chosen series' speeds if any round-bilge series covers it.
    """
    inputs = {**shape_of(hull), "froude_number": froude_number(speeds_kn, hull.lwl_m)}
    reach = _NEAR_THE_TESTS if release.methods.near_trials else 1.0
    own = _onto_range(chosen, inputs, reach)
    reasons = _outside_series(chosen, own)
    others = [s for s in all_series(release) if s.name != FERRY] if hull.hulls == 1 else []
    is_tested = chosen.has_speed(own["froude_number"])
    for other in others:
        for index, reason in enumerate(_outside_series(other, _onto_range(other, inputs, reach))):
            if reason is None and is_tested[index]:
                reasons[index] = None
            elif reason is None:
                reasons[index] = f"its Froude number is outside the range of {chosen.title}"
    return reasons


def _limits_of(series: Series) -> dict[str, list[float]]:
    return {**series.about.get("covers", {}), **series.model.range}


def _onto_range(series: Series, ratios: dict[str, Array], reach: float) -> dict[str, Array]:
    """Move each ratio that is within the factor `reach` of the series' range to its edge."""
    moved = dict(ratios)
    for name, (low, high) in _limits_of(series).items():
        is_near = (low / reach <= ratios[name]) & (ratios[name] <= high * reach)
        moved[name] = np.where(is_near, np.clip(ratios[name], low, high), ratios[name])
    return moved


def _outside_series(series: Series, inputs: dict[str, Array]) -> list[str | None]:
    """For each run, the first ratio that is outside the series."""
    beyond = np.zeros(len(inputs["froude_number"]), bool)
    for breach in series.model.breaches(inputs):
        beyond |= np.broadcast_to(breach.where, beyond.shape)
    reasons: list[str | None] = []
    for index in range(len(beyond)):
        own = {name: float(values[index]) for name, values in inputs.items()}
        if not (beyond[index] or series.untested(own)):
            reasons.append(None)
            continue
        reasons.append(_first_breach(series.title, own, _limits_of(series)))
    return reasons


def _first_breach(title: str, own: dict[str, float], limits: dict[str, list[float]]) -> str:
    for name, words in _WORDS.items():
        low, high = limits.get(name, (-math.inf, math.inf))
        # A monohull has no separation.
        if own[name] and not low <= own[name] <= high:
            side = f"below {low:.3g}" if own[name] < low else f"above {high:.3g}"
            return f"its {words} is {side}, where the range of {title} ends"
    return f"the hull is outside the range of {title}"
