"""The best open-water efficiency of the Wageningen B series (Oosterveld and van Oossanen 1975)."""

import numpy as np
import pandas as pd

from ferryfit.clean.db.database import QueryError
from ferryfit.fit._specs import ModelSpec
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.physics import Array

# The tested pitch ratios, and advance ratios from near the bollard to beyond zero thrust.
_PITCHES, _ADVANCES = np.linspace(0.5, 1.4, 46), np.linspace(0.05, 1.5, 291)


def open_water(
    terms: pd.DataFrame, quantity: str, advance: Array, pitch: Array, area: float, blades: float
) -> Array:
    """KT or KQ, with a row for each advance ratio J and a column for each pitch ratio P/D."""
    own = terms[terms["quantity"] == quantity]
    coefficient, of_advance, of_pitch, of_area, of_blades = (
        own[["coefficient", "advance_power", "pitch_power", "area_power", "blades_power"]]
        .to_numpy(float)
        .T
    )
    weights = coefficient * area**of_area * blades**of_blades
    return (weights * advance[:, None] ** of_advance) @ (pitch[:, None] ** of_pitch).T


def best_efficiency(terms: pd.DataFrame, loading: Array, area: float, blades: float) -> Array:
    """The highest efficiency over all pitches, at each thrust loading T / (½ ρ A V²)."""  # noqa: RUF002
    kt, kq = (open_water(terms, name, _ADVANCES, _PITCHES, area, blades) for name in ("KT", "KQ"))
    best = np.zeros(len(loading))
    for thrust, torque in zip(kt.T, kq.T, strict=True):
        # The polynomials mean nothing beyond the first advance ratio with no thrust.
        pushes = np.logical_and.accumulate((thrust > 0) & (torque > 0))
        if pushes.any():
            advance, thrust, torque = (each[pushes][::-1] for each in (_ADVANCES, thrust, torque))
            efficiency = advance * thrust / (2 * np.pi * torque)
            own = np.interp(loading, 8 * thrust / (np.pi * advance**2), efficiency, 0, 0)
            best = np.maximum(best, own)
    return best


def best_propellers(name: str, spec: ModelSpec, source: RowSource) -> Selection:
    """The losses of the best propeller, at thrust loadings that span the model's range of use."""
    area, blades = source.constant("propeller_area_ratio"), source.constant("propeller_blades")
    if not (area and blades and spec.sample) or spec.inputs != ["thrust_loading"]:
        with source.blaming(name):
            raise QueryError(
                "the series needs the one input thrust_loading, and the constants "
                "propeller_area_ratio and propeller_blades. Declare them."
            )
    count = spec.sample.points
    loading = np.geomspace(*spec.use["thrust_loading"], count)
    efficiency = best_efficiency(source.table("wageningen_b"), loading, area, blades)
    labels = np.array([f"point {n + 1}" for n in range(count)], object)
    with np.errstate(divide="ignore"):
        losses = 1 / efficiency - 1
    rows = Observations(
        labels, labels, {"thrust_loading": loading}, losses, np.full(count, "computed", object)
    )
    return Selection(rows.where(efficiency > 0), {}, int(np.sum(efficiency <= 0)))
