"""The table of the published regressions, its search, and a refit without one design."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from ferryfit import Fleet
from ferryfit.fit.diagnostics._publications import matching, published_only, published_r2
from ferryfit.fit.diagnostics._regression_rows import regression_rows
from ferryfit.release.notes import _regressions
from ferryfit.release.scorecard import BacktestSummary
from ferryfit.report.figures._left_out import curves_without


def found(audited, words):
    return [row["id"] for row in matching(audited["regressions"], words)]


def test_the_table_has_the_31_regressions_in_the_order_of_the_thesis(audited):
    rows = published_only(audited["regressions"])
    assert len(rows) == 31
    assert audited["regressions"][:31] == rows
    assert [row["number"] for row in rows[:8]] == [f"2.{n}" for n in (1, 2, 3, 4, 5, 6, 14, 15)]
    assert sorted(row["id"] for row in audited["regressions"]) == sorted(audited["models"])
    for row in rows:
        citation = audited["models"][row["id"]]["published"]["citation"]
        assert row["number"].startswith("Table") or citation.endswith(f" {row['number']}")
        assert bool(row["lacks"]) == (row["refit"] is None)


def test_a_row_has_the_printed_equation_and_the_audits_figures(audited):
    row, model = audited["regressions"][0], audited["models"]["pm_plan_area"]
    assert (row["published"], published_r2(row)) == ("146 + 0.00186 Ap^2", "0.99 (0.988)")
    assert [row[key] for key in ("refit", "r2", "q2")] == [
        model[key] for key in ("equation", "r2", "q2")
    ]
    notes = "\n".join(_regressions(published_only(audited["regressions"])))
    assert (
        "| 2.14 | Overall depth of a monohull, m | DOA = 4 + 0.6 B | (0.965) | DOA = 4.3" in notes
    )


def test_a_users_model_with_a_published_name_is_not_labelled_as_published(shipped):
    result = shipped.results["monohull_depth"]
    cited = result.spec.published.model_copy(update={"citation": "Our design manual"})
    own = dataclasses.replace(result, spec=result.spec.model_copy(update={"published": cited}))
    [row] = regression_rows({"monohull_depth": own})
    assert (row["apart"], row["number"], row["predicts"]) == (True, "", result.spec.title)


def test_an_assumption_is_never_called_published(audited, ferryfit):
    [row] = matching(audited["regressions"], "motor mass")
    assert (row["topic"], row["apart"], row["assumed"]) == ("Assumptions", True, True)
    page = ferryfit("audit motor_mass").out
    assert "  Assumed  " in page
    assert "publi" not in page.lower()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("2.1", ["pm_plan_area"]),
        ("equation 4.6 hull", ["monohull_hull_mass"]),
        ("Table 3.3", ["npl_residuary"]),
        ("depth", ["monohull_depth", "catamaran_depth"]),
        ("L x B catamarans", ["pc_plan_area", "vc_plan_area"]),
        ("LWL*B vehicle monohull", ["vm_plan_area"]),
        (
            "CR",
            ["npl_residuary", "ferry_series_residuary", "bailey_residuary", "series64_residuary"],
        ),
        ("the", []),
    ],
)
def test_models_are_found_by_words_symbols_and_numbers(audited, words, expected):
    assert found(audited, words) == expected


def test_audit_shows_the_matches_and_the_page_of_an_only_one(ferryfit):
    several = ferryfit("audit overall depth").out
    assert "DOA = 4 + 0.6 B" in several
    assert "carried    It needs built catamarans" in several
    assert "Findings" not in several
    assert "One ship, PM6, decides" in ferryfit("audit 2.1").out
    assert list(json.loads(ferryfit("audit 2.1 --json").out)["models"]) == ["pm_plan_area"]
    assert ferryfit("audit nonsense").status == ferryfit("audit --without PM6").status == 2


@pytest.mark.slow
def test_without_equals_statsmodels_and_its_advice_gives_the_same_fit(ferryfit, workspace):
    ships = pd.read_csv(workspace.clean / "vessels.csv").query("family == 'PM' and code != 'PM6'")
    formula = "I(lwl_m * beam_m) ~ I(passenger_area_m2 ** 2)"
    expected = smf.ols(formula, ships[ships["doubtful"].isna()]).fit()
    before = workspace.fingerprint(), workspace.candidate_stamp()
    shown = json.loads(ferryfit("audit 2.1 --without pm6 --json").out)
    assert shown["without"]["coefficients"] == pytest.approx(list(expected.params), rel=1e-8)
    assert shown["without"]["r2"] == pytest.approx(expected.rsquared)
    assert shown["designs"][0]["change"]["installed_power_kw"] != 0
    in_python = Fleet(workspace.root).audit_without("2.1", "PM6")
    assert in_python["without"]["coefficients"] == pytest.approx(list(expected.params), rel=1e-8)
    assert (workspace.fingerprint(), workspace.candidate_stamp()) == before

    with (workspace.raw / "corrections.csv").open("a", encoding="utf-8") as ledger:
        ledger.write(f"{shown['ledger_lines'][0]}\n")
    refitted = json.loads(ferryfit("audit pm_plan_area --json").out)["models"]["pm_plan_area"]
    assert refitted["coefficients"] == pytest.approx(list(expected.params), rel=1e-8)


@pytest.mark.slow
def test_without_drops_sisters_and_says_when_the_fit_would_not_be_released(ferryfit):
    text = ferryfit("audit monohull_depth --without M50 --without M100").out
    assert "with and without M45, M50, M55, M95, M100 and 1 more" in text
    assert "A release would keep 4 + 0.6 B" in text
    assert 'not fitted to "PM6". Its rows are: M45' in ferryfit("audit 2.14 --without PM6").err
    assert "Name one of them" in ferryfit("audit depth --without M50").err


def test_the_reports_curves_equal_a_fit_without_each_design(shipped):
    result, x = shipped.results["pm_length"], np.array([100.0, 400.0])
    [mark] = curves_without(result, x, {"passengers": x}, {})
    rows = result.rows
    assert len(mark.curves) == rows.design_count
    for ships, curve in zip(mark.ships, mark.curves, strict=True):
        kept = rows.where(~np.isin(rows.labels, ships))
        law = np.polyfit(np.log(kept.inputs["passengers"]), np.log(kept.response), 1)
        assert curve == pytest.approx(np.exp(np.polyval(law, np.log(x))))
    assert curves_without(shipped.results["default_engines"], x, {"load_places": x}, {}) == []


@pytest.mark.slow
def test_an_unchanged_scorecard_says_same_and_its_json_unclear(ferryfit):
    records = json.loads(ferryfit("refit --json").out)["backtest"]
    card = BacktestSummary(records, "1.0.0")
    assert {record["verdict"] for record in card.rows} == {"unclear"}
    assert {cells[-1] for cells in card.table().rows} == {"same"}
    card.rows[0]["against"]["latest"]["difference"]["high"] = 0.0004
    assert card.table().rows[0][-1] == "unclear"
