"""Spot a ship that is in the database already, under another code or name."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.clean.checks.similarity import (
    LOAD,
    ONE_DESIGN,
    ONE_SHIP,
    Ship,
    alike,
    lookalikes,
    shortlist,
)
from ferryfit.clean.derived.families import design_of
from ferryfit.clean.table_frame import TableFrame
from ferryfit.ingest.findings import Finding, Level

_LABELS = ["code", "name", "design", *LOAD]
# Names are used again, so two ships of one name are told apart by this much in length.
_NAMESAKES_LENGTH = 0.05
# Two rows can agree in fewer numbers than this by chance.
_FEWEST_NUMBERS = 3


def same_ships(draft: TableFrame, rows: pd.DataFrame) -> list[Finding]:
    """A finding for each vessel that seems to duplicate an earlier one under another code.

    The first argument is the table as printed, and `rows` adds its derived values. No value is
    changed or kept out of the fits.
    """
    # An amended row takes the position of its base row, and the publications' rows come first.
    position = np.arange(len(rows))
    position[list(draft.bases)] = list(draft.bases.values())
    shipped = rows["shipped"].to_numpy()[position]
    order = np.lexsort((position, ~shipped))
    order = order[~rows["superseded"].to_numpy()[order]]
    has_design = draft.printed["design"].notna().to_numpy()
    vessels = rows[[*_LABELS, *ONE_SHIP, "year"]].assign(row=rows.index)
    vessels = vessels.iloc[order].reset_index(drop=True)
    findings: dict[int, Finding] = {}

    def report(level: Level, column: str, ship: Ship, peer: Ship, remark: str) -> None:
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
    codes_without_design = set(vessels["code"][~has_design[order]])
    pairs = [
        *_exact_duplicates(vessels, draft, codes_without_design),
        *lookalikes(vessels, codes_without_design, ONE_SHIP),
    ]
    for ship, peer in pairs:
        remark = (
            "looks like {peer}: its size and capacity are the same. If it is the same ship, "
            "remove the row. If not, give it a design: that ship's if they are sisters, or else "
            "one of its own."
        )
        # What a publication lists twice is not the user's to fix.
        report("note" if shipped[ship.row] else "warning", "code", ship, peer, remark)
    for ship, peer in _like_their_sisters(vessels, (has_design & ~shipped)[order]):
        remark = (
            "has the size and capacity of {peer}, and counts as its sister. If it is the same "
            "ship, remove the row."
        )
        report("note", "design", ship, peer, remark)
    return list(findings.values())


def find_duplicates(vessels: pd.DataFrame, new_codes: set[str]) -> dict[str, tuple[str, str]]:
    """For each new vessel that repeats an earlier one: the earlier one's label and design."""
    compared = vessels[[*_LABELS, *ONE_DESIGN]].reset_index(drop=True)
    pairs = lookalikes(compared, new_codes, ONE_DESIGN)
    return {ship.code: (_label(peer), peer.design) for ship, peer in pairs}


def _namesakes(vessels: pd.DataFrame) -> Iterator[tuple[Ship, Ship]]:
    """Vessels of one name that neither length, year nor sisters' codes tell apart."""
    names = vessels["name"].dropna().map(str.casefold)
    earlier: dict[str, list[Ship]] = defaultdict(list)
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


def _exact_duplicates(
    vessels: pd.DataFrame, frame: TableFrame, codes: set[str]
) -> Iterator[tuple[Ship, Ship]]:
    """Vessels with just the numbers of an earlier one, which need not be size and capacity."""
    numbers = frame.printed.select_dtypes(float).dropna(axis="columns", how="all")
    has_length = frame.printed[["loa_m", "lwl_m"]].notna().any(axis="columns")
    is_distinctive = has_length & (numbers.count(axis="columns") >= _FEWEST_NUMBERS)
    if not is_distinctive.any():
        return
    rows = vessels["row"].to_numpy()
    hashes = pd.util.hash_pandas_object(numbers, index=False).to_numpy()[rows]
    hashed = vessels.assign(row_hash=hashes)[is_distinctive.to_numpy()[rows]]
    first: dict[tuple[str, int], Ship] = {}
    designs = set()
    for ship in hashed[hashed["row_hash"].duplicated(keep=False)].itertuples():
        peer = first.setdefault((ship.family, ship.row_hash), ship)
        if peer is not ship and ship.code in codes and (ship.row_hash, ship.design) not in designs:
            yield ship, peer
        designs.add((ship.row_hash, ship.design))


def _like_their_sisters(vessels: pd.DataFrame, wanted: np.ndarray) -> Iterator[tuple[Ship, Ship]]:
    """Of the wanted vessels, those that nothing tells from one of their design."""
    if not wanted.any():
        return
    earlier: dict[tuple[Any, ...], list[Ship]] = defaultdict(list)
    of_these_designs = vessels[vessels["design"].isin(vessels["design"][wanted])]
    for ship in shortlist(of_these_designs, ONE_SHIP).itertuples():
        sisters = earlier[ship.design, ship.family, ship.passengers, ship.cars]
        peer = next((peer for peer in sisters if alike(ship, peer, ONE_SHIP)), None)
        if peer is None:
            sisters.append(ship)
        elif wanted[ship.Index]:
            yield ship, peer


def _label(ship: Ship) -> str:
    return f"{ship.code} ({ship.name})" if ship.name else str(ship.code)
