"""The real ships to draw beside a design study."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine.brief import Brief, with_defaults
from ferryfit.engine.calibration.similar_ships import (
    BRIEF_FIGURES,
    nearest_ships,
    own_brief,
    trusted_figures,
    vessel_rows,
)
from ferryfit.engine.design_record import Design
from ferryfit.text import unguarded

Ship = dict[str, Any]
"""`code`, `name`, `family`, `design`, and the figures that are known."""

_MOST_DESIGNS_COMPARED = 50
# A ship with more than this many times the load, or less by as much, is no guide.
_FURTHEST_LOAD = 1.6


def fleet_of(release: Release, figures: Sequence[str]) -> list[Ship]:
    """The release's ships of known load and speed, with those of `figures` that they have."""
    wanted, ships = (*BRIEF_FIGURES, *figures), []
    for row in vessel_rows(release):
        known = trusted_figures(row, wanted, release)
        if brief := own_brief(row.get("family", ""), known, release):
            words = {name: unguarded(row.get(name, "")) for name in ("code", "name", "design")}
            about = {"family": brief.family, "service_speed_kn": brief.service_speed_kn}
            ships.append({"cars": 0.0, **known, **words, **about})
    return ships


def neighbours(
    designs: Sequence[Design], fleet: Sequence[Ship], release: Release, most: int
) -> list[Ship]:
    """The real ships most often nearest to designs of one family. Sister ships count once."""
    sample = designs[:: len(designs) // _MOST_DESIGNS_COMPARED + 1]
    briefs = [_brief_of(design) for design in sample]
    own = [ship for ship in fleet if ship["family"] == briefs[0].family]
    votes, by_design = Counter[str](), dict[str, Ship]()
    batch = with_defaults(briefs, release)
    for index, ships in enumerate(nearest_ships(batch, own)):
        for rank, ship in enumerate(ships):
            loads = [ship["passengers"] / batch.passengers[index]]
            if batch.car_spaces[index]:
                loads.append(ship["cars"] / batch.car_spaces[index])
            if all(1 / _FURTHEST_LOAD <= load <= _FURTHEST_LOAD for load in loads):
                design = ship["design"] or ship["code"]
                by_design.setdefault(design, ship)
                votes[design] += len(ships) - rank
    return [by_design[design] for design, _ in votes.most_common(most)]


def _brief_of(design: Design) -> Brief:
    return Brief(
        design["family"],
        design["passengers"],
        design["service_speed_kn"],
        design["cars"],
        lane_m=design["lane_m"] or None,
    )
