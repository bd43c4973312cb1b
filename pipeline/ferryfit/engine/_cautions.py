"""Where a design leaves the ground that its equations, or the real ships, stand on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._briefs import Briefs
from ferryfit.engine._plant import Plant, plant_of
from ferryfit.engine.design_warnings import _NOTABLE_CHANGE, Caution, _indices
from ferryfit.engine.hull._stability_screen import km_ratio_name
from ferryfit.engine.hydrodynamics._propulsors import Drive, cavitation
from ferryfit.engine.hydrodynamics.tank_series import _NEAR_THE_TESTS, design_series, series_named
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights._load import constant_for
from ferryfit.physics import Array
from ferryfit.text import figure, joined

# A power law is safer below its range than above it.
_FAR_BELOW, _FAR_ABOVE = 0.5, 1.25
_HULL_MASS_MODELS = ("monohull_hull_mass", "small_catamaran_hull_mass", "large_catamaran_hull_mass")
_WORDS = {
    "froude_number": "Froude number",
    "slenderness": "slenderness",
    "separation_ratio": "S/L",
    "beam_draught_ratio": "B/T",
}


class Cautions(NamedTuple):
    """The warnings of a batch, and for each ship the two facts that a sweep ranks by."""

    warnings: list[Caution]
    beyond_tank_tests: list[bool]
    low_stability: list[bool]


def cautions_of(briefs: Briefs, values: Mapping[str, Array], basis: ReleaseReader) -> Cautions:
    """A release without the method for a warning gets the facts alone."""
    release, ships = basis.release, range(len(briefs))
    plant = plant_of(release, briefs.engine, briefs.propulsor)
    untested = dict(_beyond_tank_tests(briefs, values, release))
    unstable = dict(_low_stability(briefs, values, release))
    found = list(unstable.items())
    if basis.methods.plain_cautions:
        found += [*untested.items(), *_far_beyond_equations(len(briefs), plant, basis)]
    if basis.methods.owners_load:
        found += _lighter_load(briefs, values, release)
        found += _spare_deadweight(briefs, values)
    found += _cavitation(briefs, release)
    found += _assumed(briefs, plant)
    return Cautions(found, [n in untested for n in ships], [n in unstable for n in ships])


def _beyond_tank_tests(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    series = series_named(release, design_series(release, briefs.family), briefs.hulls)
    clauses = defaultdict(list)
    for name, (low, high) in series.model.range.items():
        if name not in _WORDS or (name == "separation_ratio" and briefs.hulls == 1):
            continue
        own, tested = values[name], f"(tested from {low:.2g} to {high:.2g})"
        for index in _indices((own < low / _NEAR_THE_TESTS) | (own > high * _NEAR_THE_TESTS)):
            clauses[index].append(f"{_WORDS[name]} of {own[index]:.2f} {tested}")
    for index, own_clauses in clauses.items():
        beyond = " and its ".join(own_clauses)
        yield (
            index,
            f"the power is less sure, because the ship is beyond the tank tests in its {beyond}",
        )


def _far_beyond_equations(count: int, plant: Plant, basis: ReleaseReader) -> Iterator[Caution]:
    """Only the equations that are not simple ratios, and that move the ship's mass or power."""
    matter = [*_HULL_MASS_MODELS, *(part.mass_model for part in plant.components)]
    titles: dict[int, dict[str, None]] = defaultdict(dict)
    for name in (*matter, plant.propulsor.loss_model):
        if name not in basis._calls:
            continue
        model, (inputs, is_used) = basis.release[name], basis._calls[name]
        title = model.record["title"].partition(";")[0]
        for variable, (low, high) in model.range.items():
            is_far = (inputs[variable] < low * _FAR_BELOW) | (inputs[variable] > high * _FAR_ABOVE)
            for index in _indices(np.broadcast_to(is_far & is_used, count)):
                titles[index][f"the {title[0].lower()}{title[1:]}"] = None
    for index, own in titles.items():
        yield index, f"the ship is far outside the range of the equation for {joined(list(own))}"


def _low_stability(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    real = release.ratios.get(km_ratio_name(briefs.family))
    if not (real and release.methods.stability_screen):
        return
    share = values["km_m"] / values["depth_m"]
    for index in _indices(share < real["low"]):
        text = (
            f"KM is low for the ship's height: {values['km_m'][index]:.1f} m is {share[index]:.2f} "
            f"of its depth, where 19 real {briefs.family} ferries in 20 have over "
            f"{real['low']:.2f}. This is only a screen, and no stability calculation"
        )
        yield index, text


def _lighter_load(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    usual = 1000 * release.constant(constant_for("passenger_mass_t", briefs.family, release))
    own, cars = values["mass_per_passenger_kg"], values["mass_per_car_t"]
    for index in _indices(~briefs.asked["mass_per_passenger_kg"] & (own < usual - 0.5)):
        text = f"a passenger weighs {own[index]:.0f} kg in place of {usual:.0f}"
        if briefs.asked["deadweight_t"][index]:
            yield index, f"to keep within the stated deadweight, {text}"
            continue
        if briefs.cars[index] and not briefs.asked["mass_per_car_t"][index]:
            text += f", and a car {figure(cars[index], 2)} t"
        yield index, f"the parent carries less than the usual load, so {text}"


def _spare_deadweight(briefs: Briefs, values: Mapping[str, Array]) -> Iterator[Caution]:
    spare = values["other_deadweight_t"] - briefs.freight_t
    for index in _indices(spare > _NOTABLE_CHANGE * values["deadweight_t"]):
        freight = f"the {briefs.freight_t[index]:g} t of freight"
        yield (
            index,
            f"the stated deadweight has room for {figure(spare[index], 3)} t besides {freight}",
        )


def _cavitation(briefs: Briefs, release: Release) -> Iterator[Caution]:
    speeds = briefs.service_speed_kn
    if fault := cavitation(Drive(briefs.propulsor), speeds.max(), release):
        for index in _indices(speeds > release.constant("propeller_most_speed_kn")):
            yield index, f"{fault}, so the power with propellers is too low"


def _assumed(briefs: Briefs, plant: Plant) -> Iterator[Caution]:
    of_plant = [part for part in (plant.assumed, plant.propulsor.assumed) if part]
    for is_composite, parts in ((False, of_plant), (True, [*of_plant, "the composite hull"])):
        if parts:
            text = f"this design rests on assumed figures for {joined(parts)}"
            yield from ((index, text) for index in _indices(briefs.is_composite == is_composite))
