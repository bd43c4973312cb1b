"""The speed-power curve of a given hull, for the command line and for Python."""

import math
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from ferryfit.coefficients import Release
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.hull.offsets import Offsets
from ferryfit.engine.hydrodynamics.speed_power_curve import (
    PowerCurve,
    hull_from,
    power_curve,
    power_curves,
    speeds_from,
)
from ferryfit.engine.hydrodynamics.tank_series import ALL, series_key
from ferryfit.errors import UsageError
from ferryfit.report.terminal.resistance import comparison_plot, curve_plot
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


def resistance_result(
    options: ResistanceOptions, release: Release
) -> PowerCurve | list[PowerCurve]:
    """What `resistance --json` prints. The plot is written too, if `options` names one."""
    check_plot_name(options.plot)
    _check_quantities(options)
    hull, shape = _hull_of(options)
    speeds = None if options.speeds_kn is None else speeds_from(_as_text(options.speeds_kn))
    if series_key(options.series) == ALL:
        curves = power_curves(hull, release, speeds, options.depth_m, shape)
        if options.plot:
            write_output(options.plot, comparison_plot(curves))
        return curves
    curve = power_curve(hull, release, options.series, speeds, options.depth_m, shape)
    if options.plot:
        write_output(options.plot, curve_plot(curve))
    return curve


def _check_quantities(options: ResistanceOptions) -> None:
    if not isinstance(options.series, str):
        raise UsageError(f'series is {options.series!r}. Give one name, such as "npl" or "all".')
    for name, value in options._asdict().items():
        if value is None or not name.endswith(("_m", "_t", "_coefficient")):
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
            "--block-coefficient; or --offsets."
        )
    return hull_from(length, beam, draught, mass, block, options.separation_m), shape


def _as_text(speeds: str | float | Iterable[float]) -> str:
    if isinstance(speeds, str) or not isinstance(speeds, Iterable):
        return str(speeds)
    return ",".join(map(str, speeds))
