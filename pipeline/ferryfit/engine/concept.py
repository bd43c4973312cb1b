"""From briefs to finished designs, each with what a reader must know before trusting it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from os import PathLike
from typing import Any, cast

import numpy as np

from ferryfit.coefficients import Release, load
from ferryfit.engine._battery_range import too_far_for_a_battery
from ferryfit.engine._cautions import cautions_of
from ferryfit.engine._plant import plant_of
from ferryfit.engine._route import add_routes, route_error
from ferryfit.engine.brief import Brief, Briefs, Method, NoDesignError, with_defaults
from ferryfit.engine.calibration._builders import Builders, at_builders_levels
from ferryfit.engine.calibration.breakdown import parent_factors_used, printed_constants
from ferryfit.engine.calibration.error_bands import is_back_tested
from ferryfit.engine.calibration.parent_ship import Parents, scaled_from_parents
from ferryfit.engine.calibration.similar_ships import nearest_ships, read_fleet
from ferryfit.engine.calibration.uncertainty import held_out_uncertainty, uncertainty
from ferryfit.engine.design_record import Component, NearestShip
from ferryfit.engine.design_record import Design as Design
from ferryfit.engine.design_warnings import design_warnings
from ferryfit.engine.particulars import FACTOR_KEYS, particulars
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.engine.weights._machinery import component_costs, component_masses
from ferryfit.errors import UsageError
from ferryfit.physics import Array


def design(
    brief: Brief,
    release: Release | str | PathLike[str] | None = None,
    method: Method | None = None,
    *,
    uncertainty_seed: int | None = None,
) -> Design:
    """Make the concept design for one brief: dimensions, power, masses and costs.

    Parameters
    ----------
    brief
        The load, the speed and any other requirements.
    release
        The coefficients to use, or a version or path to load them from. The default is the latest
        release.
    method
        How to size and balance the ship. The default is `Method()`.
    uncertainty_seed
        Give any whole number to add 5% to 95% bands. It seeds the sampling for a release that has
        no back-test.

    Returns
    -------
    A plain dictionary. `Design` lists its keys and their units.

    Raises
    ------
    UsageError
        If the brief is invalid.
    NoDesignError
        If the brief is valid, but no ship meets it.

    References
    ----------
    Saraç Williams (2002), chapters 2 to 5.

    Examples
    --------
    >>> brief = Brief("VC", passengers=650, cars=150, service_speed_kn=36)
    >>> ship = design(brief, "1.1.0")
    >>> round(ship["loa_m"], 1), round(ship["installed_power_kw"])
    (82.7, 22238)
    """
    release = _loaded(release)
    whole = completed([brief], release)
    [result] = design_many(whole, release, method, uncertainty_seed=uncertainty_seed)
    if "error" in result:
        raise NoDesignError(result["error"])
    return result


def design_many(
    briefs: Iterable[Brief | Mapping[str, Any]],
    release: Release | str | PathLike[str] | None = None,
    method: Method | None = None,
    *,
    uncertainty_seed: int | None = None,
) -> list[Design]:
    """Make a design for each of many briefs. This is much faster than calling `design` on each.

    Parameters
    ----------
    briefs
        Each is a `Brief`, or a mapping with the names of its fields as keys.
    release
        The coefficients to use, as in `design`.
    method
        How to size and balance the ships. The default is `Method()`.
    uncertainty_seed
        Give any whole number to add 5% to 95% bands, as in `design`.

    Returns
    -------
    One `Design` for each brief, in order. A brief that is invalid, or that no ship meets, gives
    only `name`, `family` and `error`.

    Raises
    ------
    UsageError
        If a mapping has a key that is not a field of `Brief`.

    Examples
    --------
    >>> from ferryfit.coefficients import load
    >>> briefs = [Brief("PC", passengers=300, service_speed_kn=kn) for kn in (25, 35, -1)]
    >>> slow, fast, invalid = design_many(briefs, load("1.1.0"))
    >>> round(slow["installed_power_kw"]), round(fast["installed_power_kw"])
    (2339, 4164)
    >>> invalid["error"]
    'service_speed_kn is -1. Give a number above zero.'
    """
    release, method = _loaded(release), method or Method()
    asked = [brief if isinstance(brief, Brief) else Brief.from_mapping(brief) for brief in briefs]
    results: dict[int, Design] = {}
    asked, faults = _checked(asked, release)
    kinds = defaultdict(list)
    for index, brief in enumerate(asked):
        if fault := faults.get(index):
            results[index] = {"name": brief.name, "family": brief.family, "error": fault}
        else:
            kinds[brief._batch].append(index)
    fleet = read_fleet(release, {family for family, *_ in kinds})
    for (family, *_), indices in kinds.items():
        batch = [asked[index] for index in indices]
        # An impossible brief may overflow at any step, and gets an error that says why.
        with np.errstate(all="ignore"):
            designs = _design_batch(batch, release, method, fleet.get(family, []), uncertainty_seed)
        results.update(zip(indices, designs, strict=True))
    return [results[index] for index in range(len(asked))]


def _loaded(release: Release | str | PathLike[str] | None) -> Release:
    if isinstance(release, Release):
        return release
    return load("latest" if release is None else release)


def completed(briefs: Sequence[Brief], release: Release) -> list[Brief]:
    """The briefs with gaps filled from their parents. Raises `UsageError` if one is invalid."""
    whole, faults = _checked(briefs, release)
    if faults:
        raise UsageError(faults[min(faults)])
    return whole


def _checked(briefs: Sequence[Brief], release: Release) -> tuple[list[Brief], dict[int, str]]:
    """The briefs with their gaps filled from their parents, and any errors by position."""
    parents = Parents(release) if any(brief.parent for brief in briefs) else None
    builders = Builders(release) if any(brief.like_builder for brief in briefs) else None
    whole, faults = list(briefs), {}
    for index, brief in enumerate(briefs):
        try:
            if parents and brief.parent:
                whole[index] = parents.completed(brief)
            if builders and brief.like_builder:
                builder = builders.named(brief.like_builder)
                whole[index] = whole[index]._replace(like_builder=builder.name)
            fault = whole[index].validation_error(release) or route_error(whole[index], release)
        except UsageError as error:
            fault = str(error)
        if fault:
            faults[index] = fault
    return whole, faults


def _design_batch(
    asked: list[Brief],
    release: Release,
    method: Method,
    ships: list[NearestShip],
    seed: int | None,
) -> list[Design]:
    """The designs for valid briefs of one family and plant."""
    usual = with_defaults(asked, release, method)
    usual, about_builders, builders = at_builders_levels(usual, asked, release, method)
    briefs, about_parents = scaled_from_parents(usual, asked, release, method)
    basis, count = ReleaseReader(release), len(briefs)
    values, failures = particulars(briefs, basis, method)
    if failures and method.balance and plant_of(release, briefs.engine).has_battery:
        failures |= too_far_for_a_battery(briefs, list(failures), release, method)
    extrapolations = basis.extrapolations(count)
    warnings = design_warnings(briefs, values, release, method, extrapolations)
    cautions = cautions_of(briefs, values, basis)
    for index, text in cautions.warnings:
        warnings[index].append(text)
    for index, remarks in about_parents.items():
        warnings[index] += remarks
    for index, remark in about_builders.items():
        warnings[index].append(remark)
    tested = None
    if seed is not None and is_back_tested(release):
        tested = held_out_uncertainty(briefs, values, release, method, seed, builders)
    factors = _rounded_rows({step: values.pop(key) for step, key in FACTOR_KEYS.items()})
    from_parents = parent_factors_used(briefs)
    constants = _constants(briefs, values, release)
    components = _components(briefs, values, release)
    rows, carried = _rounded_rows(values), _carried_models(basis, count)
    nearest = nearest_ships(briefs, ships, release.methods.plain_cautions)
    balance_method = method.balance_under(release)
    materials = np.where(briefs.is_composite, "composite", "aluminium").tolist()
    # Copying a dictionary that has all its keys is quicker than growing one for each ship.
    blank: Design = {"name": None, "family": briefs.family}
    blank["engine"], blank["release"] = briefs.engine, release.version
    cast(dict[str, Any], blank).update(dict.fromkeys(values))
    designs: list[Design] = []
    for index, brief in enumerate(asked):
        if index in failures:
            designs.append({"name": brief.name, "family": briefs.family, "error": failures[index]})
            continue
        result = blank.copy()
        designs.append(result)
        result["name"] = brief.name
        cast(dict[str, Any], result).update(zip(values, rows[index], strict=True))
        result["factors"] = dict(zip(FACTOR_KEYS, factors[index], strict=True))
        result["factors"].update(from_parents.get(index, ()))
        result["constants"] = constants[index]
        result["balance_method"] = balance_method if method.balance else None
        result["parent"] = brief.parent
        if brief.like_builder:
            result["like_builder"] = brief.like_builder
        result["warnings"] = warnings[index]
        result["extrapolations"] = extrapolations[index]
        result["carried"] = carried[index]
        result["nearest_ships"] = nearest[index]
        result["propulsor"] = briefs.propulsor
        result["hull_material"] = materials[index]
        result["components"] = components[index]
        result["beyond_tank_tests"] = cautions.beyond_tank_tests[index]
        result["low_stability"] = cautions.low_stability[index]
        if seed is not None:
            bands = tested[index] if tested else uncertainty(brief, release, method, seed)
            result["uncertainty"] = bands
    add_routes(designs, asked, briefs, values, release)
    return designs


def _constants(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> list[dict[str, float]]:
    """Each design's constants, with its own value where the brief or a parent has changed one."""
    asked, usual = briefs.asked, printed_constants(briefs.engine, release, briefs.family)
    found = [usual.copy() for _ in range(len(briefs))]

    def change(name: str, own: Array, is_changed: Mask) -> None:
        for index in np.flatnonzero(is_changed & (own > 0)).tolist():
            found[index][name] = round(float(own[index]), 9)

    lightened = (asked["parent"] | asked["deadweight_t"]) & release.methods.owners_load
    passenger_t = values["mass_per_passenger_kg"] / 1000
    change("passenger_mass_t", passenger_t, asked["mass_per_passenger_kg"] | lightened)
    change("car_mass_t", values["mass_per_car_t"], asked["mass_per_car_t"] | lightened)
    change("power_margin_factor", 100 / briefs.service_mcr_percent, asked["service_mcr_percent"])
    return found


def _components(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> list[list[Component]]:
    """The parts of each design's machinery."""
    kwh = values["battery_kwh"] if plant_of(release, briefs.engine).has_battery else None
    plant = values["installed_power_kw"], kwh, briefs, ReleaseReader(release)
    masses, costs = component_masses(*plant), component_costs(*plant)
    if not release.methods.itemised_breakdown:
        costs = {name: briefs.factors.cost * cost for name, cost in costs.items()}
    return [
        [
            {"name": name, "mass_t": mass, "cost_musd": cost}
            for name, mass, cost in zip(masses, *own, strict=True)
        ]
        for own in zip(_rounded_rows(masses), _rounded_rows(costs), strict=True)
    ]


def _rounded_rows(values: Mapping[str, Array]) -> list[list[Any]]:
    """Each ship's figures to six decimals, with None in place of NaN."""
    # Adding zero turns -0.0 into 0.0.
    table = np.round(np.array(list(values.values())).T, 6) + 0.0
    cells = table.astype(object)
    cells[np.isnan(table)] = None
    return cells.tolist()


def _carried_models(basis: ReleaseReader, count: int) -> list[list[str]]:
    """For each ship, the models that it used which are carried from the literature."""
    used, carried = basis.used(count), basis.carried()
    flags_by_model = np.array([used[name] for name in carried]).reshape(-1, count)
    return [list(compress(carried, flags)) for flags in flags_by_model.T.tolist()]
