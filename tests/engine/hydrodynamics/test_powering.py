"""Wetted surface and delivered power, against measured hulls and a sea trial."""

import numpy as np
import pandas as pd
import pytest

from ferryfit.engine.hydrodynamics.powering import power
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.engine.hydrodynamics.wetted_surface import CS_MODEL, wetted_area_m2
from ferryfit.engine.release_reader import ReleaseReader
from support import ROOT, SHARED

TRIAL = SHARED / "reference/incat_98m_trial.csv"


def test_the_wetted_area_of_the_southampton_models(release):
    for model in pd.read_csv(ROOT / "data_clean/npl_models.csv").itertuples():
        length, block = model.model_length_m, model.block_coefficient
        section = (length / model.slenderness) ** 3 / (length * block)
        draught = (section / model.beam_draught_ratio) ** 0.5
        hull = hull_from(length, section / draught, draught, block_coefficient=block)
        area = wetted_area_m2(hull, ReleaseReader(release))
        assert area == pytest.approx(model.wetted_area_m2, rel=0.022), model.model


def test_the_audit_tests_cs_and_the_published_release_lacks_it(release, published):
    quality = release[CS_MODEL].record["quality"]
    assert quality["designs"] == 10
    assert quality["mean_error"] < 0.02
    assert CS_MODEL not in published


def test_cs_is_held_at_the_ends_of_its_range(release):
    def coefficient(beam_m, block):
        hull = hull_from(60, beam_m, 1, block_coefficient=block)
        return wetted_area_m2(hull, ReleaseReader(release)) / np.sqrt(hull.hull_volume_m3 * 60)

    assert coefficient(9, 0.9) == pytest.approx(coefficient(6, 0.55))
    # These two hulls have the same length, beam and volume.
    assert coefficient(9, 0.6) == pytest.approx(coefficient(6, 0.4))
    assert coefficient(5, 0.55) < coefficient(6, 0.55)


def test_the_fleets_factor_stands_between_effective_and_delivered_power(release):
    hull, speed = hull_from(40, 2.8, 1.4, 150, separation_m=9), np.array([30.0])
    [row] = power_curve(hull, release, speeds_kn=speed)["rows"]
    designed = power(hull, speed, ReleaseReader(release), 1.2)
    assert designed.effective_power_kw == pytest.approx(row["effective_power_kw"])
    assert designed.delivered_power_kw == pytest.approx(1.2 * row["delivered_power_kw"])


@pytest.mark.skipif(not TRIAL.exists(), reason="the sea trial is not distributed")
def test_delivered_power_against_a_sea_trial(release):
    trial = pd.read_csv(TRIAL).query("speed_kn >= 23")
    hull = hull_from(92.88, 4.49, 2.87, 1500, separation_m=22.1)
    rows = power_curve(hull, release, speeds_kn=trial.speed_kn.to_numpy())["rows"]
    delivered = [row["delivered_power_kw"] for row in rows]
    assert delivered == pytest.approx(trial.power_kw.tolist(), rel=0.18)
