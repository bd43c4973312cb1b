"""The real ships of a release, and how a design stands among them."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine.brief import COMFORT_RATIOS, HULL_RATIOS, Briefs
from ferryfit.physics import Array
from ferryfit.text import unguarded
from ferryfit.workspace import VESSELS

_NEAREST = 3
_SHOWN = ("passengers", "cars", "service_speed_kn", "loa_m", "beam_m", "installed_power_kw")
_DISTANCES_AT_ONCE = 2_000_000


def vessel_rows(release: Release) -> Iterator[dict[str, str]]:
    """The vessels table beside a coefficient file; nothing if the file stands alone."""
    path = Path(release.path or "").parent / VESSELS
    if release.path and path.is_file():
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            yield from csv.DictReader(file, restval="")


def read_fleet(release: Release) -> dict[str, list[dict[str, Any]]]:
    """Ships with a known length and load, by family."""
    fleet: dict[str, list[dict[str, Any]]] = {}
    try:
        for row in vessel_rows(release):
            doubtful = row["doubtful"].split()
            known = {
                name: float(row[name]) for name in _SHOWN if row[name] and name not in doubtful
            }
            if known.keys() >= {"passengers", "cars", "loa_m"}:
                label = {name: unguarded(row[name]) or None for name in ("code", "name")}
                fleet.setdefault(row["family"], []).append(label | dict.fromkeys(_SHOWN) | known)
    except (KeyError, ValueError, csv.Error) as error:
        raise ReleaseError(
            f"{VESSELS} beside {release.path} is damaged ({error}). Restore it."
        ) from None
    return fleet


def nearest_ships(briefs: Briefs, ships: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """For each brief, the ships closest in passengers, cars and speed, measured in logarithms."""
    if not ships:
        return [[] for _ in range(len(briefs))]
    real = np.log1p(np.array([[ship[name] for name in _SHOWN[:3]] for ship in ships], float))
    wanted = np.log1p([briefs.passengers, briefs.cars, briefs.service_speed_kn]).T
    nearest = []
    for chunk in np.array_split(wanted, len(wanted) * len(ships) // _DISTANCES_AT_ONCE + 1):
        gaps = [(chunk[:, [axis]] - real[:, axis]) ** 2 for axis in range(3)]
        # A ship of unknown speed counts as a fifth off.
        distance = gaps[0] + gaps[1] + np.where(np.isnan(gaps[2]), 0.2**2, gaps[2])
        nearest += np.argsort(distance, axis=1, kind="stable")[:, :_NEAREST].tolist()
    return [[ships[index] for index in indices] for indices in nearest]


def unusual_ratios(values: dict[str, Array], family: str, release: Release) -> list[list[str]]:
    """For each design, its ratios that lie outside the fleet's."""
    messages: list[list[str]] = [[] for _ in values["slenderness"]]
    for name in (*COMFORT_RATIOS, *(HULL_RATIOS if family[1] == "C" else HULL_RATIOS[:-1])):
        ratio = release.ratio(f"{family.lower()}_{name}")
        limits = f"is outside the {family} fleet's {ratio['low']:.3g} to {ratio['high']:.3g}"
        outside = (values[name] < ratio["low"] - 1e-9) | (values[name] > ratio["high"] + 1e-9)
        for index, value in zip(
            *(a.tolist() for a in (np.flatnonzero(outside), values[name][outside])), strict=True
        ):
            messages[index].append(f"{name} = {value:.3g} {limits}")
    return messages
