"""The calibration: factors by which real ships correct the steps of the design method."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.engine.hull.deck_areas import standard_plan_area_m2
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array


class Factors(NamedTuple):
    """A multiplier for each step of the design, in order. It is 1 if the release has none."""

    length_beam: Array
    plan_area: Array
    deadweight: Array
    lightship: Array
    draught: Array
    power: Array
    cost: Array


REAL_FIGURES = (
    "loa_m",
    "lwl_m",
    "beam_m",
    "draught_m",
    "deadweight_t",
    "lightship_t",
    "displacement_t",
    "installed_power_kw",
    "price_1999_musd",
)
"""The figures of a real ship that the calibration uses."""
FAMILY_MARKS = ("hulls", "load_kinds", "vehicle_hulls")
"""The variables that tell the families apart. Each is either 1 or 2."""
TRAITS = (*FAMILY_MARKS, "passengers", "service_speed_kn", "load_places", "standard_plan_area_m2")
"""The variables that a calibration factor or a default may depend on."""


def factor_name(step: str) -> str:
    """The id of the model that gives a step's calibration factor."""
    return f"{step}_calibration"


def family_marks(family: str) -> dict[str, float]:
    """The traits that name a family. A power law cannot take zero, so 2 is yes and 1 is no."""
    return {
        "hulls": 1.0 + (family[1] == "C"),
        "load_kinds": 1.0 + (family[0] == "V"),
        "vehicle_hulls": 1.0 + (family == "VC"),
    }


def traits(
    family: str, passengers: Array, cars: Array, speed_kn: Array, release: Release
) -> dict[str, Array]:
    """The `TRAITS` of ships; the last two only if the release has `places_per_car`."""
    found = {name: np.full(len(passengers), mark) for name, mark in family_marks(family).items()}
    found |= {"passengers": passengers, "service_speed_kn": speed_kn}
    if release.methods.load_in_places:
        found["load_places"] = passengers + release.constant("places_per_car") * cars
        standard = standard_plan_area_m2(family, passengers, cars, ReleaseReader(release))
        found["standard_plan_area_m2"] = standard
    return found


def by_traits(model: Model, known: Mapping[str, Array]) -> Array:
    """The model's response for ships with these traits."""
    if unknown := set(model.inputs) - set(known):
        raise ReleaseError(
            f"{model.name} needs {', '.join(sorted(unknown))}, which a brief does not give. "
            f"Its terms may use: {', '.join(known)}."
        )
    return model.evaluate(known)


def released_factors(known: Mapping[str, Array], release: Release) -> Factors:
    """The release's calibration factors for ships with these traits."""
    ones = np.ones(len(known["passengers"]))
    names = map(factor_name, Factors._fields)
    return Factors._make(
        by_traits(release[name], known) if release.methods.has(name) else ones for name in names
    )


def observed_over_designed(real: Mapping[str, Array], designed: Mapping[str, Array]) -> Factors:
    """The further factor that each step needs to give the real ship; NaN if it is unknown."""

    def ratio(name: str) -> Array:
        return real[name] / designed[name]

    length, beam = _first_known(ratio("loa_m"), ratio("lwl_m")), ratio("beam_m")
    deadweight = _first_known(real["deadweight_t"], real["displacement_t"] - real["lightship_t"])
    carried = _first_known(deadweight, designed["deadweight_t"])
    lightship = _first_known(real["lightship_t"], real["displacement_t"] - carried)
    # Machinery has its catalogue mass, so hull and outfit take the whole difference.
    structure = lightship - designed["machinery_mass_t"]
    structure = np.where(structure > 0, structure, np.nan)
    # More power adds machinery and fuel, which need still more power. The factor therefore has to
    # supply only part of the difference in power.
    power_dependent_share = (designed["machinery_mass_t"] + designed["fuel_mass_t"]) / designed[
        "total_mass_t"
    ]
    return Factors(
        length_beam=length / beam,
        # A ship with one dimension is taken to have the design's proportions.
        plan_area=_first_known(length, beam) * _first_known(beam, length),
        deadweight=deadweight / designed["deadweight_t"],
        lightship=structure / (designed["hull_mass_t"] + designed["outfit_mass_t"]),
        draught=ratio("draught_m"),
        power=ratio("installed_power_kw") ** (1 - power_dependent_share),
        cost=real["price_1999_musd"] / designed["building_cost_musd"],
    )


def _first_known(first: Array, second: Array) -> Array:
    return np.where(np.isnan(first), second, first)
