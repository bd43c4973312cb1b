"""The `sweep` command. Its options are those of `design`, each taking several values."""

import inspect
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell_written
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
    **options: Any,
) -> None:
    """Design a ship for every combination of several values, and compare them.

    The options are those of `design`. One that shows VALUES takes a single value, a list such as
    VM,VC, or a range written low:high:step. A sweep may have up to 100,000 designs.

    Example: ferryfit sweep --family VM,VC --passengers 650 --cars 150 --service-speed-kn 30:44:2
    """
    from ferryfit.jobs.sweep import SweepOptions, raise_if_all_failed, run_sweep
    from ferryfit.report.terminal.sweep import study_text

    shared = SweepOptions(plot=plot, **{name: options.pop(name) for name in _SINGLE})
    with progress() as step:
        step("Designing")
        swept = run_sweep(open_workspace(needed=False), options, shared)
    tell_written(*swept.written)
    if as_json:
        print_json(swept.study.designs)
    elif not shared.output:
        print(study_text(swept.study, shared.uncertainty))
    raise_if_all_failed(swept)
    if as_json or shared.output:
        tell_failed(swept.failed, len(swept.study.designs))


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
