"""The real battery ferries beside their designs. It is a check, and nothing is fitted to it."""

import math
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine import Brief, design_many
from ferryfit.engine._plant import plants_of
from ferryfit.engine.calibration._own_plant import with_own_hull_and_propulsor
from ferryfit.engine.calibration.similar_ships import BRIEF_FIGURES, own_brief
from ferryfit.fit.refit import Refit
from ferryfit.report._battery_records import FIGURES, BatteryFerry

_MOST_SHIPS = 200
# A ship of unknown range needs some battery to be weighed with. A short crossing is the usual case.
_STAND_IN_RANGE_NM = 10


def battery_check(run: Refit, release: Release) -> list[BatteryFerry]:
    """Design each battery ferry at its own load, speed, range, length and beam."""
    if "battery" not in plants_of(release):
        return []
    vessels = run.data.trusted["vessels"]
    rows: list[Any] = vessels[vessels["engine"] == "battery"][:_MOST_SHIPS].to_dict("records")
    briefs = [_brief(row, release) for row in rows]
    designs = iter(design_many(filter(None, briefs), release))
    lacking = {"error": "Its hull form, load or speed is not known."}
    return [
        _record(row, dict(next(designs)) if brief else lacking)
        for row, brief in zip(rows, briefs, strict=True)
    ]


def _known(row: dict[str, Any], name: str) -> float | None:
    return None if math.isnan(row[name]) else float(row[name])


def _brief(row: dict[str, Any], release: Release) -> Brief | None:
    brief = own_brief(row["family"], {name: row[name] for name in BRIEF_FIGURES}, release)
    return brief and with_own_hull_and_propulsor(brief, row, release)._replace(
        engine="battery",
        fixed_loa_m=_known(row, "loa_m"),
        fixed_beam_m=_known(row, "beam_m"),
        range_nm=_known(row, "range_nm") or _STAND_IN_RANGE_NM,
    )


def _record(row: dict[str, Any], design: dict[str, Any]) -> BatteryFerry:
    compared, notes = list(FIGURES), []
    if "error" in design:
        compared, notes = [], [design["error"]]
    else:
        if _known(row, "range_nm") is None:
            compared = ["installed_power_kw"]
            notes.append(f"Its range is not known, and is taken as {_STAND_IN_RANGE_NM} nmi.")
        if not isinstance(row["propulsor"], str) or not row["propulsor"]:
            notes.append("Its propulsor is not known, and is taken as water jets.")
    return {
        "code": row["code"],
        "name": row["name"] if isinstance(row["name"], str) and row["name"] else row["code"],
        "real": {name: value for name in FIGURES if (value := _known(row, name))},
        "designed": {name: design[name] for name in compared},
        "note": " ".join(notes),
    }
