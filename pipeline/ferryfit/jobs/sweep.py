"""Design every combination of several values, for the command line and for Python."""

from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from ferryfit.coefficients import Release, load
from ferryfit.engine._ranking import check_key, ranked
from ferryfit.engine.brief import Brief, Method
from ferryfit.engine.sweep import Study, numbers_in, sweep
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.jobs._dollars import Dollars
from ferryfit.jobs.designs import Request, check_output, is_sheet, write_designs
from ferryfit.jobs.prices import PriceLevel
from ferryfit.report.figures._sweep_best import ranking_svg
from ferryfit.report.figures.sweep import axis_of, study_svg
from ferryfit.report.terminal._sweep_remarks import remarks_on
from ferryfit.report.terminal.sweep import price_of
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import check_plot_name, write_output

_WORDS = (
    "family", "comfort", "engine", "propulsor", "hull_material", "parent", "like_builder", "sizing",
    "fuel_basis",
)  # fmt: skip


class SweepOptions(NamedTuple):
    """The options of `sweep` that hold for all of its designs, as the command has them."""

    no_balance: bool = False
    no_calibration: bool = False
    uncertainty: bool = False
    seed: int = 0
    price_year: int | None = None
    output: Path | None = None
    plot: Path | None = None
    best: str | None = None
    same_size: bool = False


class Swept(NamedTuple):
    """A finished sweep."""

    study: Study
    failed: int
    """How many briefs have no design."""
    written: list[Path]


def run_sweep(workspace: Workspace, varied: Mapping[str, Any], options: SweepOptions) -> Swept:
    """Design every combination, and write the files that `options` names.

    Each entry of `varied` is a field of the brief or of the method, or `release`. It holds one
    value, several values, or a text such as "VM,VC" or "30:44:2".
    """
    check_output(options.output)
    check_plot_name(options.plot)
    given = {name: each for name, each in varied.items() if each is not None}
    releases = _releases(workspace, given.pop("release", "latest"))
    values = {name: _values(name, each) for name, each in given.items()}
    values |= {"balance": [not options.no_balance], "calibrated": [not options.no_calibration]}
    if options.best is not None:
        check_key(str(options.best))
    elif options.plot:
        axis_of({"release": list(releases), **values})
    dollars = Dollars(options.price_year, workspace)
    releases = {label: dollars.release(each) for label, each in releases.items()}

    with_bands = options.uncertainty or (options.plot and not options.best)
    study = sweep(values, releases, options.seed if with_bands else None, options.same_size)
    dollars.priced(study.designs)
    if options.best:
        study = study._replace(designs=ranked(study.designs, options.best))
    failed = sum("error" in each for each in study.designs)
    request = None
    if options.output and is_sheet(options.output, len(study.designs)):
        request = _only_request(values, releases, options.seed, dollars.level)

    written = []
    if options.plot and failed < len(study.designs):
        write_output(options.plot, _plot(study, releases, options.best, dollars.level))
        written.append(options.plot)
    if not options.uncertainty:
        # Any bands were only for the plot.
        for each in study.designs:
            each.pop("uncertainty", None)
    if options.output:
        write_designs(options.output, study.designs, request)
        written.append(options.output)
    return Swept(study, failed, written)


def raise_if_all_failed(swept: Swept) -> None:
    """Raise `FerryfitError` if not one brief of the sweep has a design."""
    designs = swept.study.designs
    if swept.failed == len(designs):
        raise FerryfitError(f"No brief has a design. The first says: {designs[0]['error']}")


def _plot(
    study: Study, releases: Mapping[str, Release], best: str | None, level: PriceLevel
) -> str:
    if best:
        return ranking_svg(study, best, remarks_on(study, best))
    return study_svg(study, releases, level.inflation if price_of(study)[1] == level.year else 1.0)


def _only_request(
    values: Mapping[str, list[Any]],
    releases: Mapping[str, Release],
    seed: int,
    level: PriceLevel | None,
) -> Request:
    """What was asked of a sweep that has a single combination."""
    case = {name: each[0] for name, each in values.items()}
    brief = Brief.from_mapping({name: case.pop(name) for name in Brief._fields if name in case})
    return Request(brief, next(iter(releases.values())), Method(**case), seed, level)


def _releases(workspace: Workspace, given: Any) -> dict[str, Release]:
    if isinstance(given, Release | Path) or (isinstance(given, str) and Path(given).exists()):
        given = [given]
    elif isinstance(given, str):
        given = _words(given, "--release")
    releases = {}
    for each in given:
        if isinstance(each, Release):
            releases[each.version] = each
        else:
            releases[str(each)] = load(workspace.locate(str(each)))
    return releases


def _values(name: str, given: Any) -> list[Any]:
    option = f"--{name.replace('_', '-')}"
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    values: list[Any] = []
    for each in given if is_several else [given]:
        if name in _WORDS:
            values += _words(str(each).upper() if name == "family" else str(each), option)
        elif isinstance(each, Real):
            values.append(float(each))
        else:
            values += numbers_in(str(each), option)
    if not values:
        raise UsageError(f"{option} has no values. Give at least one.")
    if name == "balance_method":
        values = [int(number) if number.is_integer() else number for number in values]
    return list(dict.fromkeys(values))


def _words(text: str, option: str) -> list[str]:
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise UsageError(f'{option} "{text}" has an empty entry. Remove the stray comma.')
    return list(dict.fromkeys(words))
