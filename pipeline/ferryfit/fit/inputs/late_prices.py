"""Prices that are dated after the price index ends. They enter a fit only if that is declared."""

from collections.abc import Mapping

import pandas as pd

from ferryfit.clean.derived.prices import years_beyond_index
from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit.model_specs import Declarations

MOST_YEARS = "price_most_years_beyond_index"


def with_declared_prices(
    tables: Mapping[str, pd.DataFrame], declared: Declarations
) -> dict[str, pd.DataFrame]:
    """The tables without the prices that are later than the declarations allow.

    A table that has no such price is returned as the same frame.
    """
    allowed = declared_methods(declared).setting(MOST_YEARS, 0)
    kept = dict(tables)
    for name, rows in tables.items():
        if "price_1999_musd" in rows and "price_year" in rows:
            late = years_beyond_index(rows, tables) > allowed
            if late.any():
                kept[name] = rows.assign(price_1999_musd=rows["price_1999_musd"].mask(late))
    return kept
