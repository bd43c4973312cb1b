"""Options that several commands share."""

import math
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ferryfit.cli.console import open_workspace

if TYPE_CHECKING:
    from ferryfit.coefficients import Release
    from ferryfit.ingest.reader import ReadOptions


class DecimalMark(StrEnum):
    """The values of `--decimal`."""

    point = "point"
    comma = "comma"


Number = float | None
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value.")]
ReleaseName = Annotated[
    str, typer.Option("--release", help="A version, a path, latest, candidate or published.")
]
TableName = Annotated[
    str,
    typer.Option(
        "--table",
        help=(
            "vessels, trials, diesels, gas_turbines, waterjets, gearboxes, tank_runs, "
            "npl_resistance, ferry_series_resistance, ..."
        ),
    ),
]
Decimal = Annotated[
    DecimalMark | None,
    typer.Option(help="The file's decimal mark, where 1,250 could be read either way."),
]
Encoding = Annotated[str | None, typer.Option(help="The file's code page, such as cp1250.")]
SheetName = Annotated[str | None, typer.Option(help="Read only this sheet of a workbook.")]
Maps = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="THEIRS=ours[:unit]", help="Read their column as our field."),
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="ours=value", help="Give this value to rows that lack one."),
]


def quantity(help: str, *names: str, zero: bool = False, most: float = 1e9) -> Any:
    """An option for a physical quantity, which is finite and above zero."""

    def check(value: float | None) -> float | None:
        if value is not None and not (
            math.isfinite(value) and (0 if zero else 1e-9) <= value <= most
        ):
            limit = f" and at most {most:g}" if value > most or most < 1e9 else ""
            raise typer.BadParameter(
                f"{value:g}. Give a number {'from' if zero else 'above'} zero{limit}."
            )
        return value

    return typer.Option(*names, help=help, callback=check)


def read_options(
    decimal: DecimalMark | None,
    encoding: str | None,
    sheet: str | None,
    maps: list[str] | None = None,
    sets: list[str] | None = None,
) -> "ReadOptions":
    """The reader's options, from those of the command line."""
    from ferryfit.ingest.reader import ReadOptions

    mark = {"point": ".", "comma": ","}.get(decimal or "")
    return ReadOptions(mark, encoding, sheet, maps or (), sets or ())


def load_release(name: str) -> "Release":
    """The release of this name in the nearest workspace, or else among the bundled ones."""
    from ferryfit.coefficients import load

    return load(open_workspace(needed=False).locate(name))
