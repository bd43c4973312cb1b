"""Prices from the two years after the price index ends. The ships here are made up."""

import numpy as np
import pandas as pd
import pytest

from ferryfit.clean.derived.prices import price_in_1999, unconverted
from ferryfit.engine import Brief, design
from ferryfit.errors import UsageError
from ferryfit.fit.inputs.late_prices import MOST_YEARS, with_declared_prices
from ferryfit.jobs.prices import add_prices, price_level
from ferryfit.workspace import bundled


@pytest.fixture
def last(shipped):
    return int(shipped.data.trusted["us_cpi"]["year"].max())


def priced(shipped, years, currency):
    rows = pd.DataFrame({"price_year": years, "price_currency": currency, "price_million": 10.0})
    return rows.assign(price_1999_musd=price_in_1999(rows, shipped.data.trusted))


@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_an_added_price_takes_the_last_year_for_two_years_and_says_so(shipped, last, currency):
    rows = priced(shipped, last + np.arange(4.0), currency)
    prices = rows["price_1999_musd"].tolist()
    assert prices[0] == prices[1] == prices[2]
    assert np.isnan(prices[3])
    late, stopped = (why for _, _, why in unconverted(rows, shipped.data.trusted))
    assert f"price of {last + 2} is converted as one of {last}" in late
    assert f"no index for {last + 3}" in stopped


def test_such_a_price_is_fitted_only_where_that_is_declared(shipped, last):
    tables = shipped.data.trusted | {"vessels": priced(shipped, [last, last + 1.0], "USD")}
    constants = {n: c for n, c in shipped.declared.constants.items() if n != MOST_YEARS}
    older = shipped.declared.model_copy(update={"constants": constants})
    for declared, count in ((shipped.declared, 2), (older, 1)):
        assert with_declared_prices(tables, declared)["vessels"]["price_1999_musd"].count() == count


def test_a_price_year_takes_the_last_year_for_two_years_and_says_so(first_release, last):
    now, later = (design(Brief("VC", 650, 36, 150), first_release) for _ in range(2))
    add_prices([now], *price_level(last, bundled()))
    add_prices([later], *price_level(last + 2, bundled()))
    assert (later["price_year"], later["price_musd"]) == (last + 2, now["price_musd"])
    assert later["warnings"][:-1] == now["warnings"]
    assert f"the price index ends in {last}" in later["warnings"][-1]
    with pytest.raises(UsageError, match=f"stands in up to {last + 2}"):
        price_level(last + 3, bundled())
