"""Which vessels have the same size and capacity, without comparing a fleet pair by pair."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

Ship: TypeAlias = Any
"""A row of the vessels, from `itertuples`."""
Tolerances: TypeAlias = Mapping[str, float]
"""By column, the relative difference that two ships may have where both have a value."""

LOAD = ["family", "passengers", "cars"]
ONE_DESIGN = {"loa_m": 0.005, "beam_m": 0.01, "service_speed_kn": 0.06}
ONE_SHIP = ONE_DESIGN | {
    "lwl_m": 0.01,
    "draught_m": 0.05,
    "installed_power_kw": 0.05,
    "seating_area_m2": 0.02,
    "passenger_area_m2": 0.02,
    "vehicle_area_m2": 0.02,
}
# Wider than the tolerance, so that two like lengths are never more than one band apart.
_LENGTH_BAND = 2 * ONE_DESIGN["loa_m"]


def alike(ship: Ship, peer: Ship, tolerances: Tolerances) -> bool:
    """Whether two vessels of equal capacity agree within the tolerances.

    Length alone is not enough: both must also have a beam, or both a speed.
    """
    for name, tolerance in tolerances.items():
        # A comparison with a missing value is false.
        if abs(getattr(ship, name) - getattr(peer, name)) > tolerance * getattr(peer, name):
            return False
    beams, speeds = ship.beam_m + peer.beam_m, ship.service_speed_kn + peer.service_speed_kn
    return not (math.isnan(beams) and math.isnan(speeds))


def lookalikes(
    vessels: pd.DataFrame, codes: set[str], tolerances: Tolerances
) -> Iterator[tuple[Ship, Ship]]:
    """Each of these vessels that is like an earlier one of another design, with the earliest."""
    earlier: dict[tuple[Any, ...], list[Ship]] = defaultdict(list)
    for ship in shortlist(vessels, tolerances).itertuples():
        load = (ship.family, ship.passengers, ship.cars)
        band = round(math.log(ship.loa_m) / _LENGTH_BAND)
        if ship.code in codes:
            near = (peer for each in (band - 1, band, band + 1) for peer in earlier[load, each])
            peers = [peer for peer in near if alike(ship, peer, tolerances)]
            if peers and all(peer.design != ship.design for peer in peers):
                yield ship, min(peers, key=lambda peer: peer.Index)
                continue
        earlier[load, band].append(ship)


def shortlist(vessels: pd.DataFrame, tolerances: Tolerances) -> pd.DataFrame:
    """Every vessel that is like another, and few more, in the order of the index."""
    ranked = vessels.dropna(subset=[*LOAD, "loa_m"]).sort_values([*LOAD, "loa_m"])
    load = (~ranked.duplicated(LOAD)).cumsum().to_numpy()
    length, values = np.log(ranked["loa_m"].to_numpy()), ranked[list(tolerances)].to_numpy(float)
    limits = np.array(list(tolerances.values()))
    listed = np.zeros(len(ranked), bool)
    # All vessels step along the ranking at once, each until it has met its like or gone too far.
    for step in (1, -1):
        ships = peers = np.flatnonzero(~listed)
        while len(ships):
            peers = peers + step
            inside = (peers >= 0) & (peers < len(ranked))
            ships, peers = ships[inside], peers[inside]
            near = (load[ships] == load[peers]) & (
                np.abs(length[ships] - length[peers]) <= _LENGTH_BAND
            )
            ships, peers = ships[near], peers[near]
            ours, theirs = values[ships], values[peers]
            differ = (np.abs(ours - theirs) > limits * np.maximum(ours, theirs)).any(axis=1)
            listed[ships[~differ]] = True
            ships, peers = ships[differ], peers[differ]
    return ranked[listed].sort_index()
