"""From briefs to finished designs, each with what a reader must know before trusting it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ferryfit.coefficients import Release, load
from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import Brief, Briefs, Method, NoDesignError, with_defaults
from ferryfit.engine.fleet import nearest_ships, read_fleet, unusual_ratios
from ferryfit.engine.particulars import particulars
from ferryfit.engine.uncertainty import uncertainty
from ferryfit.errors import UsageError

Design = dict[str, Any]

_WITHHELD = {
    "building_cost_musd": "no building cost: a machinery cost equation is not positive at this "
    "power per engine; change the number of engines",
    "approximate_price_musd": (
        "no approximate price: its equation is not positive for so small a ship"
    ),
}


def design(
    brief: Brief,
    release: Release | None = None,
    method: Method | None = None,
    *,
    uncertainty_seed: int | None = None,
) -> Design:
    """One design. Raises `UsageError` for a senseless brief and `NoDesignError` if none exists."""
    if fault := brief.fault():
        raise UsageError(fault)
    [result] = design_many([brief], release, method, uncertainty_seed=uncertainty_seed)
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
    results: list[Design] = [{} for _ in asked]
    kinds = defaultdict(list)
    for index, brief in enumerate(asked):
        if fault := brief.fault():
            results[index] = {"name": brief.name, "family": brief.family, "error": fault}
        else:
            kinds[brief.kind].append(index)
    fleet = read_fleet(release)
    for (family, _), indices in kinds.items():
        batch = with_defaults([asked[index] for index in indices], release)
        designs = _design_batch(batch, release, method, fleet.get(family, []))
        for index, result in zip(indices, designs, strict=True):
            results[index] = {"name": asked[index].name, "family": family, **result}
            if uncertainty_seed is not None and "error" not in result:
                bands = uncertainty(asked[index], release, method, uncertainty_seed)
                results[index]["uncertainty"] = bands
    return results


def _design_batch(
    briefs: Briefs, release: Release, method: Method, ships: list[dict[str, Any]]
) -> list[Design]:
    basis, count = Basis(release), len(briefs)
    values, failures = particulars(briefs, basis, method)
    warnings = basis.extrapolations(count)
    for own, more in zip(warnings, unusual_ratios(values, briefs.family, release), strict=True):
        own += more
    for name, message in _WITHHELD.items():
        for index in np.flatnonzero(np.isnan(values[name])).tolist():
            warnings[index].append(message)
    used, carried = basis.used(count), basis.carried()
    uses = np.array([used[name] for name in carried]).reshape(-1, count).T.tolist()
    with np.errstate(all="ignore"):
        table = np.round(np.array(list(values.values())).T, 6)
    rows = np.where(np.isnan(table), np.array(None), table).tolist()
    designs = [
        {
            "engine": briefs.engine,
            "release": release.version,
            **dict(zip(values, row, strict=True)),
            "warnings": own,
            "carried": [name for name, is_used in zip(carried, use, strict=True) if is_used],
            "nearest_ships": nearest,
        }
        for row, own, use, nearest in zip(
            rows, warnings, uses, nearest_ships(briefs, ships), strict=True
        )
    ]
    return [{"error": failures[i]} if i in failures else d for i, d in enumerate(designs)]
