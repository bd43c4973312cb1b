"""The `sweep` command. Its options are those of `design`, each taking several values."""

import inspect
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from ferryfit.cli.console import open_workspace, print_json, progress, tell, write_output
from ferryfit.cli.design import check_output, design, write_designs
from ferryfit.cli.options import Json, load_release
from ferryfit.errors import FerryfitError, UsageError

_WORDS = ("family", "comfort", "engine", "parent", "sizing", "fuel_basis")
_SINGLE = ("no_balance", "no_calibration", "uncertainty", "seed", "price_year", "output")
_NOT_TAKEN = ("context", "briefs", "decimal", "encoding", "sheet", "maps", "sets", "as_json")


def sweep(
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw length, power, displacement and cost, as .svg."),
    ] = None,
    as_json: Json = False,
    **options: Any,
) -> None:
    """Design every combination of several values, and compare.

    Each option of a brief, the method and --release take a value, a list such as VM,VC or a range
    low:high:step. The limit is 100,000 designs.

    Example: ferryfit sweep --family VM,VC --passengers 650 --cars 150 --service-speed-kn 30:44:2
    """
    from ferryfit.engine.sweep import sweep
    from ferryfit.jobs.prices import add_prices, inflation_to
    from ferryfit.report.figures.sweep import axis_of, study_svg
    from ferryfit.report.terminal.sweep import study_text

    single = {name: options.pop(name) for name in _SINGLE}
    check_output(single["output"])
    if plot and plot.suffix.lower() != ".svg":
        raise UsageError(f"--plot {plot} must end in .svg.")
    named = options.pop("release")
    names = [named] if Path(named).exists() else _words(named, "--release")
    releases = {name: load_release(name) for name in names}
    values = {name: _values(name, text) for name, text in options.items() if text is not None}
    values |= {"balance": [not single["no_balance"]], "calibrated": [not single["no_calibration"]]}
    if plot:
        axis_of({"release": names, **values})
    year = single["price_year"]
    inflation = 1.0 if year is None else inflation_to(year, open_workspace(needed=False))
    with progress() as step:
        step("Designing")
        study = sweep(values, releases, single["seed"] if plot or single["uncertainty"] else None)
    if year:
        add_prices(study.designs, year, inflation)

    failed = sum("error" in each for each in study.designs)
    if plot and failed < len(study.designs):
        write_output(plot, study_svg(study, releases, inflation))
    if not single["uncertainty"]:
        # Any bands were only for the picture.
        for each in study.designs:
            each.pop("uncertainty", None)
    if single["output"]:
        write_designs(single["output"], study.designs)
    if as_json:
        print_json(study.designs)
    elif not single["output"]:
        print(study_text(study, single["uncertainty"]))
    if failed == len(study.designs):
        raise FerryfitError(f"No brief has a design. The first says: {study.designs[0]['error']}")
    if failed and (as_json or single["output"]):
        tell(f"Warning: {failed:,} of {len(study.designs):,} briefs have no design; see `error`.")


def _values(name: str, text: str) -> list[Any]:
    from ferryfit.engine.sweep import numbers_in

    option = f"--{name.replace('_', '-')}"
    if name in _WORDS:
        return _words(text.upper() if name == "family" else text, option)
    numbers = numbers_in(text, option)
    if name == "balance_method":
        return [int(number) if number.is_integer() else number for number in numbers]
    return numbers


def _words(text: str, option: str) -> list[str]:
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise UsageError(f'{option} "{text}" has an empty entry. Remove the stray comma.')
    return list(dict.fromkeys(words))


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
    own = inspect.signature(sweep).parameters
    return [*parameters, own["plot"], own["as_json"]]


# Typer reads a command's options from these two.
_signature = inspect.Signature(_parameters())
sweep.__signature__ = _signature  # type: ignore[attr-defined]
sweep.__annotations__ = {name: each.annotation for name, each in _signature.parameters.items()}
