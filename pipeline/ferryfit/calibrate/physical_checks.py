"""Whether a release's designs respond to a change as a real ship would, and add up."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from ferryfit.calibrate.records import CheckRecord
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine.brief import FIXED, LIMITS, Brief, Method, with_defaults
from ferryfit.engine.calibration.breakdown import printed_constants
from ferryfit.engine.particulars import figures_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.fit._check_specs import CheckSpec
from ferryfit.fit.model_specs import Declarations
from ferryfit.ingest.findings import unreadable
from ferryfit.physics import Array
from ferryfit.text import suggestion

_PASSENGER_LOADS = ((100, 0), (250, 0), (450, 0))
_VEHICLE_LOADS = ((450, 80), (750, 175), (1200, 350))
# The grid does not follow the fleet, so that adding a ship cannot move a check to a new corner.
GRID = {
    family: [
        Brief(family, passengers, speed, cars)
        for (passengers, cars), speed in product(loads, speeds)
    ]
    for family, loads, speeds in (
        ("PM", _PASSENGER_LOADS, (25, 30, 35)),
        ("PC", _PASSENGER_LOADS, (25, 30, 35)),
        ("VM", _VEHICLE_LOADS, (30, 34, 38)),
        ("VC", _VEHICLE_LOADS, (30, 34, 38)),
    )
}
"""The ordinary briefs of each family on which every check is made."""

_FIGURE_OF_FIELD = FIXED | LIMITS

Figures = Mapping[str, Array]


def run_checks(release: Release, declared: Declarations) -> list[CheckRecord]:
    """Make every declared physical check on the grid of briefs.

    Parameters
    ----------
    release
        The release whose designs are checked. A family or plant that it lacks is left out.
    declared
        Supplies the checks.

    Returns
    -------
    A record for each check, with its value on the brief that is nearest to failing, or fails by
    most. A check does not hold if one of its briefs has no design.

    Raises
    ------
    DataError
        If a check names a figure or a constant that does not exist.
    """
    briefs: dict[str, list[Brief]] = {name: [] for name in declared.checks}
    found: dict[str, list[Array]] = {name: [] for name in declared.checks}
    for family, grid in GRID.items():
        by_plant: dict[tuple[tuple[str, Any], ...], dict[str, CheckSpec]] = {}
        for name, spec in declared.checks.items():
            if family in spec.families and _has_method(spec, release):
                by_plant.setdefault(tuple(spec.brief.items()), {})[name] = spec
        for fields, checks in by_plant.items():
            own = [brief._replace(**dict(fields)) for brief in grid]
            if not own[0]._unknown_choice(release) and own[0]._beyond_release(release):
                continue
            if fault := own[0].validation_error(release):
                name = next(iter(checks))
                raise unreadable(declared.files[name], f"checks.{name}.brief: {fault}")
            with suppress(ReleaseError):
                for name, values in _family_values(own, checks, release, declared).items():
                    found[name].append(values)
                    briefs[name] += own
    return [
        _record(name, spec, np.concatenate(found[name]), briefs[name])
        for name, spec in declared.checks.items()
        if briefs[name]
    ]


def _has_method(spec: CheckSpec, release: Release) -> bool:
    return spec.method is None or bool(getattr(release.methods, spec.method))


def _family_values(
    briefs: list[Brief], checks: Mapping[str, CheckSpec], release: Release, declared: Declarations
) -> dict[str, Array]:
    """Each check's number for each brief. All the changed briefs are designed as one batch."""
    first, count = _designed(briefs, release), len(briefs)
    for name, spec in checks.items():
        if fault := _unknown_name(spec, first, release):
            raise unreadable(declared.files[name], f"checks.{name} {fault}")
    changes = list(dict.fromkeys(_change(spec) for spec in checks.values() if spec.change))
    changed = [each for change in changes for each in _changed(briefs, dict(change), first)]
    second = _designed(changed, release) if changed else {}
    family, engine = briefs[0].kind
    constants = printed_constants(engine, release, family)
    values = {}
    for name, spec in checks.items():
        with np.errstate(all="ignore"):
            if spec.parts:
                values[name] = _sum_of_parts(spec, first, constants, release) / first[spec.figure]
            else:
                start = changes.index(_change(spec)) * count
                values[name] = _response(spec, first, second, slice(start, start + count))
    return values


def _designed(briefs: list[Brief], release: Release) -> Figures:
    with np.errstate(all="ignore"):
        return figures_of(with_defaults(briefs, release), ReleaseReader(release), Method())


def _unknown_name(spec: CheckSpec, figures: Figures, release: Release) -> str:
    """What is wrong with the names in a check, to follow its own name. Empty if nothing is."""
    for name in (spec.figure, spec.per, *(name for part in spec.parts for name in part)):
        if name and name not in figures:
            return f"uses {name}, which is no figure of a design. {suggestion(name, figures)}"
    for item in spec.times:
        if isinstance(item, str) and item not in release.constants:
            return f"uses {item}, which is no constant. {suggestion(item, release.constants)}"
    return ""


def _change(spec: CheckSpec) -> tuple[tuple[str, float], ...]:
    return tuple(spec.change.items())


def _changed(briefs: list[Brief], change: Mapping[str, float], first: Figures) -> list[Brief]:
    stated = {
        field: (multiple * first[_FIGURE_OF_FIELD.get(field, field)]).tolist()
        for field, multiple in change.items()
    }
    return [
        brief._replace(**{field: values[index] for field, values in stated.items()})
        for index, brief in enumerate(briefs)
    ]


def _response(spec: CheckSpec, first: Figures, second: Figures, own: slice) -> Array:
    ratio = second[spec.figure][own] / first[spec.figure]
    if spec.per is None:
        return ratio
    return np.log(ratio) / np.log(second[spec.per][own] / first[spec.per])


def _sum_of_parts(
    spec: CheckSpec, figures: Figures, own: Mapping[str, float], release: Release
) -> Array:
    """A constant that the design has in its `own` version, such as its family's, is that one."""
    parts = [np.prod([figures[n] ** power for n, power in part.items()], 0) for part in spec.parts]
    times = [
        own.get(item, release.constant(item)) if isinstance(item, str) else item
        for item in spec.times
    ]
    return np.sum(parts, 0) * np.prod(times)


def _record(name: str, spec: CheckSpec, values: Array, briefs: list[Brief]) -> CheckRecord:
    least = -np.inf if spec.least is None else spec.least
    most = np.inf if spec.most is None else spec.most
    with np.errstate(invalid="ignore"):
        room = np.where(np.isfinite(values), np.minimum(values - least, most - values), -np.inf)
    worst = int(np.argmin(room))
    return {
        "name": name,
        "holds": bool(room[worst] >= 0),
        "value": round(float(values[worst]), 6) if np.isfinite(values[worst]) else None,
        "title": spec.title,
        "measure": _measure(spec),
        "least": spec.least,
        "most": spec.most,
        "brief": _in_words(briefs[worst]),
        "briefs": len(briefs),
        "failures": int((room < 0).sum()),
    }


def _measure(spec: CheckSpec) -> str:
    if spec.parts:
        return "parts over whole"
    return "exponent" if spec.per else "after over before"


def _in_words(brief: Brief) -> str:
    cars = f", {brief.cars:g} cars" if brief.cars else ""
    return f"{brief.family}, {brief.passengers:g} passengers{cars}, {brief.service_speed_kn:g} kn"
