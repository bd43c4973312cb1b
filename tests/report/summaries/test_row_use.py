"""Every stored row is either used, or reported as only stored with a reason."""

import pytest

from ferryfit.report.explain import explain
from ferryfit.report.summaries.fit_impact import impact
from ferryfit.report.summaries.row_use import row_use


@pytest.fixture(scope="module")
def use(shipped):
    return row_use(shipped)


def test_every_southampton_run_is_accounted_for(use, shipped):
    runs, rows = shipped.data.trusted["npl_resistance"], use.models["npl_residuary"]
    assert len(rows.used) + len(rows.unused) == len(runs)
    assert len(rows.unused) == ((runs["froude_number"] < 0.4) | runs["flag"].notna()).sum()
    assert use.stored_only["npl_resistance"] == rows.unused


def test_rows_that_lack_a_value_are_told_from_other_families(use, shipped):
    vessels, rows = shipped.data.trusted["vessels"], use.models["pm_plan_area"]
    assert rows.used | set(rows.unused) == set(vessels["code"][vessels["family"] == "PM"])
    assert len(rows.used) == 7
    assert "it has no value for passenger area (passenger_area_m2)" in rows.unused.values()


def test_the_rows_of_a_carried_model_are_only_stored(use, audited):
    assert set(use.stored_only["machinery_masses"]) == {"R1", "R2", "R3"}
    model = audited["models"]["remaining_machinery_mass"]
    assert model["unused_rows"] == 3
    assert "needs 4 independent designs" in model["unused_reasons"][0]["reason"]


def test_a_table_that_nothing_reads_is_named_and_a_joined_one_is_not(use):
    assert use.tables["bow_waves"]["reasons"][0]["reason"] == "no model reads this table"
    assert not {"npl_models", "us_cpi", "stability_terms", "deadweights"} & set(use.tables)


def test_explain_and_add_give_the_same_reasons(use, shipped):
    assert explain(shipped, "npl_residuary")["unused"] == use.models["npl_residuary"].unused
    ship = explain(shipped, "PM6")
    assert "pm_plan_area" in ship["used_by"]
    assert "price" in ship["not_used_by"]["monohull_price"]
    [key, _] = use.stored_only["bow_waves"]
    assert list(impact(shipped, shipped, {key})) == [
        f"{key} is not used for any equation: no model reads this table."
    ]
