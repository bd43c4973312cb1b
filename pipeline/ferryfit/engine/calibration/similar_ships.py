"""The real ships of a release, and how a design stands among them."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar, cast

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import COMFORT_RATIOS, HULL_RATIOS, Brief, Briefs
from ferryfit.engine.design_record import NearestShip
from ferryfit.engine.stored_ships import damaged, rows_beside
from ferryfit.physics import Array
from ferryfit.text import unguarded
from ferryfit.workspace import VESSELS

DESIGNED_AS = {"PM": "PM", "PC": "PC", "VM": "VM", "VC": "VC", "PW": "PC", "VW": "VC"}
"""The engine's family for each of the database's. Wave-piercers count as catamarans."""
BRIEF_FIGURES = ("passengers", "cars", "lane_m", "service_speed_kn", "max_speed_kn")

_NEAREST = 3
_ROUNDING = 1e-9
_SHOWN = ("passengers", "cars", "service_speed_kn", "loa_m", "beam_m", "installed_power_kw")
_WORTH_KNOWING = ("passengers", "loa_m", "name", "installed_power_kw", "service_speed_kn")
_DISTANCES_AT_ONCE = 2_000_000

_Ship = TypeVar("_Ship", bound=Mapping[str, Any])


def vessel_rows(release: Release) -> Iterator[dict[str, str]]:
    """The vessels table beside a coefficient file; nothing if the file stands alone."""
    return rows_beside(release, VESSELS)


def trusted_figures(
    row: Mapping[str, str], names: tuple[str, ...], release: Release
) -> dict[str, float]:
    """Those of the named figures that a vessel has, and that are not marked as doubtful."""
    try:
        doubtful = row["doubtful"].split()
        return {n: float(row[n]) for n in names if row.get(n) and n not in doubtful}
    except (KeyError, ValueError) as error:
        raise damaged(VESSELS, release, error) from None


def own_brief(family: str, figures: Mapping[str, float], release: Release) -> Brief | None:
    """The load and speed of a real ship; None if they are not known, or its family has no method.

    A figure that is not known is NaN or absent.
    """
    passengers, cars, lane, speed, top = (figures.get(name, math.nan) for name in BRIEF_FIGURES)
    if math.isnan(speed):
        speed = top * release.methods.setting("service_speed_share", math.nan)
    if family not in DESIGNED_AS:
        return None
    lane_m = lane if lane > 0 and release.methods.lorry_lanes else None
    brief = Brief(DESIGNED_AS[family], passengers, speed, cars, lane_m=lane_m)
    return None if brief.validation_error() else brief


def read_fleet(
    release: Release, families: Collection[str] | None = None
) -> dict[str, list[NearestShip]]:
    """Ships with a known length and load, by family: of these families, or by default of all."""
    fleet: dict[str, list[NearestShip]] = {}
    rows: Iterable[dict[str, str]] = vessel_rows(release)
    if release.methods.plain_cautions:
        rows = _one_of_each_design(rows)
    for row in rows:
        if families is not None and "family" in row and row["family"] not in families:
            continue
        known = trusted_figures(row, _SHOWN, release)
        if known.keys() >= {"passengers", "cars", "loa_m"}:
            label = {name: unguarded(row.get(name, "")) or None for name in ("code", "name")}
            ship = cast(NearestShip, label | dict.fromkeys(_SHOWN) | known)
            fleet.setdefault(row.get("family", ""), []).append(ship)
    return fleet


def _one_of_each_design(rows: Iterable[dict[str, str]]) -> list[dict[str, str]]:
    """Of each set of sisters, the one of which most is known."""
    by_design: dict[str, dict[str, str]] = {}
    for row in sorted(rows, key=lambda row: [not row.get(name) for name in _WORTH_KNOWING]):
        by_design.setdefault(row.get("design") or row.get("code", ""), row)
    return list(by_design.values())


def nearest_ships(
    briefs: Briefs, ships: list[_Ship], prefer_known: bool = False
) -> list[list[_Ship]]:
    """For each brief, the ships closest in passengers, cars and speed, measured in logarithms.

    With `prefer_known`, a ship counts as a fifth further off for want of a name, and of a power.
    """
    if not ships:
        return [[] for _ in range(len(briefs))]
    real = np.log1p(np.array([[ship[name] for name in _SHOWN[:3]] for ship in ships], float))
    wanted = np.log1p([briefs.passengers, briefs.car_spaces, briefs.service_speed_kn]).T
    unknown = (
        np.array([(not s["name"]) + (not s["installed_power_kw"]) for s in ships])
        if prefer_known
        else 0
    )
    nearest = []
    for chunk in np.array_split(wanted, len(wanted) * len(ships) // _DISTANCES_AT_ONCE + 1):
        gaps = [(chunk[:, [axis]] - real[:, axis]) ** 2 for axis in range(3)]
        # A ship of unknown speed counts as a fifth off.
        distance = gaps[0] + gaps[1] + np.where(np.isnan(gaps[2]), 0.2**2, gaps[2])
        distance += 0.2**2 * unknown
        nearest += np.argsort(distance, axis=1, kind="stable")[:, :_NEAREST].tolist()
    return [[ships[index] for index in indices] for indices in nearest]


def unusual_ratios(values: Mapping[str, Array], family: str, release: Release) -> list[list[str]]:
    """For each design, its ratios that lie outside the usual."""
    remarks: list[list[str]] = [[] for _ in values["slenderness"]]
    for name in ratios_of(family):
        for index, remark in ratio_remarks(name, values[name], family, release):
            remarks[index].append(remark)
    return remarks


def ratios_of(family: str) -> list[str]:
    """The names of the comfort and hull ratios that apply to a family."""
    return [*COMFORT_RATIOS, *(HULL_RATIOS if family[1] == "C" else HULL_RATIOS[:-1])]


def ratio_remarks(
    name: str, values: Array, family: str, release: Release, margin: float = 1.0
) -> Iterator[tuple[int, str]]:
    """The position of each value outside the usual range by over `margin` times, and a remark."""
    ratio = release.ratio(f"{family.lower()}_{name}")
    whose = f"{family} fleet's" if ratio["status"] == "refit" else "published"
    limits = f"is outside the {whose} {ratio['low']:.3g} to {ratio['high']:.3g}"
    low, high = ratio["low"] / margin - _ROUNDING, ratio["high"] * margin + _ROUNDING
    for index in np.flatnonzero((values < low) | (values > high)).tolist():
        yield index, f"{name} = {values[index]:.3g} {limits}"
