"""A design's price in the dollars of another year."""

import csv
from collections.abc import Iterable

from ferryfit.engine.concept import Design
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.workspace import Workspace, bundled

_BASE_YEAR = 1999
_INDEX = "us_cpi.csv"


def inflation_to(year: int, workspace: Workspace) -> float:
    """Dollars of `year` to one of 1999, by US consumer prices.

    The bundled index is extended by the workspace's own, as of its last refit.
    """
    index: dict[int, float] = {}
    for path in (bundled().raw / _INDEX, workspace.clean / _INDEX):
        if not path.is_file():
            continue
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                index |= {int(row["year"]): float(row["cpi"]) for row in csv.DictReader(file)}
        except (KeyError, TypeError, ValueError, csv.Error) as error:
            raise FerryfitError(f"{path} is damaged ({error}). Run `ferryfit refit`.") from None
    if year not in index:
        raise UsageError(
            f"--price-year {year}: the price index runs from {min(index)} to {max(index)}. Choose "
            "one of its years, or add yours with `ferryfit add FILE --table us_cpi` and refit."
        )
    return index[year] / index[_BASE_YEAR]


def add_prices(designs: Iterable[Design], year: int, inflation: float) -> None:
    """Give each design `price_musd`: its building cost, in millions of dollars of `year`."""
    for design in designs:
        if "error" in design:
            continue
        cost = design["building_cost_musd"]
        design["price_year"] = year
        design["price_musd"] = cost and round(cost * inflation, 6)
        if "uncertainty" in design:
            bands = design["uncertainty"]["bands"]
            band = bands["building_cost_musd"]
            bands["price_musd"] = band and [round(end * inflation, 6) for end in band]
