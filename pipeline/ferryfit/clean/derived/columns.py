"""Values that follow from printed ones. Each function gives columns that fill a table's gaps."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ferryfit.clean.derived.families import HULL_FORMS, design_of, hull_form_named
from ferryfit.clean.derived.prices import price_in_1999
from ferryfit.clean.derived.printed_ratios import RELATIONS, fill_from_relations
from ferryfit.clean.table_frame import columns_of, frame_of
from ferryfit.engine.hydrodynamics.model_scale import SOUTHAMPTON_LENGTH_M, tank_friction
from ferryfit.ingest.values.construction import hull_material_in, propulsor_in
from ferryfit.ingest.values.parse_cell import Plant, read_plant
from ferryfit.physics import SEA_WATER_T_M3, Array

Tables: TypeAlias = Mapping[str, pd.DataFrame]
Columns: TypeAlias = dict[str, Any]

CONFIG = re.compile(r"mono|s(0\.\d+)", re.I)

# Every model of the Ferry Series is a 10,250 t ship at 1:28.75 (Costanzo et al. 2022).
_FERRY_SERIES_VOLUME_M3 = 10250 / SEA_WATER_T_M3 / 28.75**3
_STANDARD_SPELLINGS: dict[str, Callable[[str], str | None]] = {
    "hull_form": hull_form_named,
    "hull_material": hull_material_in,
    "propulsor": propulsor_in,
}


def derive(name: str, rows: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """`rows` with its gaps filled. `tables` holds the clean tables that it looks up."""
    if name not in _DERIVATIONS and not {"price_1999_musd", "design", "hull_form"} & set(rows):
        return rows
    columns = columns_of(rows)
    with np.errstate(all="ignore"):
        found = _DERIVATIONS[name](rows, tables) if name in _DERIVATIONS else {}
        if "price_1999_musd" in rows:
            found["price_1999_musd"] = price_in_1999(rows, tables)
        for column, values in found.items():
            gaps, dtype = pd.isna(columns[column]), columns[column].dtype
            values = np.asarray(values, dtype)
            filling = values if dtype == np.dtype(object) else _rounded(values)
            columns[column] = np.where(gaps, filling, columns[column])
    _standardise_labels(columns)
    return frame_of(columns) if found or "design" in columns else rows


def _standardise_labels(columns: Columns) -> None:
    """Give every row a design, by default from its code, and standard spellings."""
    if "design" in columns:
        pairs = zip(columns["design"], columns["code"], strict=True)
        designs = [design_of(design or code or "") for design, code in pairs]
        columns["design"] = np.array(designs, object)
    for name in _STANDARD_SPELLINGS.keys() & columns.keys():
        spelt = {text: _STANDARD_SPELLINGS[name](text or "") or text for text in set(columns[name])}
        columns[name] = np.array([spelt[text] for text in columns[name]], object)


def _rounded(values: Array) -> Array:
    """Nine significant digits, so that the clean files do not depend on the machine's last bit."""
    scale = 10.0 ** np.clip(8 - np.floor(np.log10(np.abs(values))), 0, 20)
    return np.round(values * scale) / scale


def _vessels(rows: pd.DataFrame, _: Tables) -> Columns:
    plants = {text: read_plant(text) if text else Plant() for text in set(rows["propulsion"])}
    by_row = [plants[text] for text in rows["propulsion"]]
    members = {name for relation in RELATIONS for name in relation.members}
    given = {name: rows[name].to_numpy() for name in members}
    given["passengers"] = rows["passengers"].fillna(rows["deck_passengers"]).to_numpy()
    found: Columns = fill_from_relations(given)
    carries_none = np.array([family.startswith("P") for family in rows["family"]], bool)
    found["cars"] = np.where(np.isnan(found["cars"]) & carries_none, 0, found["cars"])
    # Lorries take part of the vehicle deck, so its area over the cars is not the area of a car.
    found["area_per_car_m2"] = np.where(rows["lane_m"] > 0, np.nan, found["area_per_car_m2"])
    found["hull_form"] = [HULL_FORMS[family] for family in rows["family"]]
    return found | {name: [getattr(plant, name) for plant in by_row] for name in Plant._fields}


def _npl_resistance(rows: pd.DataFrame, tables: Tables) -> Columns:
    models = tables["npl_models"]
    lengths = dict(zip(models["model"], models["model_length_m"], strict=True))
    length = rows["model"].map(lengths).astype(float).fillna(SOUTHAMPTON_LENGTH_M).to_numpy()
    configs = [CONFIG.fullmatch(config or "") for config in rows["config"]]
    return {
        "separation_ratio": [float(match[1] or 0) if match else np.nan for match in configs],
        "cr_e3": rows["ct_e3"] - 1000 * tank_friction(rows["froude_number"].to_numpy(), length),
    }


def _tank_runs(rows: pd.DataFrame, _: Tables) -> Columns:
    friction = tank_friction(rows["froude_number"].to_numpy(), rows["model_length_m"].to_numpy())
    return {"cr_e3": rows["ct_e3"] - 1000 * friction}


def _ferry_series_hulls(rows: pd.DataFrame, _: Tables) -> Columns:
    return {
        "slenderness": rows["model_length_m"] / _FERRY_SERIES_VOLUME_M3 ** (1 / 3),
        "beam_draught_ratio": rows["model_beam_m"] / rows["model_draught_m"],
    }


_DERIVATIONS: dict[str, Callable[[pd.DataFrame, Tables], Columns]] = {
    "vessels": _vessels,
    "npl_resistance": _npl_resistance,
    "tank_runs": _tank_runs,
    "ferry_series_hulls": _ferry_series_hulls,
}
