import numpy as np
import pytest

from ferryfit.engine import Brief, design_many
from ferryfit.release import backtest


def test_the_published_figure_is_what_plain_designs_give(shipped, audited, published):
    ships = (
        shipped.data.trusted["vessels"]
        .query("family == 'VM'")
        .dropna(subset=["passengers", "cars", "service_speed_kn", "loa_m"])
    )
    designs = design_many(
        [Brief("VM", s.passengers, s.service_speed_kn, s.cars) for s in ships.itertuples()],
        published,
    )
    errors = np.array([design["loa_m"] for design in designs]) / ships["loa_m"] - 1
    row = next(
        row for row in audited["backtest"] if (row["ships"], row["measure"]) == ("VM", "length")
    )
    assert (row["count"], row["published"]["error"]) == (
        len(ships),
        pytest.approx(errors.abs().median(), abs=1e-6),
    )


def test_a_fold_is_fitted_without_its_designs(shipped):
    ships = backtest._testable(shipped.data.trusted["vessels"])
    assert ships.groupby("design")["fold"].nunique().max() == 1
    rows = shipped.results["pm_length"].rows
    for fold, release in enumerate(backtest._held_out_releases(shipped, ships)):
        others = rows.where(~np.isin(rows.designs, ships.loc[ships["fold"] == fold, "design"]))
        slope, intercept = np.polyfit(
            np.log(others.inputs["passengers"]), np.log(others.response), 1
        )
        assert len(others) < len(rows)
        assert release["pm_length"].equations[0].coefficients == pytest.approx(
            [np.exp(intercept), slope]
        )
