"""What differs between two releases: ships, equations, and the predictions that follow."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.calibration.similar_ships import vessel_rows
from ferryfit.physics import Array
from ferryfit.release._builders import level_changes

# Smaller changes are the rounding of another machine or library version.
UNCHANGED = 1e-7
_GRID_POINTS = 4000
_UNSTATED_RANGE = [1.0, 100.0]
_EQUATION_KEYS = ("form", "space", "terms", "coefficients", "scatter", "group_by", "groups")

Rows = Iterable[Mapping[str, str]]


def compare(old: Release, new: Release, new_vessels: Rows | None = None) -> dict[str, Any]:
    """List what differs between two releases.

    Parameters
    ----------
    old, new
        The releases to compare.
    new_vessels
        Rows to use in place of the vessel table beside `new`, if that is not yet written.

    Returns
    -------
    The versions under `old` and `new`. Each of `vessels`, `models`, `constants`, `ratios` and
    `builders` has the keys `added`, `removed` and `changed`.
    The models that change most come first.
    """
    models = [_model_change(old[name], new[name]) for name in new if name in old]
    changed = [change for change in models if change]
    # A model whose meaning changed has no prediction to compare, and comes first.
    changed.sort(key=lambda c: -c["largest_change"]["relative"] if c["largest_change"] else -np.inf)
    return {
        "old": old.version,
        "new": new.version,
        "vessels": _vessel_changes(vessel_rows(old), new_vessels or vessel_rows(new)),
        "models": _added_and_removed(old, new) | {"changed": changed},
        "constants": _entry_changes(old.constants, new.constants, ["value"]),
        "ratios": _entry_changes(old.ratios, new.ratios, ["low", "typical", "high"]),
        "builders": level_changes(old, new),
    }


def alike(first: Any, second: Any, tolerance: float = UNCHANGED) -> bool:
    """Equality of JSON values, with numbers equal to within a relative tolerance."""
    if first == second:
        return True
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return set(first) == set(second) and all(
            alike(first[k], second[k], tolerance) for k in first
        )
    if isinstance(first, list) and isinstance(second, list):
        pairs = zip(first, second, strict=False)
        return len(first) == len(second) and all(alike(a, b, tolerance) for a, b in pairs)
    if isinstance(first, int | float) and isinstance(second, int | float):
        return abs(first - second) <= tolerance * max(abs(first), abs(second)) + 1e-13
    return False


def same_equations(old: Model, new: Model) -> bool:
    """Whether two models have the same terms, coefficients and scatter, to within rounding."""
    return all(alike(old.record.get(key), new.record.get(key)) for key in _EQUATION_KEYS)


def grid_over(model: Model, limits: Mapping[str, list[float]]) -> dict[str, Array]:
    """Points that cover the range, and the region if there is one. Groups are met exactly."""
    count = min(101, max(3, int(_GRID_POINTS ** (1 / len(model.inputs)))))
    axes = []
    for name in model.inputs:
        if name in model.places[0]:
            axes.append(sorted({place[name] for place in model.places}))
        else:
            low, high = limits.get(name, _UNSTATED_RANGE)
            axes.append(np.linspace(low, high, count).tolist())
    grid = dict(zip(model.inputs, (axis.ravel() for axis in np.meshgrid(*axes)), strict=True))
    inside = np.ones(len(grid[model.inputs[0]]), bool)
    for breach in model.breaches(grid):
        inside &= ~breach.where
    return {name: values[inside] for name, values in grid.items()} if inside.any() else grid


def _model_change(old: Model, new: Model) -> dict[str, Any] | None:
    same_meaning = _signature(old) == _signature(new)
    kept = all(alike(old.record[key], new.record[key]) for key in ("status", "quality", "range"))
    if same_meaning and kept and same_equations(old, new):
        return None
    return {
        "id": new.name,
        "meaning_changed": not same_meaning,
        "largest_change": _largest_change(old, new) if same_meaning else None,
        **{side: _summary(model) for side, model in (("old", old), ("new", new))},
    }


def _signature(model: Model) -> tuple[Any, ...]:
    inputs = sorted((each["name"], each["unit"]) for each in model.record["inputs"])
    return model.record["response"]["name"], model.record["response"]["unit"], inputs


def _summary(model: Model) -> dict[str, Any]:
    coefficients = None if model.axes else model.equations[0].coefficients
    about = {"status": model.status, "coefficients": coefficients, "groups": len(model.equations)}
    return about | dict(model.record["quality"])


def _largest_change(old: Model, new: Model) -> dict[str, Any]:
    grid = grid_over(new, {**old.range, **new.range})
    before, after = old.evaluate(grid), new.evaluate(grid)
    # Where a curve passes through zero, any change would be infinite in proportion.
    floor = 0.1 * np.abs(before).max() if before.min() <= 0 else 0
    relative = np.abs(after - before) / np.maximum(np.abs(before), max(floor, 1e-300))
    worst = int(np.argmax(relative))
    return {
        "relative": float(relative[worst]),
        "old": float(before[worst]),
        "new": float(after[worst]),
        "at": {name: float(values[worst]) for name, values in grid.items()},
    }


def _added_and_removed(old: Iterable[str], new: Iterable[str]) -> dict[str, Any]:
    before, after = dict.fromkeys(old), dict.fromkeys(new)
    return {
        "added": [name for name in after if name not in before],
        "removed": [name for name in before if name not in after],
    }


def _entry_changes(
    old: Mapping[str, Any], new: Mapping[str, Any], keys: list[str]
) -> dict[str, Any]:
    changed = []
    for name in (name for name in new if name in old):
        before, after = ([entry[name][key] for key in keys] for entry in (old, new))
        other_unit = old[name]["unit"] != new[name]["unit"]
        if other_unit or not alike(before, after):
            changed.append({"id": name, "meaning_changed": other_unit, "old": before, "new": after})
    return _added_and_removed(old, new) | {"changed": changed}


def _vessel_changes(old: Rows, new: Rows) -> dict[str, Any]:
    before, after = ({row["code"]: row for row in side} for side in (old, new))
    # A release without a table of vessels, such as `published`, allows no comparison.
    if not (before and after):
        before = after = {}
    changed = {}
    for code, row in after.items():
        if code in before and (cells := _changed_cells(before[code], row)):
            changed[code] = cells
    return _added_and_removed(before, after) | {"changed": changed}


def _changed_cells(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, list[str]]:
    """The old and new text of each changed column that both rows have, apart from the source."""
    if old == new:
        return {}
    return {
        name: [old[name], text]
        for name, text in new.items()
        if name in old and old[name] != text and name not in ("source", "scan_line")
    }
