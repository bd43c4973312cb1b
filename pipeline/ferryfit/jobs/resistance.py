"""The speed-power curve of a given hull, for the command line and for Python."""

import math
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import WATERJET
from ferryfit.engine.calibration.similar_ships import DESIGNED_AS
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hull.offsets import Offsets
from ferryfit.engine.hull.stored_hull import StoredHull, stored_hull
from ferryfit.engine.hydrodynamics.sea_trials import (
    _own_drive,
    _shafts_taken,
    other_propulsor,
    runs_of,
    trial_of,
)
from ferryfit.engine.hydrodynamics.speed_power_curve import (
    PowerCurve,
    hull_from,
    power_curve,
    power_curves,
    speeds_from,
)
from ferryfit.engine.hydrodynamics.tank_series import ALL, series_key
from ferryfit.engine.stored_ships import StoredShip
from ferryfit.errors import UsageError
from ferryfit.jobs.stored_vessel import stored_vessel
from ferryfit.report.terminal.resistance import comparison_plot, curve_plot
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import check_plot_name, write_output


class ResistanceOptions(NamedTuple):
    """The options of `ferryfit resistance`, under their own names."""

    lwl_m: float | None = None
    beam_m: float | None = None
    draught_m: float | None = None
    displacement_t: float | None = None
    block_coefficient: float | None = None
    separation_m: float | None = None
    offsets: Path | None = None
    speeds_kn: str | float | Iterable[float] | None = None
    series: str = "npl"
    depth_m: float | None = None
    plot: Path | None = None
    vessel: str | None = None
    propulsor: str | None = None
    shafts: float | None = None
    propeller_diameter_m: float | None = None


def resistance_result(
    options: ResistanceOptions, release: Release, workspace: Workspace | None = None
) -> PowerCurve | list[PowerCurve]:
    """What `resistance --json` prints. The plot is written too, if `options` names one.

    A `vessel` is looked up in the workspace, if one is given, and then in the release.
    """
    check_plot_name(options.plot)
    _check_quantities(options)
    ship = None
    notes: list[str] = []
    sizes_propellers = options.shafts or options.propeller_diameter_m
    if options.vessel is not None:
        ship = stored_vessel(str(options.vessel), release, workspace)
        options, of_hull = _with_hull_of(ship, options, release)
        options, of_drive = _with_drive_of(ship, options, release)
        notes = of_drive + of_hull
    hull, shape = _hull_of(options)
    speeds = None if options.speeds_kn is None else speeds_from(_as_text(options.speeds_kn))
    is_comparison = series_key(options.series) == ALL
    drive: dict[str, Any] = {"propulsor": options.propulsor or WATERJET, "shafts": options.shafts}
    drive["propeller_diameter_m"] = options.propeller_diameter_m
    if is_comparison:
        curves = power_curves(hull, release, speeds, options.depth_m, shape, **drive)
    else:
        curves = [
            power_curve(hull, release, options.series, speeds, options.depth_m, shape, **drive)
        ]
    if sizes_propellers and not curves[0]["shafts"]:
        raise UsageError(
            f"--shafts and --propeller-diameter-m are for propellers, but this curve is for "
            f"{curves[0]['propulsor_title']}. Leave them out, or give --propulsor propeller."
        )
    if ship:
        for curve in curves:
            curve["vessel"] = trial_of(ship, release, curve["series"])
            curve["warnings"] += notes
    if options.plot:
        write_output(
            options.plot, comparison_plot(curves) if is_comparison else curve_plot(curves[0])
        )
    return curves if is_comparison else curves[0]


def _with_hull_of(
    ship: StoredShip, given: ResistanceOptions, release: Release
) -> tuple[ResistanceOptions, list[str]]:
    """The options with their gaps filled from a stored ship, and warnings about that hull."""
    if ship.row["family"] not in DESIGNED_AS:
        raise UsageError(
            f"Vessel {ship.label} is not known to be a monohull or a catamaran, and the tank "
            "series cover no other hull. Give its dimensions in place of --vessel."
        )
    own = stored_hull(ship.row, release)
    separation = given.separation_m or own.separation_m
    if given.offsets:
        return given._replace(separation_m=separation), []
    changes = {"lwl_m": given.lwl_m, "hull_beam_m": given.beam_m, "draught_m": given.draught_m}
    changes |= {"separation_m": given.separation_m, "displacement_t": given.displacement_t}
    notes = [how for name, how in own.estimates.items() if not changes[name]]
    mass = _displacement_of(ship, own, given, release)
    draught = given.draught_m or own.draught_m
    if given.displacement_t and own.displacement_t and not (given.draught_m or own.lacking):
        draught = float(own.at(np.array(mass, float)).draught_m)
    filled = given._replace(
        lwl_m=given.lwl_m or own.lwl_m,
        beam_m=given.beam_m or own.hull_beam_m,
        draught_m=draught,
        displacement_t=mass,
        separation_m=separation,
    )
    _check_nothing_lacks(ship, filled, own.hulls)
    if mass and not (given.displacement_t or own.displacement_t):
        notes.append("the ship's own displacement is not known, so that of its trial is used")
    elif not given.draught_m and draught != own.draught_m:
        notes.append(f"the draught at this displacement is estimated as {draught:.2f} m")
    return filled, notes


def _with_drive_of(
    ship: StoredShip, given: ResistanceOptions, release: Release
) -> tuple[ResistanceOptions, list[str]]:
    """The options with a stored ship's propulsor and shafts, and warnings about them."""
    own = _own_drive(ship, release)
    filled = given._replace(
        propulsor=given.propulsor or own.propulsor, shafts=given.shafts or float(own.shafts)
    )
    notes = [] if given.shafts else _shafts_taken(ship, release)
    if own.propulsor == WATERJET and (other := other_propulsor(ship)):
        notes.append(other)
    return filled, notes


def _displacement_of(
    ship: StoredShip, own: StoredHull, given: ResistanceOptions, release: Release
) -> float | None:
    """The one given, else the ship's own, else the greatest of its trial."""
    if given.displacement_t or given.block_coefficient:
        return given.displacement_t
    on_trial = [run.displacement_t for run, distrust in runs_of(ship, release) if not distrust]
    return own.displacement_t or max(on_trial, default=None)


def _check_nothing_lacks(ship: StoredShip, filled: ResistanceOptions, hulls: int) -> None:
    needed = {
        "--lwl-m": ("length", filled.lwl_m),
        "--beam-m": ("beam" if hulls == 1 else "demihull beam", filled.beam_m),
        "--draught-m": ("draught", filled.draught_m),
        "--displacement-t": ("displacement", filled.displacement_t or filled.block_coefficient),
        "--separation-m": ("separation", filled.separation_m or hulls == 1),
    }
    if lacking := {option: words for option, (words, value) in needed.items() if not value}:
        raise UsageError(
            f"Vessel {ship.label} has no known {' or '.join(lacking.values())}. Give "
            f"{' and '.join(lacking)} too."
        )


def _check_quantities(options: ResistanceOptions) -> None:
    if not isinstance(options.series, str):
        raise UsageError(f'series is {options.series!r}. Give one name, such as "npl" or "all".')
    for name, value in options._asdict().items():
        if value is None or not name.endswith(("_m", "_t", "_coefficient", "shafts")):
            continue
        if not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise UsageError(f"{name} is {value!r}. Give a number above zero.")


def _hull_of(options: ResistanceOptions) -> tuple[Hull, Offsets | None]:
    length, beam, draught = options.lwl_m, options.beam_m, options.draught_m
    mass, block, shape = options.displacement_t, options.block_coefficient, None
    if options.offsets:
        from ferryfit.ingest.offsets import read_offsets

        if length or beam or mass or block:
            raise UsageError(
                "--offsets gives the dimensions. Besides it, give at most --draught-m."
            )
        shape = read_offsets(options.offsets, draught)
        length, beam, draught = shape.length_m, shape.beam_m, shape.draught_m
        block = shape.volume_m3 / (length * beam * draught)
    if not (length and beam and draught) or bool(mass) == bool(block):
        raise UsageError(
            "Give --lwl-m, --beam-m, --draught-m and one of --displacement-t and "
            "--block-coefficient. Or give --offsets, or --vessel."
        )
    return hull_from(length, beam, draught, mass, block, options.separation_m), shape


def _as_text(speeds: str | float | Iterable[float]) -> str:
    if isinstance(speeds, str) or not isinstance(speeds, Iterable):
        return str(speeds)
    return ",".join(map(str, speeds))
