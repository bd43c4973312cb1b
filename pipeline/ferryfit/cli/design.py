"""The `design` command."""

import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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

if TYPE_CHECKING:
    from ferryfit.engine import Design
    from ferryfit.jobs._brief_tables import TableOfBriefs
    from ferryfit.jobs._dollars import Dollars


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
    passengers: Annotated[Number, quantity("Number of passengers.")] = None,
    cars: Annotated[Number, quantity("Number of cars, for VM and VC.", zero=True)] = None,
    lane_m: Annotated[
        Number, quantity("Length of lorry lane besides the cars, in metres.", zero=True)
    ] = None,
    service_speed_kn: Annotated[Number, quantity("Service speed, in knots.")] = None,
    slenderness: Annotated[
        Number, quantity("Waterline length over the cube root of one hull's volume.")
    ] = None,
    beam_draught_ratio: Annotated[
        Number, quantity("Beam of one hull over its draught, B/T.")
    ] = None,
    block_coefficient: Annotated[Number, quantity("Block coefficient of one hull.", most=1)] = None,
    separation_ratio: Annotated[
        Number,
        quantity("Distance between the demihulls' centrelines over the length, S/L.", zero=True),
    ] = None,
    comfort: Annotated[
        str | None,
        typer.Option(
            help="economy, standard or luxury. It sets the defaults of the next two options."
        ),
    ] = None,
    seat_area_m2: Annotated[
        Number, quantity("Seating area per passenger, in square metres.")
    ] = None,
    passenger_area_ratio: Annotated[Number, quantity("Passenger area over seating area.")] = None,
    engine: Annotated[
        str | None,
        typer.Option(
            help="diesel (the default), gas_turbine, battery, or another that the release declares."
        ),
    ] = None,
    engines: Annotated[
        Number, quantity("Number of main engines, each with its own propulsor.")
    ] = None,
    engine_rpm: Annotated[Number, quantity("Speed of a diesel, in rpm.", zero=True)] = None,
    range_nm: Annotated[
        Number, quantity("Range, in nautical miles. A battery ship needs this or a route.")
    ] = None,
    crew: Annotated[Number, quantity("Number of crew.", zero=True)] = None,
    decks: Annotated[Number, quantity("Number of decks, for the outfit mass.")] = None,
    deadweight_t: Annotated[
        Number, quantity("A known deadweight in tonnes, in place of the estimate.")
    ] = None,
    max_loa_m: Annotated[
        Number, quantity("Greatest length overall, in metres. The deck may shrink to meet it.")
    ] = None,
    max_beam_m: Annotated[
        Number, quantity("Greatest beam, in metres. The deck may shrink to meet it.")
    ] = None,
    max_draught_m: Annotated[Number, quantity("Greatest draught, in metres.")] = None,
    parent: Annotated[
        str | None,
        typer.Option(
            metavar="CODE",
            help="A real ship to scale from: its code, or any part of its name. The design takes "
            "its proportions, weights, crew and trial power, and its load and speed where you "
            "give none.",
        ),
    ] = None,
    price_year: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR", help="Give prices in this year's dollars, and not the latest year's."
        ),
    ] = None,
    briefs: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Design one ship for each row of this table. The other options fill its empty "
            "cells.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write a design sheet of one ship to a .html or .xlsx file, or a table of any "
            "number to a .csv or .json file. Several ships in a .xlsx file make a table too.",
        ),
    ] = None,
    release: ReleaseName = "latest",
    sizing: Annotated[
        Sizing,
        typer.Option(
            help="How length and beam are found: from the deck area that the load needs, or "
            "directly from the load, by regressions on the fleet."
        ),
    ] = Sizing.areas,
    no_balance: Annotated[
        bool,
        typer.Option(
            "--no-balance", help="Do not reshape the hull to make its displacement equal its mass."
        ),
    ] = False,
    balance_method: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=4,
            help="What stays constant while the hull is reshaped to float its mass: "
            "slenderness (1), B/T (2), block coefficient (3) or real ships' proportions (4). "
            "The release sets the default.",
        ),
    ] = None,
    no_calibration: Annotated[
        bool,
        typer.Option(
            "--no-calibration", help="Use the equations alone, without the calibration factors."
        ),
    ] = False,
    fuel_basis: Annotated[
        FuelBasis, typer.Option(help="Work out the fuel from the delivered or the effective power.")
    ] = FuelBasis.delivered,
    uncertainty: Annotated[
        bool,
        typer.Option(
            "--uncertainty", help="Add the range in which nine real ships in ten would lie."
        ),
    ] = False,
    seed: Annotated[
        int,
        typer.Option(
            min=0, help="Random seed of --uncertainty, for a release that has no back-test."
        ),
    ] = 0,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    maps: Maps = None,
    sets: Sets = None,
    as_json: Json = False,
    fixed_loa_m: Annotated[
        Number, quantity("Hold the length overall at exactly this, in metres.")
    ] = None,
    fixed_beam_m: Annotated[Number, quantity("Hold the beam at exactly this, in metres.")] = None,
    *,
    mass_per_passenger_kg: Annotated[
        Number, quantity("Mass of a passenger with luggage, in kilograms.")
    ] = None,
    mass_per_car_t: Annotated[Number, quantity("Mass of a car, in tonnes.")] = None,
    freight_t: Annotated[
        Number,
        quantity("Freight and stores in tonnes, in place of the usual allowance.", zero=True),
    ] = None,
    service_mcr_percent: Annotated[
        Number, quantity("Share of the installed power that the service speed takes.", most=100)
    ] = None,
    weight_margin_percent: Annotated[
        Number, quantity("Margin on the lightship. The default is none.", zero=True)
    ] = None,
    like_builder: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Design at the level of this builder's ships."),
    ] = None,
    propulsor: Annotated[
        str | None, typer.Option(help="waterjet (the default) or propeller.")
    ] = None,
    hull_material: Annotated[
        str | None, typer.Option(help="aluminium (the default) or composite.")
    ] = None,
    battery_wh_per_kg: Annotated[
        Number, quantity("Energy of the installed battery, in Wh per kilogram.")
    ] = None,
    battery_usable_percent: Annotated[
        Number, quantity("Share of the battery's energy that the range may use.", most=100)
    ] = None,
    route_nm: Annotated[
        Number, quantity("Length of one crossing in nautical miles. Adds its time, energy and CO2.")
    ] = None,
    crossings_per_year: Annotated[
        Number, quantity("Single crossings in a year. Adds the yearly cost and the fare.")
    ] = None,
    turnaround_min: Annotated[
        Number, quantity("Minutes in port between crossings, in which a battery is charged.")
    ] = None,
    load_factor_percent: Annotated[
        Number, quantity("Share of the seats and car spaces that is sold.", most=100)
    ] = None,
    fuel_usd_per_t: Annotated[
        Number, quantity("Price of fuel, in dollars a tonne.", zero=True)
    ] = None,
    electricity_usd_per_kwh: Annotated[
        Number, quantity("Price of electricity, in dollars a kWh.", zero=True)
    ] = None,
    grid_co2_kg_per_kwh: Annotated[
        Number, quantity("CO2 of the grid's electricity. Without it, none is counted.", zero=True)
    ] = None,
) -> None:
    """Make a concept design: dimensions, power, masses and costs.

    Give the family, the load and the speed. Whatever else you leave out takes the usual value for
    such a ship.

    Example: ferryfit design --family VC --passengers 650 --cars 150 --service-speed-kn 36
    """
    from ferryfit.engine import Brief, Method, NoDesignError
    from ferryfit.jobs._dollars import Dollars
    from ferryfit.jobs.designs import Request, check_output, design_one, is_sheet, write_designs
    from ferryfit.jobs.prices import add_prices
    from ferryfit.report._design_table import designs_csv
    from ferryfit.report.terminal.design import design_text

    check_output(output)
    given = _given(context, Brief._fields)
    method = Method(
        not no_balance, balance_method, fuel_basis.value, sizing.value, not no_calibration
    )
    dollars = Dollars(price_year, open_workspace(needed=False))
    chosen, seeded = dollars.release(load_release(release)), seed if uncertainty else None
    if briefs:
        from ferryfit.jobs._brief_tables import TableOfBriefs

        options = read_options(decimal, encoding, sheet, maps, sets)
        with progress() as step:
            step(f"Designing the briefs of {briefs.name}")
            table = TableOfBriefs(briefs, given, chosen, method, seeded, options)
            wants_sheet = output is not None and is_sheet(output, len(table))
            in_pieces = table.is_large and not (output and output.suffix.lower() == ".xlsx")
            pieces = [] if in_pieces else list(table)
        if in_pieces:
            _write_in_pieces(table, dollars, output, as_json)
            return
        designs, first = [each for _, piece in pieces for each in piece], pieces[0][0][0]
        tell_findings(table.findings, "note", "warning")
    else:
        designs, first = [design_one(given, chosen, method, seeded)], Brief.from_mapping(given)
        wants_sheet = output is not None and is_sheet(output, 1)

    dollars.priced(designs)
    # A failed brief is an error if its design was all that was asked for.
    error = designs[0].get("error") if wants_sheet or not briefs else None
    if not error:
        tell_failed(sum("error" in each for each in designs), len(designs))
    if output and not (wants_sheet and error):
        write_designs(output, designs, Request(first, chosen, method, seed, dollars.level))
        tell_written(output)
    if as_json:
        print_json(designs if briefs else designs[0])
    if error:
        raise NoDesignError(error)
    if as_json:
        return
    if not briefs:
        if price_year is None:
            add_prices(designs, *dollars.level)
        print(design_text(designs[0], chosen, first))
    elif not output:
        print(designs_csv(designs), end="")


def _write_in_pieces(
    table: "TableOfBriefs", dollars: "Dollars", output: Path | None, as_json: bool
) -> None:
    """Write each piece of a large table as it is designed, and keep none."""
    from ferryfit.report._design_table import csv_in_pieces, json_in_pieces
    from ferryfit.workspace.files import write_output

    def pieces() -> Iterator[list["Design"]]:
        for _, designs in table:
            dollars.priced(designs)
            yield designs

    if output:
        is_json = output.suffix.lower() == ".json"
        texts = json_in_pieces(pieces()) if is_json else csv_in_pieces(pieces(), for_excel=True)
        write_output(output, map(str.encode, texts))
    if as_json:
        sys.stdout.writelines(json_in_pieces(pieces()))
    elif not output:
        sys.stdout.writelines(csv_in_pieces(pieces(), for_excel=False))
    tell_findings(table.findings, "note", "warning")
    tell_failed(table.failed, len(table))
    tell_written(output)


def _given(context: typer.Context, names: tuple[str, ...]) -> dict[str, Any]:
    """Those of the named options that the user gave."""
    return {n: v for n, v in context.params.items() if n in names and v is not None}


def tell_failed(failed: int, briefs: int) -> None:
    """Warn that some of the briefs have no design, if that is so."""
    if failed:
        tell(
            f"Warning: {failed:,} of {briefs:,} briefs have no design. The column `error` says why."
        )
