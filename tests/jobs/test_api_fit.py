"""A regression on a DataFrame, and its result as DataFrames. All figures are made up."""

from contextlib import nullcontext

import pandas as pd
import pytest

from ferryfit.errors import FerryfitError, UsageError
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.adhoc_fit import FitOptions, fit_any_table
from ferryfit.jobs.api.fit_result import FitResult

ENGINES = pd.DataFrame(
    {
        "power (hp)": [1000, 1200, 1400, 1600, 1800, 2000, 2200, 2400],
        "mass": [3.06, 3.52, 4.22, 4.9, 5.36, 5.88, 6.68, 7.15],
        "maker": ["<A>", "B"] * 4,
    }
)


def fit(workspace=None, **options):
    options = FitOptions("mass", "power", **options)
    return FitResult(fit_any_table(ENGINES, options, ReadOptions(), lambda: nullcontext(workspace)))


def test_the_frames_agree_with_statsmodels():
    result = fit(predict=pd.DataFrame({"power (kW)": [1200]}))
    theirs = result.statsmodels
    assert result.coefficients["coefficient"].tolist() == pytest.approx(list(theirs.params))
    assert result.coefficients["std_error"].tolist() == pytest.approx(list(theirs.bse))
    assert result.rows["fitted"].tolist() == pytest.approx(list(theirs.fittedvalues))
    assert result.predictions["value"].tolist() == pytest.approx(
        list(theirs.predict([[1, 1609.2265]]))
    )
    assert (result["r2"], result["units"]) == (pytest.approx(theirs.rsquared), {"power": "hp"})
    assert "converted from kW to hp" in repr(result)


def test_a_fit_for_each_group():
    result = fit(by="maker")
    assert result.coefficients.index.names == ["maker", "term"]
    assert result.statsmodels_at("B").nobs == len(result.rows.loc["B"]) == 4
    assert result.predictions.empty
    assert "maker &lt;A&gt;: mass =" in result._repr_html_()
    with pytest.raises(FerryfitError, match="statsmodels_at"):
        _ = result.statsmodels


@pytest.mark.slow
def test_a_frame_can_be_saved(workspace):
    assert fit(workspace, save="mine")["saved"][0]["name"] == "mine"
    assert 'units.power = "hp"' in (workspace.models / "mine.toml").read_text("utf-8")


@pytest.mark.parametrize("options", [{"power": "cubic"}, {"degree": 0}, {"select": 1.5}])
def test_a_senseless_option_is_refused(options):
    with pytest.raises(UsageError, match=next(iter(options))):
        fit(**options)
