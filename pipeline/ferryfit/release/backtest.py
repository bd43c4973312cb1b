"""Design each real vessel from its passengers, cars and speed, and see how far off that is.

The refitted coefficients never see the ship that they are tested on: the fleet is cut into folds
by design, and every model and default that reads `vessels` is fitted again without each fold.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.clean.database import names_in
from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.engine import Brief, Method
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.what_if import what_if
from ferryfit.fit.least_squares import FitError
from ferryfit.fit.refit import Refit
from ferryfit.fit.regression import quick_fit

FOLDS = 5
MEASURES = {"length": "loa_m", "beam": "beam_m", "power": "installed_power_kw"}
VARIANTS = {
    "published": "Published",
    "refitted": "Refitted, held out",
    "fleet": "Refitted with fleet sizing, held out",
}
_MOST_SHIPS = 4000


def backtest(run: Refit) -> list[dict[str, Any]]:
    """Median errors for each family, for all four, and for the reported fleet alone."""
    ships = _testable(run.data.trusted["vessels"])
    published, held_out = run.published(), list(_held_out_releases(run, ships))
    predictions = {
        "published": _designs(ships, [published] * FOLDS, "areas"),
        "refitted": _designs(ships, held_out, "areas"),
        "fleet": _designs(ships, held_out, "fleet"),
    }
    real = ships[list(MEASURES.values())].to_numpy()
    errors = {variant: predicted / real - 1 for variant, predicted in predictions.items()}
    subsets = {family: (ships["family"] == family).to_numpy() for family in FAMILIES}
    subsets["All"] = np.ones(len(ships), bool)
    subsets["Reported fleet"] = (ships["source"] == "reported_fleet").to_numpy()
    return [
        {"ships": subset, "measure": measure}
        | _medians({v: e[chosen, column] for v, e in errors.items()})
        for column, measure in enumerate(MEASURES)
        for subset, chosen in subsets.items()
    ]


def _medians(errors: dict[str, np.ndarray]) -> dict[str, Any]:
    """Over the ships that every working variant can design, so that the figures compare."""
    working = {variant: each for variant, each in errors.items() if np.isfinite(each).any()}
    common = np.isfinite(list(working.values())).all(axis=0) if working else np.zeros(0, bool)
    figures: dict[str, Any] = {"count": int(common.sum())} | dict.fromkeys(errors)
    for variant, each in working.items() if common.any() else ():
        figures[variant] = {
            "error": float(np.median(np.abs(each[common]))),
            "bias": float(np.median(each[common])),
        }
    error = {variant: figures[variant]["error"] for variant in errors if figures[variant]}
    worse = error.get("refitted", 0) > error.get("published", np.inf)
    return figures | {"best": min(error, key=error.__getitem__, default=None), "worse": worse}


def _testable(vessels: pd.DataFrame) -> pd.DataFrame:
    load = ["passengers", "cars", "service_speed_kn"]
    ships = vessels[["family", "design", "source", *load, *MEASURES.values()]].dropna(subset=load)
    ships = ships[
        ships["family"].isin(FAMILIES)
        & (ships["family"].isin(["PM", "PC"]) == (ships["cars"] == 0))
    ]
    ships = ships.iloc[:: len(ships) // _MOST_SHIPS + 1]
    return ships.assign(fold=pd.factorize(ships["design"])[0] % FOLDS)


def _held_out_releases(run: Refit, ships: pd.DataFrame) -> Iterator[Release]:
    candidate, fold_of = run.candidate(), dict(zip(ships["design"], ships["fold"], strict=True))

    def folds(designs: np.ndarray) -> np.ndarray:
        return np.array([fold_of.get(design, -1) for design in designs])

    results = [
        (result, folds(result.rows.designs))
        for result in run.results.values()
        if result.status == "refit"
        and not result.spec.axes
        and "vessels" in names_in(result.spec.rows or "")
    ]
    ratios = {name: (ratio, folds(ratio.designs)) for name, ratio in run.ratios.items()}
    for fold in range(FOLDS):
        models = []
        for result, row_folds in results:
            try:
                equation = quick_fit(result.fits[()].equation, result.rows.where(row_folds != fold))
                coefficients = list(equation.coefficients)
            except FitError:
                # The full fit has seen these ships, so it may not stand in.
                coefficients = [np.nan] * len(result.fits[()].equation.terms)
            record = {**candidate[result.name].record, "coefficients": coefficients}
            models.append(Model(result.name, record))
        yield candidate.replacing(
            models, ratios={n: r.record(f != fold) for n, (r, f) in ratios.items()}
        )


def _designs(ships: pd.DataFrame, releases: list[Release], sizing: str) -> np.ndarray:
    """Length, beam and power of each ship under its fold's release; NaN for no design."""
    predicted = np.full((len(ships), len(MEASURES)), np.nan)
    loads = ships[["family", "passengers", "service_speed_kn", "cars"]].to_numpy().tolist()
    families, folds = ships["family"].to_numpy(), ships["fold"].to_numpy()
    for family in set(families):
        parts = {
            fold: np.flatnonzero((families == family) & (folds == fold)) for fold in range(FOLDS)
        }
        cases = [
            ([Brief(*loads[row]) for row in rows], releases[f])
            for f, rows in parts.items()
            if rows.size
        ]
        # A release that lacks a model of this family or sizing simply has no figures.
        with suppress(ReleaseError):
            found = what_if(cases, list(MEASURES.values()), Method(sizing=sizing))
            predicted[np.concatenate(list(parts.values()))] = found
    return predicted
