"""Spot a ship that is in the database already, under another name."""

import math
from collections import defaultdict
from typing import Any

import pandas as pd

_SAME_LENGTH = 0.005
# Wider than the tolerance, so that two like lengths are never more than one band apart.
_LENGTH_BAND = 2 * _SAME_LENGTH
_SAME_OTHERWISE = {"beam_m": 0.01, "service_speed_kn": 0.06}


def find_twins(vessels: pd.DataFrame, new_codes: set[str]) -> dict[str, tuple[str, str]]:
    """For each new vessel that repeats an earlier one: the earlier one's label and design."""
    names = ["code", "name", "design", "family", "passengers", "cars", "loa_m", *_SAME_OTHERWISE]
    earlier: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    twins = {}
    for ship in vessels[names].dropna(subset=["passengers", "cars", "loa_m"]).itertuples():
        # Filed by length too, so that a large fleet of one capacity is not compared pair by pair.
        load = (ship.family, ship.passengers, ship.cars)
        band = round(math.log(ship.loa_m) / _LENGTH_BAND)
        if ship.code in new_codes:
            peers = (peer for near in (band - 1, band, band + 1) for peer in earlier[load, near])
            alike = [peer for peer in peers if _alike(ship, peer)]
            if alike and all(peer.design != ship.design for peer in alike):
                first = min(alike, key=lambda peer: peer.Index)
                label = first.code + (f" ({first.name})" if first.name else "")
                twins[ship.code] = (label, first.design)
        if ship.code not in twins:
            earlier[load, band].append(ship)
    return twins


def _alike(ship: Any, peer: Any) -> bool:
    if abs(ship.loa_m / peer.loa_m - 1) > _SAME_LENGTH:
        return False
    gaps = [abs(getattr(ship, n) / getattr(peer, n) - 1) / t for n, t in _SAME_OTHERWISE.items()]
    known = [gap for gap in gaps if not math.isnan(gap)]
    return bool(known) and max(known) <= 1
