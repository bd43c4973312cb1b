"""The `sweep` command. Its options are those of `design`, each taking several values."""

import inspect
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell, tell_written
from ferryfit.cli.design import design, tell_failed
from ferryfit.cli.options import Json

_SINGLE = ("no_balance", "no_calibration", "uncertainty", "seed", "price_year", "output")
_NOT_TAKEN = ("context", "briefs", "decimal", "encoding", "sheet", "maps", "sets", "as_json")


def sweep(
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Plot length, power, displacement and cost in this .svg file."
        ),
    ] = None,
    as_json: Json = False,
    *,
    best: Annotated[
        str | None,
        typer.Option(
            metavar="KEY",
            help="Sort by this figure, such as required_fare_usd, least first. The plot then "
            "shows cost against speed and CO2.",
        ),
    ] = None,
    same_size: Annotated[
        bool,
        typer.Option("--same-size", help="Hold the length and beam of each family's first design."),
    ] = False,
    **options: Any,
) -> None:
    """Design a ship for every combination of several values, and compare them.

    The options are those of `design`. One that shows VALUES takes a single value, a list such as
    VM,VC, or a range written low:high:step. A sweep may have up to 100,000 designs.

    Example: ferryfit sweep --family VM,VC --passengers 650 --cars 150 --service-speed-kn 30:44:2
    """
    from ferryfit.jobs.sweep import SweepOptions, raise_if_all_failed, run_sweep
    from ferryfit.report.terminal._sweep_remarks import remarks_on
    from ferryfit.report.terminal.page_width import filled
    from ferryfit.report.terminal.sweep import study_text

    shared = SweepOptions(
        plot=plot, best=best, same_size=same_size, **{n: options.pop(n) for n in _SINGLE}
    )
    with progress() as step:
        step("Designing")
        swept = run_sweep(open_workspace(needed=False), options, shared)
    tell_written(*swept.written)
    if as_json:
        print_json(swept.study.designs)
    elif not shared.output:
        print(study_text(swept.study, shared.uncertainty, best))
    raise_if_all_failed(swept)
    remarks = [filled(remark) for remark in remarks_on(swept.study, best)]
    if as_json or shared.output:
        tell_failed(swept.failed, len(swept.study.designs))
        for remark in remarks:
            tell(remark)
    elif remarks:
        print("", *remarks, sep="\n")


def _parameters() -> list[inspect.Parameter]:
    """Made from those of `design`, so that the two commands cannot drift apart."""
    parameters = []
    for name, parameter in inspect.signature(design).parameters.items():
        if name in _SINGLE:
            parameters.append(parameter)
        elif name not in _NOT_TAKEN:
            help = get_args(parameter.annotation)[1].help
            several = Annotated[str | None, typer.Option(metavar="VALUES", help=help)]
            default = "latest" if name == "release" else None
            parameters.append(parameter.replace(annotation=several, default=default))
    *own, _ = inspect.signature(sweep).parameters.values()
    return sorted([*parameters, *own], key=lambda parameter: parameter.kind)


# Typer reads a command's options from these two.
_signature = inspect.Signature(_parameters())
sweep.__signature__ = _signature  # type: ignore[attr-defined]
sweep.__annotations__ = {name: each.annotation for name, each in _signature.parameters.items()}
