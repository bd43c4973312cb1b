import pytest

from ferryfit.engine import Method, design
from ferryfit.jobs.prices import add_prices
from ferryfit.report.design_sheet.content import sheet_of
from ferryfit.report.design_sheet.workings import workings_of


@pytest.fixture(scope="session")
def sheet_for():
    """Gives the design of a brief and its sheet. With inflation, the year is 2020."""

    def make(brief, release, inflation=1, **method):
        ship = design(brief, release, Method(**method), uncertainty_seed=0)
        if inflation != 1:
            add_prices([ship], 2020, inflation)
        return ship, sheet_of(workings_of(ship, brief, release, Method(**method), inflation))

    return make
