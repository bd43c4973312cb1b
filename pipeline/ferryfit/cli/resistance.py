"""The `resistance` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import print_json, write_output
from ferryfit.cli.options import (
    Json,
    Number,
    ReleaseName,
    load_release,
    quantity,
)
from ferryfit.errors import UsageError


class Series(StrEnum):
    npl = "npl"
    ferry = "ferry"


def resistance(
    lwl_m: Annotated[
        Number, quantity("Waterline length, in metres.", "--lwl-m", "--length-m", most=1000)
    ] = None,
    beam_m: Annotated[Number, quantity("Beam of one hull, in metres.", most=200)] = None,
    draught_m: Annotated[Number, quantity("Draught, in metres.", most=50)] = None,
    displacement_t: Annotated[
        Number, quantity("Displacement of the whole ship, in tonnes.")
    ] = None,
    block_coefficient: Annotated[
        Number, quantity("In place of the displacement.", most=0.99)
    ] = None,
    separation_m: Annotated[
        Number, quantity("Distance between a catamaran's centrelines, in metres.")
    ] = None,
    offsets: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help=(
                "In place of the dimensions: station_m, height_m and half_breadth_m, a point to "
                "a row."
            ),
        ),
    ] = None,
    speeds_kn: Annotated[
        str | None,
        typer.Option(
            metavar="FROM:TO:STEP", help="Or a list, such as 20,25,30; else the series' range."
        ),
    ] = None,
    series: Annotated[
        Series, typer.Option(help="Round-bilge fast hulls, or displacement ferries.")
    ] = Series.npl,
    depth: Annotated[
        Number, quantity("Water depth, in metres; monohulls only.", "--depth", "--depth-m")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.svg", help="Also draw resistance against speed.")
    ] = None,
    release: ReleaseName = "latest",
    as_json: Json = False,
) -> None:
    """Estimate resistance and effective power against speed.

    \b
    Examples:
      ferryfit resistance --lwl-m 40 --beam-m 7 --draught-m 1.6 --block-coefficient 0.4
      ferryfit resistance --lwl-m 14.9 --beam-m 3.2 --draught-m 0.8 --displacement-t 12.44
        --depth 3
    """
    from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve, speeds_from
    from ferryfit.report.terminal.resistance import curve_plot, curve_text

    if plot and plot.suffix.lower() != ".svg":
        raise UsageError(f"--plot {plot} must end in .svg, which any browser opens.")
    shape = None
    if offsets:
        from ferryfit.ingest.offsets import read_offsets

        if lwl_m or beam_m or displacement_t or block_coefficient:
            raise UsageError(
                "--offsets gives the dimensions. Besides it, give at most --draught-m."
            )
        shape = read_offsets(offsets, draught_m)
        lwl_m, beam_m, draught_m = shape.length_m, shape.beam_m, shape.draught_m
        block_coefficient = shape.volume_m3 / (lwl_m * beam_m * draught_m)
    if not (lwl_m and beam_m and draught_m) or bool(displacement_t) == bool(block_coefficient):
        raise UsageError(
            "Give --lwl-m, --beam-m, --draught-m and one of --displacement-t and "
            "--block-coefficient; or --offsets."
        )
    hull = hull_from(lwl_m, beam_m, draught_m, displacement_t, block_coefficient, separation_m)
    speeds = speeds_from(speeds_kn) if speeds_kn else None
    curve = power_curve(hull, load_release(release), series.value, speeds, depth, shape)
    if plot:
        write_output(plot, curve_plot(curve))
    if as_json:
        print_json(curve)
    else:
        print(curve_text(curve))
