"""The propulsor, material and plant with which a real ship is designed."""

from collections.abc import Mapping
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine._plant import WATERJET, plant_of, plants_of, propulsors_of
from ferryfit.engine.brief import ENGINES, Brief


def with_own_hull_and_propulsor(brief: Brief, row: Mapping[str, Any], release: Release) -> Brief:
    """The brief with the ship's propulsor and material, as far as the release can design them."""
    if not release.methods.own_plants:
        return brief
    propulsor = row.get("propulsor")
    if isinstance(propulsor, str) and propulsor != WATERJET and propulsor in propulsors_of(release):
        brief = brief._replace(propulsor=propulsor)
    material = row.get("hull_material")
    if isinstance(material, str) and material == "composite" and release.methods.composite_hulls:
        brief = brief._replace(hull_material=material)
    return brief


def own_engine(row: Mapping[str, str], release: Release) -> str | None:
    """The ship's plant, or None if that is not known or cannot be designed."""
    engine = row.get("engine")
    if not release.methods.own_plants:
        return engine if engine in ENGINES else None
    if not engine or engine not in plants_of(release):
        return None
    return None if plant_of(release, engine).has_battery and not row.get("range_nm") else engine


def what_cannot_be_designed(brief: Brief, row: Mapping[str, str], release: Release) -> str | None:
    """A warning if the parent with this brief had to be designed as another kind of ship."""
    if not release.methods.own_plants:
        return None
    if row.get("engine") and not brief.engine:
        has, taken = f"a {row['engine']} plant", "diesels"
        if row["engine"] in plants_of(release):
            has += " of unknown range"
    elif row.get("hull_material") not in ("", None, "aluminium", brief.hull_material):
        has, taken = f"a {row['hull_material']} hull", "aluminium"
    else:
        return None
    return (
        f"parent {row['code']} has {has}, which cannot be designed. It is taken to have {taken}, "
        "so the difference goes into this design's mass and cost"
    )
