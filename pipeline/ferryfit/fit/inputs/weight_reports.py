"""The ships that have a weight report, as two tables for the models' SQL.

`weight_reports` holds them as they were reported. `completed_reports` also has what a report often
leaves out, filled in as the design engine would fill it for that ship. An equation that is fitted
to those rows therefore gives back the reported masses when the engine uses it.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.clean.build import CleanData
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine.brief import ENGINES, Brief, Method, with_defaults
from ferryfit.engine.calibration.similar_ships import DESIGNED_AS
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights.masses import equipment_numeral_m2, propulsion
from ferryfit.physics import Array
from ferryfit.text import joined

AS_REPORTED, COMPLETED = "weight_reports", "completed_reports"
REPORTED = ["hull_mass_t", "outfit_mass_t", "machinery_mass_t", "overall_depth_m"]
"""A ship with any of these has a weight report."""

Repeats = dict[str, dict[str, str]]
"""For each table of masses: the ship in `vessels` that a row repeats, by the row's code."""

# What each table of masses can tell of a ship whose report leaves it out.
_BORROWED = {
    "hull_masses": ("overall_depth_m", "draught_m", "demihull_beam_m"),
    "outfit_masses": ("decks",),
    "machinery_masses": (),
}
_SAME_FIGURE = 0.002
_FROM_THE_SHIP = ("passengers", "cars", "service_speed_kn", "engines", "engine_rpm", "decks")
# For each group of masses, the values that the engine may supply, and how a caution names them.
_GAPS = {
    "hull": {
        "loa_m": "overall length",
        "overall_depth_m": "overall depth",
        "demihull_beam_m": "demihull beam",
        "draught_m": "draught",
    },
    "outfit": {"loa_m": "overall length", "decks": "number of decks"},
    "machinery": {
        "engine": "type of engine",
        "engines": "number of engines",
        "engine_rpm": "engine speed",
        "propulsor": "propulsor",
    },
}


def weight_reports(vessels: pd.DataFrame, data: CleanData) -> pd.DataFrame:
    """The rows of `vessels` that have a weight report, even if its values are doubtful.

    A wave-piercer's `hull_form` is `catamaran`. The column `excluded` says why a ship may not be
    fitted, and `caution` says so if its material is assumed.
    """
    stored = data.tables["vessels"]
    codes = stored["code"][stored[REPORTED].notna().any(axis=1)]
    if codes.empty:
        return vessels.iloc[:0]
    ships = vessels[vessels["code"].isin(codes)].reset_index(drop=True)
    kinds = zip(ships["family"], ships["hull_material"], strict=True)
    assumed = "the hull's material is not given, and is taken to be aluminium"
    return ships.assign(
        hull_form=_texts("monohull" if f in ("PM", "VM") else "catamaran" for f in ships["family"]),
        excluded=_texts(_why_unlike(family, material) for family, material in kinds),
        caution=_texts(assumed if gap else "" for gap in ships["hull_material"].isna()),
    )


def _why_unlike(family: str | None, material: str | None) -> str:
    if family not in DESIGNED_AS:
        return "it is in none of the families that ferryfit designs"
    if isinstance(material, str) and material != "aluminium":
        return f"its hull is {material}, and the equations are for aluminium"
    return ""


def repeated_rows(reports: pd.DataFrame, data: CleanData) -> Repeats:
    """Find the rows of the three tables of masses that describe a ship with a weight report.

    Such a row has the ship's code or name, or the same length and mass. A row of machinery has no
    length, so its whole mass is compared. A publication's row is recognised only by its length and
    mass, because its code was not chosen by the user.
    """
    repeats: Repeats = {table: {} for table in _BORROWED}
    for table, found in repeats.items():
        rows = data.trusted[table]
        is_users = ~rows["code"].isin(data.shipped[table]["code"]).to_numpy()
        labels = np.array([code.casefold() for code in rows["code"]], object)
        for ship in reports.to_dict("records"):
            names = [text.casefold() for text in (ship["code"], ship["name"]) if type(text) is str]
            same = is_users & np.isin(labels, names)
            if table == "machinery_masses":
                whole = rows["propulsion_mass_t"] + rows["remaining_mass_t"]
                same |= is_users & _agrees(whole, ship["machinery_mass_t"])
            else:
                mass = table.replace("masses", "mass_t")
                same |= _agrees(rows[mass], ship[mass]) & _agrees(rows["loa_m"], ship["loa_m"])
            found |= dict.fromkeys(rows["code"][same], ship["code"])
    return repeats


def _agrees(column: pd.Series, value: float) -> np.ndarray:
    return np.isclose(column.to_numpy(float), value, rtol=_SAME_FIGURE)


def completed_reports(
    reports: pd.DataFrame, repeats: Repeats, data: CleanData, release: Release
) -> pd.DataFrame:
    """Fill the gaps in the weight reports, and add the inputs of the mass equations.

    Parameters
    ----------
    reports, repeats
        From `weight_reports` and `repeated_rows`.
    data
        The clean tables. A value in a repeated row is preferred to the engine's.
    release
        The models and ratios that are fitted so far.

    Returns
    -------
    The reports with `equipment_numeral_m2`, and with `propulsion_mass_t`, which is what the
    equations give for the engines, gearboxes and water jets. `hull_caution`, `outfit_caution` and
    `machinery_caution` say what was filled in. A value that the release cannot supply stays empty.
    """
    given = _with_borrowed_values(reports, repeats, data)
    filled = given.assign(equipment_numeral_m2=np.nan, propulsion_mass_t=np.nan)
    families = given["family"].map(DESIGNED_AS)
    engines = given["engine"].where(given["engine"].isin(ENGINES), ENGINES[0])
    for (family, engine), ships in given.groupby([families, engines]):
        with suppress(ReleaseError), np.errstate(all="ignore"):
            for name, values in _as_designed(ships, str(family), str(engine), release).items():
                filled.loc[ships.index, name] = values
    for group, words in _GAPS.items():
        filled[f"{group}_caution"] = _texts(_caution(s, words) for s in given.to_dict("records"))
    return filled


def _with_borrowed_values(reports: pd.DataFrame, repeats: Repeats, data: CleanData) -> pd.DataFrame:
    reports = reports.copy()
    for table, names in _BORROWED.items():
        rows = data.trusted[table]
        by_ship = rows.groupby(rows["code"].map(repeats[table]))
        for name in names if repeats[table] else ():
            reports[name] = reports[name].fillna(reports["code"].map(by_ship[name].first()))
    return reports


def _as_designed(
    ships: pd.DataFrame, family: str, engine: str, release: Release
) -> dict[str, Array]:
    """The figures of ships of one family and engine type: their own, or else the engine's."""

    def own_or(name: str, default: Array) -> Array:
        return np.where(ships[name].isna(), default, ships[name])

    stated = ships[[*_FROM_THE_SHIP, "lane_m"]].to_dict("records")
    asked = [Brief(family, engine=engine, **{str(n): v for n, v in s.items()}) for s in stated]
    briefs, basis = with_defaults(asked, release, Method(calibrated=False)), ReleaseReader(release)
    loa = own_or("loa_m", ships["lwl_m"].to_numpy() * briefs.overall_length_ratio)
    lwl, beam = own_or("lwl_m", loa / briefs.overall_length_ratio), ships["beam_m"].to_numpy()
    hulls, hull_beam = 1, beam
    if family[1] == "C":
        usual = lwl / release.ratio(f"{family.lower()}_length_demihull_beam_ratio")["typical"]
        between = beam - ships["separation_m"].to_numpy()
        hulls, hull_beam = 2, own_or("demihull_beam_m", np.where(between > 0, between, usual))
    draught = own_or("draught_m", hull_beam / briefs.beam_draught_ratio)
    depth = own_or("overall_depth_m", basis.predict(f"{briefs.hull_form}_depth", beam_m=beam))
    hull = Hull(hulls, lwl, hull_beam, beam - hull_beam, draught, briefs.block_coefficient)
    units = propulsion(ships["installed_power_kw"].to_numpy(), briefs, basis)
    return {
        "loa_m": loa,
        "draught_m": draught,
        "overall_depth_m": depth,
        "decks": briefs.decks,
        "equipment_numeral_m2": equipment_numeral_m2(hull, loa, depth, basis),
        "propulsion_mass_t": np.sum(units, 0),
    }


def _caution(ship: Mapping[Any, Any], words: Mapping[str, str]) -> str:
    """What was assumed of one ship, among the values that `words` names."""
    needless = {"demihull_beam_m"} if ship["hull_form"] == "monohull" else set()
    needless |= {"engine_rpm"} if ship["engine"] == "gas_turbine" else set()
    gaps = [words[name] for name in words if name not in needless and pd.isna(ship[name])]
    parts = [str(ship["caution"])] if isinstance(ship["caution"], str) else []
    if gaps:
        named = joined(gaps, conjunction="or")
        parts.append(f"the report gives no {named}, so the design engine's estimate is used")
    return "; ".join(parts)


def _texts(texts: Iterable[str]) -> np.ndarray:
    """A column of text, with None for an empty one."""
    return np.array([text or None for text in texts], object)
