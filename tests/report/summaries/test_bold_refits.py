"""Three made-up small ships pull on an equation that was published for large ones."""

from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

from ferryfit.fit.refit import refit
from ferryfit.report.summaries.attention import _bold_refits
from ferryfit.report.summaries.fit_impact import fit_changes, summed_up

MODEL = "remaining_machinery_mass"


@pytest.fixture
def refit_with(shipped):
    settings = shipped.declared.tank_series.model_copy(update={"design": {}})
    declared = shipped.declared.model_copy(
        update={"models": {MODEL: shipped.declared.models[MODEL]}, "tank_series": settings}
    )

    def run(*remainders_t):
        old, codes = shipped.data.trusted["machinery_masses"], ["A", "B", "C"]
        new = old.assign(code=codes, design=codes, propulsion_mass_t=[10.8, 20.5, 11.5])
        new = new.assign(source="made up", remaining_mass_t=remainders_t or 1.0)
        tables = shipped.data.trusted | {
            "machinery_masses": pd.concat([old, new], ignore_index=True) if remainders_t else old,
            "tank_runs": shipped.data.trusted["tank_runs"].iloc[:0],
        }
        return refit(replace(shipped.data, tables=tables, trusted=tables), declared)

    return run


def test_a_refit_that_is_worse_than_its_mean_is_not_released(refit_with):
    result = refit_with(16.2, 25.5, 16.5).results[MODEL]
    assert result.against_published(in_logs=True).is_clear
    assert result.status == "carried"


def test_a_large_move_is_put_before_the_user(refit_with):
    run = refit_with(10.2, 18.5, 10.5)
    [line] = _bold_refits(SimpleNamespace(results=run.results, latest=None))
    assert "33% above the published ones" in line
    [line] = summed_up(fit_changes(refit_with(), run, {"A", "B", "C"}))
    assert line.startswith(f"Mass of generators, pumps and piping ({MODEL}) is now refitted")
    assert "gives 33% more" in line
