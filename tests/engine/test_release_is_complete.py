"""Every number in a release moves some result, so none is shadowed by a copy in the engine."""

import copy
from functools import partial

import numpy as np
import pytest

from ferryfit.coefficients import Model
from ferryfit.engine import Brief, Method, design_many
from ferryfit.engine.calibration.similar_ships import own_brief
from ferryfit.engine.hydrodynamics.sea_trials import Run, is_shallow
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.engine.standalone import bow_height, economics, stability

BRIEFS = [
    Brief(family, passengers, 36, cars, engine=engine, comfort=comfort)
    for family, passengers, cars, engine in [
        ("PM", 400, 0, "diesel"),
        ("PC", 400, 0, "diesel"),
        ("VM", 650, 150, "gas_turbine"),
        ("VC", 650, 150, "diesel"),
    ]
    for comfort in ("economy", "standard", "luxury")
]
BRIEFS += [
    Brief("PC", 400, 30, fixed_loa_m=36),
    Brief("PC", 400, 30, fixed_beam_m=9),
    Brief("VM", 3000, 36, 150, lane_m=200, range_nm=300, max_draught_m=3),
    Brief("VC", 650, 36, 150, range_nm=300),
    Brief("PM", 400, 36, range_nm=300, max_draught_m=1.2),
]
ELECTRIC = Brief("PC", 150, 23, engine="battery", propulsor="propeller", hull_material="composite")
UNBALANCED = Method(balance=False)
ENDS = ("low", "typical", "high")
ONLY_FOR_FITTING = [
    "band_least_family_designs",
    "cross_validation_gates",
    "cross_validation_splits",
    "forward_test_year",
    "fast_ferry_least_speed_kn",
    "fast_ferry_least_froude_number",
    "price_most_years_beyond_index",
    "refit_least_gain_std_errors",
    "propeller_area_ratio",
    "propeller_blades",
]
TRIALS = [(35, 40), (12, 90)]
TRAWLER = stability.Trawler(*(np.array([x]) for x in (0.6, 1.0, 2.3, 0.11, 300.0, 4.8)))


def without_path(release):
    alone = copy.copy(release)
    alone.path = None
    return alone


def designs(briefs, method=UNBALANCED, **options):
    def result(release):
        # Without a path, the list of real ships is not read again for each design.
        return design_many(briefs, without_path(release), method, **options)

    return result


def curve(hull, *series, **options):
    return lambda release: power_curve(hull, release, *series, **options)


def designs_without_rules(release):
    """The thesis's defaults serve a release without the rules of size."""
    without_rules = release.replacing(without=[n for n in release if n.startswith("default_")])
    for name in ("passengers_per_crew", "single_deck_places"):
        del without_rules.constants[name]
    return designs(BRIEFS)(without_rules)


def curve_without_cs(release):
    """The formula of Denny and Mumford serves a release without Cs."""
    without_cs = release.replacing(without=["wetted_surface_coefficient"])
    return power_curve(hull_from(40, 7, 1.4, 160), without_cs)


# Each works out a result from a release. They are in order of cost.
RESULTS = [
    partial(own_brief, "PM", {"passengers": 100, "cars": 0, "max_speed_kn": 30}),
    partial(bow_height.assess, bow_height.Bow(30, 5, 24, 0.5, 0.7, 2)),
    partial(economics.price_range_musd, 54),
    partial(stability.assess, TRAWLER),
    lambda release: [is_shallow(Run(speed, 1000, 100, 30), lwl, release) for speed, lwl in TRIALS],
    *(
        designs([brief for brief in BRIEFS if brief.family == family], uncertainty_seed=0)
        for family in ("PM", "PC", "VM", "VC")
    ),
    curve(hull_from(140, 22, 6.2, 10250), "ferry"),
    curve(hull_from(60, 7, 2, 350), "bailey"),
    curve(hull_from(60, 7, 2, 350), "series64"),
    curve(hull_from(14.9, 3.2, 0.8, 12.44), depth_m=3),
    curve_without_cs,
    designs([ELECTRIC._replace(route_nm=nm, crossings_per_year=2000) for nm in (2, 25)]),
    designs([Brief("VC", 650, 30, 150, route_nm=20, crossings_per_year=n) for n in (2000, 9e4)]),
    partial(design_many, [Brief("PC", 110, 32, parent="PC1a")], method=UNBALANCED),
    designs(BRIEFS, Method(balance=False, sizing="fleet")),
    designs(BRIEFS, Method(balance=False, balance_method=2)),
    designs_without_rules,
    designs(BRIEFS[-3:], Method()),
    designs([Brief("VC", 900, 36, 200, deadweight_t=stated) for stated in (290, 275)], Method()),
]


class Watched(dict):
    """Entries of a release, which note the names that are looked up."""

    def __init__(self, entries, read):
        super().__init__(entries)
        self.read = read

    def __getitem__(self, name):
        self.read.add(name)
        return super().__getitem__(name)

    def get(self, name, default=None):
        self.read.add(name)
        return super().get(name, default)


def names_read(result, release):
    read, watched = set(), release.replacing()
    for part in ("_models", "constants", "ratios"):
        setattr(watched, part, Watched(getattr(release, part), read))
    result(watched)
    return read


def nudged_model(model):
    def nudged(group):
        return group | {
            "coefficients": [1.3 * group["coefficients"][0] + 1e-3, *group["coefficients"][1:]]
        }

    record = model.record
    return Model(
        model.name,
        record | {"groups": list(map(nudged, record["groups"]))} if model.axes else nudged(record),
    )


def nudged_constant(name, constant):
    """A bound must move far enough to bind."""
    value = 1.3 * constant["value"]
    if "_least_" in name or "_most_" in name:
        value = 1e6 if "_least_" in name else 1e-6
    if name in ("itemised_breakdown", "parent_in_detail"):
        value = 0
    if name.endswith(("low_block_coefficient", "high_block_coefficient")):
        value = 0.49 if "_low_" in name else 0.43
    return constant | {"value": 3 if name == "default_balance_method" else value}


@pytest.mark.slow
def test_every_model_constant_and_ratio_moves_a_result(release):
    variants = {name: release.replacing([nudged_model(model)]) for name, model in release.items()}
    for name, constant in release.constants.items():
        variants[name] = release.replacing(constants={name: nudged_constant(name, constant)})
    for name, ratio in release.ratios.items():
        if "builder" in ratio:
            continue  # There are hundreds, all read alike. The builders' own tests try them.
        ends = {end: 30 * ratio[end] if "_fleet_" in name else 1.6 * ratio[end] for end in ENDS}
        if name.endswith("_fleet_range_nm"):
            ends = dict.fromkeys(ENDS, 1)
        variants[name] = release.replacing(ratios={name: ratio | ends})
    usual = {result: result(release) for result in RESULTS}
    read = {result: names_read(result, release) for result in RESULTS}

    def moves(name):
        # All are tried if need be, but those that look the name up come first.
        likeliest_first = sorted(RESULTS, key=lambda result: name not in read[result])
        return any(result(variants[name]) != usual[result] for result in likeliest_first)

    unmoved = [name for name in variants if not moves(name)]
    # Each family has bands of its own. The whole fleet's stay for programs that read them.
    fleet_bands = [name for name in release.ratios if name.startswith("band_")]
    assert sorted(unmoved) == sorted(ONLY_FOR_FITTING + fleet_bands)
