"""Resistance and power of a given hull over a range of speeds, in deep or shallow water."""

import math
from typing import Any, NotRequired, TypedDict, cast

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._breaches import breaches_in
from ferryfit.engine._plant import WATERJET, propulsor_of
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hull.offsets import Offsets, simple_form
from ferryfit.engine.hydrodynamics import _propulsors
from ferryfit.engine.hydrodynamics.curve_warnings import (
    _better_series,
    _breach_warnings,
    ratios_of,
    series_warnings,
)
from ferryfit.engine.hydrodynamics.resistance import Resistance, resistance_by
from ferryfit.engine.hydrodynamics.shallow_water import ShallowWater, in_shallow_water
from ferryfit.engine.hydrodynamics.tank_series import (
    FERRY,
    Series,
    all_series,
    series_key,
    series_named,
)
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.errors import UsageError
from ferryfit.physics import SEA_WATER_T_M3, Array, froude_number, speed_at
from ferryfit.trial_records import Trial

_DEFAULT_SPEEDS, _MOST_SPEEDS = 13, 2000
_SLOWEST_KN, _FASTEST_KN = 0.5, 200
_ANOTHER_KIND = (
    "the Ferry Series is of conventional displacement ferries. A fast hull of the same proportions "
    "drags its immersed transom at these speeds, and may have twice the resistance. So use that "
    "series only for a conventional hull. It does not count in the spread"
)


class CurvePoint(TypedDict):
    """One speed of a speed-power curve. The optional keys are present only in shallow water."""

    speed_kn: float
    """Speed, in knots."""
    froude_number: float
    """Froude number on the waterline length."""
    cr_e3: float
    """Residuary resistance coefficient in deep water, times 1,000."""
    depth_froude_number: NotRequired[float]
    """Froude number on the depth of water."""
    regime: NotRequired[str]
    """`subcritical`, `critical` or `supercritical`."""
    thin_ship_deep_cw_e3: NotRequired[float]
    """Wave resistance coefficient in deep water by thin-ship theory, times 1,000."""
    thin_ship_cw_e3: NotRequired[float]
    """Wave resistance coefficient at the given depth by thin-ship theory, times 1,000."""
    wave_ratio: NotRequired[float]
    """Wave resistance at the given depth divided by that in deep water."""
    deep_resistance_kn: NotRequired[float]
    """Total resistance in deep water, in kilonewtons."""
    resistance_kn: float
    """Total resistance, in kilonewtons."""
    effective_power_kw: float
    """Total resistance times speed, in kilowatts."""
    delivered_power_kw: float
    """Power delivered to the propulsors, in kilowatts, with any correction from sea trials.

    It has no margin and no factor from the fleet.
    """
    propulsive_efficiency: float
    """Effective over delivered power."""
    in_range: bool
    """Whether the hull and the speed lie within the range of the series."""


class PowerCurve(TypedDict):
    """Resistance and power of one hull over a range of speeds."""

    release: str
    """Version of the release whose coefficients were used."""
    series: str
    """The series that gave the resistance, such as `npl`, `bailey` or `ferry`."""
    series_title: str
    """The same series as a sentence names it."""
    hull_form: str
    """`monohull` or `catamaran`."""
    displacement_t: float
    """Displacement of the whole ship in sea water, in tonnes."""
    slenderness: float
    """Waterline length divided by the cube root of one hull's displaced volume."""
    wetted_area_m2: float
    """Wetted surface of the whole ship at rest, in square metres."""
    depth_m: float | None
    """Depth of water, in metres; None for deep water."""
    critical_speed_kn: float | None
    """Speed at a depth Froude number of 1, in knots; None for deep water."""
    rows: list[CurvePoint]
    """One point for each speed."""
    warnings: list[str]
    """What a reader must know before trusting the curve."""
    carried: list[str]
    """Ids of the models used that are carried from the literature, not refitted."""
    trial_factor: float
    """The correction from sea trials that the delivered power includes; 1 if there is none."""
    propulsor: str
    """`waterjet`, `propeller`, or another that the release declares."""
    propulsor_title: str
    """The same as a sentence names it."""
    shafts: int | None
    """The number of propellers; None for water jets, whose efficiency does not depend on it."""
    propeller_diameter_m: float | None
    """Diameter of each propeller, in metres; None for water jets."""
    vessel: NotRequired[Trial]
    """The stored ship whose hull this is, with the points of its sea trial, if it has any."""


def hull_from(
    lwl_m: float,
    hull_beam_m: float,
    draught_m: float,
    displacement_t: float | None = None,
    block_coefficient: float | None = None,
    separation_m: float | None = None,
) -> Hull:
    """Make one hull from its main dimensions.

    Parameters
    ----------
    lwl_m, hull_beam_m, draught_m
        Waterline length, beam of one hull and draught, in metres.
    displacement_t
        Displacement of the whole ship in tonnes. It is used if no block coefficient is given.
    block_coefficient
        Block coefficient of one hull.
    separation_m
        Distance between the demihulls' centrelines in metres. Giving it makes a catamaran.

    Returns
    -------
    The hull.

    Raises
    ------
    UsageError
        If the block coefficient is impossible, or the demihulls overlap.
    """
    hulls = 2 if separation_m else 1
    box_t = hulls * lwl_m * hull_beam_m * draught_m * SEA_WATER_T_M3
    block = block_coefficient or (displacement_t or 0) / box_t
    if not 0.01 < block < 1:
        raise UsageError(
            f"These dimensions give a block coefficient of {block:.2f}. Check them, and the "
            "displacement."
        )
    if separation_m and separation_m <= hull_beam_m:
        raise UsageError(
            f"Hulls {hull_beam_m:g} m wide overlap at a separation of {separation_m:g} m. Give "
            "one demihull's beam."
        )
    return Hull(
        hulls, *(np.array(x) for x in (lwl_m, hull_beam_m, separation_m or 0.0, draught_m, block))
    )


def speeds_from(text: str) -> Array:
    """Read speeds in knots from `20:40:2`, `20:40` (in steps of one knot) or `20,25,30`."""
    try:
        speeds = [float(part) for part in text.split(":" if ":" in text else ",")]
        if ":" in text:
            start, stop, step = [*speeds, 1.0] if len(speeds) == 2 else speeds
            count = min(math.floor((stop - start) / step + 1e-9) + 1, _MOST_SPEEDS + 1)
            speeds = [round(start + step * n, 9) for n in range(count)]
    except (ValueError, ArithmeticError):
        speeds = []
    if not 0 < len(speeds) <= _MOST_SPEEDS or not all(
        _SLOWEST_KN <= s <= _FASTEST_KN for s in speeds
    ):
        raise UsageError(
            f'"{text}" is not a range of speeds. Write 20:40:2 or 20,25,30: at most {_MOST_SPEEDS} '
            f"speeds, from {_SLOWEST_KN} to {_FASTEST_KN} kn."
        )
    return np.array(speeds)


def power_curve(
    hull: Hull,
    release: Release,
    series: str = "npl",
    speeds_kn: Array | None = None,
    depth_m: float | None = None,
    offsets: Offsets | None = None,
    propulsor: str = WATERJET,
    shafts: float | None = None,
    propeller_diameter_m: float | None = None,
) -> PowerCurve:
    """Resistance and power of one hull over a range of speeds.

    Parameters
    ----------
    hull
        Waterline dimensions in metres, as `hull_from` gives them.
    release
        Supplies the series.
    series
        `npl`, a series of the table `tank_runs`, or `ferry` for the Ferry Series of monohulls.
    speeds_kn
        Speeds in knots. The default covers the series' range of Froude numbers.
    depth_m
        Depth of water in metres, for a monohull. The default is deep water.
    offsets
        The shape for the shallow-water correction. The default is a simple form with the hull's
        dimensions.
    propulsor
        `waterjet` or `propeller`.
    shafts, propeller_diameter_m
        The number of propellers, and their diameter in metres. The default is two, of the usual
        size for the hull's draught. Water jets use neither.

    Returns
    -------
    A plain dictionary. `PowerCurve` lists its keys and their units.

    Raises
    ------
    UsageError
        If the series is unknown, does not apply to the hull, or gives no positive resistance, or
        if the release has no such propulsor.
    """
    if hull.hulls == 2 and (depth_m or series_key(series) == FERRY):
        method = "The shallow-water method" if depth_m else "The Ferry Series"
        raise UsageError(
            f"{method} is for monohulls only. Leave it out, or give a hull with no separation."
        )
    basis, chosen = ReleaseReader(release), series_named(release, series, hull.hulls)
    drive = _propulsors.drive_named(propulsor, shafts, propeller_diameter_m, release)
    critical_kn = speed_at(1, depth_m) if depth_m else None
    speeds = _default_speeds(hull, chosen, depth_m) if speeds_kn is None else speeds_kn
    result = deep = resistance_by(chosen.name, hull, speeds, basis)
    columns: dict[str, Any] = {
        "speed_kn": speeds,
        "froude_number": deep.froude_number,
        "cr_e3": 1e3 * deep.residuary,
    }
    untested, breaches = chosen.untested(ratios_of(hull)), breaches_in(basis)
    in_range = np.full(len(speeds), not untested)
    for breach in breaches:
        in_range &= np.logical_not(breach.where)
    warnings = _breach_warnings(breaches, speeds) + untested
    warnings += series_warnings(chosen, hull, deep.froude_number, release)
    if depth_m:
        shape = offsets or simple_form(
            *map(float, (hull.lwl_m, hull.beam_m, hull.draught_m, hull.block_coefficient))
        )
        shallow = in_shallow_water(deep, shape, depth_m, basis)
        result = shallow.resistance
        columns |= _shallow_water_columns(shallow, deep)
        if "critical" in shallow.regimes:
            warnings.append(
                f"near the critical speed, {critical_kn:.1f} kn, linear theory is least reliable, "
                "so those rows are only rough estimates"
            )
    if not (result.total_kilonewtons > 0).all():
        raise UsageError(
            f"The series gives no positive resistance here ({'; '.join(warnings)}). Choose "
            "another series, or other speeds."
        )
    predicted = _propulsors.predicted_power_kw(
        result.effective_power_kw, hull, speeds, drive, basis
    )
    delivered = _propulsors.as_on_trial(predicted, drive, basis)
    columns |= {
        "resistance_kn": result.total_kilonewtons,
        "effective_power_kw": result.effective_power_kw,
        "delivered_power_kw": delivered,
        "propulsive_efficiency": result.effective_power_kw / delivered,
        "in_range": in_range,
    }
    driven, diameter = propulsor_of(release, drive.propulsor), None
    if driven.is_propeller:
        diameter = float(_propulsors.propellers(hull, drive, basis).propeller_diameter_m)
        overloaded = [each for each in breaches_in(basis) if each.model == driven.loss_model]
        warnings += _breach_warnings(overloaded, speeds)
    if too_fast := _propulsors.cavitation(drive, speeds.max(), release):
        warnings.append(f"{too_fast}, so the delivered power at those speeds is too low")
    return {
        "release": release.version,
        "series": chosen.name,
        "series_title": chosen.title,
        "hull_form": "monohull" if hull.hulls == 1 else "catamaran",
        "displacement_t": float(hull.displacement_t),
        "slenderness": float(hull.slenderness),
        "wetted_area_m2": float(deep.wetted_area_m2),
        "depth_m": depth_m,
        "critical_speed_kn": critical_kn,
        "rows": _points(columns, len(speeds)),
        "warnings": warnings,
        "carried": basis.carried(),
        "trial_factor": float(_propulsors.as_on_trial(np.ones(1), drive, basis)[0]),
        "propulsor": driven.name,
        "propulsor_title": driven.title,
        "shafts": int(drive.shafts) if driven.is_propeller else None,
        "propeller_diameter_m": diameter,
    }


def power_curves(
    hull: Hull,
    release: Release,
    speeds_kn: Array | None = None,
    depth_m: float | None = None,
    offsets: Offsets | None = None,
    **propulsion: Any,
) -> list[PowerCurve]:
    """The curve of one hull by every series that covers it, at the same speeds.

    Parameters
    ----------
    hull, release, depth_m, offsets
        As for `power_curve`.
    speeds_kn
        Speeds in knots. The default is the range of the first series that covers the hull.
    **propulsion
        The `propulsor`, `shafts` and `propeller_diameter_m` of `power_curve`.

    Returns
    -------
    A curve for each series that covers the hull at one of the speeds or more. If there is none,
    the curves of all the round-bilge series, each with its warnings.
    """

    def curve_by(series: Series, speeds: Array) -> PowerCurve:
        curve = power_curve(hull, release, series.name, speeds, depth_m, offsets, **propulsion)
        # A comparison already shows the other series, so it need not advise them.
        advice = list(_better_series(series, hull, froude_number(speeds, hull.lwl_m), release))
        return {**curve, "warnings": [text for text in curve["warnings"] if text not in advice]}

    known, shape = all_series(release, hull.hulls), ratios_of(hull)
    covering = [series for series in known if series.covers(shape)]
    if speeds_kn is None:
        speeds_kn = _default_speeds(hull, (covering or known)[0], depth_m)
    froude, curves = froude_number(speeds_kn, hull.lwl_m), []
    for series in covering:
        tested = series.has_speed(froude)
        if tested.any() and series.name == FERRY:
            # The Ferry Series is a polynomial in speed, which means nothing beyond its range.
            curves.append(curve_by(series, speeds_kn[tested]))
            curves[-1]["warnings"].append(_ANOTHER_KIND)
        elif tested.any():
            curves.append(curve_by(series, speeds_kn))
    return curves or [curve_by(series, speeds_kn) for series in known if series.name != FERRY]


def _shallow_water_columns(shallow: ShallowWater, deep: Resistance) -> dict[str, Any]:
    return {
        "depth_froude_number": shallow.depth_froude_number,
        "regime": shallow.regimes,
        "thin_ship_deep_cw_e3": 1e3 * shallow.deep_wave_coefficient,
        "thin_ship_cw_e3": 1e3 * shallow.wave_coefficient,
        "wave_ratio": shallow.wave_ratio,
        "deep_resistance_kn": deep.total_kilonewtons,
    }


def _points(columns: dict[str, Any], count: int) -> list[CurvePoint]:
    """The columns as one dictionary of plain Python values for each speed."""
    lists = [np.broadcast_to(values, count).tolist() for values in columns.values()]
    rows = zip(*lists, strict=True)
    return [cast(CurvePoint, dict(zip(columns, row, strict=True))) for row in rows]


def _default_speeds(hull: Hull, series: Series, depth_m: float | None) -> Array:
    """The series' own range, reaching down to cover the critical speed in shallow water."""
    low, high = (speed_at(end, float(hull.lwl_m)) for end in series.model.range["froude_number"])
    if not depth_m:
        return np.linspace(low, high, _DEFAULT_SPEEDS if high > low else 1)
    return np.linspace(min(low, 0.6 * speed_at(1, depth_m)), high, 2 * _DEFAULT_SPEEDS - 1)
