"""Spot a ship that is in the database already, under another code or name."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.clean.draft import Draft
from ferryfit.clean.families import design_of
from ferryfit.ingest.findings import Finding, Level

_SAME_LENGTH = 0.005
# Wider than the tolerance, so that two like lengths are never more than one band apart.
_LENGTH_BAND = 2 * _SAME_LENGTH
_SAME_OTHERWISE = {"beam_m": 0.01, "service_speed_kn": 0.06}
_LOAD = ["family", "passengers", "cars"]
_COMPARED = ["code", "name", "design", *_LOAD, "loa_m", *_SAME_OTHERWISE]
# Names are used again, so two ships of one name are told apart by this much in length.
_NAMESAKES_LENGTH = 0.05
# Two rows can agree in fewer numbers than this by chance.
_FEWEST_NUMBERS = 3


def same_ships(draft: Draft, rows: pd.DataFrame) -> list[Finding]:
    """A finding for each vessel that seems to be an earlier one under a second code.

    `rows` is the draft with its derived values. No value is changed or doubted.
    """
    # An amended row takes the turn of its base, and the publications' rows come first.
    turn = np.arange(len(rows))
    turn[list(draft.bases)] = list(draft.bases.values())
    shipped = rows["shipped"].to_numpy()[turn]
    order = np.lexsort((turn, ~shipped))
    order = order[~rows["superseded"].to_numpy()[order]]
    has_design = draft.printed["design"].notna().to_numpy()
    vessels = rows[[*_COMPARED, "year"]].assign(row=rows.index)
    vessels = vessels.iloc[order].reset_index(drop=True)
    findings: dict[int, Finding] = {}

    def report(level: Level, column: str, ship: Any, peer: Any, remark: str) -> None:
        if ship.row not in findings:
            message = remark.format(peer=f"{_label(peer)} of {draft.where(peer.row)}")
            findings[ship.row] = draft.finding(level, ship.row, column, message)

    for ship, peer in _namesakes(vessels):
        remark = (
            "has the name of {peer}, and seems to be that ship. Remove one of the rows, or tell "
            "the ships apart by name or year."
        )
        report("warning", "name", ship, peer, remark)
    # A stated design settles the matter.
    open_codes = set(vessels["code"][~has_design[order]])
    for ship, peer in (*_copies(vessels, draft, open_codes), *_twins(vessels, open_codes)):
        remark = (
            "looks like {peer}: its size and capacity are the same. If it is the same ship, "
            "remove the row. If not, give it a design: that ship's if they are sisters, or else "
            "one of its own."
        )
        # What a publication lists twice is not the user's to cure.
        report("note" if shipped[ship.row] else "warning", "code", ship, peer, remark)
    for ship, peer in _like_their_sisters(vessels, (has_design & ~shipped)[order]):
        remark = (
            "has the size and capacity of {peer}, and counts as its sister. If it is the same "
            "ship, remove the row."
        )
        report("note", "design", ship, peer, remark)
    return list(findings.values())


def find_twins(vessels: pd.DataFrame, new_codes: set[str]) -> dict[str, tuple[str, str]]:
    """For each new vessel that repeats an earlier one: the earlier one's label and design."""
    pairs = _twins(vessels[_COMPARED].reset_index(drop=True), new_codes)
    return {ship.code: (_label(peer), peer.design) for ship, peer in pairs}


def _twins(vessels: pd.DataFrame, new_codes: set[str]) -> Iterator[tuple[Any, Any]]:
    if not new_codes:
        return
    earlier: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for ship in _with_a_neighbour(vessels).itertuples():
        # Filed by length too, so that a large fleet of one capacity is not compared pair by pair.
        load = (ship.family, ship.passengers, ship.cars)
        band = round(math.log(ship.loa_m) / _LENGTH_BAND)
        if ship.code in new_codes:
            peers = (peer for near in (band - 1, band, band + 1) for peer in earlier[load, near])
            alike = [peer for peer in peers if _alike(ship, peer)]
            if alike and all(peer.design != ship.design for peer in alike):
                yield ship, min(alike, key=lambda peer: peer.Index)
                continue
        earlier[load, band].append(ship)


def _with_a_neighbour(vessels: pd.DataFrame) -> pd.DataFrame:
    """The few that share their load and nearly their length with another, in their order."""
    ranked = vessels.dropna(subset=[*_LOAD, "loa_m"]).sort_values([*_LOAD, "loa_m"])
    same_load = ranked.duplicated(_LOAD)
    follows = same_load & (np.log(ranked["loa_m"]).diff() <= _LENGTH_BAND)
    return ranked[follows | follows.shift(-1, fill_value=False)].sort_index()


def _namesakes(vessels: pd.DataFrame) -> Iterator[tuple[Any, Any]]:
    """Vessels of one name that neither length, year nor sisters' codes tell apart."""
    names = vessels["name"].dropna().map(str.casefold)
    earlier: dict[str, list[Any]] = defaultdict(list)
    for ship in vessels.loc[names.index[names.duplicated(keep=False)]].itertuples():
        peers = earlier[ship.name.casefold()]
        for peer in peers:
            # A comparison with a missing value is false, and so tells nothing apart.
            other_length = abs(ship.loa_m / peer.loa_m - 1) > _NAMESAKES_LENGTH
            other_year = abs(ship.year - peer.year) > 0
            if not (other_length or other_year or design_of(ship.code) == design_of(peer.code)):
                yield ship, peer
                break
        else:
            peers.append(ship)


def _copies(vessels: pd.DataFrame, draft: Draft, codes: set[str]) -> Iterator[tuple[Any, Any]]:
    """Vessels with just the numbers of an earlier one, which need not be size and capacity."""
    if not codes:
        return
    numbers = draft.printed.select_dtypes(float).dropna(axis="columns", how="all")
    has_length = draft.printed[["loa_m", "lwl_m"]].notna().any(axis="columns")
    telling = has_length & (numbers.count(axis="columns") >= _FEWEST_NUMBERS)
    if not telling.any():
        return
    rows = vessels["row"].to_numpy()
    marks = pd.util.hash_pandas_object(numbers, index=False).to_numpy()[rows]
    marked = vessels.assign(mark=marks)[telling.to_numpy()[rows]]
    first: dict[tuple[str, int], Any] = {}
    designs = set()
    for ship in marked[marked["mark"].duplicated(keep=False)].itertuples():
        peer = first.setdefault((ship.family, ship.mark), ship)
        if peer is not ship and ship.code in codes and (ship.mark, ship.design) not in designs:
            yield ship, peer
        designs.add((ship.mark, ship.design))


def _like_their_sisters(vessels: pd.DataFrame, wanted: np.ndarray) -> Iterator[tuple[Any, Any]]:
    """Of the wanted vessels, those that nothing tells from one of their design."""
    if not wanted.any():
        return
    earlier: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    of_these_designs = vessels[vessels["design"].isin(vessels["design"][wanted])]
    for ship in _with_a_neighbour(of_these_designs).itertuples():
        sisters = earlier[ship.design, ship.family, ship.passengers, ship.cars]
        peer = next((peer for peer in sisters if _alike(ship, peer)), None)
        if peer is None:
            sisters.append(ship)
        elif wanted[ship.Index]:
            yield ship, peer


def _label(ship: Any) -> str:
    return f"{ship.code} ({ship.name})" if ship.name else str(ship.code)


def _alike(ship: Any, peer: Any) -> bool:
    if abs(ship.loa_m / peer.loa_m - 1) > _SAME_LENGTH:
        return False
    gaps = [abs(getattr(ship, n) / getattr(peer, n) - 1) / t for n, t in _SAME_OTHERWISE.items()]
    known = [gap for gap in gaps if not math.isnan(gap)]
    return bool(known) and max(known) <= 1
