"""Bands on a design, from the scatter of the ships about each fitted equation."""

import zlib
from functools import cache
from typing import Any

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.basis import Basis
from ferryfit.engine.brief import Brief, Method, with_defaults
from ferryfit.engine.particulars import particulars
from ferryfit.physics import Array

SAMPLES = 2000
BANDED = ("loa_m", "displacement_t", "installed_power_kw", "building_cost_musd")
# These give prices beside the building cost, and move none of the banded figures.
_ASIDE = ("_price", "_price_by_length")


def uncertainty(brief: Brief, release: Release, method: Method, seed: int) -> dict[str, Any]:
    """Design the ship many times, each equation erring independently as its interval says."""

    @cache
    def scatter(model: Model) -> Array:
        generator = np.random.default_rng([seed, zlib.crc32(model.name.encode())])
        return generator.standard_t(model.dof, SAMPLES)

    basis = Basis(release, scatter)
    values, failures = particulars(with_defaults([brief] * SAMPLES, release), basis, method)
    bands: dict[str, list[float] | None] = {}
    for name in BANDED:
        samples = np.delete(values[name], list(failures))
        samples = samples[np.isfinite(samples)]
        bands[name] = np.percentile(samples, [5, 95]).round(6).tolist() if samples.size else None
    used = [n for n, ships in basis.used(SAMPLES).items() if ships.any() and not n.endswith(_ASIDE)]
    return {
        "bands": bands,
        "samples": SAMPLES,
        "samples_without_design": len(failures),
        "seed": seed,
        "with_scatter": [name for name in used if release[name].dof],
        "without_scatter": [name for name in used if not release[name].dof],
    }
