"""5-95% bands on a design."""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine._plant import WATERJET, plant_of
from ferryfit.engine.brief import ENGINES, FIXED, LIMITS, Brief, Briefs, Method, with_defaults
from ferryfit.engine.calibration._builders import Builder
from ferryfit.engine.calibration.error_bands import BANDED as BANDED
from ferryfit.engine.calibration.error_bands import _banded, _fleet_bands, band, band_name, widening
from ferryfit.engine.calibration.parent_ship import with_parents
from ferryfit.engine.design_record import Uncertainty
from ferryfit.engine.particulars import particulars
from ferryfit.engine.release_reader import Mask, ReleaseReader
from ferryfit.physics import Array

SAMPLES = 2000
# Models with these endings give other estimates of price, and affect no figure that has a band.
_PRICE_MODELS = ("_price", "_price_by_length")
# The fleet is of aluminium ships with water jets, so its errors in these figures do not carry over.
_WITHOUT_PROPELLERS = ("installed_power_kw", "building_cost_musd")
_WITHOUT_COMPOSITES = (*_WITHOUT_PROPELLERS, "lightship_t", "displacement_t", "draught_m")


def held_out_uncertainty(
    briefs: Briefs,
    values: Mapping[str, Array],
    release: Release,
    method: Method,
    seed: int,
    builders: Mapping[int, Builder] | None = None,
) -> list[Uncertainty]:
    """Bands for each design, from the release's errors on real ships that it had not seen.

    `builders` gives, by position, those whose own errors take the place of the fleet's.
    """
    wider, builders = widening(briefs.family, values, release), builders or {}
    points = _fleet_bands(briefs.family, release)
    limits = {name: np.array(band(values[name], points[name], wider)) for name in points}
    _leave_out(limits, _WITHOUT_PROPELLERS, briefs.propulsor != WATERJET)
    _leave_out(limits, _WITHOUT_COMPOSITES, briefs.is_composite)
    counts = {}
    for builder in {builder.name: builder for builder in builders.values()}.values():
        ships = [index for index in builders if builders[index].name == builder.name]
        own = {name: ratio for name in points if (ratio := builder.ratios.get(band_name(name)))}
        counts[builder.name] = {name: each["designs"] for name, each in own.items()}
        for name, each in own.items():
            limits[name][:, ships] = band(values[name][ships], each, wider[ships])
    is_untested = briefs.engine not in ENGINES or bool(plant_of(release, briefs.engine).assumed)
    _leave_out(limits, limits.keys() - {"loa_m", "beam_m"}, is_untested)
    if release.methods.owners_load and "deadweight_t" in limits:
        limits["deadweight_t"] = _deadweight_band(limits, briefs, values)
    if limits.keys() >= {"lightship_t", "deadweight_t", "displacement_t"}:
        # Displacement is their sum, and its own band rests on few ships.
        sums = limits["lightship_t"] + limits["deadweight_t"]
        narrowed = np.clip(limits["displacement_t"], *sums)
        limits["displacement_t"] = np.where(np.isnan(sums), limits["displacement_t"], narrowed)
    # A band may not pass an owner's limit, and a stated figure has no uncertainty.
    for limit, name in LIMITS.items():
        if name in limits:
            limits[name] = np.minimum(limits[name], np.fmin(getattr(briefs, limit), np.inf))
    for stated, name in (FIXED | {"deadweight_t": "deadweight_t"}).items():
        if name in limits:
            limits[name] = np.where(briefs.asked[stated], values[name], limits[name])
    pairs = {name: each.round(6).T.tolist() for name, each in limits.items()}
    designs = {
        name: release.ratios.get(band_name(name), each)["designs"] for name, each in points.items()
    }
    tested = Method(balance_method=Method().balance_under(release))
    is_tested = tested == replace(method, balance_method=method.balance_under(release))
    no_bands = dict.fromkeys(_banded(release))
    found: list[Uncertainty] = []
    for index, times in enumerate(wider.round(6).tolist()):
        bands = no_bands | {name: _pair(pairs[name][index]) for name in pairs}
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
    for index, builder in builders.items():
        found[index]["designs"] = designs | counts[builder.name]
        found[index]["from_builder"] = [n for n in counts[builder.name] if found[index]["bands"][n]]
    return found


def _leave_out(limits: Mapping[str, Array], names: Collection[str], ships: Mask | bool) -> None:
    for name in limits.keys() & names:
        np.copyto(limits[name], np.nan, where=ships)


def _deadweight_band(
    limits: Mapping[str, Array], briefs: Briefs, values: Mapping[str, Array]
) -> Array:
    """It never reaches below the load. If the freight is stated, only the fuel is uncertain."""
    power = limits.get("installed_power_kw", np.nan) / values["installed_power_kw"]
    by_fuel = values["deadweight_t"] + values["fuel_mass_t"] * (power - 1)
    load = values["passenger_mass_t"] + values["car_mass_t"] + values["crew_mass_t"]
    return np.where(briefs.asked["freight_t"], by_fuel, np.maximum(limits["deadweight_t"], load))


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
    for name in _banded(release):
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
