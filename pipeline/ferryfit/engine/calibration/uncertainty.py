"""5-95% bands on a design."""

import zlib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine.brief import FIXED, LIMITS, Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration.error_bands import BANDED, band, band_name, band_points, widening
from ferryfit.engine.calibration.parent_ship import with_parents
from ferryfit.engine.design_record import Uncertainty
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

SAMPLES = 2000
# Models with these endings give other estimates of price, and affect no figure that has a band.
_PRICE_MODELS = ("_price", "_price_by_length")


def held_out_uncertainty(
    briefs: Briefs, values: Mapping[str, Array], release: Release, method: Method, seed: int
) -> list[Uncertainty]:
    """Bands for each design, from the release's errors on real ships that it had not seen."""
    wider = widening(briefs.family, values, release)
    points = {n: own for n in BANDED if (own := band_points(n, briefs.family, release.ratios))}
    limits = {name: np.array(band(values[name], points[name], wider)) for name in points}
    # A band may not pass an owner's limit, and a stated figure has no uncertainty.
    for limit, name in LIMITS.items():
        if name in limits:
            limits[name] = np.fmin(limits[name], getattr(briefs, limit))
    for stated, name in (FIXED | {"deadweight_t": "deadweight_t"}).items():
        if name in limits:
            limits[name] = np.where(briefs.asked[stated], values[name], limits[name])
    pairs = {name: each.round(6).T.tolist() for name, each in limits.items()}
    designs = {
        name: release.ratios.get(band_name(name), each)["designs"] for name, each in points.items()
    }
    tested = Method(balance_method=Method().balance_under(release))
    is_tested = tested == replace(method, balance_method=method.balance_under(release))
    found: list[Uncertainty] = []
    for index, times in enumerate(wider.round(6).tolist()):
        bands = dict.fromkeys(BANDED) | {name: _pair(pairs[name][index]) for name in pairs}
        found.append(
            {
                "bands": bands,
                "source": "held_out",
                "designs": designs,
                "widening": times,
                "tested_method": is_tested,
                "samples": 0,
                "samples_without_design": 0,
                "seed": seed,
                "with_scatter": [],
                "without_scatter": [],
            }
        )
    return found


def _pair(ends: list[float]) -> list[float] | None:
    return ends if np.isfinite(ends).all() else None


def uncertainty(brief: Brief, release: Release, method: Method, seed: int) -> Uncertainty:
    """Bands for a release that was never tested on real ships.

    The ship is designed many times, each equation erring independently as its interval says.
    """

    @cache
    def scatter(model: Model) -> Array:
        generator = np.random.default_rng([seed, zlib.crc32(model.name.encode())])
        return generator.standard_t(model.dof, SAMPLES)

    basis, copies = ReleaseReader(release, scatter), [brief] * SAMPLES
    briefs = with_parents(with_defaults(copies, release, method), copies, release, method)
    values, failures = particulars(briefs, basis, method)
    bands: dict[str, list[float] | None] = {}
    for name in BANDED:
        samples = np.delete(values[name], list(failures))
        samples = samples[np.isfinite(samples)]
        bands[name] = np.percentile(samples, [5, 95]).round(6).tolist() if samples.size else None
    used = [
        name
        for name, ships in basis.used(SAMPLES).items()
        if ships.any() and not name.endswith(_PRICE_MODELS)
    ]
    return {
        "bands": bands,
        "source": "scatter",
        "samples": SAMPLES,
        "samples_without_design": len(failures),
        "seed": seed,
        "with_scatter": [name for name in used if release[name].dof],
        "without_scatter": [name for name in used if not release[name].dof],
    }
