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
        Number, quantity("Block coefficient of one hull. Give this or the displacement.", most=0.99)
    ] = None,
    separation_m: Annotated[
        Number,
        quantity("For a catamaran: the distance between its demihulls' centrelines, in metres."),
    ] = None,
    offsets: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help=(
                "Read the hull from a table of offsets. Each row is one point, with the columns "
                "station_m, height_m and half_breadth_m."
            ),
        ),
    ] = None,
    speeds_kn: Annotated[
        str | None,
        typer.Option(
            metavar="FROM:TO:STEP",
            help=(
                "Speeds in knots, as a range such as 20:40:2 or a list such as 20,25,30. The "
                "default is the range in which the series was tested."
            ),
        ),
    ] = None,
    series: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help=(
                "The tank series to use: npl, bailey or series64 for fast round-bilge hulls, ferry "
                "for displacement ferries, or one that you added to the table tank_runs. Give all "
                "to compare every series that covers the hull."
            ),
        ),
    ] = Series.npl.value,
    depth: Annotated[
        Number,
        quantity(
            "Depth of water, in metres, for a monohull. The default is deep water.",
            "--depth",
            "--depth-m",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.svg",
            help="Also plot resistance against speed; for a ship with a sea trial, plot power.",
        ),
    ] = None,
    release: ReleaseName = "latest",
    as_json: Json = False,
    vessel: Annotated[
        str | None,
        typer.Option(
            metavar="CODE",
            help=(
                "Take the hull of a stored ship, by its code or any part of its name, and show its "
                "sea trial. A dimension that you also give replaces the ship's own."
            ),
        ),
    ] = None,
    propulsor: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="waterjet or propeller. The default is a stored ship's own, or else waterjet.",
        ),
    ] = None,
    shafts: Annotated[
        Number,
        quantity("Number of propellers. The default is a stored ship's engines, or 2.", most=12),
    ] = None,
    propeller_diameter_m: Annotated[
        Number, quantity("Propeller diameter, in metres. The default follows the draught.", most=15)
    ] = None,
) -> None:
    """Estimate resistance and power against speed.

    \b
    Examples:
      ferryfit resistance --lwl-m 40 --beam-m 7 --draught-m 1.6 --block-coefficient 0.4
      ferryfit resistance --lwl-m 14.9 --beam-m 3.2 --draught-m 0.8 --displacement-t 12.44
        --depth 3
      ferryfit resistance --lwl-m 60 --beam-m 4.5 --draught-m 2 --displacement-t 260 --series all
      ferryfit resistance --vessel PC1a --displacement-t 100
      ferryfit resistance --vessel PC1a --displacement-t 100 --propulsor propeller --shafts 2
    """
    from ferryfit.jobs.resistance import ResistanceOptions, resistance_result
    from ferryfit.report.terminal.resistance import comparison_text, curve_text
    from ferryfit.workspace import nearest

    hull = (lwl_m, beam_m, draught_m, displacement_t, block_coefficient, separation_m, offsets)
    drive = (propulsor, shafts, propeller_diameter_m)
    options = ResistanceOptions(*hull, speeds_kn, str(series), depth, plot, vessel, *drive)
    result = resistance_result(options, load_release(release), nearest())
    tell_written(plot)
    if as_json:
        print_json(result)
    else:
        print(comparison_text(result) if isinstance(result, list) else curve_text(result))
