"""The `design` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ferryfit.cli.console import (
    open_workspace,
    print_json,
    progress,
    tell,
    tell_findings,
    tell_written,
)
from ferryfit.cli.options import (
    Decimal,
    Encoding,
    Json,
    Maps,
    Number,
    ReleaseName,
    Sets,
    SheetName,
    load_release,
    quantity,
    read_options,
)


class FuelBasis(StrEnum):
    """The values of `--fuel-basis`."""

    delivered = "delivered"
    effective = "effective"


class Sizing(StrEnum):
    """The values of `--sizing`."""

    areas = "areas"
    fleet = "fleet"


def design(
    context: typer.Context,
    family: Annotated[
        str | None,
        typer.Option(help="PM, PC, VM or VC: passenger or vehicle, monohull or catamaran."),
    ] = None,
    passengers: Annotated[Number, quantity("Passengers.")] = None,
    cars: Annotated[Number, quantity("Cars, for VM and VC.", zero=True)] = None,
    lane_m: Annotated[
        Number, quantity("Lorry lane besides the cars, in metres.", zero=True)
    ] = None,
    service_speed_kn: Annotated[Number, quantity("Service speed, in knots.")] = None,
    slenderness: Annotated[
        Number, quantity("Waterline length over the cube root of one hull's volume.")
    ] = None,
    beam_draught_ratio: Annotated[Number, quantity("B/T of one hull.")] = None,
    block_coefficient: Annotated[Number, quantity("Block coefficient of one hull.", most=1)] = None,
    separation_ratio: Annotated[Number, quantity("S/L of a catamaran.", zero=True)] = None,
    comfort: Annotated[
        str | None, typer.Option(help="economy, standard or luxury: sets the two areas below.")
    ] = None,
    seat_area_m2: Annotated[
        Number, quantity("Seating area per passenger, in square metres.")
    ] = None,
    passenger_area_ratio: Annotated[Number, quantity("Passenger area over seating area.")] = None,
    engine: Annotated[str | None, typer.Option(help="diesel (the default) or gas_turbine.")] = None,
    engines: Annotated[
        Number, quantity("Number of main engines, each with a gearbox and a jet.")
    ] = None,
    engine_rpm: Annotated[Number, quantity("Speed of a diesel, in rpm.", zero=True)] = None,
    range_nm: Annotated[Number, quantity("Range, in nautical miles.")] = None,
    crew: Annotated[Number, quantity("Crew.", zero=True)] = None,
    decks: Annotated[Number, quantity("Outfitted decks.")] = None,
    deadweight_t: Annotated[Number, quantity("Deadweight, in tonnes.")] = None,
    max_loa_m: Annotated[Number, quantity("Limit on the overall length, in metres.")] = None,
    max_beam_m: Annotated[Number, quantity("Limit on the beam, in metres.")] = None,
    max_draught_m: Annotated[Number, quantity("Limit on the draught, in metres.")] = None,
    parent: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Calibrate on this ship; it fills the brief's gaps."),
    ] = None,
    price_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Give the price in this year's dollars.")
    ] = None,
    briefs: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table with a brief to a row; the options above fill its gaps."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the designs to a .csv or .json file.")
    ] = None,
    release: ReleaseName = "latest",
    sizing: Annotated[
        Sizing,
        typer.Option(
            help="From deck areas, as the thesis does, or from the fleet's length and beam."
        ),
    ] = Sizing.areas,
    no_balance: Annotated[
        bool, typer.Option("--no-balance", help="Keep the first hull, whatever the ship weighs.")
    ] = False,
    balance_method: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=4,
            help="Hold slenderness (1), B/T (2), block coefficient (3) or real ships' proportions "
            "(4). Else the release's choice.",
        ),
    ] = None,
    no_calibration: Annotated[
        bool, typer.Option("--no-calibration", help="Leave out the factors from real ships.")
    ] = False,
    fuel_basis: Annotated[
        FuelBasis, typer.Option(help="The power at which fuel is burnt.")
    ] = FuelBasis.delivered,
    uncertainty: Annotated[bool, typer.Option("--uncertainty", help="Add 5-95% bands.")] = False,
    seed: Annotated[int, typer.Option(min=0, help="Seed of sampled bands.")] = 0,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """Make a concept design: dimensions, power, masses and costs.

    What the brief leaves out comes from the release.

    Example: ferryfit design --family VC --passengers 650 --cars 150 --service-speed-kn 36
    """
    from ferryfit.engine import Brief, Method, NoDesignError
    from ferryfit.jobs.designs import check_output, design_one, design_table, write_designs
    from ferryfit.jobs.prices import add_prices, inflation_to
    from ferryfit.report.terminal.design import design_text, designs_csv

    check_output(output)
    given = {n: v for n, v in context.params.items() if n in Brief._fields and v is not None}
    method = Method(
        not no_balance, balance_method, fuel_basis.value, sizing.value, not no_calibration
    )
    chosen, seeded = load_release(release), seed if uncertainty else None
    if briefs:
        options = read_options(decimal, encoding, sheet, maps, sets)
        with progress() as step:
            step(f"Designing the briefs of {briefs.name}")
            designs, findings, _ = design_table(briefs, given, chosen, method, seeded, options)
        tell_findings(findings, "note", "warning")
        tell_failed(sum("error" in each for each in designs), len(designs))
    else:
        designs = [design_one(given, chosen, method, seeded)]

    if price_year is not None:
        add_prices(designs, price_year, inflation_to(price_year, open_workspace(needed=False)))
    if output:
        write_designs(output, designs)
        tell_written(output)
    if as_json:
        print_json(designs if briefs else designs[0])
    if briefs:
        if not (as_json or output):
            print(designs_csv(designs), end="")
    elif "error" in designs[0]:
        raise NoDesignError(designs[0]["error"])
    elif not as_json:
        print(design_text(designs[0]))


def tell_failed(failed: int, briefs: int) -> None:
    """Warn that some of the briefs have no design, if that is so."""
    if failed:
        tell(f"Warning: {failed:,} of {briefs:,} briefs have no design; see their `error`.")
