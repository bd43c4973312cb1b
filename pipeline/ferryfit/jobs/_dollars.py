"""The year in whose dollars a run gives its prices and running costs."""

from collections.abc import Iterable

from ferryfit.coefficients import Release
from ferryfit.engine import Design
from ferryfit.engine._route import in_dollars
from ferryfit.jobs.prices import add_prices, price_level
from ferryfit.workspace import Workspace


class Dollars:
    """The dollars of `year`, or without one, of the last year of the price index."""

    def __init__(self, year: int | None, workspace: Workspace) -> None:
        self._asked = year is not None
        self.level = price_level(year, workspace)

    def release(self, release: Release) -> Release:
        """The release that costs a route in these dollars."""
        year, inflation, _ = self.level
        return in_dollars(release, year, inflation) if release.methods.route else release

    def priced(self, designs: Iterable[Design]) -> None:
        """Add `price_musd` if a year was asked for, and to each design with running costs."""
        add_prices((each for each in designs if self._asked or "price_year" in each), *self.level)
