import numpy as np
import pandas as pd

from ferryfit.clean.twins import find_twins


def fleet(lengths, passengers):
    codes = [f"PM{number}" for number in range(len(lengths))]
    return pd.DataFrame({"code": codes, "design": codes, "loa_m": lengths}).assign(
        name="", family="PM", passengers=passengers, cars=0, beam_m=7, service_speed_kn=30
    )


def test_a_twin_at_the_edge_of_the_tolerance_is_found_at_every_length():
    lengths = np.random.default_rng(0).uniform(20, 140, 5000)
    pairs = np.column_stack([lengths, lengths * 0.995001]).ravel()
    vessels = fleet(pairs, np.arange(len(pairs)) // 2)
    later = set(vessels["code"][1::2])
    assert set(find_twins(vessels, later)) == later


def test_of_several_twins_the_earliest_is_named():
    assert find_twins(fleet([40.19, 39.81, 40], 300), {"PM2"}) == {"PM2": ("PM0", "PM0")}
