"""What carries a tank result to another size or form: friction, form factor and interference."""

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.engine.hydrodynamics.tank_series import NPL_MODEL
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array, friction_coefficient

# Rn = 5.56e6 Fn for a 1.6 m model in fresh water (Saraç Williams 2002, equation 3-7).
_REYNOLDS_PER_FROUDE, SOUTHAMPTON_LENGTH_M = 5.56e6, 1.6


def tank_friction(froude: Array, model_length_m: Array | float) -> Array:
    """CF by the ITTC-57 line, for a model of this length in fresh water at 15 °C."""
    scale = model_length_m / SOUTHAMPTON_LENGTH_M
    return friction_coefficient(_REYNOLDS_PER_FROUDE * scale**1.5 * froude)


def predict_held(name: str, basis: ReleaseReader, **inputs: Array) -> Array:
    """Evaluate a model with each input held at the ends of its range."""
    return basis.predict(name, True, **_held(basis.release[name], **inputs))


def _held(model: Model, **inputs: Array) -> dict[str, Array]:
    limits = model.range.items()
    return inputs | {n: np.clip(inputs[n], low, high) for n, (low, high) in limits if n in inputs}


def form_factor(hulls: int, slenderness: Array, basis: ReleaseReader) -> Array:
    """The form factor 1 + k of a monohull or a catamaran, held at the ends of its range.

    Extrapolated, its power law would fall below 1 for the most slender hulls of Series 64.
    """
    name = "monohull_form_factor" if hulls == 1 else "catamaran_form_factor"
    return predict_held(name, basis, slenderness=slenderness)


def interference(
    slenderness: Array, separation_ratio: Array, froude: Array, basis: ReleaseReader
) -> Array:
    """A catamaran's CR divided by that of one demihull alone, by the Southampton tests.

    The factor depends little on the hull's shape. Beyond the tested slenderness and speeds it is
    held at its last value.

    Parameters
    ----------
    slenderness
        Of one demihull.
    separation_ratio
        S/L, between the centrelines. At 0, which stands for a monohull, the factor is 1.
    froude
        Froude number on the waterline length.
    basis
        Supplies the laws of the Southampton series.

    Returns
    -------
    The residuary interference factor, which has no unit.

    References
    ----------
    Molland, Wellicome and Couser (1994); Saraç Williams (2002), section 1.2.2.4.
    """
    held = _held(basis.release[NPL_MODEL], slenderness=slenderness, froude_number=froude)
    alone = basis.predict(NPL_MODEL, True, separation_ratio=0 * separation_ratio, **held)
    # The catamaran comes last, so that the reader checks the range of its separation.
    return basis.predict(NPL_MODEL, True, separation_ratio=separation_ratio, **held) / alone
