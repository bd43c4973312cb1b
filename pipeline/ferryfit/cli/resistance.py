"""The `resistance` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import print_json, tell_written
from ferryfit.cli.options import (
    Json,
    Number,
    ReleaseName,
    load_release,
    quantity,
)


class Series(StrEnum):
    """The values of `--series` that every release has."""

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
        str,
        typer.Option(
            metavar="NAME",
            help=(
                "npl, bailey or series64 for round-bilge fast hulls; ferry for displacement "
                "ferries; a series of your own in tank_runs; or all that cover the hull."
            ),
        ),
    ] = Series.npl.value,
    depth: Annotated[
        Number, quantity("Water depth, in metres; monohulls only.", "--depth", "--depth-m")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.svg", help="Also draw resistance against speed.")
    ] = None,
    release: ReleaseName = "latest",
    as_json: Json = False,
) -> None:
    """Estimate resistance and power against speed.

    \b
    Examples:
      ferryfit resistance --lwl-m 40 --beam-m 7 --draught-m 1.6 --block-coefficient 0.4
      ferryfit resistance --lwl-m 14.9 --beam-m 3.2 --draught-m 0.8 --displacement-t 12.44
        --depth 3
      ferryfit resistance --lwl-m 60 --beam-m 4.5 --draught-m 2 --displacement-t 260 --series all
    """
    from ferryfit.jobs.resistance import ResistanceOptions, resistance_result
    from ferryfit.report.terminal.resistance import comparison_text, curve_text

    hull = (lwl_m, beam_m, draught_m, displacement_t, block_coefficient, separation_m, offsets)
    options = ResistanceOptions(*hull, speeds_kn, str(series), depth, plot)
    result = resistance_result(options, load_release(release))
    tell_written(plot)
    if as_json:
        print_json(result)
    else:
        print(comparison_text(result) if isinstance(result, list) else curve_text(result))
