"""Stability, bow height and economics against their papers' worked examples."""

import pytest

STABILITY = (
    "stability --prismatic-coefficient 0.6 --slenderness 4.8 --beam-draught-ratio 2.3 "
    "--freeboard-ratio 0.11 --design-volume-m3 300"
)
ECONOMICS = (
    "economics --lightship-t 54 --yard-discount 0.38 --passengers 40 --cars 12 "
    "--passenger-fare-usd 50 --car-fare-usd 100 --trips-per-year 480"
)


def bow(ferryfit, options):
    return ferryfit(f"bow-height --beam-m 5.1 --json {options}").json


def test_stability_example(ferryfit):
    found = ferryfit(f"{STABILITY} --json").json
    assert list(found["limits"].values()) == pytest.approx(
        [0.83, 0.73, 0.79, 0.76, 0.72, 0.67], abs=0.01
    )
    assert (found["governing"], found["warnings"]) == ("peak_angle", [])
    assert list(found["surrogates"].values()) == pytest.approx([0.67, 0.72], abs=0.015)
    assert "fishing vessels" in ferryfit(STABILITY).out


def test_another_criterion_governs_at_light_load_and_a_ferry_is_out_of_range(ferryfit):
    assert ferryfit(f"{STABILITY} --volume-ratio 0.7 --json").json["governing"] != "peak_angle"
    assert any(
        "beam_draught_ratio = 6" in w
        for w in ferryfit(f"{STABILITY} --beam-draught-ratio 6 --json").json["warnings"]
    )


def test_the_regenerated_tables_are_graded_as_surrogates(release):
    for name in ("stability_angle_limit", "stability_other_limits"):
        assert release[name].record["evidence"] == "surrogate"
        assert release[name].record["quality"]["mean_error"] < 0.02


def test_bow_waves_of_table_2(ferryfit, shipped):
    for row in shipped.data.tables["bow_waves"].itertuples():
        found = bow(ferryfit, f"--length-m 30.6 --froude-number {row.froude_number}")
        assert [round(found[f"{author}_bow_wave_m"], 1) for author in ("kent", "tasaki")] == [
            row.kent_m,
            row.tasaki_m,
        ]


def test_the_sum_with_the_papers_rounded_wave_and_without(ferryfit):
    options = "--length-m 30.6 --froude-number 0.71"
    assert bow(ferryfit, f"{options} --bow-wave-m 2.2")["summation_m"] == pytest.approx(
        4.75, abs=0.005
    )
    assert bow(ferryfit, options)["summation_m"] == pytest.approx(4.79, abs=0.005)


def test_bow_heights_of_table_3(ferryfit, shipped):
    for row in shipped.data.tables["bow_heights"].itertuples():
        # The new rule's inputs are not printed. These keep L/d at 15, and fit both rows.
        rule = f"--forward-waterplane-coefficient 0.5887 --rule-draught-m {row.length_m / 15}"
        found = bow(
            ferryfit,
            f"--length-m {row.length_m} --speed-kn 24 --bow-wave-m 2.2 --block-coefficient 0.48 "
            f"{rule}",
        )
        heights = [
            found["old_rule_mm"],
            found["new_rule_mm"],
            1000 * found["rough_water_m"],
            1000 * found["still_water_m"],
        ]
        assert heights == pytest.approx(
            [row.old_rule_mm, row.new_rule_mm, row.rough_water_mm, row.still_water_mm], abs=0.6
        )
        assert found["howard_m"] == [7, 9]


def test_economics_example(ferryfit):
    found = ferryfit(f"{ECONOMICS} --trip-cost-usd 2900 --json").json
    assert [round(found["world_price_musd"][0], 1), round(found["price_musd"], 1)] == [1.1, 0.7]
    assert [
        found[name] for name in ("profit_per_trip_usd", "profit_per_year_usd", "payback_in_year")
    ] == [300, 144_000, 5]
    assert "never" in ferryfit(f"{ECONOMICS} --trip-cost-usd 4000").out


def test_economics_says_when_a_ship_is_unlike_its_small_ferry(ferryfit):
    route = "--passenger-fare-usd 50 --trip-cost-usd 900 --trips-per-year 480"
    own, large, priced = (
        ferryfit(f"economics {route} {ship} --json").json["warnings"]
        for ship in (
            "--lightship-t 54 --passengers 40 --cars 12",
            "--lightship-t 114 --passengers 40",
            "--price-musd 15 --passengers 400",
        )
    )
    assert own == priced == []
    assert "This ship has a lightship of 114 t" in large[0]
