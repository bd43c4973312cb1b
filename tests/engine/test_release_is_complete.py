"""Every number in a release moves some result, so none is shadowed by a copy in the engine."""

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.engine import Brief, Method, bow_height, design_many, economics, stability
from ferryfit.engine.power_curve import hull_from, power_curve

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
TRAWLER = stability.Trawler(*(np.array([x]) for x in (0.6, 1.0, 2.3, 0.11, 300.0, 4.8)))


def results(release):
    """In order of cost, so that most comparisons end at the first."""
    yield design_many(BRIEFS, release, Method(balance=False))
    yield bow_height.assess(bow_height.Bow(30, 5, 24, 0.5, 0.7, 2), release)
    yield economics.price_range_musd(54, release)
    yield stability.assess(TRAWLER, release)
    yield design_many(BRIEFS, release, Method(balance=False, sizing="fleet"))
    yield power_curve(hull_from(140, 22, 6.2, 10250), release, "ferry")
    yield power_curve(hull_from(14.9, 3.2, 0.8, 12.44), release, depth_m=3)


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


def test_every_model_constant_and_ratio_moves_a_result(release):
    variants = {name: release.replacing([nudged_model(model)]) for name, model in release.items()}
    for name, constant in release.constants.items():
        variants[name] = release.replacing(
            constants={name: constant | {"value": 1.3 * constant["value"]}}
        )
    for name, ratio in release.ratios.items():
        variants[name] = release.replacing(
            ratios={name: ratio | {end: 1.3 * ratio[end] for end in ("low", "typical", "high")}}
        )
    usual = list(results(release))
    unmoved = [
        name
        for name, other in variants.items()
        if all(a == b for a, b in zip(usual, results(other), strict=True))
    ]
    assert unmoved == []
