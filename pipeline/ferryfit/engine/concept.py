"""From briefs to finished designs, each with what a reader must know before trusting it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, cast

import numpy as np

from ferryfit.coefficients import Release, load
from ferryfit.engine.brief import Brief, Method, NoDesignError, with_defaults
from ferryfit.engine.calibration.error_bands import is_back_tested
from ferryfit.engine.calibration.parent_ship import Parents, with_parents
from ferryfit.engine.calibration.similar_ships import nearest_ships, read_fleet
from ferryfit.engine.calibration.uncertainty import held_out_uncertainty, uncertainty
from ferryfit.engine.design_record import Design as Design
from ferryfit.engine.design_record import NearestShip
from ferryfit.engine.design_warnings import design_warnings
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.errors import UsageError
from ferryfit.physics import Array


def design(
    brief: Brief,
    release: Release | None = None,
    method: Method | None = None,
    *,
    uncertainty_seed: int | None = None,
) -> Design:
    """One design. Raises `UsageError` for a senseless brief and `NoDesignError` if none exists."""
    release = load() if release is None else release
    whole = completed([brief], release)
    [result] = design_many(whole, release, method, uncertainty_seed=uncertainty_seed)
    if "error" in result:
        raise NoDesignError(result["error"])
    return result


def design_many(
    briefs: Iterable[Brief | Mapping[str, Any]],
    release: Release | None = None,
    method: Method | None = None,
    *,
    uncertainty_seed: int | None = None,
) -> list[Design]:
    """A design for each brief, in order; one that has none gets an `error` instead.

    The release defaults to the latest. With `uncertainty_seed`, each design gets 5-95% bands.
    """
    release, method = load() if release is None else release, method or Method()
    asked = [brief if isinstance(brief, Brief) else Brief.from_mapping(brief) for brief in briefs]
    results: dict[int, Design] = {}
    asked, faults = _checked(asked, release)
    kinds = defaultdict(list)
    for index, brief in enumerate(asked):
        if fault := faults.get(index):
            results[index] = {"name": brief.name, "family": brief.family, "error": fault}
        else:
            kinds[brief.kind].append(index)
    fleet = read_fleet(release)
    for (family, _), indices in kinds.items():
        batch = [asked[index] for index in indices]
        # A hopeless brief may overflow at any step, and gets an error that says why.
        with np.errstate(all="ignore"):
            designs = _design_batch(batch, release, method, fleet.get(family, []), uncertainty_seed)
        results.update(zip(indices, designs, strict=True))
    return [results[index] for index in range(len(asked))]


def completed(briefs: Sequence[Brief], release: Release) -> list[Brief]:
    """The briefs with their gaps filled from their parents. Raises `UsageError` at a fault."""
    whole, faults = _checked(briefs, release)
    if faults:
        raise UsageError(faults[min(faults)])
    return whole


def _checked(briefs: Sequence[Brief], release: Release) -> tuple[list[Brief], dict[int, str]]:
    """The briefs with their gaps filled from their parents, and their faults by place."""
    parents = Parents(release) if any(brief.parent for brief in briefs) else None
    whole, faults = list(briefs), {}
    for index, brief in enumerate(briefs):
        try:
            if parents and brief.parent:
                whole[index] = parents.completed(brief)
            fault = whole[index].validation_error() or _beyond(release, whole[index])
        except UsageError as error:
            fault = str(error)
        if fault:
            faults[index] = fault
    return whole, faults


def _beyond(release: Release, brief: Brief) -> str | None:
    if brief.lane_m and not release.constants.keys() >= {"cars_per_lane_m", "lane_mass_t_per_m"}:
        return (
            f"lane_m is {brief.lane_m:g}, but release {release.version} lacks the constants "
            "cars_per_lane_m and lane_mass_t_per_m. Give cars instead, or use a later release."
        )
    return None


def _design_batch(
    asked: list[Brief],
    release: Release,
    method: Method,
    ships: list[NearestShip],
    seed: int | None,
) -> list[Design]:
    """The designs for sound briefs of one kind."""
    briefs = with_parents(with_defaults(asked, release, method), asked, release, method)
    basis, count = ReleaseReader(release), len(briefs)
    values, failures = particulars(briefs, basis, method)
    extrapolations = basis.extrapolations(count)
    warnings = design_warnings(briefs, values, release, method, extrapolations)
    tested = None
    if seed is not None and is_back_tested(release):
        tested = held_out_uncertainty(briefs, values, release, method, seed)
    rows, carried = _rounded_rows(values), _carried_models(basis, count)
    nearest, balance_method = nearest_ships(briefs, ships), method.balance_under(release)
    designs = []
    for index, brief in enumerate(asked):
        result: Design = {"name": brief.name, "family": briefs.family}
        designs.append(result)
        if index in failures:
            result["error"] = failures[index]
            continue
        result["engine"], result["release"] = briefs.engine, release.version
        cast(dict[str, Any], result).update(zip(values, rows[index], strict=True))
        result["balance_method"] = balance_method if method.balance else None
        result["parent"] = brief.parent
        result["warnings"] = warnings[index]
        result["extrapolations"] = extrapolations[index]
        result["carried"] = carried[index]
        result["nearest_ships"] = nearest[index]
        if seed is not None:
            bands = tested[index] if tested else uncertainty(brief, release, method, seed)
            result["uncertainty"] = bands
    return designs


def _rounded_rows(values: Mapping[str, Array]) -> list[list[float | None]]:
    """Each ship's figures to six decimals, with None in place of NaN."""
    table = np.round(np.array(list(values.values())).T, 6)
    return np.where(np.isnan(table), np.array(None), table).tolist()


def _carried_models(basis: ReleaseReader, count: int) -> list[list[str]]:
    """For each ship, the models that it used which are carried from the literature."""
    used, carried = basis.used(count), basis.carried()
    flags_by_model = np.array([used[name] for name in carried]).reshape(-1, count)
    return [list(compress(carried, flags)) for flags in flags_by_model.T.tolist()]
