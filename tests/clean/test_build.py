import os

import numpy as np
import pandas as pd
import pytest

from ferryfit.clean.build import build
from ferryfit.ingest.findings import errors_in
from ferryfit.ingest.raw import read_raw
from small_workspace import workspace as workspace
from support import python, replace_text, set_cells, write_rows

SOUND = {
    "code": "PM90",
    "loa_m": 31.5,
    "lwl_m": 27,
    "beam_m": 7.2,
    "depth_m": 2.6,
    "draught_m": 1.2,
    "passengers": 200,
    "cars": 0,
    "service_speed_kn": 28,
    "seating_area_m2": 120,
}


def vessel(tables, code):
    return tables["vessels"].set_index("code").loc[code]


def with_vessels(workspace, *changes):
    rows = [SOUND | change for change in changes]
    write_rows(
        workspace.raw / "vessels" / "mine.csv", [list(rows[0]), *(row.values() for row in rows)]
    )
    data = build(read_raw(workspace))
    return data, [finding for finding in data.findings if finding.file.endswith("mine.csv")]


def test_the_shipped_data_has_only_notes(shipped):
    assert {finding.level for finding in shipped.data.findings} == {"note"}


def test_each_value_knows_its_origin(shipped):
    origins = shipped.data.tables["origins"].set_index(["key", "field"]).sort_index()
    assert list(origins.loc["PM6", "beam_m"][["origin", "printed"]]) == ["corrected", "6.50"]
    assert list(origins.loc["PM15", "passengers"][["origin", "printed"]]) == ["chosen", "650-800"]
    assert origins.loc["VC25", "cars"]["origin"] == "derived"
    assert ("PM1", "loa_m") not in origins.index


def test_particulars_from_ratios_are_those_of_the_real_ships(shipped):
    """The reported fleet is an independent witness: Auto Express 86 and Incat 91 m."""
    for code, witness in (("VC64a", "RF60"), ("VW9a", "RF20")):
        derived, reported = (
            vessel(shipped.data.tables, c)[["loa_m", "beam_m"]] for c in (code, witness)
        )
        assert list(derived) == pytest.approx(list(reported), rel=1e-3)
        assert (
            vessel(shipped.data.tables, code)["design"]
            == vessel(shipped.data.tables, witness)["design"]
        )


def test_prices_are_per_ship_in_1999_dollars(shipped):
    price = shipped.data.tables["vessels"].set_index("code")["price_1999_musd"]
    assert price["RF4"] == pytest.approx(190 / 2 * 166.575 / 188.883)
    assert price["RF5"] == pytest.approx(2500 / 133.89 * 166.575 / 148.225)
    assert np.isnan(vessel(shipped.data.trusted, "RF86")["price_1999_musd"])


def test_the_ferry_series_has_one_volume_once_corrected(shipped):
    hulls = shipped.data.tables["ferry_series_hulls"]
    boxes = hulls["model_length_m"] * hulls["model_beam_m"] * hulls["model_draught_m"]
    assert boxes.max() / boxes.min() < 1.001


@pytest.mark.slow
def test_a_stale_correction_is_an_error(workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM6", beam_m="9.40")
    [error] = errors_in(build(read_raw(workspace)).findings)
    assert 'stale correction: it expects "6.50" in beam_m, but "9.40" is there now' in error.message


@pytest.mark.slow
def test_without_the_ledger_the_ratios_convict_the_beam_alone(workspace):
    replace_text(workspace.raw / "corrections.csv", "PM6,beam_m,6.50,9.50", "PM6,beam_m,6.50,6.50")
    data = build(read_raw(workspace))
    [warning] = [finding for finding in data.findings if finding.level == "warning"]
    assert (warning.key, warning.column, warning.row, warning.value) == ("PM6", "beam_m", 7, "6.50")
    assert "give 9.5" in warning.message
    assert vessel(data.tables, "PM6")["beam_m"] == 6.5
    assert np.isnan(vessel(data.trusted, "PM6")["beam_m"])
    assert vessel(data.trusted, "PM6")["lwl_m"] == 34.6


@pytest.mark.slow
def test_too_little_area_for_a_car_is_found_without_the_ledger(workspace):
    replace_text(
        workspace.raw / "corrections.csv",
        "VC23b,area_per_car_m2,6.549,,doubt",
        "VC23b,area_per_car_m2,6.549,6.549,scan",
    )
    data = build(read_raw(workspace))
    assert set(data.doubts["VC23b"]) == {"cars", "area_per_car_m2"}
    assert vessel(data.trusted, "VC23b")["vehicle_area_m2"] == 1205


@pytest.mark.parametrize(
    ("change", "level", "column", "words"),
    [
        ({"beam_m": 72}, "error", "beam_m", "72 m exceeds the length, 31.5 m. Was 7.2 meant?"),
        (
            {"loa_m": 103.3, "lwl_m": 88.6, "beam_m": 23.6, "depth_m": 8.5, "draught_m": 3.9},
            "error",
            "loa_m",
            "in feet?",
        ),
        ({"loa_m": 7.2, "beam_m": 31.5}, "error", "loa_m", "Are loa_m and beam_m swapped?"),
        ({"lwl_m": 33}, "error", "lwl_m", "exceeds the overall length"),
        ({"draught_m": 2.8}, "warning", "draught_m", "exceeds the depth"),
        ({"seating_area_m2": 1200}, "warning", "seating_area_m2", "Was 120 meant?"),
        ({"service_speed_kn": -28}, "error", "service_speed_kn", "Was 28 meant?"),
        ({"cars": 12}, "warning", "cars", "passenger-only"),
        ({"family": "VC"}, "error", "family", "contradicts the code"),
        ({"evidence": "rumour"}, "error", "evidence", "one of measured"),
        ({"code": "PM1"}, "error", "code", None),
    ],
)
@pytest.mark.slow
def test_mistakes(workspace, change, level, column, words):
    data, findings = with_vessels(workspace, change)
    [finding] = findings if words else errors_in(data.findings)
    assert (finding.level, finding.column) == (level, column)
    assert (words or "repeated") in finding.message


@pytest.mark.slow
def test_a_lorry_lane_counts_as_load_and_takes_deck(workspace):
    freighter = {"loa_m": 112, "lwl_m": 105, "beam_m": 30, "depth_m": 8, "draught_m": 3.9}
    freighter |= {"passengers": 200, "cars": 15, "vehicle_area_m2": 3400}
    data, findings = with_vessels(
        workspace,
        freighter | {"code": "VC90", "lane_m": 800},
        freighter | {"code": "VC91", "lane_m": "", "loa_m": 115},
        freighter | {"code": "VC92", "lane_m": 800, "loa_m": 118, "vehicle_area_m2": 1000},
    )
    assert {finding.key for finding in findings} == {"VC91", "VC92"}
    assert "3.6 m² a car, counting 3 m of lane" in findings[-1].message
    assert np.isnan(vessel(data.tables, "VC90")["area_per_car_m2"])


@pytest.mark.slow
def test_conventional_ferries_make_sense(workspace):
    hull = {"lwl_m": "", "depth_m": "", "seating_area_m2": "", "draught_m": 5.5, "beam_m": 25}
    slow = {"code": "VM90", "loa_m": 110, "passengers": 1500, "cars": 140, "service_speed_kn": 12}
    ropax = {"code": "VM91", "loa_m": 212, "passengers": 2200, "cars": 1000}
    assert with_vessels(workspace, hull | slow, hull | ropax)[1] == []


@pytest.mark.slow
def test_panderas_settings_do_not_switch_the_checks_off(workspace):
    with_vessels(workspace, {"loa_m": 900}, {"code": "PM91"}, {"code": "PM91"})
    script = """
from pandera import config
from ferryfit.clean.build import build
from ferryfit.ingest.raw import read_raw
from ferryfit.workspace import find
before = config.get_config_context()
print([(f.row, f.column) for f in build(read_raw(find())).findings if f.level == "error"])
print(config.get_config_context() == before)
"""
    settings = {
        "PANDERA_VALIDATION_ENABLED": "False",
        "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY",
        "PANDERA_USE_NARWHALS_BACKEND": "True",
    }
    outcome = python(script, env=os.environ | settings)
    assert outcome.stdout.splitlines() == ["[(2, 'loa_m'), (4, 'code')]", "True"], outcome.stderr


@pytest.mark.slow
def test_one_text_cell_hides_no_other_failure(workspace):
    _, findings = with_vessels(
        workspace, {"loa_m": "long"}, {"code": "PM91", "loa_m": 900}, {"code": "PM92", "lwl_m": 40}
    )
    assert [(f.row, f.column, f.value) for f in findings] == [
        (2, "loa_m", "long"),
        (3, "loa_m", "900"),
        (4, "lwl_m", "40"),
    ]


@pytest.mark.slow
def test_a_raw_file_saved_as_a_workbook_gives_the_same_tables(workspace, shipped):
    path = workspace.raw / "vessels/pm.csv"
    pd.read_csv(path, dtype=str).to_excel(path.with_suffix(".xlsx"), index=False)
    path.unlink()
    pd.testing.assert_frame_equal(
        build(read_raw(workspace)).shipped["vessels"], shipped.data.shipped["vessels"]
    )


@pytest.mark.slow
def test_a_stray_file_is_reported(workspace):
    (workspace.raw / "new_ships.csv").write_text("code\nPM90\n")
    assert any("belongs to no table" in f.message for f in build(read_raw(workspace)).findings)
