"""Contract prices in any currency and year, brought to 1999 US dollars apiece."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ferryfit.engine.price_years import YEARS_BEYOND_INDEX
from ferryfit.physics import Array
from ferryfit.text import counted

BASE_YEAR = 1999


def price_in_1999(rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> Array:
    """Each row's price for one item, in millions of 1999 US dollars; NaN if unknown.

    It is converted at the price year's mean rate, then deflated by US consumer prices. A price
    from the two years after the index ends takes the index of its last year, and that year's rate
    if it has none of its own.
    """
    priced = rows[rows["price_million"].notna()]
    rates, cpi = _rates(tables), _cpi(tables)
    last = max(cpi, default=np.nan)
    for year in _late_years(last):
        cpi[year] = cpi[last]
        rates = {(year, code): rate for (of, code), rate in rates.items() if of == last} | rates
    factors = [
        cpi.get(BASE_YEAR, np.nan) / cpi.get(year, np.nan) / rates.get((year, currency), np.nan)
        for year, currency in zip(priced["price_year"], _currencies(priced), strict=True)
    ]
    count = priced["vessels_in_contract"].fillna(1) if "vessels_in_contract" in rows else 1
    return (priced["price_million"] / count * factors).reindex(rows.index).to_numpy(float)


def years_beyond_index(rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.Series:
    """How many years after the end of the price index each row's price is dated; NaN if unknown."""
    return rows["price_year"] - max(_cpi(tables), default=np.nan)


def _late_years(last: float) -> list[float]:
    return [] if np.isnan(last) else [last + more + 1 for more in range(YEARS_BEYOND_INDEX)]


def unconverted(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[int, str, str]]:
    """Row, column and reason, once for each thing that keeps prices from being brought to 1999.

    The row is the last of those that it stops, so that rows being added get the note. Prices
    that were converted by the index of an earlier year get one note too.
    """
    yield from _converted_late(rows, tables)
    stuck = rows[rows["price_million"].notna() & rows["price_1999_musd"].isna()]
    indexed_years = set(_cpi(tables))
    indexed_years.update(_late_years(max(indexed_years, default=np.nan)))
    rows_by_cause: dict[tuple[str, str], list[int]] = {}
    for row, year, currency in zip(
        stuck.index, stuck["price_year"], _currencies(stuck), strict=True
    ):
        rows_by_cause.setdefault(_cause(year, currency, indexed_years), []).append(row)
    for (column, why), stopped in rows_by_cause.items():
        more = f" The same holds for {counted(len(stopped) - 1, 'earlier row')}."
        left_out = "Until then only the price is left out of the fits."
        yield stopped[-1], column, f"{why} {left_out}{more if len(stopped) > 1 else ''}"


def _converted_late(
    rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[int, str, str]]:
    late = rows[rows["price_1999_musd"].notna() & (years_beyond_index(rows, tables) > 0)]
    if len(late):
        year, last = late["price_year"].iloc[-1], max(_cpi(tables))
        more = f" The same holds for {counted(len(late) - 1, 'earlier row')}."
        why = (
            f"the price index ends in {last:.0f}, so this price of {year:.0f} is converted as one "
            f"of {last:.0f}. Add {year:.0f} to us_cpi and exchange_rates once it is published."
        )
        yield late.index[-1], "price_year", why + (more if len(late) > 1 else "")


def _cause(year: float, currency: str, indexed_years: set[float]) -> tuple[str, str]:
    if not currency:
        return "price_currency", "the price has no currency. Give one, such as USD."
    if np.isnan(year):
        return "price_year", "the price has no year. Give the year of the contract."
    if year not in indexed_years:
        return "price_year", f"us_cpi has no index for {year:.0f}. Add one."
    return "price_currency", f"exchange_rates has no {currency} for {year:.0f}. Add it."


def _currencies(rows: pd.DataFrame) -> list[str]:
    return [code.upper() if isinstance(code, str) else "" for code in rows["price_currency"]]


def _cpi(tables: Mapping[str, pd.DataFrame]) -> dict[float, float]:
    index = tables["us_cpi"]
    return {y: cpi for y, cpi in zip(index["year"], index["cpi"], strict=True) if cpi > 0}


def _rates(tables: Mapping[str, pd.DataFrame]) -> dict[tuple[float, str], float]:
    listed = tables["exchange_rates"]
    rows = zip(listed["year"], listed["currency"], listed["units_per_usd"], strict=True)
    rates = {(year, str(currency).upper()): rate for year, currency, rate in rows if rate > 0}
    return rates | {(year, "USD"): 1.0 for year in _cpi(tables)}
