import re
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from ferryfit.clean.checks.duplicates import find_duplicates
from ferryfit.clean.checks.similarity import ONE_DESIGN, alike, shortlist


def vessels_of(lengths, passengers):
    codes = [f"PM{number}" for number in range(len(lengths))]
    return pd.DataFrame({"code": codes, "design": codes, "loa_m": lengths}).assign(
        name="", family="PM", passengers=passengers, cars=0, beam_m=7, service_speed_kn=30
    )


def test_a_duplicate_at_the_edge_of_the_tolerance_is_found_at_every_length():
    lengths = np.random.default_rng(0).uniform(20, 140, 5000)
    pairs = np.column_stack([lengths, lengths * 0.995001]).ravel()
    vessels = vessels_of(pairs, np.arange(len(pairs)) // 2)
    later = set(vessels["code"][1::2])
    assert set(find_duplicates(vessels, later)) == later


def test_of_several_duplicates_the_earliest_is_named():
    assert find_duplicates(vessels_of([40.19, 39.81, 40], 300), {"PM2"}) == {"PM2": ("PM0", "PM0")}


def test_the_same_ship_under_two_codes_is_found_in_hand_kept_files(fleet):
    (fleet.vessels / "mine.csv").write_text(
        "code,name,design,year,loa_m,lwl_m,beam_m,passengers,passenger_area_m2\n"
        "PM10,,,,40.1,,8,320,\n"  # PM2, rounded otherwise
        "PM11,,Own,,45,40,8.4,400,\n"  # like PM3, but said to be unrelated
        "PM12,,PM1,,31.5,,7.2,200,\n"  # said to be a sister
        "PM13,Alpha,,,50,,,,\nPM14,ALPHA,,,,,9,,\n"
        "PM15,Beta,,,50,,,,\nPM16,Beta,,,30,,,,\n"
        "PM17,Gamma,,1990,33,,,,\nPM18,Gamma,,2010,33,,,,\n"
        "PM19a,Delta,,,36,,7,260,\nPM19b,Delta,,,36,,7,260,\n"
        "PM22,,,,45,38,8.4,400,\n"  # like PM3, but for its waterline
        "PM20,,,,,36,8.5,,250\nPM21,,,,,36.0,8.5,,250\n"
    )
    found = {
        finding.key: (finding.level, re.search(r"PM\d+", finding.message)[0])
        for finding in fleet.data().findings
    }
    assert found == {
        "PM10": ("warning", "PM2"),
        "PM12": ("note", "PM1"),
        "PM14": ("warning", "PM13"),
        "PM21": ("warning", "PM20"),
    }


def test_the_shortlist_has_every_vessel_that_a_search_pair_by_pair_finds():
    chance = np.random.default_rng(1)
    vessels = vessels_of(chance.uniform(30, 34, 300), chance.integers(200, 203, 300))
    vessels["beam_m"] = np.where(chance.random(300) < 0.1, np.nan, chance.uniform(6, 8, 300))
    expected = {
        code
        for ship, peer in permutations(vessels.itertuples(), 2)
        if ship.passengers == peer.passengers and alike(ship, peer, ONE_DESIGN)
        for code in (ship.code, peer.code)
    }
    assert 50 < len(expected) < 250
    assert set(shortlist(vessels, ONE_DESIGN)["code"]) == expected


@pytest.mark.slow
def test_an_added_ship_like_a_stored_one_joins_its_design_with_one_warning(fleet):
    fleet.add("code,crew\nPM2,5\n", replace=True)
    addition = fleet.plan("name,family,loa,beam,pax\nRenamed,PM,40,8,320\n")
    [warning] = addition.findings
    assert warning.message.startswith("looks like PM2 under a new name")
    assert addition.after.tables["vessels"].set_index("name")["design"]["Renamed"] == "PM2"
