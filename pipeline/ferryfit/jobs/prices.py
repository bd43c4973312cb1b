"""A design's price in the dollars of another year."""

import csv
from collections.abc import Iterable
from typing import NamedTuple

from ferryfit.engine.concept import Design
from ferryfit.engine.price_years import YEARS_BEYOND_INDEX
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.workspace import Workspace, bundled

_BASE_YEAR = 1999
_INDEX = "us_cpi.csv"


class PriceLevel(NamedTuple):
    """The worth of a 1999 US dollar in another year."""

    year: int
    inflation: float
    """Dollars of `year` to one of 1999."""
    index_year: int
    """The year whose index was used. It is the index's last if `year` lies beyond that."""


def price_level(year: int | None, workspace: Workspace) -> PriceLevel:
    """The price level of a year, by US consumer prices. None stands for the index's last year.

    The bundled index is extended by the workspace's own, as of its last refit. For two years after
    it ends, its last year stands in. Any other year that it lacks raises `UsageError`.
    """
    index = _index(workspace)
    last = max(index)
    year = last if year is None else year
    index_year = last if last < year <= last + YEARS_BEYOND_INDEX else year
    if index_year not in index:
        raise UsageError(
            f"--price-year {year}: the price index runs from {min(index)} to {last}, and its last "
            f"year stands in up to {last + YEARS_BEYOND_INDEX}. Choose one of those years, or add "
            "yours with `ferryfit add FILE --table us_cpi` and refit."
        )
    return PriceLevel(year, index[index_year] / index[_BASE_YEAR], index_year)


def _index(workspace: Workspace) -> dict[int, float]:
    index: dict[int, float] = {}
    for path in (bundled().raw / _INDEX, workspace.clean / _INDEX):
        if not path.is_file():
            continue
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                index |= {int(row["year"]): float(row["cpi"]) for row in csv.DictReader(file)}
        except (KeyError, TypeError, ValueError, csv.Error) as error:
            raise FerryfitError(f"{path} is damaged ({error}). Run `ferryfit refit`.") from None
    return index


def add_prices(
    designs: Iterable[Design], year: int, inflation: float, index_year: int | None = None
) -> None:
    """Give each design `price_musd`: its building cost, in millions of dollars of `year`.

    The last three arguments are the fields of a `PriceLevel`. If the index is of an earlier year,
    each design gets a warning that says so.
    """
    for design in designs:
        if "error" in design:
            continue
        cost = design["building_cost_musd"]
        design["price_year"] = year
        design["price_musd"] = cost and round(cost * inflation, 6)
        if index_year and index_year != year:
            design["warnings"].append(
                f"the price index ends in {index_year}, so the price for {year} is in dollars of "
                f"{index_year}"
            )
        if "uncertainty" in design:
            bands = design["uncertainty"]["bands"]
            band = bands["building_cost_musd"]
            bands["price_musd"] = band and [round(end * inflation, 6) for end in band]
